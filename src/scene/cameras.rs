//! `[cameras.NAME]` and `[light]`: what takes pictures, and what they are lit by.

use std::collections::BTreeMap;

use nalgebra::Vector3;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::{Checked, Point, blame, invalid, place, required, within};
use crate::input::{Angle, Real};
use crate::kinematics::Kinematics;
use crate::render::{Light, Pinhole, affine_of, vec3_of};
use crate::robot::Robot;

const MOST_CAMERAS: usize = 8;
/// In pixels.
const LONGEST_SIDE: f64 = 2048.0;

/// A pinhole camera that takes pictures, in colour and depth. `[camera]` has their rate, latency and dropout.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct PinholeTable {
    /// Where it is.
    pub at: Option<Point>,
    /// The point in the middle of its picture.
    pub look_at: Option<Point>,
    /// The way that is up in its picture. Default: z, or x if it looks along z.
    pub up: Option<Point>,
    /// Its field of view, from top to bottom.
    pub fov: Angle,
    /// The picture's width and height, in pixels.
    pub size: [u32; 2],
    /// The link that carries it, in whose frame the rest is given. Default: it is fixed.
    pub on: Option<String>,
}

impl Default for PinholeTable {
    fn default() -> Self {
        Self { at: None, look_at: None, up: None, fov: Angle(60_f64.to_radians()), size: [160, 120], on: None }
    }
}

#[derive(Clone, Debug)]
pub struct NamedCamera {
    pub name: String,
    /// In the frame of its link, if it has one.
    pub pinhole: Pinhole,
    pub look_at: Vector3<f64>,
    pub link: Option<usize>,
}

impl NamedCamera {
    /// Where it is in the world.
    pub fn placed(&self, arm: &Kinematics) -> Pinhole {
        self.link.map_or(self.pinhole, |link| self.pinhole.carried(affine_of(&arm.world_from_link(link))))
    }
}

pub fn resolve(tables: &BTreeMap<String, PinholeTable>, robot: &Robot) -> Checked<Vec<NamedCamera>> {
    if tables.len() > MOST_CAMERAS {
        return Err(invalid("cameras", format!("has {} cameras; the limit is {MOST_CAMERAS}", tables.len())));
    }
    tables.iter().map(|(name, table)| table.resolve(name, robot)).collect()
}

impl PinholeTable {
    fn resolve(&self, name: &str, robot: &Robot) -> Checked<NamedCamera> {
        let key = |part: &str| format!("cameras.{name}.{part}");
        // It becomes part of a dotted key, a channel and a data set's feature.
        if !name.starts_with(char::is_alphabetic) || !name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)) {
            return Err(invalid(
                "cameras",
                format!("has `{name}`, but a name is a letter and then letters, digits, _ or -"),
            ));
        }
        let at = place(&key("at"), required(&key("at"), self.at)?)?;
        let look_at = place(&key("look_at"), required(&key("look_at"), self.look_at)?)?;
        let ahead = (look_at - at).try_normalize(1e-6);
        let ahead =
            ahead.ok_or_else(|| invalid(&key("look_at"), "is where the camera itself is, so it looks nowhere"))?;
        let is_across = |up: &Vector3<f64>| ahead.cross(up).norm() > 1e-4;
        let up = match self.up {
            None if is_across(&Vector3::z()) => Some(Vector3::z()),
            None => Some(Vector3::x()),
            Some(up) => place(&key("up"), up)?.try_normalize(1e-9).filter(is_across),
        };
        let up = up.ok_or_else(|| invalid(&key("up"), "must point across the line of sight"))?;
        if !(0.01..=3.0).contains(&self.fov.0) {
            return Err(invalid(
                &key("fov"),
                format!("is {} rad, but must be from \"1 deg\" to \"170 deg\"", self.fov.0),
            ));
        }
        for side in self.size {
            within(&key("size"), side, 1.0..=LONGEST_SIDE)?;
        }
        let size = self.size.map(|side| side as usize);
        Ok(NamedCamera {
            name: name.to_owned(),
            pinhole: Pinhole::new(vec3_of(&at), vec3_of(&ahead), vec3_of(&up), self.fov.0, size),
            look_at,
            link: self.on.as_ref().map(|link| robot.link_named(link)).transpose().map_err(blame(&key("on")))?,
        })
    }
}

/// The one lamp, in the cameras' pictures and in the window.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct LightTable {
    /// How much light there is. A detector is tuned for 1.
    pub brightness: Real,
    /// Red, green and blue, each from 0 to 1.
    pub colour: Point,
    /// The way that it shines.
    pub direction: Point,
}

impl Default for LightTable {
    fn default() -> Self {
        Self { brightness: Real(1.0), colour: [Real(1.0); 3], direction: [-0.3, 0.7, -1.0].map(Real) }
    }
}

impl LightTable {
    pub fn resolve(&self) -> Checked<Light> {
        for part in self.colour {
            within("light.colour", part, 0.0..=1.0)?;
        }
        let direction = place("light.direction", self.direction)?.try_normalize(1e-9);
        Ok(Light {
            brightness: within("light.brightness", self.brightness, 0.0..=100.0)? as f32,
            colour: self.colour.map(|part| part.0 as f32),
            direction: vec3_of(&direction.ok_or_else(|| invalid("light.direction", "points nowhere"))?),
        })
    }
}
