//! The control laws, one to a file. In them, u = kp·e + ki·∫e + kd·ė, and ID is the model's inverse dynamics.

mod adaptive;
mod computed_torque;
mod feedforward;
mod impedance;
mod law;
mod limp;
mod lqr;
mod own;
mod pd_gravity;
mod pid;
mod typed;

pub use adaptive::Adaptive;
pub use computed_torque::ComputedTorque;
pub use feedforward::Feedforward;
pub use impedance::Impedance;
pub use law::{Blocks, Law, LinearJoint, LinearLaw, ModelInput};
pub use limp::Limp;
pub use lqr::{Lqr, Weights};
pub use own::Own;
pub use pd_gravity::PdGravity;
pub use pid::Pid;
pub use typed::{Formula, NAMES, Parameter};
