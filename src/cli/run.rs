//! `armlab run`.

use std::path::PathBuf;

use super::scene_args::SceneArgs;
use super::{Outcome, print};
use crate::experiment::{metrics_table, run, standings};
use crate::input::Result;
use crate::platform::{Progress, complete};
use crate::scene::{Metric, Scene};
use crate::sim::{Ending, Summary};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub scene: SceneArgs,
    /// Write a CSV trace for each lane, summary.json, scene.toml and report.html here
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Print summary.json in place of the table
    #[arg(long)]
    pub json: bool,
}

pub fn in_place_of_the_window(why: &str, scene: SceneArgs) -> Result<Outcome> {
    print::note(format_args!("{why}, so the scene runs as it does with `armlab run`"));
    run(&Args { scene, out: None, json: false })
}

pub fn run(args: &Args) -> Result<Outcome> {
    let (scene, setups) = args.scene.load()?;
    let results = match &args.out {
        Some(folder) => complete(run::run_into(folder, &scene, &setups, &Progress::default()))?,
        None => complete(run::run(&scene, &setups, &Progress::default()))?,
    };
    print::warnings(results.lanes.iter().zip(&setups).flat_map(|(lane, setup)| lane.remarks(setup)));
    if args.json {
        print::json(&results)?;
    } else {
        let table = print::columns(&metrics_table(&setups, &worth_printing(&scene, &results.lanes)?));
        let notes = results.lanes.iter().filter_map(|lane| Some(format!("\n\nLane `{}`: {}.", lane.name, lane.note?)));
        print::out(format_args!("{}\n\n{table}{}", scene.presentation()?.title, notes.collect::<String>()))?;
        if let Some(verdict) = &results.challenge {
            print::out(format_args!("\n{}", verdict.lines(setups[0].joint_unit()).join("\n  ")))?;
        }
        if let Some(standings) = standings(&setups, &results.lanes) {
            print::out(format_args!("\n{standings}"))?;
        }
    }
    if let Some(folder) = &args.out {
        print::note(format_args!("wrote {}", folder.join("report.html").display()));
    }
    Ok(if results.lanes.iter().all(|lane| lane.ending == Ending::Ok) { Outcome::Done } else { Outcome::Failed })
}

/// A lesson's own metrics, unless keys have been set and it may be about something else. A pass rate of 1 says nothing.
fn worth_printing(scene: &Scene, lanes: &[Summary]) -> Result<Vec<Summary>> {
    let named = if scene.is_edited() { Vec::new() } else { scene.presentation()?.lesson.metrics };
    let loses_passes = lanes.iter().any(|lane| lane.metrics.get(Metric::PassRate).is_some_and(|rate| rate < 1.0));
    let is_wanted = |metric: &Metric| match named.is_empty() {
        true => *metric != Metric::PassRate || loses_passes,
        false => named.contains(metric),
    };
    let mut lanes = lanes.to_vec();
    for lane in &mut lanes {
        lane.metrics.0.retain(|(metric, _)| is_wanted(metric));
    }
    Ok(lanes)
}
