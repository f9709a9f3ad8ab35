//! What turns a command into torque on a joint's shaft.

use bevy::prelude::*;

use super::solver::Solver;
use crate::sim::arm::Joint;
use crate::sim::sensors::Sensed;

pub trait Actuator: Send + Sync {
    /// Returns the torque that `command` gives on this tick, when the joint's encoder says `reading`. Any part that
    /// depends on the shaft's speed is stated to the solver as a constraint instead.
    fn drive(&mut self, command: f64, reading: f64, solver: &mut Solver) -> f64;
}

#[derive(Component)]
pub struct Actuated(pub Box<dyn Actuator>);

pub fn actuate(joints: Query<(&Joint, &mut Actuated)>, arm: Single<(&Sensed, &mut Solver)>) {
    let (sensed, mut solver) = arm.into_inner();
    for (joint, mut actuator) in joints {
        let torque = actuator.0.drive(joint.command, sensed.0.q[joint.index], &mut solver);
        solver.driving[joint.index] = torque;
    }
}
