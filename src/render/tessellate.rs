//! The plain forms as triangles, which wind anticlockwise as seen from outside.

use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use super::Form;
use crate::robot::Mesh;

/// How many sides a round form may have.
const SIDES: [u32; 4] = [6, 12, 24, 48];

/// With so many sides that a form of this `radius`, in pixels, is out by less than a quarter of a pixel.
pub fn triangles(form: &Form, radius: f32) -> &Mesh {
    static CUBE: LazyLock<Mesh> =
        LazyLock::new(|| turned(4, &[(0.0, -1.0), (CORNER, -1.0), (CORNER, 1.0), (0.0, 1.0)]));
    static SHEET: LazyLock<Mesh> = LazyLock::new(|| turned(4, &[(CORNER, 0.0), (0.0, 0.0)]));
    static CYLINDERS: LazyLock<[Mesh; 4]> =
        LazyLock::new(|| SIDES.map(|sides| turned(sides, &[(0.0, -1.0), (1.0, -1.0), (1.0, 1.0), (0.0, 1.0)])));
    static BALLS: LazyLock<[Mesh; 4]> = LazyLock::new(|| SIDES.map(ball));
    const CORNER: f32 = std::f32::consts::SQRT_2;

    // A chord falls short of its circle by about r·(π/n)²/2.
    let is_enough = |&sides: &u32| radius * (PI / sides as f32).powi(2) / 2.0 < 0.25;
    let level = SIDES.iter().position(is_enough).unwrap_or(SIDES.len() - 1);
    match form {
        Form::Cube => &CUBE,
        Form::Sheet => &SHEET,
        Form::Cylinder => &CYLINDERS[level],
        Form::Ball => &BALLS[level],
        Form::Mesh(mesh) => mesh,
    }
}

fn ball(sides: u32) -> Mesh {
    let angles = (0..=sides / 2).map(|ring| TAU * ring as f32 / sides as f32);
    turned(sides, &angles.map(|angle| (libm::sinf(angle).max(0.0), -libm::cosf(angle))).collect::<Vec<_>>())
}

/// As on a lathe: the outline, of radii and heights from the bottom up, is turned about z.
fn turned(sides: u32, outline: &[(f32, f32)]) -> Mesh {
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for &(radius, z) in outline {
        for side in 0..sides {
            let (sin, cos) = libm::sincosf(TAU * (side as f32 + 0.5) / sides as f32);
            vertices.push([radius * cos, radius * sin, z]);
        }
    }
    for (ring, ends) in (0..).zip(outline.windows(2)) {
        for side in 0..sides {
            let [left, right] = [side, (side + 1) % sides].map(|side| ring * sides + side);
            if ends[0].0 > 0.0 {
                triangles.push([left, right, right + sides]);
            }
            if ends[1].0 > 0.0 {
                triangles.push([left, right + sides, left + sides]);
            }
        }
    }
    Mesh { vertices, triangles }
}
