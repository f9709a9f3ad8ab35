//! References, control laws, tuning rules and linear analysis.
//!
//! Nothing here can see the plant: a controller is given the model and what the sensors report.

mod breakaway;
mod control_loop;
mod controller;
mod default_gains;
mod excite;
mod feedback;
mod follow;
mod gains;
mod grip;
pub mod laws;
pub mod linear;
mod logged;
mod model;
mod moves;
mod observer;
mod rate;
mod riccati;
mod rules;
mod shaper;
mod state;
mod task;
mod tuning;
mod written_out;

pub use control_loop::{ControlLoop, Parts};
pub use controller::{Controller, Signals};
pub use default_gains::Demands;
pub use excite::Excitation;
pub use follow::{Follow, TipPath};
pub use gains::Gains;
pub use grip::Grip;
pub use logged::LoggedTrajectory;
pub use model::{Formulation, Model, ModelDynamics, Motor};
pub use moves::Moves;
pub use observer::Observing;
pub use rate::RateLimiter;
pub use rules::{TuningRule, Ultimate};
pub use shaper::{Shaper, Shaping};
pub use state::{JointState, Reference, minimum_jerk};
pub use task::{Task, TrajectoryGenerator};
pub use tuning::Tuning;
pub use written_out::written_out;
