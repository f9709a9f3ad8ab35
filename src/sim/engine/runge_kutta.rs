//! Joint-space dynamics in `f64`, by fourth-order Runge–Kutta.
//!
//! Heavy damping on a light link makes the equations stiff, and the classical method then blows up. So the integrator
//! watches how stiff they are, and changes to an implicit method of the same order when it must.

use nalgebra::Vector3;

use crate::control::JointState;
use crate::dynamics::Dynamics;
use crate::robot::{Coordinate, Robot};

/// A Butcher tableau whose diagonal entries are all the same.
struct Method {
    below: &'static [&'static [f64]],
    diagonal: f64,
    weights: &'static [f64],
}

const CLASSICAL: Method = Method {
    below: &[&[], &[0.5], &[0.0, 0.5], &[0.0, 0.0, 1.0]],
    diagonal: 0.0,
    weights: &[1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0],
};

/// The L-stable SDIRK method of Hairer and Wanner, *Solving Ordinary Differential Equations II*, section IV.6.
const IMPLICIT: Method = Method {
    below: &[
        &[],
        &[0.5],
        &[17.0 / 50.0, -1.0 / 25.0],
        &[371.0 / 1360.0, -137.0 / 2720.0, 15.0 / 544.0],
        &[25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0],
    ],
    diagonal: 0.25,
    weights: &[25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0, 0.25],
};

/// The implicit method takes over when the quickest mode times the timestep passes this. The classical one is
/// stable up to 2.78, which leaves room for the pose to change between checks.
const STIFF: f64 = 0.5;
const STEPS_BETWEEN_CHECKS: u64 = 32;
/// Damping and springs are solved for directly in an implicit stage; these passes settle the mild rest.
const PASSES: usize = 3;

pub struct RungeKutta {
    dynamics: Dynamics,
    joints: Vec<Coordinate>,
    steps: u64,
    stiff: bool,
    /// Each stage's velocity and acceleration.
    v: [Vec<f64>; 5],
    a: [Vec<f64>; 5],
    /// The part of a stage's state that the earlier stages fix.
    known: JointState,
    q: Vec<f64>,
    net: Vec<f64>,
    armature: Vec<f64>,
}

impl RungeKutta {
    pub fn new(robot: &Robot, gravity: Vector3<f64>) -> Self {
        let zeros = vec![0.0; robot.dof()];
        Self {
            dynamics: Dynamics::new(robot, gravity),
            joints: robot.coordinates.clone(),
            steps: 0,
            stiff: false,
            v: std::array::from_fn(|_| zeros.clone()),
            a: std::array::from_fn(|_| zeros.clone()),
            known: JointState::at_rest(&zeros),
            q: zeros.clone(),
            net: zeros.clone(),
            armature: zeros,
        }
    }

    /// Moves `state` on by the time `h`, under a steady torque.
    pub fn step(&mut self, state: &mut JointState, torque: &[f64], h: f64) {
        if self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) {
            self.stiff = self.quickest_mode(&state.q) * h > STIFF;
        }
        self.steps += 1;
        let method = if self.stiff { &IMPLICIT } else { &CLASSICAL };
        let c = h * method.diagonal;
        for (armature, joint) in self.armature.iter_mut().zip(&self.joints) {
            *armature = joint.armature + c * joint.damping + c * c * joint.spring;
        }
        for (stage, row) in method.below.iter().enumerate() {
            self.known.q.copy_from_slice(&state.q);
            self.known.v.copy_from_slice(&state.v);
            advance(&mut self.known, &self.v, &self.a, row, h);
            self.solve_stage(stage, torque, c);
        }
        advance(state, &self.v, &self.a, method.weights, h);
    }

    /// Finds the acceleration a at v = known.v + c·a and q = known.q + c·v. The parts of the damping and spring
    /// torques that depend on a move to the left-hand side, where they look like more armature.
    fn solve_stage(&mut self, stage: usize, torque: &[f64], c: f64) {
        let Self { dynamics, joints, known, q, net, armature, .. } = self;
        let (v, a) = (&mut self.v[stage], &mut self.a[stage]);
        for (i, joint) in joints.iter().enumerate() {
            net[i] = torque[i] - joint.damping * known.v[i] - joint.spring * (known.q[i] + c * known.v[i]);
        }
        v.copy_from_slice(&known.v);
        if c == 0.0 {
            return dynamics.forward_with_armature(&known.q, v, net, armature, a);
        }
        for _ in 0..PASSES {
            for i in 0..q.len() {
                q[i] = known.q[i] + c * v[i];
            }
            dynamics.forward_with_armature(q, v, net, armature, a);
            for i in 0..q.len() {
                v[i] = known.v[i] + c * a[i];
            }
        }
    }

    /// A bound on the rate of the quickest mode that damping and springs make: trace(M⁻¹D) + √trace(M⁻¹K).
    fn quickest_mode(&mut self, q: &[f64]) -> f64 {
        let Self { dynamics, joints, v: [rest, ..], a: [a, ..], net, armature, .. } = self;
        let (mut damped, mut sprung) = (0.0, 0.0);
        rest.fill(0.0);
        for (armature, joint) in armature.iter_mut().zip(&*joints) {
            *armature = joint.armature;
        }
        for (i, joint) in joints.iter().enumerate().filter(|(_, joint)| joint.damping > 0.0 || joint.spring > 0.0) {
            // A unit torque on top of gravity's gives a column of M⁻¹.
            dynamics.gravity(q, net);
            net[i] += 1.0;
            dynamics.forward_with_armature(q, rest, net, armature, a);
            damped += a[i] * joint.damping;
            sprung += a[i] * joint.spring;
        }
        damped + f64::sqrt(sprung)
    }
}

/// Moves `state` on by `h` times a weighted sum of the stages' rates.
fn advance(state: &mut JointState, v: &[Vec<f64>], a: &[Vec<f64>], weights: &[f64], h: f64) {
    for ((weight, v), a) in weights.iter().zip(v).zip(a).filter(|((weight, _), _)| **weight != 0.0) {
        for i in 0..v.len() {
            state.q[i] += h * weight * v[i];
            state.v[i] += h * weight * a[i];
        }
    }
}
