//! One body's positions over time.

use std::sync::Arc;

use nalgebra::{Isometry3, Point3, Vector3};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::{Error, Result};
use crate::output::short_number;

/// A sample that the body could reach only by going faster than this, in m/s, is a glitch. The quickest reach that we
/// have seen recorded peaks at 4.4.
const TOP_SPEED: f64 = 8.0;
/// A gap is bridged unless it lasts longer than this, in seconds, and the body also turns up further away than this, in
/// metres. A straight line across such a gap would be a motion that nobody made.
const LONGEST_GAP: f64 = 0.5;
const WIDEST_GAP: f64 = 0.2;
/// Metres from the origin.
const FARTHEST: f64 = 1e4;

/// The names of two tracked bodies. In a plain file, the columns NAME.x, NAME.y and NAME.z.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Bodies {
    pub hand: String,
    pub elbow: Option<String>,
}

/// A body as a file has it: rising times from 0, in seconds, each with a position that is NaN where it was hidden.
pub struct Samples {
    pub name: String,
    pub rows: Vec<(f64, Vector3<f64>)>,
}

/// It goes in a straight line from each sample to the next, and stands still before the first and after the last.
#[derive(Clone, Debug)]
pub struct Track {
    /// Never empty. They are as the file has them, so that all who play it share them, wherever they stand.
    samples: Arc<[(f64, Vector3<f64>)]>,
    /// Which of them is farthest from the first.
    farthest: usize,
    pub(super) world_from_recording: Isometry3<f64>,
}

impl Track {
    pub fn cleaned(Samples { name, rows }: &Samples, file: &str, warnings: &mut Vec<String>) -> Result<Self> {
        let mut samples: Vec<(f64, Vector3<f64>)> = Vec::new();
        let (mut hidden, mut glitches) = (Vec::new(), Vec::new());
        for &(t, position) in rows {
            if position.iter().any(|x| x.is_nan()) {
                hidden.push(t);
            } else if position.amax() > FARTHEST
                || samples.last().is_some_and(|(then, last)| (position - last).norm() > TOP_SPEED * (t - then))
            {
                glitches.push(t);
            } else {
                samples.push((t, position));
            }
        }
        if glitches.len() > samples.len() / 4 {
            let cause = format!("`{name}` jumps at over {TOP_SPEED} m/s in {} of {} rows", glitches.len(), rows.len());
            return Err(Error::new(cause)
                .at(file)
                .help("a plain file's times are in seconds, and positions in metres"));
        }
        if samples.is_empty() {
            return Err(Error::new(format!("`{name}` is never seen")).at(file));
        }
        for &t in &hidden {
            let next = samples.partition_point(|(when, _)| *when < t);
            if let Some(&[(from, before), (to, after)]) = samples.get(next.saturating_sub(1)..=next)
                && to - from > LONGEST_GAP
                && (after - before).norm() > WIDEST_GAP
            {
                let [from, to, apart] = [from, to, (after - before).norm()].map(short_number);
                let cause = format!("`{name}` is missing from {from} to {to} s, and turns up {apart} m away");
                return Err(Error::new(cause)
                    .at(file)
                    .help("nobody knows its path: cut the file there, or fill the gap"));
            }
        }
        let faults = [(hidden, "is missing".to_owned()), (glitches, format!("jumps at over {TOP_SPEED} m/s"))];
        for (times, fault) in faults {
            if let Some(&first) = times.first() {
                let (count, all, first) = (times.len(), rows.len(), short_number(first));
                warnings.push(format!(
                    "in `{file}`, `{name}` {fault} in {count} of {all} rows, first at {first} s. They are bridged"
                ));
            }
        }
        let distance = |&index: &usize| (samples[index].1 - samples[0].1).norm();
        let farthest = (0..samples.len()).max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        Ok(Self { samples: samples.into(), farthest, world_from_recording: Isometry3::identity() })
    }

    /// Its position and velocity at the time `t`.
    pub fn at(&self, t: f64) -> (Vector3<f64>, Vector3<f64>) {
        let next = self.samples.partition_point(|(when, _)| *when <= t);
        let (then, last) = self.sample(next.saturating_sub(1));
        if next == 0 || next == self.samples.len() {
            return (last, Vector3::zeros());
        }
        let (when, position) = self.sample(next);
        let velocity = (position - last) / (when - then);
        (last + velocity * (t - then), velocity)
    }

    pub fn positions(&self) -> impl Iterator<Item = Vector3<f64>> {
        (0..self.samples.len()).map(|index| self.sample(index).1)
    }

    /// Where it starts, and the place that is farthest from there.
    pub fn first_and_farthest(&self) -> (Vector3<f64>, Vector3<f64>) {
        (self.sample(0).1, self.sample(self.farthest).1)
    }

    /// Its time, and its position in the world.
    fn sample(&self, index: usize) -> (f64, Vector3<f64>) {
        let (t, position) = self.samples[index];
        (t, (self.world_from_recording * Point3::from(position)).coords)
    }
}
