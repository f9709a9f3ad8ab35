//! STL: a list of triangles, each with its own copy of its corners.

use super::triangles::{check_count, vertex};
use crate::input::{Error, Result, Text};
use crate::robot::Mesh;

const HEADER: usize = 84;
/// A normal, three corners and two spare bytes.
const FACET: usize = 50;

pub fn read(name: String, bytes: Vec<u8>) -> Result<Mesh> {
    if is_binary(&bytes) {
        binary(&bytes)
    } else if bytes.len() < HEADER {
        // CAD programs export this for a link that has no solid.
        Err(Error::new("it is empty: it has only a header"))
    } else {
        ascii(&Text::decode(name, bytes)?)
    }
}

/// Binary files may start with "solid" too, but their triangle count has a zero in its top byte.
fn is_binary(bytes: &[u8]) -> bool {
    let is_utf16 = bytes.starts_with(&[0xff, 0xfe]);
    !is_utf16 && bytes.get(HEADER - 1) == Some(&0)
}

fn binary(bytes: &[u8]) -> Result<Mesh> {
    let count = u32::from_le_bytes([80, 81, 82, 83].map(|at| bytes[at])) as usize;
    check_count(count)?;
    let facets = bytes[HEADER..].as_chunks::<FACET>().0.get(..count).ok_or_else(|| Error::new("it is cut short"))?;
    let corners = facets.iter().flat_map(|facet| &facet.as_chunks::<12>().0[1..4]);
    Ok(welded(count, corners.map(|corner| [0, 1, 2].map(|axis| f32::from_le_bytes(corner.as_chunks().0[axis])))))
}

fn ascii(text: &Text) -> Result<Mesh> {
    let mut corners = Vec::new();
    for line in text.content.lines() {
        let mut words = line.split_ascii_whitespace();
        if words.next().is_some_and(|word| word.eq_ignore_ascii_case("vertex")) {
            corners.push(vertex(&mut words)?);
            check_count(corners.len() / 3)?;
        }
    }
    Ok(welded(corners.len() / 3, corners.into_iter()))
}

/// Shares the corners that are equal, which leaves a sixth as many. Only the latest corner with each hash is
/// remembered: that misses a few, and is several times quicker than a map.
fn welded(triangles: usize, mut corners: impl Iterator<Item = [f32; 3]>) -> Mesh {
    const BITS: u32 = 16;
    let mut latest = vec![u32::MAX; 1 << BITS];
    let mut mesh = Mesh { vertices: Vec::with_capacity(triangles), triangles: vec![[0; 3]; triangles] };
    for (index, corner) in mesh.triangles.as_flattened_mut().iter_mut().zip(&mut corners) {
        let hash =
            corner.iter().fold(0_u64, |hash, x| (hash ^ u64::from(x.to_bits())).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let slot = &mut latest[(hash >> (64 - BITS)) as usize];
        if mesh.vertices.get(*slot as usize) != Some(&corner) {
            *slot = mesh.vertices.len() as u32;
            mesh.vertices.push(corner);
        }
        *index = *slot;
    }
    mesh
}
