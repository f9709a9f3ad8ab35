//! Solids as Rapier shapes, and what touches what. Contact and clearance use the same ones, so they agree.

use bevy::prelude::Transform;
use bevy_rapier3d::prelude::{Collider, CollisionGroups, Group};
use bevy_rapier3d::rapier::prelude::{Pose, Rotation, SharedShape, Vector};
use nalgebra::{Isometry3, UnitQuaternion, Vector3, Vector4};

use super::hull::hull;
use crate::robot::{Geometry, Robot, Shape, cached};
use crate::scene::{Form, Setup};

/// The kinds of thing that can touch.
#[derive(Clone, Copy)]
pub enum Layer {
    Arm,
    Floor,
    Obstacle,
    Object,
    Hand,
    /// The room's floor, below a desk.
    Ground,
}

impl Layer {
    pub fn group(self) -> Group {
        Group::from_bits_truncate(1 << self as u32)
    }

    /// Two things touch if each lists the other. A person minds the floor and obstacles without our help.
    pub fn groups(self, setup: &Setup) -> CollisionGroups {
        let mut touches = Group::ALL;
        match self {
            Self::Arm => {
                touches.set(Self::Floor.group(), setup.floor);
                touches.set(Self::Arm.group(), setup.self_collision);
            }
            Self::Floor | Self::Ground | Self::Obstacle | Self::Hand => {
                touches = Self::Arm.group() | Self::Object.group()
            }
            Self::Object => {}
        }
        CollisionGroups::new(self.group(), touches)
    }
}

pub fn collider(form: Form) -> Collider {
    match form {
        Form::Ball { radius } => Collider::ball(radius as f32),
        Form::Box { size } => Collider::cuboid(size.x as f32 / 2.0, size.y as f32 / 2.0, size.z as f32 / 2.0),
    }
}

pub fn to_transform(pose: &Pose) -> Transform {
    Transform::from_translation(pose.translation).with_rotation(pose.rotation)
}

pub fn from_transform(place: &Transform) -> Isometry3<f64> {
    let rotation = UnitQuaternion::new_normalize(Vector4::from(place.rotation.to_array()).cast::<f64>().into());
    Isometry3::from_parts(from_vector(place.translation).into(), rotation)
}

pub fn to_vector(vector: &Vector3<f64>) -> Vector {
    Vector::new(vector.x as f32, vector.y as f32, vector.z as f32)
}

pub fn from_vector(vector: Vector) -> Vector3<f64> {
    Vector3::from(vector.to_array()).cast()
}

pub fn to_pose(pose: &Isometry3<f64>) -> Pose {
    let rotation = Rotation::from_array(pose.rotation.coords.cast().into());
    Pose::from_parts(to_vector(&pose.translation.vector), rotation)
}

/// Each solid of a link, with its place on the link.
pub fn solids(robot: &Robot, link: usize) -> Vec<(Pose, SharedShape)> {
    robot.links[link].solids().iter().chain(&robot.bones(link)).map(solid).collect()
}

/// A mesh is felt as its convex hull.
pub fn solid(geometry: &Geometry) -> (Pose, SharedShape) {
    let place = to_pose(&geometry.link_from_shape);
    match &geometry.shape {
        Shape::Box { size } => {
            let half = to_vector(size) / 2.0;
            (place, SharedShape::cuboid(half.x, half.y, half.z))
        }
        // Rapier's cylinders lie along y.
        Shape::Cylinder { radius, length } => (
            place * Pose::from_rotation(Rotation::from_rotation_x(std::f32::consts::FRAC_PI_2)),
            SharedShape::cylinder(*length as f32 / 2.0, *radius as f32),
        ),
        Shape::Sphere { radius } => (place, SharedShape::ball(*radius as f32)),
        Shape::Mesh(mesh) => {
            let (shape_from_hull, hull) =
                cached(&[Geometry { link_from_shape: Isometry3::identity(), ..geometry.clone() }], || hull(mesh));
            (place * shape_from_hull, hull)
        }
    }
}
