//! The platform as an operating system provides it.

#[cfg(feature = "gui")]
pub mod drawing;
pub mod files;
#[cfg(feature = "gui")]
pub mod host;
#[cfg(feature = "sim")]
pub mod memory;
pub mod parallel;
pub mod process;
#[cfg(feature = "gui")]
mod quit_key;
mod slots;
mod staged;
mod watcher;
mod worker;

pub use std::time::Instant;

#[cfg(feature = "gui")]
pub use quit_key::disable_quit_key;
pub use slots::SlotFile;
pub use staged::StagedFile;
pub use watcher::Watcher;
pub use worker::{Worker, on_all_cores};
