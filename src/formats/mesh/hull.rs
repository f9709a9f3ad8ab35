//! The convex hull of points, by Quickhull (Barber, Dobkin and Huhdanpaa, 1996).
//!
//! Each face keeps the points that lie above it. The highest is joined to the rim of all the faces that it sees, and
//! their points are shared among the new faces. Points are first moved to a fine grid of whole numbers, so that "above"
//! is decided exactly, however many of them lie in one plane. Parry's hull decides that in `f32`, and its volume is a
//! fifth off on some CAD meshes with many such points, which will not do for a mass.

use std::collections::HashMap;

use crate::input::{Error, Result};
use crate::robot::Mesh;

/// Steps of the grid, from the first point to the farthest. A product of three differences fits in an `i128`.
const GRID: f64 = (1_u64 << 36) as f64;
/// Comparisons of a point with a face.
const MAX_WORK: usize = 100_000_000;

type Point = [i128; 3];

struct Face {
    corners: [u32; 3],
    normal: Point,
    above: Vec<u32>,
    buried: bool,
}

struct Hull {
    points: Vec<Point>,
    faces: Vec<Face>,
    /// The face to the left of each edge.
    beside: HashMap<[u32; 2], usize>,
    work: usize,
}

impl Mesh {
    pub(crate) fn hull(vertices: &[[f32; 3]]) -> Result<Self> {
        let mut hull = Hull { points: on_grid(vertices), faces: Vec::new(), beside: HashMap::new(), work: 0 };
        let [a, b, c, d] = hull.first_tetrahedron().ok_or_else(flat)?;
        hull.add_faces(&[[a, c, b], [a, b, d], [b, c, d], [c, a, d]], (0..vertices.len() as u32).collect())?;
        let mut next = 0;
        while next < hull.faces.len() {
            let face = &hull.faces[next];
            if let Some(&apex) = face.above.iter().max_by_key(|&&point| hull.height(face, point)) {
                hull.raise(next, apex)?;
            }
            next += 1;
        }
        let triangles = hull.faces.iter().filter(|face| !face.buried).map(|face| face.corners).collect();
        Self { vertices: vertices.to_vec(), triangles }.checked()
    }
}

fn flat() -> Error {
    Error::new("its vertices lie in one plane, and enclose nothing")
}

fn on_grid(vertices: &[[f32; 3]]) -> Vec<Point> {
    let first = vertices.first().copied().unwrap_or_default();
    let offset = |vertex: &[f32; 3]| [0, 1, 2].map(|axis| f64::from(vertex[axis]) - f64::from(first[axis]));
    let farthest = vertices.iter().flat_map(offset).fold(0.0, |most, along| along.abs().max(most));
    vertices.iter().map(|vertex| offset(vertex).map(|along| (along / farthest * GRID).round() as i128)).collect()
}

fn edges([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

impl Hull {
    fn step(&self, from: u32, to: u32) -> Point {
        [0, 1, 2].map(|axis| self.points[to as usize][axis] - self.points[from as usize][axis])
    }

    fn normal(&self, [a, b, c]: [u32; 3]) -> Point {
        let (u, v) = (self.step(a, b), self.step(a, c));
        [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
    }

    fn face(&self, corners: [u32; 3]) -> Face {
        Face { corners, normal: self.normal(corners), above: Vec::new(), buried: false }
    }

    /// In units of the face's own.
    fn height(&self, face: &Face, point: u32) -> i128 {
        let step = self.step(face.corners[0], point);
        (0..3).map(|axis| face.normal[axis] * step[axis]).sum()
    }

    /// Four points far apart, with the last above the face of the other three.
    fn first_tetrahedron(&self) -> Option<[u32; 4]> {
        let size = |vector: Point| vector.iter().map(|along| along.abs()).sum::<i128>();
        let all = 0..self.points.len() as u32;
        let b = all.clone().max_by_key(|&b| size(self.step(0, b)))?;
        let c = all.clone().max_by_key(|&c| size(self.normal([0, b, c])))?;
        let base = self.face([0, b, c]);
        let d = all.max_by_key(|&d| self.height(&base, d).abs())?;
        let height = self.height(&base, d);
        (height != 0).then_some(if height > 0 { [0, b, c, d] } else { [0, c, b, d] })
    }

    /// Replaces the faces that `apex` sees, of which `first` is one, by a cone from their rim.
    fn raise(&mut self, first: usize, apex: u32) -> Result<()> {
        let mut cone = Vec::new();
        let mut loose = Vec::new();
        let mut seen = vec![first];
        self.faces[first].buried = true;
        while let Some(face) = seen.pop() {
            loose.extend(std::mem::take(&mut self.faces[face].above));
            for [from, to] in edges(self.faces[face].corners) {
                let neighbour = self.beside[&[to, from]];
                if self.height(&self.faces[neighbour], apex) <= 0 {
                    cone.push([from, to, apex]);
                } else if !self.faces[neighbour].buried {
                    self.faces[neighbour].buried = true;
                    seen.push(neighbour);
                }
            }
        }
        self.add_faces(&cone, loose)
    }

    /// Those of the `loose` points that are above none of the new faces are inside the hull.
    fn add_faces(&mut self, triangles: &[[u32; 3]], mut loose: Vec<u32>) -> Result<()> {
        for &corners in triangles {
            // Keeping a face costs as much as many comparisons.
            self.work += loose.len() + 100;
            if self.work > MAX_WORK {
                return Err(Error::new(format!("its convex hull takes more steps than the limit of {MAX_WORK}")));
            }
            let mut face = self.face(corners);
            (face.above, loose) = loose.iter().partition(|&&point| self.height(&face, point) > 0);
            self.beside.extend(edges(corners).map(|edge| (edge, self.faces.len())));
            self.faces.push(face);
        }
        Ok(())
    }
}
