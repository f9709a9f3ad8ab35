//! A program's own [`Controller`], as a law.

use std::sync::Arc;

use super::law::{Blocks, Law, Outline};
use crate::control::{Controller, Signals};

pub struct Own<C> {
    pub make: Arc<dyn Fn() -> C + Send + Sync>,
    /// Each copy makes its own, at its first update.
    pub controller: Option<C>,
}

impl<C> Clone for Own<C> {
    fn clone(&self) -> Self {
        Self { make: self.make.clone(), controller: None }
    }
}

impl<C: Controller + 'static> Law for Own<C> {
    fn outline(&self) -> Outline {
        Outline { equation: "τ", has_own_gains: true, ..Outline::default() }
    }

    fn control(&mut self, signals: &Signals, _: &mut Blocks, torque: &mut [f64]) -> Result<(), String> {
        self.controller.get_or_insert_with(&*self.make).control(signals, torque);
        Ok(())
    }
}
