//! Resampling, smoothing and differentiating a sampled signal.

use std::f64::consts::{PI, SQRT_2};

/// A second-order Butterworth filter, by the bilinear transform:
/// yₙ = gain·(xₙ + 2·xₙ₋₁ + xₙ₋₂) − feedback₀·yₙ₋₁ − feedback₁·yₙ₋₂.
#[derive(Clone, Copy)]
pub struct LowPass {
    gain: f64,
    feedback: [f64; 2],
    /// In cycles a sample.
    cutoff: f64,
}

impl LowPass {
    /// `cutoff` is in Hz, and `step` is the time between samples.
    pub fn new(cutoff: f64, step: f64) -> Self {
        let cutoff = (cutoff * step).min(0.4);
        let k = (PI * cutoff).tan();
        let scale = 1.0 / (1.0 + SQRT_2 * k + k * k);
        let feedback = [2.0 * (k * k - 1.0) * scale, (1.0 - SQRT_2 * k + k * k) * scale];
        Self { gain: k * k * scale, feedback, cutoff }
    }

    /// The next output. `state` starts at zero, for a signal that has been zero until now.
    #[inline]
    pub fn next(&self, state: &mut [f64; 2], input: f64) -> f64 {
        let fed = self.gain * input;
        let output = fed + state[0];
        *state = [2.0 * fed - self.feedback[0] * output + state[1], fed - self.feedback[1] * output];
        output
    }

    /// How many samples it takes to forget how a signal began, to a thousandth.
    pub fn memory(&self) -> usize {
        (1.5 / self.cutoff).ceil() as usize
    }

    /// Filters forwards and then backwards, so that nothing is delayed.
    pub fn smooth(&self, values: &[f64]) -> Vec<f64> {
        let Some(last) = values.len().checked_sub(1) else { return Vec::new() };
        // Turning the signal about each end carries on its value and its slope.
        let pad = self.memory().min(last);
        let before = (1..=pad).rev().map(|i| 2.0 * values[0] - values[i]);
        let after = (1..=pad).map(|i| 2.0 * values[last] - values[last - i]);
        let mut padded: Vec<f64> = before.chain(values.iter().copied()).chain(after).collect();
        for _ in 0..2 {
            let start = padded[0];
            let mut state = [0.0; 2];
            for value in &mut padded {
                *value = start + self.next(&mut state, *value - start);
            }
            padded.reverse();
        }
        padded[pad..=pad + last].to_vec()
    }
}

/// The slope by five-point central differences, or by fewer points near the ends.
pub fn derivative(x: &[f64], step: f64) -> Vec<f64> {
    let slope = |i: usize| {
        if i >= 2 && i + 2 < x.len() {
            return (8.0 * (x[i + 1] - x[i - 1]) - (x[i + 2] - x[i - 2])) / (12.0 * step);
        }
        let from = i.saturating_sub(1);
        let to = (i + 1).min(x.len() - 1);
        (x[to] - x[from]) / ((to - from).max(1) as f64 * step)
    };
    (0..x.len()).map(slope).collect()
}

/// The values at the increasing times `wanted`, on straight lines between at least two samples.
pub fn resample(t: &[f64], values: &[f64], wanted: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut i = 0;
    let mut resampled = Vec::new();
    for time in wanted {
        while i + 2 < t.len() && t[i + 1] < time {
            i += 1;
        }
        let share = ((time - t[i]) / (t[i + 1] - t[i])).clamp(0.0, 1.0);
        resampled.push(values[i] + (values[i + 1] - values[i]) * share);
    }
    resampled
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn smoothing_has_the_butterworth_gain_and_no_delay() {
        let (step, cutoff) = (0.001, 10.0);
        for frequency in [1.0, 10.0, 20.0] {
            let wave: Vec<f64> = (0..2000).map(|i| (TAU * frequency * step * f64::from(i)).cos()).collect();
            let smooth = LowPass::new(cutoff, step).smooth(&wave);
            let gain = 1.0 / (1.0 + (frequency / cutoff).powi(4));
            assert!((300..1700).all(|i| (smooth[i] - gain * wave[i]).abs() < 1e-3), "{frequency} Hz");
        }
    }

    #[test]
    fn the_slope_of_a_quartic_is_exact() {
        let slope = derivative(&[0.0, 0.5, 1.0, 1.5, 2.0, 2.5_f64].map(|t| t.powi(4)), 0.5);
        assert_eq!(slope[2..4], [4.0, 13.5]);
    }

    #[test]
    fn a_straight_line_survives_uneven_stamps() {
        let t = [0.0, 0.25, 2.0, 4.0];
        assert_eq!(resample(&t, &t.map(|t| 2.0 * t), [0.0, 0.125, 3.0, 4.0].into_iter()), [0.0, 0.25, 6.0, 8.0]);
    }
}
