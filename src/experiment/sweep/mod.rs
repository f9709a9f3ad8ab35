//! Many runs of one scene, over its lanes, seeds and varied keys.
//!
//! A [`Plan`] numbers the runs, and a run's result depends on nothing but its number. Each result has its own place
//! in a [`Folder`], so it does not matter which thread, process or machine made it, or when.

mod experiment;
mod figures;
mod folder;
mod inputs;
mod journal;
mod manifest;
mod merge;
mod plan;
mod report;
mod slurm;
mod statistics;

pub use experiment::Experiment;
pub use folder::Folder;
pub use merge::merge;
pub use plan::{Plan, Shard};
pub use report::publish;
pub use slurm::{Cluster, Options, Submitted};
