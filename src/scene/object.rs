//! `[[object]]`: a free body.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use rand::Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::{Checked, Point, invalid, place, required, vector, within};
use crate::input::{Angle, PerJoint, Real};

/// A ball or a box that falls, slides and can be pushed or held. It needs the `rapier` engine, and rests on z = 0.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ObjectTable {
    /// Where its centre starts.
    pub at: Option<Point>,
    /// How it is turned at the start: roll, pitch and yaw.
    pub rpy: [Angle; 3],
    /// Its start is drawn by the seed, up to this many metres from `at` along each axis. One number is for x and y.
    pub spread: PerJoint,
    /// It is also turned about z, by up to this much either way.
    pub spread_yaw: Angle,
    /// At the start, in m/s.
    pub velocity: Point,
    /// Makes it a ball.
    pub radius: Option<Real>,
    /// Makes it a box, with these sides.
    pub size: Option<Point>,
    /// In kg.
    pub mass: Real,
    /// The coefficient of friction between it and whatever it touches.
    pub friction: Real,
    /// Red, green and blue, each from 0 to 1. Default: each object has its own.
    pub colour: Option<Point>,
}

impl Default for ObjectTable {
    fn default() -> Self {
        Self {
            at: None,
            rpy: [Angle(0.0); 3],
            spread: PerJoint::All(Real(0.0)),
            spread_yaw: Angle(0.0),
            velocity: [Real(0.0); 3],
            radius: None,
            size: None,
            mass: Real(0.02),
            friction: Real(0.5),
            colour: None,
        }
    }
}

/// The shape of an object or an obstacle, about its centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Ball { radius: f64 },
    Box { size: Vector3<f64> },
}

#[derive(Clone, Debug)]
pub struct Object {
    pub form: Form,
    /// The middle of its spread, which is all that a task is told.
    pub world_from_object: Isometry3<f64>,
    spread: Vector3<f64>,
    spread_yaw: f64,
    pub velocity: Vector3<f64>,
    pub mass: f64,
    pub friction: f64,
    pub colour: [f32; 3],
}

const COLOURS: [[f32; 3]; 4] = [[0.85, 0.27, 0.22], [0.95, 0.75, 0.2], [0.25, 0.65, 0.4], [0.3, 0.5, 0.85]];

impl Form {
    /// From the `radius` or `size` of the table at `key`.
    pub(super) fn read(key: &str, radius: Option<Real>, size: Option<Point>) -> Checked<Self> {
        let length = |name: &str, value| within(&format!("{key}.{name}"), value, 1e-4..=1e4);
        match (radius, size) {
            (Some(radius), None) => Ok(Self::Ball { radius: length("radius", radius)? }),
            (None, Some(size)) => {
                for side in size {
                    length("size", side)?;
                }
                Ok(Self::Box { size: vector(size) })
            }
            _ => Err(invalid(key, "needs either `radius` or `size`")),
        }
    }

    /// Of the smallest ball round it.
    pub fn radius(self) -> f64 {
        match self {
            Self::Ball { radius } => radius,
            Self::Box { size } => size.norm() / 2.0,
        }
    }

    /// From its centre down to its lowest point, when it is turned by `rotation`.
    pub(super) fn depth(self, rotation: &UnitQuaternion<f64>) -> f64 {
        match self {
            Self::Ball { radius } => radius,
            Self::Box { size } => rotation.inverse_transform_vector(&Vector3::z()).abs().dot(&size) / 2.0,
        }
    }
}

impl Object {
    /// Where it starts in one run.
    pub fn draw_start(&self, rng: &mut impl Rng) -> Isometry3<f64> {
        let mut start = self.world_from_object;
        start.translation.vector += self.spread.map(|most| most * rng.random_range(-1.0..1.0));
        let yaw = self.spread_yaw * rng.random_range(-1.0..1.0);
        start.rotation = UnitQuaternion::from_axis_angle(&Vector3::z_axis(), yaw) * start.rotation;
        start
    }
}

impl ObjectTable {
    pub fn resolve(&self, index: usize) -> Checked<Object> {
        let key = |name: &str| format!("object.{index}.{name}");
        let at = place(&key("at"), required(&key("at"), self.at)?)?;
        let form = Form::read(&format!("object.{index}"), self.radius, self.size)?;
        let mut colour = COLOURS[index % COLOURS.len()];
        let mut rpy = [0.0; 3];
        for i in 0..3 {
            rpy[i] = within(&key("rpy"), self.rpy[i], -1e3..=1e3)?;
            within(&key("velocity"), self.velocity[i], -100.0..=100.0)?;
            if let Some(given) = self.colour {
                colour[i] = within(&key("colour"), given[i], 0.0..=1.0)? as f32;
            }
        }
        let rotation = UnitQuaternion::from_euler_angles(rpy[0], rpy[1], rpy[2]);
        let depth = form.depth(&rotation);
        if at.z < depth - 1e-3 {
            return Err(invalid(
                &key("at"),
                format!("puts the object in the floor: its z must be at least {depth:.4}"),
            ));
        }
        let spread = match &self.spread {
            PerJoint::All(both) => vector([*both, *both, Real(0.0)]),
            PerJoint::Each(each) if each.len() == 3 => vector([each[0], each[1], each[2]]),
            PerJoint::Each(_) => return Err(invalid(&key("spread"), "needs one number, or x, y and z")),
        };
        for &most in &spread {
            within(&key("spread"), most, 0.0..=1e3)?;
        }
        if at.z - spread.z < depth - 1e-3 {
            return Err(invalid(&key("spread"), "could put the object in the floor: lower its z, or raise `at`"));
        }
        Ok(Object {
            spread,
            spread_yaw: within(&key("spread_yaw"), self.spread_yaw, 0.0..=1e3)?,
            form,
            world_from_object: Isometry3::from_parts(at.into(), rotation),
            velocity: vector(self.velocity),
            mass: within(&key("mass"), self.mass, 1e-4..=1e4)?,
            friction: within(&key("friction"), self.friction, 0.0..=10.0)?,
            colour,
        })
    }
}
