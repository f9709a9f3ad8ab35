//! A geared DC motor. It gives the commanded torque as far as its voltage allows: |τ + back_emf·w| ≤ stall.

use bevy::prelude::*;

use super::actuator::Actuator;
use super::solver::{Constraint, On, Slot, Solver};
use crate::control::Motor;
use crate::sim::blueprint::Blueprint;

pub struct GearedMotor {
    motor: Motor,
    /// What is lost of the command at full voltage, each way.
    forwards: Slot,
    backwards: Slot,
    /// Only for a rotor that is apart from its link. Otherwise the engine has the damping, with the joint's own.
    damper: Option<Slot>,
}

impl GearedMotor {
    pub fn new(app: &mut App, joint: usize, motor: Motor) -> Self {
        let is_apart = Blueprint::of(app).setup.reality.joints[joint].rotor_damping > 0.0;
        let damper = is_apart.then(|| Slot::new(app, joint, On::Shaft));
        Self { motor, damper, forwards: Slot::new(app, joint, On::Motor), backwards: Slot::new(app, joint, On::Motor) }
    }
}

impl Actuator for GearedMotor {
    fn drive(&mut self, command: f64, _: f64, solver: &mut Solver) -> f64 {
        let Motor { stall, back_emf, damping } = self.motor;
        if let Some(damper) = self.damper {
            // τ = −damping·w
            let (least, most) = (f64::NEG_INFINITY, f64::INFINITY);
            solver.state(damper, Constraint { target: 0.0, softness: 1.0 / damping, least, most });
        }
        if back_emf == 0.0 {
            return command.clamp(-stall, stall);
        }
        // At full voltage, command + lost + back_emf·w = ±stall.
        let at_full = |stall: f64| Constraint {
            target: (stall - command) / back_emf,
            softness: 1.0 / back_emf,
            ..Constraint::default()
        };
        solver.state(self.forwards, Constraint { least: f64::NEG_INFINITY, ..at_full(stall) });
        solver.state(self.backwards, Constraint { most: f64::INFINITY, ..at_full(-stall) });
        command
    }
}
