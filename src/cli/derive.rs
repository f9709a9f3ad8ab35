//! `armlab derive`.

use super::robot_options::RobotOptions;
use super::{Outcome, print};
use crate::control::Model;
use crate::derive::{self, Derivation, MOST_JOINTS};
use crate::input::Result;
use crate::platform::complete;

#[derive(clap::Args)]
#[command(mut_arg("tip", |arg| arg.hide(true)))]
pub struct Args {
    #[command(flatten)]
    robot: RobotOptions,
    /// How to write it
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Freeze these joints at their default start
    #[arg(long, value_name = "JOINT,…", value_delimiter = ',')]
    lock: Vec<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Every step
    Text,
    /// Every step, as a whole document
    Latex,
    /// mass_matrix(q), coriolis_matrix(q, v) and gravity(q), on NumPy
    Python,
    /// [M, C, g] = equations_of_motion(q, v)
    Matlab,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let Model { mut robot, gravity, .. } = args.robot.load()?;
    args.robot.warn_of_weightless_shapes(&robot);
    if !args.lock.is_empty() {
        robot.lock(&args.lock).map_err(|error| error.at("--lock"))?;
    }
    let derivation =
        complete(Derivation::new(&robot, gravity)).map_err(|error| match robot.joint_names().collect::<Vec<_>>() {
            joints if joints.len() > MOST_JOINTS => {
                error.help(format!("freeze some, as with `--lock {}`", joints[MOST_JOINTS..].join(",")))
            }
            _ => error,
        })?;
    if derivation.gravity.iter().all(|torque| torque.is_zero()) && gravity.z != 0.0 {
        let help = "for an arm that stands in the x–y plane, add `--set 'world.gravity=[0,-9.81,0]'`";
        print::note(format_args!("gravity is along z, and turns no joint of this arm: {help}"));
    }
    print::out(match args.format {
        Format::Text => derive::text(&derivation),
        Format::Latex => derive::latex(&derivation),
        Format::Python => derive::python(&derivation),
        Format::Matlab => derive::matlab(&derivation),
    })?;
    Ok(Outcome::Done)
}
