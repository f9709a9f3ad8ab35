//! The files that a scene has read, so that lanes, sweeps, copies and sliders read each one once, and share it.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

use crate::agents::Wiring;
use crate::control::LoggedTrajectory;
use crate::formats::RobotSource;
use crate::formats::mocap::MotionCapture;
use crate::input::Result;
use crate::platform::reads::{self, Read};
use crate::robot::Robot;

/// A key that is drawn at random would otherwise fill the memory.
const MOST_KEPT: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct RobotFiles {
    robots: ReadOnce<(RobotSource, bool), Robot>,
    /// These are found by a text of all that they depend on.
    pub logs: ReadOnce<String, Arc<LoggedTrajectory>>,
    pub networks: ReadOnce<String, Arc<Wiring>>,
    /// With the file's warnings.
    pub motions: ReadOnce<String, (MotionCapture, Vec<String>)>,
    /// Whether to read the shapes that are only for looking at, which can take longer than a run.
    pub drawn: bool,
}

impl RobotFiles {
    pub fn new(drawn: bool) -> Self {
        Self { drawn, ..Self::default() }
    }

    pub fn for_drawing(&self) -> Self {
        Self { drawn: true, ..self.clone() }
    }

    pub fn robot(&self, source: &RobotSource) -> Result<Robot> {
        let load = || if self.drawn { Robot::load_whole(source.clone()) } else { Robot::load_solids(source.clone()) };
        self.robots.get((source.clone(), self.drawn), load)
    }
}

/// A value, and the files that it came from.
type Kept<V> = (V, Vec<Read>);

#[derive(Clone, Debug)]
pub struct ReadOnce<K, V>(Arc<Mutex<HashMap<K, Kept<V>>>>);

impl<K, V> Default for ReadOnce<K, V> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<K: Eq + Hash, V: Clone> ReadOnce<K, V> {
    /// Whoever records what is read is told of the files each time. An error is not kept.
    pub fn get<E>(&self, key: K, load: impl FnOnce() -> std::result::Result<V, E>) -> std::result::Result<V, E> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((value, read)) = kept.get(&key) {
            reads::repeat(read);
            return Ok(value.clone());
        }
        let (value, read) = reads::record(load);
        reads::repeat(&read);
        let value = value?;
        if kept.len() >= MOST_KEPT {
            kept.clear();
        }
        kept.insert(key, (value.clone(), read));
        Ok(value)
    }
}
