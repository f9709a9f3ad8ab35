//! Wavefront OBJ: numbered vertices, and polygons that use them. Their colours are in MTL files.

use std::collections::HashMap;
use std::path::Path;

use super::paint::{Colour, Painted, opaque};
use super::triangles::vertex;
use crate::formats::lookup::find_source;
use crate::input::{Error, MEBIBYTE, Result, Text};
use crate::robot::Mesh;

const MAX_LIBRARIES: usize = 16;
const MAX_LIBRARY_SIZE: u64 = MEBIBYTE;

/// Where to cut a face of four corners, which need not lie in a plane.
#[derive(Clone, Copy, PartialEq)]
pub enum Quads {
    FromFirstCorner,
    /// As MuJoCo does.
    AtShortDiagonal,
}

pub fn read(text: &Text, folder: &Path, quads: Quads) -> Result<Painted> {
    let content = text.content.replace("\\\n", " ");
    let mut mesh = Mesh::empty();
    let mut corners = Vec::new();
    let mut libraries = Vec::new();
    let mut materials: Vec<(usize, &str)> = Vec::new();
    let mut second_object = None;
    for line in content.lines() {
        let mut words = line.split_ascii_whitespace().take_while(|word| !word.starts_with('#'));
        match words.next() {
            Some("v") => mesh.vertices.push(vertex(&mut words)?),
            Some("f") => {
                corners.clear();
                for word in words {
                    let corner = corner(word, mesh.vertices.len());
                    corners.push(corner.ok_or_else(|| Error::new("a face has a corner that is no vertex number"))?);
                }
                if quads == Quads::AtShortDiagonal {
                    start_at_short_diagonal(&mut corners, &mesh.vertices);
                }
                mesh.add_polygon(&corners)?;
            }
            Some("o" | "g") if !mesh.triangles.is_empty() => {
                second_object = second_object.or(Some(mesh.triangles.len()))
            }
            // Spaces may be part of one name, or stand between several.
            Some("mtllib") => {
                libraries.extend([argument(line)].into_iter().chain(words).take(MAX_LIBRARIES - libraries.len()));
                libraries.dedup();
            }
            Some("usemtl") => {
                materials.pop_if(|(first, _)| *first == mesh.triangles.len());
                materials.push((mesh.triangles.len(), argument(line)));
            }
            _ => {}
        }
    }
    // Many meshes are published without their library, and are whole without it.
    let paths = libraries.iter().filter_map(|name| find_source(name, folder)).flat_map(|found| found.paths);
    let texts: Vec<Text> = paths.filter_map(|path| Text::read(&path, MAX_LIBRARY_SIZE).ok()).collect();
    let colours: HashMap<&str, Colour> = texts.iter().flat_map(diffuse_colours).collect();
    let mut painted = Painted::from(mesh);
    painted.second_object = second_object;
    for (first, material) in materials {
        painted.paint_from(first, colours.get(material).copied());
    }
    Ok(painted)
}

/// The vertex in `vertex/texture/normal`, which counts from 1, or backwards from the latest.
fn corner(word: &str, vertices: usize) -> Option<u32> {
    let number: i64 = word.split('/').next()?.parse().ok()?;
    u32::try_from(if number < 0 { vertices as i64 + number } else { number - 1 }).ok()
}

fn start_at_short_diagonal(corners: &mut [u32], vertices: &[[f32; 3]]) {
    let &mut [a, b, c, d] = corners else { return };
    let [Some(a), Some(b), Some(c), Some(d)] = [a, b, c, d].map(|corner| vertices.get(corner as usize)) else { return };
    let squared = |from: &[f32; 3], to: &[f32; 3]| (0..3).map(|axis| (to[axis] - from[axis]).powi(2)).sum::<f32>();
    if squared(b, d) <= squared(a, c) {
        corners.rotate_left(1);
    }
}

/// All of a line but its first word.
fn argument(line: &str) -> &str {
    line.trim().split_once([' ', '\t']).map_or("", |(_, rest)| rest.trim())
}

/// Each material's `Kd`. With a texture that is only a tint, and says nothing of how the faces look.
pub fn diffuse_colours(library: &Text) -> HashMap<&str, Colour> {
    let mut colours = HashMap::new();
    let mut material = None;
    for line in library.content.lines() {
        let mut words = line.split_ascii_whitespace();
        match (words.next(), material) {
            (Some("newmtl"), _) => material = Some(argument(line)),
            (Some("Kd"), Some(name)) => colours.extend(vertex(&mut words).ok().and_then(opaque).map(|it| (name, it))),
            (Some("map_Kd"), Some(name)) => {
                colours.remove(name);
                material = None;
            }
            _ => {}
        }
    }
    colours
}
