//! τ = u. It assumes nothing about the arm, so a load must be met by an error, or by its integral.

use super::definition::{Definition, LinearLaw, PID_KEYS};

use crate::control::controller::{Controller, Explained, Signals};
use crate::control::feedback::Feedback;

pub const DEFINITION: Definition = Definition {
    formula: "τ = P + I + D",
    keys: PID_KEYS,
    model_input: None,
    cancels_inertia: false,
    linearise: |_| LinearLaw { scale: 1.0, ..LinearLaw::default() },
    own_gains: None,
    build: |feedback, _, _, _| Box::new(Pid { feedback }),
};

struct Pid {
    feedback: Feedback,
}

impl Controller for Pid {
    fn control(&mut self, signals: &Signals, torque: &mut [f64]) {
        torque.fill(0.0);
        self.feedback.add_to(signals, torque);
    }
}

impl Explained for Pid {
    fn pid_parts(&mut self, _: &[f64]) -> Vec<[f64; 3]> {
        self.feedback.terms.clone()
    }
}
