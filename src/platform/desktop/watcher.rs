//! Noticing that a file has changed, with no need for an idle window to keep drawing.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant, SystemTime};

const PERIOD: Duration = Duration::from_millis(300);

/// A file, and when it was last known to have changed.
type Watched = (PathBuf, Option<SystemTime>);

#[derive(Default)]
pub struct Watcher {
    files: Arc<Mutex<Vec<Watched>>>,
    looked: Option<Instant>,
    /// It ends soon after `files` is dropped.
    waker: Option<JoinHandle<()>>,
}

fn changed_at(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|file| file.modified()).ok()
}

impl Watcher {
    pub fn new(paths: Vec<PathBuf>) -> Self {
        let files = paths.into_iter().map(|path| (path.clone(), changed_at(&path))).collect();
        Self { files: Arc::new(Mutex::new(files)), ..Self::default() }
    }

    /// Whether a file has changed since this last said so.
    pub fn take_change(&mut self) -> bool {
        if self.looked.is_some_and(|looked| looked.elapsed() < PERIOD) {
            return false;
        }
        self.looked = Some(Instant::now());
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        let changed = files.iter_mut().map(|(path, at)| std::mem::replace(at, changed_at(path)) != *at);
        changed.filter(|&changed| changed).count() > 0
    }

    /// From now on, calls `wake` whenever there is a change to take.
    pub fn wake(&mut self, wake: impl Fn() + Send + 'static) {
        self.waker.get_or_insert_with(|| {
            let files = Arc::downgrade(&self.files);
            thread::spawn(move || {
                while let Some(files) = files.upgrade() {
                    let known = files.lock().unwrap_or_else(PoisonError::into_inner).clone();
                    if known.iter().any(|(path, at)| changed_at(path) != *at) {
                        wake();
                    }
                    thread::sleep(PERIOD);
                }
            })
        });
    }
}
