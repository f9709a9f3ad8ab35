//! A hobby servo. Its command is a goal position, and `dynamics/servo.rs` has its equations.

use bevy::prelude::*;

use super::actuator::Actuator;
use super::solver::{Constraint, On, Slot, Solver};
use crate::dynamics::{Dynamics, Ramp, Servo};
use crate::scene::Setup;
use crate::sim::blueprint::Blueprint;

pub struct ServoMotor {
    servo: Servo,
    ramp: Ramp,
    effort: f64,
    timestep: f64,
    slot: Slot,
}

/// Before t = 0 the servos were holding the arm still, so each had a goal as far from its reading as it sags.
pub fn resting_goals(setup: &Setup) -> Vec<f64> {
    let start = &setup.model.start;
    let mut weight = vec![0.0; start.len()];
    Dynamics::new(&setup.reality.robot, setup.model.gravity).gravity(start, &mut weight);
    setup.servos.iter().enumerate().map(|(j, servo)| start[j] + servo.offset + servo.sag(weight[j])).collect()
}

impl ServoMotor {
    pub fn new(app: &mut App, joint: usize, resting_goal: f64) -> Self {
        let lane = Blueprint::of(app);
        let slot = Slot::new(app, joint, On::Motor);
        let coordinate = &lane.robot.coordinates[joint];
        Self {
            servo: lane.setup.servos[joint],
            ramp: Ramp::at_rest(resting_goal),
            effort: coordinate.effort,
            timestep: lane.setup.timestep,
            slot,
        }
    }
}

impl Actuator for ServoMotor {
    fn drive(&mut self, goal: f64, reading: f64, solver: &mut Solver) -> f64 {
        self.ramp.advance(goal, &self.servo, self.timestep);
        // τ = at_rest − back_emf·w
        let at_rest = self.servo.torque_at_rest(self.ramp.position - reading);
        let softness = 1.0 / self.servo.back_emf();
        solver.state(
            self.slot,
            Constraint { target: softness * at_rest, softness, least: -self.effort, most: self.effort },
        );
        0.0
    }
}
