//! What the encoders read, and how far that is from what a real arm read under the same commands.

use std::sync::Arc;

use bevy::prelude::*;

use super::row::{GhostSample, Recorder};
use crate::control::Recording;
use crate::kinematics::Kinematics;
use crate::sim::encoders::Sensed;
use crate::sim::lane::Lane;
use crate::sim::tick::Stage;

/// The real arm, as its log has it.
#[derive(Component)]
struct Logged(Arc<Recording>);

/// Stands the ghost where the real arm was.
#[derive(Component)]
struct LoggedGhost {
    kinematics: Kinematics,
    /// What each servo reads at q = 0.
    offsets: Vec<f64>,
}

pub fn plugin(lane: &mut Lane) {
    let setup = lane.setup;
    if setup.has_readings() {
        lane.add_system(Stage::Record, record_readings);
    }
    let Some(recording) = setup.work.measured() else { return };
    lane.give_arm(Logged(recording.clone()));
    lane.add_system(Stage::Record, compare);
    if setup.ghost {
        let mut offsets: Vec<f64> = setup.servos.iter().map(|servo| servo.offset).collect();
        offsets.resize(lane.robot.dof(), 0.0);
        lane.give_arm(LoggedGhost { kinematics: Kinematics::new(lane.robot), offsets });
        lane.add_system(Stage::Record, pose_ghost);
    }
}

fn record_readings(arm: Single<(&Sensed, &mut Recorder)>) {
    let (sensed, mut recorder) = arm.into_inner();
    recorder.sample.readings.clone_from(&sensed.0.q);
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
    let sample = recorder.with_tip();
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
