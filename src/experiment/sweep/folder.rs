//! The folder that a sweep, or one shard of it, is saved in.

use std::path::{Path, PathBuf};

use super::journal::Journal;
use super::manifest::Manifest;
use super::plan::Shard;
use crate::input::{Error, Result};
use crate::output::{self, write_whole};
use crate::platform::files;
use crate::scene::Scene;

pub const SCENE: &str = "scene.toml";
pub const RESULTS: &str = "results.csv";
pub const MEANS: &str = "means.csv";
pub const REPORT: &str = "report.html";
pub const FIGURES: &str = "figures";

pub struct Folder {
    pub(super) path: PathBuf,
    pub(super) manifest: Manifest,
    pub(super) journal: Journal,
}

impl Folder {
    /// Begins the experiment at `path`, or takes it up again. Anything else's results there are refused.
    pub(super) fn claim(path: &Path, wanted: &Manifest) -> Result<Self> {
        Self::check(path, wanted)?;
        output::Folder::new(path).check([RESULTS, MEANS, REPORT])?;
        let journal = Journal::claim(path, wanted)?;
        // Another process may have come and gone before the lock was ours.
        let manifest = match Self::check(path, wanted)? {
            Some(saved) => saved,
            None => wanted.write(path).map(|()| wanted.clone())?,
        };
        if !files::exists(&path.join(SCENE)) {
            write_whole(&path.join(SCENE), Scene::parse(&manifest.description.scene)?.for_results(Some(path))?)?;
        }
        Ok(Self { path: path.to_owned(), manifest, journal })
    }

    /// Opens a folder only to read it. `None` if no sweep has begun there.
    pub(super) fn open(path: &Path) -> Result<Option<Self>> {
        let Some(manifest) = Manifest::read(path)? else { return Ok(None) };
        Ok(Some(Self { path: path.to_owned(), journal: Journal::open(path, &manifest)?, manifest }))
    }

    /// The manifest that is already there, if it is that of the same work.
    fn check(path: &Path, wanted: &Manifest) -> Result<Option<Manifest>> {
        let refuse = |cause: String| Err(Error::new(cause).at(path.display()).help("choose another folder for --out"));
        let Some(saved) = Manifest::read(path)? else {
            let mut names = [RESULTS, REPORT, MEANS, FIGURES, SCENE].into_iter();
            return match names.find(|name| files::exists(&path.join(name))).or_else(|| Journal::filled_file(path)) {
                Some(name) => refuse(format!("this folder's `{name}` is not from a sweep, and would be replaced")),
                None => Ok(None),
            };
        };
        let part = |shard| if shard == Shard::WHOLE { "the whole sweep".to_owned() } else { format!("shard {shard}") };
        let version = &saved.identity.armlab;
        match wanted.difference(&saved) {
            Some(_) if *version != wanted.identity.armlab => {
                let cause =
                    format!("armlab version {version} began this sweep, and this one's runs may differ from its");
                let help = "`armlab merge` reports on it if it is whole; else finish it with that version, or choose \
                            another folder for --out";
                Err(Error::new(cause).at(path.display()).help(help))
            }
            Some(difference) => refuse(format!("this folder holds another experiment: {difference}")),
            None if saved.shard == wanted.shard => Ok(Some(saved)),
            None => refuse(format!("this folder holds {}, not {}", part(saved.shard), part(wanted.shard))),
        }
    }

    /// How many runs it is for.
    pub fn runs(&self) -> usize {
        self.journal.runs.len()
    }

    /// How many of them are still to do.
    pub fn missing(&self) -> Result<usize> {
        self.journal.missing(self.journal.runs.clone())
    }
}
