//! τ = K·x + g(q) + what the reference's own motion takes, where x = (e, ė).
//!
//! With gravity cancelled, the arm near its reference is M·ë + damping·ė + spring·e = −u. Of all the laws for that, u = K·x
//! has the least cost ∫ xᵀ·Q·x + uᵀ·R·u. K is worked out again as the reference moves, since M changes.

use nalgebra::{DMatrix, DVector};

use super::law::{Blocks, Law, LinearJoint, LinearLaw, ModelInput, Outline};
use crate::control::riccati::{optimal_gains, sampled_gains};
use crate::control::{Gains, Model, ModelDynamics, Signals};

/// K is kept until a joint's reference has moved this far, in radians or metres.
const NEAR: f64 = 0.02;
/// The textbook's continuous gains serve while the closed loop's rates of decay add up to less than this in one hold.
const BRIEF_HOLD: f64 = 0.05;

/// What the square of each joint's error, speed error and torque costs.
#[derive(Clone)]
pub struct Weights {
    pub position: Vec<f64>,
    pub velocity: Vec<f64>,
    pub torque: Vec<f64>,
}

/// K for ẋ = A·x + B·u at the pose `q`, where u is held for each `period`.
fn design(model: &Model, weights: &Weights, period: f64, q: &[f64]) -> Option<DMatrix<f64>> {
    let n = q.len();
    let inverse_mass = ModelDynamics::new(model).mass_matrix(q).try_inverse()?;
    let (mut a, mut b) = (DMatrix::zeros(2 * n, 2 * n), DMatrix::zeros(2 * n, n));
    for (j, joint) in model.robot.coordinates.iter().enumerate() {
        a[(j, n + j)] = 1.0;
        for i in 0..n {
            a[(n + i, j)] = -inverse_mass[(i, j)] * joint.spring;
            a[(n + i, n + j)] = -inverse_mass[(i, j)] * joint.damping;
            b[(n + i, j)] = inverse_mass[(i, j)];
        }
    }
    let state_cost = DVector::from_vec([&weights.position[..], &weights.velocity[..]].concat());
    let torque_cost = DVector::from_column_slice(&weights.torque);
    let continuous = optimal_gains(&a, &b, &state_cost, &torque_cost);
    let is_slow = |gains: &DMatrix<f64>| (&b * gains).trace() * period < BRIEF_HOLD;
    continuous.filter(is_slow).or_else(|| sampled_gains(&a, &b, &state_cost, &torque_cost, period))
}

#[derive(Clone)]
pub struct Lqr {
    model: Model,
    weights: Weights,
    period: f64,
    /// K, and the pose that it is for.
    gains: DMatrix<f64>,
    designed_at: Vec<f64>,
    weight: Vec<f64>,
    parts: Vec<[f64; 3]>,
}

impl Lqr {
    pub fn new(model: &Model, weights: Weights, period: f64) -> Self {
        let n = model.start.len();
        Self {
            model: model.clone(),
            weights,
            period,
            gains: DMatrix::zeros(n, 2 * n),
            designed_at: vec![f64::INFINITY; n],
            weight: vec![0.0; n],
            parts: vec![[0.0; 3]; n],
        }
    }
}

impl Law for Lqr {
    fn outline(&self) -> Outline {
        let model_input = Some(ModelInput::Encoders);
        Outline { equation: "τ = K·(e, ė) + g(q)", model_input, has_own_gains: true, ..Outline::default() }
    }

    fn control(&mut self, signals: &Signals, blocks: &mut Blocks, torque: &mut [f64]) -> Result<(), String> {
        let n = torque.len();
        if (0..n).any(|i| (signals.q_ref[i] - self.designed_at[i]).abs() > NEAR) {
            self.designed_at.copy_from_slice(signals.q_ref);
            // Where M has no inverse, the last gains are the best that there are.
            if let Some(gains) = design(&self.model, &self.weights, self.period, signals.q_ref) {
                self.gains = gains;
            }
        }
        blocks.model.inverse(signals.q_ref, signals.v_ref, signals.a_ref, torque);
        for (sign, pose) in [(-1.0, signals.q_ref), (1.0, signals.q)] {
            blocks.model.gravity(pose, &mut self.weight);
            for (torque, weight) in torque.iter_mut().zip(&self.weight) {
                *torque += sign * weight;
            }
        }
        for (i, torque) in torque.iter_mut().enumerate() {
            let p: f64 = (0..n).map(|j| self.gains[(i, j)] * (signals.q_ref[j] - signals.q[j])).sum();
            let d: f64 = (0..n).map(|j| self.gains[(i, n + j)] * (signals.v_ref[j] - signals.v[j])).sum();
            self.parts[i] = [p, 0.0, d];
            *torque += p + d;
        }
        Ok(())
    }

    fn linearise(&self, joint: &LinearJoint, _: &[f64]) -> Result<LinearLaw, String> {
        let (stiffness, reference) = (joint.gravity_stiffness, joint.spring);
        Ok(LinearLaw { scale: 1.0, stiffness, reference, holding: joint.holding(), ..LinearLaw::default() })
    }

    /// The diagonals of K's two halves.
    fn gains_at(&self, model: &Model, q: &[f64]) -> Option<Vec<Gains>> {
        let gains = design(model, &self.weights, self.period, q)?;
        Some((0..q.len()).map(|i| Gains { kp: gains[(i, i)], ki: 0.0, kd: gains[(i, q.len() + i)] }).collect())
    }

    fn pid_parts(&self, _: &mut Blocks, _: &[f64]) -> Vec<[f64; 3]> {
        self.parts.clone()
    }
}
