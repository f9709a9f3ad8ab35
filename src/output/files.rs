//! Writing a file so that a reader sees the old one or the whole new one, never a part.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::input::{Error, Result};
use crate::platform::StagedFile;

/// Replaces the file at `path` in one step.
pub fn write_whole(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut file = Staged::create(path)?;
    file.write_all(bytes.as_ref()).map_err(|cause| file.error(cause))?;
    file.commit()
}

/// A file being written. [`Staged::commit`] puts it in place; dropping it leaves the target as it was.
pub struct Staged {
    path: PathBuf,
    file: StagedFile,
}

impl Staged {
    /// Creates missing folders. A link is followed, and stays a link.
    pub fn create(path: &Path) -> Result<Self> {
        let file = StagedFile::create(path).map_err(|cause| cannot_write(path, &cause))?;
        Ok(Self { path: path.to_owned(), file })
    }

    /// The error for a failed write to this file.
    pub fn error(&self, cause: io::Error) -> Error {
        cannot_write(&self.path, &cause)
    }

    pub fn commit(self) -> Result<()> {
        self.file.commit().map_err(|cause| cannot_write(&self.path, &cause))
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    Error::new(format!("cannot write `{}`: {cause}", path.display()))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn the_old_file_stands_until_the_new_one_is_committed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/folder/a.csv");
        write_whole(&path, "old").unwrap();
        let mut abandoned = Staged::create(&path).unwrap();
        abandoned.write_all(&[b'x'; 1 << 17]).unwrap();
        drop(abandoned);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        write_whole(&path, "new").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
        assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    }

    #[test]
    fn a_folder_in_the_way_is_named() {
        let folder = tempfile::tempdir().unwrap();
        let message = write_whole(folder.path(), "").unwrap_err().to_string();
        assert!(message.contains(folder.path().to_str().unwrap()), "{message}");
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link_and_permissions_are_ordinary() {
        let folder = tempfile::tempdir().unwrap();
        let [plain, ours, link] = ["plain", "ours", "link"].map(|name| folder.path().join(name));
        fs::write(&plain, "").unwrap();
        write_whole(&ours, "").unwrap();
        assert_eq!(fs::metadata(&ours).unwrap().permissions(), fs::metadata(&plain).unwrap().permissions());
        std::os::unix::fs::symlink(&plain, &link).unwrap();
        write_whole(&link, "through").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&plain).unwrap(), "through");
    }
}
