//! The platform as an operating system provides it.

pub mod files;
pub mod parallel;
pub mod process;
mod slots;
mod staged;
mod worker;

pub use std::time::Instant;

pub use slots::SlotFile;
pub use staged::StagedFile;
pub use worker::{Worker, on_all_cores};
