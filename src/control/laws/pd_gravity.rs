//! τ = g(q) + u. The model holds up the arm's weight, so no error is needed for that. It assumes that the masses are
//! known.

use super::law::{Blocks, Law, LinearJoint, LinearLaw, ModelInput, Outline};
use crate::control::Signals;

#[derive(Clone)]
pub struct PdGravity;

impl Law for PdGravity {
    fn outline(&self) -> Outline {
        Outline {
            equation: "τ = P + I + D + g(q)",
            as_formula: Some("u + g"),
            model_input: Some(ModelInput::Encoders),
            ..Outline::default()
        }
    }

    fn control(&mut self, signals: &Signals, blocks: &mut Blocks, torque: &mut [f64]) -> Result<(), String> {
        blocks.model.gravity(signals.q, torque);
        blocks.feedback.add_to(signals, torque);
        Ok(())
    }

    fn linearise(&self, joint: &LinearJoint, _: &[f64]) -> Result<LinearLaw, String> {
        Ok(LinearLaw { scale: 1.0, stiffness: joint.gravity_stiffness, holding: joint.weight, ..LinearLaw::default() })
    }
}
