//! Reading triangles and their colours from STL, OBJ, COLLADA and glTF files. Normals and textures are passed over.

mod collada;
mod gltf;
mod hull;
mod obj;
mod paint;
mod stl;
#[cfg(test)]
pub mod tests;
mod triangles;

use std::path::Path;

use nalgebra::Vector3;

#[cfg(test)]
pub use self::obj::diffuse_colours;
pub use self::paint::{Colour, Parts};
use self::triangles::MAX_FILE_SIZE;
pub use self::triangles::check_count;
use crate::input::{Error, Result, Text, read_bytes};

/// Of one robot.
pub const MAX_MESHES: usize = 2048;

/// A mesh that is a whole file, scaled.
pub struct MeshFile {
    pub mesh: Parts,
    /// From the robot's folder, if it is under that.
    pub path: String,
    pub scale: Vector3<f64>,
}

pub fn read(path: &Path) -> Result<Parts> {
    parse(path, read_bytes(path, MAX_FILE_SIZE)?)
}

/// The files that hold a mesh's materials or buffers are looked for beside `path`.
pub fn parse(path: &Path, bytes: Vec<u8>) -> Result<Parts> {
    let name = path.display().to_string();
    let folder = path.parent().unwrap_or(path);
    let painted = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        _ if bytes.is_empty() => return Err(Error::new("it is an empty file")),
        "stl" => stl::read(name, bytes)?.into(),
        "obj" => obj::read(&Text::decode(name, bytes)?, folder)?,
        "dae" => collada::read(&Text::decode(name, bytes)?)?,
        "gltf" | "glb" => gltf::read(name, bytes, folder)?,
        _ => return Err(Error::new("armlab reads STL, OBJ, DAE and glTF meshes")),
    };
    painted.split()
}
