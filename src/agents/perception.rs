//! The classical pipeline's first three stages, and the timing and faults of all six.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{AgentConfig, Frame, PassOutcome, PipelineStage, Status};

/// Times that differ by less than this are the same instant.
pub const INSTANT: f64 = 1e-9;

/// Holds the newest frame for a stage that is busy. An older one that was still waiting is dropped.
#[derive(Default)]
pub struct Inbox(Option<Frame>);

impl Inbox {
    pub fn receive(&mut self, t: f64, frames: &[Frame], stage: PipelineStage, status: &mut Status) {
        for frame in frames {
            if let Some(old) = self.0.replace(frame.clone()) {
                status.log(old.taken, stage, [t, t], PassOutcome::Dropped);
            }
        }
    }

    pub fn take(&mut self) -> Option<Frame> {
        self.0.take()
    }
}

/// A stage that finds the hands in one frame at a time, always in the same time, and never fails.
pub struct Detector {
    stage: PipelineStage,
    time: f64,
    inbox: Inbox,
    /// When it will be done, and with what.
    detecting: Option<(f64, Frame)>,
}

impl Detector {
    pub fn new(briefing: &AgentConfig, stage: PipelineStage) -> Self {
        Self { stage, time: briefing.settings.detect.0, inbox: Inbox::default(), detecting: None }
    }

    /// The frame that has come through on this tick, if any.
    pub fn tick(&mut self, t: f64, frames: &[Frame], status: &mut Status) -> Option<Frame> {
        self.inbox.receive(t, frames, self.stage, status);
        let detected = self.finish(t);
        if self.detecting.is_none()
            && let Some(frame) = self.inbox.take()
        {
            status.log(frame.taken, self.stage, [t, t + self.time], PassOutcome::Done);
            self.detecting = Some((t + self.time, frame));
        }
        self.finish(t).or(detected)
    }

    fn finish(&mut self, t: f64) -> Option<Frame> {
        self.detecting.take_if(|(ready, _)| *ready <= t + INSTANT).map(|(_, frame)| frame)
    }
}

/// Decides how long each stage takes, and whether it works.
pub struct Faults {
    rng: ChaCha8Rng,
    jitter: f64,
    reliability: f64,
}

/// A stage's work in hand.
pub struct Job<T> {
    pub on: T,
    pub ready: f64,
    pub works: bool,
}

impl Faults {
    pub fn new(briefing: &AgentConfig) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(briefing.seed);
        rng.set_stream(u64::from_le_bytes(*b"  stages"));
        Self { rng, jitter: briefing.settings.jitter.0, reliability: briefing.settings.reliability.0 }
    }

    pub fn works(&mut self) -> bool {
        self.rng.random::<f64>() < self.reliability
    }

    /// Starts a stage that usually takes `time` on the frame taken at `frame`. Gives its end, and whether it works.
    pub fn start(&mut self, t: f64, frame: f64, stage: PipelineStage, time: f64, status: &mut Status) -> (f64, bool) {
        let ready = t + time * (1.0 + self.jitter * self.rng.random_range(-1.0..1.0));
        let works = self.works();
        status.log(frame, stage, [t, ready], if works { PassOutcome::Done } else { PassOutcome::Failed });
        (ready, works)
    }
}

/// Camera, detect and model. Detect and model each work on one frame at a time, side by side.
pub struct Perception {
    detect_time: f64,
    model_time: f64,
    inbox: Inbox,
    detecting: Option<Job<Frame>>,
    modelling: Option<Job<Frame>>,
}

impl Perception {
    pub fn new(briefing: &AgentConfig) -> Self {
        let (detect_time, model_time) = (briefing.settings.detect.0, briefing.settings.model.0);
        Self { detect_time, model_time, inbox: Inbox::default(), detecting: None, modelling: None }
    }

    /// The frame that has come out of the model on this tick, if any.
    pub fn tick(&mut self, t: f64, frames: &[Frame], faults: &mut Faults, status: &mut Status) -> Option<Frame> {
        status.log_arrivals(t, frames);
        self.inbox.receive(t, frames, PipelineStage::Detect, status);
        let mut modelled = None;
        // Three rounds take a frame all the way through stages that need no time.
        for _ in 0..3 {
            modelled = finish(&mut self.modelling, t, status).or(modelled);
            if self.modelling.is_none()
                && let Some(frame) = finish(&mut self.detecting, t, status)
            {
                let (ready, works) = faults.start(t, frame.taken, PipelineStage::Model, self.model_time, status);
                self.modelling = Some(Job { on: frame, ready, works });
            }
            if self.detecting.is_none()
                && let Some(frame) = self.inbox.take()
            {
                self.detecting = self.start_detecting(t, frame, faults, status);
            }
        }
        modelled
    }

    fn start_detecting(&self, t: f64, frame: Frame, faults: &mut Faults, status: &mut Status) -> Option<Job<Frame>> {
        if faults.works() {
            let (ready, works) = faults.start(t, frame.taken, PipelineStage::Detect, self.detect_time, status);
            return Some(Job { on: frame, ready, works });
        }
        status.passes += 1;
        if let Some(span) = status.latest(PipelineStage::Camera) {
            span.fate = PassOutcome::Failed;
        }
        None
    }
}

/// The frame of a job that has ended well. One that has failed ends its pass.
fn finish(job: &mut Option<Job<Frame>>, t: f64, status: &mut Status) -> Option<Frame> {
    let job = job.take_if(|job| job.ready <= t + INSTANT)?;
    status.passes += u32::from(!job.works);
    job.works.then_some(job.on)
}
