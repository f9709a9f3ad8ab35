//! τ = M(q)·(a_ref + u) + C(q, v)·v + g(q). With an exact model this cancels the arm's dynamics, and each joint's error
//! obeys ë + kd·ė + kp·e + ki·∫e = 0.

use super::definition::{Definition, LinearLaw, ModelInput, PID_KEYS};
use crate::control::ModelDynamics;
use crate::control::controller::{Controller, Explained, Signals};
use crate::control::feedback::Feedback;

pub const DEFINITION: Definition = Definition {
    formula: "τ = M·(a_ref + u) + C·v + g",
    keys: PID_KEYS,
    model_input: Some(ModelInput::Encoders),
    cancels_inertia: true,
    linearise: |joint| LinearLaw {
        scale: joint.inertia,
        stiffness: joint.stiffness(),
        damping: joint.damping,
        reference: 0.0,
        holding: joint.holding(),
    },
    own_gains: None,
    build: |feedback, model, _, _| {
        Box::new(ComputedTorque { acceleration: vec![0.0; feedback.terms.len()], feedback, model })
    },
};

struct ComputedTorque {
    feedback: Feedback,
    model: ModelDynamics,
    acceleration: Vec<f64>,
}

impl Controller for ComputedTorque {
    fn control(&mut self, signals: &Signals, torque: &mut [f64]) {
        self.acceleration.copy_from_slice(signals.a_ref);
        self.feedback.add_to(signals, &mut self.acceleration);
        self.model.inverse(signals.q, signals.v, &self.acceleration, torque);
    }
}

impl Explained for ComputedTorque {
    /// Each term of u reaches the torque through M(q).
    fn pid_parts(&mut self, q: &[f64]) -> Vec<[f64; 3]> {
        let mass = self.model.mass_matrix(q);
        let part = |i: usize, term: usize| (0..q.len()).map(|j| mass[(i, j)] * self.feedback.terms[j][term]).sum();
        (0..q.len()).map(|i| [part(i, 0), part(i, 1), part(i, 2)]).collect()
    }
}
