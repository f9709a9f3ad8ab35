//! When each stage of a pipeline worked on each camera frame.

/// Seconds that are kept.
const HISTORY: f64 = 4.0;

/// One stage's last few seconds of work. A span is entered when it starts, so its end may still be to come.
pub struct Timeline {
    stage: PipelineStage,
    pub spans: Vec<Span>,
}

/// One stage's work on one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// When the frame was taken.
    pub frame: f64,
    pub stage: PipelineStage,
    pub start: f64,
    pub end: f64,
    pub outcome: PassOutcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PipelineStage {
    Camera,
    Detect,
    Model,
    Replan,
    TimePath,
    Execute,
    Solve,
    Inference,
    /// A chunk's actions, for as long as they drive the arm.
    Actions,
    Safety,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PassOutcome {
    Done,
    Failed,
    /// The stage was busy, or its result was out of date by the time it was ready.
    Dropped,
}

impl Timeline {
    pub fn new(stage: PipelineStage) -> Self {
        Self { stage, spans: Vec::new() }
    }

    pub fn add(&mut self, frame: f64, [start, end]: [f64; 2], outcome: PassOutcome) {
        if self.spans.first().is_some_and(|oldest| oldest.end < start - HISTORY - 1.0) {
            self.spans.retain(|span| span.end >= start - HISTORY);
        }
        self.spans.push(Span { frame, stage: self.stage, start, end, outcome });
    }

    /// Ends the newest span that was to go on beyond `t`.
    pub fn cut_short(&mut self, t: f64, outcome: PassOutcome) {
        if let Some(span) = self.spans.iter_mut().rfind(|span| span.end > t) {
            (span.end, span.outcome) = (t, outcome);
        }
    }
}

impl PipelineStage {
    pub fn name(self) -> &'static str {
        match self {
            Self::Camera => "camera",
            Self::Detect => "detect",
            Self::Model => "model",
            Self::Replan => "replan",
            Self::TimePath => "time the path",
            Self::Execute => "execute",
            Self::Solve => "solve",
            Self::Inference => "inference",
            Self::Actions => "actions",
            Self::Safety => "safety",
        }
    }
}
