//! `[reality]`: how the plant departs from the model. Only the plant and its sensors are given this.

use nalgebra::Vector3;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::{ANY, Checked, NOT_NEGATIVE, moves, optional, per_joint_or};
use super::rotor::RotorSize;
use super::world::LONGEST_DELAY;
use crate::control::{Model, Moves};
use crate::input::{Angle, PerJoint, Real, Seconds};
use crate::robot::{Inertia, Robot};

/// What the plant has and the controller does not know. All of it is off by default.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct RealityTable {
    /// A point mass at the tip, in kg.
    pub payload: Option<Real>,
    /// Multiplies every link's mass and inertia.
    pub mass_scale: Option<Real>,
    /// Viscous friction added to the model's, in N·m·s, per joint.
    pub damping: Option<PerJoint>,
    /// Dry friction added to the model's, in N·m, per joint. It sticks.
    pub friction: Option<PerJoint>,
    /// Rotor inertia added to the model's, in kg·m², per joint.
    pub armature: Option<PerJoint>,
    /// The total play between motor and link, per joint.
    pub backlash: Option<PerJoint<Angle>>,
    /// The stiffness between motor and link in N·m/rad, per joint; 0 means rigid.
    pub flex: Option<PerJoint>,
    /// From command to torque, per joint, rounded to whole ticks.
    pub delay: Option<PerJoint<Seconds>>,
    /// The step of the encoder, which is on the motor, per joint.
    pub encoder: Option<PerJoint<Angle>>,
    /// The standard deviation of each reading, per joint.
    pub noise: Option<PerJoint<Angle>>,
    /// A torque on the link in N·m, per joint. It is constant, or the amplitude of a sine.
    pub load: Option<PerJoint>,
    /// When the load starts, per joint.
    pub load_at: Option<PerJoint<Seconds>>,
    /// Makes the load a sine of this many Hz, per joint; 0 means constant.
    pub load_frequency: Option<PerJoint>,
    /// Rows of t, x, y, z: a force on the tip in newtons, from each time until the next. Dragging the tip makes them.
    pub pushes: Option<Vec<[Real; 4]>>,
}

#[derive(Clone, Debug)]
pub struct Reality {
    /// The model with its true masses, damping, friction and armature.
    pub robot: Robot,
    pub joints: Vec<JointReality>,
    /// The mass at the tip, which is in `robot` too.
    pub payload: f64,
    pub pushes: Moves,
    /// The keys that have an effect.
    pub effects: Vec<&'static str>,
}

/// One joint's flaws, each 0 when it is off.
#[derive(Clone, Copy, Debug, Default)]
pub struct JointReality {
    pub backlash: f64,
    pub flex: f64,
    /// Only with backlash or flex.
    pub rotor: Option<RotorSize>,
    pub delay: f64,
    pub encoder: f64,
    pub noise: f64,
    pub load: f64,
    pub load_at: f64,
    pub load_frequency: f64,
    /// The part of the joint's damping that goes with a rotor that is apart.
    pub rotor_damping: f64,
}

impl JointReality {
    /// The load at the time `t`, once it has started.
    pub fn load_since_start(&self, t: f64) -> f64 {
        match self.load_frequency {
            0.0 => self.load,
            frequency => self.load * (std::f64::consts::TAU * frequency * (t - self.load_at)).sin(),
        }
    }
}

impl Reality {
    /// A plant that is just what the model says.
    pub fn ideal(model: &Model) -> Self {
        Self {
            robot: model.robot.clone(),
            joints: vec![JointReality::default(); model.start.len()],
            payload: 0.0,
            pushes: Moves::default(),
            effects: Vec::new(),
        }
    }

    /// The robot that an engine moves: the real one, less the rotors that turn apart from their links.
    pub fn link_side(&self) -> Robot {
        let mut robot = self.robot.clone();
        for (joint, real) in robot.coordinates.iter_mut().zip(&self.joints) {
            if real.rotor.is_some() {
                joint.armature = 0.0;
                joint.damping -= real.rotor_damping;
            }
        }
        robot
    }
}

impl RealityTable {
    /// The joints whose backlash or flex needs a rotor, and to which this table gives none.
    pub fn needs_rotors(&self, model: &Model) -> Checked<Vec<usize>> {
        if self.backlash.is_none() && self.flex.is_none() {
            return Ok(Vec::new());
        }
        let joints = self.resolve(model)?.joints;
        Ok((0..joints.len()).filter(|&i| joints[i].rotor.is_some_and(|rotor| rotor.inertia == 0.0)).collect())
    }

    pub fn resolve(&self, model: &Model) -> Checked<Reality> {
        let of = &model.robot;
        let payload = optional("reality.payload", self.payload, 0.0..=1e6)?.unwrap_or(0.0);
        let mass_scale = optional("reality.mass_scale", self.mass_scale, 1e-3..=1e3)?.unwrap_or(1.0);
        let damping = per_joint_or("reality.damping", self.damping.as_ref(), 0.0, of, NOT_NEGATIVE)?;
        let friction = per_joint_or("reality.friction", self.friction.as_ref(), 0.0, of, NOT_NEGATIVE)?;
        let armature = per_joint_or("reality.armature", self.armature.as_ref(), 0.0, of, NOT_NEGATIVE)?;
        let backlash = per_joint_or("reality.backlash", self.backlash.as_ref(), 0.0, of, 0.0..=10.0)?;
        let flex = per_joint_or("reality.flex", self.flex.as_ref(), 0.0, of, NOT_NEGATIVE)?;
        let delay = per_joint_or("reality.delay", self.delay.as_ref(), 0.0, of, 0.0..=LONGEST_DELAY)?;
        let encoder = per_joint_or("reality.encoder", self.encoder.as_ref(), 0.0, of, 0.0..=10.0)?;
        let noise = per_joint_or("reality.noise", self.noise.as_ref(), 0.0, of, 0.0..=10.0)?;
        let load = per_joint_or("reality.load", self.load.as_ref(), 0.0, of, ANY)?;
        let load_at = per_joint_or("reality.load_at", self.load_at.as_ref(), 0.0, of, NOT_NEGATIVE)?;
        let frequency = per_joint_or("reality.load_frequency", self.load_frequency.as_ref(), 0.0, of, 0.0..=1e6)?;

        let mut robot = of.clone();
        for link in &mut robot.links {
            link.inertia = link.inertia.scaled(mass_scale);
        }
        if payload > 0.0 {
            let tip = &mut robot.links[of.tip].inertia;
            *tip = tip.joined(&Inertia::point(payload, Vector3::zeros()));
        }
        for (i, joint) in robot.coordinates.iter_mut().enumerate() {
            joint.damping += damping[i];
            joint.friction += friction[i];
            joint.armature += armature[i];
        }
        let is_apart = |i: usize| backlash[i] > 0.0 || flex[i] > 0.0;
        let rotors =
            if (0..of.dof()).any(is_apart) { RotorSize::of_each_joint(&robot, &model.start) } else { Vec::new() };
        let joint = |i: usize| JointReality {
            backlash: backlash[i],
            flex: flex[i],
            rotor: is_apart(i).then(|| rotors[i]),
            delay: delay[i],
            encoder: encoder[i],
            noise: noise[i],
            load: load[i],
            load_at: load_at[i],
            load_frequency: frequency[i],
            rotor_damping: model.motors.get(i).filter(|_| is_apart(i)).map_or(0.0, |motor| motor.damping),
        };
        let effects: [(&'static str, &[f64]); 11] = [
            ("payload", &[payload]),
            ("mass_scale", &[mass_scale - 1.0]),
            ("damping", &damping),
            ("friction", &friction),
            ("armature", &armature),
            ("backlash", &backlash),
            ("flex", &flex),
            ("delay", &delay),
            ("encoder", &encoder),
            ("noise", &noise),
            ("load", &load),
        ];
        let effects =
            effects.iter().filter(|(_, values)| values.iter().any(|&x| x != 0.0)).map(|(key, _)| *key).collect();
        let pushes = moves("reality.pushes", self.pushes.as_deref().unwrap_or_default())?;
        Ok(Reality { robot, payload, pushes, joints: (0..of.dof()).map(joint).collect(), effects })
    }
}
