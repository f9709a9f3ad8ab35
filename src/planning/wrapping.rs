//! The capsules of a whole arm. Fine meshes take longer to wrap than a short run takes, so the last few are remembered.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use super::Capsule;
use super::enclose::enclose;
use crate::platform::parallel;
use crate::robot::{Body, Geometry, Robot, Shape};

const ARMS_REMEMBERED: usize = 4;

/// The capsules of each of the robot's bodies, in that body's frame.
pub fn wrap(robot: &Robot) -> Vec<Vec<Capsule>> {
    let bodies = robot.bodies();
    let solids: Vec<Vec<Geometry>> = bodies.iter().map(|body| solids_of(robot, body)).collect();
    let mut capsules = enclose_each(&solids);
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

fn enclose_each(bodies: &[Vec<Geometry>]) -> Vec<Vec<Capsule>> {
    type Wrapped = (Vec<Vec<Geometry>>, Vec<Vec<Capsule>>);
    static LATEST: Mutex<VecDeque<Wrapped>> = Mutex::new(VecDeque::new());
    let latest = || LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    let is_this_arm = |known: &[Vec<Geometry>]| {
        known.iter().map(Vec::len).eq(bodies.iter().map(Vec::len))
            && known.iter().flatten().zip(bodies.iter().flatten()).all(|(a, b)| is_same(a, b))
    };
    if let Some((_, capsules)) = latest().iter().find(|(known, _)| is_this_arm(known)) {
        return capsules.clone();
    }
    // The lock is free meanwhile: a thread that waits for this work may take up another lane's, which needs it.
    let capsules = parallel::map(bodies, |solids| enclose(solids));
    let mut latest = latest();
    latest.push_front((bodies.to_vec(), capsules.clone()));
    latest.truncate(ARMS_REMEMBERED);
    capsules
}

fn is_same(a: &Geometry, b: &Geometry) -> bool {
    let is_same_shape = match (&a.shape, &b.shape) {
        (Shape::Box { size: a }, Shape::Box { size: b }) => a == b,
        (Shape::Cylinder { radius: r, length: a }, Shape::Cylinder { radius: s, length: b }) => r == s && a == b,
        (Shape::Sphere { radius: a }, Shape::Sphere { radius: b }) => a == b,
        (Shape::Mesh(a), Shape::Mesh(b)) => Arc::ptr_eq(a, b),
        _ => false,
    };
    is_same_shape && a.link_from_shape == b.link_from_shape
}

#[cfg(test)]
mod tests {
    use nalgebra::Isometry3;

    use super::*;

    #[test]
    fn an_arm_never_gets_the_capsules_of_one_that_was_wrapped_before() {
        let rod = |length, x| {
            let shape = Shape::Cylinder { radius: 0.1, length };
            Geometry { link_from_shape: Isometry3::translation(x, 0.0, 0.0), shape, colour: None }
        };
        let arms = [
            vec![vec![rod(1.0, 0.0)], vec![]],
            vec![vec![], vec![rod(1.0, 0.0)]],
            vec![vec![rod(2.0, 0.0)], vec![]],
            vec![vec![rod(1.0, 0.5)], vec![]],
        ];
        for arm in arms.iter().chain(&arms) {
            assert_eq!(enclose_each(arm), [enclose(&arm[0]), enclose(&arm[1])]);
        }
    }
}
