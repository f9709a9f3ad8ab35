//! What a controller knows about its arm.

use nalgebra::{DMatrix, Vector3};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::dynamics::{Dynamics, FRICTION_SPEED, Lagrangian};
use crate::kinematics::Axes;
use crate::robot::{Coordinate, Robot};

/// The scene's `[robot]` and `[motor]`, and gravity. Nothing of `[reality]` is in here.
#[derive(Clone, Debug)]
pub struct Model {
    /// Its armature includes each motor's reflected inertia.
    pub robot: Robot,
    pub gravity: Vector3<f64>,
    /// One a joint, or none where torque is ideal.
    pub motors: Vec<Motor>,
    pub start: Vec<f64>,
    /// The tip coordinates that count, where the scene names them.
    pub axes: Option<Axes>,
}

impl Model {
    /// The tip coordinates that count: its position, unless the scene says otherwise.
    pub fn counted_axes(&self) -> Axes {
        self.axes.unwrap_or(Axes::POSITION)
    }

    pub fn mass_at_start(&self) -> DMatrix<f64> {
        ModelDynamics::new(self).mass_matrix(&self.start)
    }

    /// What each joint carries at the start: M's diagonal.
    pub fn inertias(&self) -> Vec<f64> {
        self.mass_at_start().diagonal().data.into()
    }
}

/// The voltage limit of a geared DC motor, as its joint feels it: the torque lies within ±`stall` − `back_emf`·v.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motor {
    pub stall: f64,
    pub back_emf: f64,
    /// The part of its joint's damping that acts on the rotor.
    pub damping: f64,
}

impl Motor {
    pub const IDEAL: Self = Self { stall: f64::INFINITY, back_emf: 0.0, damping: 0.0 };

    /// With no current loop, τ = command − back_emf·v at any voltage: the back-EMF is a damper.
    pub fn driven_by_voltage(self) -> Self {
        Self { back_emf: 0.0, damping: self.damping + self.back_emf, ..self }
    }

    /// From V = R·i + kt·N·v and τ = N·kt·i.
    pub fn new(gear: f64, kt: f64, resistance: f64, voltage: f64) -> Self {
        Self { stall: gear * kt * voltage / resistance, back_emf: (gear * kt).powi(2) / resistance, damping: 0.0 }
    }

    /// As much of `torque` as it can give at the speed `v`.
    pub fn delivers(self, torque: f64, v: f64) -> f64 {
        torque.min(self.stall - self.back_emf * v).max(-self.stall - self.back_emf * v)
    }
}

/// How the model's M, C and g are worked out. The torque is the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Formulation {
    /// By the recursive Newton–Euler algorithm, which is the quickest.
    #[default]
    NewtonEuler,
    /// From the kinetic and potential energy, by the Euler–Lagrange equation, on each tick.
    Lagrange,
}

/// The model's inverse dynamics, joints and all.
#[derive(Clone)]
pub struct ModelDynamics {
    pub rigid: Dynamics,
    /// If there is one, it is used in place of `rigid`.
    lagrangian: Option<Lagrangian>,
    joints: Vec<Coordinate>,
}

impl ModelDynamics {
    pub fn new(model: &Model) -> Self {
        Self::formulated(model, Formulation::NewtonEuler)
    }

    pub fn formulated(model: &Model, formulation: Formulation) -> Self {
        Self {
            rigid: Dynamics::new(&model.robot, model.gravity),
            lagrangian: (formulation == Formulation::Lagrange).then(|| Lagrangian::new(&model.robot, model.gravity)),
            joints: model.robot.coordinates.clone(),
        }
    }

    pub fn without_dry_friction(mut self) -> Self {
        for joint in &mut self.joints {
            joint.friction = 0.0;
        }
        self
    }

    /// g(q).
    pub fn gravity(&mut self, q: &[f64], tau: &mut [f64]) {
        match &mut self.lagrangian {
            Some(lagrangian) => {
                lagrangian.place(q);
                tau.copy_from_slice(lagrangian.gravity_torque.as_slice());
            }
            None => self.rigid.gravity(q, tau),
        }
    }

    /// τ = M(q)a + C(q, v)v + g(q) + armature·a + damping·v + friction·sign(v) + spring·q.
    pub fn inverse(&mut self, q: &[f64], v: &[f64], a: &[f64], tau: &mut [f64]) {
        match &mut self.lagrangian {
            Some(lagrangian) => lagrangian.inverse(q, v, a, tau),
            None => self.rigid.inverse(q, v, a, tau),
        }
        for (i, joint) in self.joints.iter().enumerate() {
            tau[i] += joint.armature * a[i] + joint.damping * v[i] + joint.spring * q[i];
            if joint.friction > 0.0 {
                tau[i] += joint.friction * (v[i] / FRICTION_SPEED).tanh();
            }
        }
    }

    /// M(q), with the armature on its diagonal.
    pub fn mass_matrix(&mut self, q: &[f64]) -> DMatrix<f64> {
        let mut mass = DMatrix::zeros(q.len(), q.len());
        self.fill_mass_matrix(q, &mut mass);
        mass
    }

    pub fn fill_mass_matrix(&mut self, q: &[f64], mass: &mut DMatrix<f64>) {
        self.rigid.mass_matrix(q, mass);
        for (i, joint) in self.joints.iter().enumerate() {
            mass[(i, i)] += joint.armature;
        }
    }
}
