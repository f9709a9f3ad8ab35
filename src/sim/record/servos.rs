//! The torque of a servo's motor, which no controller commanded.

use bevy::prelude::*;

use super::row::Recorder;
use crate::sim::arm::Joint;
use crate::sim::drive::{ServoTorque, Solver};
use crate::sim::lane::Lane;
use crate::sim::tick::Stage;

pub fn plugin(lane: &mut Lane) {
    if !lane.setup.servos.is_empty() {
        lane.add_system(Stage::Record, record_torques);
    }
}

fn record_torques(arm: Single<(&Solver, &mut Recorder)>, joints: Query<(&Joint, &ServoTorque)>) {
    let (solver, mut recorder) = arm.into_inner();
    for (joint, ServoTorque(slot)) in joints {
        let torque = solver.torque(*slot);
        recorder.sample.torque[joint.index] = torque;
        let tracking = &mut recorder.tracking[joint.index];
        tracking.peak_torque = tracking.peak_torque.max(torque.abs());
    }
}
