//! What a finished sweep writes: its rows, its means, its figures and its page.

use std::io::Write;
use std::path::Path;

use serde_json::{Map, Value, json};

use super::figures::Figures;
use super::folder::{FIGURES, Folder, MEANS, REPORT, RESULTS, SCENE};
use super::manifest::Manifest;
use super::plan::Shard;
use super::statistics::{Estimate, Group, Statistics};
use super::varied::cell;
use crate::input::{Error, Result};
use crate::output::{Page, Staged, csv_text, push_number, shell_quote, short_number, write_whole};
use crate::scene::Metric;

const METHOD: &str = "Each value is a mean over the seeds, with its 95 % interval by Student's t. A seed's runs are first \
    averaged over the keys that are not shown. Random draws are gathered into equal bins. Runs that diverged or failed are left \
    out, and so are those that a metric does not apply to, such as one that never settles.";

/// Each lane's metrics over all of its runs.
pub struct Overview<'a> {
    manifest: &'a Manifest,
    statistics: Statistics<'a>,
}

/// Writes the results of a folder that has all of its runs. A shard has only its rows, and no overview.
pub fn publish(folder: &Folder) -> Result<Option<Overview<'_>>> {
    let Folder { path, manifest, journal } = folder;
    let (plan, mut statistics) = (manifest.plan(), Statistics::new(manifest.plan()));
    let keys = plan.varied.iter().map(|varied| varied.key.as_str());
    let metrics = manifest.identity.metrics.iter().map(|metric| metric.key());
    let mut rows =
        Csv::create(&path.join(RESULTS), ["lane", "seed"].into_iter().chain(keys).chain(["status"]).chain(metrics))?;
    for number in journal.runs.clone() {
        let lost =
            || Error::new(format!("run {number} is no longer saved")).at(path.display()).help("run the sweep again");
        let (run, record) = (plan.run(number), journal.get(number)?.ok_or_else(lost)?);
        let values =
            plan.varied.iter().zip(&run.choices).map(|(varied, &choice)| cell(&varied.value(choice, run.seed)));
        let status = record.ending.word().to_owned();
        let texts = [plan.lanes[run.lane].clone(), run.seed.to_string()].into_iter().chain(values).chain([status]);
        rows.row(texts, &record.metrics)?;
        statistics.add(&run, &record);
    }
    rows.0.commit()?;
    if manifest.shard != Shard::WHOLE {
        return Ok(None);
    }
    let overview = Overview { manifest, statistics };
    overview.write_means(path)?;
    overview.write_page(path)?;
    Ok(Some(overview))
}

impl Overview<'_> {
    /// A column a lane, and a row for each metric that applies to any of them.
    pub fn table(&self) -> Vec<Vec<String>> {
        let Statistics { plan, diverged, failed, .. } = &self.statistics;
        let row = |name: &str, cell: &dyn Fn(usize) -> String| {
            std::iter::once(name.to_owned()).chain((0..plan.lanes.len()).map(cell)).collect()
        };
        let show = |Estimate { mean, high, seeds, .. }| {
            let half = high.map(|high| format!(" ± {}", short_number(high - mean)));
            let fewer = (seeds < plan.seeds).then(|| format!(" ({seeds} of {} seeds)", plan.seeds));
            short_number(mean) + &half.unwrap_or_default() + &fewer.unwrap_or_default()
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
            let cell = |lane| self.statistics.estimate(lane, Group::All, column).map_or("–".to_owned(), show);
            rows.push(row(&self.heading(metric), &cell));
        }
        rows
    }

    pub fn notes(&self) -> Vec<String> {
        self.manifest.description.notes()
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
        json!({"lanes": plan.lanes.iter().enumerate().map(lane).collect::<Vec<_>>(), "notes": self.notes()})
    }

    /// The metrics that some run has, each with its column.
    fn metrics(&self) -> impl Iterator<Item = (usize, Metric)> {
        self.manifest.identity.metrics.iter().copied().enumerate().filter(|&(column, _)| self.statistics.has(column))
    }

    fn heading(&self, metric: Metric) -> String {
        metric.heading(&self.manifest.description.joint_unit)
    }

    /// The numbers behind the charts, for those who draw their own.
    fn write_means(&self, folder: &Path) -> Result<()> {
        let Statistics { plan, levels, .. } = &self.statistics;
        let mut groups = vec![(Group::All, "", "")];
        for (key, (varied, levels)) in plan.varied.iter().zip(levels).enumerate() {
            let cells = levels.cells.iter().enumerate();
            groups.extend(cells.map(|(level, cell)| (Group::Level { key, level }, varied.key.as_str(), cell.as_str())));
        }
        let mut rows =
            Csv::create(&folder.join(MEANS), ["metric", "lane", "key", "value", "mean", "low", "high", "seeds"])?;
        for (column, metric) in self.metrics() {
            for (lane, name) in plan.lanes.iter().enumerate() {
                for &(group, key, value) in &groups {
                    if let Some(Estimate { mean, low, high, seeds }) = self.statistics.estimate(lane, group, column) {
                        rows.row([metric.key(), name, key, value], &[Some(mean), low, high, Some(seeds as f64)])?;
                    }
                }
            }
        }
        rows.0.commit()
    }

    fn write_page(&self, folder: &Path) -> Result<()> {
        let Manifest { identity, description, .. } = self.manifest;
        let mut page = Page::new(&description.title);
        page.paragraph(METHOD);
        page.table(&self.table());
        self.notes().iter().for_each(|note| page.paragraph(note));
        let lanes: Vec<String> = identity.plan.lanes.iter().map(|lane| description.label(lane)).collect();
        for (column, metric) in self.metrics() {
            let (statistics, heading) = (&self.statistics, self.heading(metric));
            let figures = Figures { statistics, column, key: metric.key(), heading, lanes: &lanes }.all();
            figures.iter().try_for_each(|figure| write_whole(&folder.join(FIGURES).join(&figure.name), &figure.svg))?;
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
        page.code(&description.scene);
        write_whole(&folder.join(REPORT), page.html())
    }
}

/// A table written a row at a time.
struct Csv(Staged);

impl Csv {
    fn create<'a>(path: &Path, header: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let mut csv = Self(Staged::create(path)?);
        csv.row(header, &[]).map(|()| csv)
    }

    fn row(&mut self, texts: impl IntoIterator<Item = impl AsRef<str>>, numbers: &[Option<f64>]) -> Result<()> {
        let mut line = texts.into_iter().map(|text| csv_text(text.as_ref())).collect::<Vec<_>>().join(",");
        for number in numbers {
            line.push(',');
            number.iter().for_each(|&number| push_number(&mut line, number));
        }
        writeln!(self.0, "{line}").map_err(|cause| self.0.error(cause))
    }
}
