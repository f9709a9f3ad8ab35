//! `[robot]` and `[motor]`: the model.

use std::collections::BTreeMap;
use std::path::PathBuf;

use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::arguments::Argument;
use super::check::{
    ANY, Checked, NOT_NEGATIVE, POSITIVE, Point, blame, invalid, per_joint, per_joint_or, place, reachable, required,
    within, wrong_length,
};
pub use super::files::RobotFiles;
use super::source::{Source, robot_of};
use super::task::{self, TaskTable};
use crate::control::{Model, Motor};
use crate::formats::{RobotSource, urdf_of, urdf_text};
use crate::input::{Angle, Error, PerJoint, Real, Result, Text, from_toml};
use crate::kinematics::Axes;
use crate::robot::{Coordinate, Robot};

const GUESS_MASS: &str = "robot.guess_mass";

/// The model: what the controller knows. It is in the plant too.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct RobotTable {
    /// A built-in robot, or a URDF, xacro, MJCF or DH file relative to the scene; or a DH table itself.
    pub source: Option<Source>,
    /// Xacro arguments, such as { ur_type = "ur5e" }. Default: the file's.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub args: BTreeMap<String, Argument>,
    /// The link whose origin is the tip. Default: the one named like a tool, or else the gripper's base.
    pub tip: Option<String>,
    /// The pose at t = 0, per joint. Default: zeros, or an MJCF file's first keyframe, moved inside the limits.
    pub start: Option<PerJoint<Angle>>,
    /// The velocity at t = 0, per joint. Default: 0.
    pub start_velocity: Option<PerJoint<Angle>>,
    /// Joints frozen at their default start. They are no longer coordinates.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lock: Vec<String>,
    /// Where the base stands.
    pub position: Option<Point>,
    /// How the base is turned: roll, pitch, yaw.
    pub rpy: Option<[Angle; 3]>,
    /// The tip coordinates that count for IK, singularity and null space, from x, y, z, rx, ry, rz.
    pub axes: Option<Vec<String>>,
    /// A lower and an upper limit for each joint.
    pub limits: Option<Vec<[Angle; 2]>>,
    /// The link lengths of a built-in planar arm. An empty list leaves any robot as it is.
    pub lengths: Option<Vec<Real>>,
    /// The mass of all that is welded to each joint's link, in kg, per joint. Its inertia grows with it.
    pub masses: Option<PerJoint>,
    /// A mass in kg to share among the moving links that have none, by the volume of their shapes.
    pub guess_mass: Option<Real>,
    /// Gathers each link's mass at its centre, as first courses do.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub point_masses: bool,
    /// Viscous friction in N·m·s, per joint. Default: the robot file's.
    pub damping: Option<PerJoint>,
    /// Dry friction in N·m, per joint. Default: the robot file's.
    pub friction: Option<PerJoint>,
    /// The largest torque in N·m, per joint; 0 means no limit. Default: the robot file's.
    pub effort: Option<PerJoint>,
    /// Stiffness towards q = 0 in N·m/rad, per joint.
    pub spring: Option<PerJoint>,
    /// Rotor inertia at the joint in kg·m², per joint. Default: the robot file's.
    pub armature: Option<PerJoint>,
}

/// A geared DC motor, per joint. Torque is ideal without one.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct MotorTable {
    /// Turns of the motor for one of the joint. Default: 1.
    pub gear: Option<PerJoint>,
    /// The rotor's inertia in kg·m². The joint feels gear² times as much.
    pub inertia: Option<PerJoint>,
    /// The torque constant in N·m/A, which is also the back-EMF in V·s/rad.
    pub kt: Option<PerJoint>,
    /// Of the winding, in ohms.
    pub resistance: Option<PerJoint>,
    /// The supply, in volts. It needs `kt` and `resistance`.
    pub voltage: Option<PerJoint>,
    pub drive: Drive,
    /// Viscous friction in the motor's bearings, in N·m·s. The joint feels gear² times as much.
    pub damping: Option<PerJoint>,
}

/// What the amplifier holds at its command.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Drive {
    /// The current, and so the torque, as far as the supply allows.
    #[default]
    Current,
    /// The voltage u = τ·R/(N·kt), so back-EMF damps the joint by N²·kt²/R. It needs `kt` and `resistance`.
    Voltage,
}

/// The robot that a lane's keys name, before they change it; its URDF; and the folder that its meshes are found from.
pub fn robot_as_urdf(keys: &toml::Table) -> Result<(Robot, Text, PathBuf)> {
    let table = keys.get("robot").cloned().unwrap_or_else(|| toml::Table::new().into());
    let table: RobotTable = from_toml(table).map_err(|wrong| wrong.error)?;
    match required("robot.source", table.source.as_ref()).map_err(|wrong| wrong.error)? {
        Source::Named(name) => {
            let (text, folder) = urdf_text(table.named(name))?;
            Ok((Robot::load_without_shapes(table.named(name))?, text, folder))
        }
        Source::Table(rows) => {
            let robot = robot_of(rows).map_err(|wrong| wrong.error)?;
            let text = urdf_of(&robot);
            Ok((robot, text, PathBuf::new()))
        }
    }
}

/// If a scene was refused because its robot has no masses, a value of `robot.guess_mass` with which it has dynamics.
pub fn mass_to_offer(error: &Error) -> Option<f64> {
    error.remedy(GUESS_MASS)
}

impl RobotTable {
    pub fn resolve(
        &self,
        motor: Option<&MotorTable>,
        task: &TaskTable,
        gravity: Vector3<f64>,
        files: &RobotFiles,
    ) -> Checked<Model> {
        let mut robot = self.shape(files)?;
        if task.kind == task::Kind::PickPlace {
            robot.pair_fingers(task.grip.as_deref());
        }
        self.tune_joints(&mut robot)?;
        let motors = motor.map_or(Ok(Vec::new()), |motor| motor.resolve(&mut robot))?;
        // An arm with no dynamics at all is refused, or is only posed.
        if robot.massless_joints().is_empty() {
            robot.warnings.extend(robot.weightless_shapes());
        }
        let start = match per_joint("robot.start", self.start.as_ref(), &robot, ANY)? {
            Some(start) => reachable("robot.start", start, &robot)?,
            None => robot.default_pose(),
        };
        let axes = self.axes.as_ref().map(Axes::parse).transpose().map_err(blame("robot.axes"))?;
        Ok(Model { robot, gravity, motors, start, axes })
    }

    pub fn start_velocity(&self, robot: &Robot) -> Checked<Vec<f64>> {
        per_joint_or("robot.start_velocity", self.start_velocity.as_ref(), 0.0, robot, -1e3..=1e3)
    }

    pub fn arguments(&self) -> Vec<(String, String)> {
        self.args.iter().map(|(name, value)| (name.clone(), value.text())).collect()
    }

    /// Refuses `robot`, which this table gave, if it has no dynamics.
    pub fn require_mass(&self, robot: &Robot) -> Checked<()> {
        let Some(&massless) = robot.massless_joints().first() else { return Ok(()) };
        let joint = &robot.coordinates[massless];
        let link = &robot.links[joint.link].name;
        let mut error = Error::new(format!("joint `{}` moves no mass, so it has no dynamics", joint.name)).help(
            format!("give link `{link}` an <inertial>, or set `robot.armature`, or `world.engine = \"kinematic\"`"),
        );
        if let Some(mass) = robot.sensible_guess().filter(|_| self.guess_mass.is_none()) {
            let help =
                format!("or set `{GUESS_MASS} = {mass:?}`, to share that many kg among the links that have no mass");
            error = error.more_help(help).mended_by(GUESS_MASS, mass);
        }
        Err(blame("robot.source")(error))
    }

    fn named(&self, name: &str) -> RobotSource {
        RobotSource { path: name.into(), arguments: self.arguments() }
    }

    /// The robot with the keys that change its links and coordinates.
    fn shape(&self, files: &RobotFiles) -> Checked<Robot> {
        let mut robot = match required("robot.source", self.source.as_ref())? {
            Source::Named(name) => files.robot(&self.named(name)).map_err(blame("robot.source"))?,
            Source::Table(table) => robot_of(table)?,
        };
        if let Some(lengths) = self.lengths.as_ref().filter(|lengths| !lengths.is_empty()) {
            let lengths: Checked<Vec<f64>> =
                lengths.iter().map(|&l| within("robot.lengths", l, 1e-3..=100.0)).collect();
            robot.set_lengths(&lengths?).map_err(blame("robot.lengths"))?;
        }
        if let Some(mass) = self.guess_mass
            && !robot.guess_mass(within(GUESS_MASS, mass, 1e-6..=1e6)?)
        {
            robot.warnings.push(format!("`{GUESS_MASS}` changes nothing, as no moving link has a shape but no mass"));
        }
        if self.point_masses {
            robot.links.iter_mut().for_each(|link| link.inertia.about_centre.fill(0.0));
        }
        if let Some(tip) = &self.tip {
            robot.set_tip(tip).map_err(blame("robot.tip"))?;
        }
        robot.lock(&self.lock).map_err(blame("robot.lock"))?;
        if robot.dof() == 0 {
            let key = if self.lock.is_empty() { "robot.source" } else { "robot.lock" };
            return Err(invalid(key, "leaves no joint that can move"));
        }
        self.set_masses(&mut robot)?;
        let position = place("robot.position", self.position.unwrap_or_default())?;
        let [roll, pitch, yaw] = self.rpy.unwrap_or_default().map(f64::from);
        let base = &mut robot.links[0].joint.parent_from_joint;
        *base = Isometry3::from_parts(position.into(), UnitQuaternion::from_euler_angles(roll, pitch, yaw)) * *base;
        Ok(robot)
    }

    fn set_masses(&self, robot: &mut Robot) -> Checked<()> {
        let Some(masses) = per_joint("robot.masses", self.masses.as_ref(), robot, 1e-6..=1e6)? else { return Ok(()) };
        for body in robot.bodies() {
            let Some(joint) = robot.coordinates.iter().position(|joint| joint.link == body.link) else { continue };
            if body.inertia.mass == 0.0 {
                let name = &robot.links[body.link].name;
                return Err(invalid("robot.masses", format!("cannot scale link `{name}`, which has no mass")));
            }
            for (link, _) in body.members {
                robot.links[link].inertia = robot.links[link].inertia.scaled(masses[joint] / body.inertia.mass);
            }
        }
        Ok(())
    }

    fn tune_joints(&self, robot: &mut Robot) -> Checked<()> {
        type Set = fn(&mut Coordinate, f64);
        let keys: [(&str, &Option<PerJoint>, Set); 5] = [
            ("robot.damping", &self.damping, |joint, x| joint.damping = x),
            ("robot.friction", &self.friction, |joint, x| joint.friction = x),
            ("robot.effort", &self.effort, |joint, x| joint.effort = if x == 0.0 { f64::INFINITY } else { x }),
            ("robot.spring", &self.spring, |joint, x| joint.spring = x),
            ("robot.armature", &self.armature, |joint, x| joint.armature = x),
        ];
        for (key, given, set) in keys {
            let values = per_joint(key, given.as_ref(), robot, NOT_NEGATIVE)?.unwrap_or_default();
            robot.coordinates.iter_mut().zip(values).for_each(|(joint, value)| set(joint, value));
        }
        let Some(limits) = &self.limits else { return Ok(()) };
        let limits = &robot.without_paired_finger(limits);
        if limits.len() != robot.dof() {
            return Err(wrong_length("robot.limits", limits.len(), robot));
        }
        for (joint, &[lower, upper]) in robot.coordinates.iter_mut().zip(limits) {
            if lower > upper {
                return Err(invalid(
                    "robot.limits",
                    format!("puts the lower limit of `{}` above its upper", joint.name),
                ));
            }
            (joint.lower, joint.upper) = (within("robot.limits", lower, ANY)?, within("robot.limits", upper, ANY)?);
        }
        Ok(())
    }
}

impl MotorTable {
    /// Adds the reflected inertia N²·J to the robot's armature and the motor's damping to its damping.
    fn resolve(&self, robot: &mut Robot) -> Checked<Vec<Motor>> {
        let gear = per_joint_or("motor.gear", self.gear.as_ref(), 1.0, robot, 1e-3..=1e5)?;
        let inertia = per_joint_or("motor.inertia", self.inertia.as_ref(), 0.0, robot, 0.0..=1e3)?;
        for (i, joint) in robot.coordinates.iter_mut().enumerate() {
            joint.armature += gear[i] * gear[i] * inertia[i];
        }
        let positive = |key, value: &Option<PerJoint>| per_joint(key, value.as_ref(), robot, POSITIVE);
        let (kt, resistance) = (positive("motor.kt", &self.kt)?, positive("motor.resistance", &self.resistance)?);
        let voltage = positive("motor.voltage", &self.voltage)?;
        let bearings = per_joint_or("motor.damping", self.damping.as_ref(), 0.0, robot, 0.0..=1e3)?;
        let mut motors = vec![Motor::IDEAL; robot.dof()];
        if voltage.is_some() || self.drive == Drive::Voltage {
            let key = if voltage.is_some() { "motor.voltage" } else { "motor.drive" };
            let (kt, resistance) =
                kt.zip(resistance).ok_or_else(|| invalid(key, "needs `motor.kt` and `motor.resistance` too"))?;
            for (i, motor) in motors.iter_mut().enumerate() {
                *motor =
                    Motor::new(gear[i], kt[i], resistance[i], voltage.as_ref().map_or(f64::INFINITY, |volts| volts[i]));
            }
        }
        for (i, motor) in motors.iter_mut().enumerate() {
            if self.drive == Drive::Voltage {
                *motor = motor.driven_by_voltage();
            }
            motor.damping += gear[i] * gear[i] * bearings[i];
            robot.coordinates[i].damping += motor.damping;
        }
        Ok(if motors.iter().all(|motor| *motor == Motor::IDEAL) { Vec::new() } else { motors })
    }
}
