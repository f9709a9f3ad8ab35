//! `runs.bin`: a slot for each run, filled the moment that the run ends.
//!
//! A slot is little-endian 64-bit words: 1 if the run diverged or 2 if it failed, each metric (NaN for none), and a checksum of those,
//! the run's number and the experiment. A slot whose checksum is wrong is empty, whether it was never written or was
//! torn by a kill or a full disk, so nothing ever needs repair. Slots are in order, so nothing needs sorting.

use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::manifest::Manifest;
use crate::input::{Error, Result};
use crate::platform::{Fingerprint, SlotFile};
use crate::sim::Ending;

const FILE: &str = "runs.bin";
const WORD: usize = 8;

/// What is kept of a run.
pub struct Record {
    pub ending: Ending,
    /// In the order of the experiment's metrics.
    pub metrics: Vec<Option<f64>>,
}

pub struct Journal {
    path: PathBuf,
    file: SlotFile,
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
        match SlotFile::claim(&path) {
            Ok(file) => Ok(Self::new(path, file, manifest)),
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
        Ok(Self::new(path, file, manifest))
    }

    fn new(path: PathBuf, file: SlotFile, Manifest { identity, shard, .. }: &Manifest) -> Self {
        let (slot_size, runs) = (WORD * (identity.metrics.len() + 2), shard.runs(&identity.plan));
        Self { path, file, experiment: identity.fingerprint(), slot_size, runs }
    }

    pub fn get(&self, run: usize) -> Result<Option<Record>> {
        let mut slot = vec![0; self.slot_size];
        match self.file.read(self.offset(run), &mut slot) {
            Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => return Ok(None),
            read => read.map_err(|cause| cannot_read(&self.path, &cause))?,
        }
        let (body, checksum) = slot.split_at(self.slot_size - WORD);
        let words = body.as_chunks::<WORD>().0;
        let metrics = words[1..].iter().map(|&word| Some(f64::from_le_bytes(word)).filter(|value| !value.is_nan()));
        let ending = match u64::from_le_bytes(words[0]) {
            1 => Ending::Diverged,
            2 => Ending::Failed,
            _ => Ending::Ok,
        };
        let record = Record { ending, metrics: metrics.collect() };
        Ok((checksum == self.checksum(run, body)).then_some(record))
    }

    pub fn put(&self, run: usize, record: &Record) -> Result<()> {
        let mut slot = (record.ending as u64).to_le_bytes().to_vec();
        slot.extend(record.metrics.iter().flat_map(|value| value.unwrap_or(f64::NAN).to_le_bytes()));
        slot.extend(self.checksum(run, &slot));
        self.file.write(self.offset(run), &slot).map_err(|cause| {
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

    fn offset(&self, run: usize) -> u64 {
        (run - self.runs.start) as u64 * self.slot_size as u64
    }

    fn checksum(&self, run: usize, body: &[u8]) -> [u8; WORD] {
        self.experiment.and((run as u64).to_le_bytes()).and(body).0.to_le_bytes()
    }
}

fn cannot_read(path: &Path, cause: &io::Error) -> Error {
    Error::new(format!("cannot read `{}`: {cause}", path.display()))
}
