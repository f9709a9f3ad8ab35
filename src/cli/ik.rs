//! `armlab ik`: the joint values that put the tip at a target.

use std::path::PathBuf;

use clap::builder::PossibleValue;
use nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};
use serde::Serialize;

use super::robot_options::{self, RobotOptions, header, numbers, per_joint, row};
use super::{Outcome, print};
use crate::control::Model;
use crate::input::{Error, Result, Table};
use crate::kinematics::Axes;
use crate::kinematics::ik::{Method, Objective, Options, Solution, Solver, Status, Target};
use crate::output::short_number;

const COLUMNS: [&str; 7] = ["x", "y", "z", "qx", "qy", "qz", "qw"];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    robot: RobotOptions,
    /// A point in the world, and a quaternion if the orientation matters
    #[arg(long, value_name = "X,Y,Z[,QX,QY,QZ,QW]", allow_hyphen_values = true, required_unless_present = "targets")]
    target: Option<String>,
    /// A table of targets, with the columns x, y, z and perhaps qx, qy, qz, qw
    #[arg(long, value_name = "FILE", conflicts_with = "target")]
    targets: Option<PathBuf>,
    /// The pose to start from and to stay near [default: a scene's start, or else zeros or an MJCF keyframe, moved inside the limits]
    #[arg(long, value_name = "Q", allow_hyphen_values = true)]
    from: Option<String>,
    /// The coordinates that count, from x, y, z, rx, ry, rz [default: all that the target gives]
    #[arg(long)]
    axes: Option<String>,
    /// Run one textbook method, once, in place of the default solver
    #[arg(long, ignore_case = true)]
    method: Option<Method>,
    /// Have that method use spare joints to keep away from the limits
    #[arg(long, requires = "method")]
    away_from_limits: bool,
    /// List every solution found
    #[arg(long)]
    all: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

impl clap::ValueEnum for Method {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.key()).help(self.title()))
    }
}

#[derive(Serialize)]
struct Report<'a> {
    joints: Vec<&'a str>,
    tip: &'a str,
    results: Vec<Answer>,
}

#[derive(Serialize)]
struct Answer {
    status: Status,
    q: Vec<f64>,
    position_error: f64,
    orientation_error: f64,
    solutions: Vec<Vec<f64>>,
}

pub fn run(args: Args) -> Result<Outcome> {
    let Model { robot, start, .. } = args.robot.load()?;
    let from = args.from.as_ref().map_or(Ok(start), |text| per_joint("--from", text, &robot, true))?;
    let mut solver = Solver::new(&robot);
    let results =
        args.targets()?.iter().map(|target| args.answer(&mut solver, target, &from)).collect::<Result<_>>()?;
    let report = Report { joints: robot.joint_names().collect(), tip: &robot.links[robot.tip].name, results };
    if args.json { print::json(&report) } else { print::out(report.readable()) }?;
    Ok(if report.solved() == report.results.len() { Outcome::Done } else { Outcome::Failed })
}

impl Args {
    fn targets(&self) -> Result<Vec<Target>> {
        let axes = self.axes.as_deref().map(robot_options::axes).transpose()?;
        let Some(path) = &self.targets else {
            let values = numbers("--target", self.target.as_deref().unwrap_or_default(), |_| false)?;
            return Ok(vec![target(&values, axes).map_err(|error| error.at("--target"))?]);
        };
        let mut warnings = Vec::new();
        let targets = Table::read(path, &mut warnings, |table| {
            let names = if COLUMNS[3..].iter().any(|name| table.has(name)) { &COLUMNS[..] } else { &COLUMNS[..3] };
            let columns =
                names.iter().map(|name| table.numbers(table.column_among(name, names)?)).collect::<Result<Vec<_>>>()?;
            let read = |row: usize| {
                let values: Vec<f64> = columns.iter().map(|column| column[row]).collect();
                target(&values, axes).map_err(|error| error.at(format!("{}:{}", path.display(), table.line(row))))
            };
            (0..columns[0].len()).map(read).collect()
        })?;
        print::warnings(warnings);
        Ok(targets)
    }

    fn answer(&self, solver: &mut Solver, target: &Target, from: &[f64]) -> Result<Answer> {
        let options =
            Options { objective: self.away_from_limits.then_some(Objective::AwayFromLimits), ..Options::default() };
        let Solution { status, q, miss, solutions } = match self.method {
            // A thorough search takes milliseconds, which only a long table would notice.
            None if self.all || self.targets.is_none() => solver.solve_all(target, from),
            None => solver.solve(target, from),
            Some(method) => solver.solve_by(method, target, from, &options).ok_or_else(|| {
                Error::new("there is no closed form for this arm and target").at("--method").help(
                    "there is one for a planar 2R or RP arm; and, given an orientation, for a planar 3R or RPR arm \
                     and for a three-joint wrist",
                )
            })?,
        };
        let solutions = if self.all { solutions } else { Vec::new() };
        Ok(Answer { status, q, position_error: miss.distance, orientation_error: miss.angle, solutions })
    }
}

fn target(values: &[f64], axes: Option<Axes>) -> Result<Target> {
    let target = match *values {
        [_, _, _] if axes.is_some_and(|axes| axes.angular().count() > 0) => {
            return Err(Error::new("--axes counts a rotation, but the target has none").help("add qx, qy, qz, qw"));
        }
        [x, y, z] => Target::position(Vector3::new(x, y, z)),
        [x, y, z, qx, qy, qz, qw] => {
            let quaternion = Some(Quaternion::new(qw, qx, qy, qz)).filter(|it| (1e-6..1e6).contains(&it.norm()));
            let bad = || Error::new("the quaternion is no rotation").help("its length should be 1; 0,0,0,1 is no turn");
            let rotation = UnitQuaternion::new_normalize(quaternion.ok_or_else(bad)?);
            Target::pose(Isometry3::from_parts([x, y, z].into(), rotation))
        }
        _ => {
            let help = "give x,y,z or x,y,z,qx,qy,qz,qw";
            return Err(Error::new(format!("a target has 3 or 7 numbers, not {}", values.len())).help(help));
        }
    };
    Ok(Target { axes: axes.unwrap_or(target.axes), ..target })
}

impl Report<'_> {
    fn solved(&self) -> usize {
        self.results.iter().filter(|answer| answer.status == Status::Solved).count()
    }

    fn readable(&self) -> String {
        let mut table = vec![header("target", self.joints.iter().copied().chain(["off by, m", "rad"]))];
        for (i, answer) in self.results.iter().enumerate() {
            let errors = [answer.position_error, answer.orientation_error].map(short_number);
            let label = format!("{} {}", i + 1, answer.status.describe());
            table.push([row(label, answer.q.iter().copied()), errors.to_vec()].concat());
            table.extend(answer.solutions.iter().skip(1).map(|q| row("  or", q.iter().copied())));
        }
        let (solved, count) = (self.solved(), self.results.len());
        let closest =
            if solved < count { " Where there is no solution, the pose shown is the closest found." } else { "" };
        format!("{}\n\nSolved {solved} of {count} for the tip `{}`.{closest}", print::columns(&table), self.tip)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quaternion_is_typed_with_w_last_and_need_not_be_of_unit_length() {
        let target = target(&[1.0, 2.0, 3.0, 0.0, 0.0, 2.0, 2.0], None).unwrap();
        assert!((target.pose.rotation * Vector3::x() - Vector3::y()).norm() < 1e-15 && target.axes == Axes::ALL);
    }

    #[test]
    fn a_target_that_does_not_say_enough_is_refused() {
        assert!(target(&[1.0, 2.0], None).is_err() && target(&[0.0; 7], None).is_err());
        assert!(target(&[0.0; 3], Some(Axes::ALL)).is_err());
    }
}
