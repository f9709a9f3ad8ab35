//! From camera frames to references: one file for each kind of agent, and the parts that they share.

mod agent;
mod blind;
mod briefing;
mod cargo;
mod chunks;
mod classical;
mod course;
mod frame;
mod hybrid;
mod motion;
mod network;
mod onnx;
mod perception;
mod pick_place;
mod policy;
mod reactive;
mod rule;
mod safety;
mod settings;
mod status;
mod steering;
mod supervisor;
#[cfg(test)]
mod tests;
mod tracker;

pub use briefing::{AgentConfig, Shuttle};
pub use cargo::{IN_PLACE, Item, PickPlaceSpec};
pub use frame::Frame;
pub use network::observation_size;
pub use onnx::Onnx;
pub use settings::{Chunking, Kind, Settings};
pub use status::{Activity, PassOutcome, PipelineStage, Span, Status, Wait};
pub use steering::Steering;
pub use supervisor::Supervisor;
