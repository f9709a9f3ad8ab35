//! The platform as an operating system provides it.

pub mod files;
#[cfg(feature = "gui")]
pub mod host;
pub mod parallel;
pub mod process;
mod slots;
mod staged;
mod watcher;
mod worker;

pub use std::time::Instant;

pub use slots::SlotFile;
pub use staged::StagedFile;
pub use watcher::Watcher;
pub use worker::{Worker, on_all_cores};
