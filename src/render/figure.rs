//! The one description of how things look, which both the window and the cameras draw.

use std::sync::Arc;

use glam::{Affine3A, Quat, Vec2, Vec3};
use nalgebra::{Isometry3, Vector3};

use crate::robot::{Geometry, Mesh, Shape};

/// Red, green and blue in sRGB, from 0 to 1.
pub type Colour = [f32; 3];

/// Solids that move as one, gathered by their paint.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Figure(pub Vec<(Paint, Vec<Solid>)>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paint {
    pub colour: Colour,
    pub finish: Finish,
}

/// A camera shows only the grain of wood. To it, every surface is matt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finish {
    Plastic,
    Metal,
    Matt,
    Wall,
    /// With so many sets of five planks along x and y.
    Wood(Vec2),
    /// Wood that is ruled into squares, and fades out.
    Ruled,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Solid {
    pub form: Form,
    pub figure_from_form: Affine3A,
}

/// All but a mesh reach from −1 to 1 along each axis.
#[derive(Clone, Debug)]
pub enum Form {
    Cube,
    /// Along z.
    Cylinder,
    Ball,
    /// A square at z = 0, which is seen only from above.
    Sheet,
    Mesh(Arc<Mesh>),
}

impl PartialEq for Form {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Mesh(one), Self::Mesh(other)) => Arc::ptr_eq(one, other),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Figure {
    pub fn add(&mut self, colour: Colour, finish: Finish, solids: impl IntoIterator<Item = Solid>) {
        let paint = Paint { colour, finish };
        match self.0.iter_mut().find(|(known, _)| *known == paint) {
            Some((_, others)) => others.extend(solids),
            None => self.0.push((paint, solids.into_iter().collect())),
        }
    }

    pub fn of(colour: Colour, finish: Finish, solids: impl IntoIterator<Item = Solid>) -> Self {
        Self(vec![(Paint { colour, finish }, solids.into_iter().collect())])
    }
}

impl Solid {
    fn new(form: Form, half: Vec3, rotation: Quat, centre: Vec3) -> Self {
        Self { form, figure_from_form: Affine3A::from_scale_rotation_translation(half, rotation, centre) }
    }

    /// A link's shape, in the link's frame.
    pub fn of(geometry: &Geometry) -> Self {
        let (form, half) = match &geometry.shape {
            Shape::Box { size } => (Form::Cube, size / 2.0),
            Shape::Cylinder { radius, length } => (Form::Cylinder, Vector3::new(*radius, *radius, length / 2.0)),
            Shape::Sphere { radius } => (Form::Ball, Vector3::repeat(*radius)),
            Shape::Mesh(mesh) => (Form::Mesh(Arc::clone(mesh)), Vector3::repeat(1.0)),
        };
        Self { form, figure_from_form: affine_of(&geometry.link_from_shape) * Affine3A::from_scale(vec3_of(&half)) }
    }

    pub fn moved(self, by: Affine3A) -> Self {
        Self { figure_from_form: by * self.figure_from_form, ..self }
    }

    pub fn scaled(self, by: Vec3) -> Self {
        self.moved(Affine3A::from_scale(by))
    }

    /// Half its longest side, unless it is a mesh.
    pub fn half_size(&self) -> f32 {
        let axes = self.figure_from_form.matrix3;
        axes.x_axis.length().max(axes.y_axis.length()).max(axes.z_axis.length())
    }
}

pub fn block(centre: Vec3, size: Vec3) -> Solid {
    Solid::new(Form::Cube, size / 2.0, Quat::IDENTITY, centre)
}

pub fn sheet(centre: Vec3, size: Vec2) -> Solid {
    Solid::new(Form::Sheet, (size / 2.0).extend(1e-3), Quat::IDENTITY, centre)
}

pub fn egg(centre: Vec3, half: Vec3) -> Solid {
    Solid::new(Form::Ball, half, Quat::IDENTITY, centre)
}

pub fn rod(from: Vec3, to: Vec3, radius: f32) -> Solid {
    let along = Quat::from_rotation_arc(Vec3::Z, (to - from).normalize_or(Vec3::Z));
    Solid::new(Form::Cylinder, Vec3::new(radius, radius, from.distance(to).max(1e-6) / 2.0), along, from.midpoint(to))
}

/// A rod with round ends.
pub fn limb(from: Vec3, to: Vec3, radius: f32) -> [Solid; 3] {
    [egg(from, Vec3::splat(radius)), rod(from, to, radius), egg(to, Vec3::splat(radius))]
}

pub fn vec3_of(vector: &Vector3<f64>) -> Vec3 {
    Vec3::from_array(vector.cast().into())
}

pub fn vector_of(point: Vec3) -> Vector3<f64> {
    point.as_dvec3().to_array().into()
}

pub fn affine_of(pose: &Isometry3<f64>) -> Affine3A {
    let rotation = Quat::from_array(pose.rotation.coords.cast().into());
    Affine3A::from_rotation_translation(rotation, vec3_of(&pose.translation.vector))
}
