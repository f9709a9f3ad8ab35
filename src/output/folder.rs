//! Writing files whose names armlab chooses, in a folder that the user may keep other things in.
//!
//! The folder's ledger has a line for each file that armlab wrote there: a hash of its contents, and its name. A file that
//! is not listed, or has been edited since, is the user's, and is never replaced.

use std::collections::BTreeSet;
use std::hash::Hasher;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use twox_hash::XxHash64;

use super::files::{Staged, cannot_write, refuse_an_input};
use crate::input::{Error, Result};
use crate::platform::StagedFile;

const LEDGER: &str = ".armlab-files";

/// The files for one folder. [`Folder::commit`] puts them all in place; dropping it leaves the folder as it was.
pub struct Folder {
    path: PathBuf,
    files: Vec<Staged>,
}

impl Folder {
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), files: Vec::new() }
    }

    /// Refuses now, before slow work, what [`Folder::commit`] would refuse later.
    pub fn check(&self, names: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
        let ledger = self.ledger()?;
        names.into_iter().try_for_each(|name| self.replaced(&self.path.join(name), &ledger).map(drop))
    }

    /// Starts a file, to be given to [`Folder::add`] when it is whole.
    pub fn create(&self, name: impl AsRef<Path>) -> Result<Staged> {
        Staged::create(&self.path.join(name))
    }

    pub fn add(&mut self, file: Staged) {
        self.files.push(file);
    }

    pub fn write(&mut self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.files.push(self.create(name)?.holding(bytes)?);
        Ok(())
    }

    pub fn commit(mut self) -> Result<()> {
        let mut ledger = self.ledger()?;
        for file in &self.files {
            let (name, replaced) = (self.name_of(&file.path), self.replaced(&file.path, &ledger)?);
            // The ledger goes in first, and keeps what is being replaced, so that it is true wherever a kill comes.
            ledger.retain(|(listed, hash)| *listed != name || Some(*hash) == replaced);
            ledger.insert((name, file.contents.finish()));
        }
        let lines: String = ledger.iter().map(|(name, hash)| format!("{hash:016x} {name}\n")).collect();
        let ledger = self.create(LEDGER)?.holding(lines)?;
        let mut files = vec![ledger];
        files.append(&mut self.files);
        Staged::commit_all(files)
    }

    fn ledger(&self) -> Result<BTreeSet<(String, u64)>> {
        let path = self.path.join(LEDGER);
        let text = StagedFile::replaces(&path).and_then(|file| file.map(io::read_to_string).transpose());
        let text = text.map_err(|cause| cannot_write(&path, &cause))?.unwrap_or_default();
        let entry = |line: &str| {
            let (hash, name) = line.split_once(' ')?;
            Some((name.to_owned(), u64::from_str_radix(hash, 16).ok()?))
        };
        Ok(text.lines().filter_map(entry).collect())
    }

    /// The hash of what a file at `path` would replace, if that may be replaced. An empty file holds nobody's work.
    fn replaced(&self, path: &Path, ledger: &BTreeSet<(String, u64)>) -> Result<Option<u64>> {
        refuse_an_input(path)?;
        let hash = StagedFile::replaces(path).and_then(|file| file.map(hash_of).transpose());
        match hash.map_err(|cause| cannot_write(path, &cause))? {
            Some(hash) if hash != XxHash64::default().finish() && !ledger.contains(&(self.name_of(path), hash)) => {
                let cause = "and armlab has no record of writing it as it now is";
                let error = Error::new(format!("`{}` would be replaced, {cause}", path.display()));
                Err(error.help("move it away, or choose another folder"))
            }
            hash => Ok(hash),
        }
    }

    fn name_of(&self, path: &Path) -> String {
        path.strip_prefix(&self.path).unwrap_or(path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
    }
}

impl Drop for Folder {
    /// A later file may be in a folder that an earlier one made, and removes.
    fn drop(&mut self) {
        self.files.reverse();
    }
}

fn hash_of(mut file: impl Read) -> io::Result<u64> {
    let (mut hash, mut buffer) = (XxHash64::default(), vec![0; 1 << 16]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hash.finish()),
            count => hash.write(&buffer[..count]),
        }
    }
}
