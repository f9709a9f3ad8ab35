//! `runs.bin`: a slot for each run, filled the moment that the run ends.
//!
//! A slot is little-endian 64-bit words: the status, each metric (NaN for none), and a checksum of those, the run's number,
//! the experiment and the warnings. The status's first byte is 1 if the run diverged or 2 if it failed, and the rest is the
//! length of its warnings, which are in the run's slot of `warnings.bin`. A slot whose checksum is wrong is empty, whether it was never written or was
//! torn by a kill or a full disk, so nothing ever needs repair. Slots are in order, so nothing needs sorting.

use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::manifest::Manifest;
use crate::input::{Error, Result};
use crate::platform::{Fingerprint, SlotFile};
use crate::sim::Ending;

const FILE: &str = "runs.bin";
const WARNINGS_FILE: &str = "warnings.bin";
const WORD: usize = 8;
/// The bytes for a run's warnings. Only a run that has some writes its slot.
const WARNINGS_SLOT: usize = 1024;

/// What is kept of a run.
pub struct Record {
    pub ending: Ending,
    /// In the order of the experiment's metrics.
    pub metrics: Vec<Option<f64>>,
    /// A line each. Those of the whole experiment are in its manifest.
    pub warnings: String,
}

pub struct Journal {
    path: PathBuf,
    file: SlotFile,
    /// A sweep of format 1 or 2 has none.
    warnings: Option<SlotFile>,
    experiment: Fingerprint,
    slot_size: usize,
    /// The runs that it has slots for.
    pub runs: Range<usize>,
}

impl Journal {
    /// Opens it to write, unless another process has. Where the file system cannot tell, two writers would only put the
    /// same bytes in the same slots.
    pub fn claim(folder: &Path, manifest: &Manifest) -> Result<Self> {
        let path = folder.join(FILE);
        match SlotFile::claim(&path).and_then(|file| Ok((file, SlotFile::claim(&folder.join(WARNINGS_FILE))?))) {
            Ok((file, warnings)) => Ok(Self::new(path, file, Some(warnings), manifest)),
            Err(cause) if cause.kind() == ErrorKind::WouldBlock => {
                let busy = Error::new("another armlab is working in this folder").at(folder.display());
                Err(busy.help("wait for it, or use --shard with a folder each to share the work"))
            }
            Err(cause) => Err(Error::new(format!("cannot write in `{}`: {cause}", folder.display()))),
        }
    }

    /// Opens it to read.
    pub fn open(folder: &Path, manifest: &Manifest) -> Result<Self> {
        let path = folder.join(FILE);
        let file = SlotFile::open(&path).map_err(|cause| cannot_read(&path, &cause))?;
        Ok(Self::new(path, file, SlotFile::open(&folder.join(WARNINGS_FILE)).ok(), manifest))
    }

    /// The name of a file in `folder` that a journal would write in, and that already holds something.
    pub fn filled_file(folder: &Path) -> Option<&'static str> {
        let is_filled =
            |name: &&str| SlotFile::open(&folder.join(name)).and_then(|file| file.read(0, &mut [0])).is_ok();
        [FILE, WARNINGS_FILE].into_iter().find(is_filled)
    }

    fn new(
        path: PathBuf,
        file: SlotFile,
        warnings: Option<SlotFile>,
        Manifest { identity, shard, .. }: &Manifest,
    ) -> Self {
        let (slot_size, runs) = (WORD * (identity.metrics.len() + 2), shard.runs(&identity.plan));
        Self { path, file, warnings, experiment: identity.fingerprint(), slot_size, runs }
    }

    pub fn get(&self, run: usize) -> Result<Option<Record>> {
        let mut slot = vec![0; self.slot_size];
        match self.file.read(self.offset(run, self.slot_size), &mut slot) {
            Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => return Ok(None),
            read => read.map_err(|cause| cannot_read(&self.path, &cause))?,
        }
        let (body, checksum) = slot.split_at(self.slot_size - WORD);
        let words = body.as_chunks::<WORD>().0;
        let metrics = words[1..].iter().map(|&word| Some(f64::from_le_bytes(word)).filter(|value| !value.is_nan()));
        let ending = match words[0][0] {
            1 => Ending::Diverged,
            2 => Ending::Failed,
            _ => Ending::Ok,
        };
        let mut text = vec![0; (u64::from_le_bytes(words[0]) >> 8).min(WARNINGS_SLOT as u64) as usize];
        if let Some(file) = self.warnings.as_ref().filter(|_| !text.is_empty()) {
            // What cannot be read fails the checksum.
            let _ = file.read(self.offset(run, WARNINGS_SLOT), &mut text);
        }
        let record = Record { ending, metrics: metrics.collect(), warnings: String::from_utf8_lossy(&text).into() };
        Ok((checksum == self.checksum(run, body, &text)).then_some(record))
    }

    pub fn put(&self, run: usize, record: &Record) -> Result<()> {
        let text = &record.warnings.as_bytes()[..record.warnings.floor_char_boundary(WARNINGS_SLOT)];
        let mut slot = (record.ending as u64 | (text.len() as u64) << 8).to_le_bytes().to_vec();
        slot.extend(record.metrics.iter().flat_map(|value| value.unwrap_or(f64::NAN).to_le_bytes()));
        slot.extend(self.checksum(run, &slot, text));
        let warned = self.warnings.iter().try_for_each(|file| file.write(self.offset(run, WARNINGS_SLOT), text));
        warned.and_then(|()| self.file.write(self.offset(run, self.slot_size), &slot)).map_err(|cause| {
            let help = "the runs so far are safe, and the same command carries on from them";
            Error::new(format!("cannot write `{}`: {cause}", self.path.display())).help(help)
        })
    }

    /// How many of `runs` are still to do.
    pub fn missing(&self, runs: Range<usize>) -> Result<usize> {
        runs.map(|run| Ok(usize::from(self.get(run)?.is_none()))).sum()
    }

    /// Copies in the finished runs of another journal of the same experiment.
    pub fn absorb(&self, other: &Self) -> Result<()> {
        for run in self.runs.start.max(other.runs.start)..self.runs.end.min(other.runs.end) {
            other.get(run)?.map_or(Ok(()), |record| self.put(run, &record))?;
        }
        Ok(())
    }

    fn offset(&self, run: usize, slot_size: usize) -> u64 {
        (run - self.runs.start) as u64 * slot_size as u64
    }

    fn checksum(&self, run: usize, body: &[u8], warnings: &[u8]) -> [u8; WORD] {
        self.experiment.and((run as u64).to_le_bytes()).and(body).and(warnings).0.to_le_bytes()
    }
}

fn cannot_read(path: &Path, cause: &io::Error) -> Error {
    Error::new(format!("cannot read `{}`: {cause}", path.display()))
}
