//! `armlab bench`, which `benches/run` calls. Only a build with the `bench` feature has it.

use super::{Outcome, print};
use crate::bench::{Part, measure};
use crate::input::Result;

#[derive(clap::Args)]
pub struct Args {
    part: Part,
    /// A robot, or a scene.
    source: String,
}

pub fn run(args: &Args) -> Result<Outcome> {
    print::json(&measure(args.part, &args.source)?).map(|()| Outcome::Done)
}
