//! One lane: a Bevy `World` of entities, which the window and every command step alike.
//!
//! `tick` has the order of a tick, and `assemble` lists what a lane is made of. `decide` and `control` are the robot's
//! software: they read only what `encoders` and `camera` report. The rest is the world.

mod arm;
mod assemble;
mod blueprint;
mod camera;
mod control;
mod decide;
mod drive;
mod encoders;
mod engine;
mod failure;
mod hull;
mod people;
mod picture;
mod record;
mod remote;
mod scenery;
mod shaper;
mod shapes;
mod simulation;
mod surroundings;
mod tick;

pub use failure::{Ending, Failure};
pub use picture::picture;
pub use record::{Quantity, Sample, Signal, StepResponse, Summary};
pub use remote::{Command, Reading, Remote};
pub use scenery::{Look, Prop};
pub use simulation::Simulation;
