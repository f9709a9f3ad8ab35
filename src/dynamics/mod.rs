//! The terms of the equations of motion: from the energies in `lagrangian`, and by the quick recursions in the rest.

mod coriolis;
mod energy;
mod forward;
mod inverse;
mod lagrangian;
mod mass;
mod servo;
pub mod spatial;
#[cfg(test)]
mod tests;
mod tree;
mod workspace;

pub use lagrangian::Lagrangian;
pub use servo::{Ramp, Servo};
pub use workspace::Dynamics;

/// A model's dry friction is friction·tanh(v / this), which changes sign smoothly. In rad/s or m/s.
pub const FRICTION_SPEED: f64 = 0.02;
