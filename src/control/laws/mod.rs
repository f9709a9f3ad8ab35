//! The control laws, one to a file. In each, u = kp·e + ki·∫e + kd·ė, and ID is the model's inverse dynamics.

mod breakaway;
mod computed_torque;
mod definition;
mod feedforward;
mod limp;
mod pd_gravity;
mod pid;

pub use breakaway::Breakaway;
pub use definition::{Definition, LinearJoint, LinearLaw, ModelInput};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How the feedback u = kp·e + ki·∫e + kd·ė and the model's inverse dynamics ID become a torque.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Law {
    /// τ = 0: the arm is limp.
    None,
    /// τ = u. Assumes nothing, so a load must be met by an error or its integral.
    Pid,
    /// τ = u + g(q). Assumes that the masses are known.
    PdGravity,
    /// τ = u + ID(q_ref, v_ref, a_ref). Assumes that the arm is near its reference.
    Feedforward,
    /// τ = ID(q, v, a_ref + u). With an exact model, each joint's error obeys ë + kd·ė + kp·e + ki·∫e = 0.
    #[default]
    ComputedTorque,
}

impl Law {
    pub fn definition(self) -> &'static Definition {
        match self {
            Self::None => &limp::DEFINITION,
            Self::Pid => &pid::DEFINITION,
            Self::PdGravity => &pd_gravity::DEFINITION,
            Self::Feedforward => &feedforward::DEFINITION,
            Self::ComputedTorque => &computed_torque::DEFINITION,
        }
    }
}
