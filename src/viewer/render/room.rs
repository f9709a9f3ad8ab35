//! A room with a desk in it, and on that the trays, the goals and the camera's stand. Nothing touches any of it, but for
//! the desk's top, which is the floor at z = 0.

use bevy::math::Affine2;
use bevy::prelude::*;
use nalgebra::Vector3;

use super::assets::{Builder, matt, metal, plastic};
use super::shapes::{block, egg, merged, rod, vec3_of};
use super::textures;
use crate::kinematics::Kinematics;
use crate::scene::{Setup, Work};
use crate::viewer::stage::{Area, DESK_HEIGHT, Room};

pub const WALL: Color = Color::srgb(0.93, 0.85, 0.72);
const FLOOR: f32 = -DESK_HEIGHT as f32;
const STEEL: Color = Color::srgb(0.66, 0.68, 0.72);
const BLACK: Color = Color::srgb(0.12, 0.12, 0.14);
const TRAYS: [Color; 2] = [Color::srgb(0.93, 0.94, 0.92), Color::srgb(0.2, 0.25, 0.32)];

pub fn build(builder: &mut Builder, room: &Room, setup: &Setup) {
    let (centre, size) = (vec3_of(&room.desk.centre().push(0.0)), vec3_of(&room.desk.size().push(0.0)));
    walls(builder, centre, size / 2.0 + vec3(1.0, 0.55, 0.0));
    desk(builder, centre, size);
    let Work::Shuttle(shuttle) = &setup.work else { return };
    camera(builder, vec3_of(&room.lens()), centre, 0.1 * room.reach as f32);
    match &shuttle.pick_place {
        Some(spec) => {
            let widest = spec.items.iter().map(|item| item.size.max()).fold(0.0, f64::max);
            for (side, colour) in TRAYS.into_iter().enumerate() {
                tray(builder, Area::around(spec.items.iter().map(|item| item.places[side]), 1.3 * widest), colour);
            }
        }
        None => {
            for goal in shuttle.goals.iter().take(32) {
                let tip = Kinematics::at(&setup.model.robot, goal).world_from_tip().translation.vector;
                target(builder, &tip, 0.08 * room.reach as f32);
            }
        }
    }
}

/// `width` is that of five planks, on a face of this `size`.
fn wood(builder: &mut Builder, colour: Color, size: Vec2, width: f32) -> StandardMaterial {
    StandardMaterial {
        base_color_texture: Some(builder.texture("wood", textures::wood)),
        uv_transform: Affine2::from_scale(size / width),
        perceptual_roughness: 0.6,
        ..plastic(colour)
    }
}

fn desk(builder: &mut Builder, centre: Vec3, size: Vec3) {
    // Just under z = 0, so that what lies on it shows.
    let top = block(centre.with_z(-0.0165), size.with_z(0.032));
    let birch = wood(builder, Color::srgb(0.97, 0.87, 0.72), size.xy(), 0.9);
    builder.add(builder.root, top, birch);
    let leg = |corner: Vec2| {
        let at = centre + (corner * (size.xy() / 2.0 - 0.05)).extend(0.0);
        rod(at.with_z(FLOOR), at.with_z(-0.03), 0.02)
    };
    let corners = [vec2(-1.0, -1.0), vec2(-1.0, 1.0), vec2(1.0, -1.0), vec2(1.0, 1.0)];
    builder.add(builder.root, merged(corners.map(leg)), metal(STEEL));
}

/// Each wall is seen only from inside, so the camera can go anywhere.
fn walls(builder: &mut Builder, centre: Vec3, half: Vec3) {
    let wide = 2.0 * half.xy() + 6.0;
    let floor = Plane3d::new(Vec3::Z, wide / 2.0).mesh().build().translated_by(centre.with_z(FLOOR));
    let oak = wood(builder, Color::srgb(0.62, 0.45, 0.32), wide, 0.8);
    builder.add(builder.root, floor, StandardMaterial { double_sided: false, ..oak });
    for inwards in [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y] {
        let along = Vec3::Z.cross(inwards);
        let turn = Quat::from_mat3(&Mat3::from_cols(along, Vec3::Z, inwards));
        let length = 2.0 * half.dot(along.abs());
        // Each patch stands a little further into the room than the one under it.
        let patches = [
            (WALL, vec2(0.0, 1.0), vec2(length, 3.5)),
            (Color::srgb(0.56, 0.68, 0.62), vec2(0.0, FLOOR + 0.3), vec2(length, 0.6)),
            (Color::srgb(0.97, 0.96, 0.92), vec2(0.0, FLOOR + 0.04), vec2(length, 0.08)),
            (Color::srgb(0.97, 0.96, 0.92), vec2(0.0, FLOOR + 0.6), vec2(length, 0.025)),
        ];
        for (layer, (colour, at, size)) in patches.into_iter().enumerate() {
            let patch = Mesh::from(Rectangle::from_size(size)).translated_by(at.extend(0.004 * layer as f32));
            let inside = StandardMaterial {
                double_sided: false,
                cull_mode: Some(bevy::render::render_resource::Face::Back),
                emissive: colour.to_linear() * 0.3,
                ..matt(colour)
            };
            builder.add(builder.root, patch.rotated_by(turn).translated_by(centre - inwards * half), inside);
        }
    }
}

fn tray(builder: &mut Builder, area: Area, colour: Color) {
    let (centre, size) = (vec3_of(&area.centre().push(0.0)), vec3_of(&area.size().push(0.0)));
    let rim = 0.06 * size.xy().min_element();
    let mut parts = vec![block(centre, size.with_z(0.0008))];
    for side in [-0.5, 0.5] {
        parts.push(block(centre + vec3(side * size.x, 0.0, rim / 2.0), vec3(rim, size.y + rim, rim)));
        parts.push(block(centre + vec3(0.0, side * size.y, rim / 2.0), vec3(size.x + rim, rim, rim)));
    }
    builder.add(builder.root, merged(parts), plastic(colour));
}

/// Rings on the desk, under a goal.
fn target(builder: &mut Builder, goal: &Vector3<f64>, radius: f32) {
    let (at, green) = (vec3_of(goal).with_z(0.0), Color::srgb(0.1, 0.6, 0.42));
    for (ring, colour) in [green, Color::WHITE, green].into_iter().enumerate() {
        let disc = rod(at, at.with_z(0.01 * radius * (1 + ring) as f32), radius * (1.0 - 0.3 * ring as f32));
        builder.add(builder.root, disc, matt(colour));
    }
}

/// A camera of about this `size`, on a pole.
fn camera(builder: &mut Builder, lens: Vec3, looks_at: Vec3, size: f32) {
    let (foot, root) = (lens.with_z(0.0), builder.root);
    builder.add(root, rod(foot, lens, 0.1 * size), metal(STEEL));
    let aimed = |mesh: Mesh| mesh.transformed_by(Transform::from_translation(lens).looking_at(looks_at, Vec3::Z));
    let body = [
        rod(foot, foot.with_z(0.15 * size), 0.6 * size),
        aimed(block(Vec3::ZERO, vec3(1.3, 0.8, 0.8) * size)),
        aimed(rod(Vec3::ZERO, -0.85 * size * Vec3::Z, 0.33 * size)),
    ];
    builder.add(root, merged(body), plastic(BLACK));
    let glass = aimed(egg(-0.85 * size * Vec3::Z, vec3(0.26, 0.26, 0.1) * size));
    builder.add(root, glass, StandardMaterial { perceptual_roughness: 0.1, ..plastic(Color::srgb(0.3, 0.55, 0.85)) });
}
