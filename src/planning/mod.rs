//! Clearance, path search, timing and grasps.

mod enclose;
mod grasp;
mod jaws;
mod search;
mod shapes;
mod shorten;
mod space;
mod surface;
#[cfg(test)]
mod tests;
mod timing;
mod wrapping;

pub use grasp::Gripper;
pub use search::{NoPath, Query};
pub use shapes::{Ball, Capsule, Forearm, Gap, Limb, Obstacle};
pub use space::{Space, Surroundings};
pub use timing::{MotionLimits, Trajectory};
pub use wrapping::wrap;
