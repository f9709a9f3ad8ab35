//! How a scripted agent makes up for an arm that sags, from its model and its encoders alone.
//!
//! command = q_ref + g(q_ref)/k + trim,   d(trim)/dt = GAIN·(q_ref − q)
//!
//! A servo is a spring of stiffness k, so it is sent a goal as far beyond the reference as the model says that it will
//! sag. The trim is integral action, for what the model does not know: a payload, friction, or a controller that sags.
//! It grows only once the arm has come to rest short of a goal, as an arm that merely lags would overshoot.

use super::AgentConfig;
use crate::control::Reference;
use crate::dynamics::{Dynamics, Servo};

/// The rates at which the trim grows, and fades between goals, in 1/s.
const GAIN: f64 = 4.0;
const FADE: f64 = 0.5;
/// The most trim, so that an arm which is blocked does not push ever harder: in rad, or for a joint that slides, m.
const MOST_TRIM: f64 = 0.25;

pub struct SagCompensation {
    servos: Vec<Servo>,
    dynamics: Dynamics,
    weight: Vec<f64>,
    trim: Vec<f64>,
    timestep: f64,
}

impl SagCompensation {
    pub fn new(config: &AgentConfig) -> Self {
        Self {
            servos: config.servos.to_vec(),
            dynamics: Dynamics::new(config.robot, config.gravity),
            weight: vec![0.0; config.start.len()],
            trim: vec![0.0; config.start.len()],
            timestep: config.timestep,
        }
    }

    pub fn integrate(&mut self, q_ref: &[f64], q: &[f64]) {
        for (joint, trim) in self.trim.iter_mut().enumerate() {
            *trim = (*trim + GAIN * (q_ref[joint] - q[joint]) * self.timestep).clamp(-MOST_TRIM, MOST_TRIM);
        }
    }

    pub fn fade(&mut self) {
        for trim in &mut self.trim {
            *trim *= 1.0 - FADE * self.timestep;
        }
    }

    /// Turns the pose that is wanted into the one to command.
    pub fn apply(&mut self, reference: &mut Reference) {
        if !self.servos.is_empty() {
            self.dynamics.gravity(&reference.q, &mut self.weight);
        }
        for (joint, q) in reference.q.iter_mut().enumerate() {
            *q += self.servos.get(joint).map_or(0.0, |servo| servo.sag(self.weight[joint])) + self.trim[joint];
        }
    }
}
