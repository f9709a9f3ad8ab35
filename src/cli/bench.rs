//! `armlab bench`, which `benches/run` calls. Only a build with the `bench` feature has it.

use std::path::PathBuf;

use super::{Outcome, print};
use crate::input::Result;

#[derive(clap::Args)]
pub struct Args {
    robot: PathBuf,
}

pub fn run(args: &Args) -> Result<Outcome> {
    print::json(&crate::bench::measure(&args.robot)?).map(|()| Outcome::Done)
}
