//! Wavefront OBJ: numbered vertices, and polygons that use them. Their colours are in MTL files.

use std::collections::HashMap;
use std::path::Path;

use nalgebra::Vector3;

use super::paint::{Colour, Painted, opaque};
use super::triangles::vertex;
use crate::formats::lookup::find_source;
use crate::input::{Error, MEBIBYTE, Result, Text};
use crate::robot::Mesh;

const MAX_LIBRARIES: usize = 16;
const MAX_LIBRARY_SIZE: u64 = MEBIBYTE;
/// A face with more corners than this is taken to be convex.
const MOST_CORNERS_SEARCHED: usize = 64;

pub fn read(text: &Text, folder: &Path) -> Result<Painted> {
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
                add_face(&mut mesh, &mut corners)?;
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

/// Cuts a face into triangles as MuJoCo does: one of four corners at its short diagonal, and a larger one ear by ear.
fn add_face(mesh: &mut Mesh, corners: &mut Vec<u32>) -> Result<()> {
    if !(4..=MOST_CORNERS_SEARCHED).contains(&corners.len()) {
        return mesh.add_polygon(corners);
    }
    let point = |&corner: &u32| mesh.vertices.get(corner as usize).map(|&vertex| Vector3::from(vertex));
    let mut points: Vec<Vector3<f32>> = corners.iter().map(point).collect::<Option<_>>().unwrap_or_default();
    if let [a, b, c, d] = points[..] {
        corners.rotate_left(usize::from((d - b).norm_squared() <= (c - a).norm_squared()));
        return mesh.add_polygon(corners);
    }
    while let Some(ear) = (1..points.len()).find(|&corner| points.len() > 3 && is_ear(&points, corner)) {
        mesh.add_polygon(&[corners[ear - 1], corners[ear], corners[(ear + 1) % corners.len()]])?;
        points.remove(ear);
        corners.remove(ear);
    }
    mesh.add_polygon(corners)
}

/// Whether a corner points outwards, and the triangle that it makes with its neighbours holds no other corner.
fn is_ear(points: &[Vector3<f32>], corner: usize) -> bool {
    let normal: Vector3<f32> = points.windows(2).map(|edge| (edge[0] - points[0]).cross(&(edge[1] - points[0]))).sum();
    let is_left = |from: Vector3<f32>, to: Vector3<f32>, point: Vector3<f32>| {
        (to - from).cross(&(point - from)).dot(&normal) >= 0.0
    };
    let [a, b, c] = [corner - 1, corner, corner + 1].map(|index| points[index % points.len()]);
    let is_inside =
        |&p: &Vector3<f32>| ![a, b, c].contains(&p) && is_left(a, b, p) && is_left(b, c, p) && is_left(c, a, p);
    is_left(a, b, c) && !points.iter().any(is_inside)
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
