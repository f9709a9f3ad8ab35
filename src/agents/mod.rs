//! From camera frames to references: one file for each kind of agent, and the parts that they share.

mod agent;
mod blind;
mod chunks;
mod classical;
mod config;
mod description;
mod frame;
mod goals;
mod hybrid;
mod motion;
mod network;
mod onnx;
mod pick_place;
mod pick_place_spec;
mod pipeline;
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
mod timeline;
mod tracker;
mod worker;

pub use config::{AgentConfig, Shuttle};
pub use description::Description;
pub use frame::Frame;
pub use network::observation_size;
pub use onnx::Onnx;
pub use pick_place_spec::{IN_PLACE, Item, PickPlaceSpec};
pub use settings::{Chunking, Kind, Settings};
use status::Decision;
pub use status::{Activity, Status, Wait};
pub use steering::Steering;
pub use supervisor::Supervisor;
pub use timeline::{PassOutcome, PipelineStage, Span};
