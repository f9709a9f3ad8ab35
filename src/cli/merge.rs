//! `armlab merge`.

use std::path::PathBuf;

use super::Outcome;
use super::sweep::{ReportArgs, finish};
use crate::experiment::sweep::merge;
use crate::input::Result;

#[derive(clap::Args)]
pub struct Args {
    /// The folders of a sweep's shards, in any order
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// Save results.csv, report.html and figures here
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    report: ReportArgs,
}

pub fn run(args: &Args) -> Result<Outcome> {
    finish(&merge(&args.shards, &args.out)?, &args.out, &args.report)
}
