//! Naming each joint that ends a run stuck short of its reference, and what holds it.

use bevy::prelude::*;

use super::row::Recorder;
use crate::output::short_number;
use crate::scene::{Limit, Setup};
use crate::sim::act::Held;
use crate::sim::control::Control;
use crate::sim::drive::Solver;

/// A joint that only sags, as low gains let it, is not stuck.
pub fn warnings(setup: &Setup, arm: EntityRef) -> Vec<String> {
    let (Some(recorder), Some(Control(control)), Some(solver)) =
        (arm.get::<Recorder>(), arm.get::<Control>(), arm.get::<Solver>())
    else {
        return Vec::new();
    };
    if setup.tuning.is_limp() || arm.get::<Held>().is_some_and(|held| held.torque.is_some()) {
        return Vec::new();
    }
    if control.alarm().is_some() || setup.lesson_limits.contains(&Limit::Stuck) {
        return Vec::new();
    }
    let (robot, sample) = (&setup.reality.robot, &recorder.sample);
    let mut warnings = Vec::new();
    for (i, joint) in robot.coordinates.iter().enumerate() {
        // A gripper is meant to stop short.
        let is_gripper = setup.tuning.grip.is_some_and(|grip| grip.joint == i);
        let Some(error) = recorder.tracking[i].stuck_by().filter(|_| !is_gripper) else { continue };
        let (length, effort) = if robot.slides(i) { ("m", "N") } else { ("rad", "N·m") };
        let q = sample.state.q[i];
        let cause = if (q - joint.lower).min(joint.upper - q) < 1e-3 && joint.friction == 0.0 {
            "it is on its stop".to_owned()
        } else if solver.contact[i].abs() > joint.friction {
            "the arm is pressed against something".to_owned()
        } else if let Some(servo) = setup.servos.get(i) {
            let most = servo.torque_at_rest(f64::INFINITY).min(joint.effort);
            if sample.torque[i].abs() < 0.99 * most {
                continue;
            }
            format!("its servo's {} {effort} is too little", short_number(most))
        } else if control.is_saturated(i) {
            format!("its effort limit of {} {effort} is too little", short_number(joint.effort))
        } else if joint.friction > 0.0 {
            let is_known = setup.model.robot.coordinates[i].friction > 0.0 && !setup.tuning.breakaway;
            let cure = if is_known { "set `controller.breakaway = true`" } else { "add `controller.ki`" };
            format!(
                "its dry friction of {} {effort} holds it. Raise the gains, or {cure}",
                short_number(joint.friction)
            )
        } else {
            continue;
        };
        warnings.push(format!(
            "joint `{}` is stuck {} {length} from its reference: {cause}",
            joint.name,
            short_number(error)
        ));
    }
    warnings
}
