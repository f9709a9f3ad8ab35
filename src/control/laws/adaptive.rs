//! Slotine and Li's law, which learns one thing that the model lacks: a point mass m at the tip.
//!
//! ```text
//! s = ė + λ·e          v_r = v_ref + λ·e          a_r = a_ref + λ·ė
//! τ = M̂·(a_r + λ·s) + Ĉ·v_r + ĝ                   dm̂/dt = γ·Yᵀ·s
//! ```
//!
//! The hats are the model with m̂ added. Y = M·a_r + C·v_r + g of one kilogram at the tip, and λ is ωn. Then
//! ½·sᵀ·M·s + (m − m̂)²/2γ can only fall, so the error dies away. m̂ finds m if the load takes any torque at all.

use nalgebra::Vector3;

use super::computed_torque::ComputedTorque;
use super::law::{Blocks, Law, LinearJoint, LinearLaw, Outline};
use crate::control::{Gains, Model, Signals};
use crate::dynamics::Dynamics;
use crate::kinematics::Kinematics;
use crate::robot::Inertia;

/// What one kilogram weighs on Earth, in newtons. It only scales γ.
const WEIGHT: f64 = 9.81;

#[derive(Clone)]
pub struct Adaptive {
    /// An arm with no mass but one kilogram at its tip.
    kilogram: Dynamics,
    lambda: f64,
    gamma: f64,
    /// m̂
    estimate: f64,
    error: Vec<f64>,
    s: Vec<f64>,
    /// a_r, and a_r + λ·s.
    accelerations: [Vec<f64>; 2],
    regressor: Vec<f64>,
    load: Vec<f64>,
    coriolis: Coriolis,
}

impl Adaptive {
    /// `adaptation` is about how quickly a payload is learned, in 1/s.
    pub fn new(model: &Model, wn: f64, adaptation: f64) -> Self {
        let mut robot = model.robot.clone();
        for (index, link) in robot.links.iter_mut().enumerate() {
            link.inertia = Inertia::point(f64::from(index == model.robot.tip), Vector3::zeros());
        }
        let zeros = || vec![0.0; model.start.len()];
        Self {
            kilogram: Dynamics::new(&robot, model.gravity),
            lambda: wn,
            // A missing kilogram makes s = M⁻¹·Y/λ, so m̂ closes on m at the rate γ·Yᵀ·M⁻¹·Y/λ.
            gamma: adaptation * wn * tip_mass(model) / (WEIGHT * WEIGHT),
            estimate: 0.0,
            error: zeros(),
            s: zeros(),
            accelerations: [zeros(), zeros()],
            regressor: zeros(),
            load: zeros(),
            coriolis: Coriolis { speed: zeros(), rest: zeros(), torque: zeros() },
        }
    }
}

/// The least mass that the tip could seem to have at the start: 1 / trace(J·M⁻¹·Jᵀ). 0 if no joint moves the tip.
fn tip_mass(model: &Model) -> f64 {
    let jacobian = Kinematics::at(&model.robot, &model.start).jacobian().fixed_rows::<3>(0).into_owned();
    let inverse = model.mass_at_start().try_inverse();
    let mobility = inverse.map_or(0.0, |inverse| (&jacobian * inverse * jacobian.transpose()).trace());
    if mobility > 1e-9 { 1.0 / mobility } else { 0.0 }
}

impl Law for Adaptive {
    fn outline(&self) -> Outline {
        Outline {
            equation: "τ = model + m̂·Y + λ·M·s", has_own_gains: true, ..ComputedTorque::default().outline()
        }
    }

    fn control(&mut self, signals: &Signals, blocks: &mut Blocks, torque: &mut [f64]) -> Result<(), String> {
        let Signals { q, v, .. } = *signals;
        let [a_r, with_feedback] = &mut self.accelerations;
        for i in 0..q.len() {
            let error_rate = signals.v_ref[i] - v[i];
            self.error[i] = signals.q_ref[i] - q[i];
            self.s[i] = error_rate + self.lambda * self.error[i];
            a_r[i] = signals.a_ref[i] + self.lambda * error_rate;
            with_feedback[i] = a_r[i] + self.lambda * self.s[i];
        }
        // v_r = v + s, so C·v_r is the C·v of inverse dynamics, and C·s more.
        blocks.model.inverse(q, v, with_feedback, torque);
        self.coriolis.add(&mut blocks.model.rigid, signals, &self.s, torque);
        for (a, sum) in [(&*a_r, &mut self.regressor), (&*with_feedback, &mut self.load)] {
            self.kilogram.inverse(q, v, a, sum);
            self.coriolis.add(&mut self.kilogram, signals, &self.s, sum);
        }
        // While a motor is flat out, the error says nothing about the load. No load weighs less than nothing.
        if signals.excess.iter().all(|excess| *excess == 0.0) {
            let rate: f64 = self.regressor.iter().zip(&self.s).map(|(y, s)| self.gamma * y * s).sum();
            self.estimate = (self.estimate + rate * signals.dt).max(0.0);
        }
        for (torque, load) in torque.iter_mut().zip(&self.load) {
            *torque += self.estimate * load;
        }
        Ok(())
    }

    fn linearise(&self, joint: &LinearJoint, pose: &[f64]) -> Result<LinearLaw, String> {
        ComputedTorque::default().linearise(joint, pose)
    }

    fn gains_at(&self, _: &Model, pose: &[f64]) -> Option<Vec<Gains>> {
        Some(vec![Gains::second_order(1.0, self.lambda, 1.0); pose.len()])
    }

    /// The feedback is M·(λ²·e + 2·λ·ė).
    fn pid_parts(&self, blocks: &mut Blocks, q: &[f64]) -> Vec<[f64; 3]> {
        let (mass, lambda) = (blocks.model.mass_matrix(q), self.lambda);
        let through_mass = |i: usize, of: &[f64]| (0..q.len()).map(|j| mass[(i, j)] * of[j]).sum::<f64>();
        let parts = |i: usize| {
            let p = lambda * lambda * through_mass(i, &self.error);
            [p, 0.0, 2.0 * (lambda * through_mass(i, &self.s) - p)]
        };
        (0..q.len()).map(parts).collect()
    }

    fn payload_estimate(&self) -> Option<f64> {
        Some(self.estimate)
    }
}

/// Room to work out C(q, v)·s in.
#[derive(Clone)]
struct Coriolis {
    speed: Vec<f64>,
    rest: Vec<f64>,
    torque: Vec<f64>,
}

impl Coriolis {
    /// C(q, v)·v is a square in v. So, as v·s = ¼·((v + s)² − (v − s)²), C(q, v)·s = ¼·(ID(q, v + s, 0) − ID(q, v − s, 0)).
    fn add(&mut self, dynamics: &mut Dynamics, signals: &Signals, s: &[f64], sum: &mut [f64]) {
        for sign in [1.0, -1.0] {
            for (i, speed) in self.speed.iter_mut().enumerate() {
                *speed = signals.v[i] + sign * s[i];
            }
            dynamics.inverse(signals.q, &self.speed, &self.rest, &mut self.torque);
            for (sum, torque) in sum.iter_mut().zip(&self.torque) {
                *sum += sign * torque / 4.0;
            }
        }
    }
}
