//! Least squares over the parameters that a real robot can have. The problem is convex, so it has one answer.
//!
//! ```text
//! minimise    ½·Σⱼ ∫ (Yⱼ·θ − τⱼ)² dt / σⱼ²  +  ½·(θ − θ_given)ᵀ·P·(θ − θ_given)
//! subject to  each body's pseudo-inertia J is positive definite, and no damping, friction or armature is negative
//! ```
//!
//! σⱼ² is the variance of joint j's error, and P is the prior's precision. But for a constant, the cost is
//! ½·θᵀ·H·θ − bᵀ·θ, with H = P + Σⱼ ∫ Yⱼᵀ·Yⱼ dt / σⱼ² and b = P·θ_given + Σⱼ ∫ Yⱼᵀ·τⱼ dt / σⱼ².

use nalgebra::{DMatrix, DVector};

use super::equations::Equations;
use super::parameters::{self, BODY, log_det_slopes, pseudo_inertia};
use super::prior::Prior;

/// No joint's torque is taken to be known to better than this share of its size.
pub const FINEST: f64 = 1e-3;
/// Bodies stay this share of the prior's room away from the impossible, so that rounding cannot take them there.
const MARGIN: f64 = 1e-7;

pub struct Problem<'a> {
    prior: &'a Prior,
    /// H
    pub hessian: DMatrix<f64>,
    /// b
    pull: DVector<f64>,
    /// σ²
    pub variances: Vec<f64>,
}

impl<'a> Problem<'a> {
    /// A joint counts by how well a first, unconstrained fit explains it.
    pub fn new(prior: &'a Prior, joints: &[Equations]) -> Self {
        let least: Vec<f64> = prior.torque_sizes.iter().map(|size| (FINEST * size).powi(2)).collect();
        let first = Self::weighted(prior, joints, &least);
        let theta = first.hessian.cholesky().map_or(prior.given.clone(), |factor| factor.solve(&first.pull));
        let mut variances = least;
        for (variance, joint) in variances.iter_mut().zip(joints) {
            *variance += joint.squared_error(&theta) / joint.seconds.max(1e-9);
        }
        Self::weighted(prior, joints, &variances)
    }

    /// What a model gets wrong in one row it gets wrong in the next, so a second of log counts as one measurement,
    /// however many rows it has.
    fn weighted(prior: &'a Prior, joints: &[Equations], variances: &[f64]) -> Self {
        let mut hessian = prior.precision.clone();
        let mut pull = &prior.precision * &prior.given;
        for (joint, variance) in joints.iter().zip(variances) {
            joint.add_to(&mut hessian, &mut pull, &joint.used, *variance);
        }
        Self { prior, hessian, pull, variances: variances.to_vec() }
    }

    /// The barrier method (Boyd and Vandenberghe, *Convex Optimization*, §11.3): a wall that rises towards the
    /// impossible is added to the cost, and made thinner until it no longer matters.
    pub fn solve(&self) -> DVector<f64> {
        let mut theta = self.prior.roomy.clone();
        let slope = &self.hessian * &theta - &self.pull;
        let mut wall = (slope.dot(&theta).abs() / theta.len() as f64).clamp(1.0, 1e20);
        while wall > 1e-9 {
            for _ in 0..40 {
                let Some(better) = self.newton_step(&theta, wall) else { break };
                theta = better;
            }
            wall /= 30.0;
        }
        self.tidy(&mut theta);
        theta
    }

    /// A step of Newton's method on cost + wall·barrier. `None` when there is little left to gain.
    fn newton_step(&self, theta: &DVector<f64>, wall: f64) -> Option<DVector<f64>> {
        let slope = &self.hessian * theta - &self.pull;
        let mut gradient = slope.clone();
        let mut hessian = self.hessian.clone();
        let room = self.room(theta);
        for b in 0..self.prior.bodies {
            let (first, second) = log_det_slopes(&parameters::body(&room, b))?;
            gradient.fixed_rows_mut::<BODY>(BODY * b).axpy(wall, &first, 1.0);
            let mut block = hessian.fixed_view_mut::<BODY, BODY>(BODY * b, BODY * b);
            block += wall * second;
        }
        for k in BODY * self.prior.bodies..theta.len() {
            gradient[k] -= wall / room[k];
            hessian[(k, k)] += wall / room[k].powi(2);
        }
        let step = -hessian.cholesky()?.solve(&gradient);
        let gain = -gradient.dot(&step);
        if gain < 0.1 * wall {
            return None;
        }
        // The cost's change is worked out directly: the cost itself is too large to show it.
        let linear = slope.dot(&step);
        let quadratic = step.dot(&(&self.hessian * &step));
        let barrier = self.barrier(theta)?;
        // The step is halved until the robot is possible and the cost has fallen.
        for halvings in 0..40 {
            let t = 0.5_f64.powi(halvings);
            let moved = theta + t * &step;
            let Some(barrier_there) = self.barrier(&moved) else { continue };
            let change = t * linear + 0.5 * t * t * quadratic + wall * (barrier_there - barrier);
            if change <= -0.01 * t * gain {
                return Some(moved);
            }
        }
        None
    }

    /// θ less its margin: what the barrier keeps possible.
    fn room(&self, theta: &DVector<f64>) -> DVector<f64> {
        theta - MARGIN * &self.prior.roomy
    }

    /// −Σ log det J over the bodies, −Σ log θ over the joints' terms. `None` for a robot that cannot exist.
    fn barrier(&self, theta: &DVector<f64>) -> Option<f64> {
        let room = self.room(theta);
        let mut sum = 0.0;
        for b in 0..self.prior.bodies {
            sum += pseudo_inertia(&parameters::body(&room, b)).cholesky()?.ln_determinant();
        }
        for &term in room.iter().skip(BODY * self.prior.bodies) {
            sum += (term > 0.0).then(|| term.ln())?;
        }
        Some(-sum)
    }

    /// Takes away what only the wall put there: a trace of friction, or a nudge to a body that the logs never felt.
    fn tidy(&self, theta: &mut DVector<f64>) {
        let Prior { given, precision, roomy, bodies, .. } = self.prior;
        let unfelt = |k: usize| self.hessian[(k, k)] < (1.0 + 1e-9) * precision[(k, k)];
        for b in (0..*bodies).filter(|b| (BODY * b..BODY * (b + 1)).all(unfelt)) {
            let body = parameters::body(given, b);
            if pseudo_inertia(&body).cholesky().is_some() {
                theta.fixed_rows_mut::<BODY>(BODY * b).copy_from(&body);
            }
        }
        for k in BODY * bodies..theta.len() {
            if unfelt(k) {
                theta[k] = given[k];
            } else if theta[k] < 1e-4 * roomy[k] {
                theta[k] = 0.0;
            }
        }
    }
}
