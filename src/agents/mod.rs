//! From camera frames to references: a blind arm, the classical pipeline, a scripted policy and the hybrid.

mod agent;
mod blind;
mod briefing;
mod classical;
mod course;
mod frame;
mod hybrid;
mod motion;
mod perception;
mod policy;
mod rule;
mod safety;
mod settings;
mod status;
mod steering;
mod supervisor;
#[cfg(test)]
mod tests;
mod tracker;

pub use briefing::{Briefing, Shuttle};
pub use frame::Frame;
pub use settings::{Kind, Settings};
pub use status::{Activity, Fate, PipelineStage, Span, Status, Wait};
pub use steering::Steering;
pub use supervisor::Supervisor;
