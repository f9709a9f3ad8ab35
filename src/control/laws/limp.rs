//! τ = 0: the arm is limp.

use super::law::{Blocks, Law, LinearJoint, LinearLaw, Outline};
use crate::control::Signals;

#[derive(Clone)]
pub struct Limp;

impl Law for Limp {
    fn outline(&self) -> Outline {
        Outline { equation: "τ", as_formula: Some("0"), is_limp: true, ..Outline::default() }
    }

    fn control(&mut self, _: &Signals, _: &mut Blocks, torque: &mut [f64]) -> Result<(), String> {
        torque.fill(0.0);
        Ok(())
    }

    fn linearise(&self, _: &LinearJoint, _: &[f64]) -> Result<LinearLaw, String> {
        Ok(LinearLaw::default())
    }
}
