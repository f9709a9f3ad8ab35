//! The shapes that links are drawn and felt as.

use std::f64::consts::PI;
use std::sync::Arc;

use nalgebra::{Isometry3, Matrix3, Translation3, Vector3};

use super::Inertia;

/// A shape, placed on its link.
#[derive(Clone, Debug)]
pub struct Geometry {
    pub link_from_shape: Isometry3<f64>,
    pub shape: Shape,
    /// sRGB and alpha, where the file gives a colour.
    pub colour: Option<[f32; 4]>,
}

/// Centred on its own origin.
#[derive(Clone, Debug)]
pub enum Shape {
    Box {
        size: Vector3<f64>,
    },
    /// Along z.
    Cylinder {
        radius: f64,
        length: f64,
    },
    Sphere {
        radius: f64,
    },
    Mesh(Arc<Mesh>),
}

/// Triangles in metres, with the file's scale applied. Never empty; every index is in range and every vertex finite.
#[derive(Debug)]
pub struct Mesh {
    pub vertices: Vec<[f32; 3]>,
    pub triangles: Vec<[u32; 3]>,
}

impl Geometry {
    /// The same shape, placed in another frame.
    pub fn moved(&self, new_from_old: &Isometry3<f64>) -> Self {
        Self { link_from_shape: new_from_old * self.link_from_shape, ..self.clone() }
    }

    /// The place and the sides of the box round it, along the shape's own axes.
    pub fn bounding_box(&self) -> (Isometry3<f64>, Vector3<f64>) {
        let (centre, size) = match &self.shape {
            Shape::Box { size } => (Vector3::zeros(), *size),
            Shape::Cylinder { radius, length } => (Vector3::zeros(), Vector3::new(2.0 * radius, 2.0 * radius, *length)),
            Shape::Sphere { radius } => (Vector3::zeros(), Vector3::repeat(2.0 * radius)),
            Shape::Mesh(mesh) => {
                let (mut low, mut high) = (Vector3::repeat(f64::MAX), Vector3::repeat(f64::MIN));
                for vertex in mesh.vertices.iter().map(|&vertex| Vector3::from(vertex).cast::<f64>()) {
                    (low, high) = (low.inf(&vertex), high.sup(&vertex));
                }
                ((low + high) / 2.0, high - low)
            }
        };
        (self.link_from_shape * Translation3::from(centre), size)
    }

    /// Whether it reaches above z = 0 of the frame that it is placed in.
    pub fn is_above_ground(&self) -> bool {
        self.top() > 1e-6
    }

    /// The greatest z of the box round it.
    pub fn top(&self) -> f64 {
        let (place, size) = self.bounding_box();
        place.translation.z + place.inverse_transform_vector(&Vector3::z()).abs().dot(&size) / 2.0
    }
}

impl Shape {
    /// The radius of the smallest ball about the shape's origin that holds it.
    pub fn bounding_radius(&self) -> f64 {
        match self {
            Self::Box { size } => size.norm() / 2.0,
            Self::Cylinder { radius, length } => radius.hypot(length / 2.0),
            Self::Sphere { radius } => *radius,
            Self::Mesh(mesh) => {
                let squares = mesh.vertices.iter().map(|&vertex| Vector3::from(vertex).cast::<f64>().norm_squared());
                squares.fold(0.0, f64::max).sqrt()
            }
        }
    }

    /// The shape as a uniform solid of density 1, in its own frame. So the mass is its volume.
    pub(crate) fn unit_inertia(&self) -> Inertia {
        // The volume, and the means of x², y² and z² over it.
        let (volume, spread) = match *self {
            Self::Box { size } => (size.product(), size.component_mul(&size) / 12.0),
            Self::Cylinder { radius, length } => {
                let across = radius * radius / 4.0;
                (PI * radius * radius * length, Vector3::new(across, across, length * length / 12.0))
            }
            Self::Sphere { radius } => (4.0 / 3.0 * PI * radius.powi(3), Vector3::repeat(radius * radius / 5.0)),
            Self::Mesh(ref mesh) => return mesh_inertia(mesh),
        };
        let moments = spread.map(|along| volume * (spread.sum() - along));
        Inertia { mass: volume, centre: Vector3::zeros(), about_centre: Matrix3::from_diagonal(&moments) }
    }
}

/// A cylinder and a ball at each of its ends, with their offsets along z.
pub fn capsule(radius: f64, length: f64) -> [(f64, Shape); 3] {
    let ball = Shape::Sphere { radius };
    [(0.0, Shape::Cylinder { radius, length }), (length / 2.0, ball.clone()), (length / -2.0, ball)]
}

/// Published meshes may be inside out, have holes, or have faces turned at random.
fn mesh_inertia(mesh: &Mesh) -> Inertia {
    let (enclosed, swept) = (mesh.enclosed(), mesh.swept());
    let enclosed = enclosed.scaled(enclosed.mass.signum());
    // No moment of a real body is more than the sum of the other two.
    let is_real = enclosed.about_centre.symmetric_eigenvalues().max() < enclosed.about_centre.trace() / 2.0;
    if is_real && enclosed.mass > 0.01 * swept.mass { enclosed } else { swept }
}
