//! The capsules of a whole arm.

use super::Capsule;
use super::enclose::enclose;
use crate::platform::parallel;
use crate::robot::{Body, Geometry, Robot, cached};

/// The capsules of each of the robot's bodies, in that body's frame.
pub fn wrap(robot: &Robot) -> Vec<Vec<Capsule>> {
    let bodies = robot.bodies();
    let solids: Vec<Vec<Geometry>> = bodies.iter().map(|body| solids_of(robot, body)).collect();
    let mut capsules = parallel::map(&solids, |solids| cached(solids, || enclose(solids)));
    for (i, body) in bodies.iter().enumerate() {
        if solids[i].is_empty() && body.parent.is_some() {
            capsules[i] = bones_of(robot, body);
        }
    }
    capsules
}

fn solids_of(robot: &Robot, body: &Body) -> Vec<Geometry> {
    let mut solids = Vec::new();
    for &(link, body_from_link) in &body.members {
        for solid in robot.links[link].solids() {
            solids.push(Geometry { link_from_shape: body_from_link * solid.link_from_shape, ..solid.clone() });
        }
    }
    solids
}

/// A body that moves but has no shape gets a thin capsule along each of its bones.
fn bones_of(robot: &Robot, body: &Body) -> Vec<Capsule> {
    let mut bones = Vec::new();
    for &(link, body_from_link) in &body.members {
        for child in robot.links.iter().filter(|child| child.parent == Some(link)) {
            let b = (body_from_link * child.joint.parent_from_joint).translation.vector;
            bones.push(Capsule { a: body_from_link.translation.vector, b, radius: 0.01 * robot.reach() });
        }
    }
    bones
}
