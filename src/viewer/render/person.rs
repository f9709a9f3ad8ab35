//! A stylised person. Only the hand and the forearm are in the simulation: the rest leans and steps to follow them.

use bevy::prelude::*;

use super::assets::{Builder, matt};
use super::hand;
use super::shapes::{egg, limb, merged, rod, vec3_of};
use crate::viewer::stage::{DESK_HEIGHT, Stance};

/// Skin, hair and shirt, for one person after another.
const LOOKS: [[Color; 3]; 3] = [
    [Color::srgb(0.83, 0.6, 0.45), Color::srgb(0.25, 0.15, 0.1), Color::srgb(0.5, 0.36, 0.7)],
    [Color::srgb(0.5, 0.33, 0.23), Color::srgb(0.08, 0.07, 0.07), Color::srgb(0.2, 0.58, 0.52)],
    [Color::srgb(0.93, 0.75, 0.63), Color::srgb(0.7, 0.4, 0.15), Color::srgb(0.8, 0.35, 0.4)],
];
const TROUSERS: Color = Color::srgb(0.2, 0.26, 0.38);
const DARK: Color = Color::srgb(0.1, 0.08, 0.08);
/// In metres: the upper arm; from the spine to a shoulder; from the hips to the shoulders.
const UPPER_ARM: f32 = 0.24;
const SHOULDER: f32 = 0.115;
const TRUNK: f32 = 0.36;
/// How far the shoulders lean before the feet follow, and at most. Beyond that, the upper arm stretches.
const LEAN: [f32; 2] = [0.08, 0.22];

pub struct Person {
    hand: Entity,
    /// Rods of unit length along z, and the ball between them.
    forearm: Entity,
    elbow: Entity,
    body: Option<Body>,
}

struct Body {
    stance: Stance,
    upper_arm: Entity,
    /// It turns about the hips, with x forwards and z up the spine.
    trunk: Entity,
    legs: Entity,
}

impl Person {
    /// With no `stance` there is only a hand in a sleeve.
    pub fn build(
        builder: &mut Builder,
        parent: Entity,
        number: usize,
        radii: [f32; 2],
        stance: Option<Stance>,
    ) -> Self {
        let [skin, hair, shirt] = LOOKS[number % LOOKS.len()];
        let thickness = if radii[1] > 0.0 { radii[1] } else { 0.6 * radii[0] };
        let mut part = |meshes: Vec<(Option<Mesh>, Color)>| {
            let group = builder.group(parent);
            for (mesh, colour) in meshes {
                builder.add(group, mesh, matt(colour));
            }
            group
        };
        let hand = part(vec![(hand::skin().map(|mesh| mesh.scaled_by(Vec3::splat(radii[0]))), skin)]);
        let forearm = part(vec![(Some(rod(Vec3::ZERO, Vec3::Z, thickness)), shirt)]);
        let elbow = part(vec![(Some(egg(Vec3::ZERO, Vec3::splat(thickness))), shirt)]);
        let body = stance.map(|stance| Body {
            stance,
            upper_arm: part(vec![(Some(rod(Vec3::ZERO, Vec3::Z, thickness)), shirt)]),
            trunk: part(trunk(thickness, [skin, hair, shirt])),
            legs: part(legs(stance.shoulder.z as f32 - TRUNK + DESK_HEIGHT as f32)),
        });
        Self { hand, forearm, elbow, body }
    }

    /// `back` is the way that the back of the hand should face.
    pub fn pose(&self, commands: &mut Commands, centre: Vec3, radius: f32, elbow: Vec3, back: Vec3) {
        let mut place = |entity, transform: Transform| {
            commands.entity(entity).insert(transform);
        };
        let pointing = (centre - elbow).normalize_or(Vec3::X);
        let side = back.cross(pointing).normalize_or(pointing.any_orthonormal_vector());
        place(self.hand, frame(centre, pointing, side));
        place(self.forearm, between(centre - 1.3 * radius * pointing, elbow));
        place(self.elbow, Transform::from_translation(elbow));

        let Some(body) = &self.body else { return };
        let (rest, facing) = (vec3_of(&body.stance.shoulder), vec3_of(&body.stance.facing));
        let left = Vec3::Z.cross(facing);
        // The shoulder stays at its height, and comes only as far as the elbow draws it.
        let level = (UPPER_ARM.powi(2) - (rest.z - elbow.z).powi(2)).max(0.0).sqrt();
        let way = (elbow - rest).with_z(0.0);
        let drawn = way.normalize_or_zero() * (way.length() - level).max(0.0);
        let step = (drawn.dot(facing) - LEAN[0]).clamp(0.0, body.stance.room_ahead as f32);
        let lean = (drawn.dot(facing) - step).clamp(-LEAN[0], LEAN[1]);
        let hips = rest + (SHOULDER + drawn.dot(left)) * left + step * facing - TRUNK * Vec3::Z;
        let spine = (lean * facing + (TRUNK * TRUNK - lean * lean).sqrt() * Vec3::Z) / TRUNK;
        place(body.legs, frame(hips, facing, left));
        place(body.trunk, frame(hips, left.cross(spine), left));
        place(body.upper_arm, between(elbow, hips + TRUNK * spine - SHOULDER * left));
    }
}

fn frame(origin: Vec3, x: Vec3, y: Vec3) -> Transform {
    Transform::from_translation(origin).with_rotation(Quat::from_mat3(&Mat3::from_cols(x, y, x.cross(y))))
}

/// Lays a rod of unit length from one point to another.
fn between(from: Vec3, to: Vec3) -> Transform {
    let rotation = Quat::from_rotation_arc(Vec3::Z, (to - from).normalize_or(Vec3::Z));
    Transform { translation: from, rotation, scale: vec3(1.0, 1.0, from.distance(to).max(1e-3)) }
}

/// With the head, and the left arm hanging by it.
fn trunk(arm: f32, [skin, hair, shirt]: [Color; 3]) -> Vec<(Option<Mesh>, Color)> {
    let (head, hanging) = (vec3(0.01, 0.0, TRUNK + 0.135), vec3(0.03, SHOULDER + 0.035, 0.0));
    let clothes = [
        limb(vec3(0.0, 0.0, 0.06), vec3(0.0, 0.0, TRUNK - 0.06), 0.105).scaled_by(vec3(0.72, 1.0, 1.0)),
        limb(vec3(0.0, -SHOULDER, TRUNK), vec3(0.0, SHOULDER, TRUNK), 1.05 * arm),
        limb(vec3(0.0, SHOULDER, TRUNK), hanging, 0.95 * arm),
    ];
    let bare = [
        rod(vec3(0.0, 0.0, TRUNK), head, 0.03),
        egg(head, vec3(0.072, 0.068, 0.08)),
        egg(head + vec3(0.071, 0.0, -0.012), vec3(0.012, 0.01, 0.012)),
        egg(head + vec3(0.0, 0.068, -0.005), vec3(0.012, 0.007, 0.016)),
        egg(head + vec3(0.0, -0.068, -0.005), vec3(0.012, 0.007, 0.016)),
        egg(hanging - 0.06 * Vec3::Z, vec3(0.03, 0.018, 0.045)),
    ];
    let eyes = [-1.0, 1.0].map(|side| egg(head + vec3(0.064, 0.026 * side, 0.006), vec3(0.006, 0.007, 0.009)));
    let smile = |x: f32| head + vec3(0.065 - 0.001 * x * x, 0.009 * x, -0.039 + 0.002 * x * x);
    let mouth = [-2.0, -1.0, 0.0, 1.0].map(|x| limb(smile(x), smile(x + 1.0), 0.0025));
    vec![
        (merged(clothes), shirt),
        (merged(bare), skin),
        (Some(egg(head + vec3(-0.012, 0.0, 0.02), vec3(0.075, 0.073, 0.07))), hair),
        (merged(eyes.into_iter().chain(mouth)), DARK),
    ]
}

/// From the hips down to a floor that is `height` below them.
fn legs(height: f32) -> Vec<(Option<Mesh>, Color)> {
    let leg = |side: f32| limb(vec3(0.0, 0.05 * side, -0.02), vec3(0.0, 0.06 * side, 0.08 - height), 0.052);
    let shoe = |side: f32| egg(vec3(0.035, 0.06 * side, 0.03 - height), vec3(0.1, 0.048, 0.04));
    vec![(merged([leg(-1.0), leg(1.0)]), TROUSERS), (merged([shoe(-1.0), shoe(1.0)]), DARK)]
}
