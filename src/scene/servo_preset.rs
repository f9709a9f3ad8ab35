//! The servos that are built in.

use crate::dynamics::Servo;

/// A servo whose figures are known.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum ServoPreset {
    /// Feetech's STS3215 at 7.4 V, as in the SO-100 and SO-101
    Sts3215,
    /// The same servo as it is made for 12 V
    #[value(name = "sts3215_12v")]
    Sts3215At12V,
}

impl ServoPreset {
    pub const ALL: [Self; 2] = [Self::Sts3215, Self::Sts3215At12V];

    /// Whether a value of `servo.preset` is meant for one of these, and not for a file.
    pub fn is_a_name(preset: &str) -> bool {
        !preset.contains(['.', '/', '\\'])
    }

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
