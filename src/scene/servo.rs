//! `[servo]`, and the twin that its preset may name.

use std::ops::RangeInclusive;
use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use super::check::{Checked, NOT_NEGATIVE, blame, invalid, per_joint};
use super::overrides::{anchor_paths, lookup};
use super::robot::{RobotTable, robot_as_urdf};
use super::servo_preset::ServoPreset;
use super::varied::{number, stream};
use super::world::LONGEST_DELAY;
use crate::dynamics::Servo;
use crate::fit::servo_figures::Uncertainty;
use crate::formats::RobotSource;
use crate::input::{
    Angle, Error, KeyError, MEBIBYTE, PerJoint, Result, Seconds, Text, did_you_mean, from_toml, parse_toml,
};
use crate::robot::Robot;

/// A servo on each joint, which takes a goal position and runs its own loop, in place of `[controller]` and `[motor]`.
/// Each figure is per joint, at the output shaft.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ServoTable {
    /// Fills in what is left out: `sts3215`, `sts3215_12v`, or a twin's file that `fit` wrote. With none, that is off.
    pub preset: Option<String>,
    /// The share of the voltage for each radian of error.
    pub gain: Option<PerJoint>,
    /// The largest share of the voltage that reaches the motor. Default: 1.
    pub duty: Option<PerJoint>,
    /// The supply, in volts.
    pub voltage: Option<PerJoint>,
    /// The torque constant in N·m/A, which is also the back-EMF in V·s/rad.
    pub kt: Option<PerJoint>,
    /// Of the winding, in ohms.
    pub resistance: Option<PerJoint>,
    /// Rotor inertia in kg·m², in place of the robot's.
    pub armature: Option<PerJoint>,
    /// Viscous friction in N·m·s, in place of the robot's.
    pub damping: Option<PerJoint>,
    /// Dry friction in N·m, in place of the robot's.
    pub friction: Option<PerJoint>,
    /// More dry friction, as a share of the load on the joint.
    pub load_friction: Option<PerJoint>,
    /// The top speed of the ramp towards the goal, in rad/s; 0 means no limit.
    pub speed: Option<PerJoint<Angle>>,
    /// The top acceleration of that ramp, in rad/s²; 0 means no limit.
    pub acceleration: Option<PerJoint<Angle>>,
    /// From a goal being sent until the servo has it, rounded to whole ticks.
    pub delay: Option<PerJoint<Seconds>>,
    /// What the servo reads at q = 0.
    pub offset: Option<PerJoint<Angle>>,
    /// Its readings are whole multiples of this.
    pub step: Option<PerJoint<Angle>>,
    /// The seed that draws the figures from the uncertainty of the preset, which is then a twin.
    #[serde(skip)]
    pub drawn_by: Option<u64>,
}

/// No motor's figure is outside this. It keeps their products and ratios sound.
const MOTOR: RangeInclusive<f64> = 1e-6..=1e6;

impl ServoTable {
    pub fn resolve(&self, robot: &Robot) -> Checked<Vec<Servo>> {
        let Some(path) = self.twin() else { return self.over(self.built_in(robot)?, robot) };
        let twin = TwinFile::read(Path::new(path)).map_err(blame("servo.preset"))?;
        let mut servos = self.over(twin.servos_for(robot).map_err(blame("servo.preset"))?, robot)?;
        if let Some(seed) = self.drawn_by {
            twin.draw(&mut servos, robot, seed).map_err(blame("vary"))?;
        }
        Ok(servos)
    }

    /// The preset, if it is a file.
    fn twin(&self) -> Option<&str> {
        self.preset.as_deref().filter(|preset| !ServoPreset::is_a_name(preset))
    }

    /// Each joint's servo before any key is given.
    fn built_in(&self, robot: &Robot) -> Checked<Vec<Servo>> {
        let named = |name: &str| {
            let unknown = Error::new(format!("`{name}` is neither a servo that is built in nor a file's name"));
            let unknown = unknown.help(did_you_mean(name, ServoPreset::ALL.map(ServoPreset::name)));
            ServoPreset::ALL.into_iter().find(|preset| preset.name() == name).ok_or(unknown)
        };
        let preset = self.preset.as_deref().map(named).transpose().map_err(blame("servo.preset"))?;
        let mut servos = Vec::new();
        for joint in &robot.coordinates {
            let (armature, damping, friction) = (joint.armature, joint.damping, joint.friction);
            servos.push(match preset {
                Some(preset) => preset.servo(&joint.name),
                None => Servo { duty: 1.0, armature, damping, friction, ..Servo::default() },
            });
        }
        Ok(servos)
    }

    /// `servos`, with the keys that are given.
    fn over(&self, servos: Vec<Servo>, robot: &Robot) -> Checked<Vec<Servo>> {
        let mut keys = Keys { servos, robot };
        keys.set("gain", &self.gain, MOTOR, |servo| &mut servo.gain)?;
        keys.set("duty", &self.duty, 0.0..=1.0, |servo| &mut servo.duty)?;
        keys.set("voltage", &self.voltage, MOTOR, |servo| &mut servo.voltage)?;
        keys.set("kt", &self.kt, MOTOR, |servo| &mut servo.kt)?;
        keys.set("resistance", &self.resistance, MOTOR, |servo| &mut servo.resistance)?;
        keys.set("armature", &self.armature, NOT_NEGATIVE, |servo| &mut servo.armature)?;
        keys.set("damping", &self.damping, NOT_NEGATIVE, |servo| &mut servo.damping)?;
        keys.set("friction", &self.friction, NOT_NEGATIVE, |servo| &mut servo.friction)?;
        keys.set("load_friction", &self.load_friction, 0.0..=10.0, |servo| &mut servo.load_friction)?;
        keys.set("speed", &self.speed, NOT_NEGATIVE, |servo| &mut servo.speed)?;
        keys.set("acceleration", &self.acceleration, NOT_NEGATIVE, |servo| &mut servo.acceleration)?;
        keys.set("delay", &self.delay, 0.0..=LONGEST_DELAY, |servo| &mut servo.delay)?;
        keys.set("offset", &self.offset, -10.0..=10.0, |servo| &mut servo.offset)?;
        keys.set("step", &self.step, 0.0..=10.0, |servo| &mut servo.step)?;
        Ok(keys.servos)
    }
}

/// A scene that is named for its servos.
struct TwinFile {
    name: String,
    keys: Table,
    uncertainty: Option<Uncertainty>,
}

impl TwinFile {
    fn read(path: &Path) -> Result<Self> {
        let text = Text::read(path, 16 * MEBIBYTE)?;
        let mut keys = parse_toml(&text)?;
        anchor_paths(&mut keys, path.parent().unwrap_or(path));
        let uncertainty = keys.remove("uncertainty").map(from_toml).transpose();
        Ok(Self { uncertainty: uncertainty.map_err(|wrong| wrong.error.at(&text.name))?, name: text.name, keys })
    }

    /// Joints are matched by name. One that the twin lacks, as it was locked, gets the mean of the others' figures.
    fn servos_for(&self, robot: &Robot) -> Result<Vec<Servo>> {
        let no_twin = || {
            let error = Error::new("this is no twin, as it has no `[servo]` of its own");
            error.at(&self.name).help("`armlab fit` writes one")
        };
        let in_file = |wrong: KeyError| wrong.error.at(&self.name);
        let mut keys = self.keys.get("servo").and_then(Value::as_table).ok_or_else(no_twin)?.clone();
        // Its robot is read only if that is needed, so a twin can travel without it.
        let has_lists = keys.values().any(Value::is_array);
        let joints = if has_lists { self.joints(robot).map_err(|error| error.at(&self.name))? } else { Vec::new() };
        for (key, value) in &mut keys {
            let Value::Array(list) = value else { continue };
            if list.len() != joints.len() {
                let cause = format!("`servo.{key}` has {} values, for {} joints", list.len(), joints.len());
                return Err(Error::new(cause).at(&self.name));
            }
            let numbers: Vec<f64> = list.iter().filter_map(number).collect();
            let mean = Value::from(numbers.iter().sum::<f64>() / numbers.len() as f64);
            let of = |name: &str| joints.iter().position(|joint| joint == name).map_or(&mean, |j| &list[j]).clone();
            *list = robot.joint_names().map(of).collect();
        }
        let table: ServoTable = from_toml(keys.into()).map_err(in_file)?;
        if table.twin().is_some() {
            return Err(no_twin());
        }
        table.resolve(robot).map_err(in_file)
    }

    /// Those that its lists are for, of which `robot` must have some.
    fn joints(&self, robot: &Robot) -> Result<Vec<String>> {
        let keys = self.keys.get("robot").cloned().unwrap_or_else(|| Table::new().into());
        let table: RobotTable = from_toml(keys).map_err(|wrong| wrong.error)?;
        let mut own = match lookup(&self.keys, "robot.source").and_then(Value::as_str) {
            Some(name) => Robot::load_without_shapes(RobotSource { path: name.into(), arguments: table.arguments() })?,
            None => robot_as_urdf(&self.keys)?.0,
        };
        own.lock(&table.lock)?;
        let joints: Vec<String> = own.joint_names().map(str::to_owned).collect();
        if !robot.joint_names().any(|name| joints.iter().any(|joint| joint == name)) {
            return Err(Error::new(format!("the twin is of another robot, whose joints are {}", joints.join(", "))));
        }
        Ok(joints)
    }

    fn draw(&self, servos: &mut [Servo], robot: &Robot, seed: u64) -> Result<()> {
        let missing = || Error::new("the twin has no `[uncertainty]` to draw from").help("fit it again");
        let uncertainty = self.uncertainty.as_ref().ok_or_else(missing);
        let drawn = uncertainty.and_then(|it| it.draw(servos, robot, &mut stream("vary", seed)));
        for servo in servos {
            servo.delay = servo.delay.min(LONGEST_DELAY);
        }
        drawn.map_err(|error| error.at(&self.name))
    }
}

struct Keys<'a> {
    servos: Vec<Servo>,
    robot: &'a Robot,
}

impl Keys<'_> {
    /// A figure that cannot be off must come from the key or from the preset.
    fn set<T: Copy + Into<f64>>(
        &mut self,
        name: &str,
        given: &Option<PerJoint<T>>,
        range: RangeInclusive<f64>,
        figure: fn(&mut Servo) -> &mut f64,
    ) -> Checked<()> {
        let key = format!("servo.{name}");
        let values = per_joint(&key, given.as_ref(), self.robot, range.clone())?;
        for (joint, servo) in self.servos.iter_mut().enumerate() {
            match &values {
                Some(values) => *figure(servo) = values[joint],
                None if *figure(servo) < *range.start() => {
                    let KeyError { key, error } = invalid(&key, "is missing");
                    return Err(KeyError { key, error: error.help("give it, or set `servo.preset = \"sts3215\"`") });
                }
                None => {}
            }
        }
        Ok(())
    }
}

/// Gives each joint its servo's armature, damping and dry friction.
pub(super) fn mount(servos: &[Servo], robot: &mut Robot) {
    for (joint, servo) in robot.coordinates.iter_mut().zip(servos) {
        joint.armature = servo.armature;
        joint.damping = servo.damping;
        joint.friction = servo.friction;
    }
}
