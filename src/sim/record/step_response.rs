//! Overshoot, rise time and settling time, measured as a run goes. Theory's curve is measured by the same code.

use std::cmp::Ordering;
use std::f64::consts::TAU;

use crate::scene::Metric;

/// The response to a commanded step, as a share of that step.
#[derive(Clone, Copy, Debug)]
pub struct StepResponse {
    pub at: f64,
    pub from: f64,
    pub to: f64,
    /// The time and share of the highest point so far.
    pub peak: Option<(f64, f64)>,
    /// When it first passed 10 % and 90 %.
    pub passed: [Option<f64>; 2],
    /// The newest time, and whether it was then short of the settling band, in it or beyond it.
    now: f64,
    side: Ordering,
    /// When it last came into the band, or jumped across it; and the time before that.
    arrived: Option<f64>,
    arrived_before: Option<f64>,
}

impl StepResponse {
    /// The half-width of the settling band, as a share of the step.
    pub const BAND: f64 = 0.02;

    /// `None` for a joint that is not asked to move.
    pub fn new(at: f64, from: f64, to: f64) -> Option<Self> {
        let (peak, passed, side) = (None, [None; 2], Ordering::Less);
        let response = Self { at, from, to, peak, passed, now: 0.0, side, arrived: None, arrived_before: None };
        ((to - from).abs() > 1e-9).then_some(response)
    }

    pub fn add(&mut self, t: f64, q: f64) {
        if t < self.at - 1e-9 {
            return;
        }
        let share = (q - self.from) / (self.to - self.from);
        if self.peak.is_none_or(|(_, highest)| share > highest) {
            self.peak = Some((t, share));
        }
        for (passed, level) in self.passed.iter_mut().zip([0.1, 0.9]) {
            *passed = passed.or((share >= level).then_some(t));
        }
        let side = if (share - 1.0).abs() <= Self::BAND { Ordering::Equal } else { share.total_cmp(&1.0) };
        if side != self.side && self.side != Ordering::Equal {
            self.arrived_before = self.arrived.replace(t);
        }
        (self.now, self.side) = (t, side);
    }

    pub fn is_in_band(&self) -> bool {
        self.side == Ordering::Equal
    }

    /// When it came into the band for good. A run can end just as a swing passes through the band, so it must have stayed
    /// for longer than a swing could.
    ///
    /// On its first arrival, a second-order system that is going to overshoot the band leaves it within 0.6 of its rise
    /// time. One that rings leaves it sooner than the time between its last two arrivals, and within a period, which is
    /// at most 2π rise times.
    pub fn settled(&self) -> Option<f64> {
        let (arrived, rise) = (self.arrived?, self.metric(Metric::RiseTime)?);
        let long_enough = (arrived - self.arrived_before.unwrap_or(arrived)).clamp(0.6 * rise, TAU * rise);
        (self.is_in_band() && self.now - arrived >= long_enough).then_some(arrived)
    }

    pub fn metric(&self, metric: Metric) -> Option<f64> {
        match metric {
            Metric::Overshoot => self.peak.map(|(_, share)| 100.0 * (share - 1.0).max(0.0)),
            Metric::RiseTime => Some(self.passed[1]? - self.passed[0]?),
            Metric::SettlingTime => Some((self.settled()? - self.at).max(0.0)),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TICK: f64 = 0.01;

    /// The unit step response of x'' + 2ζx' + x = `gain`, for ζ < 1.
    fn second_order(zeta: f64, gain: f64) -> Vec<f64> {
        let wd = (1.0 - zeta * zeta).sqrt();
        let at = |t: f64| gain * (1.0 - (-zeta * t).exp() * ((wd * t).cos() + zeta / wd * (wd * t).sin()));
        (0..12_000).map(|tick| at(f64::from(tick) * TICK)).collect()
    }

    /// What a run would be told, if it ended on each tick.
    fn settling_times(curve: &[f64]) -> Vec<Option<f64>> {
        let mut step = StepResponse::new(0.0, 0.0, 1.0).unwrap();
        let mut told = Vec::new();
        for (tick, &q) in curve.iter().enumerate() {
            step.add(tick as f64 * TICK, q);
            told.push(step.metric(Metric::SettlingTime));
        }
        told
    }

    #[test]
    fn wherever_a_run_ends_its_settling_time_is_the_true_one_or_none() {
        for zeta in (5..100).map(|hundredths| f64::from(hundredths) / 100.0) {
            let curve = second_order(zeta, 1.0);
            let truth = curve.iter().rposition(|q| (q - 1.0).abs() > StepResponse::BAND).unwrap() + 1;
            let told = settling_times(&curve);
            assert!(told.iter().flatten().all(|&time| time == truth as f64 * TICK), "ζ = {zeta}");
            assert!(told[(truth * 8 / 5).min(told.len() - 1)].is_some(), "ζ = {zeta}");
        }
    }

    #[test]
    fn with_no_damper_it_never_settles_even_if_it_turns_round_in_the_band() {
        for gain in [0.495, 0.5, 0.509, 0.52, 0.7, 1.0, 3.0] {
            assert!(settling_times(&second_order(0.0, gain)).iter().all(Option::is_none), "{gain}");
        }
    }
}
