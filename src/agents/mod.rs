//! From camera frames to references: one file for each kind of agent, and the parts that they share.

mod advice;
mod agent;
mod blind;
mod chunks;
mod classical;
mod config;
mod description;
mod detector;
mod external;
mod frame;
mod goals;
mod hybrid;
mod jaws;
mod judge;
mod motion;
mod network;
mod pick_place;
mod pick_place_spec;
mod pipeline;
mod policy;
mod progress;
mod reactive;
mod rule;
mod safety;
mod sag;
mod settings;
mod status;
mod supervisor;
mod teacher;
#[cfg(test)]
mod tests;
mod timeline;
mod tracker;
mod worker;

pub use advice::{LEAD, advise};
pub use config::{AgentConfig, Shuttle};
pub use description::Description;
pub use detector::{Detector, KnownHand, KnownObject};
pub use external::follow_as_written;
pub use frame::Frame;
pub use network::{Network, Wiring};
pub use pick_place_spec::{IN_PLACE, Item, PickPlaceSpec};
pub use settings::{Chunking, Kind, Settings};
pub use status::{Activity, Decision, Status, Wait};
pub use supervisor::Supervisor;
pub use timeline::{PassOutcome, PipelineStage, Span};
