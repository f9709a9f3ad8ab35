//! Our solids, poses and colours as Bevy's.

use std::f32::consts::FRAC_PI_2;

use bevy::asset::RenderAssetUsages;
use bevy::math::Affine3A;
use bevy::mesh::{Indices, PrimitiveTopology, VertexAttributeValues};
use bevy::prelude::*;

use crate::render::{Form, Solid};
use crate::robot;

/// A round form of less than this size, in metres, has half as many sides.
const SMALL: f32 = 0.02;

/// All the solids as one mesh. Only one that `is_textured` keeps its texture coordinates.
pub fn mesh(solids: &[Solid], is_textured: bool) -> Option<Mesh> {
    let one = |solid: &Solid| {
        let sides = if solid.half_size() < SMALL { 16 } else { 32 };
        let mut mesh = match &solid.form {
            Form::Cube => Cuboid::from_length(2.0).into(),
            // Bevy's cylinders lie along y.
            Form::Cylinder => {
                Cylinder::new(1.0, 2.0).mesh().resolution(sides).build().rotated_by(Quat::from_rotation_x(FRAC_PI_2))
            }
            Form::Ball => Sphere::new(1.0).mesh().uv(sides, sides / 2),
            Form::Sheet => Rectangle::from_length(2.0).into(),
            Form::Mesh(mesh) => faceted(mesh),
        };
        if !is_textured {
            mesh.remove_attribute(Mesh::ATTRIBUTE_UV_0);
        }
        moved(mesh, solid.figure_from_form)
    };
    solids.iter().map(one).reduce(|mut all, mesh| {
        // Each is a list of triangles with the same attributes, so merging cannot fail.
        let _ = all.merge(&mesh);
        all
    })
}

/// A normal goes by the inverse transpose, so that it stays square to a surface that is stretched.
fn moved(mut mesh: Mesh, by: Affine3A) -> Mesh {
    let for_normals = by.matrix3.inverse().transpose();
    for (attribute, values) in mesh.attributes_mut() {
        let VertexAttributeValues::Float32x3(vectors) = values else { continue };
        for vector in vectors {
            *vector = match attribute.id == Mesh::ATTRIBUTE_NORMAL.id {
                true => (for_normals * Vec3::from(*vector)).normalize_or(Vec3::Z).into(),
                false => by.transform_point3((*vector).into()).into(),
            };
        }
    }
    mesh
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

pub fn transform_of(place: Affine3A) -> Transform {
    Transform::from_matrix(place.into())
}
