//! The names that a typed law may use, and how each is worked out.

use nalgebra::{DMatrix, Matrix6xX, Vector3};

use crate::control::{Formulation, Model, ModelDynamics, Signals};
use crate::dynamics::Dynamics;
use crate::formula::Shape::{self, Matrix, Scalar, Vector};
use crate::kinematics::Kinematics;

#[derive(Clone, Copy)]
pub struct Name {
    pub name: &'static str,
    pub about: &'static str,
    /// For this many joints.
    pub(super) shape: fn(usize) -> Shape,
    pub(super) write: fn(&mut Sources, &Signals, &mut [f64]),
}

const fn name(
    name: &'static str,
    about: &'static str,
    shape: fn(usize) -> Shape,
    write: fn(&mut Sources, &Signals, &mut [f64]),
) -> Name {
    Name { name, about, shape, write }
}

pub const NAMES: [Name; 13] = [
    name("t", "The time, in seconds.", |_| Scalar, |_, now, out| out[0] = now.t),
    name("dt", "The time between updates.", |_| Scalar, Sources::time_step),
    name("q", "Where the encoders say the joints are.", Vector, |_, now, out| out.copy_from_slice(now.q)),
    name("v", "The joints' velocities.", Vector, |_, now, out| out.copy_from_slice(now.v)),
    name("q_ref", "The wanted positions.", Vector, |_, now, out| out.copy_from_slice(now.q_ref)),
    name("v_ref", "The wanted velocities.", Vector, |_, now, out| out.copy_from_slice(now.v_ref)),
    name("a_ref", "The wanted accelerations.", Vector, |_, now, out| out.copy_from_slice(now.a_ref)),
    name("M", "The model's mass matrix M(q), with the armature.", |n| Matrix(n, n), Sources::mass),
    name("C", "The model's Coriolis matrix C(q, v).", |n| Matrix(n, n), Sources::coriolis),
    name("g", "The torques that hold the model up: g(q).", Vector, |of, now, out| of.dynamics.gravity(now.q, out)),
    name("p", "Where the tip is: x, y, z.", |_| Vector(3), |of, now, out| of.tip(now.q, out)),
    name("p_ref", "Where q_ref puts the tip.", |_| Vector(3), |of, now, out| of.tip(now.q_ref, out)),
    name("J", "The tip's Jacobian, 3 × n: J @ v is its velocity.", |n| Matrix(3, n), Sources::jacobian),
];

/// One pass of inverse dynamics gives this, where the whole of C takes two for each joint.
pub(super) const CORIOLIS_TORQUE: Name =
    name("C @ v", "", Vector, |of, now, out| of.weightless.inverse(now.q, now.v, &of.at_rest, out));

/// The model, and room to work in.
#[derive(Clone)]
pub(super) struct Sources {
    /// Between updates.
    pub period: f64,
    dynamics: ModelDynamics,
    /// With no gravity and no acceleration, its inverse dynamics are h(v) = C(q, v)·v.
    weightless: Dynamics,
    kinematics: Kinematics,
    mass: DMatrix<f64>,
    jacobian: Matrix6xX<f64>,
    at_rest: Vec<f64>,
    speed: Vec<f64>,
    torque: Vec<f64>,
}

impl Sources {
    pub fn new(model: &Model, formulation: Formulation, period: f64) -> Self {
        let n = model.start.len();
        Self {
            period,
            dynamics: ModelDynamics::formulated(model, formulation),
            weightless: Dynamics::new(&model.robot, Vector3::zeros()),
            kinematics: Kinematics::new(&model.robot),
            mass: DMatrix::zeros(n, n),
            jacobian: Matrix6xX::zeros(n),
            at_rest: vec![0.0; n],
            speed: vec![0.0; n],
            torque: vec![0.0; n],
        }
    }

    /// It is never 0, so that a law may divide by it on its first update too.
    fn time_step(&mut self, now: &Signals, out: &mut [f64]) {
        out[0] = if now.dt > 0.0 { now.dt } else { self.period };
    }

    /// M is symmetric, so its columns are its rows.
    fn mass(&mut self, now: &Signals, out: &mut [f64]) {
        self.dynamics.fill_mass_matrix(now.q, &mut self.mass);
        out.copy_from_slice(self.mass.as_slice());
    }

    /// h is a square in v, so column j of C is ¼·(h(v + eⱼ) − h(v − eⱼ)).
    fn coriolis(&mut self, now: &Signals, out: &mut [f64]) {
        let n = now.q.len();
        out.fill(0.0);
        for j in 0..n {
            for sign in [1.0, -1.0] {
                self.speed.copy_from_slice(now.v);
                self.speed[j] += sign;
                self.weightless.inverse(now.q, &self.speed, &self.at_rest, &mut self.torque);
                (0..n).for_each(|i| out[i * n + j] += sign * self.torque[i] / 4.0);
            }
        }
    }

    fn tip(&mut self, q: &[f64], out: &mut [f64]) {
        self.kinematics.update(q);
        out.copy_from_slice(self.kinematics.world_from_tip().translation.vector.as_slice());
    }

    fn jacobian(&mut self, now: &Signals, out: &mut [f64]) {
        self.kinematics.update(now.q);
        self.kinematics.tip_jacobian(&mut self.jacobian);
        for (index, entry) in out.iter_mut().enumerate() {
            *entry = self.jacobian[(index / now.q.len(), index % now.q.len())];
        }
    }
}
