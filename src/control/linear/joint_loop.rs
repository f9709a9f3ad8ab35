//! One joint and its controller, linearised about a pose.

use nalgebra::{DMatrix, DVector};

use super::{Pole, StateSpace};
use crate::control::laws::{LinearJoint, LinearLaw};
use crate::control::{Gains, Model, ModelDynamics, Tuning};

/// The step of the central difference that finds gravity's stiffness.
const NUDGE: f64 = 1e-5;
/// The denominator of the fourth-order Padé approximant of e^(−x), from x⁰ to x³; x⁴ has 1. The numerator is the
/// same in −x. Its phase is within 1° of the true delay's up to x = 4.
const PADE: [f64; 4] = [1680.0, 840.0, 180.0, 20.0];
/// A hold is negligible if the quickest pole turns by less than this in one period, in radians.
const NEGLIGIBLE_HOLD: f64 = 0.03;

/// A joint under one of the control laws.
#[derive(Clone, Debug, PartialEq)]
pub struct JointLoop {
    pub law: LinearLaw,
    pub gains: Gains,
    pub joint: LinearJoint,
    /// How long each torque is held. 0 is the textbook's continuous controller.
    pub period: f64,
    /// From command to torque.
    pub delay: f64,
}

impl JointLoop {
    /// The error says why the law has no linear form there.
    pub fn new(model: &Model, tuning: &Tuning, joint: usize, pose: &[f64], delay: f64) -> Result<Self, String> {
        let mut dynamics = ModelDynamics::new(model);
        let [below, weight, above] = [-NUDGE, 0.0, NUDGE].map(|nudge| {
            let (mut q, mut g) = (pose.to_vec(), vec![0.0; pose.len()]);
            q[joint] += nudge;
            dynamics.rigid.gravity(&q, &mut g);
            g[joint]
        });
        let inertia = dynamics.mass_matrix(pose)[(joint, joint)];
        let slope = (above - below) / (2.0 * NUDGE);
        let linear = LinearJoint {
            index: joint,
            inertia,
            damping: model.robot.coordinates[joint].damping,
            spring: model.robot.coordinates[joint].spring,
            // Rounding leaves a trace of slope about a vertical axis, which would put a pole just off the origin.
            gravity_stiffness: if slope.abs() < 1e-6 * inertia { 0.0 } else { slope },
            position: pose[joint],
            weight,
        };
        let law = tuning.law.linearise(&linear, pose)?;
        if tuning.is_limp() {
            return Ok(Self { law, gains: Gains::default(), joint: linear, period: 0.0, delay: 0.0 });
        }
        Ok(Self { law, gains: tuning.gains_at(model, pose)[joint], joint: linear, period: 1.0 / tuning.rate, delay })
    }

    /// The loop as a textbook has it, with no hold and no delay. A typed law's memories exist only at its own rate.
    pub fn without_lag(&self) -> Self {
        Self { period: if self.law.memory.is_some() { self.period } else { 0.0 }, delay: 0.0, ..self.clone() }
    }

    /// The textbook's loop if there is no delay and the hold is too brief to matter, or else this one.
    pub fn simplified(&self) -> Self {
        let ideal = self.without_lag();
        let slow = |poles: Vec<Pole>| poles.iter().all(|pole| pole.0.norm() * self.period < NEGLIGIBLE_HOLD);
        if self.delay == 0.0 && ideal.poles().is_some_and(slow) { ideal } else { self.clone() }
    }

    /// How many states the loop has, those of the delay aside: x, v, ∫e if ki is not 0, and lasting memories.
    pub fn order(&self) -> usize {
        2 + usize::from(self.gains.ki != 0.0) + self.law.memory.as_ref().map_or(0, |memory| memory.lasting)
    }

    /// The closed loop's poles, the rightmost first. `None` if the numbers are too extreme to work with.
    pub fn poles(&self) -> Option<Vec<Pole>> {
        self.closed()?.poles()
    }

    /// The closed loop, with x_ref as its input. The states are x, v, four more for a delay, and ∫e or the memories.
    pub fn closed(&self) -> Option<StateSpace> {
        Some(self.close(&self.plant().held(self.period)?))
    }

    pub(super) fn close(&self, plant: &StateSpace) -> StateSpace {
        let (Gains { kp, ki, kd }, law, n) = (self.gains, &self.law, plant.b.len());
        // The controller adds the newest error to its integral before using it, which acts as a little more kp.
        let kp = kp + ki * self.period;
        let size = n + law.memory.as_ref().map_or(usize::from(ki != 0.0), |memory| memory.c.len());
        let (mut a, push) = (plant.a.clone().resize(size, size, 0.0), plant.b.clone().resize_vertically(size, 0.0));
        let mut b = &push * (law.scale * kp + law.reference);
        a.column_mut(0).axpy(law.stiffness - law.scale * kp, &push, 1.0);
        a.column_mut(1).axpy(law.damping - law.scale * kd, &push, 1.0);
        if let Some(memory) = &law.memory {
            for k in 0..size - n {
                a.column_mut(n + k).axpy(memory.c[k], &push, 1.0);
                (a[(n + k, 0)], a[(n + k, 1)], b[n + k]) = (memory.b[(k, 0)], memory.b[(k, 1)], memory.b[(k, 2)]);
            }
            a.view_mut((n, n), memory.a.shape()).copy_from(&memory.a);
        } else if size > n {
            a.column_mut(n).axpy(law.scale * ki, &push, 1.0);
            (a[(n, 0)], b[n]) = (-1.0, 1.0);
        }
        StateSpace { a, b, period: self.period }
    }

    /// From the commanded torque to x and v, by way of the delay.
    pub(super) fn plant(&self) -> StateSpace {
        let n = if self.delay > 0.0 { 2 + PADE.len() } else { 2 };
        let (mut a, mut b) = (DMatrix::zeros(n, n), DVector::zeros(n));
        a[(0, 1)] = 1.0;
        a[(1, 0)] = -self.joint.stiffness() / self.joint.inertia;
        a[(1, 1)] = -self.joint.damping / self.joint.inertia;
        b[1] = 1.0 / self.joint.inertia;
        // The approximant is 1 − 2·(its odd terms) / (its denominator), in companion form.
        for (power, coefficient) in PADE.iter().enumerate().take(n - 2) {
            let state = 2 + power;
            a[(n - 1, state)] = -coefficient / self.delay;
            if power % 2 == 1 {
                a[(1, state)] = -2.0 * coefficient / self.joint.inertia;
            }
            *(if state + 1 < n { &mut a[(state, state + 1)] } else { &mut b[state] }) = 1.0 / self.delay;
        }
        StateSpace { a, b, period: 0.0 }
    }

    /// Whether the two differ by less than a plot could show.
    pub fn is_near(&self, other: &Self) -> bool {
        let numbers = |Self { law, gains, joint, period, delay }: &Self| {
            let plant = [joint.inertia, joint.damping, joint.stiffness(), *period, *delay];
            let memory = law.memory.iter().flat_map(|memory| memory.a.iter().chain(&memory.b).chain(&memory.c));
            let feedback = [gains.kp, gains.ki, gains.kd, law.scale, law.stiffness, law.damping];
            plant.into_iter().chain(feedback).chain(memory.copied()).collect::<Vec<f64>>()
        };
        let (ours, theirs) = (numbers(self), numbers(other));
        ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() <= 2e-3 * a.abs().max(b.abs()))
    }
}
