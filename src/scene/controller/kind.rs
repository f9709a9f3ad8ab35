//! `controller.kind`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How the feedback u = kp·e + ki·∫e + kd·ė and the model's inverse dynamics ID become a torque.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum LawKind {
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
    /// Whatever `formula` says.
    Formula,
}

impl LawKind {
    /// The keys of `[controller]` that tune it.
    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Impedance => &["stiffness", "zeta", "wn"],
            Self::Lqr => &["weights"],
            Self::Adaptive => &["wn", "adaptation"],
            Self::Formula => &["formula", "parameters"],
            _ => &["kp", "ki", "kd", "wn", "zeta"],
        }
    }
}
