//! Files that armlab writes. They wait in memory until they are handed to the user as a download.

use std::cell::RefCell;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use zip::write::SimpleFileOptions;

use super::page;

thread_local!(static WRITTEN: RefCell<Vec<StagedFile>> = const { RefCell::new(Vec::new()) });

pub struct StagedFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl StagedFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        Ok(Self { path: path.to_owned(), bytes: Vec::new() })
    }

    /// A download replaces nothing.
    pub fn replaces(_: &Path) -> io::Result<Option<io::Empty>> {
        Ok(None)
    }

    pub fn replaces_an_input(_: &Path) -> bool {
        false
    }

    /// A hidden file is a note for the next write to the same folder, which a download does not have.
    pub fn commit_all(mut files: Vec<Self>) -> Result<(), (usize, io::Error)> {
        files.retain(|file| !file.path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".armlab")));
        WRITTEN.with_borrow_mut(|written| written.extend(files));
        Ok(())
    }
}

impl Write for StagedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.try_reserve(bytes.len())?;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One file goes as it is. Several go as a zip that is named for their folder.
pub(super) fn deliver() -> io::Result<()> {
    let name = |path: &Path| path.file_name().unwrap_or("armlab".as_ref()).to_string_lossy().into_owned();
    match &WRITTEN.take()[..] {
        [] => {}
        [file] => page::download(&name(&file.path), &file.bytes),
        files @ [first, ..] => {
            let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
            for file in files {
                archive.start_file(name(&file.path), SimpleFileOptions::default())?;
                archive.write_all(&file.bytes)?;
            }
            let folder = name(first.path.parent().unwrap_or(Path::new("")));
            page::download(&format!("{folder}.zip"), archive.finish()?.get_ref());
        }
    }
    Ok(())
}
