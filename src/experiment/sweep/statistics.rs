//! Means with 95 % intervals, gathered in one pass and in memory that does not grow with the seeds.

use std::collections::HashMap;

use serde::Serialize;

use super::journal::Record;
use super::plan::{Plan, Run};
use crate::output::{short_number, without_folders};
use crate::scene::varied::{Values, Varied, cell, number};
use crate::sim::Ending;

/// A heat map with more cells than this could not be read.
const MOST_CELLS: usize = 2500;

/// A mean, and the interval about it if there is more than one seed.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Estimate {
    pub mean: f64,
    pub low: Option<f64>,
    pub high: Option<f64>,
    /// The seeds that gave a value.
    pub seeds: usize,
}

/// Runs that share a seed share their noise, so they are not independent. They are averaged first, and each seed then
/// counts as one sample, by Welford's update.
#[derive(Clone, Copy, Default)]
struct Tally {
    seed: u64,
    sum: f64,
    runs: usize,
    seeds: usize,
    mean: f64,
    squares: f64,
}

impl Tally {
    /// A seed's runs must come together.
    fn add(&mut self, seed: u64, value: f64) {
        if seed != self.seed {
            self.close_seed();
        }
        (self.seed, self.sum, self.runs) = (seed, self.sum + value, self.runs + 1);
    }

    fn close_seed(&mut self) {
        if self.runs > 0 {
            let value = std::mem::take(&mut self.sum) / std::mem::take(&mut self.runs) as f64;
            let step = value - self.mean;
            self.seeds += 1;
            self.mean += step / self.seeds as f64;
            self.squares += step * (value - self.mean);
        }
    }

    fn estimate(mut self) -> Option<Estimate> {
        self.close_seed();
        let Self { seeds, mean, squares, .. } = self;
        let half = (seeds > 1).then(|| student_t(seeds - 1) * (squares / (seeds - 1) as f64 / seeds as f64).sqrt());
        (seeds > 0).then(|| Estimate { mean, low: half.map(|h| mean - h), high: half.map(|h| mean + h), seeds })
    }
}

/// The 97.5th percentile of Student's t. Past the table it is the series of Abramowitz and Stegun, 26.7.5.
fn student_t(freedom: usize) -> f64 {
    const FIRST: [f64; 8] = [12.706_205, 4.302_653, 3.182_446, 2.776_445, 2.570_582, 2.446_912, 2.364_624, 2.306_004];
    const Z: f64 = 1.959_963_985;
    let z2 = Z * Z;
    let terms = [
        1.0,
        (z2 + 1.0) / 4.0,
        ((5.0 * z2 + 16.0) * z2 + 3.0) / 96.0,
        (((3.0 * z2 + 19.0) * z2 + 17.0) * z2 - 15.0) / 384.0,
        ((((79.0 * z2 + 776.0) * z2 + 1482.0) * z2 - 1920.0) * z2 - 945.0) / 92160.0,
    ];
    let series = || Z * terms.iter().rev().fold(0.0, |sum, term| sum / freedom as f64 + term);
    FIRST.get(freedom - 1).copied().unwrap_or_else(series)
}

/// The places along one key's axis: its listed values, or equal bins of its draws.
pub struct Levels {
    /// As a table gives them.
    pub cells: Vec<String>,
    /// As a figure does.
    pub labels: Vec<String>,
    /// `None` unless all are numbers.
    pub numbers: Option<Vec<f64>>,
    /// Where each bin but the first begins.
    edges: Vec<f64>,
}

impl Levels {
    fn new(varied: &Varied, plan: &Plan) -> Self {
        let (values, edges) = match &varied.values {
            Values::Listed(values) => (values.clone(), Vec::new()),
            Values::Drawn(_) => {
                let draws = (plan.first_seed..).take(plan.seeds).filter_map(|seed| number(&varied.value(0, seed)));
                let (low, high) = draws.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
                let at = |s: f64| if varied.logarithmic { low * (high / low).powf(s) } else { low + (high - low) * s };
                let bins = (plan.seeds / 10).clamp(2, 10).min(plan.seeds);
                let middles = (0..bins).map(|bin| at((bin as f64 + 0.5) / bins as f64).into());
                (middles.collect(), (1..bins).map(|bin| at(bin as f64 / bins as f64)).collect())
            }
        };
        let label = |value| number(value).map_or_else(|| without_folders(&cell(value)), short_number);
        let (cells, labels) = (values.iter().map(cell).collect(), values.iter().map(label).collect());
        Self { cells, labels, numbers: values.iter().map(number).collect(), edges }
    }

    fn of(&self, varied: &Varied, choice: usize, seed: u64) -> usize {
        let drawn = varied.is_drawn().then(|| number(&varied.value(choice, seed))).flatten();
        drawn.map_or(choice, |drawn| self.edges.partition_point(|&edge| edge <= drawn))
    }
}

/// Some of a lane's runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Group {
    All,
    Level {
        key: usize,
        level: usize,
    },
    /// A level of the first key, and one of the second.
    Cell([usize; 2]),
}

pub struct Statistics<'a> {
    pub plan: &'a Plan,
    pub levels: Vec<Levels>,
    /// The runs of each lane that diverged, and that failed. They are in no mean.
    pub diverged: Vec<usize>,
    pub failed: Vec<usize>,
    /// By lane and column, how many runs are in the mean.
    counted: HashMap<(usize, usize), usize>,
    tallies: HashMap<(usize, Group), Vec<Tally>>,
}

impl<'a> Statistics<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let levels = plan.varied.iter().map(|varied| Levels::new(varied, plan)).collect();
        Self {
            plan,
            levels,
            diverged: vec![0; plan.lanes.len()],
            failed: vec![0; plan.lanes.len()],
            counted: HashMap::new(),
            tallies: HashMap::new(),
        }
    }

    /// The two keys that heat maps are drawn over: the first with more than one level.
    pub fn mapped_keys(&self) -> Option<[usize; 2]> {
        let size = |key: usize| self.levels[key].cells.len();
        let mut keys = (0..self.levels.len()).filter(|&key| size(key) > 1);
        Some([keys.next()?, keys.next()?]).filter(|&[x, y]| size(x) * size(y) <= MOST_CELLS)
    }

    /// Runs must come in the plan's order.
    pub fn add(&mut self, run: &Run, record: &Record) {
        match record.ending {
            Ending::Ok => {}
            Ending::Diverged => return self.diverged[run.lane] += 1,
            Ending::Failed => return self.failed[run.lane] += 1,
        }
        for (column, value) in record.metrics.iter().enumerate() {
            *self.counted.entry((run.lane, column)).or_default() += usize::from(value.is_some());
        }
        let level = |key: usize| self.levels[key].of(&self.plan.varied[key], run.choices[key], run.seed);
        let groups = (0..self.levels.len()).map(|key| Group::Level { key, level: level(key) });
        for group in groups.chain([Group::All]).chain(self.mapped_keys().map(|keys| Group::Cell(keys.map(level)))) {
            let empty = || vec![Tally::default(); record.metrics.len()];
            for (tally, value) in
                self.tallies.entry((run.lane, group)).or_insert_with(empty).iter_mut().zip(&record.metrics)
            {
                value.iter().for_each(|&value| tally.add(run.seed, value));
            }
        }
    }

    /// `column` counts the experiment's metrics.
    pub fn estimate(&self, lane: usize, group: Group, column: usize) -> Option<Estimate> {
        self.tallies.get(&(lane, group))?[column].estimate()
    }

    /// "13 of 20 runs", if a lane's mean is of only some. Those that are left are seldom a fair sample.
    pub fn part(&self, lane: usize, column: usize) -> Option<String> {
        let (counted, all) = (*self.counted.get(&(lane, column))?, self.plan.runs() / self.plan.lanes.len());
        (1..all).contains(&counted).then(|| format!("{counted} of {all} runs"))
    }

    /// Whether any run has this metric.
    pub fn has(&self, column: usize) -> bool {
        (0..self.plan.lanes.len()).any(|lane| self.estimate(lane, Group::All, column).is_some())
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;

    #[test]
    fn the_t_percentile_encloses_95_percent_of_the_density() {
        // With t = √ν·tan θ, the density is proportional to cos θ to the power ν − 1.
        for freedom in (1..40).chain([1000]) {
            let area = |end: f64| {
                (0..4000).map(|i| (end * (f64::from(i) + 0.5) / 4000.0).cos().powi(freedom - 1) * end).sum::<f64>()
            };
            let share = area((student_t(freedom as usize) / f64::from(freedom).sqrt()).atan()) / area(FRAC_PI_2);
            assert!((share - 0.95).abs() < 3e-6, "{freedom}: {share}");
        }
    }

    #[test]
    fn repeats_within_a_seed_do_not_narrow_the_interval() {
        let mut tally = Tally::default();
        for (seed, value) in [(4, 0.0), (4, 2.0), (5, 2.0), (5, 2.0), (6, 3.0)] {
            tally.add(seed, value);
        }
        let Estimate { mean, high, seeds, .. } = tally.estimate().unwrap();
        assert_eq!((mean, seeds), (2.0, 3));
        assert!((high.unwrap() - 2.0 - student_t(2) / 3_f64.sqrt()).abs() < 1e-12);
    }
}
