//! All that a lane's network follows from, and the network itself once it has been trained.

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use toml::Table;

use super::check::Checked;
use super::learn::LearnTable;
use super::robot::RobotFiles;
use crate::agents::Wiring;
use crate::input::Result;
use crate::interface::Channels;

/// How many networks a scene keeps, so that a slider can go back to one at once.
const MOST_KEPT: usize = 64;

pub struct Training {
    pub learn: LearnTable,
    /// What the network observes.
    pub channels: Channels,
    /// The lane as it is in training, and the folder that its paths are from.
    pub(super) keys: Table,
    pub(super) folder: PathBuf,
    pub(super) robots: RobotFiles,
    pub outcome: OnceLock<Result<Arc<Trained>>>,
}

pub struct Trained {
    /// An ONNX file, and the same ready to run.
    pub file: Vec<u8>,
    pub wiring: Arc<Wiring>,
    pub weights: usize,
    pub examples: usize,
    /// Steps so far, each with the mean loss since the last.
    pub losses: Vec<[f64; 2]>,
    /// What was wrong with a data set.
    pub warnings: Vec<String>,
}

impl Training {
    /// With no demonstration yet, there is no network, and the arm holds still.
    pub fn is_empty(&self) -> bool {
        self.learn.teacher.is_none() && self.learn.dataset.is_none() && self.learn.shown().is_empty()
    }

    pub fn trained(&self) -> Option<&Arc<Trained>> {
        self.outcome.get()?.as_ref().ok()
    }
}

impl fmt::Debug for Training {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.keys.fmt(f)
    }
}

/// The trainings that a scene and its copies have asked for, each with the keys that decide it, the newest last.
#[derive(Clone, Debug, Default)]
pub struct Trainings(Arc<Mutex<Vec<Kept>>>);

type Kept = (Table, Arc<Training>);

impl Trainings {
    pub fn get_or_make(&self, keys: Table, make: impl FnOnce() -> Checked<Training>) -> Checked<Arc<Training>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let training = match kept.iter().position(|(known, _)| *known == keys) {
            Some(index) => kept.remove(index).1,
            None => Arc::new(make()?),
        };
        if kept.len() == MOST_KEPT {
            kept.remove(0);
        }
        kept.push((keys, Arc::clone(&training)));
        Ok(training)
    }
}
