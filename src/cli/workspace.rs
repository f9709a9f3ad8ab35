//! `armlab workspace`: points that the tip can reach.

use std::path::PathBuf;

use nalgebra::Vector3;
use serde::Serialize;

use super::robot_options::{RobotOptions, header, row};
use super::{Outcome, print};
use crate::input::Result;
use crate::kinematics::Workspace;
use crate::output::{Csv, Kind};

const MOST_SAMPLES: i64 = 100_000_000;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    robot: RobotOptions,
    /// How many random poses to take, within the joint limits
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u32).range(1..=MOST_SAMPLES))]
    samples: u32,
    /// Write the points here, in the columns x, y, z
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    /// Another seed gives other points
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

/// The box that holds the points.
#[derive(Serialize)]
struct Report<'a> {
    tip: &'a str,
    samples: u32,
    min: [f64; 3],
    max: [f64; 3],
}

pub fn run(args: Args) -> Result<Outcome> {
    let robot = args.robot.load()?.robot;
    let mut table = args.out.as_deref().map(|path| Csv::new(Kind::TABLE.create(path)?, ["x", "y", "z"])).transpose()?;
    let (mut min, mut max) = (Vector3::repeat(f64::INFINITY), Vector3::repeat(f64::NEG_INFINITY));
    for point in Workspace::cloud(&robot, args.seed).take(args.samples as usize) {
        (min, max) = (min.inf(&point), max.sup(&point));
        if let Some(table) = &mut table {
            table.numbers(point.iter().copied());
            table.end_row()?;
        }
    }
    if let Some(table) = table {
        table.finish()?.commit()?;
    }

    let report = Report { tip: &robot.links[robot.tip].name, samples: args.samples, min: min.into(), max: max.into() };
    if args.json { print::json(&report) } else { print::out(report.readable()) }?;
    Ok(Outcome::Done)
}

impl Report<'_> {
    fn readable(&self) -> String {
        let table = print::columns(&[header("metres", ["x", "y", "z"]), row("from", self.min), row("to", self.max)]);
        format!("{} points reached by the tip `{}`\n{table}", self.samples, self.tip)
    }
}
