//! What a finished sweep writes: its rows, its means, its figures and its page.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::figures::Figures;
use super::folder::{FIGURES, Folder, MEANS, REPORT, RESULTS, SCENE};
use super::manifest::Manifest;
use super::plan::Shard;
use super::statistics::{Estimate, Group, Statistics};
use crate::experiment::report::add_scene;
use crate::input::{Error, Result};
use crate::output::{self, Csv, Page, shell_quote, short_number};
use crate::scene::varied::cell;
use crate::scene::{Challenge, Metric, Metrics, Scene};
use crate::sim::Ending;

const METHOD: &str = "Each value is a mean over the seeds, with its 95 % interval by Student's t. A seed's runs are first \
    averaged over the keys that are not shown. Random draws are gathered into equal bins. Runs that diverged or failed are left \
    out, and so are those that a metric does not apply to, such as one that never settles.";

/// Each lane's metrics over all of its runs.
pub struct Overview<'a> {
    manifest: &'a Manifest,
    statistics: Statistics<'a>,
    warned: Vec<Warned>,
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
pub fn publish(folder: &Folder) -> Result<Option<Overview<'_>>> {
    let Folder { path, manifest, journal } = folder;
    let (plan, mut statistics) = (manifest.plan(), Statistics::new(manifest.plan()));
    let keys = plan.varied.iter().map(|varied| varied.key.as_str());
    let metrics = manifest.identity.metrics.iter().map(|metric| metric.key());
    let header = ["lane", "seed"].into_iter().chain(keys).chain(["status"]).chain(metrics);
    let challenge = challenge_of(manifest);
    let mut files = output::Folder::new(path);
    let mut rows = Csv::new(
        files.create(RESULTS)?,
        header.chain(challenge.as_ref().map(|_| "verdict")).chain(manifest.has_warnings().then_some("warnings")),
    )?;
    let mut warned = vec![Warned::default(); plan.lanes.len()];
    for number in journal.runs.clone() {
        let lost =
            || Error::new(format!("run {number} is no longer saved")).at(path.display()).help("run the sweep again");
        let (run, record) = (plan.run(number), journal.get(number)?.ok_or_else(lost)?);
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
        statistics.add(&run, &record);
        warned[run.lane].add(&record.warnings);
    }
    files.add(rows.finish()?);
    let overview = (manifest.shard == Shard::WHOLE).then_some(Overview { manifest, statistics, warned });
    if let Some(overview) = &overview {
        overview.write_means(&mut files)?;
        overview.write_page(&mut files)?;
    }
    files.commit()?;
    Ok(overview)
}

/// The scene's challenge, and the name of the lane that it is about.
fn challenge_of(manifest: &Manifest) -> Option<(Challenge, String)> {
    let scene = Scene::parse(&manifest.description.scene).ok()?;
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
        let show = |Estimate { mean, high, .. }| {
            let half = high.map(|high| format!(" ± {}", short_number(high - mean)));
            short_number(mean) + &half.unwrap_or_default()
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
            let mean = |lane| self.statistics.estimate(lane, Group::All, column).map_or("–".to_owned(), show);
            let cell = |lane| self.with_part(mean(lane), lane, column);
            rows.push(row(&self.heading(metric), &cell));
        }
        rows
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
                is_spread |= self.statistics.estimate(lane, Group::All, column).is_some_and(|it| it.high != it.low);
            }
            if !parts.is_empty() {
                lines.push(format!("lane `{name}` has the mean of {}: the others have none", parts.join(", ")));
            }
        }
        if plan.seeds > 1 && !is_spread && self.metrics().next().is_some() {
            lines.push("every seed gave the same numbers, so the intervals of ± 0 mean nothing".to_owned());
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
            let estimate = |(column, metric): (usize, &Metric)| {
                (metric.key().to_owned(), json!(self.statistics.estimate(lane, Group::All, column)))
            };
            let metrics: Map<_, _> = self.manifest.identity.metrics.iter().enumerate().map(estimate).collect();
            json!({"name": name, "runs": plan.runs() / plan.lanes.len(), "diverged": diverged[lane], "failed": failed[lane], "metrics": metrics})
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
        let mut rows =
            Csv::new(files.create(MEANS)?, ["metric", "lane", "key", "value", "mean", "low", "high", "seeds"])?;
        for (column, metric) in self.metrics() {
            for (lane, name) in plan.lanes.iter().enumerate() {
                for &(group, key, value) in &groups {
                    if let Some(Estimate { mean, low, high, seeds }) = self.statistics.estimate(lane, group, column) {
                        rows.texts([metric.key(), name, key, value]);
                        rows.numbers([Some(mean), low, high, Some(seeds as f64)]);
                        rows.end_row()?;
                    }
                }
            }
        }
        files.add(rows.finish()?);
        Ok(())
    }

    fn write_page(&self, files: &mut output::Folder) -> Result<()> {
        let Manifest { identity, description, .. } = self.manifest;
        let mut page = Page::new(&description.title);
        page.paragraph(METHOD);
        page.table(&self.table());
        self.notes().iter().for_each(|note| page.paragraph(note));
        page.warnings(self.warnings());
        for (column, metric) in self.metrics() {
            let label = |(lane, name): (usize, &String)| self.with_part(description.label(name), lane, column);
            let lanes: Vec<String> = identity.plan.lanes.iter().enumerate().map(label).collect();
            let (statistics, heading) = (&self.statistics, self.heading(metric));
            let figures = Figures { statistics, column, key: metric.key(), heading, lanes: &lanes }.all();
            figures.iter().try_for_each(|figure| files.write(Path::new(FIGURES).join(&figure.name), &figure.svg))?;
            page.heading(metric.label());
            page.paragraph(metric.meaning());
            page.figures(figures.into_iter().map(|figure| figure.svg));
        }
        let options: Vec<String> = identity.plan.options().iter().map(|option| shell_quote(option)).collect();
        page.heading("To reproduce it");
        page.paragraph(&format!(
            "With armlab {}, and the scene below, which is {SCENE} in this folder:",
            identity.armlab
        ));
        page.code(&format!("armlab sweep {SCENE} {} --out again", options.join(" ")));
        add_scene(&mut page, &description.scene);
        files.write(REPORT, page.html())
    }
}
