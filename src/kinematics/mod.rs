//! Forward kinematics, Jacobians, inverse kinematics and the workspace.

mod analysis;
mod axes;
mod dh;
mod forward;
pub mod ik;
mod jacobian;
mod plane;
mod range;
mod rotation;
mod trig;
mod workspace;

#[cfg(test)]
pub mod fixtures;

pub use analysis::Analysis;
pub use axes::Axes;
pub use dh::{DhRow, DhTable};
pub use forward::{JointAxis, Kinematics};
pub use jacobian::displacement;
pub use plane::plane_of;
pub use range::JointRange;
pub use rotation::{euler_zyx, z_onto};
pub use trig::sin_cos;
pub use workspace::Workspace;
