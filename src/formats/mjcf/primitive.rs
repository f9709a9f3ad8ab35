//! The geoms that a few sizes describe: their inertias, and the shapes that they are drawn as.

use std::f64::consts::{PI, TAU};

use nalgebra::{Matrix3, Vector3};

use crate::robot::capsule;
use crate::robot::{Inertia, Mesh, Shape};

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Sphere,
    Capsule,
    Cylinder,
    Ellipsoid,
    Box,
}

#[derive(Clone, Copy)]
pub struct Primitive {
    pub form: Form,
    /// MJCF's `size`: a radius; a radius and half the length along z; or three half-widths.
    pub size: Vector3<f64>,
}

impl Form {
    /// How many of the three sizes it uses.
    pub fn sizes(self) -> usize {
        match self {
            Self::Sphere => 1,
            Self::Capsule | Self::Cylinder => 2,
            Self::Ellipsoid | Self::Box => 3,
        }
    }
}

impl Primitive {
    /// What MuJoCo puts in the place of a mesh, given the half-widths of the box that has its inertia, least first.
    pub fn fitted(form: Form, half: Vector3<f64>) -> Self {
        let radius = (half.x + half.y) / 2.0;
        let size = match form {
            Form::Sphere => Vector3::new(half.mean(), 0.0, 0.0),
            Form::Capsule => Vector3::new(radius, (half.z - radius / 2.0).max(0.0), 0.0),
            Form::Cylinder => Vector3::new(radius, half.z, 0.0),
            Form::Ellipsoid | Form::Box => half,
        };
        Self { form, size }
    }

    /// At a density of 1.
    pub fn solid(&self) -> Inertia {
        let radius = self.size.x;
        let half = self.size.y;
        let ball = Shape::Sphere { radius }.unit_inertia();
        let cylinder = Shape::Cylinder { radius, length: 2.0 * half }.unit_inertia();
        match self.form {
            Form::Sphere => ball,
            Form::Cylinder => cylinder,
            Form::Box => Shape::Box { size: 2.0 * self.size }.unit_inertia(),
            Form::Capsule => {
                // Each half of the ball has its centre of mass 3r/8 out, and is moved out by h more.
                let moved = ball.mass * half * (half + 0.75 * radius);
                let mut whole = cylinder.joined(&ball);
                whole.about_centre += Matrix3::from_diagonal(&Vector3::new(moved, moved, 0.0));
                whole
            }
            Form::Ellipsoid => {
                let mass = 4.0 / 3.0 * PI * self.size.product();
                let moments = self.size.map(|along| mass * (self.size.norm_squared() - along * along) / 5.0);
                Inertia { mass, centre: Vector3::zeros(), about_centre: Matrix3::from_diagonal(&moments) }
            }
        }
    }

    /// As a thin shell whose mass is its area: the rate at which the solid gains, as its surface moves outwards.
    pub fn shell(&self) -> Inertia {
        let step = 1e-5 * self.size.max();
        // A capsule's ends move out with its radius.
        let outwards = if self.form == Form::Capsule { Vector3::x() } else { Vector3::repeat(1.0) };
        let [inner, outer] = [-0.5, 0.5].map(|side| Self { size: self.size + side * step * outwards, ..*self }.solid());
        let shell = Inertia {
            mass: (outer.mass - inner.mass) / step,
            centre: Vector3::zeros(),
            about_centre: (outer.about_centre - inner.about_centre) / step,
        };
        if self.form != Form::Ellipsoid || shell.mass <= 0.0 {
            return shell;
        }
        // Thomsen's formula for an ellipsoid's area, as in MuJoCo: 4π·(mean of (ab)ᵖ, (bc)ᵖ and (ca)ᵖ)^(1/p).
        const P: f64 = 1.6075;
        let area = 4.0 * PI * self.size.component_mul(&self.size.yzx()).map(|it| it.powf(P)).mean().powf(1.0 / P);
        shell.scaled(area / shell.mass)
    }

    /// Each with its offset along z.
    pub fn shapes(&self) -> Vec<(f64, Shape)> {
        let radius = self.size.x;
        let length = 2.0 * self.size.y;
        match self.form {
            Form::Sphere => vec![(0.0, Shape::Sphere { radius })],
            Form::Capsule => capsule(radius, length).to_vec(),
            Form::Cylinder => vec![(0.0, Shape::Cylinder { radius, length })],
            Form::Ellipsoid => vec![(0.0, Shape::Mesh(ellipsoid(self.size).into()))],
            Form::Box => vec![(0.0, Shape::Box { size: 2.0 * self.size })],
        }
    }
}

/// Rings of vertices from pole to pole.
fn ellipsoid(half: Vector3<f64>) -> Mesh {
    const RINGS: u32 = 12;
    const AROUND: u32 = 24;
    let mut mesh = Mesh { vertices: Vec::new(), triangles: Vec::new() };
    for ring in 0..=RINGS {
        let (radius, z) = (PI * f64::from(ring) / f64::from(RINGS)).sin_cos();
        for step in 0..AROUND {
            let (y, x) = (TAU * f64::from(step) / f64::from(AROUND)).sin_cos();
            mesh.vertices.push(Vector3::new(radius * x, radius * y, z).component_mul(&half).cast().into());
            let here = ring * AROUND + step;
            let next = ring * AROUND + (step + 1) % AROUND;
            if 0 < ring && ring < RINGS {
                mesh.triangles.extend([[here, next, next - AROUND], [next, here, here + AROUND]]);
            }
        }
    }
    mesh
}
