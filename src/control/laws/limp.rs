//! τ = 0: the arm is limp.

use super::definition::{Definition, LinearLaw, PID_KEYS};
use crate::control::controller::{Controller, Explained, Signals};

pub const DEFINITION: Definition = Definition {
    formula: "τ",
    keys: PID_KEYS,
    model_input: None,
    cancels_inertia: false,
    linearise: |_| LinearLaw::default(),
    own_gains: None,
    build: |_, _, _, _| Box::new(Limp),
};

struct Limp;

impl Controller for Limp {
    fn control(&mut self, _: &Signals, torque: &mut [f64]) {
        torque.fill(0.0);
    }
}

impl Explained for Limp {}
