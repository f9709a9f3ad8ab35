//! The ruled floor under an arm that is in no room.

use bevy::prelude::*;

use super::assets::{Builder, plastic};
use super::shapes::{colour_of, vec3_of};
use super::textures::{self, SQUARES};
use crate::robot::Robot;
use crate::viewer::theme::Theme;

/// The side of a square for a scene of `size` metres: 1, 2 or 5 times a power of ten.
pub fn square(size: f32) -> f32 {
    let decade = 10_f32.powf((size / 4.0).log10().floor());
    [1.0, 2.0, 5.0, 10.0].map(|step| step * decade).into_iter().find(|side| *side >= size / 4.0).unwrap_or(decade)
}

pub fn build(builder: &mut Builder, square: f32, theme: Theme, robot: &Robot) {
    let foot = vec3_of(&robot.links[0].joint.parent_from_joint.translation.vector).with_z(-0.002 * square);
    let plane = Plane3d::new(Vec3::Z, Vec2::splat(square * SQUARES / 2.0)).mesh().build().translated_by(foot);
    let material = StandardMaterial {
        base_color_texture: Some(builder.texture("ruled", textures::ruled)),
        alpha_mode: AlphaMode::Blend,
        reflectance: 0.0,
        // Drawn before anything else that is translucent.
        depth_bias: -1e3,
        ..plastic(colour_of(theme.floor))
    };
    builder.add(builder.root, plane, material);
}
