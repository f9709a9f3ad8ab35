//! A robot-arm laboratory: versions of one arm side by side, in real physics, and why they differ.
//!
//! Most of armlab is reached through its command line and scene files. The library is the small part that programs
//! can rely on for good:
//!
//! - [`Robot`] reads a built-in arm, or a URDF, xacro, MJCF or Denavit–Hartenberg file.
//! - [`Kinematics`] and [`Dynamics`] give its poses, Jacobians and equations of motion.
//! - [`Scene`] reads and edits a scene, and `Simulation` (with the `sim` feature) steps one of its lanes.
//! - A [`Controller`] of your own can drive that lane.
//!
//! ```
//! use armlab::nalgebra::Vector3;
//!
//! # fn main() -> armlab::Result<()> {
//! let robot = armlab::Robot::load("ur5")?;
//! let mut holding = vec![0.0; robot.dof()];
//! armlab::Dynamics::new(&robot, Vector3::new(0.0, 0.0, -9.81)).gravity(&robot.default_pose(), &mut holding);
//! assert!(holding[0].abs() < 1e-9, "gravity cannot turn the upright first joint");
//! # Ok(())
//! # }
//! ```
//!
//! Units are SI, and z is up. Joints are ordered depth first from the root.

#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "gui"),
    allow(dead_code, unused_imports, reason = "a smaller build leaves out the callers of part of the lower modules")
)]

// A module imports only from those above it.
mod platform;

mod input;

mod output;

mod robot;

mod formats;

mod render;

mod kinematics;

mod dynamics;

mod derive;

mod fit;

mod interface;

mod learn;

mod formula;

mod control;

mod planning;

mod agents;

mod scene;

mod looks;

#[cfg(feature = "sim")]
mod sim;

#[cfg(feature = "sim")]
mod experiment;

#[cfg(feature = "gui")]
mod viewer;

#[cfg(feature = "bench")]
mod bench;

mod cli;

pub use cli::main;
pub use control::{Controller, Signals};
pub use dynamics::Dynamics;
pub use input::{Error, Result};
pub use kinematics::Kinematics;
/// The version of nalgebra whose types this crate's functions take and return.
pub use nalgebra;
pub use robot::Robot;
pub use scene::Scene;
#[cfg(feature = "sim")]
pub use sim::Simulation;
