//! An addition to any law, for joints with dry friction F: τ += F·clamp((v_ref + ωn·e) / 0.02, −1, 1).
//!
//! Gains that suit a light joint make torques far below its friction, and a model term that waits for the joint to move
//! never starts it. This one pushes the way that the joint *ought* to move. It never gives more than friction takes, so
//! it cannot make the joint chatter, and it fades out within 0.02/ωn of the reference.

use crate::control::controller::{Controller, Explained, Signals};
use crate::dynamics::FRICTION_SPEED;

pub struct Breakaway {
    /// It must have no friction term of its own.
    pub law: Box<dyn Explained>,
    pub friction: Vec<f64>,
    /// Each joint's ωn.
    pub frequency: Vec<f64>,
}

impl Controller for Breakaway {
    fn control(&mut self, signals: &Signals, torque: &mut [f64]) {
        self.law.control(signals, torque);
        for (i, torque) in torque.iter_mut().enumerate() {
            let wanted_speed = signals.v_ref[i] + self.frequency[i] * (signals.q_ref[i] - signals.q[i]);
            *torque += self.friction[i] * (wanted_speed / FRICTION_SPEED).clamp(-1.0, 1.0);
        }
    }
}

impl Explained for Breakaway {
    fn pid_parts(&mut self, q: &[f64]) -> Vec<[f64; 3]> {
        self.law.pid_parts(q)
    }

    fn payload_estimate(&self) -> Option<f64> {
        self.law.payload_estimate()
    }
}
