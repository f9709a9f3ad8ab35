//! All that is built into a pupil. A perceptron learns best from numbers of about 1, and from those that matter.
//!
//! in:   each observed number and each of `DIFFERENCES`, as (x − mean) / spread
//! out:  position = q + mean + spread·y

use std::ops::Range;

use super::examples::Examples;
use crate::interface::Channels;

/// Where things are from each other: the first channel less the second.
const DIFFERENCES: [(&str, &str); 6] =
    [("goal", "q"), ("hands", "tip"), ("elbows", "tip"), ("objects", "tip"), ("places", "tip"), ("places", "objects")];
/// The least spread, in SI units, so that a number which hardly moved in the examples is not blown up.
const LEAST_SPREAD: f32 = 0.02;

/// One number, or the difference of two, brought to a mean of 0 and a spread of 1.
pub struct Scaled {
    pub plus: usize,
    /// Among the observed numbers.
    pub minus: Option<usize>,
    pub mean: f32,
    pub spread: f32,
}

impl Scaled {
    /// `side` picks the row of an example that `plus` is in: its observation or its chunk.
    fn fitted(plus: usize, minus: Option<usize>, side: usize, examples: &Examples) -> Self {
        let (unscaled, count) = (Self { plus, minus, mean: 0.0, spread: 1.0 }, examples.count() as f64);
        let (mut sum, mut squares) = (0.0, 0.0);
        for example in (0..examples.count()).map(|index| examples.get(index)) {
            let x = f64::from(unscaled.of(example[side], example[0]));
            sum += x;
            squares += x * x;
        }
        let mean = sum / count;
        let spread = (squares / count - mean * mean).max(0.0).sqrt() as f32;
        Self { mean: mean as f32, spread: spread.max(LEAST_SPREAD), ..unscaled }
    }

    pub fn of(&self, row: &[f32], observation: &[f32]) -> f32 {
        (row[self.plus] - self.minus.map_or(0.0, |minus| observation[minus]) - self.mean) / self.spread
    }
}

pub fn inputs(channels: &Channels, examples: &Examples) -> Vec<Scaled> {
    let mut pairs: Vec<_> = (0..channels.size()).map(|plus| (plus, None)).collect();
    for (first, second) in DIFFERENCES {
        let (firsts, seconds) = (vectors(channels, first), vectors(channels, second));
        // There is one tip for all the hands, and an object for each place.
        for (plus, minus) in firsts.into_iter().zip(seconds.into_iter().cycle()) {
            pairs.extend(plus.zip(minus.map(Some)));
        }
    }
    pairs.into_iter().map(|(plus, minus)| Scaled::fitted(plus, minus, 0, examples)).collect()
}

/// A pupil that does not observe `q` gives the positions themselves.
pub fn outputs(channels: &Channels, examples: &Examples) -> Vec<Scaled> {
    let mut q = channels.place_of("q").cycle();
    (0..examples.get(0)[1].len()).map(|plus| Scaled::fitted(plus, q.next(), 1, examples)).collect()
}

/// Where a channel's points are among the observed numbers, or all of a channel that has no points.
fn vectors(channels: &Channels, name: &str) -> Vec<Range<usize>> {
    let (all, entries) = (channels.place_of(name), channels.get(name).map_or(&[][..], |channel| channel.entries()));
    match name {
        "q" | "goal" => vec![all],
        _ => all.zip(entries).filter(|(_, entry)| entry.ends_with(".x")).map(|(x, _)| x..x + 3).collect(),
    }
}
