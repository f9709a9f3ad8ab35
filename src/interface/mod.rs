//! Where the arm meets whatever drives it. Sensors publish named channels, and a driver answers with an action.
//!
//! A program under `serve`, a Gymnasium environment, an ONNX network and an export all read this one list of channels,
//! so what is recorded in one place can be learned from, and run, in any other.

mod action;
mod channel;
mod observation;

pub use action::{Action, ActionKind};
pub use channel::{Channel, Channels, Content, Equipment, Unit};
pub use observation::Observation;
