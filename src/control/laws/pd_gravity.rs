//! τ = g(q) + u. The model holds up the arm's weight, so no error is needed for that. It assumes that the masses are
//! known.

use super::definition::{Definition, LinearLaw, ModelInput, PID_KEYS};
use crate::control::ModelDynamics;
use crate::control::controller::{Controller, Explained, Signals};
use crate::control::feedback::Feedback;

pub const DEFINITION: Definition = Definition {
    formula: "τ = P + I + D + g(q)",
    keys: PID_KEYS,
    model_input: Some(ModelInput::Encoders),
    cancels_inertia: false,
    linearise: |joint| LinearLaw {
        scale: 1.0,
        stiffness: joint.gravity_stiffness,
        holding: joint.weight,
        ..LinearLaw::default()
    },
    own_gains: None,
    build: |feedback, model, _, _| Box::new(PdGravity { feedback, model }),
};

struct PdGravity {
    feedback: Feedback,
    model: ModelDynamics,
}

impl Controller for PdGravity {
    fn control(&mut self, signals: &Signals, torque: &mut [f64]) {
        self.model.gravity(signals.q, torque);
        self.feedback.add_to(signals, torque);
    }
}

impl Explained for PdGravity {
    fn pid_parts(&mut self, _: &[f64]) -> Vec<[f64; 3]> {
        self.feedback.terms.clone()
    }
}
