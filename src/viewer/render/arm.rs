//! An arm's links, and the load that it carries.

use bevy::prelude::*;

use super::assets::{Builder, metal, plastic};
use super::shapes::{self, block, limb, merged, rod, vec3_of};
use crate::robot::{Geometry, JointKind, Robot};

const IRON: Color = Color::srgb(0.5, 0.52, 0.56);
/// In kg/m³.
const IRON_DENSITY: f32 = 7800.0;

/// An entity a link, in `paint`. One that is see-through is all in that; any other keeps its greys.
pub fn build(builder: &mut Builder, robot: &Robot, paint: Color) -> Vec<Entity> {
    let is_solid = paint.alpha() == 1.0;
    let link = |index: usize| {
        let (entity, bones) = (builder.group(builder.root), robot.bones(index));
        let mut by_colour: Vec<(Option<Color>, Vec<Mesh>)> = Vec::new();
        for geometry in robot.links[index].looks().iter().chain(&bones) {
            let (colour, mesh) = (grey_of(geometry).filter(|_| is_solid), shapes::mesh(geometry));
            match by_colour.iter_mut().find(|(known, _)| *known == colour) {
                Some((_, meshes)) => meshes.push(mesh),
                None => by_colour.push((colour, vec![mesh])),
            }
        }
        for (grey, meshes) in by_colour {
            let is_bright = grey.is_some_and(|grey| (0.3..0.7).contains(&grey.luminance()));
            let material = if is_bright { metal } else { plastic };
            builder.add(entity, merged(meshes), material(grey.unwrap_or(paint)));
        }
        if is_solid {
            dress(builder, entity, robot, index, paint);
        }
        entity
    };
    (0..robot.links.len()).map(link).collect()
}

/// What the robot's file stands round it, in its own colours, or else in `plain`.
pub fn scenery(builder: &mut Builder, robot: &Robot, plain: Color) {
    for geometry in robot.in_the_world(robot.scenery.looks()).filter(Geometry::is_above_ground) {
        let colour = geometry.colour.map_or(plain, |[r, g, b, _]| Color::srgb(r, g, b));
        builder.add(builder.root, merged([shapes::mesh(&geometry)]), plastic(colour));
    }
}

/// Greys stay as the file has them. Anything colourful takes the lane's colour, so that an arm matches its plots.
fn grey_of(geometry: &Geometry) -> Option<Color> {
    let [r, g, b, _] = geometry.colour?;
    (r.max(g).max(b) - r.min(g).min(b) < 0.15).then_some(Color::srgb(r, g, b))
}

/// Gives a rod of the built-in planar arms a motor, and side plates with bolts. They are only for show, so they
/// are not in the files.
fn dress(builder: &mut Builder, entity: Entity, robot: &Robot, link: usize, paint: Color) {
    let Some(next) = robot.links.iter().find(|child| child.parent == Some(link)) else { return };
    let is_rod = matches!(robot.links[link].joint.kind, JointKind::Revolute(_));
    if !(is_rod && matches!(robot.built_in, Some("pendulum" | "rr" | "rrr"))) {
        return;
    }
    let (end, u) = (vec3_of(&next.joint.parent_from_joint.translation.vector), robot.reach() as f32 / 60.0);
    let plate = |side: f32| block(end / 2.0 + side * u * Vec3::Y, vec3(end.x, 0.4 * u, 2.6 * u));
    builder.add(entity, merged([plate(-1.0), plate(1.0)]), plastic(paint));
    builder.add(entity, rod(-3.2 * u * Vec3::Y, 1.4 * u * Vec3::Y, 2.3 * u), plastic(Color::srgb(0.13, 0.14, 0.16)));
    let bolts = (1..6_u8)
        .map(|k| end * f32::from(k) / 6.0)
        .map(|at| rod(at - 1.4 * u * Vec3::Y, at + 1.4 * u * Vec3::Y, 0.45 * u));
    let cap = rod(-3.5 * u * Vec3::Y, Vec3::ZERO, 1.4 * u);
    builder.add(entity, merged(bolts.chain([cap])), metal(Color::srgb(0.72, 0.74, 0.77)));
}

/// An iron weight of this mass, centred on the tip and with a handle on top. It is never too small to see.
pub fn payload(builder: &mut Builder, mass: f32, reach: f32) -> Entity {
    let radius = (mass / IRON_DENSITY / (1.6 * std::f32::consts::PI)).cbrt() * reach.clamp(1.0, 2.0);
    let (entity, radius) = (builder.group(builder.root), radius.max(0.04 * reach));
    let handle = [vec3(-0.6, 0.0, 0.7), vec3(-0.45, 0.0, 1.5), vec3(0.45, 0.0, 1.5), vec3(0.6, 0.0, 0.7)];
    let parts = handle.windows(2).map(|ends| limb(ends[0] * radius, ends[1] * radius, 0.14 * radius));
    builder.add(
        entity,
        merged(parts.chain([rod(-0.8 * radius * Vec3::Z, 0.8 * radius * Vec3::Z, radius)])),
        metal(IRON),
    );
    entity
}
