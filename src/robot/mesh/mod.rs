//! Reading triangles from STL, OBJ and COLLADA files. Normals, textures and materials are passed over.

mod collada;
mod inertia;
mod obj;
mod stl;
#[cfg(test)]
pub mod tests;

use std::path::Path;

use super::Mesh;
use crate::input::{Error, MEBIBYTE, Result, Text, read_bytes};

const MAX_FILE_SIZE: u64 = 256 * MEBIBYTE;
/// In one mesh, and in all the meshes of one robot.
pub const MAX_TRIANGLES: usize = 5_000_000;
/// In a file's own units.
const MAX_COORDINATE: f32 = 1e9;

impl Mesh {
    pub(super) fn read(path: &Path) -> Result<Self> {
        Self::parse(path, read_bytes(path, MAX_FILE_SIZE)?)
    }

    pub(super) fn parse(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let name = path.display().to_string();
        let mesh = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            _ if bytes.starts_with(b"version https://git-lfs") => {
                return Err(Error::new("it is only a Git LFS pointer; run `git lfs pull`"));
            }
            "stl" if stl::is_binary(&bytes) => stl::binary(&bytes)?,
            "stl" => stl::ascii(&Text::decode(name, bytes)?)?,
            "obj" => obj::read(&Text::decode(name, bytes)?)?,
            "dae" => collada::read(&Text::decode(name, bytes)?)?,
            _ => return Err(Error::new("armlab reads STL, OBJ and DAE meshes")),
        };
        mesh.checked()
    }

    fn empty() -> Self {
        Self { vertices: Vec::new(), triangles: Vec::new() }
    }

    fn checked(self) -> Result<Self> {
        if self.triangles.is_empty() {
            Err(Error::new("it has no triangles"))
        } else if self.triangles.as_flattened().iter().any(|&corner| corner as usize >= self.vertices.len()) {
            Err(Error::new("a face uses a vertex that is not there"))
        } else if self.vertices.as_flattened().iter().all(|coordinate| coordinate.abs() <= MAX_COORDINATE) {
            Ok(self)
        } else {
            Err(Error::new(format!("a coordinate is not a number, or is past the limit of {MAX_COORDINATE:e}")))
        }
    }

    pub(super) fn scaled(&self, scale: [f32; 3]) -> Result<Self> {
        let vertices = self.vertices.iter().map(|vertex| [0, 1, 2].map(|axis| vertex[axis] * scale[axis])).collect();
        let mut mesh = Self { vertices, triangles: self.triangles.clone() };
        if scale.iter().product::<f32>() < 0.0 {
            mesh.turn_inside_out(0);
        }
        mesh.checked()
    }

    /// A mirrored face would otherwise point inwards.
    fn turn_inside_out(&mut self, first_triangle: usize) {
        self.triangles[first_triangle..].iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }

    /// Adds a convex polygon as a fan of triangles.
    fn add_polygon(&mut self, corners: &[u32]) -> Result<()> {
        check_count(self.triangles.len() + corners.len().saturating_sub(2))?;
        self.triangles.extend(corners.windows(2).skip(1).map(|edge| [corners[0], edge[0], edge[1]]));
        Ok(())
    }
}

pub fn check_count(triangles: usize) -> Result<()> {
    match triangles {
        0..=MAX_TRIANGLES => Ok(()),
        _ => Err(Error::new(format!("there are more triangles than the limit of {MAX_TRIANGLES}"))),
    }
}

/// The next three words, as a vertex. Some exporters write the decimal commas of their locale.
fn vertex<'a>(words: &mut impl Iterator<Item = &'a str>) -> Result<[f32; 3]> {
    let mut next = || words.next().and_then(coordinate).ok_or_else(|| Error::new("a vertex needs three numbers"));
    Ok([next()?, next()?, next()?])
}

fn coordinate(word: &str) -> Option<f32> {
    word.parse().or_else(|_| word.replace(',', ".").parse()).ok()
}
