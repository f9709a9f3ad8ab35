//! The control laws, one to a file. In them, u = kp·e + ki·∫e + kd·ė, and ID is the model's inverse dynamics.

mod adaptive;
mod breakaway;
mod computed_torque;
mod definition;
mod feedforward;
mod impedance;
mod limp;
mod lqr;
mod pd_gravity;
mod pid;

pub use breakaway::Breakaway;
pub use definition::{Definition, Design, LinearJoint, LinearLaw, ModelInput, Weights};
pub use lqr::quickest_pole;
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
    /// τ = Jᵀ(K·(p_ref − p) + D·(ṗ_ref − ṗ)) + g(q): the tip gives like a spring of `stiffness` K.
    Impedance,
    /// The gains with the least cost, by `weights`, about the reference and with g(q) cancelled.
    Lqr,
    /// Slotine and Li's law, which learns a point mass at the tip.
    Adaptive,
}

impl Law {
    /// Whether kp, ki and kd tune it.
    pub fn takes_gains(self) -> bool {
        self.definition().own_gains.is_none()
    }

    pub fn definition(self) -> &'static Definition {
        match self {
            Self::None => &limp::DEFINITION,
            Self::Pid => &pid::DEFINITION,
            Self::PdGravity => &pd_gravity::DEFINITION,
            Self::Feedforward => &feedforward::DEFINITION,
            Self::ComputedTorque => &computed_torque::DEFINITION,
            Self::Impedance => &impedance::DEFINITION,
            Self::Lqr => &lqr::DEFINITION,
            Self::Adaptive => &adaptive::DEFINITION,
        }
    }
}
