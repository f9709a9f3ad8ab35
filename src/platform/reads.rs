//! What a piece of work read. Every file comes in through `files::read`, which notes it here, so a sweep and the
//! window's watcher learn a scene's files without knowing which keys name them.
//!
//! A cache must keep what was read beside each value, and [`repeat`] it whenever it gives the value out.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::Fingerprint;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    File(PathBuf),
    /// An environment variable, as a xacro file may ask for.
    Variable(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Read {
    pub source: Source,
    /// `None` for a file that could not be read.
    pub contents: Option<Fingerprint>,
}

thread_local! {
    static RECORD: RefCell<Option<Vec<Read>>> = const { RefCell::new(None) };
}

/// Does `work`, and also gives what it read, in order. That is kept out of any record that the caller is part of.
pub fn record<T>(work: impl FnOnce() -> T) -> (T, Vec<Read>) {
    /// Puts the caller's record back, even after a panic.
    struct Outer(Option<Vec<Read>>);
    impl Drop for Outer {
        fn drop(&mut self) {
            RECORD.set(self.0.take());
        }
    }
    let _outer = Outer(RECORD.replace(Some(Vec::new())));
    let result = work();
    (result, RECORD.take().unwrap_or_default())
}

/// Does `work`, whose reading is only a search for other files, and differs with where they are kept.
pub fn unrecorded<T>(work: impl FnOnce() -> T) -> T {
    record(work).0
}

/// Counts what was read earlier as read again now.
pub fn repeat(earlier: &[Read]) {
    for read in earlier {
        note(|| read.clone());
    }
}

pub(super) fn note_file(path: &Path, bytes: Option<&[u8]>) {
    note(|| Read { source: Source::File(path.to_owned()), contents: bytes.map(fingerprint) });
}

/// A value that is an absolute path only says where files are kept, and those count for themselves.
pub(super) fn note_variable(name: &str, value: Option<&str>) {
    let contents = match value {
        None => Fingerprint::EMPTY,
        Some(path) if Path::new(path).is_absolute() => Fingerprint::EMPTY.and("/"),
        Some(text) => Fingerprint::EMPTY.and("=").and(text),
    };
    note(|| Read { source: Source::Variable(name.to_owned()), contents: Some(contents) });
}

fn note(read: impl FnOnce() -> Read) {
    RECORD.with_borrow_mut(|record| {
        if let Some(record) = record {
            record.push(read());
        }
    });
}

/// A text is the same with Windows's line ends, which Git may give it on another machine.
fn fingerprint(bytes: &[u8]) -> Fingerprint {
    if bytes.contains(&0) {
        // FNV takes a byte at a time, which is slow on a robot's megabytes of meshes.
        return Fingerprint(twox_hash::XxHash64::oneshot(0, bytes));
    }
    let mut fingerprint = Fingerprint::EMPTY;
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        fingerprint = match line.strip_suffix(b"\r\n") {
            Some(text) => fingerprint.and(text).and("\n"),
            None => fingerprint.and(line),
        };
    }
    fingerprint
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::{files, parallel};

    #[test]
    fn a_record_has_each_read_in_order_from_any_thread_but_for_searches() {
        let folder = tempfile::tempdir().unwrap();
        let paths: Vec<_> = (0..20).map(|i| folder.path().join(i.to_string())).collect();
        std::fs::write(&paths[3], "a").unwrap();
        let (_, reads) = record(|| {
            unrecorded(|| files::read(&paths[3], 9).unwrap());
            parallel::map(&paths, |path| files::read(path, 9).is_ok())
        });
        // FNV-1a's published value for "a".
        let contents = |i| (i == 3).then_some(Fingerprint(0xaf63_dc4c_8601_ec8c));
        let expected = (0..20).map(|i| Read { source: Source::File(paths[i].clone()), contents: contents(i) });
        assert_eq!(reads, expected.collect::<Vec<_>>());
    }

    #[test]
    fn line_ends_count_only_in_a_binary_file() {
        assert_eq!(fingerprint(b"a\r\nb\r\nc"), fingerprint(b"a\nb\nc"));
        assert_ne!(fingerprint(b"a\nb"), fingerprint(b"ab"));
        assert_ne!(fingerprint(b"\0\r\n"), fingerprint(b"\0\n"));
    }
}
