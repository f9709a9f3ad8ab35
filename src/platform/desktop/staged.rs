//! A file that is written beside its target, and renamed over it when it is whole and on the disk.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

pub struct StagedFile {
    writer: BufWriter<File>,
    /// A device or a pipe has none, and is written to directly.
    pending: Option<Pending>,
}

struct Pending {
    temporary: TempPath,
    target: PathBuf,
    /// It comes last, as it must be dropped after the temporary file.
    _folders: NewFolders,
}

/// The folders that were made for a file, deepest first. Those that it leaves empty are removed again.
struct NewFolders(Vec<PathBuf>);

impl Drop for NewFolders {
    fn drop(&mut self) {
        for folder in &self.0 {
            let _ = fs::remove_dir(folder);
        }
    }
}

impl StagedFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let (file, pending) = if is_stream(path) {
            (File::options().append(true).open(path)?, None)
        } else {
            let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            let folder = target.parent().ok_or(ErrorKind::IsADirectory)?;
            let missing = folder.ancestors().take_while(|folder| !folder.exists());
            let _folders = NewFolders(missing.map(Path::to_owned).collect());
            fs::create_dir_all(folder)?;
            let (file, temporary) = temporary_for(&target)?;
            (file, Some(Pending { temporary, target, _folders }))
        };
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), pending })
    }

    /// The file that one written at `path` would replace. Reading it does not make it an input.
    pub fn replaces(path: &Path) -> io::Result<Option<File>> {
        if path.exists() && !is_stream(path) { File::open(path).map(Some) } else { Ok(None) }
    }

    /// Whether one written at `path` would replace a file that this process has read, under any name.
    pub fn replaces_an_input(path: &Path) -> bool {
        let is_same = |input: &PathBuf| input.is_file() && same_file::is_same_file(input, path).unwrap_or(false);
        path.is_file() && !is_stream(path) && super::files::all_read().iter().any(is_same)
    }

    #[cfg(feature = "gui")]
    pub fn commit(self) -> io::Result<()> {
        Self::commit_all(vec![self]).map_err(|(_, cause)| cause)
    }

    /// Puts all the files in place, in order, or else none of them. An error comes with its file's index.
    pub fn commit_all(mut files: Vec<Self>) -> Result<(), (usize, io::Error)> {
        let synced = files.iter_mut().enumerate().try_for_each(|(i, file)| file.sync().map_err(|cause| (i, cause)));
        let (mut waiting, mut folders) = (Vec::new(), Vec::new());
        for (index, file) in files.into_iter().enumerate() {
            if let Some(Pending { temporary, target, _folders }) = file.pending {
                waiting.push((index, temporary, target));
                folders.push(_folders);
            }
        }
        let placed = synced.and_then(|()| rename_all(waiting));
        // A later file's folder may be inside an earlier one's.
        folders.into_iter().rev().for_each(drop);
        placed
    }

    fn sync(&mut self) -> io::Result<()> {
        self.flush()?;
        if self.pending.is_some() { self.writer.get_ref().sync_all() } else { Ok(()) }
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

/// If a rename fails, as it does on Windows for a table that is open in Excel, the earlier ones are undone.
fn rename_all(files: Vec<(usize, TempPath, PathBuf)>) -> Result<(), (usize, io::Error)> {
    let mut placed: Vec<(PathBuf, bool, Option<TempPath>)> = Vec::new();
    for (index, temporary, target) in files {
        let is_new = !target.exists();
        let old = hidden_beside(&target, |name| fs::hard_link(&target, name)).ok().map(|((), link)| link);
        if let Err(failed) = temporary.persist(&target) {
            for (target, is_new, old) in placed {
                if let Some(old) = old {
                    let _ = old.persist(target);
                } else if is_new {
                    let _ = fs::remove_file(target);
                }
            }
            return Err((index, failed.error));
        }
        placed.push((target, is_new, old));
    }
    let mut folders: Vec<&Path> = placed.iter().filter_map(|(target, ..)| target.parent()).collect();
    folders.dedup();
    for folder in folders {
        // This makes the new names last through a power cut. Not every system can sync a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
    }
    Ok(())
}

/// Whether something is there that is no regular file. /dev/stdout is a link to whatever the shell opened.
fn is_stream(path: &Path) -> bool {
    let descriptor =
        path.is_symlink() && ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|it| path.starts_with(it));
    descriptor || fs::metadata(path).is_ok_and(|found| !found.is_file())
}

/// A closed pipe means that the reader has seen enough, and is no error.
fn unless_reader_left<T>(result: io::Result<T>, done: T) -> io::Result<T> {
    result.or_else(|cause| if cause.kind() == ErrorKind::BrokenPipe { Ok(done) } else { Err(cause) })
}

/// A hidden file with the permissions of the one it will replace, or else those of any new file.
fn temporary_for(target: &Path) -> io::Result<(File, TempPath)> {
    let permissions = fs::metadata(target).ok().map(|found| found.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let (file, temporary) = hidden_beside(target, |name| File::create_new(name))?;
    if let Some(permissions) = permissions {
        // Some file systems have no permissions to set, and the content matters more.
        let _ = file.set_permissions(permissions);
    }
    Ok((file, temporary))
}

fn hidden_beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let folder = target.parent().ok_or(ErrorKind::IsADirectory)?;
    Ok(tempfile::Builder::new().prefix(".armlab-").suffix(".part").make_in(folder, make)?.into_parts())
}
