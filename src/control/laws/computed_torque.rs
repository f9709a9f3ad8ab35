//! τ = M(q)·(a_ref + u) + C(q, v)·v + g(q). With an exact model this cancels the arm's dynamics, and each joint's error
//! obeys ë + kd·ė + kp·e + ki·∫e = 0.

use super::law::{Blocks, Law, LinearJoint, LinearLaw, ModelInput, Outline};
use crate::control::Signals;

#[derive(Clone, Default)]
pub struct ComputedTorque {
    acceleration: Vec<f64>,
}

impl Law for ComputedTorque {
    fn outline(&self) -> Outline {
        Outline {
            equation: "τ = M·(a_ref + u) + C·v + g",
            as_formula: Some("M @ (a_ref + u) + C @ v + g"),
            model_input: Some(ModelInput::Encoders),
            cancels_inertia: true,
            ..Outline::default()
        }
    }

    fn control(&mut self, signals: &Signals, blocks: &mut Blocks, torque: &mut [f64]) -> Result<(), String> {
        signals.a_ref.clone_into(&mut self.acceleration);
        blocks.feedback.add_to(signals, &mut self.acceleration);
        blocks.model.inverse(signals.q, signals.v, &self.acceleration, torque);
        Ok(())
    }

    fn linearise(&self, joint: &LinearJoint, _: &[f64]) -> Result<LinearLaw, String> {
        Ok(LinearLaw {
            scale: joint.inertia,
            stiffness: joint.stiffness(),
            damping: joint.damping,
            holding: joint.holding(),
            ..LinearLaw::default()
        })
    }

    /// Each term of u reaches the torque through M(q).
    fn pid_parts(&self, blocks: &mut Blocks, q: &[f64]) -> Vec<[f64; 3]> {
        let mass = blocks.model.mass_matrix(q);
        let part = |i: usize, term: usize| (0..q.len()).map(|j| mass[(i, j)] * blocks.feedback.terms[j][term]).sum();
        (0..q.len()).map(|i| [part(i, 0), part(i, 1), part(i, 2)]).collect()
    }
}
