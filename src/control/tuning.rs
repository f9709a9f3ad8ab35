//! A controller's settings.

use std::sync::Arc;

use super::laws::{Formula, Law, Own};
use super::{Controller, Formulation, Gains, Grip, Model, Observing};

#[derive(Clone, Debug)]
pub struct Tuning {
    /// As it is before its first update.
    pub law: Box<dyn Law>,
    /// For a law that makes its own, those at the start.
    pub gains: Vec<Gains>,
    pub observer: Option<Observing>,
    /// Updates a second. The torque is held in between.
    pub rate: f64,
    pub anti_windup: bool,
    /// The time constant of the filter that estimates velocity from encoder readings.
    pub smoothing: f64,
    pub formulation: Formulation,
    /// Whether the model's dry friction is met the way that a joint ought to move.
    pub breakaway: bool,
    /// The gripper, if a task works one.
    pub grip: Option<Grip>,
}

impl Tuning {
    /// Puts a program's own controller in place of the law.
    pub fn use_own<C: Controller + 'static>(&mut self, make: impl Fn() -> C + Send + Sync + 'static) {
        self.law = Box::new(Own { make: Arc::new(make), controller: None });
        self.breakaway = false;
    }

    pub fn is_limp(&self) -> bool {
        self.law.outline().is_limp
    }

    /// The law, if it is typed.
    pub fn formula(&self) -> Option<&Formula> {
        Formula::of(&*self.law)
    }

    /// Each joint's gains with the arm at `pose`.
    pub fn gains_at(&self, model: &Model, pose: &[f64]) -> Vec<Gains> {
        self.law.gains_at(model, pose).unwrap_or_else(|| self.gains.clone())
    }
}
