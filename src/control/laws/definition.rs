//! All that the rest of armlab needs to know of a control law.

use crate::control::ModelDynamics;
use crate::control::controller::Explained;
use crate::control::feedback::Feedback;

pub struct Definition {
    /// As the block diagram writes it.
    pub formula: &'static str,
    /// What its model terms are worked out from, if it has any.
    pub model_input: Option<ModelInput>,
    /// Whether it makes every joint a unit mass, so that its gains are accelerations and not torques.
    pub cancels_inertia: bool,
    /// Its form near a pose, for poles and predicted steps.
    pub linearise: fn(&LinearJoint) -> LinearLaw,
    pub build: fn(Feedback, ModelDynamics) -> Box<dyn Explained>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ModelInput {
    Encoders,
    Reference,
}

/// One joint near a pose: inertia·a + damping·v + (spring + gravity_stiffness)·x + spring·position + weight = τ.
pub struct LinearJoint {
    pub inertia: f64,
    pub damping: f64,
    pub spring: f64,
    pub gravity_stiffness: f64,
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
