//! An addition to any law, for joints with dry friction F: τ += F·clamp((v_ref + ωn·e) / 0.02, −1, 1).
//!
//! Gains that suit a light joint make torques far below its friction, and a model term that waits for the joint to move
//! never starts it. This one pushes the way that the joint *ought* to move. It never gives more than friction takes, so
//! it cannot make the joint chatter, and it fades out within 0.02/ωn of the reference.

use super::{Gains, Model, Signals};
use crate::dynamics::FRICTION_SPEED;

pub struct Breakaway {
    friction: Vec<f64>,
    /// Each joint's ωn.
    pub frequency: Vec<f64>,
}

impl Breakaway {
    /// For a law whose `gains` push on `inertias`. It must have no friction term of its own.
    pub fn new(model: &Model, gains: &[Gains], inertias: &[f64]) -> Self {
        let frequency = |(gains, inertia): (&Gains, &f64)| (gains.kp.abs() / inertia.max(1e-12)).sqrt();
        Self {
            friction: model.robot.coordinates.iter().map(|joint| joint.friction).collect(),
            frequency: gains.iter().zip(inertias).map(frequency).collect(),
        }
    }

    pub fn add_to(&self, signals: &Signals, torque: &mut [f64]) {
        for (i, torque) in torque.iter_mut().enumerate() {
            let wanted_speed = signals.v_ref[i] + self.frequency[i] * (signals.q_ref[i] - signals.q[i]);
            *torque += self.friction[i] * (wanted_speed / FRICTION_SPEED).clamp(-1.0, 1.0);
        }
    }
}
