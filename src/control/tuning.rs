//! A controller's settings, and the controller that they make.

use std::fmt;
use std::sync::Arc;

use super::controller::{Controller, Explained, Opaque};
use super::feedback::Feedback;
use super::grip::{Grip, Gripping};
use super::laws::Breakaway;
use super::{Design, Formulation, Gains, Law, Model, ModelDynamics, Observing};

/// The natural frequency that a scene with no gains gets if its controller is quick enough, in rad/s.
const DEFAULT_FREQUENCY: f64 = 40.0;

#[derive(Clone, Debug, Default)]
pub struct Tuning {
    pub law: Law,
    /// For a law that makes its own, those at the start.
    pub gains: Vec<Gains>,
    pub design: Design,
    pub observer: Option<Observing>,
    /// Updates a second. The torque is held in between.
    pub rate: f64,
    pub anti_windup: bool,
    /// The time constant of the filter that estimates velocity from encoder readings.
    pub smoothing: f64,
    pub formulation: Formulation,
    /// Whether [`Breakaway`] meets the model's dry friction.
    pub breakaway: bool,
    /// The gripper, if a task works one.
    pub grip: Option<Grip>,
    /// A program's own law, in place of `law`.
    pub own: Option<Factory>,
}

/// A lane makes its controller more than once: for the ghost, say.
#[derive(Clone)]
pub struct Factory(Arc<Make>);

type Make = dyn Fn(&Model) -> Box<dyn Explained> + Send + Sync;

impl fmt::Debug for Factory {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a program's own law")
    }
}

impl Tuning {
    pub fn use_own<C: Controller + 'static>(&mut self, make: impl Fn(&Model) -> C + Send + Sync + 'static) {
        self.own = Some(Factory(Arc::new(move |model| Box::new(Opaque(make(model))))));
    }

    /// Each joint's gains with the arm at `pose`.
    pub fn gains_at(&self, model: &Model, pose: &[f64]) -> Vec<Gains> {
        let own = self.law.definition().own_gains.and_then(|gains_at| gains_at(model, &self.design, pose));
        own.unwrap_or_else(|| self.gains.clone())
    }

    pub(super) fn controller(&self, model: &Model) -> Box<dyn Explained> {
        let law = self.arm_law(model);
        let Some(grip) = self.grip else { return law };
        let inertia = ModelDynamics::new(model).mass_matrix(&model.start)[(grip.joint, grip.joint)];
        Box::new(Gripping::new(law, grip, inertia, self.rate, &model.start))
    }

    fn arm_law(&self, model: &Model) -> Box<dyn Explained> {
        if let Some(Factory(make)) = &self.own {
            return make(model);
        }
        let build = self.law.definition().build;
        let feedback = Feedback::new(&self.gains, self.anti_windup);
        let dynamics = ModelDynamics::formulated(model, self.formulation);
        if !self.breakaway {
            return build(feedback, dynamics, model, &self.design);
        }
        let frequency = |(gains, inertia): (&Gains, f64)| (gains.kp.abs() / inertia.max(1e-12)).sqrt();
        Box::new(Breakaway {
            law: build(feedback, dynamics.without_dry_friction(), model, &self.design),
            friction: model.robot.coordinates.iter().map(|joint| joint.friction).collect(),
            frequency: self.gains.iter().zip(joint_inertias(model, self.law)).map(frequency).collect(),
        })
    }
}

/// The highest natural frequency, up to 40 rad/s, that is safe when the torque is updated every `period`.
///
/// Joint-by-joint gains are scaled by the diagonal of M, but the arm's modes are those of the whole of M. The quickest
/// mode meets up to trace(M⁻¹·diag M) times the damping that was meant, and a held torque can only take so much.
pub fn safe_frequency(model: &Model, law: Law, period: f64) -> f64 {
    let mut coupling = 1.0;
    if !law.definition().cancels_inertia {
        let mass = ModelDynamics::new(model).mass_matrix(&model.start);
        let diagonal = mass.diagonal();
        coupling = mass.try_inverse().map_or(1.0, |inverse| inverse.diagonal().dot(&diagonal)).max(1.0);
    }
    DEFAULT_FREQUENCY.min(0.3 / (period * coupling))
}

/// The inertia that each joint's feedback pushes on at the start: M's diagonal, or 1 if the law has cancelled it.
pub fn joint_inertias(model: &Model, law: Law) -> Vec<f64> {
    if law.definition().cancels_inertia {
        return vec![1.0; model.start.len()];
    }
    ModelDynamics::new(model).mass_matrix(&model.start).diagonal().data.into()
}
