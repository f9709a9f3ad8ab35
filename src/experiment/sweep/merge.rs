//! Joining shards into the folder that one machine would have made.

use std::path::{Path, PathBuf};

use super::folder::Folder;
use super::manifest::{self, Manifest};
use super::plan::Shard;
use crate::input::{Error, Result};

/// Nothing is written unless the shards are of one experiment and hold all of its runs.
pub fn merge(shards: &[PathBuf], out: &Path) -> Result<Folder> {
    let first = open(shards.first().ok_or_else(|| Error::new("there is nothing to merge"))?)?.manifest;
    let whole = first.of_shard(Shard::WHOLE);
    let mut found = vec![false; whole.plan().runs()];
    // One is open at a time, as there may be more shards than a process is allowed files.
    for path in shards {
        let Folder { manifest, journal, .. } = open(path)?;
        if let Some(difference) = whole.difference(&manifest) {
            let cause = format!("this is not the same experiment as `{}`: {difference}", shards[0].display());
            return Err(Error::new(cause).at(path.display()));
        }
        for run in journal.runs.clone() {
            found[run] |= journal.get(run)?.is_some();
        }
    }
    require_all(&first, &found)?;
    let merged = Folder::claim(out, &whole)?;
    shards.iter().try_for_each(|path| merged.journal.absorb(&open(path)?.journal))?;
    Ok(merged)
}

fn open(path: &Path) -> Result<Folder> {
    let absent = || Error::new(format!("no sweep has begun here: there is no {}", manifest::FILE)).at(path.display());
    Folder::open(path)?.ok_or_else(absent)
}

fn require_all(manifest: &Manifest, found: &[bool]) -> Result<()> {
    const MOST_NAMED: usize = 20;
    let missing = found.iter().filter(|found| !**found).count();
    if missing == 0 {
        return Ok(());
    }
    let short = Shard::all(manifest.shard.count).filter(|shard| found[shard.runs(manifest.plan())].contains(&false));
    let mut names: Vec<String> = short.take(MOST_NAMED + 1).map(String::from).collect();
    names.iter_mut().skip(MOST_NAMED).for_each(|name| *name = "…".into());
    let cause = format!("{missing} of the {} runs are missing, from shard {}", found.len(), names.join(", "));
    Err(Error::new(cause).help("give every shard's folder; to finish a shard, run its command again"))
}
