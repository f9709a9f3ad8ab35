//! The timing and the faults of the classical agent's six stages: camera, detect, model, replan, time the path, execute.
//!
//! A *pass* is one frame's way through them. It ends at the first stage that fails.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::status::Counts;
use super::timeline::Timeline;
use super::worker::{Job, Worker};
use super::{AgentConfig, Frame, PassOutcome, PipelineStage, Settings, Span};

/// `Plan` is what the replan stage gives.
pub struct Pipeline<Plan> {
    settings: Settings,
    rng: ChaCha8Rng,
    detect: Worker<Frame>,
    model: Worker<Frame>,
    replan: Worker<Plan>,
    // These three take no time of their own.
    camera: Timeline,
    time_path: Timeline,
    execute: Timeline,
    pub counts: Counts,
}

impl<Plan> Pipeline<Plan> {
    pub fn new(config: &AgentConfig) -> Self {
        Self {
            settings: config.settings.clone(),
            rng: config.rng(b"  stages"),
            detect: Worker::new(PipelineStage::Detect),
            model: Worker::new(PipelineStage::Model),
            replan: Worker::new(PipelineStage::Replan),
            camera: Timeline::new(PipelineStage::Camera),
            time_path: Timeline::new(PipelineStage::TimePath),
            execute: Timeline::new(PipelineStage::Execute),
            counts: Counts::default(),
        }
    }

    /// Camera, detect and model. The last two work side by side. Gives the frame that comes through on this tick.
    pub fn perceive(&mut self, t: f64, frames: &[Frame]) -> Option<Frame> {
        self.detect.offer(t, frames);
        let mut modelled = None;
        // Three rounds take a frame all the way through stages that need no time.
        for _ in 0..3 {
            if let Some(job) = self.model.finish(t) {
                modelled = self.result_of(job).or(modelled);
            }
            if self.model.job.is_none()
                && let Some(job) = self.detect.finish(t)
                && let Some(frame) = self.result_of(job)
            {
                let job = self.job(t, frame.taken, self.settings.model.0, |_| frame);
                self.model.start(t, job);
            }
            let Some(frame) = self.detect.next_frame() else { continue };
            if self.works() {
                let job = self.job(t, frame.taken, self.settings.detect.0, |_| frame);
                self.detect.start(t, job);
            } else {
                self.counts.passes += 1;
                self.camera.add(frame.taken, [frame.taken, t], PassOutcome::Failed);
            }
        }
        modelled
    }

    /// Starts the replan stage. `search` is told when its answer will be ready.
    pub fn start_replan(&mut self, t: f64, frame: f64, search: impl FnOnce(f64) -> Plan) {
        let job = self.job(t, frame, self.settings.replan.0, search);
        self.replan.start(t, job);
    }

    /// The replan stage's job, if it is ready, after the last two stages. It has no result if any of the three failed.
    pub fn finish_replan(&mut self, t: f64) -> Option<Job<Plan>> {
        let mut job = self.replan.finish(t)?;
        if !self.end_pass(t, job.frame, job.result.is_some()) {
            job.result = None;
        }
        Some(job)
    }

    /// When no new plan is needed, the last three stages only confirm the one in hand, in no time.
    pub fn confirm(&mut self, t: f64, frame: f64) {
        let replan_works = self.works();
        if !replan_works {
            self.replan.timeline.add(frame, [t, t], PassOutcome::Failed);
        }
        self.end_pass(t, frame, replan_works);
    }

    pub fn start_motion(&mut self, t: f64, frame: f64, end: f64) {
        self.execute.add(frame, [t, end.max(t)], PassOutcome::Done);
    }

    pub fn cancel_replan(&mut self, t: f64) {
        self.replan.cancel(t);
    }

    pub fn cancel_motion(&mut self, t: f64) {
        self.execute.cut_short(t, PassOutcome::Dropped);
    }

    pub fn timeline(&self) -> Vec<Span> {
        let Self { camera, detect, model, replan, time_path, execute, .. } = self;
        let stages = [camera, &detect.timeline, &model.timeline, &replan.timeline, time_path, execute];
        stages.iter().flat_map(|stage| &stage.spans).copied().collect()
    }

    /// Runs the last two stages, if the pass has `worked` so far. Says whether all six did.
    fn end_pass(&mut self, t: f64, frame: f64, worked: bool) -> bool {
        self.counts.passes += 1;
        if !worked {
            return false;
        }
        if !self.works() {
            self.time_path.add(frame, [t, t], PassOutcome::Failed);
            return false;
        }
        if !self.works() {
            self.execute.add(frame, [t, t], PassOutcome::Failed);
            return false;
        }
        self.counts.passes_ok += 1;
        true
    }

    fn result_of(&mut self, job: Job<Frame>) -> Option<Frame> {
        if job.result.is_none() {
            self.counts.passes += 1;
        }
        job.result
    }

    /// Draws how long a stage that usually takes `time` takes now, and whether it works.
    fn job<T>(&mut self, t: f64, frame: f64, time: f64, work: impl FnOnce(f64) -> T) -> Job<T> {
        let ready = t + time * (1.0 + self.settings.jitter.0 * self.rng.random_range(-1.0..1.0));
        let result = work(ready);
        Job { frame, ready, result: self.works().then_some(result) }
    }

    fn works(&mut self) -> bool {
        self.rng.random::<f64>() < self.settings.reliability.0
    }
}
