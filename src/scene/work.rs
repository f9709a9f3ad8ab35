//! What a lane's `[task]` comes to.

use std::sync::Arc;

use crate::agents::{PickPlaceSpec, Shuttle};
use crate::control::{Recording, Task};

/// Who makes the reference.
#[derive(Clone, Debug)]
pub enum Work {
    Task(Task),
    /// The agent does.
    Shuttle(Box<Shuttle>),
}

impl Work {
    /// What there is to carry, on a `pick_place` task.
    pub fn pick_place(&self) -> Option<&PickPlaceSpec> {
        match self {
            Self::Shuttle(shuttle) => shuttle.pick_place.as_ref(),
            Self::Task(_) => None,
        }
    }

    /// The log that is replayed, if it has what a real arm read.
    pub fn measured(&self) -> Option<&Arc<Recording>> {
        match self {
            Self::Task(Task::Replay(recording)) if recording.is_measured() => Some(recording),
            _ => None,
        }
    }
}
