//! The rotor that backlash or flex sets apart from its link.

use nalgebra::{DMatrix, Vector3};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::dynamics::Dynamics;
use crate::robot::Robot;

/// Play or a spring needs a mass at each end. With no armature given, the rotor has this share of `link_inertia`.
const ASSUMED_SHARE: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub struct RotorSize {
    pub inertia: f64,
    /// The largest inertia that its joint carries.
    pub link_inertia: f64,
    /// Whether `inertia` is assumed, and so is in neither the model nor the scene.
    pub is_assumed: bool,
}

impl RotorSize {
    /// What each joint's would be.
    pub(super) fn of_each_joint(robot: &Robot, start: &[f64]) -> Vec<Self> {
        let mut sizes = Vec::new();
        for (joint, link_inertia) in robot.coordinates.iter().zip(largest_inertias(robot, start)) {
            let is_assumed = joint.armature == 0.0;
            let inertia = if is_assumed { ASSUMED_SHARE * link_inertia } else { joint.armature };
            sizes.push(Self { inertia, link_inertia, is_assumed });
        }
        sizes
    }
}

/// The largest diagonal of M at the start and at a fixed handful of other poses.
fn largest_inertias(robot: &Robot, start: &[f64]) -> Vec<f64> {
    let mut dynamics = Dynamics::new(robot, Vector3::zeros());
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let (mut pose, mut mass) = (start.to_vec(), DMatrix::zeros(start.len(), start.len()));
    let mut largest = vec![0.0_f64; start.len()];
    for _ in 0..16 {
        dynamics.mass_matrix(&pose, &mut mass);
        for (i, joint) in robot.coordinates.iter().enumerate() {
            largest[i] = largest[i].max(mass[(i, i)]);
            let span = if robot.slides(i) { 0.5 } else { std::f64::consts::PI };
            pose[i] = (start[i] + rng.random_range(-span..span)).clamp(joint.lower, joint.upper);
        }
    }
    largest
}
