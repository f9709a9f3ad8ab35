//! τ = K·x + g(q) + what the reference's own motion takes, where x = (e, ė).
//!
//! With gravity cancelled, the arm near its reference is M·ë + damping·ė + spring·e = −u. Of all the laws for that, u = K·x
//! has the least cost ∫ xᵀ·Q·x + uᵀ·R·u. K is worked out again as the reference moves, since M changes.

use nalgebra::{DMatrix, DVector};

use super::definition::{Definition, Design, LinearLaw, ModelInput, Weights};
use crate::control::controller::{Controller, Explained, Signals};
use crate::control::riccati::optimal_gains;
use crate::control::{Gains, Model, ModelDynamics};

/// K is kept until a joint's reference has moved this far, in radians or metres.
const NEAR: f64 = 0.02;

pub const DEFINITION: Definition = Definition {
    formula: "τ = K·(e, ė) + g(q)",
    keys: &["weights"],
    model_input: Some(ModelInput::Encoders),
    cancels_inertia: false,
    linearise: |joint| LinearLaw {
        scale: 1.0,
        stiffness: joint.gravity_stiffness,
        reference: joint.spring,
        holding: joint.holding(),
        ..LinearLaw::default()
    },
    own_gains: Some(gains_at),
    build: |_, dynamics, model, design| {
        let n = model.start.len();
        Box::new(Regulator {
            dynamics,
            model: model.clone(),
            weights: design.weights.clone(),
            gains: DMatrix::zeros(n, 2 * n),
            designed_at: vec![f64::INFINITY; n],
            weight: vec![0.0; n],
            parts: vec![[0.0; 3]; n],
        })
    },
};

/// A and B of ẋ = A·x + B·u at the pose `q`, and then K.
fn design(model: &Model, weights: &Weights, q: &[f64]) -> Option<[DMatrix<f64>; 3]> {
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
    let gains = optimal_gains(&a, &b, &state_cost, &DVector::from_column_slice(&weights.torque))?;
    Some([a, b, gains])
}

/// The diagonals of K's two halves.
fn gains_at(model: &Model, given: &Design, q: &[f64]) -> Option<Vec<Gains>> {
    let [_, _, gains] = design(model, &given.weights, q)?;
    Some((0..q.len()).map(|i| Gains { kp: gains[(i, i)], ki: 0.0, kd: gains[(i, q.len() + i)] }).collect())
}

/// The size of the closed loop's quickest pole at the start, in 1/s.
pub fn quickest_pole(model: &Model, weights: &Weights) -> Option<f64> {
    let [a, b, gains] = design(model, weights, &model.start)?;
    let poles = (a - b * gains).try_schur(1e-12, 1000)?.complex_eigenvalues();
    poles.iter().map(|pole| pole.norm()).reduce(f64::max)
}

struct Regulator {
    dynamics: ModelDynamics,
    model: Model,
    weights: Weights,
    /// K, and the pose that it is for.
    gains: DMatrix<f64>,
    designed_at: Vec<f64>,
    weight: Vec<f64>,
    parts: Vec<[f64; 3]>,
}

impl Controller for Regulator {
    fn control(&mut self, signals: &Signals, torque: &mut [f64]) {
        let n = torque.len();
        if (0..n).any(|i| (signals.q_ref[i] - self.designed_at[i]).abs() > NEAR) {
            self.designed_at.copy_from_slice(signals.q_ref);
            // Where M has no inverse, the last gains are the best that there are.
            if let Some([_, _, gains]) = design(&self.model, &self.weights, signals.q_ref) {
                self.gains = gains;
            }
        }
        self.dynamics.inverse(signals.q_ref, signals.v_ref, signals.a_ref, torque);
        for (sign, pose) in [(-1.0, signals.q_ref), (1.0, signals.q)] {
            self.dynamics.gravity(pose, &mut self.weight);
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
    }
}

impl Explained for Regulator {
    fn pid_parts(&mut self, _: &[f64]) -> Vec<[f64; 3]> {
        self.parts.clone()
    }
}
