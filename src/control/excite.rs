//! A motion that shows off every term of the dynamics, to make a log worth fitting.

use std::f64::consts::{PI, TAU};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Model, minimum_jerk};

const WAVES: usize = 5;
/// Seconds to blend in from rest at the start pose, at least.
const FADE: f64 = 2.0;

/// For each joint, a sum of sines with unrelated frequencies, within the joint's limits and speed.
#[derive(Clone, Debug)]
pub struct Excitation {
    joints: Vec<Swing>,
}

#[derive(Clone, Debug)]
struct Swing {
    start: f64,
    middle: f64,
    fade: f64,
    /// Amplitude, angular frequency and phase.
    waves: [[f64; 3]; WAVES],
}

impl Excitation {
    /// Uses `share` of each joint's range and of its speed limit. `frequency` is that of the fastest wave, in Hz.
    pub fn new(model: &Model, share: &[f64], frequency: &[f64], seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let swing = |(i, joint): (usize, &crate::robot::Coordinate)| {
            let start = model.start[i];
            let most = if model.robot.slides(i) { 0.5 } else { PI };
            let room = share[i] * most.min((joint.upper - joint.lower) / 2.0);
            let middle = start.max(joint.lower + room).min(joint.upper - room);
            let mut waves: [[f64; 3]; WAVES] = std::array::from_fn(|k| {
                let w = TAU * frequency[i] * (k as f64 + rng.random_range(0.6..1.0)) / WAVES as f64;
                [1.0 / (k + 1) as f64, w, rng.random_range(0.0..TAU)]
            });
            // Even with every wave at its crest, the joint stays within its range and its speed.
            let height: f64 = waves.iter().map(|[a, ..]| a).sum();
            let speed: f64 = waves.iter().map(|[a, w, _]| a * w).sum();
            let scale = (room / height).min(0.7 * share[i] * joint.speed / speed);
            waves.iter_mut().for_each(|[a, ..]| *a *= scale);
            // Blending in may add the three tenths of the speed limit that the waves leave.
            let fade = FADE.max(1.875 * ((middle - start).abs() + scale * height) / (0.3 * joint.speed));
            Swing { start, middle, fade, waves }
        };
        Self { joints: model.robot.coordinates.iter().enumerate().map(swing).collect() }
    }

    /// Makes every joint's way from its start `share` times as long.
    pub fn shrink(&mut self, share: f64) {
        for swing in &mut self.joints {
            swing.middle = swing.start + share * (swing.middle - swing.start);
            swing.waves.iter_mut().for_each(|[amplitude, ..]| *amplitude *= share);
        }
    }

    /// The highest angular frequency in it.
    pub fn quickest(&self) -> f64 {
        self.joints.iter().map(|swing| swing.waves[WAVES - 1][1]).fold(0.0, f64::max)
    }

    /// One joint's position, velocity and acceleration.
    pub fn at(&self, joint: usize, t: f64) -> [f64; 3] {
        let Swing { start, middle, fade, waves } = &self.joints[joint];
        let [mut x, mut v, mut a] = [middle - start, 0.0, 0.0];
        for [amplitude, w, phase] in waves {
            let (sin, cos) = (w * t + phase).sin_cos();
            x += amplitude * sin;
            v += amplitude * w * cos;
            a -= amplitude * w * w * sin;
        }
        let [s, ds, dds] = minimum_jerk(t, *fade);
        [start + s * x, ds * x + s * v, dds * x + 2.0 * ds * v + s * a]
    }
}
