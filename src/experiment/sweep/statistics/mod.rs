//! Means with 95 % intervals, gathered in one pass and in memory that does not grow with the seeds.

mod tally;

use std::collections::HashMap;

pub use self::tally::Estimate;
use self::tally::{Sample, Tally};
use super::journal::Record;
use super::plan::{Plan, Run};
use crate::output::{short_number, without_folders};
use crate::scene::Metric;
use crate::scene::varied::{Values, Varied, cell, number};
use crate::sim::Ending;

/// A heat map with more cells than this could not be read.
const MOST_CELLS: usize = 2500;
/// More drawn keys than this are a domain randomisation, and not so many questions.
const MOST_CHARTED_DRAWS: usize = 3;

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
    /// What each column is.
    pub metrics: &'a [Metric],
    pub levels: Vec<Levels>,
    /// The runs of each lane that diverged, and that failed. They are in no mean but that of success.
    pub diverged: Vec<usize>,
    pub failed: Vec<usize>,
    /// By lane and column, how many runs are in the mean.
    counted: HashMap<(usize, usize), usize>,
    tallies: HashMap<(usize, Group), Vec<Tally>>,
    /// Of each run less the first lane's run with the same seed and values.
    differences: HashMap<(usize, Group), Vec<Tally>>,
}

impl<'a> Statistics<'a> {
    pub fn new(plan: &'a Plan, metrics: &'a [Metric]) -> Self {
        let levels = plan.varied.iter().map(|varied| Levels::new(varied, plan)).collect();
        Self {
            plan,
            metrics,
            levels,
            diverged: vec![0; plan.lanes.len()],
            failed: vec![0; plan.lanes.len()],
            counted: HashMap::new(),
            tallies: HashMap::new(),
            differences: HashMap::new(),
        }
    }

    /// The keys that metrics are drawn against.
    pub fn charted_keys(&self) -> Vec<usize> {
        let is_drawn = |key: &usize| self.plan.varied[*key].is_drawn();
        let has_few_draws = (0..self.levels.len()).filter(is_drawn).count() <= MOST_CHARTED_DRAWS;
        let is_charted = |key: &usize| self.levels[*key].cells.len() > 1 && (has_few_draws || !is_drawn(key));
        (0..self.levels.len()).filter(is_charted).collect()
    }

    /// The two keys that heat maps are drawn over: the first that are charted.
    pub fn mapped_keys(&self) -> Option<[usize; 2]> {
        let size = |key: usize| self.levels[key].cells.len();
        self.charted_keys().first_chunk().copied().filter(|&[x, y]| size(x) * size(y) <= MOST_CELLS)
    }

    /// Runs must come in the plan's order. Beyond the first lane, `first` is that lane's run with the same seed and values.
    pub fn add(&mut self, run: &Run, record: &Record, first: Option<&Record>) {
        match record.ending {
            Ending::Ok => {}
            Ending::Diverged => self.diverged[run.lane] += 1,
            Ending::Failed => self.failed[run.lane] += 1,
        }
        let values = self.values(record);
        for (column, value) in values.iter().enumerate() {
            *self.counted.entry((run.lane, column)).or_default() += usize::from(value.is_some());
        }
        let firsts = first.map(|first| self.values(first)).unwrap_or_default();
        let differences: Vec<_> = values.iter().zip(firsts).map(|(own, first)| Some((*own)? - first?)).collect();
        let level = |key: usize| self.levels[key].of(&self.plan.varied[key], run.choices[key], run.seed);
        let groups = (0..self.levels.len()).map(|key| Group::Level { key, level: level(key) });
        for group in groups.chain([Group::All]).chain(self.mapped_keys().map(|keys| Group::Cell(keys.map(level)))) {
            for (tallies, values) in [(&mut self.tallies, &values), (&mut self.differences, &differences)] {
                let empty = || vec![Tally::default(); values.len()];
                for (tally, value) in tallies.entry((run.lane, group)).or_insert_with(empty).iter_mut().zip(values) {
                    value.iter().for_each(|&value| tally.add(run.seed, value));
                }
            }
        }
    }

    /// What a run adds to each column's mean. One that broke off adds only that it did not succeed.
    fn values(&self, record: &Record) -> Vec<Option<f64>> {
        let counts = |metric: Metric| record.ending == Ending::Ok || metric == Metric::Success;
        self.metrics.iter().zip(&record.metrics).map(|(&metric, value)| value.filter(|_| counts(metric))).collect()
    }

    pub fn is_share(&self, column: usize) -> bool {
        self.metrics[column] == Metric::Success
    }

    pub fn estimate(&self, lane: usize, group: Group, column: usize) -> Option<Estimate> {
        let sample = if self.is_share(column) { Sample::Shares } else { Sample::Measurements };
        self.tallies.get(&(lane, group))?[column].estimate(sample)
    }

    /// A lane's paired difference from the first lane, over the runs in which both have the metric.
    pub fn difference(&self, lane: usize, group: Group, column: usize) -> Option<Estimate> {
        let sample = if self.is_share(column) { Sample::DifferencesOfShares } else { Sample::Measurements };
        self.differences.get(&(lane, group))?.get(column)?.estimate(sample)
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
