//! The capsules of a whole arm.

use super::Capsule;
use super::enclose::enclose;
use crate::platform::parallel;
use crate::robot::{Body, Geometry, Robot, cached};

/// The capsules of each of the robot's bodies, in that body's frame.
pub fn wrap(robot: &Robot) -> Vec<Vec<Capsule>> {
    let solids: Vec<Vec<Geometry>> = robot.bodies().iter().map(|body| solids_of(robot, body)).collect();
    parallel::map(&solids, |solids| cached(solids, || enclose(solids)))
}

fn solids_of(robot: &Robot, body: &Body) -> Vec<Geometry> {
    let mut solids = Vec::new();
    for (link, body_from_link) in &body.members {
        let bones = robot.bones(*link);
        solids.extend(robot.links[*link].solids().iter().chain(&bones).map(|solid| solid.moved(body_from_link)));
    }
    solids
}
