//! What the commands that take a robot have in common: naming it, typing its joint values, and showing numbers.

use std::path::PathBuf;

use nalgebra::Vector3;

use super::print;
use super::xacro_args::XacroArgs;
use crate::control::Model;
use crate::formats::{is_built_in, is_robot_file};
use crate::input::{Error, Result, parse_angle};
use crate::kinematics::Axes;
use crate::output::Kind;
use crate::platform::files;
use crate::robot::Robot;
use crate::scene::{Override, Scene, built_in};

#[derive(clap::Args)]
pub struct RobotOptions {
    /// A robot or a scene, built in or a file. A scene gives its arm, tip, start and gravity
    robot: PathBuf,
    /// The link whose origin is the tip [default: the one named like a tool, or else the gripper's base]
    #[arg(long, value_name = "LINK")]
    tip: Option<String>,
    /// Set a key of a scene's [robot] or its world.gravity; a robot is taken as a scene of it alone
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The lane of a scene [default: the first]
    #[arg(long, value_name = "NAME")]
    lane: Option<String>,
    #[command(flatten)]
    xacro: XacroArgs,
}

impl RobotOptions {
    /// Loads the joints and inertias, and prints the file's warnings.
    pub fn load(&self) -> Result<Model> {
        let mut model = if self.is_bare() {
            let robot = Robot::load_without_shapes(self.xacro.source(&self.robot))?;
            let gravity = Vector3::new(0.0, 0.0, -9.81);
            Model { start: robot.default_pose(), robot, gravity, motors: Vec::new(), axes: None }
        } else {
            self.model_of_scene()?
        };
        print::warnings(&model.robot.warnings);
        if let Some(tip) = &self.tip {
            model.robot.set_tip(tip).map_err(|error| error.at("--tip"))?;
        }
        Ok(model)
    }

    /// A name that is both, as `wrist` is, means the robot.
    fn names_a_scene(&self) -> bool {
        let (path, name) = (&self.robot, self.robot.to_string_lossy());
        let is_toml = Kind::SCENE.is_named(path) && files::is_file(path) && !is_robot_file(path);
        !is_built_in(&name) && (built_in::text(&name).is_some() || is_toml)
    }

    fn is_bare(&self) -> bool {
        self.set.is_empty() && self.lane.is_none() && !self.names_a_scene()
    }

    fn model_of_scene(&self) -> Result<Model> {
        let mut scene = if self.names_a_scene() { Scene::load(&self.robot)? } else { Scene::parse("")? };
        if !self.names_a_scene() {
            scene.apply(Override::new("robot.source", self.robot.to_string_lossy().as_ref()))?;
        }
        let lane =
            self.lane.as_ref().map_or(Ok(0), |name| scene.lane_named(name)).map_err(|error| error.at("--lane"))?;
        self.xacro.to_override().into_iter().try_for_each(|change| scene.apply(change))?;
        for setting in &self.set {
            let change = Override::parse("--set", setting)?;
            if !change.key.starts_with("robot") && !change.key.starts_with("world.gravity") {
                print::warnings([format!("`{}` does nothing here, where only the arm and gravity count", change.key)]);
            }
            // Only one lane is used, so a setting wins over its own keys too.
            let has_own = !scene.lanes[lane].keys.is_empty();
            scene.apply_to(has_own.then_some(lane), change)?;
        }
        scene.model(lane)
    }

    /// For a command whose answer has the masses in it. The shapes are read only if some link has no mass.
    pub fn warn_of_weightless_shapes(&self, robot: &Robot) {
        if self.is_bare()
            && robot.links[1..].iter().any(|link| link.inertia.mass == 0.0)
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
