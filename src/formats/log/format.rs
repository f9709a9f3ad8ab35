//! What a user may say of a log: its columns, its units and its episodes.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::{Error, Result};

/// Columns are in the order of the robot's joints. Whatever is left empty has the name that it has in a trace, `t`,
/// `q.<joint>`, `v.<joint>` or `tau.<joint>`, or the joint's own name in a LeRobot data set.
#[derive(Clone, Debug, Default)]
pub struct Format {
    pub t: Option<String>,
    pub q: Vec<String>,
    pub v: Vec<String>,
    pub tau: Vec<String>,
    /// The columns of the goals, if `q` is what was measured under them.
    pub goal: Vec<String>,
    pub has_torques: bool,
    /// For the columns whose unit the file does not give.
    pub unit: Option<Unit>,
    pub t_unit: Option<TimeUnit>,
    /// Each joint's torque for one unit of its column.
    pub tau_scale: Option<Vec<f64>>,
    /// Each joint's calibrated range, in radians.
    pub span: Option<Vec<f64>>,
    /// LeRobot's calibration file.
    pub calibration: Option<PathBuf>,
}

/// What a log's positions are written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Unit {
    /// Radians
    #[default]
    Rad,
    /// Degrees
    Deg,
    /// A servo's counts: 4096 a turn, with zero at 2048
    Ticks,
    /// LeRobot's −100 to 100 over each joint's calibrated range, and 0 to 100 for a gripper
    Range,
    /// Millimetres, for joints that slide
    Mm,
}

/// What a log's times are written in.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum TimeUnit {
    S,
    Ms,
    Us,
    Ns,
}

impl TimeUnit {
    pub fn seconds(self) -> f64 {
        match self {
            Self::S => 1.0,
            Self::Ms => 1e-3,
            Self::Us => 1e-6,
            Self::Ns => 1e-9,
        }
    }
}

/// Which episodes of a file or a data set to read.
#[derive(Clone, Copy, Debug)]
pub enum Episodes<'a> {
    /// Of a data set, as many as fit in this many seconds, evenly spread. Of a file, all.
    Spread(f64),
    /// The first. Rows of a file whose time runs on are then one, whatever its `episode` column says.
    First,
    These(&'a [usize]),
}

pub(super) fn no_such_episode(episode: usize, source: &str, known: &[usize]) -> Error {
    let help = match known {
        [] => "it has none".to_owned(),
        [only] => format!("its only one is {only}"),
        [first, .., last] => format!("it has {}, from {first} to {last}", known.len()),
    };
    Error::new(format!("there is no episode {episode}")).at(source).help(help)
}

/// Refuses a list of columns that has not one for each of `joints`.
pub(super) fn check_names(quantity: &str, names: &[String], joints: &[&str]) -> Result<()> {
    if names.len() != joints.len() {
        return Err(Error::new(format!("`{quantity}` needs {} columns, not {}", joints.len(), names.len()))
            .help(format!("name one for each joint, in this order: {}", joints.join(", "))));
    }
    match (1..names.len()).find(|&i| names[..i].contains(&names[i])) {
        Some(twice) => Err(Error::new(format!("`{quantity}` names the column `{}` twice", names[twice]))),
        None => Ok(()),
    }
}
