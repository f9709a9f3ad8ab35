//! Running every lane of a scene, and saving what happened.

use std::io::Write;
use std::path::Path;

use serde::Serialize;

use super::TraceWriter;
use super::report::{self, Curves};
use super::stepping::step;
use crate::input::{Error, Result};
use crate::output::Staged;
use crate::platform::{Progress, files, on_all_cores};
use crate::scene::{Scene, Setup, Verdict};
use crate::sim::{Ending, Simulation, Summary};

/// `summary.json`.
#[derive(Serialize)]
pub struct Results {
    pub lanes: Vec<Summary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub challenge: Option<Verdict>,
}

impl Results {
    fn new(scene: &Scene, lanes: Vec<Summary>) -> Result<Self> {
        let challenge = scene.presentation()?.lesson.challenge.map(|challenge| {
            let lane = &lanes[scene.challenged_lane(&challenge)];
            challenge.judge(&lane.name, &lane.metrics, lane.ending == Ending::Ok)
        });
        Ok(Self { lanes, challenge })
    }
}

pub async fn run(scene: &Scene, setups: &[Setup], progress: &Progress) -> Result<Results> {
    let run_lane = async |setup: &Setup| {
        let mut lane = Simulation::from_setup(setup);
        while step(&mut lane, progress).await {}
        lane.summary()
    };
    progress.expect(setups.iter().map(|setup| setup.ticks).sum());
    Results::new(scene, on_all_cores(setups, progress, run_lane).await)
}

/// Runs the lanes and writes a trace for each, `summary.json`, `scene.toml` and `report.html`. Nothing in `folder`
/// is replaced until all of them are ready.
pub async fn run_into(folder: &Path, scene: &Scene, setups: &[Setup], progress: &Progress) -> Result<Results> {
    let resolved = scene.to_toml()?;
    let (mut files, mut lanes, mut curves) = (Vec::new(), Vec::new(), Vec::new());
    progress.expect(setups.iter().map(|setup| setup.ticks).sum());
    for lane in on_all_cores(setups, progress, async |setup| run_lane(folder, setup, progress).await).await {
        let (trace, summary, drawn) = lane?;
        files.push(trace);
        lanes.push(summary);
        curves.push(drawn);
    }
    let results = Results::new(scene, lanes)?;
    let texts = [
        (
            "report.html",
            report::html(
                &scene.presentation()?,
                &resolved,
                setups,
                &results.lanes,
                results.challenge.as_ref(),
                &curves,
            ),
        ),
        ("summary.json", serde_json::to_string_pretty(&results).map_err(Error::new)? + "\n"),
        ("scene.toml", resolved),
    ];
    for (name, text) in texts {
        let path = folder.join(name);
        // The user's own file, with its comments, already is the scene of these results unless keys were set.
        if scene.path().is_some_and(|own| same_file(own, &path)) {
            if scene.is_edited() {
                let help = "choose another folder for --out";
                return Err(Error::new("the results would replace the scene file itself")
                    .at(path.display())
                    .help(help));
            }
            continue;
        }
        let mut file = Staged::create(&path)?;
        file.write_all(text.as_bytes()).map_err(|cause| file.error(cause))?;
        files.push(file);
    }
    files.iter_mut().try_for_each(|file| file.flush().map_err(|cause| file.error(cause)))?;
    files.into_iter().try_for_each(Staged::commit)?;
    Ok(results)
}

fn same_file(a: &Path, b: &Path) -> bool {
    files::canonical(a).is_some_and(|a| Some(a) == files::canonical(b))
}

async fn run_lane(folder: &Path, setup: &Setup, progress: &Progress) -> Result<(Staged, Summary, Curves)> {
    let mut simulation = Simulation::from_setup(setup);
    let (mut trace, mut curves) = (TraceWriter::create(folder, setup)?, Curves::new(setup));
    while step(&mut simulation, progress).await {
        let sample = simulation.sample();
        trace.write(sample)?;
        curves.add(sample);
    }
    Ok((trace.finish(), simulation.summary(), curves))
}
