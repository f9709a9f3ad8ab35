//! Running what a lesson says will happen.

use serde::Serialize;

use super::stepping::step;
use crate::input::{Error, Result};
use crate::output::short_number;
use crate::platform::{Progress, on_all_cores};
use crate::scene::{Claim, Metric, Metrics, Override, Scene, Setup, ThingToTry};
use crate::sim::{Simulation, train_all};

pub const MOST_SEEDS: u32 = 1000;

/// How one claim of a thing to try came out.
#[derive(Debug, Serialize)]
pub struct Finding {
    /// The thing to try, counted from 1.
    pub item: usize,
    #[serde(flatten)]
    pub claim: Claim,
    pub value: Option<f64>,
    pub holds: bool,
}

impl Finding {
    pub fn line(&self) -> String {
        let Claim { lane, metric, at_least, at_most, seeds } = &self.claim;
        let bounds = [("at least", at_least), ("at most", at_most)];
        let bounds: Vec<_> =
            bounds.iter().filter_map(|(words, bound)| Some(format!("{words} {}", bound.as_ref()?.0))).collect();
        format!(
            "{} Try {}: `{}` in lane `{}` is {}{}, and is said to be {}",
            if self.holds { '✔' } else { '✘' },
            self.item,
            metric.key(),
            lane.as_deref().unwrap_or_default(),
            self.value.map_or("no number".to_owned(), short_number),
            seeds.map_or(String::new(), |seeds| format!(" over {seeds} seeds")),
            bounds.join(" and "),
        )
    }
}

/// The mean of those runs in which the metric has a value.
pub fn mean<'a>(runs: impl IntoIterator<Item = &'a Metrics>, metric: Metric) -> Option<f64> {
    let values: Vec<f64> = runs.into_iter().filter_map(|run| run.get(metric)).collect();
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

pub fn with_seed(scene: &Scene, lane: usize, seed: u32) -> Result<Setup> {
    scene.setup(lane, &[Override::new("seed", seed)])
}

pub async fn metrics_of(setup: &Setup, progress: &Progress) -> Metrics {
    let mut lane = Simulation::from_setup(setup);
    while step(&mut lane, progress).await {}
    lane.summary().metrics
}

/// Every claim of the lesson. Every item is read before any is run, so that a slip in the last is found at once.
pub async fn check(scene: &Scene, progress: &Progress) -> Result<Vec<Finding>> {
    let mut items = Vec::new();
    for (index, thing) in scene.presentation()?.lesson.things_to_try.iter().enumerate() {
        let named = |error: Error| {
            let error = if error.is_placed() { error } else { error.at(&scene.text().name) };
            error.more_help(format!("this is in item {} of `lesson.try`", index + 1))
        };
        items.push(runs_for(scene, thing).map_err(named)?);
    }
    let mut findings = Vec::new();
    for (index, runs) in items.into_iter().enumerate() {
        for Runs { setups, claims } in runs {
            train_all(&setups, progress).await?;
            let metrics = on_all_cores(&setups, progress, async |setup| metrics_of(setup, progress).await).await;
            for claim in claims {
                let value = mean(&metrics, claim.metric);
                findings.push(Finding { item: index + 1, holds: claim.holds_for(value), claim, value });
            }
        }
    }
    Ok(findings)
}

/// The claims about one lane, and the runs that settle them.
struct Runs {
    setups: Vec<Setup>,
    claims: Vec<Claim>,
}

fn runs_for(lesson: &Scene, thing: &ThingToTry) -> Result<Vec<Runs>> {
    let scene = lesson.trying(thing)?;
    let (lanes, mut all) = (scene.setups()?, Vec::<Runs>::new());
    for claim in &thing.then {
        if claim.at_least.is_none() && claim.at_most.is_none() {
            return Err(Error::new("a claim needs `at_least` or `at_most`"));
        }
        let lane = claim.lane.as_ref().map_or(Ok(0), |name| scene.lane_named(name))?;
        let claim = Claim { lane: Some(lanes[lane].name.clone()), ..claim.clone() };
        let is_shared = |runs: &&mut Runs| runs.claims[0].lane == claim.lane && runs.claims[0].seeds == claim.seeds;
        if let Some(runs) = all.iter_mut().find(is_shared) {
            runs.claims.push(claim);
            continue;
        }
        let setups = match claim.seeds {
            None => vec![lanes[lane].clone()],
            Some(seeds @ 1..=MOST_SEEDS) => {
                (0..seeds).map(|seed| with_seed(&scene, lane, seed)).collect::<Result<_>>()?
            }
            Some(seeds) => return Err(Error::new(format!("`seeds` must be from 1 to {MOST_SEEDS}, but is {seeds}"))),
        };
        all.push(Runs { setups, claims: vec![claim] });
    }
    Ok(all)
}
