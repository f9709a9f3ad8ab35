//! The one way to write a file. It never replaces an input, and a reader sees the old file or the whole new one, even
//! after a full disk or a power cut. Files whose names armlab chooses go through [`Folder`](super::Folder) too.

use std::hash::Hasher;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use twox_hash::XxHash64;

use crate::input::{Error, Result};
use crate::platform::StagedFile;

/// What a file holds.
#[derive(Clone, Copy)]
pub struct Kind {
    pub what: &'static str,
    /// The extensions that say so, the usual one first.
    pub extensions: &'static [&'static str],
}

impl Kind {
    pub const SCENE: Self = Self { what: "a scene", extensions: &["toml"] };
    pub const URDF: Self = Self { what: "a URDF", extensions: &["urdf", "xml"] };
    pub const TABLE: Self = Self { what: "a table with commas", extensions: &["csv", "txt"] };
    pub const PAGE: Self = Self { what: "a web page", extensions: &["html", "htm"] };
    pub const PNG: Self = Self { what: "a PNG picture", extensions: &["png"] };
    pub const SVG: Self = Self { what: "an SVG drawing", extensions: &["svg"] };
    pub const PDF: Self = Self { what: "a PDF", extensions: &["pdf"] };
    pub const GIF: Self = Self { what: "an animated GIF", extensions: &["gif"] };

    /// Whether the extension of `path` is one of this kind's.
    pub fn is_named(self, path: &Path) -> bool {
        path.extension().is_some_and(|given| self.extensions.iter().any(|ours| given.eq_ignore_ascii_case(ours)))
    }

    /// Refuses a name that the user gave for such a file, if it is an input's or has another kind's extension. Call it
    /// before slow work. A name with no extension, such as /dev/stdout, claims nothing.
    pub fn check(self, path: &Path) -> Result<()> {
        refuse_an_input(path)?;
        self.check_extension(path)
    }

    fn check_extension(self, path: &Path) -> Result<()> {
        if path.extension().is_none() || self.is_named(path) {
            return Ok(());
        }
        let error =
            Error::new(format!("`{}` would hold {}, which is not what its name says", path.display(), self.what));
        Err(error.help(format!("give it a name that ends in .{}", self.extensions[0])))
    }

    /// Starts a file that the user named.
    pub fn create(self, path: &Path) -> Result<Staged> {
        self.check_extension(path)?;
        Staged::create(path)
    }

    /// Writes a file that the user named.
    pub fn write(self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.create(path)?.holding(bytes)?.commit()
    }

    /// Saves a document, which may replace the file that it was opened from.
    pub fn save(self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.check_extension(path)?;
        write_whole(path, bytes)
    }
}

/// Replaces whatever is at `path`, in one step. It is for the notes that armlab keeps for itself, and reads back.
pub fn write_whole(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    Staged::unchecked(path)?.holding(bytes)?.commit()
}

/// A file being written. [`Staged::commit`] puts it in place; dropping it leaves the target as it was.
pub struct Staged {
    pub(super) path: PathBuf,
    file: StagedFile,
    pub(super) contents: XxHash64,
}

impl Staged {
    /// Creates missing folders. A link is followed, and stays a link.
    pub fn create(path: &Path) -> Result<Self> {
        refuse_an_input(path)?;
        Self::unchecked(path)
    }

    fn unchecked(path: &Path) -> Result<Self> {
        let file = StagedFile::create(path).map_err(|cause| cannot_write(path, &cause))?;
        Ok(Self { path: path.to_owned(), file, contents: XxHash64::default() })
    }

    pub fn holding(mut self, bytes: impl AsRef<[u8]>) -> Result<Self> {
        self.write_all(bytes.as_ref()).map_err(|cause| self.error(cause))?;
        Ok(self)
    }

    /// The error for a failed write to this file.
    pub fn error(&self, cause: io::Error) -> Error {
        cannot_write(&self.path, &cause)
    }

    pub fn commit(self) -> Result<()> {
        Self::commit_all(vec![self])
    }

    /// Puts all the files in place, in order, or else none of them.
    pub fn commit_all(files: Vec<Self>) -> Result<()> {
        let (paths, files): (Vec<_>, Vec<_>) = files.into_iter().map(|file| (file.path, file.file)).unzip();
        StagedFile::commit_all(files).map_err(|(index, cause)| cannot_write(&paths[index], &cause))
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.file.write(bytes)?;
        Hasher::write(&mut self.contents, &bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

pub(super) fn refuse_an_input(path: &Path) -> Result<()> {
    if StagedFile::replaces_an_input(path) {
        let error = Error::new(format!("the output would replace `{}`, which is one of the inputs", path.display()));
        return Err(error.help("write it somewhere else"));
    }
    Ok(())
}

pub(super) fn cannot_write(path: &Path, cause: &dyn std::fmt::Display) -> Error {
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
    fn if_one_file_cannot_be_put_in_place_none_is() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["old", "sub/new", "blocked"].map(|name| folder.path().join(name));
        write_whole(&paths[0], "old").unwrap();
        let files = paths.iter().map(|path| Staged::create(path).unwrap().holding("new").unwrap()).collect();
        fs::create_dir(&paths[2]).unwrap();
        assert!(Staged::commit_all(files).unwrap_err().to_string().contains("blocked"));
        assert_eq!(fs::read_to_string(&paths[0]).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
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
