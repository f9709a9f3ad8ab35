//! A file that threads read and write in place, each at an offset of its own.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

pub struct SlotFile(Mutex<File>);

impl SlotFile {
    /// Opens it to write, and creates it and its folder if need be. Fails with `WouldBlock` if another process has
    /// claimed it. The system lifts the claim however that process ends.
    pub fn claim(path: &Path) -> io::Result<Self> {
        fs::create_dir_all(path.parent().ok_or(ErrorKind::IsADirectory)?)?;
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Err(ErrorKind::WouldBlock.into()),
            // Some clusters' file systems have no locks.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Self(Mutex::new(file))),
        }
    }

    /// Opens it to read.
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(Self(Mutex::new(File::open(path)?)))
    }

    pub fn read(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        self.at(offset, |file| file.read_exact(bytes))
    }

    pub fn write(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.at(offset, |file| file.write_all(bytes))
    }

    fn at(&self, offset: u64, act: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset))?;
        act(&mut file)
    }
}
