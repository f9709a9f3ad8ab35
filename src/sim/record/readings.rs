//! How far the encoders' readings are from what a real arm read under the same commands.

use std::sync::Arc;

use bevy::prelude::*;

use super::row::{GhostSample, Recorder};
use crate::control::LoggedTrajectory;
use crate::kinematics::Kinematics;
use crate::sim::blueprint::Blueprint;
use crate::sim::sensors::Sensed;
use crate::sim::tick::{Act, ActSystems};

/// The real arm, as its log has it.
#[derive(Component)]
struct Logged(Arc<LoggedTrajectory>);

/// Stands the ghost where the real arm was.
#[derive(Component)]
struct LoggedGhost {
    kinematics: Kinematics,
    /// What each servo reads at q = 0.
    offsets: Vec<f64>,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let setup = &lane.setup;
    let Some(recording) = setup.work.measured() else { return };
    lane.give_arm(app, Logged(recording.clone()));
    app.add_systems(Act, compare.in_set(ActSystems::Compare));
    if setup.ghost {
        let mut offsets: Vec<f64> = setup.servos.iter().map(|servo| servo.offset).collect();
        offsets.resize(lane.robot.dof(), 0.0);
        lane.give_arm(app, LoggedGhost { kinematics: Kinematics::new(&lane.robot), offsets });
        app.add_systems(Act, pose_ghost.after(compare).in_set(ActSystems::Compare));
    }
}

fn compare(arm: Single<(&Sensed, &Logged, &mut Recorder)>) {
    let (sensed, Logged(recording), recorder) = arm.into_inner();
    let Recorder { sample, tracking, .. } = recorder.into_inner();
    sample.measured.clear();
    for (joint, reading) in sensed.0.q.iter().enumerate() {
        let Some(measured) = recording.measured(joint, sample.t) else { return };
        sample.measured.push(measured);
        tracking[joint].off_the_log.add(reading - measured);
    }
}

fn pose_ghost(arm: Single<(&mut LoggedGhost, &mut Recorder)>) {
    let (mut logged, mut recorder) = arm.into_inner();
    let sample = &mut recorder.sample;
    if sample.measured.is_empty() {
        sample.ghost = None;
        return;
    }
    let ghost = sample.ghost.get_or_insert_with(GhostSample::default);
    ghost.q.clear();
    ghost.q.extend(sample.measured.iter().zip(&logged.offsets).map(|(reading, offset)| reading - offset));
    logged.kinematics.update(&ghost.q);
    let gap = (logged.kinematics.world_from_tip().translation.vector - sample.tip).norm();
    ghost.gap = gap;
    recorder.gap.add(gap);
}
