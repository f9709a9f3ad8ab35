//! The options of `armlab fit`, for torques and for servos.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use nalgebra::Vector3;

use super::print;
use super::xacro_args::XacroArgs;
use crate::fit::{Assumed, Given};
use crate::formats::lerobot::DataSet;
use crate::formats::log::{Episodes, Format, Log, TimeUnit, Unit, names_on_side, read_logs};
use crate::input::{Error, Result, parse_time};
use crate::output::{Kind, Page, Staged};
use crate::platform::files;
use crate::robot::Robot;
use crate::scene::ServoPreset;

/// Of a long data set, this many seconds say as much about its servos as all of it.
const ENOUGH_SECONDS: f64 = 180.0;
const TORQUES: &str = "Logs of torque";
const SERVOS: &str = "Logs of servos";

#[derive(clap::Args)]
pub struct Args {
    /// The robot to start from: a built-in name, or a URDF, xacro, MJCF or DH file
    pub robot: PathBuf,
    /// CSV files of time, position, and either torque or goal; or LeRobot folders
    #[arg(required = true, value_name = "LOG")]
    pub logs: Vec<PathBuf>,
    /// Where to write the fitted robot (.urdf) or, for servos, a scene (.toml)
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Where to write the report [default: beside that, ending in .html]
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The time column [default: t]
    #[arg(long, value_name = "COLUMN")]
    t: Option<String>,
    /// The measured positions, in the order of the joints; with no header, numbers from 1 [default: q.JOINT, or
    /// reading.JOINT for servos]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    q: Vec<String>,
    /// The unit of positions whose column names none [default: rad; a data set's is worked out]
    #[arg(long, value_enum)]
    unit: Option<Unit>,
    /// The unit of time, if its column names none [default: s]
    #[arg(long, value_enum, value_name = "UNIT")]
    t_unit: Option<TimeUnit>,
    /// Which episodes of each log, counted from 0, such as 0,2,5-9 [default: all, or three minutes of a data set]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = episodes)]
    episodes: Vec<RangeInclusive<usize>>,
    /// Joints that stayed at their default position and have no columns, such as a gripper's
    #[arg(long, value_name = "JOINTS", value_delimiter = ',')]
    pub lock: Vec<String>,
    #[command(flatten)]
    pub xacro: XacroArgs,
    /// Gravity in the axes of the robot's base, in m/s²
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,-9.81", allow_hyphen_values = true, value_parser = gravity)]
    pub gravity: Vector3<f64>,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,

    /// The velocity columns [default: v.JOINT, or else found from the positions]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', help_heading = TORQUES)]
    v: Vec<String>,
    /// The torque columns [default: tau.JOINT]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', help_heading = TORQUES)]
    tau: Vec<String>,
    /// The N·m for one unit of a torque column, such as an ampere: one for each joint, or one for all
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = scales, help_heading = TORQUES)]
    tau_scale: Option<Numbers>,
    /// What each torque reads at zero, in N·m [default: auto, which finds it]
    #[arg(long, value_name = "A,B|auto", allow_hyphen_values = true, value_parser = offsets, help_heading = TORQUES)]
    tau_offset: Option<Given<Numbers>>,
    /// How long after its row a torque acts, such as 8ms [default: auto, which finds it]
    #[arg(long, value_name = "TIME|auto", allow_hyphen_values = true, value_parser = delay, help_heading = TORQUES)]
    delay: Option<Given<f64>>,
    /// When each torque acts [default: held for a trace's own columns, or else measured]
    #[arg(long, value_enum, help_heading = TORQUES)]
    pub timing: Option<Timing>,

    /// The columns of the servos' goals, in the order of the joints [default: q_ref.JOINT, or a data set's action]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', help_heading = SERVOS)]
    command: Vec<String>,
    /// Which arm of a data set that has two
    #[arg(long, value_parser = ["left", "right"], conflicts_with_all = ["command", "q"], help_heading = SERVOS)]
    side: Option<String>,
    /// The servo to start from [default: sts3215]
    #[arg(long, value_enum, value_name = "PRESET", help_heading = SERVOS)]
    pub servo: Option<ServoPreset>,
    /// Start from another figure than the preset's, such as servo.voltage=12
    #[arg(long, value_name = "servo.KEY=VALUE", help_heading = SERVOS)]
    pub set: Vec<String>,
    /// LeRobot's calibration file of the arm, for --unit range or ticks
    #[arg(long, value_name = "FILE.json", help_heading = SERVOS)]
    calibration: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Timing {
    /// A command, from its row's time until the next row
    Held,
    /// A measurement, at its row's time
    Measured,
}

/// Under another name, as clap would take a `Vec` for an option that may be repeated.
type Numbers = Vec<f64>;

fn numbers(text: &str) -> Result<Numbers> {
    let number = |word: &str| word.trim().parse().ok().filter(|value: &f64| value.abs() < 1e6);
    text.split(',')
        .map(number)
        .collect::<Option<_>>()
        .ok_or_else(|| Error::new("expected numbers, with commas between"))
}

fn scales(text: &str) -> Result<Numbers> {
    Some(numbers(text)?).filter(|scales| !scales.contains(&0.0)).ok_or_else(|| Error::new("a scale cannot be 0"))
}

fn offsets(text: &str) -> Result<Given<Numbers>> {
    if text == "auto" { Ok(Given::Auto) } else { numbers(text).map(Given::Known) }
}

fn delay(text: &str) -> Result<Given<f64>> {
    match parse_time(text) {
        _ if text == "auto" => Ok(Given::Auto),
        Some(delay) if delay.abs() <= 1.0 => Ok(Given::Known(delay)),
        _ => Err(Error::new("expected `auto`, or a time of at most a second, such as 8ms")),
    }
}

fn episodes(text: &str) -> Result<RangeInclusive<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match [first, last].map(|number| number.trim().parse::<usize>()) {
        [Ok(first), Ok(last)] if first <= last && last - first < 100_000 => Ok(first..=last),
        _ => Err(Error::new("expected a number, or a range such as 5-9")),
    }
}

fn gravity(text: &str) -> Result<Vector3<f64>> {
    match numbers(text).as_deref() {
        Ok(&[x, y, z]) => Ok(Vector3::new(x, y, z)),
        _ => Err(Error::new("expected three numbers, such as 0,0,-9.81")),
    }
}

impl Args {
    /// Whether the logs have goals, and not torques.
    pub fn is_for_servos(&self) -> Result<bool> {
        let has_data_set = self.logs.iter().any(|path| DataSet::is_at(path));
        let is_for_servos = has_data_set || !self.command.is_empty() || self.servo.is_some() || !self.set.is_empty();
        let for_torques = [
            ("--tau", !self.tau.is_empty()),
            ("--v", !self.v.is_empty()),
            ("--tau-scale", self.tau_scale.is_some()),
            ("--tau-offset", self.tau_offset.is_some()),
            ("--delay", self.delay.is_some()),
            ("--timing", self.timing.is_some()),
        ];
        match for_torques.iter().find(|(_, is_given)| is_for_servos && *is_given) {
            Some((option, _)) => {
                Err(Error::new("this option is for logs of torque, and these are of servos").at(option))
            }
            None => Ok(is_for_servos),
        }
    }

    pub fn load_robot(&self) -> Result<Robot> {
        let mut robot = Robot::load_without_shapes(self.xacro.source(&self.robot))?;
        robot.lock(&self.lock).map_err(|error| error.at("--lock"))?;
        print::warnings(&robot.warnings);
        Ok(robot)
    }

    /// That of the file or folder at `path`.
    pub fn format(&self, robot: &Robot, path: &Path) -> Result<Format> {
        let has_torques = !self.is_for_servos()?;
        let on_side = match &self.side {
            Some(side) if DataSet::is_at(path) => names_on_side(path, robot, side)?,
            Some(_) => {
                let error = Error::new(format!("`{}` is no LeRobot data set", path.display()));
                return Err(error.at("--side").help("name the arm's columns with --command and --q"));
            }
            None => Vec::new(),
        };
        let or_by_default = |given: &Vec<String>, group: &str| match given.is_empty() && !has_torques {
            true if DataSet::is_at(path) => on_side.clone(),
            true => robot.joint_names().map(|joint| format!("{group}.{joint}")).collect(),
            false => given.clone(),
        };
        Ok(Format {
            t: self.t.clone(),
            q: or_by_default(&self.q, "reading"),
            v: self.v.clone(),
            tau: self.tau.clone(),
            goal: or_by_default(&self.command, "q_ref"),
            has_torques,
            unit: self.unit,
            t_unit: self.t_unit,
            tau_scale: self.tau_scale.as_ref().map(|scales| per_joint("--tau-scale", scales, robot)).transpose()?,
            span: None,
            calibration: self.calibration.clone(),
        })
    }

    /// Every chosen episode of every log, and their warnings, which have been printed.
    pub fn read_logs(&self, robot: &Robot) -> Result<(Vec<Log>, Vec<String>)> {
        let mut chosen: Vec<usize> = self.episodes.iter().cloned().flatten().collect();
        // An episode that was there twice would be fitted and then called kept out.
        let mut seen = BTreeSet::new();
        chosen.retain(|&episode| seen.insert(episode));
        let episodes = if chosen.is_empty() { Episodes::Spread(ENOUGH_SECONDS) } else { Episodes::These(&chosen) };
        let mut logs = Vec::new();
        for path in &self.logs {
            let read = read_logs(path, robot, &self.format(robot, path)?, episodes)?;
            for reason in &read[0].units.reasons {
                print::note(format_args!("{}: {reason}", path.display()));
            }
            if read[0].episode.is_some() && chosen.is_empty() {
                let numbers: Vec<String> = read.iter().filter_map(|log| Some(log.episode?.to_string())).collect();
                print::note(format_args!("{}: using episodes {}", path.display(), numbers.join(",")));
            }
            logs.extend(read);
        }
        let warnings: Vec<String> = logs.iter().flat_map(|log| log.warnings.clone()).collect();
        print::warnings(&warnings);
        Ok((logs, warnings))
    }

    pub fn assumed(&self, robot: &Robot) -> Result<Assumed> {
        let offset = match &self.tau_offset {
            Some(Given::Known(offsets)) => Given::Known(per_joint("--tau-offset", offsets, robot)?),
            _ => Given::Auto,
        };
        Ok(Assumed { delay: self.delay.clone().unwrap_or_default(), offset })
    }

    /// Nothing can be put beside a device such as /dev/null.
    pub fn report_path(&self) -> Option<PathBuf> {
        let device = self.out.parent() == Some(Path::new("/dev")) || is_special(&self.out);
        self.report.clone().or_else(|| (!device).then(|| self.out.with_extension("html")))
    }

    /// Refuses `--out`, which is to hold a file of this `kind`, or the report. Call it once the inputs have been read.
    pub fn check_outputs(&self, kind: Kind) -> Result<()> {
        kind.check(&self.out).map_err(|error| error.at("--out"))?;
        let Some(report) = self.report_path() else { return Ok(()) };
        Kind::PAGE.check(&report).map_err(|error| error.at("--report"))?;
        if report == self.out && !is_special(&report) {
            return Err(Error::new("the report would replace the fit").at("--report").help("choose another name"));
        }
        if self.report.is_none() && !Page::may_replace(&report) {
            let cause = format!("the report would replace `{}`, which is not as armlab wrote it", report.display());
            return Err(Error::new(cause).help("move it away, or name the report with --report"));
        }
        Ok(())
    }

    /// Puts the fit and its report in place together.
    pub fn save(&self, fit: Staged, report: impl FnOnce() -> String) -> Result<()> {
        let mut files = vec![fit];
        if let Some(path) = self.report_path() {
            files.push(Kind::PAGE.create(&path)?.holding(report())?);
        }
        Staged::commit_all(files)
    }
}

fn per_joint(option: &str, values: &[f64], robot: &Robot) -> Result<Vec<f64>> {
    match values {
        [all] => Ok(vec![*all; robot.dof()]),
        each if each.len() == robot.dof() => Ok(each.to_vec()),
        _ => Err(Error::new(format!("it has {} numbers, but needs 1 or {}", values.len(), robot.dof())).at(option)),
    }
}

/// Whether something is there that is no regular file, such as a pipe.
fn is_special(path: &Path) -> bool {
    files::exists(path) && !files::is_file(path)
}
