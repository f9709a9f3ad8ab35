//! `[servo]`.

use std::ops::RangeInclusive;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::{Checked, NOT_NEGATIVE, invalid, per_joint};
use super::world::LONGEST_DELAY;
use crate::dynamics::Servo;
use crate::input::{Angle, KeyError, PerJoint, Seconds};
use crate::robot::Robot;

/// A servo on each joint, which takes a goal position and runs its own loop, in place of `[controller]` and `[motor]`.
/// Each figure is per joint, at the output shaft.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ServoTable {
    /// Fills in what is left out. With none, that is off.
    pub preset: Option<ServoPreset>,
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
}

/// A servo whose figures are known.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum ServoPreset {
    /// Feetech's STS3215 at 7.4 V, as in the SO-100 and SO-101
    Sts3215,
    /// The same servo as it is made for 12 V
    #[serde(rename = "sts3215_12v")]
    #[value(name = "sts3215_12v")]
    Sts3215At12V,
}

impl ServoPreset {
    pub const ALL: [Self; 2] = [Self::Sts3215, Self::Sts3215At12V];

    pub fn name(self) -> &'static str {
        match self {
            Self::Sts3215 => "sts3215",
            Self::Sts3215At12V => "sts3215_12v",
        }
    }

    /// The servo of the joint of that name. LeRobot lets a gripper have half of its torque, to spare the motor.
    pub fn servo(self, joint: &str) -> Servo {
        let servo = match self {
            Self::Sts3215 => Servo::STS3215,
            Self::Sts3215At12V => Servo::STS3215_12V,
        };
        if joint == "gripper" { Servo { duty: 0.5, ..servo } } else { servo }
    }
}

/// No motor's figure is outside this. It keeps their products and ratios sound.
const MOTOR: RangeInclusive<f64> = 1e-6..=1e6;

impl ServoTable {
    pub fn resolve(&self, robot: &Robot) -> Checked<Vec<Servo>> {
        let mut servos = Vec::new();
        for joint in &robot.coordinates {
            let (armature, damping, friction) = (joint.armature, joint.damping, joint.friction);
            servos.push(match self.preset {
                Some(preset) => preset.servo(&joint.name),
                None => Servo { duty: 1.0, armature, damping, friction, ..Servo::default() },
            });
        }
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
