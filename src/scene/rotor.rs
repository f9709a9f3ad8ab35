//! The rotor that backlash or flex sets apart from its link.

use nalgebra::{DMatrix, Vector3};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::control::Model;
use crate::dynamics::Dynamics;
use crate::output::short_number;
use crate::robot::Robot;

/// Play or a spring needs a mass at each end. With no armature given, the rotor has this share of the largest inertia
/// that its joint carries.
const ASSUMED_SHARE: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub struct RotorSize {
    pub inertia: f64,
    /// The largest inertia that its joint carries.
    pub link_inertia: f64,
}

impl RotorSize {
    /// What each joint's would be.
    pub(super) fn of_each_joint(robot: &Robot, start: &[f64]) -> Vec<Self> {
        let sizes = robot.coordinates.iter().zip(largest_inertias(robot, start));
        sizes.map(|(joint, link_inertia)| Self { inertia: joint.armature, link_inertia }).collect()
    }
}

/// Gives the model a rotor on each of `joints` that has none, and says so. A plant that is built from the model
/// afterwards has the same one, so an assumption of ours never shows up as the controller's error.
pub(super) fn assume(model: &mut Model, joints: &[usize]) {
    let assumed: Vec<usize> = joints.iter().copied().filter(|&i| model.robot.coordinates[i].armature == 0.0).collect();
    if assumed.is_empty() {
        return;
    }
    let carried = largest_inertias(&model.robot, &model.start);
    let mut rotors = Vec::new();
    for i in assumed {
        let unit = if model.robot.slides(i) { "kg" } else { "kg·m²" };
        let joint = &mut model.robot.coordinates[i];
        joint.armature = ASSUMED_SHARE * carried[i];
        rotors.push(format!("{} {unit} on `{}`", short_number(joint.armature), joint.name));
    }
    model.robot.warnings.push(format!(
        "backlash and flex need a rotor, and no armature is given, so both the plant and the model are given one: {}. Set \
         `robot.armature` to choose it",
        rotors.join(", ")
    ));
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
