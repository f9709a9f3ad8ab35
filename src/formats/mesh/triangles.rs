//! What the readers of all formats share: gathering triangles, and checking them.

use nalgebra::{Matrix4, Point3};

use crate::input::{Error, MEBIBYTE, Result};
use crate::robot::Mesh;

pub const MAX_FILE_SIZE: u64 = 256 * MEBIBYTE;
/// In one mesh, and in all the meshes of one robot.
pub const MAX_TRIANGLES: usize = 5_000_000;
/// Of the nodes of a file's scene. One may be used many times, and even by itself.
const MAX_VISITS: usize = 1_000_000;
/// In a file's own units.
const MAX_COORDINATE: f32 = 1e9;

impl Mesh {
    pub(super) fn empty() -> Self {
        Self { vertices: Vec::new(), triangles: Vec::new() }
    }

    pub(crate) fn checked(self) -> Result<Self> {
        if self.triangles.is_empty() {
            Err(Error::new("it is empty: it has no triangles"))
        } else if self.triangles.as_flattened().iter().any(|&corner| corner as usize >= self.vertices.len()) {
            Err(Error::new("a face uses a vertex that is not there"))
        } else if self.vertices.as_flattened().iter().all(|coordinate| coordinate.abs() <= MAX_COORDINATE) {
            Ok(self)
        } else {
            Err(Error::new(format!("a coordinate is not a number, or is past the limit of {MAX_COORDINATE:e}")))
        }
    }

    pub(crate) fn scaled(&self, scale: [f32; 3]) -> Result<Self> {
        let vertices = self.vertices.iter().map(|vertex| [0, 1, 2].map(|axis| vertex[axis] * scale[axis])).collect();
        let mut mesh = Self { vertices, triangles: self.triangles.clone() };
        if scale.iter().product::<f32>() < 0.0 {
            mesh.turn_inside_out(0);
        }
        mesh.checked()
    }

    pub(crate) fn transformed(&self, new_from_old: &Matrix4<f32>) -> Result<Self> {
        let mut mesh = Self::empty();
        mesh.append(self, new_from_old)?;
        mesh.checked()
    }

    /// Adds a piece that has been checked.
    pub(super) fn append(&mut self, piece: &Self, self_from_piece: &Matrix4<f32>) -> Result<()> {
        let first_vertex = self.vertices.len();
        let first_triangle = self.triangles.len();
        check_count((first_triangle + piece.triangles.len()).max((first_vertex + piece.vertices.len()) / 3))?;
        for vertex in &piece.vertices {
            let placed = self_from_piece.transform_point(&Point3::from(*vertex));
            self.vertices.push(placed.into());
        }
        for corners in &piece.triangles {
            self.triangles.push(corners.map(|corner| corner + first_vertex as u32));
        }
        if self_from_piece.determinant() < 0.0 {
            self.turn_inside_out(first_triangle);
        }
        Ok(())
    }

    /// A mirrored face would otherwise point inwards.
    pub(super) fn turn_inside_out(&mut self, first_triangle: usize) {
        for triangle in &mut self.triangles[first_triangle..] {
            triangle.swap(1, 2);
        }
    }

    /// Adds a convex polygon as a fan of triangles.
    pub(super) fn add_polygon(&mut self, corners: &[u32]) -> Result<()> {
        check_count(self.triangles.len() + corners.len().saturating_sub(2))?;
        self.triangles.extend(corners.windows(2).skip(1).map(|edge| [corners[0], edge[0], edge[1]]));
        Ok(())
    }

    /// Adds a triangle for each three corners in a row. Every other one is turned over, so that all face one way.
    pub(super) fn add_strip(&mut self, corners: &[u32]) -> Result<()> {
        for (three, order) in corners.windows(3).zip([[0, 1, 2], [1, 0, 2]].iter().cycle()) {
            self.add_polygon(&order.map(|corner| three[corner]))?;
        }
        Ok(())
    }
}

pub fn check_count(triangles: usize) -> Result<()> {
    match triangles {
        0..=MAX_TRIANGLES => Ok(()),
        _ => Err(Error::new(format!("there are more triangles than the limit of {MAX_TRIANGLES}"))),
    }
}

pub fn check_visits(visits: usize) -> Result<()> {
    match visits {
        0..=MAX_VISITS => Ok(()),
        _ => Err(Error::new(format!("its scene has more parts than the limit of {MAX_VISITS}"))),
    }
}

/// The next three words, as a vertex.
pub fn vertex<'a>(words: &mut impl Iterator<Item = &'a str>) -> Result<[f32; 3]> {
    let mut next = || words.next().and_then(coordinate).ok_or_else(|| Error::new("a vertex needs three numbers"));
    Ok([next()?, next()?, next()?])
}

/// Some exporters write the decimal commas of their locale.
pub fn coordinate(word: &str) -> Option<f32> {
    word.parse().or_else(|_| word.replace(',', ".").parse()).ok()
}
