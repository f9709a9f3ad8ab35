//! How well a joint follows its reference, summed up as the run goes, in constant memory.

use super::step_response::StepResponse;
use crate::scene::Metric;

/// The size of a series of values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spread {
    count: f64,
    sum: f64,
    squares: f64,
    largest: f64,
}

impl Spread {
    pub fn add(&mut self, value: f64) {
        self.count += 1.0;
        self.sum += value.abs();
        self.squares += value * value;
        self.largest = self.largest.max(value.abs());
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }

    pub fn rms(&self) -> Option<f64> {
        (self.count > 0.0).then(|| (self.squares / self.count).sqrt())
    }

    pub fn largest(&self) -> Option<f64> {
        (self.count > 0.0).then_some(self.largest)
    }
}

#[derive(Clone, Debug)]
pub struct Tracking {
    pub step: Option<StepResponse>,
    whole_run: Spread,
    last_tenth: Spread,
    /// The least and greatest of the reference over the whole run, and of the position over its last tenth.
    asked: Range,
    lately: Range,
    /// As commanded, and as the motor gave it.
    pub peak_torque: f64,
    pub peak_applied: f64,
    /// Of the reading less what a replayed log measured.
    pub off_the_log: Spread,
}

#[derive(Clone, Copy, Debug)]
struct Range(f64, f64);

impl Range {
    const EMPTY: Self = Self(f64::INFINITY, f64::NEG_INFINITY);

    fn with(self, value: f64) -> Self {
        Self(if value < self.0 { value } else { self.0 }, if value > self.1 { value } else { self.1 })
    }

    fn width(self) -> f64 {
        self.1 - self.0
    }
}

impl Tracking {
    pub fn new(start: f64, step: Option<StepResponse>) -> Self {
        Self {
            step,
            whole_run: Spread::default(),
            last_tenth: Spread::default(),
            asked: Range(start, start),
            lately: Range::EMPTY,
            peak_torque: 0.0,
            peak_applied: 0.0,
            off_the_log: Spread::default(),
        }
    }

    pub fn add(&mut self, t: f64, q: f64, q_ref: f64, in_last_tenth: bool) {
        self.whole_run.add(q_ref - q);
        self.asked = self.asked.with(q_ref);
        if in_last_tenth {
            self.lately = self.lately.with(q);
            self.last_tenth.add(q_ref - q);
        }
        if let Some(step) = &mut self.step {
            step.add(t, q);
        }
    }

    pub fn metric(&self, metric: Metric) -> Option<f64> {
        match metric {
            Metric::SteadyError => self.last_tenth.mean(),
            Metric::RmsError => self.whole_run.rms(),
            Metric::LogError => self.off_the_log.rms(),
            Metric::PeakTorque => Some(self.peak_torque),
            Metric::PeakAppliedTorque => Some(self.peak_applied),
            _ => self.step?.metric(metric),
        }
    }

    /// How far from its reference the joint is, if it stood all through the last tenth of the run, and missed by more
    /// than a fifth of all that it was asked to move.
    pub fn stuck_by(&self) -> Option<f64> {
        let error = self.last_tenth.mean()?;
        let is_far = error > (0.2 * self.asked.width()).max(1e-3);
        (is_far && self.last_tenth.count > 10.0 && self.lately.width() < 1e-3 * error).then_some(error)
    }

    /// Whether it was still on its first way to a step's target as the run ended, at the time `t`.
    pub fn is_still_rising(&self, t: f64) -> bool {
        self.step.is_some_and(|step| {
            let is_moving = self.lately.width() > 0.25 * StepResponse::BAND * (step.to - step.from).abs();
            is_moving && !step.is_in_band() && step.peak.is_some_and(|(when, _)| when == t)
        })
    }

    /// Whether it was at a step's target all through the last tenth of the run, which was too short a time to be sure.
    pub fn may_have_settled(&self) -> bool {
        self.step.is_some_and(|step| {
            let is_near = |q: f64| (q - step.to).abs() <= StepResponse::BAND * (step.to - step.from).abs();
            is_near(self.lately.0) && is_near(self.lately.1) && step.settled().is_none()
        })
    }

    /// The worst of the joints that the metric applies to, and its value. If one of them never rose or settled, neither
    /// did the arm.
    pub fn worst(joints: &[Self], metric: Metric) -> Option<(usize, f64)> {
        let is_of_a_step = matches!(metric, Metric::Overshoot | Metric::RiseTime | Metric::SettlingTime);
        let mut worst = None;
        for (i, joint) in joints.iter().enumerate().filter(|(_, joint)| joint.step.is_some() || !is_of_a_step) {
            let value = joint.metric(metric)?;
            if worst.is_none_or(|(_, highest)| value > highest) {
                worst = Some((i, value));
            }
        }
        worst
    }
}
