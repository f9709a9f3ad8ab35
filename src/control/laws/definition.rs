//! All that the rest of armlab needs to know of a control law.

use nalgebra::Vector3;

use crate::control::controller::Explained;
use crate::control::feedback::Feedback;
use crate::control::{Gains, Model, ModelDynamics};

/// The keys of a law that is built on u = kp·e + ki·∫e + kd·ė.
pub const PID_KEYS: &[&str] = &["kp", "ki", "kd", "wn", "zeta"];

pub struct Definition {
    /// As the block diagram writes it.
    pub formula: &'static str,
    /// The keys of `[controller]` that tune it.
    pub keys: &'static [&'static str],
    /// What its model terms are worked out from, if it has any.
    pub model_input: Option<ModelInput>,
    /// Whether it makes every joint a unit mass, so that its gains are accelerations and not torques.
    pub cancels_inertia: bool,
    /// Its form near a pose, for poles and predicted steps.
    pub linearise: fn(&LinearJoint) -> LinearLaw,
    /// For a law that makes its own gains: the kp and kd that each joint meets at a pose, with the others held still.
    pub own_gains: Option<GainsAt>,
    pub build: fn(Feedback, ModelDynamics, &Model, &Design) -> Box<dyn Explained>,
}

type GainsAt = fn(&Model, &Design, &[f64]) -> Option<Vec<Gains>>;

/// What a law that makes its own gains makes them from. Each reads only its own `keys`.
#[derive(Clone, Debug, Default)]
pub struct Design {
    pub wn: f64,
    pub zeta: f64,
    /// Of the tip along x, y and z, in N/m.
    pub stiffness: Vector3<f64>,
    pub weights: Weights,
    /// About how quickly a payload is learned, in 1/s.
    pub adaptation: f64,
}

/// What the square of each joint's error, speed error and torque costs.
#[derive(Clone, Debug, Default)]
pub struct Weights {
    pub position: Vec<f64>,
    pub velocity: Vec<f64>,
    pub torque: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ModelInput {
    Encoders,
    Reference,
}

/// One joint near a pose: inertia·a + damping·v + (spring + gravity_stiffness)·x + spring·position + weight = τ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LinearJoint {
    /// Its diagonal entry of M, with its armature.
    pub inertia: f64,
    pub damping: f64,
    pub spring: f64,
    /// ∂g/∂q: positive for a link that hangs, negative for one that stands up.
    pub gravity_stiffness: f64,
    /// Its position in the pose, from which x is measured, and g(q) there.
    pub position: f64,
    pub weight: f64,
}

impl LinearJoint {
    pub fn stiffness(&self) -> f64 {
        self.spring + self.gravity_stiffness
    }

    /// The torque that holds it still in the pose.
    pub fn holding(&self) -> f64 {
        self.spring * self.position + self.weight
    }
}

/// A law near the pose: τ = scale·u + stiffness·x + damping·v + reference·x_ref + holding.
#[derive(Clone, Copy, Default)]
pub struct LinearLaw {
    pub scale: f64,
    pub stiffness: f64,
    pub damping: f64,
    pub reference: f64,
    pub holding: f64,
}
