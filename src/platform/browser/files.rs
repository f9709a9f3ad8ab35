//! The files that the user has given the page, kept in memory. Their names are relative, so that a scene saved here finds
//! its robot beside it on a desktop too.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

use crate::platform::reads;

/// Of all that one zip file holds, in bytes.
const LARGEST_UNPACKED: u64 = 512 << 20;

thread_local!(static FILES: RefCell<BTreeMap<PathBuf, Vec<u8>>> = const { RefCell::new(BTreeMap::new()) });
// Those that the page has not stored yet.
thread_local!(static NEW: RefCell<BTreeSet<PathBuf>> = const { RefCell::new(BTreeSet::new()) });

/// With no root, `.` or `..` in it.
fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => plain.push(name),
            Component::ParentDir => drop(plain.pop()),
            _ => {}
        }
    }
    plain
}

/// Takes in a file, or all that it holds if it is a zip. Returns the names that it added.
pub(super) fn add(path: &Path, bytes: Vec<u8>) -> io::Result<Vec<PathBuf>> {
    let path = plain(path);
    let is_zip = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("zip"));
    let added = if is_zip { unpack(&path.with_extension(""), &bytes)? } else { vec![(path, bytes)] };
    let names: Vec<PathBuf> = added.iter().map(|(path, _)| path.clone()).collect();
    NEW.with_borrow_mut(|new| new.extend(names.iter().cloned()));
    FILES.with_borrow_mut(|files| files.extend(added));
    Ok(names)
}

/// Gives `take` each of these files that has been added since it was last taken.
pub(super) fn take_new(paths: &[PathBuf], take: impl Fn(&Path, &[u8])) {
    for path in paths.iter().map(|path| plain(path)) {
        if NEW.with_borrow_mut(|new| new.remove(&path)) {
            FILES.with_borrow(|files| files.get(&path).into_iter().for_each(|bytes| take(&path, bytes)));
        }
    }
}

fn unpack(folder: &Path, bytes: &[u8]) -> io::Result<Vec<(PathBuf, Vec<u8>)>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let (mut files, mut room) = (Vec::new(), LARGEST_UNPACKED);
    for index in 0..archive.len() {
        let entry = archive.by_index(index)?;
        let Some(name) = entry.enclosed_name().filter(|_| entry.is_file()) else { continue };
        let mut bytes = Vec::new();
        entry.take(room + 1).read_to_end(&mut bytes)?;
        let too_large = || io::Error::other(format!("it holds more than {} MiB", LARGEST_UNPACKED >> 20));
        room = room.checked_sub(bytes.len() as u64).ok_or_else(too_large)?;
        files.push((plain(&folder.join(name)), bytes));
    }
    Ok(files)
}

pub fn exists(path: &Path) -> bool {
    is_file(path) || is_folder(path)
}

pub fn is_file(path: &Path) -> bool {
    FILES.with_borrow(|files| files.contains_key(&plain(path)))
}

pub fn is_folder(path: &Path) -> bool {
    plain(path).as_os_str().is_empty() || !entries(path).is_empty()
}

/// A page keeps no times.
pub fn changed(_: &Path) -> u64 {
    0
}

pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let inside = plain(folder);
    FILES.with_borrow(|files| {
        let below = files.range(inside.clone()..).map_while(|(path, _)| path.strip_prefix(&inside).ok());
        let names: BTreeSet<_> = below.filter_map(|rest| rest.iter().next()).collect();
        names.into_iter().map(|name| folder.join(name)).collect()
    })
}

pub fn canonical(path: &Path) -> Option<PathBuf> {
    exists(path).then(|| plain(path))
}

pub fn absolute(path: impl AsRef<Path>) -> io::Result<PathBuf> {
    Ok(plain(path.as_ref()))
}

pub fn remove_folder(_: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let bytes = FILES.with_borrow(|files| match files.get(&plain(path)) {
        Some(bytes) if bytes.len() as u64 > limit => Err(ErrorKind::FileTooLarge.into()),
        Some(bytes) => Ok(bytes.clone()),
        None => Err(io::Error::new(ErrorKind::NotFound, "this page has not been given it: drop it here with the rest")),
    });
    reads::note_file(path, bytes.as_deref().ok());
    bytes
}
