//! τ = ID(q_ref, v_ref, a_ref) + u. The model gives the torque for the wanted motion, and feedback mends the rest. It
//! assumes that the arm is near its reference.

use super::definition::{Definition, LinearLaw, ModelInput, PID_KEYS};
use crate::control::ModelDynamics;
use crate::control::controller::{Controller, Explained, Signals};
use crate::control::feedback::Feedback;

pub const DEFINITION: Definition = Definition {
    formula: "τ = P + I + D + ID(goal)",
    keys: PID_KEYS,
    model_input: Some(ModelInput::Reference),
    cancels_inertia: false,
    linearise: |joint| LinearLaw {
        scale: 1.0,
        reference: joint.stiffness(),
        holding: joint.holding(),
        ..LinearLaw::default()
    },
    own_gains: None,
    build: |feedback, model, _, _| Box::new(Feedforward { feedback, model }),
};

struct Feedforward {
    feedback: Feedback,
    model: ModelDynamics,
}

impl Controller for Feedforward {
    fn control(&mut self, signals: &Signals, torque: &mut [f64]) {
        self.model.inverse(signals.q_ref, signals.v_ref, signals.a_ref, torque);
        self.feedback.add_to(signals, torque);
    }
}

impl Explained for Feedforward {
    fn pid_parts(&mut self, _: &[f64]) -> Vec<[f64; 3]> {
        self.feedback.terms.clone()
    }
}
