//! Our shapes, poses and colours as Bevy's.

use std::f32::consts::FRAC_PI_2;

use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;
use bevy_egui::egui::Color32;
use nalgebra::{Isometry3, Vector3};

use crate::robot::{self, Geometry, Shape};

/// The shape, in its link's frame.
pub fn mesh(geometry: &Geometry) -> Mesh {
    let mut mesh = match &geometry.shape {
        Shape::Box { size } => Cuboid::from_size(vec3_of(size)).into(),
        // Bevy's cylinders lie along y.
        Shape::Cylinder { radius, length } => Cylinder::new(*radius as f32, *length as f32)
            .mesh()
            .resolution(28)
            .build()
            .rotated_by(Quat::from_rotation_x(FRAC_PI_2)),
        Shape::Sphere { radius } => Sphere::new(*radius as f32).mesh().uv(28, 16),
        Shape::Mesh(mesh) => faceted(mesh),
    };
    mesh.remove_attribute(Mesh::ATTRIBUTE_UV_0);
    mesh.transformed_by(transform_of(&geometry.link_from_shape))
}

/// A normal a face, which suits machined parts and needs nothing but the triangles.
fn faceted(mesh: &robot::Mesh) -> Mesh {
    let corners: Vec<Vec3> =
        mesh.triangles.iter().flatten().map(|&index| mesh.vertices[index as usize].into()).collect();
    let normal = |face: &[Vec3]| [(face[1] - face[0]).cross(face[2] - face[0]).normalize_or(Vec3::Z); 3];
    Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, corners.chunks(3).flat_map(normal).collect::<Vec<_>>())
        .with_inserted_indices(Indices::U32((0..corners.len() as u32).collect()))
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, corners)
}

/// Meshes with the same attributes, as one.
pub fn merged(meshes: impl IntoIterator<Item = Mesh>) -> Option<Mesh> {
    meshes.into_iter().reduce(|mut all, mesh| {
        // Every mesh here is a triangle list with the same attributes, so merging cannot fail.
        let _ = all.merge(&mesh);
        all
    })
}

pub fn block(centre: Vec3, size: Vec3) -> Mesh {
    Mesh::from(Cuboid::from_size(size)).translated_by(centre)
}

pub fn rod(from: Vec3, to: Vec3, radius: f32) -> Mesh {
    let along = Quat::from_rotation_arc(Vec3::Y, (to - from).normalize_or(Vec3::Y));
    let cylinder = Cylinder::new(radius, from.distance(to)).mesh().resolution(20).build();
    cylinder.rotated_by(along).translated_by(from.midpoint(to))
}

/// A rod with round ends.
pub fn limb(from: Vec3, to: Vec3, radius: f32) -> Mesh {
    let along = Quat::from_rotation_arc(Vec3::Y, (to - from).normalize_or(Vec3::Y));
    let capsule = Capsule3d::new(radius, from.distance(to)).mesh().longitudes(14).latitudes(8).build();
    capsule.rotated_by(along).translated_by(from.midpoint(to))
}

pub fn egg(centre: Vec3, half: Vec3) -> Mesh {
    Sphere::new(1.0).mesh().uv(20, 12).scaled_by(half).translated_by(centre)
}

pub fn vec3_of(vector: &Vector3<f64>) -> Vec3 {
    Vec3::from_array(vector.cast().into())
}

pub fn transform_of(pose: &Isometry3<f64>) -> Transform {
    Transform::from_translation(vec3_of(&pose.translation.vector))
        .with_rotation(Quat::from_array(pose.rotation.coords.cast().into()))
}

pub fn colour_of(colour: Color32) -> Color {
    Color::srgb_u8(colour.r(), colour.g(), colour.b())
}
