//! The platform as a web page provides it: no disk, no threads and no other programs. `web/page.js` is the other half.

pub mod drawing;
pub mod files;
pub mod host;
pub mod memory;
mod page;
pub mod parallel;
pub mod process;
mod worker;
mod written;

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub use web_time::Instant;
pub use worker::{Worker, on_all_cores};
pub use written::StagedFile;

/// A page's files never change behind its back.
#[derive(Default)]
pub struct Watcher {}

impl Watcher {
    pub fn new(_: Vec<PathBuf>) -> Self {
        Self {}
    }

    pub fn take_change(&mut self) -> bool {
        false
    }

    pub fn wake(&mut self, _: impl Fn() + Send + 'static) {}
}

/// Only sweeps keep one, and a page runs none.
pub struct SlotFile {}

impl SlotFile {
    pub fn claim(_: &Path) -> io::Result<Self> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn open(_: &Path) -> io::Result<Self> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn read(&self, _: u64, _: &mut [u8]) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn write(&self, _: u64, _: &[u8]) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}

/// A page cannot keep its browser from quitting.
pub fn disable_quit_key() {}
