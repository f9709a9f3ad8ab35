//! The fingerprint of files in a sweep of format 1, so that such a sweep can be carried on.
//!
//! It covers each `task.log`, and each `robot.source` as it was loaded and written out in the words below. They are part
//! of the stored format: they do not follow the types.

use std::fmt::{self, Display, Formatter, Write};

use toml::{Table, Value};

use super::plan::Plan;
use crate::input::{MEBIBYTE, Result, read_bytes};
use crate::platform::Fingerprint;
use crate::robot::{Coordinate, Geometry, Link, Robot, Shape};
use crate::scene::Scene;
use crate::scene::overrides::lookup;

const ROBOT: &str = "robot.source";
const LOG: &str = "task.log";

pub fn files(scene: &Scene, plan: &Plan) -> Result<Fingerprint> {
    let mut tables = Vec::new();
    for lane in &plan.lanes {
        tables.push(scene.keys(Some(scene.lane_named(lane)?)));
    }
    for varied in plan.varied.iter().filter(|varied| ["robot", ROBOT, "task", LOG].contains(&varied.key.as_str())) {
        for choice in 0..varied.count() {
            let mut keys = Table::new();
            varied.change(choice, plan.first_seed).apply(&mut keys)?;
            tables.push(keys);
        }
    }
    let mut fingerprint = Fingerprint::EMPTY;
    let mut seen = Vec::new();
    for keys in &tables {
        for key in [ROBOT, LOG] {
            let Some(name) = lookup(keys, key).and_then(Value::as_str) else { continue };
            if !seen.contains(&(key, name)) {
                seen.push((key, name));
                fingerprint = if key == ROBOT { and_robot(fingerprint, name) } else { and_log(fingerprint, name) };
            }
        }
    }
    Ok(fingerprint)
}

fn and_log(fingerprint: Fingerprint, path: &str) -> Fingerprint {
    fingerprint.and(read_bytes(path.as_ref(), 4096 * MEBIBYTE).unwrap_or_default())
}

fn and_robot(mut fingerprint: Fingerprint, source: &str) -> Fingerprint {
    // One that cannot be read is one that every run overrides, or the runs would not have passed their check.
    let Ok(robot) = Robot::load_unpainted(source) else { return fingerprint.and("None") };
    // Writing to a fingerprint cannot fail.
    let _ = write!(fingerprint, "Some(({}, {}))", list(&robot.links, link), list(&robot.coordinates, coordinate));
    fingerprint
}

fn list<T>(items: &[T], write: fn(&T, &mut Formatter) -> fmt::Result) -> impl Display {
    fmt::from_fn(move |out| {
        out.debug_list().entries(items.iter().map(|item| fmt::from_fn(move |out| write(item, out)))).finish()
    })
}

fn link(Link { name, parent, joint, inertia, visuals, collisions, .. }: &Link, out: &mut Formatter) -> fmt::Result {
    write!(out, "Link {{ name: {name:?}, parent: {parent:?}, ")?;
    write!(out, "joint: Joint {{ name: {:?}, parent_from_joint: {:?}, ", joint.name, joint.parent_from_joint)?;
    write!(out, "axis: {:?}, kind: {:?} }}, ", joint.axis, joint.kind)?;
    write!(out, "inertia: Inertia {{ mass: {:?}, centre: {:?}, ", inertia.mass, inertia.centre)?;
    write!(out, "about_centre: {:?} }}, ", inertia.about_centre)?;
    write!(out, "visuals: {}, collisions: {} }}", list(visuals, geometry), list(collisions, geometry))
}

fn geometry(Geometry { link_from_shape, shape, colour, .. }: &Geometry, out: &mut Formatter) -> fmt::Result {
    write!(out, "Geometry {{ link_from_shape: {link_from_shape:?}, shape: ")?;
    if let Shape::Mesh(mesh) = shape {
        write!(out, "Mesh(Mesh {{ vertices: {:?}, triangles: {:?} }})", mesh.vertices, mesh.triangles)?;
    } else {
        write!(out, "{shape:?}")?;
    }
    write!(out, ", colour: {colour:?} }}")
}

fn coordinate(coordinate: &Coordinate, out: &mut Formatter) -> fmt::Result {
    let Coordinate { name, link, lower, upper, effort, speed, damping, friction, armature, spring, .. } = coordinate;
    write!(out, "Coordinate {{ name: {name:?}, link: {link}, lower: {lower:?}, upper: {upper:?}, ")?;
    write!(out, "effort: {effort:?}, speed: {speed:?}, damping: {damping:?}, friction: {friction:?}, ")?;
    write!(out, "armature: {armature:?}, spring: {spring:?} }}")
}
