//! A stylised person. Only the hand and the forearm are in the simulation: the rest leans and steps to follow them.

use glam::{Affine3A, Mat3, Quat, Vec3, vec3};
use nalgebra::Vector3;

use super::hand;
use super::room_layout::{DESK_HEIGHT, Room, Stance};
use crate::render::Finish::Matt;
use crate::render::{Colour, Figure, egg, limb, rod, vec3_of};

/// Skin, hair and shirt, for one person after another.
const LOOKS: [[Colour; 3]; 3] = [
    [[0.83, 0.6, 0.45], [0.25, 0.15, 0.1], [0.5, 0.36, 0.7]],
    [[0.5, 0.33, 0.23], [0.08, 0.07, 0.07], [0.2, 0.58, 0.52]],
    [[0.93, 0.75, 0.63], [0.7, 0.4, 0.15], [0.8, 0.35, 0.4]],
];
const TROUSERS: Colour = [0.2, 0.26, 0.38];
const DARK: Colour = [0.1, 0.08, 0.08];
/// In metres: the upper arm; from the spine to a shoulder; from the hips to the shoulders.
const UPPER_ARM: f32 = 0.24;
const SHOULDER: f32 = 0.115;
const TRUNK: f32 = 0.36;
/// How far the shoulders lean before the feet follow, and at most. Beyond that, the upper arm stretches.
const LEAN: [f32; 2] = [0.08, 0.22];
/// Where there is no room for its owner to stand in, a sleeve goes on out of the picture, for this many metres.
const SLEEVE: f32 = 20.0;

pub fn skin(person: usize) -> Colour {
    LOOKS[person % LOOKS.len()][0]
}

pub fn shirt(person: usize) -> Colour {
    LOOKS[person % LOOKS.len()][2]
}

pub struct Person {
    /// Of the hand.
    radius: f32,
    stance: Option<Stance>,
}

impl Person {
    pub fn new(radius: f64, home: Vector3<f64>, room: Option<&Room>) -> Self {
        Self { radius: radius as f32, stance: room.map(|room| room.stance(&home)) }
    }

    /// The hand, forearm, elbow and upper arm; and in a room, the trunk and the legs.
    pub fn figures(&self, number: usize, forearm: f64) -> Vec<Figure> {
        let [skin, _, shirt] = LOOKS[number % LOOKS.len()];
        let thickness = if forearm > 0.0 { forearm as f32 } else { 0.6 * self.radius };
        let sleeve = Figure::of(shirt, Matt, [rod(Vec3::ZERO, Vec3::Z, thickness)]);
        let mut figures = vec![
            Figure::of(skin, Matt, hand::skin().into_iter().map(|solid| solid.scaled(Vec3::splat(self.radius)))),
            sleeve.clone(),
            Figure::of(shirt, Matt, [egg(Vec3::ZERO, Vec3::splat(thickness))]),
            sleeve,
        ];
        if let Some(stance) = self.stance {
            figures.push(trunk(thickness, LOOKS[number % LOOKS.len()]));
            figures.push(legs(stance.shoulder.z as f32 - TRUNK + DESK_HEIGHT as f32));
        }
        figures
    }

    /// Where each of those is. `back` is the way that the back of the hand should face.
    pub fn places(&self, centre: Vec3, elbow: Vec3, back: Vec3) -> Vec<Affine3A> {
        let pointing = (centre - elbow).normalize_or(Vec3::X);
        let side = back.cross(pointing).normalize_or(pointing.any_orthonormal_vector());
        let wrist = centre - 1.3 * self.radius * pointing;
        let mut places = vec![frame(centre, pointing, side), between(wrist, elbow), Affine3A::from_translation(elbow)];
        let Some(stance) = self.stance else {
            places.push(between(elbow, elbow - SLEEVE * pointing));
            return places;
        };

        let (rest, facing) = (vec3_of(&stance.shoulder), vec3_of(&stance.facing));
        let left = Vec3::Z.cross(facing);
        // The shoulder stays at its height, and comes only as far as the elbow draws it.
        let level = (UPPER_ARM.powi(2) - (rest.z - elbow.z).powi(2)).max(0.0).sqrt();
        let way = (elbow - rest).with_z(0.0);
        let drawn = way.normalize_or_zero() * (way.length() - level).max(0.0);
        let step = (drawn.dot(facing) - LEAN[0]).clamp(0.0, stance.room_ahead as f32);
        let lean = (drawn.dot(facing) - step).clamp(-LEAN[0], LEAN[1]);
        let hips = rest + (SHOULDER + drawn.dot(left)) * left + step * facing - TRUNK * Vec3::Z;
        let spine = (lean * facing + (TRUNK * TRUNK - lean * lean).sqrt() * Vec3::Z) / TRUNK;
        let shoulder = hips + TRUNK * spine - SHOULDER * left;
        places.extend([between(elbow, shoulder), frame(hips, left.cross(spine), left), frame(hips, facing, left)]);
        places
    }
}

fn frame(origin: Vec3, x: Vec3, y: Vec3) -> Affine3A {
    Affine3A::from_mat3_translation(Mat3::from_cols(x, y, x.cross(y)), origin)
}

/// Lays a rod of unit length from one point to another.
fn between(from: Vec3, to: Vec3) -> Affine3A {
    let rotation = Quat::from_rotation_arc(Vec3::Z, (to - from).normalize_or(Vec3::Z));
    Affine3A::from_scale_rotation_translation(vec3(1.0, 1.0, from.distance(to).max(1e-3)), rotation, from)
}

/// With the head, and the left arm hanging by it. It turns about the hips, with x forwards and z up the spine.
fn trunk(arm: f32, [skin, hair, shirt]: [Colour; 3]) -> Figure {
    let (head, hanging) = (vec3(0.01, 0.0, TRUNK + 0.135), vec3(0.03, SHOULDER + 0.035, 0.0));
    let clothes = [
        limb(vec3(0.0, 0.0, 0.06), vec3(0.0, 0.0, TRUNK - 0.06), 0.105).map(|solid| solid.scaled(vec3(0.72, 1.0, 1.0))),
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
    let mouth = [-2.0, -1.0, 0.0, 1.0].map(|x| rod(smile(x), smile(x + 1.0), 0.0025));
    let mut figure = Figure::of(shirt, Matt, clothes.concat());
    figure.add(skin, Matt, bare);
    figure.add(hair, Matt, [egg(head + vec3(-0.012, 0.0, 0.02), vec3(0.075, 0.073, 0.07))]);
    figure.add(DARK, Matt, eyes.into_iter().chain(mouth));
    figure
}

/// From the hips down to a floor that is `height` below them.
fn legs(height: f32) -> Figure {
    let mut figure = Figure::default();
    for side in [-1.0, 1.0] {
        figure.add(TROUSERS, Matt, limb(vec3(0.0, 0.05 * side, -0.02), vec3(0.0, 0.06 * side, 0.08 - height), 0.052));
        figure.add(DARK, Matt, [egg(vec3(0.035, 0.06 * side, 0.03 - height), vec3(0.1, 0.048, 0.04))]);
    }
    figure
}
