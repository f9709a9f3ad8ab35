//! Latency. A stage's result is computed at once, and held back until a real computer would have it.

use super::Frame;
use super::timeline::{PassOutcome, PipelineStage, Timeline};

/// Times that differ by less than this are the same instant.
pub const INSTANT: f64 = 1e-9;

/// One stage of a pipeline. It works on one frame at a time, and only the newest of the others waits for it.
pub struct Worker<T> {
    waiting: Option<Frame>,
    pub job: Option<Job<T>>,
    pub timeline: Timeline,
}

pub struct Job<T> {
    /// When the frame that it works on was taken.
    pub frame: f64,
    pub ready: f64,
    /// `None` if the stage fails.
    pub result: Option<T>,
}

impl<T> Worker<T> {
    pub fn new(stage: PipelineStage) -> Self {
        Self { waiting: None, job: None, timeline: Timeline::new(stage) }
    }

    pub fn offer(&mut self, t: f64, frames: &[Frame]) {
        for frame in frames {
            if let Some(older) = self.waiting.replace(frame.clone()) {
                self.timeline.add(older.taken, [t, t], PassOutcome::Dropped);
            }
        }
    }

    /// The frame that is waiting, if the stage is free to start on it.
    pub fn next_frame(&mut self) -> Option<Frame> {
        if self.job.is_none() { self.waiting.take() } else { None }
    }

    pub fn start(&mut self, t: f64, job: Job<T>) {
        let outcome = if job.result.is_some() { PassOutcome::Done } else { PassOutcome::Failed };
        self.timeline.add(job.frame, [t, job.ready], outcome);
        self.job = Some(job);
    }

    /// The job, if it is ready by `t`.
    pub fn finish(&mut self, t: f64) -> Option<Job<T>> {
        self.job.take_if(|job| job.ready <= t + INSTANT)
    }

    pub fn cancel(&mut self, t: f64) {
        self.job = None;
        self.timeline.cut_short(t, PassOutcome::Dropped);
    }
}

impl Worker<Frame> {
    /// Works as a detector that takes `time` and never fails. Gives the frame that comes through on this tick.
    pub fn detect(&mut self, t: f64, frames: &[Frame], time: f64) -> Option<Frame> {
        self.offer(t, frames);
        let earlier = self.finish(t);
        if let Some(frame) = self.next_frame() {
            self.start(t, Job { frame: frame.taken, ready: t + time, result: Some(frame) });
        }
        self.finish(t).or(earlier)?.result
    }
}
