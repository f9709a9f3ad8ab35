//! Looking at files, reading them and removing them.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::platform::reads;

static ALL_READ: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

pub fn exists(path: &Path) -> bool {
    path.exists()
}

pub fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub fn is_folder(path: &Path) -> bool {
    path.is_dir()
}

/// When a file was last changed, in milliseconds since 1970.
pub fn changed(path: &Path) -> u64 {
    let time = path.metadata().and_then(|found| found.modified()).ok();
    time.and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok()).map_or(0, |since| since.as_millis() as u64)
}

/// What a folder holds, in order, so that a search finds the same file on every machine.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The one absolute name of something that exists, with no link or `..` in it.
pub fn canonical(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}

/// A name that means the same from any folder.
pub fn absolute(path: impl AsRef<Path>) -> io::Result<PathBuf> {
    std::path::absolute(path)
}

/// Removes a folder and all that it holds.
pub fn remove_folder(path: &Path) -> io::Result<()> {
    std::fs::remove_dir_all(path)
}

/// Reads a regular file of at most `limit` bytes. A pipe or a device might never end, so it is refused.
pub fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    all_read().insert(path.to_owned());
    let bytes = read_regular(path, limit);
    reads::note_file(path, bytes.as_deref().ok());
    bytes
}

/// Every file that this process has read, or tried to.
pub(super) fn all_read() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    ALL_READ.lock().unwrap_or_else(PoisonError::into_inner)
}

fn read_regular(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other(if metadata.is_dir() { "it is a folder" } else { "it is not a regular file" }));
    }
    if metadata.len() > limit {
        return Err(ErrorKind::FileTooLarge.into());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)?.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit { Err(ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}
