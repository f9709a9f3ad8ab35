//! A file that is written beside its target, and renamed over it when it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

pub struct StagedFile {
    writer: BufWriter<File>,
    /// The temporary file and where it goes. A device or a pipe has none, and is written to directly.
    pending: Option<(TempPath, PathBuf)>,
}

impl StagedFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        // /dev/stdout is a link to whatever the shell opened, which may be a regular file.
        let descriptor = path.is_symlink() && (path.starts_with("/dev") || path.starts_with("/proc"));
        let (file, pending) = if descriptor || existing.as_ref().is_some_and(|found| !found.is_file()) {
            (File::options().append(true).open(path)?, None)
        } else {
            let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            let (file, temporary) = temporary_beside(&target, existing.map(|found| found.permissions()))?;
            (file, Some((temporary, target)))
        };
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), pending })
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        drop(self.writer);
        let Some((temporary, target)) = self.pending else { return Ok(()) };
        temporary.persist(target).map_err(|failed| failed.error)
    }
}

impl Write for StagedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_reader_left(self.writer.write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_reader_left(self.writer.flush(), ())
    }
}

/// A closed pipe means that the reader has seen enough, and is no error.
fn unless_reader_left<T>(result: io::Result<T>, done: T) -> io::Result<T> {
    result.or_else(|cause| if cause.kind() == ErrorKind::BrokenPipe { Ok(done) } else { Err(cause) })
}

/// A hidden file with the permissions of the one it will replace, or else those of any new file.
fn temporary_beside(target: &Path, permissions: Option<fs::Permissions>) -> io::Result<(File, TempPath)> {
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder = target.parent().ok_or(ErrorKind::IsADirectory)?;
    fs::create_dir_all(folder)?;
    let mut names = tempfile::Builder::new();
    let (file, temporary) =
        names.prefix(".armlab-").suffix(".part").make_in(folder, |name| File::create_new(name))?.into_parts();
    if let Some(permissions) = permissions {
        // Some file systems have no permissions to set, and the content matters more.
        let _ = file.set_permissions(permissions);
    }
    Ok((file, temporary))
}
