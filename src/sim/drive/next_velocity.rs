//! How fast each link and rotor will be at the end of the tick, and how a torque would change that.
//!
//! One implicit step of the plant's equations gives
//!
//! ```text
//! v⁺ = v + W·(τ − C·v − g − D·v − K·(q + h·v/2)),   where W = h·(M + h·D + h²·K/2)⁻¹
//! ```
//!
//! for damping D, springs K and the timestep h. With τ = 0 that is the free velocity. W is the Delassus matrix: the
//! change of speed from a unit torque.

use nalgebra::{Cholesky, DMatrix, DVector};

use crate::control::JointState;
use crate::dynamics::Dynamics;
use crate::robot::{Coordinate, Robot};
use crate::scene::Setup;

/// Something that a torque can act on, by the index of its joint.
#[derive(Clone, Copy)]
pub enum Part {
    Link(usize),
    Rotor(usize),
}

pub struct NextVelocity {
    dynamics: Dynamics,
    joints: Vec<Coordinate>,
    h: f64,
    mass: DMatrix<f64>,
    link_delassus: DMatrix<f64>,
    link_speed: DVector<f64>,
    /// A rotor's is h / inertia. Both are 0 for a joint that has none.
    rotor_delassus: Vec<f64>,
    pub rotor_speed: Vec<f64>,
    /// C·v + g
    pub bias: Vec<f64>,
    net: DVector<f64>,
    zeros: Vec<f64>,
}

impl NextVelocity {
    pub fn new(robot: &Robot, setup: &Setup) -> Self {
        let n = robot.dof();
        let rotors = setup.reality.joints.iter().map(|joint| joint.rotor);
        Self {
            dynamics: Dynamics::new(robot, setup.model.gravity),
            joints: robot.coordinates.clone(),
            h: setup.timestep,
            mass: DMatrix::zeros(n, n),
            link_delassus: DMatrix::zeros(n, n),
            link_speed: DVector::zeros(n),
            rotor_delassus: rotors.map(|rotor| rotor.map_or(0.0, |rotor| setup.timestep / rotor.inertia)).collect(),
            rotor_speed: vec![0.0; n],
            bias: vec![0.0; n],
            net: DVector::zeros(n),
            zeros: vec![0.0; n],
        }
    }

    /// Starts from the free velocity: how the links would move with no torque at all. False if M has no inverse.
    pub fn set_free(&mut self, JointState { q, v }: &JointState) -> bool {
        let h = self.h;
        self.dynamics.mass_matrix(q, &mut self.mass);
        self.dynamics.inverse(q, v, &self.zeros, &mut self.bias);
        for (i, &Coordinate { armature, damping, spring, .. }) in self.joints.iter().enumerate() {
            self.mass[(i, i)] += armature + h * damping + h * h * spring / 2.0;
            self.net[i] = -self.bias[i] - damping * v[i] - spring * (q[i] + h * v[i] / 2.0);
        }
        // The factors borrow M's memory and give it back.
        let Some(factors) = Cholesky::new(std::mem::take(&mut self.mass)) else { return false };
        self.link_delassus.fill(0.0);
        self.link_delassus.fill_diagonal(h);
        factors.solve_mut(&mut self.link_delassus);
        self.mass = factors.unpack_dirty();
        self.link_speed.copy_from_slice(v);
        self.link_speed.gemv(1.0, &self.link_delassus, &self.net, 1.0);
        true
    }

    pub fn shaft(&self, joint: usize) -> Part {
        if self.rotor_delassus[joint] > 0.0 { Part::Rotor(joint) } else { Part::Link(joint) }
    }

    pub fn speed(&self, part: Part) -> f64 {
        match part {
            Part::Link(i) => self.link_speed[i],
            Part::Rotor(i) => self.rotor_speed[i],
        }
    }

    pub fn delassus(&self, part: Part) -> f64 {
        match part {
            Part::Link(i) => self.link_delassus[(i, i)],
            Part::Rotor(i) => self.rotor_delassus[i],
        }
    }

    /// A torque on one link changes the speed of them all.
    pub fn apply(&mut self, part: Part, torque: f64) {
        match part {
            Part::Link(i) => self.link_speed.axpy(torque, &self.link_delassus.column(i), 1.0),
            Part::Rotor(i) => self.rotor_speed[i] += self.rotor_delassus[i] * torque,
        }
    }
}
