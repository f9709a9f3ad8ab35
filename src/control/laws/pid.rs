//! τ = u. It assumes nothing about the arm, so a load must be met by an error, or by its integral.

use super::law::{Blocks, Law, LinearJoint, LinearLaw, Outline};
use crate::control::Signals;

#[derive(Clone)]
pub struct Pid;

impl Law for Pid {
    fn outline(&self) -> Outline {
        Outline { equation: "τ = P + I + D", as_formula: Some("u"), ..Outline::default() }
    }

    fn control(&mut self, signals: &Signals, blocks: &mut Blocks, torque: &mut [f64]) -> Result<(), String> {
        torque.fill(0.0);
        blocks.feedback.add_to(signals, torque);
        Ok(())
    }

    fn linearise(&self, _: &LinearJoint, _: &[f64]) -> Result<LinearLaw, String> {
        Ok(LinearLaw { scale: 1.0, ..LinearLaw::default() })
    }
}
