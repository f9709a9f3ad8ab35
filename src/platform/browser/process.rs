//! A page has no environment, and can start no program.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use crate::platform::reads;

pub struct Finished {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

pub fn run(_program: &str, _arguments: &[String], _hidden: &[&str]) -> io::Result<Finished> {
    Err(ErrorKind::Unsupported.into())
}

pub fn own_path() -> io::Result<PathBuf> {
    Err(ErrorKind::Unsupported.into())
}

pub fn variable(name: &str) -> Option<String> {
    reads::note_variable(name, None);
    None
}

pub fn memory() -> Option<[u64; 2]> {
    None
}
