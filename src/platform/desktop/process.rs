//! This program and others.

use std::io;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::platform::reads;

/// How another program ended, and what it printed.
pub struct Finished {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a program to its end, without the environment variables whose names start with one of `hidden`.
pub fn run(program: &str, arguments: &[String], hidden: &[&str]) -> io::Result<Finished> {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        if hidden.iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes())) {
            command.env_remove(name);
        }
    }
    let output = command.args(arguments).stdin(Stdio::null()).output()?;
    Ok(Finished {
        succeeded: output.status.success(),
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    })
}

/// This program's own file.
pub fn own_path() -> io::Result<PathBuf> {
    std::env::current_exe()
}

/// An environment variable.
pub fn variable(name: &str) -> Option<String> {
    let value = std::env::var(name).ok();
    reads::note_variable(name, value.as_deref());
    value
}

/// This process's resident memory, now and at its peak, in KiB. Only Linux tells.
pub fn memory() -> Option<[u64; 2]> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let field = |name| status.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok());
    Some([field("VmRSS:")?, field("VmHWM:")?])
}
