//! `armlab export`.

use std::path::PathBuf;

use super::progress::watched;
use super::scene_args::SceneArgs;
use super::{Outcome, print};
use crate::experiment::export::Export;
use crate::input::Result;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// The folder to write the data set in: a new one, or that of an earlier export
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The lane that demonstrates [default: the first]
    #[arg(long, value_name = "NAME")]
    lane: Option<String>,
    /// How many runs to record, each with the next seed [default: 1]. A lane with `learn.shown` gives those
    /// demonstrations instead [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    episodes: Option<u32>,
    /// Frames a second
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    fps: u32,
    /// What the demonstrations are of, in words [default: the scene's title]
    #[arg(long, value_name = "TEXT")]
    task: Option<String>,
    /// Keep only the episodes that succeed, on an episodic task
    #[arg(long)]
    successes: bool,
    /// Leave out `images`, one camera such as `images.wrist`, or `environment_state`, which a real arm's data lacks
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    without: Vec<String>,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let (scene, setups) = args.scene.load()?;
    let lane = args.lane.as_ref().map_or(Ok(0), |name| scene.lane_named(name))?;
    let task = args.task.clone().unwrap_or(scene.presentation()?.title);
    let export = Export {
        lane,
        episodes: args.episodes.map(|count| count as usize),
        fps: args.fps,
        task,
        successes: args.successes,
        without: args.without.clone(),
    };
    let folder = args.out.clone();
    let [episodes, frames] = watched("recording", async move |progress| export.write(&scene, &folder, progress).await)?;
    let (name, folder) = (&setups[lane].name, args.out.display());
    let what = if Export::shown(&setups[lane]).is_empty() { "episodes of" } else { "demonstrations shown in" };
    print::out(format_args!("Wrote {episodes} {what} lane `{name}`, {frames} frames in all, to {folder}"))?;
    Ok(Outcome::Done)
}
