//! Linear analysis of one joint's loop: matrices, poles, root locus, frequency response and the predicted step.
//!
//! The other joints are taken to be held still, and limits, friction and play are left out. The controller's hold is
//! treated exactly, and a delay by a Padé approximant.

mod bode;
mod joint_loop;
mod locus;
mod poles;
mod response;
mod state_space;
#[cfg(test)]
mod tests;

pub use bode::{Bode, Point};
pub use joint_loop::JointLoop;
pub use locus::{Branch, Gain};
pub use poles::{Pole, Stability};
pub use response::Stimulus;
use state_space::StateSpace;
