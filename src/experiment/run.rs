//! Running every lane of a scene, and saving what happened.

use std::path::Path;

use serde::Serialize;

use super::marking::Marking;
use super::report::{self, Curves};
use super::stepping::step;
use super::{TraceWriter, file_stem};
use crate::input::{Error, Result};
use crate::output::{Folder, Staged};
use crate::platform::{Progress, files, on_all_cores};
use crate::scene::{Case, Scene, Setup, Verdict};
use crate::sim::{Simulation, Summary, train_all};

const REPORT: &str = "report.html";
const SUMMARY: &str = "summary.json";
const SCENE: &str = "scene.toml";

/// `summary.json`.
#[derive(Serialize)]
pub struct Results {
    pub lanes: Vec<Summary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub challenge: Option<Verdict>,
}

impl Results {
    fn new(scene: &Scene, setups: &[Setup], lanes: Vec<Summary>) -> Result<Self> {
        let Some(challenge) = scene.presentation()?.lesson.challenge else {
            return Ok(Self { lanes, challenge: None });
        };
        let lane = scene.challenged_lane(&challenge);
        let marking = Marking::new(&challenge, &setups[lane], Case::all(scene, &challenge, &[])?);
        Ok(Self { challenge: Some(marking.finish(&lanes[lane])), lanes })
    }
}

pub async fn run(scene: &Scene, setups: &[Setup], progress: &Progress) -> Result<Results> {
    let run_lane = async |setup: &Setup| {
        let mut lane = Simulation::from_setup(setup);
        while step(&mut lane, progress).await {}
        lane.summary()
    };
    train_all(setups, progress).await?;
    progress.expect(setups.iter().map(|setup| setup.ticks).sum());
    Results::new(scene, setups, on_all_cores(setups, progress, run_lane).await)
}

/// Runs the lanes and writes a trace for each, `summary.json`, `scene.toml` and `report.html`. Nothing in the folder
/// is replaced until all of them are ready.
pub async fn run_into(path: &Path, scene: &Scene, setups: &[Setup], progress: &Progress) -> Result<Results> {
    let (mut folder, resolved) = (Folder::new(path), scene.for_results(Some(path))?);
    // The user's own file, with its comments, already is the scene of these results unless keys were set.
    let own = scene.path().and_then(files::canonical);
    let has_scene = own.is_some() && own == files::canonical(&path.join(SCENE)) && !scene.is_edited();
    folder.check(setups.iter().map(|setup| file_stem(&setup.name) + ".csv"))?;
    folder.check([REPORT, SUMMARY].into_iter().chain((!has_scene).then_some(SCENE)))?;

    let (mut lanes, mut curves) = (Vec::new(), Vec::new());
    train_all(setups, progress).await?;
    progress.expect(setups.iter().map(|setup| setup.ticks).sum());
    for lane in on_all_cores(setups, progress, async |setup| run_lane(path, setup, progress).await).await {
        let (trace, summary, drawn) = lane?;
        folder.add(trace);
        lanes.push(summary);
        curves.push(drawn);
    }
    let results = Results::new(scene, setups, lanes)?;
    let verdict = results.challenge.as_ref();
    folder.write(
        REPORT,
        report::html(&scene.presentation()?, &scene.for_results(None)?, setups, &results.lanes, verdict, &curves),
    )?;
    folder.write(SUMMARY, serde_json::to_string_pretty(&results).map_err(Error::new)? + "\n")?;
    if !has_scene {
        folder.write(SCENE, resolved)?;
    }
    folder.commit()?;
    Ok(results)
}

async fn run_lane(folder: &Path, setup: &Setup, progress: &Progress) -> Result<(Staged, Summary, Curves)> {
    let mut simulation = Simulation::from_setup(setup);
    let (mut trace, mut curves) = (TraceWriter::create(folder, setup)?, Curves::new(setup));
    while step(&mut simulation, progress).await {
        let sample = simulation.sample();
        trace.write(sample)?;
        curves.add(sample);
    }
    Ok((trace.finish()?, simulation.summary(), curves))
}
