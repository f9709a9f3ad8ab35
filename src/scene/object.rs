//! `[[object]]`: a free body.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::{Checked, Point, invalid, place, required, vector, within};
use crate::input::{Angle, Real};

/// A ball or a box that falls, slides and can be pushed or held. It needs the `rapier` engine, and rests on z = 0.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ObjectTable {
    /// Where its centre starts.
    pub at: Option<Point>,
    /// How it is turned at the start: roll, pitch and yaw.
    pub rpy: [Angle; 3],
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
    pub world_from_object: Isometry3<f64>,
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
        Ok(Object {
            form,
            world_from_object: Isometry3::from_parts(at.into(), rotation),
            velocity: vector(self.velocity),
            mass: within(&key("mass"), self.mass, 1e-4..=1e4)?,
            friction: within(&key("friction"), self.friction, 0.0..=10.0)?,
            colour,
        })
    }
}
