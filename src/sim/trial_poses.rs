//! A fixed handful of poses, to tell what overlaps by design from what has collided.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::kinematics::Kinematics;
use crate::robot::Robot;

const POSES: usize = 32;

/// The first is the start.
pub fn trial_poses(robot: &Robot, start: &[f64]) -> Vec<Kinematics> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut arms = vec![Kinematics::at(robot, start)];
    while arms.len() < POSES {
        let mut q = start.to_vec();
        for (i, joint) in robot.coordinates.iter().enumerate() {
            let span = if robot.slides(i) { 1.0 } else { std::f64::consts::PI };
            q[i] = rng.random_range(joint.lower.max(start[i] - span)..=joint.upper.min(start[i] + span));
        }
        arms.push(Kinematics::at(robot, &q));
    }
    arms
}
