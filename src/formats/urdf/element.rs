//! A URDF element, with typed attributes and errors that point at it.

use std::fmt::Display;

use nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};
use roxmltree::Node;

use super::leftovers::is_xacro;
use crate::input::{Error, Result};

/// No length, mass or inertia is larger, and so no product of them overflows.
pub const MAX_MAGNITUDE: f64 = 1e12;

/// Turns a byte offset in the URDF into `file:line:column`.
pub type Placer<'a> = &'a dyn Fn(usize) -> String;

#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub node: Node<'a, 'a>,
    pub placer: Placer<'a>,
}

impl<'a> Element<'a> {
    pub fn tag(&self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn elements(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(|&node| node.is_element() && !is_xacro(node)).map(move |node| Self { node, ..self })
    }

    pub fn children(self, tag: &'static str) -> impl Iterator<Item = Self> {
        self.elements().filter(move |child| child.tag().eq_ignore_ascii_case(tag))
    }

    pub fn child(self, tag: &'static str) -> Option<Self> {
        self.children(tag).next()
    }

    pub fn required_child(self, tag: &'static str) -> Result<Self> {
        self.child(tag).ok_or_else(|| self.error(format!("<{}> has no <{tag}>", self.tag())))
    }

    /// An error here, which names the link or joint that this is part of.
    pub fn error(&self, message: impl Display) -> Error {
        Error::new(self.about_its_part(message)).at(self.place())
    }

    /// The same on one line, for what does not stop the reading.
    pub fn warning(&self, message: impl Display) -> String {
        format!("{} ({})", self.about_its_part(message), self.place())
    }

    fn about_its_part(&self, message: impl Display) -> String {
        let part =
            self.node.ancestors().find(|node| node.parent().is_some_and(|up| up == up.document().root_element()));
        match part.and_then(|part| Some((part.tag_name().name(), part.attribute("name")?))) {
            Some((tag, name)) => format!("{tag} `{name}`: {message}"),
            None => message.to_string(),
        }
    }

    fn place(&self) -> String {
        (self.placer)(self.node.range().start)
    }

    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        let found = self.node.attributes().find(|attribute| attribute.name().eq_ignore_ascii_case(name));
        found.map(|attribute| attribute.value().trim()).filter(|value| !value.is_empty())
    }

    pub fn required(&self, name: &str) -> Result<&'a str> {
        self.attribute(name).ok_or_else(|| self.missing(name))
    }

    pub fn missing(&self, name: &str) -> Error {
        self.error(format!("<{}> has no `{name}`", self.tag()))
    }

    /// A number that may be infinite, as a limit may.
    pub fn bound(&self, name: &str) -> Result<Option<f64>> {
        Ok(self
            .parse::<1>(name, |value| !value.is_nan())?
            .map(|[value]| if value.abs() > MAX_MAGNITUDE { value * f64::INFINITY } else { value }))
    }

    pub fn numbers<const N: usize>(&self, name: &str) -> Result<Option<[f64; N]>> {
        self.parse(name, |value| value.abs() <= MAX_MAGNITUDE)
    }

    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        Ok(self.numbers(name)?.map(|[value]| value))
    }

    pub fn not_negative(&self, name: &str) -> Result<Option<f64>> {
        match self.number(name)? {
            // CAD programs round zero to numbers like -5e-20.
            Some(-1e-12..0.0) => Ok(Some(0.0)),
            Some(value) if value < 0.0 => Err(self.error(format!("<{} {name}> is negative: {value}", self.tag()))),
            value => Ok(value),
        }
    }

    pub fn vector(&self, name: &str) -> Result<Option<Vector3<f64>>> {
        Ok(self.numbers(name)?.map(Vector3::from))
    }

    /// The pose in this element's `<origin>`.
    pub fn origin(self) -> Result<Isometry3<f64>> {
        let Some(origin) = self.child("origin") else { return Ok(Isometry3::identity()) };
        let translation = origin.vector("xyz")?.unwrap_or_default();
        Ok(Isometry3::from_parts(translation.into(), origin.rotation()?))
    }

    /// From `rpy`, or from URDF 1.1's `quat_xyzw`, which need not be of unit length.
    fn rotation(&self) -> Result<UnitQuaternion<f64>> {
        /// In radians: what rounding to three decimals can do.
        const SAME: f64 = 3e-3;
        let angles = self.numbers("rpy")?.map(|[roll, pitch, yaw]| UnitQuaternion::from_euler_angles(roll, pitch, yaw));
        let Some([x, y, z, w]) = self.numbers("quat_xyzw")? else { return Ok(angles.unwrap_or_default()) };
        let quaternion = UnitQuaternion::try_new(Quaternion::new(w, x, y, z), 1e-12)
            .ok_or_else(|| self.error("<origin quat_xyzw> has no length").help("for no turn, write \"0 0 0 1\""))?;
        if angles.is_some_and(|angles| angles.angle_to(&quaternion) > SAME) {
            return Err(self.error("<origin> has both `rpy` and `quat_xyzw`, and they differ").help("keep one"));
        }
        Ok(angles.unwrap_or(quaternion))
    }

    fn parse<const N: usize>(&self, name: &str, valid: fn(&f64) -> bool) -> Result<Option<[f64; N]>> {
        let Some(text) = self.attribute(name) else { return Ok(None) };
        let values: Option<Vec<f64>> = text.split_whitespace().map(|word| word.parse().ok().filter(valid)).collect();
        values.and_then(|values| values.try_into().ok()).map(Some).ok_or_else(|| {
            let wanted = if N == 1 { "a finite number".to_owned() } else { format!("{N} finite numbers") };
            let shown: String = text.chars().take(80).collect();
            let error = self.error(format!("<{} {name}> must be {wanted}, not \"{shown}\"", self.tag()));
            if text.contains(',') { error.help("use decimal points, and spaces between numbers") } else { error }
        })
    }
}
