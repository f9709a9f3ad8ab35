//! A room with a desk in it, and on that the trays and the goals; or else a ruled floor. Nothing touches any of it, but
//! for the desk's top, which is the floor at z = 0.

use glam::{Affine3A, Mat3, Vec2, Vec3, vec2, vec3};

use super::room_layout::{Area, DESK_HEIGHT, Room};
use crate::kinematics::Kinematics;
use crate::render::{Colour, Figure, Finish, block, rod, sheet, vec3_of};
use crate::robot::Robot;
use crate::scene::{Setup, Work};

/// The walls, and what is behind everything.
pub const BACKDROP: Colour = [0.93, 0.85, 0.72];
/// From one side of the ruled floor to the other.
pub const SQUARES: f32 = 24.0;
const FLOOR: f32 = -DESK_HEIGHT as f32;
const BIRCH: Colour = [0.97, 0.87, 0.72];
const TRAYS: [Colour; 2] = [[0.93, 0.94, 0.92], [0.2, 0.25, 0.32]];

/// Its squares are 1, 2 or 5 times a power of ten wide, and about a fifth of the arm's reach.
pub fn floor(robot: &Robot) -> Figure {
    let least = robot.reach() as f32 / 6.0;
    let decade = libm::exp10f(libm::log10f(least).floor());
    let square =
        [1.0, 2.0, 5.0].map(|step| step * decade).into_iter().find(|&side| side >= least).unwrap_or(10.0 * decade);
    let foot = vec3_of(&robot.links[0].joint.parent_from_joint.translation.vector).with_z(-0.002 * square);
    Figure::of([0.86, 0.72, 0.54], Finish::Ruled, [sheet(foot, Vec2::splat(square * SQUARES))])
}

pub fn room(layout: &Room, setup: &Setup) -> Figure {
    let (centre, size) = (vec3_of(&layout.desk.centre().push(0.0)), vec3_of(&layout.desk.size().push(0.0)));
    let mut figure = Figure::default();
    walls(&mut figure, centre, size / 2.0 + vec3(1.0, 0.55, 0.0));
    desk(&mut figure, centre, size);
    let Work::Shuttle(shuttle) = &setup.work else { return figure };
    match &shuttle.pick_place {
        Some(spec) => {
            let widest = spec.items.iter().map(|item| item.size.max()).fold(0.0, f64::max);
            // In an episode nothing goes back, so there is no tray to start from.
            for (side, colour) in TRAYS.into_iter().enumerate().take(if spec.is_episodic { 1 } else { 2 }) {
                tray(&mut figure, Area::around(spec.items.iter().map(|item| item.places[side]), 1.3 * widest), colour);
            }
        }
        None => {
            for goal in shuttle.goals.iter().take(32) {
                let tip = Kinematics::at(&setup.model.robot, goal).world_from_tip().translation.vector;
                target(&mut figure, vec3_of(&tip).with_z(0.0), 0.08 * layout.reach as f32);
            }
        }
    }
    figure
}

fn desk(figure: &mut Figure, centre: Vec3, size: Vec3) {
    // Just under z = 0, so that what lies on it shows.
    figure.add(BIRCH, Finish::Wood(size.truncate() / 0.9), [block(centre.with_z(-0.0165), size.with_z(0.032))]);
    let leg = |corner: Vec2| {
        let at = centre + (corner * (size.truncate() / 2.0 - 0.05)).extend(0.0);
        rod(at.with_z(FLOOR), at.with_z(-0.03), 0.02)
    };
    let corners = [vec2(-1.0, -1.0), vec2(-1.0, 1.0), vec2(1.0, -1.0), vec2(1.0, 1.0)];
    figure.add([0.66, 0.68, 0.72], Finish::Metal, corners.map(leg));
}

/// Each wall is seen only from inside, so a camera can go anywhere.
fn walls(figure: &mut Figure, centre: Vec3, half: Vec3) {
    let wide = 2.0 * half.truncate() + 6.0;
    figure.add([0.62, 0.45, 0.32], Finish::Wood(wide / 0.8), [sheet(centre.with_z(FLOOR), wide)]);
    for inwards in [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y] {
        let along = Vec3::Z.cross(inwards);
        let wall = Affine3A::from_mat3_translation(Mat3::from_cols(along, Vec3::Z, inwards), centre - inwards * half);
        let length = 2.0 * half.dot(along.abs());
        // Each has its colour, the height of its middle and its own height. It stands a little in front of the last.
        let patches = [
            (BACKDROP, 1.0, 3.5),
            ([0.56, 0.68, 0.62], FLOOR + 0.3, 0.6),
            ([0.97, 0.96, 0.92], FLOOR + 0.04, 0.08),
            ([0.97, 0.96, 0.92], FLOOR + 0.6, 0.025),
        ];
        for (layer, (colour, middle, height)) in patches.into_iter().enumerate() {
            let patch = sheet(vec3(0.0, middle, 0.004 * layer as f32), vec2(length, height));
            figure.add(colour, Finish::Wall, [patch.moved(wall)]);
        }
    }
}

fn tray(figure: &mut Figure, area: Area, colour: Colour) {
    let (centre, size) = (vec3_of(&area.centre().push(0.0)), vec3_of(&area.size().push(0.0)));
    let rim = 0.06 * size.truncate().min_element();
    let mut parts = vec![block(centre, size.with_z(0.0008))];
    for side in [-0.5, 0.5] {
        parts.push(block(centre + vec3(side * size.x, 0.0, rim / 2.0), vec3(rim, size.y + rim, rim)));
        parts.push(block(centre + vec3(0.0, side * size.y, rim / 2.0), vec3(size.x + rim, rim, rim)));
    }
    figure.add(colour, Finish::Plastic, parts);
}

/// Rings on the desk, under a goal.
fn target(figure: &mut Figure, at: Vec3, radius: f32) {
    let green = [0.1, 0.6, 0.42];
    for (ring, colour) in [green, [1.0; 3], green].into_iter().enumerate() {
        let disc = rod(at, at.with_z(0.01 * radius * (1 + ring) as f32), radius * (1.0 - 0.3 * ring as f32));
        figure.add(colour, Finish::Matt, [disc]);
    }
}
