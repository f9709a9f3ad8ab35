//! The terms of the equations of motion, and recursive inverse and forward dynamics.

mod coriolis;
mod energy;
mod forward;
mod inverse;
mod mass;
pub mod spatial;
mod tree;

// The derivation to read. Its one job in the program is to check the recursions.
#[cfg(test)]
mod lagrangian;
#[cfg(test)]
mod tests;

pub use tree::Dynamics;

/// A model's dry friction is friction·tanh(v / this), which changes sign smoothly. In rad/s or m/s.
pub const FRICTION_SPEED: f64 = 0.02;
