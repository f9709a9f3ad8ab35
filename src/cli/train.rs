//! `armlab train`.

use std::path::PathBuf;

use super::progress::watched;
use super::scene_args::SceneArgs;
use super::{Outcome, print};
use crate::experiment::train::{enrol, train_into};
use crate::input::Result;
use crate::scene::{Override, unused};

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
    if let Some(seed) = args.scene.seed {
        // The run's seed has no part in a training, so this one is meant.
        scene.apply_to(Some(lane), Override::new("learn.seed", seed))?;
    }
    // A key that was not typed may be for another lane, or for the teacher when it is judged.
    let mut setup = scene.setup(lane, &[])?;
    let typed = args.scene.overrides()?;
    setup.unused.retain(|key, _| key.starts_with("learn.") && typed.iter().any(|change| change.key == *key));
    print::warnings(setup.warnings().into_iter().chain(unused::warnings(&setup.unused)));
    let (path, seeds) = (args.out.clone(), args.seeds);
    let schooling = watched("training", async move |progress| train_into(&path, &scene, lane, seeds, progress).await)?;
    print::warnings(&schooling.warnings);
    print::out(format_args!("{}\n\n{}", schooling.account, print::columns(&schooling.table)))?;
    print::note(format_args!("wrote {} and {}", args.out.display(), args.out.with_extension("html").display()));
    Ok(Outcome::Done)
}
