//! Foreseeing the arm's next step, so that a runaway never reaches Rapier.

use bevy::prelude::*;

use super::multibody::Dof;
use crate::control::JointState;
use crate::dynamics::Dynamics;
use crate::robot::Coordinate;
use crate::sim::arm::{Joint, gather};
use crate::sim::blueprint::Blueprint;
use crate::sim::failure::has_run_away;

/// Rapier panics on numbers that overflow within a step.
#[derive(Component)]
pub struct DivergenceGuard {
    dynamics: Dynamics,
    joints: Vec<Coordinate>,
    net: Vec<f64>,
    inertia: Vec<f64>,
    /// Where the arm is, and how it would accelerate with nothing to touch.
    pub state: JointState,
    pub acceleration: Vec<f64>,
}

impl DivergenceGuard {
    pub fn new(lane: &Blueprint) -> Self {
        let h = lane.setup.timestep;
        let zeros = vec![0.0; lane.robot.dof()];
        let joints = lane.robot.coordinates.clone();
        Self {
            dynamics: Dynamics::new(&lane.robot, lane.setup.model.gravity),
            inertia: joints.iter().map(|joint| joint.armature + h * joint.damping + h * h * joint.spring).collect(),
            joints,
            state: JointState::at_rest(&zeros),
            net: zeros.clone(),
            acceleration: zeros,
        }
    }

    /// Takes one implicit Euler step, with no contacts.
    pub fn foresees_runaway(&mut self, joints: &Query<(&mut Joint, &Dof)>, h: f64) -> bool {
        gather(joints.iter().map(|(joint, _)| joint), &mut self.state);
        for (joint, _) in joints {
            let Coordinate { damping, spring, .. } = self.joints[joint.index];
            self.net[joint.index] = joint.torque - damping * joint.v - spring * (joint.q + h * joint.v);
        }
        let JointState { q, v } = &self.state;
        self.dynamics.forward_with_armature(q, v, &self.net, &self.inertia, &mut self.acceleration);
        (0..q.len()).any(|i| has_run_away(q[i], v[i] + h * self.acceleration[i]))
    }
}
