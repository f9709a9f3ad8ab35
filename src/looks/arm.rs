//! An arm's links, and the load that it carries.

use glam::{Vec3, vec3};

use crate::render::{Colour, Figure, Finish, Solid, block, limb, rod, vec3_of};
use crate::robot::{JointKind, Robot};

/// For a shape whose file gives it no colour.
const PLAIN: Colour = [0.25, 0.52, 0.92];
const IRON: Colour = [0.5, 0.52, 0.56];
/// In kg/m³.
const IRON_DENSITY: f32 = 7800.0;

/// With a `livery`, anything colourful takes that colour, so that an arm matches its plots. Greys stay as they are.
pub fn link(robot: &Robot, index: usize, livery: Option<Colour>) -> Figure {
    let mut figure = Figure::default();
    for geometry in robot.links[index].looks().iter().chain(&robot.bones(index)) {
        let own = geometry.colour.map_or(PLAIN, |[red, green, blue, _]| [red, green, blue]);
        let (least, most) = (Vec3::from(own).min_element(), Vec3::from(own).max_element());
        let (colour, finish) = match most - least < 0.15 {
            true if (0.58..0.85).contains(&most) => (own, Finish::Metal),
            true => (own, Finish::Plastic),
            false => (livery.unwrap_or(own), Finish::Plastic),
        };
        figure.add(colour, finish, [Solid::of(geometry)]);
    }
    dress(&mut figure, robot, index, livery.unwrap_or(PLAIN));
    figure
}

/// Gives a rod of the built-in planar arms a motor, and side plates with bolts. They are only for show, so they
/// are not in the files.
fn dress(figure: &mut Figure, robot: &Robot, link: usize, colour: Colour) {
    let Some(next) = robot.links.iter().find(|child| child.parent == Some(link)) else { return };
    let is_rod = matches!(robot.links[link].joint.kind, JointKind::Revolute(_));
    if !(is_rod && matches!(robot.built_in, Some("pendulum" | "rr" | "rrr"))) {
        return;
    }
    let (end, u) = (vec3_of(&next.joint.parent_from_joint.translation.vector), robot.reach() as f32 / 60.0);
    let plate = |side: f32| block(end / 2.0 + side * u * Vec3::Y, vec3(end.x, 0.4 * u, 2.6 * u));
    figure.add(colour, Finish::Plastic, [plate(-1.0), plate(1.0)]);
    figure.add([0.13, 0.14, 0.16], Finish::Plastic, [rod(-3.2 * u * Vec3::Y, 1.4 * u * Vec3::Y, 2.3 * u)]);
    let bolt = |at: Vec3| rod(at - 1.4 * u * Vec3::Y, at + 1.4 * u * Vec3::Y, 0.45 * u);
    let cap = rod(-3.5 * u * Vec3::Y, Vec3::ZERO, 1.4 * u);
    figure.add([0.72, 0.74, 0.77], Finish::Metal, (1..6_u8).map(|k| bolt(end * f32::from(k) / 6.0)).chain([cap]));
}

/// An iron weight of this mass, centred on the tip and with a handle on top. It is never too small to see.
pub fn payload(mass: f32, reach: f32) -> Figure {
    if mass <= 0.0 {
        return Figure::default();
    }
    let radius = libm::cbrtf(mass / IRON_DENSITY / (1.6 * std::f32::consts::PI)) * reach.clamp(1.0, 2.0);
    let radius = radius.max(0.04 * reach);
    let handle = [vec3(-0.6, 0.0, 0.7), vec3(-0.45, 0.0, 1.5), vec3(0.45, 0.0, 1.5), vec3(0.6, 0.0, 0.7)];
    let parts = handle.windows(2).flat_map(|ends| limb(ends[0] * radius, ends[1] * radius, 0.14 * radius));
    Figure::of(IRON, Finish::Metal, parts.chain([rod(-0.8 * radius * Vec3::Z, 0.8 * radius * Vec3::Z, radius)]))
}
