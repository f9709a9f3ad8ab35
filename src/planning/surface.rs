//! A rigid body's shapes as one set of triangles, which share their corners.

use std::f64::consts::{PI, TAU};

use nalgebra::{Point3, Vector3};

use crate::robot::{Geometry, Shape};

#[derive(Default)]
pub struct Surface {
    pub points: Vec<Vector3<f64>>,
    pub triangles: Vec<[u32; 3]>,
}

impl Surface {
    /// A sphere adds nothing.
    pub fn add(&mut self, solid: &Geometry) {
        let first = self.points.len();
        match &solid.shape {
            Shape::Sphere { .. } => {}
            Shape::Box { size } => {
                let corner = |(x, y): (f64, f64)| Vector3::new(x * size.x, y * size.y, size.z) / 2.0;
                self.add_prism(&[(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)].map(corner));
            }
            Shape::Cylinder { radius, length } => {
                const SIDES: usize = 12;
                let corner = radius / (PI / SIDES as f64).cos();
                self.add_prism(&std::array::from_fn::<_, SIDES, _>(|side| {
                    let (sin, cos) = (TAU * side as f64 / SIDES as f64).sin_cos();
                    Vector3::new(corner * cos, corner * sin, length / 2.0)
                }));
            }
            Shape::Mesh(mesh) => {
                let offset = first as u32;
                self.points.extend(mesh.vertices.iter().map(|&[x, y, z]| Vector3::new(x.into(), y.into(), z.into())));
                self.triangles.extend(mesh.triangles.iter().map(|&[a, b, c]| [a + offset, b + offset, c + offset]));
            }
        }
        for point in &mut self.points[first..] {
            *point = (solid.link_from_shape * Point3::from(*point)).coords;
        }
    }

    /// The solid between a polygon and its mirror image in the plane z = 0.
    fn add_prism(&mut self, top: &[Vector3<f64>]) {
        let below = |p: Vector3<f64>| Vector3::new(p.x, p.y, -p.z);
        let middle = Vector3::z() * top[0].z;
        for (&p, &q) in top.iter().zip(top.iter().cycle().skip(1)) {
            for face in [[middle, p, q], [middle, p, q].map(below), [p, q, below(p)], [q, below(q), below(p)]] {
                let corners = face.map(|point| self.add_point(point));
                self.triangles.push(corners);
            }
        }
    }

    fn add_point(&mut self, point: Vector3<f64>) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    /// The index of each point that is a corner, once, as the triangles come to it.
    pub fn corners(&self) -> Vec<u32> {
        let (mut corners, mut count) = (vec![0; self.points.len() + 1], 0);
        let mut is_new = vec![true; self.points.len()];
        for &corner in self.triangles.as_flattened() {
            // Only a new one stays. This has no `if`, as a processor cannot foresee which corners are new.
            corners[count] = corner;
            count += usize::from(std::mem::take(&mut is_new[corner as usize]));
        }
        corners.truncate(count);
        corners
    }

    /// Halves each triangle across its longest edge until none is longer than `longest`.
    pub fn subdivide(&mut self, longest: f64) {
        let room = Vec::with_capacity(2 * self.triangles.len());
        let mut waiting = std::mem::replace(&mut self.triangles, room);
        while let Some(mut corners) = waiting.pop() {
            let point = |corner: usize| self.points[corners[corner] as usize];
            let squared = |from, to| (point(from) - point(to)).norm_squared();
            let edges = [squared(0, 1), squared(1, 2), squared(2, 0)];
            let limit = longest * longest + 1e-12;
            if edges[0] > limit || edges[1] > limit || edges[2] > limit {
                corners.rotate_left(Vector3::from(edges).imax());
                let [a, b, c] = corners;
                let middle = self.add_point((self.points[a as usize] + self.points[b as usize]) / 2.0);
                waiting.extend([[a, middle, c], [middle, b, c]]);
            } else {
                self.triangles.push(corners);
            }
        }
    }
}
