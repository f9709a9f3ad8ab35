//! `armlab train`.

use std::path::PathBuf;

use super::progress::watched;
use super::scene_args::SceneArgs;
use super::{Outcome, print};
use crate::experiment::train::{enrol, train_into};
use crate::input::Result;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// The ONNX file to write. A report goes beside it
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The lane to train. One with no [learn] copies its own agent [default: the first that has one]
    #[arg(long, value_name = "NAME")]
    lane: Option<String>,
    /// How many fresh seeds to judge it on
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    seeds: u32,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let mut scene = args.scene.read()?;
    let lane = enrol(&mut scene, args.lane.as_deref())?;
    SceneArgs::warn(&scene.setups()?[lane..=lane]);
    let (path, seeds) = (args.out.clone(), args.seeds);
    let schooling = watched("training", async move |progress| train_into(&path, &scene, lane, seeds, progress).await)?;
    print::warnings(&schooling.warnings);
    print::out(format_args!("{}\n\n{}", schooling.account, print::columns(&schooling.table)))?;
    print::note(format_args!("wrote {} and {}", args.out.display(), args.out.with_extension("html").display()));
    Ok(Outcome::Done)
}
