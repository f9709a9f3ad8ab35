//! `[controller]`.

mod formula;
mod kind;

use std::collections::BTreeMap;

use nalgebra::Vector3;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use self::kind::LawKind;
use super::check::{ANY, Checked, NOT_NEGATIVE, POSITIVE, RATE, invalid, optional, per_joint, per_joint_or, within};
use crate::control::laws::{Adaptive, ComputedTorque, Feedforward, Impedance, Law, Limp, Lqr, PdGravity, Pid, Weights};
use crate::control::{Demands, Formulation, Gains, Model, Observing, Task, Tuning};
use crate::dynamics::Lagrangian;
use crate::input::{PerJoint, Real, Seconds};

/// Feedback u = kp·e + ki·∫e + kd·(v_ref − v), and a law that makes a torque of it.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ControllerTable {
    pub kind: LawKind,
    pub dynamics: Formulation,
    /// The proportional gain, per joint. With no gains at all, ones that hold the arm well are chosen.
    pub kp: Option<PerJoint>,
    /// The integral gain, per joint. Default: 0, but for `pid` with its default gains.
    pub ki: Option<PerJoint>,
    /// The derivative gain, per joint.
    pub kd: Option<PerJoint>,
    /// The natural frequency in rad/s, per joint: kp = wn², times the joint's inertia unless computed_torque.
    /// Default: 40, or less if the arm needs it.
    pub wn: Option<PerJoint>,
    /// The damping ratio, per joint: kd = 2·zeta·wn, times the same inertia. Default: 1, unless `kp` or `kd` is
    /// given without `wn`.
    pub zeta: Option<PerJoint>,
    /// impedance: the tip's stiffness in N/m. One number, or x, y, z. Default: 500.
    pub stiffness: Option<PerJoint>,
    /// lqr: what the squares of the errors and of the torque cost.
    pub weights: Option<WeightsTable>,
    /// adaptive: about how quickly it learns the payload, in 1/s. Default: wn / 2.
    pub adaptation: Option<Real>,
    /// formula: lines of `name = expression`, read as NumPy would read them. The last sets `tau`.
    pub formula: Option<String>,
    /// formula: numbers or lists that it may name, such as { k = 20 }. Each gets a slider.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub parameters: BTreeMap<String, PerJoint>,
    /// The bandwidth in rad/s of a momentum observer, which feels torques from outside. Default: there is none.
    pub observer: Option<Real>,
    /// The arm stops where it is once the observer feels more than this, in N·m, per joint; 0 means never.
    pub stop_at: Option<PerJoint>,
    /// Meets the model's dry friction in the direction that a joint ought to move, so that low gains can start it.
    /// Default: true, unless `kp`, `ki` or `kd` is given.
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

/// The diagonals of Q and R, per joint.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct WeightsTable {
    /// Default: 1.
    pub position: Option<PerJoint>,
    /// Default: 0.
    pub velocity: Option<PerJoint>,
    /// Default: what makes each joint about as quick as it is with no gains given.
    pub torque: Option<PerJoint>,
}

impl Default for ControllerTable {
    fn default() -> Self {
        Self {
            kind: LawKind::default(),
            dynamics: Formulation::default(),
            kp: None,
            ki: None,
            kd: None,
            wn: None,
            zeta: None,
            stiffness: None,
            weights: None,
            adaptation: None,
            formula: None,
            parameters: BTreeMap::new(),
            observer: None,
            stop_at: None,
            breakaway: None,
            rate: None,
            anti_windup: true,
            smoothing: Seconds(0.005),
            model: None,
        }
    }
}

impl ControllerTable {
    pub fn resolve(&self, model: &Model, task: Option<&Task>, timestep: f64) -> Checked<Tuning> {
        let rate = optional("controller.rate", self.rate, RATE)?.unwrap_or(f64::INFINITY).min(1.0 / timestep);
        let (joints, most) = (model.robot.dof(), Lagrangian::MOST_JOINTS);
        if self.dynamics == Formulation::Lagrange && joints > most {
            let cause = format!("can be `lagrange` for up to {most} joints, and this robot has {joints}");
            return Err(invalid("controller.dynamics", cause));
        }
        let has_friction = model.robot.coordinates.iter().any(|joint| joint.friction > 0.0);
        let demands = Demands { model, period: 1.0 / rate, jump: task.map(|task| task.jump(model, timestep)) };
        let law = self.law(&demands)?;
        let outline = law.outline();
        let gains = if outline.has_own_gains {
            let cause = "finds no gains: a joint has no mass, or the weights are too far apart";
            law.gains_at(model, &model.start).ok_or_else(|| invalid("controller.kind", cause))?
        } else {
            self.gains(&*law, &demands)?
        };
        let has_integral = self.ki.is_some() && gains.iter().any(|gains| gains.ki != 0.0);
        let is_tuned = !outline.has_own_gains && (self.kp.is_some() || self.kd.is_some() || has_integral);
        // A typed law gives just the torque that it says.
        let takes_breakaway = has_friction && !outline.is_limp && self.kind != LawKind::Formula;
        Ok(Tuning {
            law,
            gains,
            observer: self.observer(model)?,
            rate,
            anti_windup: self.anti_windup,
            smoothing: within("controller.smoothing", self.smoothing, 0.0..=10.0)?,
            formulation: self.dynamics,
            breakaway: takes_breakaway && self.breakaway.unwrap_or(!is_tuned),
            grip: None,
        })
    }

    /// The keys that are given and do nothing, which a lane may have from its scene, and the law's own doubts.
    pub fn warnings(&self, tuning: &Tuning) -> Vec<String> {
        let given = toml::Table::try_from(self).unwrap_or_default();
        let (kind, read) = (given.get("kind").and_then(toml::Value::as_str).unwrap_or_default(), self.kind.keys());
        let tuners =
            ["kp", "ki", "kd", "wn", "zeta", "stiffness", "weights", "adaptation", "formula", "parameters"].into_iter();
        let breakaway = (self.kind == LawKind::Formula && self.breakaway == Some(true)).then_some("breakaway");
        let unread = tuners.filter(|key| given.contains_key(*key) && !read.contains(key)).chain(breakaway);
        let warnings = unread.map(|key| format!("`controller.{key}` does nothing under `{kind}`"));
        warnings.chain(tuning.law.warning()).collect()
    }

    fn law(&self, demands: &Demands) -> Checked<Box<dyn Law>> {
        let Demands { model, period, .. } = *demands;
        let one =
            |key: &str, value: &Option<PerJoint>, range| match per_joint(key, value.as_ref(), &model.robot, range)? {
                Some(values) if values.iter().any(|value| *value != values[0]) => {
                    Err(invalid(key, "must be one number for all joints under this law"))
                }
                values => Ok(values.map(|values| values[0])),
            };
        let wn = || Checked::Ok(one("controller.wn", &self.wn, 0.0..=1e6)?.unwrap_or(demands.frequency_through_mass()));
        Ok(match self.kind {
            LawKind::None => Box::new(Limp),
            LawKind::Pid => Box::new(Pid),
            LawKind::PdGravity => Box::new(PdGravity),
            LawKind::Feedforward => Box::new(Feedforward),
            LawKind::ComputedTorque => Box::<ComputedTorque>::default(),
            LawKind::Impedance => {
                let zeta = one("controller.zeta", &self.zeta, NOT_NEGATIVE)?.unwrap_or(1.0);
                Box::new(Impedance::new(model, self.stiffness()?, zeta, wn()?))
            }
            LawKind::Lqr => {
                Box::new(Lqr::new(model, self.weights.clone().unwrap_or_default().resolve(demands)?, period))
            }
            LawKind::Formula => {
                Box::new(formula::resolve(self.formula.as_deref(), &self.parameters, model, self.dynamics, period)?)
            }
            LawKind::Adaptive => {
                let adaptation = optional("controller.adaptation", self.adaptation, 0.0..=1e6)?;
                Box::new(Adaptive::new(model, wn()?, adaptation.unwrap_or(wn()? / 2.0)))
            }
        })
    }

    fn stiffness(&self) -> Checked<Vector3<f64>> {
        let stiffness = self.stiffness.clone().unwrap_or(PerJoint::All(Real(500.0))).spread(3);
        let stiffness = stiffness.map_err(|_| invalid("controller.stiffness", "needs one number, or x, y and z"))?;
        for &value in &stiffness {
            within("controller.stiffness", value, NOT_NEGATIVE)?;
        }
        Ok(Vector3::from_vec(stiffness))
    }

    fn observer(&self, model: &Model) -> Checked<Option<Observing>> {
        let limits = per_joint_or("controller.stop_at", self.stop_at.as_ref(), 0.0, &model.robot, NOT_NEGATIVE)?;
        let Some(bandwidth) = optional("controller.observer", self.observer, POSITIVE)? else {
            let is_asked = limits.iter().any(|limit| *limit > 0.0);
            return if is_asked {
                Err(invalid("controller.stop_at", "needs `controller.observer` too"))
            } else {
                Ok(None)
            };
        };
        let limits = limits.into_iter().map(|limit| if limit == 0.0 { f64::INFINITY } else { limit }).collect();
        Ok(Some(Observing { bandwidth, limits }))
    }

    /// Given gains win over `wn` and `zeta`. With neither of those, `kp` alone or `kd` alone leaves the other 0.
    fn gains(&self, law: &dyn Law, demands: &Demands) -> Checked<Vec<Gains>> {
        let model = demands.model;
        let read = |key, value: &Option<PerJoint>, range| per_joint(key, value.as_ref(), &model.robot, range);
        let kp = read("controller.kp", &self.kp, ANY)?;
        let ki = read("controller.ki", &self.ki, ANY)?;
        let kd = read("controller.kd", &self.kd, ANY)?;
        let wn = read("controller.wn", &self.wn, 0.0..=1e6)?;
        let zeta = read("controller.zeta", &self.zeta, NOT_NEGATIVE)?;
        let is_by_hand = kp.is_some() || kd.is_some();
        let shaped = !is_by_hand || wn.is_some() || zeta.is_some();

        let safe =
            if law.outline().cancels_inertia { demands.frequency_through_mass() } else { demands.frequency_by_joint() };
        let is_default = |given: &Option<Vec<f64>>, default: f64| {
            given.iter().flatten().all(|value| (value - default).abs() <= 1e-3 * default)
        };
        let all_are_defaults = !is_by_hand && is_default(&wn, safe) && is_default(&zeta, 1.0);
        let gains = |(i, inertia): (usize, f64)| {
            let of = |values: &Option<Vec<f64>>| values.as_ref().map(|values| values[i]);
            let wn = of(&wn).or(of(&kp).map(|kp| (kp.abs() / inertia.max(1e-12)).sqrt())).unwrap_or(safe);
            let mut shape = Gains::default();
            if shaped {
                shape = Gains::second_order(inertia, wn, of(&zeta).unwrap_or(1.0));
            }
            // With no model term, only an integral can hold up the arm's weight.
            if all_are_defaults && self.kind == LawKind::Pid {
                shape.ki = shape.kp * wn / 5.0;
            }
            Gains { kp: of(&kp).unwrap_or(shape.kp), ki: of(&ki).unwrap_or(shape.ki), kd: of(&kd).unwrap_or(shape.kd) }
        };
        Ok(law.inertias(model).into_iter().enumerate().map(gains).collect())
    }
}

impl WeightsTable {
    fn resolve(&self, demands: &Demands) -> Checked<Weights> {
        let (model, robot) = (demands.model, &demands.model.robot);
        // kp = √(position / torque), and inertia·wn² is wanted.
        let wn = demands.frequency_through_mass();
        let usual = || model.inertias().iter().map(|inertia| (inertia * wn * wn).powi(-2)).collect();
        Ok(Weights {
            position: per_joint_or("controller.weights.position", self.position.as_ref(), 1.0, robot, POSITIVE)?,
            velocity: per_joint_or("controller.weights.velocity", self.velocity.as_ref(), 0.0, robot, NOT_NEGATIVE)?,
            torque: per_joint("controller.weights.torque", self.torque.as_ref(), robot, POSITIVE)?
                .unwrap_or_else(usual),
        })
    }
}
