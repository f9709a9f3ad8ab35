//! Small notes that outlast the program, and the date to judge their age by.

use std::io::Write;
use std::path::PathBuf;
use std::time::SystemTime;

use super::StagedFile;

/// The folder that each system has for a program's own state.
fn path(name: &str) -> Option<PathBuf> {
    let folder = |variable| std::env::var_os(variable).map(PathBuf::from).filter(|folder| folder.is_absolute());
    let state =
        folder("XDG_STATE_HOME").or(folder("LOCALAPPDATA")).or_else(|| Some(folder("HOME")?.join(".local/state")));
    Some(state?.join("armlab").join(name))
}

pub fn recall(name: &str) -> Option<String> {
    std::fs::read_to_string(path(name)?).ok()
}

pub fn remember(name: &str, text: &str) -> Result<(), String> {
    let path = path(name).ok_or("there is no home folder")?;
    let write = || {
        std::fs::create_dir_all(path.parent().unwrap_or(&path))?;
        let mut file = StagedFile::create(&path)?;
        file.write_all(text.as_bytes())?;
        file.commit()
    };
    write().map_err(|cause| format!("cannot write `{}`: {cause}", path.display()))
}

pub fn seconds_since_1970() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs())
}
