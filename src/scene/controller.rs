//! `[controller]`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::{ANY, Checked, NOT_NEGATIVE, RATE, invalid, optional, per_joint, within};
use crate::control::{Formulation, Gains, Law, Model, Tuning, joint_inertias, safe_frequency};
use crate::dynamics::Lagrangian;
use crate::input::{PerJoint, Real, Seconds};

/// Feedback u = kp·e + ki·∫e + kd·(v_ref − v), and a law that makes a torque of it.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ControllerTable {
    pub kind: Law,
    pub dynamics: Formulation,
    /// The proportional gain, per joint. With no gains at all, ones that hold the arm well are chosen.
    pub kp: Option<PerJoint>,
    /// The integral gain, per joint.
    pub ki: Option<PerJoint>,
    /// The derivative gain, per joint.
    pub kd: Option<PerJoint>,
    /// The natural frequency in rad/s, per joint: kp = wn², times the joint's inertia unless computed_torque.
    pub wn: Option<PerJoint>,
    /// The damping ratio, per joint: kd = 2·zeta·wn, times the same inertia. Default with `wn`: 1.
    pub zeta: Option<PerJoint>,
    /// Meets the model's dry friction in the direction that a joint ought to move, so that low gains can start it.
    /// Default: when no gains are given.
    pub breakaway: Option<bool>,
    /// Updates a second; the torque is held in between. Default: every tick.
    pub rate: Option<Real>,
    /// Stops the integral from growing while the torque is at its limit.
    pub anti_windup: bool,
    /// The time constant of the filter that estimates velocity, where the encoder has steps or noise.
    pub smoothing: Seconds,
    /// A robot that `fit` wrote: its file, or the URDF itself. The controller and the ghost take their inertias,
    /// damping, friction and armature from it. The plant stays what `[robot]` and `[reality]` make it.
    pub model: Option<String>,
}

impl Default for ControllerTable {
    fn default() -> Self {
        Self {
            kind: Law::default(),
            dynamics: Formulation::default(),
            kp: None,
            ki: None,
            kd: None,
            wn: None,
            zeta: None,
            breakaway: None,
            rate: None,
            anti_windup: true,
            smoothing: Seconds(0.005),
            model: None,
        }
    }
}

impl ControllerTable {
    pub fn resolve(&self, model: &Model, timestep: f64) -> Checked<Tuning> {
        let rate = optional("controller.rate", self.rate, RATE)?.unwrap_or(f64::INFINITY).min(1.0 / timestep);
        let (joints, most) = (model.robot.dof(), Lagrangian::MOST_JOINTS);
        if self.dynamics == Formulation::Lagrange && joints > most {
            let cause = format!("can be `lagrange` for up to {most} joints, and this robot has {joints}");
            return Err(invalid("controller.dynamics", cause));
        }
        let has_friction = model.robot.coordinates.iter().any(|joint| joint.friction > 0.0);
        Ok(Tuning {
            law: self.kind,
            gains: self.gains(model, 1.0 / rate)?,
            rate,
            anti_windup: self.anti_windup,
            smoothing: within("controller.smoothing", self.smoothing, 0.0..=10.0)?,
            formulation: self.dynamics,
            breakaway: has_friction && self.kind != Law::None && self.breakaway.unwrap_or(self.has_no_gains()),
            own: None,
        })
    }

    fn has_no_gains(&self) -> bool {
        [&self.kp, &self.ki, &self.kd, &self.wn, &self.zeta].iter().all(|given| given.is_none())
    }

    /// Given gains win over `wn` and `zeta`. With neither of those, a gain left out is 0, unless all are.
    fn gains(&self, model: &Model, period: f64) -> Checked<Vec<Gains>> {
        let read = |key, value: &Option<PerJoint>, range| per_joint(key, value.as_ref(), &model.robot, range);
        let kp = read("controller.kp", &self.kp, ANY)?;
        let ki = read("controller.ki", &self.ki, ANY)?;
        let kd = read("controller.kd", &self.kd, ANY)?;
        let wn = read("controller.wn", &self.wn, 0.0..=1e6)?;
        let zeta = read("controller.zeta", &self.zeta, NOT_NEGATIVE)?;
        let no_gains = self.has_no_gains();
        let shaped = no_gains || wn.is_some() || zeta.is_some();

        let safe = safe_frequency(model, self.kind, period);
        let gains = |(i, inertia): (usize, f64)| {
            let of = |values: &Option<Vec<f64>>| values.as_ref().map(|values| values[i]);
            let wn = of(&wn).or(of(&kp).map(|kp| (kp.abs() / inertia.max(1e-12)).sqrt())).unwrap_or(safe);
            let mut shape = Gains::default();
            if shaped {
                shape = Gains::second_order(inertia, wn, of(&zeta).unwrap_or(1.0));
            }
            // With no model term, only an integral can hold up the arm's weight.
            if no_gains && self.kind == Law::Pid {
                shape.ki = shape.kp * wn / 5.0;
            }
            Gains { kp: of(&kp).unwrap_or(shape.kp), ki: of(&ki).unwrap_or(shape.ki), kd: of(&kd).unwrap_or(shape.kd) }
        };
        Ok(joint_inertias(model, self.kind).into_iter().enumerate().map(gains).collect())
    }
}
