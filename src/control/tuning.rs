//! A controller's settings.

use std::sync::Arc;

use super::laws::{Formula, Law, Own};
use super::{Controller, Formulation, Gains, Grip, Model, Observing};

/// The natural frequency that a scene with no gains gets if its controller is quick enough, in rad/s.
const DEFAULT_FREQUENCY: f64 = 40.0;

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

/// The highest natural frequency, up to 40 rad/s, that is safe when the torque is updated every `period`.
///
/// Joint-by-joint gains are scaled by the diagonal of M, but the arm's modes are those of the whole of M. The quickest
/// mode meets up to trace(M⁻¹·diag M) times the damping that was meant, and a held torque can only take so much. A law
/// that acts `through_mass`, the whole of M, has no such mode.
pub fn safe_frequency(model: &Model, through_mass: bool, period: f64) -> f64 {
    let mut coupling = 1.0;
    if !through_mass {
        let mass = model.mass_at_start();
        let diagonal = mass.diagonal();
        coupling = mass.try_inverse().map_or(1.0, |inverse| inverse.diagonal().dot(&diagonal)).max(1.0);
    }
    DEFAULT_FREQUENCY.min(0.3 / (period * coupling))
}
