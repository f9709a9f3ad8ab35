//! Training a lane's network, judging it on seeds that it never met, and saving both.

use std::path::Path;

use super::claims::{mean, metrics_of, with_seed};
use crate::agents::Kind;
use crate::input::{Error, Result};
use crate::output::{self, Chart, PALETTE, Page, Series, Staged, short_number};
use crate::platform::{Progress, on_all_cores};
use crate::scene::overrides::lookup;
use crate::scene::{Metric, Metrics, Override, Scene, Setup, Trained};
use crate::sim::{Losses, train};

const NETWORK: output::Kind = output::Kind { what: "a network", extensions: &["onnx"] };
/// Far from any seed that a data set is likely to have been exported with, or a person to have shown.
const FIRST_SEED: u32 = 1_000_000_000;
/// Of these, those that apply are reported.
const METRICS: [Metric; 8] = [
    Metric::Success,
    Metric::SuccessTime,
    Metric::Placed,
    Metric::Goals,
    Metric::Contacts,
    Metric::Strikes,
    Metric::Knocks,
    Metric::TipError,
];

/// What `train` has to say.
pub struct Schooling {
    pub account: String,
    /// A column for the pupil and one for its teacher, with a row for each metric.
    pub table: Vec<Vec<String>>,
    pub warnings: Vec<String>,
}

/// Makes a pupil of the lane called `name`, or else of the first that has `[learn]`. One that has none learns from its
/// own agent. Gives the lane.
pub fn enrol(scene: &mut Scene, name: Option<&str>) -> Result<usize> {
    let has = |scene: &Scene, lane: usize, key: &str| lookup(&scene.keys(Some(lane)), key).cloned();
    let kind = |scene: &Scene, lane| has(scene, lane, "agent.kind").unwrap_or("blind".into());
    let rank = |&lane: &usize| (has(scene, lane, "learn").is_none(), kind(scene, lane) != "network".into());
    let lane = name.map_or(Ok((0..scene.lanes.len()).min_by_key(rank).unwrap_or(0)), |name| scene.lane_named(name))?;
    if ["learn.teacher", "learn.dataset", "learn.shown"].iter().all(|key| has(scene, lane, key).is_none()) {
        let teacher = kind(scene, lane);
        if teacher == "network".into() {
            let error = Error::new(format!("lane `{}` has nothing to learn from", scene.lanes[lane].name));
            return Err(error.at(&scene.text().name).help("name a teacher, as with `--set learn.teacher=policy`"));
        }
        scene.apply_to(Some(lane), Override::new("learn.teacher", teacher))?;
    }
    if kind(scene, lane) != "network".into() {
        scene.apply_to(Some(lane), Override::new("agent.kind", "network"))?;
    }
    scene.unset(None, "agent.network");
    scene.unset(Some(lane), "agent.network");
    Ok(lane)
}

/// Writes the network at `path`, and a report beside it.
pub async fn train_into(path: &Path, scene: &Scene, lane: usize, seeds: u32, progress: &Progress) -> Result<Schooling> {
    let report = path.with_extension("html");
    NETWORK.check(path)?;
    if !Page::may_replace(&report) {
        let error = Error::new(format!("the report would replace `{}`, which armlab did not write", report.display()));
        return Err(error.at("--out").help("choose another name"));
    }
    let (file, setup) = (NETWORK.create(path)?, scene.setup(lane, &[])?);
    train(&setup, progress, &Losses::default()).await?;
    let training = setup.training.as_ref().expect("the lane was enrolled");
    let trained = training.trained().ok_or_else(|| Error::new("`learn.shown` has no demonstration yet"))?;

    let mut columns = vec![("pupil", judge(scene, lane, None, seeds, progress).await?)];
    if training.learn.teacher.is_some() {
        columns.push(("teacher", judge(scene, lane, training.learn.teacher, seeds, progress).await?));
    }
    let mut table = vec![vec![format!("Mean of {seeds} fresh seeds")]];
    table[0].extend(columns.iter().map(|(name, _)| (*name).to_owned()));
    for metric in METRICS.into_iter().filter(|&metric| columns.iter().any(|(_, runs)| mean(runs, metric).is_some())) {
        // An agent's reference is its own, so following it says nothing of the job. In an episode a pupil has no goals.
        let is_idle = metric == Metric::TipError && setup.work.task().is_none();
        if !is_idle && (metric != Metric::Goals || !setup.work.is_episodic()) {
            let cells = columns.iter().map(|(_, runs)| mean(runs, metric).map_or("–".to_owned(), short_number));
            table.push([metric.heading(setup.joint_unit())].into_iter().chain(cells).collect());
        }
    }
    let Trained { weights, examples, losses, warnings, .. } = &**trained;
    let learn = &training.learn;
    let has_copies = learn.noise.0 > 0.0 && (learn.dataset.is_some() || !learn.shown().is_empty());
    let account = format!(
        "Lane `{}`: a perceptron of {weights} weights learned from {examples} examples of {}{}, in {} steps, down to a loss of {}.",
        setup.name,
        training.channels.names().join(", "),
        if has_copies { ", counting noisy copies" } else { "" },
        training.learn.steps,
        losses.last().map_or("–".to_owned(), |point| short_number(point[1]))
    );
    let schooling = Schooling { account, table, warnings: warnings.clone() };
    let page = html(scene, &setup, &schooling, losses)?;
    Staged::commit_all(vec![file.holding(&trained.file)?, Staged::create(&report)?.holding(page)?])?;
    Ok(schooling)
}

/// Runs the lane as it is written, `[reality]` and all, with the `teacher` in the pupil's place if one is given.
async fn judge(
    scene: &Scene,
    lane: usize,
    teacher: Option<Kind>,
    seeds: u32,
    progress: &Progress,
) -> Result<Vec<Metrics>> {
    let mut scene = scene.clone();
    if let Some(teacher) = teacher {
        scene.apply_to(Some(lane), Override::new("agent.kind", toml::Value::try_from(teacher).map_err(Error::new)?))?;
    }
    let seeds: Vec<u32> = (FIRST_SEED..FIRST_SEED + seeds).collect();
    let run = async |&seed: &u32| Ok(metrics_of(&with_seed(&scene, lane, seed)?, &Progress::default()).await);
    on_all_cores(&seeds, progress, run).await.into_iter().collect()
}

fn html(scene: &Scene, setup: &Setup, schooling: &Schooling, losses: &[[f64; 2]]) -> Result<String> {
    let mut page = Page::new(format!("{}: training lane “{}”", scene.presentation()?.title, setup.name));
    page.warnings(&schooling.warnings);
    page.table(&schooling.table);
    page.paragraph(&schooling.account);
    page.paragraph(
        "The loss is the mean squared error of its actions, each in units of its own spread, so 1 is no better than always \
         giving the mean. Built in are the scaling of its inputs, their differences, and that it gives offsets from q.",
    );
    let points = losses.iter().map(|&[step, loss]| [step, loss.log10()]).collect();
    let series = vec![Series { colour: PALETTE[0], points, ..Series::default() }];
    let (title, x_label, y_label) = ("Loss".to_owned(), "step".to_owned(), "log₁₀ loss".to_owned());
    page.figures([Chart { title, x_label, y_label, series, ..Chart::default() }.svg()]);
    page.heading("The scene");
    page.code(&scene.for_results(None)?);
    Ok(page.html())
}
