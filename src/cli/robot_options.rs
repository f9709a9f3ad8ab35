//! What the commands that take a robot have in common: naming it, typing its joint values, and showing numbers.

use std::path::PathBuf;

use super::print;
use super::xacro_args::XacroArgs;
use crate::input::{Error, Result, parse_angle};
use crate::kinematics::Axes;
use crate::robot::Robot;

#[derive(clap::Args)]
pub struct RobotOptions {
    /// A built-in robot's name, or a URDF, xacro, MJCF or Denavit–Hartenberg file
    robot: PathBuf,
    /// The link whose origin is the tip [default: the one named like a tool, or else the gripper's base]
    #[arg(long, value_name = "LINK")]
    tip: Option<String>,
    #[command(flatten)]
    xacro: XacroArgs,
}

impl RobotOptions {
    /// Loads the joints and inertias, and prints the file's warnings.
    pub fn load(&self) -> Result<Robot> {
        let mut robot = Robot::load_without_shapes(self.xacro.source(&self.robot))?;
        print::warnings(&robot.warnings);
        if let Some(tip) = &self.tip {
            robot.set_tip(tip).map_err(|error| error.at("--tip"))?;
        }
        Ok(robot)
    }

    /// For a command whose answer has the masses in it. The shapes are read only if some link has no mass.
    pub fn warn_of_weightless_shapes(&self, robot: &Robot) {
        if robot.links[1..].iter().any(|link| link.inertia.mass == 0.0)
            && let Ok(shaped) = Robot::load_solids(self.xacro.source(&self.robot))
        {
            print::warnings(shaped.weightless_shapes());
        }
    }
}

/// Reads `1,2.5,-3`, with or without brackets. Only the entries that `is_angle` picks may be typed in degrees.
pub fn numbers(option: &str, text: &str, is_angle: impl Fn(usize) -> bool) -> Result<Vec<f64>> {
    const LARGEST: f64 = 1e12;
    let number = |(i, cell): (usize, &str)| {
        let value = if is_angle(i) { parse_angle(cell) } else { cell.trim().parse().ok() };
        value.filter(|value: &f64| value.abs() <= LARGEST).ok_or_else(|| {
            let wanted = if is_angle(i) { "a number, or an angle such as 45deg" } else { "a plain number in SI units" };
            let help = format!("give {wanted}, no larger than {LARGEST:e}, with commas between values");
            Error::new(format!("cannot read `{}` as value {}", cell.trim(), i + 1)).at(option).help(help)
        })
    };
    text.trim().trim_start_matches(['[', '(']).trim_end_matches([']', ')']).split(',').enumerate().map(number).collect()
}

/// Reads a value for each joint, or one for all. With `angles`, those of turning joints may be in degrees.
pub fn per_joint(option: &str, text: &str, robot: &Robot, angles: bool) -> Result<Vec<f64>> {
    match numbers(option, text, |i| angles && (i >= robot.dof() || !robot.slides(i)))?[..] {
        [all] => Ok(vec![all; robot.dof()]),
        ref each if each.len() == robot.dof() => Ok(each.to_vec()),
        ref each => Err(Error::new(format!("{} values were given for {} joints", each.len(), robot.dof()))
            .at(option)
            .help(format!("the joints are {}", robot.joint_names().collect::<Vec<_>>().join(", ")))),
    }
}

pub fn axes(text: &str) -> Result<Axes> {
    Axes::parse(text.split(',')).map_err(|error| error.at("--axes"))
}

/// Six decimals, so that columns line up, and no minus sign on a zero.
pub fn fixed(value: f64) -> String {
    format!("{:.6}", if value.abs() < 5e-7 { 0.0 } else { value })
}

/// A row of a table: a label, then numbers.
pub fn row(label: impl ToString, values: impl IntoIterator<Item = f64>) -> Vec<String> {
    std::iter::once(label.to_string()).chain(values.into_iter().map(fixed)).collect()
}

/// The header of such a table.
pub fn header<'a>(title: &'a str, names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    std::iter::once(title).chain(names).map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joint_values_may_be_in_degrees_in_brackets_or_one_for_all() {
        let robot = Robot::load("rr").unwrap();
        assert_eq!(per_joint("--q", "[180 deg, -0.5]", &robot, true), Ok(vec![std::f64::consts::PI, -0.5]));
        assert_eq!(per_joint("--q", "2", &robot, true), Ok(vec![2.0, 2.0]));
    }

    #[test]
    fn a_wrong_count_or_a_value_that_is_no_number_names_the_option() {
        let robot = Robot::load("rr").unwrap();
        for text in ["1,2,3", "1,nan", "1,", "1e300", "45deg,0"] {
            assert!(per_joint("--tau", text, &robot, false).unwrap_err().to_string().contains("--tau"), "{text}");
        }
    }
}
