//! One lane: a Bevy `World` of entities, which the window and every command step alike.
//!
//! `tick` has the order of a tick, and `assemble` lists what a lane is made of. `decide` and `control` are the robot's
//! software: they read only what the `sensors` report. The rest is the world.

mod act;
mod arm;
mod assemble;
mod blueprint;
mod control;
mod decide;
mod desk_edge;
mod drive;
mod engine;
mod failure;
mod hull;
mod network;
mod observer;
mod people;
mod picture;
mod record;
mod remote;
mod sampler;
mod scenery;
mod sensors;
mod shaper;
mod shapes;
mod simulation;
mod start;
mod surroundings;
mod tick;
mod training;
mod trial_poses;

pub use failure::{Ending, Failure};
pub use picture::picture;
pub use record::{Quantity, Sample, Signal, StepResponse, Summary};
pub use remote::Remote;
pub use sampler::tick_of_frame;
pub use simulation::Simulation;
pub use training::{Losses, train, train_all};
