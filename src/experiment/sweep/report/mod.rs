//! What a finished sweep writes: its rows, its means, its figures and its page.

mod page;

use serde_json::{Map, Value, json};

use super::folder::{Folder, MEANS, RESULTS};
use super::manifest::Manifest;
use super::plan::Shard;
use super::statistics::{Estimate, Group, Statistics};
use crate::input::{Error, Result};
use crate::output::{self, Csv};
use crate::scene::varied::cell;
use crate::scene::{Challenge, Metric, Metrics, Scene};
use crate::sim::Ending;

/// Where neither the command nor the scene names any metrics, the first two of these that apply lead the report.
const USUALLY_LEADING: [Metric; 8] = [
    Metric::Success,
    Metric::SuccessTime,
    Metric::LogError,
    Metric::Contacts,
    Metric::Goals,
    Metric::Overshoot,
    Metric::RmsError,
    Metric::TipError,
];

/// Each lane's metrics over all of its runs.
pub struct Overview<'a> {
    manifest: &'a Manifest,
    statistics: Statistics<'a>,
    warned: Vec<Warned>,
    /// The metrics that the command named.
    asked: Vec<Metric>,
    /// The columns that the report begins with.
    leading: Vec<usize>,
}

/// How many of a lane's runs have warnings of their own, and those of the first.
#[derive(Clone, Default)]
struct Warned {
    runs: usize,
    first: String,
}

impl Warned {
    fn add(&mut self, warnings: &str) {
        if !warnings.is_empty() {
            self.runs += 1;
        }
        if self.first.is_empty() {
            self.first = warnings.replace('\n', "; ");
        }
    }
}

/// Writes the results of a folder that has all of its runs. A shard has only its rows, and no overview.
pub fn publish<'a>(folder: &'a Folder, asked: &[Metric]) -> Result<Option<Overview<'a>>> {
    let Folder { path, manifest, journal } = folder;
    let (plan, mut statistics) = (manifest.plan(), Statistics::new(manifest.plan(), &manifest.identity.metrics));
    let keys = plan.varied.iter().map(|varied| varied.key.as_str());
    let metrics = manifest.identity.metrics.iter().map(|metric| metric.key());
    let header = ["lane", "seed"].into_iter().chain(keys).chain(["status"]).chain(metrics);
    let scene = Scene::parse(&manifest.description.scene).ok();
    let challenge = scene.as_ref().and_then(challenge_of);
    let is_whole = manifest.shard == Shard::WHOLE;
    let mut files = output::Folder::new(path);
    let mut rows = Csv::new(
        files.create(RESULTS)?,
        header.chain(challenge.as_ref().map(|_| "verdict")).chain(manifest.has_warnings().then_some("warnings")),
    )?;
    let mut warned = vec![Warned::default(); plan.lanes.len()];
    let saved = |number: usize| {
        let lost =
            || Error::new(format!("run {number} is no longer saved")).at(path.display()).help("run the sweep again");
        journal.get(number)?.ok_or_else(lost)
    };
    for number in journal.runs.clone() {
        let (run, record) = (plan.run(number), saved(number)?);
        let values =
            plan.varied.iter().zip(&run.choices).map(|(varied, &choice)| cell(&varied.value(choice, run.seed)));
        rows.texts([plan.lanes[run.lane].clone(), run.seed.to_string()].into_iter().chain(values));
        rows.texts([record.ending.word()]);
        rows.numbers(record.metrics.iter().copied());
        if let Some((challenge, lane)) = &challenge {
            let metrics =
                Metrics(manifest.identity.metrics.iter().copied().zip(record.metrics.iter().copied()).collect());
            let verdict = challenge.judge(lane, &metrics, record.ending == Ending::Ok).verdict;
            rows.texts([if *lane == plan.lanes[run.lane] { verdict } else { "" }]);
        }
        rows.texts(manifest.has_warnings().then(|| record.warnings.replace('\n', ". ")));
        rows.end_row()?;
        let in_first_lane = number - run.lane * (plan.runs_per_seed() / plan.lanes.len());
        let first = (is_whole && run.lane > 0).then(|| saved(in_first_lane)).transpose()?;
        statistics.add(&run, &record, first.as_ref());
        warned[run.lane].add(&record.warnings);
    }
    files.add(rows.finish()?);
    let leading = leading(&statistics, asked, scene.as_ref());
    let overview = is_whole.then(|| Overview { manifest, statistics, warned, asked: asked.to_vec(), leading });
    if let Some(overview) = &overview {
        overview.write_means(&mut files)?;
        overview.write_page(&mut files)?;
    }
    files.commit()?;
    Ok(overview)
}

/// The columns of the metrics that were asked for, or else of those that the scene's lesson is about.
fn leading(statistics: &Statistics, asked: &[Metric], scene: Option<&Scene>) -> Vec<usize> {
    let columns = |metrics: &[Metric]| {
        let mut columns = Vec::new();
        for column in metrics.iter().filter_map(|metric| statistics.metrics.iter().position(|it| it == metric)) {
            if statistics.has(column) && !columns.contains(&column) {
                columns.push(column);
            }
        }
        columns
    };
    let of_lesson = scene.and_then(|scene| scene.presentation().ok()).map(|it| it.lesson.metrics).unwrap_or_default();
    let usual = columns(&USUALLY_LEADING).into_iter().take(2).collect();
    [columns(asked), columns(&of_lesson), usual].into_iter().find(|it| !it.is_empty()).unwrap_or_default()
}

/// The scene's challenge, and the name of the lane that it is about.
fn challenge_of(scene: &Scene) -> Option<(Challenge, String)> {
    let challenge = scene.presentation().ok()?.lesson.challenge?;
    let lane = scene.lane_names().nth(scene.challenged_lane(&challenge))?.to_owned();
    Some((challenge, lane))
}

impl Overview<'_> {
    /// A column a lane, and a row for each metric that applies to any of them.
    pub fn table(&self) -> Vec<Vec<String>> {
        let Statistics { plan, diverged, failed, .. } = &self.statistics;
        let row = |name: &str, cell: &dyn Fn(usize) -> String| {
            std::iter::once(name.to_owned()).chain((0..plan.lanes.len()).map(cell)).collect()
        };
        let mut rows = vec![
            row("Lane", &|lane| plan.lanes[lane].clone()),
            row("Runs", &|_| (plan.runs() / plan.lanes.len()).to_string()),
            row("Diverged", &|lane| diverged[lane].to_string()),
        ];
        if failed.iter().any(|&runs| runs > 0) {
            rows.push(row("Failed", &|lane| failed[lane].to_string()));
        }
        for (column, metric) in self.metrics() {
            let mean = |lane| self.statistics.estimate(lane, Group::All, column).map_or("–".to_owned(), Estimate::show);
            let cell = |lane| self.with_part(mean(lane), lane, column);
            rows.push(row(&self.heading(metric), &cell));
        }
        rows
    }

    /// A table of the other lanes' paired differences from the first, in the metrics that lead. None for one lane.
    pub fn leading_differences(&self) -> Option<Vec<Vec<String>>> {
        self.differences(self.leading.iter().copied())
    }

    fn differences(&self, columns: impl Iterator<Item = usize>) -> Option<Vec<Vec<String>>> {
        let (first, others) = self.statistics.plan.lanes.split_first()?;
        let mut rows = vec![[&[format!("Paired difference from {first}")], others].concat()];
        for column in columns {
            let each: Vec<_> =
                (1..=others.len()).map(|lane| self.statistics.difference(lane, Group::All, column)).collect();
            if each.iter().any(Option::is_some) {
                let cells = each.into_iter().map(|it| it.map_or("–".to_owned(), Estimate::show));
                rows.push([self.heading(self.statistics.metrics[column])].into_iter().chain(cells).collect());
            }
        }
        (rows.len() > 1).then_some(rows)
    }

    pub fn notes(&self) -> Vec<String> {
        self.manifest.description.notes()
    }

    /// What the runs showed: a line for each lane whose runs have warnings of their own, and for means that mislead.
    pub fn warnings_of_runs(&self) -> Vec<String> {
        let plan = self.statistics.plan;
        let all = plan.runs() / plan.lanes.len();
        let line = |(lane, Warned { runs, first }): (&String, &Warned)| {
            format!("lane `{lane}` has warnings in {runs} of {all} runs, which {RESULTS} lists. The first: {first}")
        };
        let mut lines: Vec<String> =
            plan.lanes.iter().zip(&self.warned).filter(|(_, warned)| warned.runs > 0).map(line).collect();
        let mut is_spread = false;
        for (lane, name) in plan.lanes.iter().enumerate() {
            let mut parts = Vec::new();
            for (column, metric) in self.metrics() {
                parts.extend(self.statistics.part(lane, column).map(|part| format!("`{}` from {part}", metric.key())));
                // A share's interval has a width even if every seed agrees.
                is_spread |= self.statistics.estimate(lane, Group::All, column).is_some_and(|it| {
                    if self.statistics.is_share(column) { it.mean.fract() != 0.0 } else { it.high != it.low }
                });
            }
            if !parts.is_empty() {
                lines.push(format!("lane `{name}` has the mean of {}: the others have none", parts.join(", ")));
            }
        }
        for metric in self.asked.iter().filter(|&&asked| self.metrics().all(|(_, metric)| metric != asked)) {
            lines.push(format!("--metric {} has no effect, as no run has that metric", metric.key()));
        }
        if plan.seeds > 1 && !is_spread && self.metrics().next().is_some() {
            lines.push("every seed gave the same numbers, so the intervals mean nothing".to_owned());
        }
        lines
    }

    fn warnings(&self) -> Vec<String> {
        self.manifest.description.warnings.iter().cloned().chain(self.warnings_of_runs()).collect()
    }

    /// `text`, and how many runs are in the mean if some are not.
    fn with_part(&self, text: String, lane: usize, column: usize) -> String {
        self.statistics.part(lane, column).map_or(text.clone(), |part| format!("{text} ({part})"))
    }

    pub fn json(&self) -> Value {
        let Statistics { plan, diverged, failed, .. } = &self.statistics;
        let lane = |(lane, name)| {
            let each = |estimate: &dyn Fn(usize) -> Option<Estimate>| -> Map<_, _> {
                let metrics = self.statistics.metrics.iter().enumerate();
                metrics.map(|(column, metric)| (metric.key().to_owned(), json!(estimate(column)))).collect()
            };
            let metrics = each(&|column| self.statistics.estimate(lane, Group::All, column));
            let differences = (lane > 0).then(|| each(&|column| self.statistics.difference(lane, Group::All, column)));
            json!({"name": name, "runs": plan.runs() / plan.lanes.len(), "diverged": diverged[lane], "failed": failed[lane], "metrics": metrics, "differences": differences})
        };
        json!({"lanes": plan.lanes.iter().enumerate().map(lane).collect::<Vec<_>>(), "notes": self.notes(), "warnings": self.warnings()})
    }

    /// The metrics that some run has, each with its column.
    fn metrics(&self) -> impl Iterator<Item = (usize, Metric)> {
        self.manifest.identity.metrics.iter().copied().enumerate().filter(|&(column, _)| self.statistics.has(column))
    }

    fn heading(&self, metric: Metric) -> String {
        metric.heading(&self.manifest.description.joint_unit)
    }

    /// The numbers behind the charts, for those who draw their own.
    fn write_means(&self, files: &mut output::Folder) -> Result<()> {
        let Statistics { plan, levels, .. } = &self.statistics;
        let mut groups = vec![(Group::All, "", "")];
        for (key, (varied, levels)) in plan.varied.iter().zip(levels).enumerate() {
            let cells = levels.cells.iter().enumerate();
            groups.extend(cells.map(|(level, cell)| (Group::Level { key, level }, varied.key.as_str(), cell.as_str())));
        }
        let means = ["metric", "lane", "key", "value", "mean", "low", "high", "seeds"];
        let differences = ["difference", "difference_low", "difference_high", "difference_seeds"];
        let mut rows = Csv::new(files.create(MEANS)?, means.into_iter().chain(differences))?;
        let numbers = |it: Estimate| [Some(it.mean), it.low, it.high, Some(it.seeds as f64)];
        for (column, metric) in self.metrics() {
            for (lane, name) in plan.lanes.iter().enumerate() {
                for &(group, key, value) in &groups {
                    if let Some(estimate) = self.statistics.estimate(lane, group, column) {
                        rows.texts([metric.key(), name, key, value]);
                        rows.numbers(numbers(estimate));
                        rows.numbers(self.statistics.difference(lane, group, column).map_or([None; 4], numbers));
                        rows.end_row()?;
                    }
                }
            }
        }
        files.add(rows.finish()?);
        Ok(())
    }
}
