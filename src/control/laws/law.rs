//! All that the rest of armlab needs to know of a control law.

use std::any::Any;
use std::fmt;

use nalgebra::{DMatrix, DVector};

use crate::control::feedback::Feedback;
use crate::control::{Gains, Model, ModelDynamics, Signals};

/// A control law, with its settings and its memory. Each run has its own copy.
pub trait Law: Any + CloneLaw + Send + Sync {
    fn outline(&self) -> Outline;

    /// Writes a torque for each joint, or says why it has none.
    fn control(&mut self, signals: &Signals, blocks: &mut Blocks, torque: &mut [f64]) -> Result<(), String>;

    /// Its form near a pose, for poles and predicted steps, or why it has none.
    fn linearise(&self, _: &LinearJoint, _pose: &[f64]) -> Result<LinearLaw, String> {
        Err("This law has no linear form.".into())
    }

    /// For a law that makes its own gains: the kp and kd that each joint meets at a pose, with the others held still.
    fn gains_at(&self, _: &Model, _pose: &[f64]) -> Option<Vec<Gains>> {
        None
    }

    /// The P, I and D parts of each joint's last torque, for an arm at `q`.
    fn pid_parts(&self, blocks: &mut Blocks, _q: &[f64]) -> Vec<[f64; 3]> {
        blocks.feedback.terms.clone()
    }

    /// The mass at the tip that it has learned of, if it learns one.
    fn payload_estimate(&self) -> Option<f64> {
        None
    }

    /// What is doubtful in its settings.
    fn warning(&self) -> Option<String> {
        None
    }
}

/// What laws are built from: u = kp·e + ki·∫e + kd·ė with the scene's gains, and the model's dynamics.
pub struct Blocks {
    pub feedback: Feedback,
    pub model: ModelDynamics,
}

/// What kind of law it is.
#[derive(Clone, Copy, Default)]
pub struct Outline {
    /// As the block diagram writes it.
    pub equation: &'static str,
    /// Its torque in the language of typed laws, from u and the names on offer there, if that can say it.
    pub as_formula: Option<&'static str>,
    /// What its model terms are worked out from, if it has any.
    pub model_input: Option<ModelInput>,
    /// Whether it makes every joint a unit mass, so that its gains are accelerations and not torques.
    pub cancels_inertia: bool,
    /// Whether kp, ki and kd are nothing to it.
    pub has_own_gains: bool,
    /// Whether it never gives a torque.
    pub is_limp: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ModelInput {
    Encoders,
    Reference,
}

pub trait CloneLaw {
    fn boxed(&self) -> Box<dyn Law>;
}

impl<L: Law + Clone> CloneLaw for L {
    fn boxed(&self) -> Box<dyn Law> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Law> {
    fn clone(&self) -> Self {
        self.boxed()
    }
}

impl fmt::Debug for dyn Law {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.outline().equation)
    }
}

impl dyn Law {
    /// The inertia that each joint's feedback pushes on at the start: M's diagonal, or 1 if the law has cancelled it.
    pub fn inertias(&self, model: &Model) -> Vec<f64> {
        if self.outline().cancels_inertia { vec![1.0; model.start.len()] } else { model.inertias() }
    }
}

/// One joint near a pose: inertia·a + damping·v + (spring + gravity_stiffness)·x + spring·position + weight = τ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LinearJoint {
    pub index: usize,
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

/// A law near the pose: τ = scale·u + stiffness·x + damping·v + reference·x_ref + holding + c·z.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LinearLaw {
    pub scale: f64,
    pub stiffness: f64,
    pub damping: f64,
    pub reference: f64,
    pub holding: f64,
    pub memory: Option<LinearMemory>,
}

/// A law's own states z, sampled at its rate: (z′ − z) / T = A·z + B·(x, v, x_ref).
#[derive(Clone, Debug, PartialEq)]
pub struct LinearMemory {
    pub a: DMatrix<f64>,
    pub b: DMatrix<f64>,
    pub c: DVector<f64>,
    /// How many of them outlast an update. The others are gone at once, and add no pole that could be seen.
    pub lasting: usize,
}
