//! τ = ID(q_ref, v_ref, a_ref) + u. The model gives the torque for the wanted motion, and feedback mends the rest. It
//! assumes that the arm is near its reference.

use super::law::{Blocks, Law, LinearJoint, LinearLaw, ModelInput, Outline};
use crate::control::Signals;

#[derive(Clone)]
pub struct Feedforward;

impl Law for Feedforward {
    fn outline(&self) -> Outline {
        Outline {
            equation: "τ = P + I + D + ID(goal)", model_input: Some(ModelInput::Reference), ..Outline::default()
        }
    }

    fn control(&mut self, signals: &Signals, blocks: &mut Blocks, torque: &mut [f64]) -> Result<(), String> {
        blocks.model.inverse(signals.q_ref, signals.v_ref, signals.a_ref, torque);
        blocks.feedback.add_to(signals, torque);
        Ok(())
    }

    fn linearise(&self, joint: &LinearJoint, _: &[f64]) -> Result<LinearLaw, String> {
        Ok(LinearLaw { scale: 1.0, reference: joint.stiffness(), holding: joint.holding(), ..LinearLaw::default() })
    }
}
