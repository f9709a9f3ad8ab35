//! Saying when a run's metrics do not mean what their names suggest.

use bevy::prelude::*;

use super::overlap;
use super::row::Recorder;
use super::tracking::Tracking;
use crate::output::short_number;
use crate::scene::Setup;
use crate::sim::failure::Failure;

pub fn warnings(setup: &Setup, arm: EntityRef, failure: Option<&Failure>) -> Vec<String> {
    let Some(Recorder { sample, tracking, .. }) = arm.get::<Recorder>() else { return Vec::new() };
    let robot = &setup.model.robot;
    let mut warnings = Vec::from_iter(overlap::warning(setup, arm));
    if failure == Some(&Failure::Diverged) {
        warnings.push(format!(
            "it diverged at {} s, and its metrics are only of the time until then",
            short_number(sample.t)
        ));
    }
    if sample.t < setup.duration() - setup.timestep / 2.0 {
        return warnings;
    }
    let mut warn = |doubt: &str, applies: &dyn Fn(&Tracking) -> bool| {
        let joints = robot.joint_names().zip(tracking).filter(|(_, joint)| applies(joint));
        let names: Vec<String> = joints.map(|(name, _)| format!("`{name}`")).collect();
        if !names.is_empty() {
            warnings.push(format!("the run ends {doubt}: {}. Raise `duration`", names.join(", ")));
        }
    };
    warn("in the middle of a step, so its overshoot and steady error mean nothing", &|it| it.is_still_rising(sample.t));
    warn("too soon to tell whether a joint has settled", &Tracking::may_have_settled);
    warnings
}
