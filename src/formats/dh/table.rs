//! A Denavit–Hartenberg table as it is written in TOML, read and checked.

use serde::Deserialize;

use crate::formats::urdf::{MAX_JOINTS, MAX_MAGNITUDE};
use crate::input::{Angle, Error, KeyError, Real, Result, Text, from_toml, parse_toml, place_of_key};

/// The link at the tip.
pub const TOOL: &str = "tool";

const TOO_LARGE: &str = "is past the limit of 1e12";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    pub name: Option<String>,
    pub convention: Convention,
    /// The tip, in the last frame.
    #[serde(default)]
    pub tool: [Real; 3],
    pub joint: Vec<Row>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Convention {
    /// Rz(θ)·Tz(d)·Tx(a)·Rx(α), as in Spong and Siciliano.
    Standard,
    /// Rx(α)·Tx(a)·Rz(θ)·Tz(d), as in Craig.
    Modified,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Row {
    /// Filled in where it is left out.
    pub name: Option<String>,
    pub kind: Kind,
    pub a: Real,
    pub alpha: Angle,
    pub d: Real,
    pub theta: Angle,
    pub limits: Option<[Angle; 2]>,
    pub effort: Real,
    pub speed: Angle,
    pub damping: Real,
    pub friction: Real,
    pub armature: Real,
    pub mass: Real,
    pub centre: [Real; 3],
    pub inertia: Vec<Real>,
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    #[default]
    Revolute,
    Prismatic,
}

/// Whether a TOML file is a robot and not a scene.
pub fn is_dh_table(table: &toml::Table) -> bool {
    (table.contains_key("joint") || table.contains_key("convention")) && !table.contains_key("robot")
}

/// The link that is a row's frame. Rows count from 1.
pub fn frame_name(row: usize) -> String {
    format!("link{row}")
}

/// The fixed joint that goes with a frame.
pub fn weld_name(frame: &str) -> String {
    format!("{frame}_fixed")
}

pub fn read(text: &Text) -> Result<Table> {
    let table = parse_toml(text)?;
    if !is_dh_table(&table) {
        let error = Error::new("this is not a robot: it has no [[joint]]").at(&text.name);
        return Err(error.help("a Denavit–Hartenberg table has a `convention`, and a [[joint]] for each row"));
    }
    of_keys(table).map_err(|KeyError { key, error }| {
        let key: Vec<&str> = key.iter().map(String::as_str).collect();
        error.at(place_of_key(text, &key).unwrap_or_else(|| text.name.clone()))
    })
}

pub fn of_keys(keys: toml::Table) -> std::result::Result<Table, KeyError> {
    from_toml(keys.into()).and_then(Table::checked).map_err(|KeyError { key, error }| {
        let help = "write convention = \"standard\", or \"modified\" for Craig's";
        KeyError { error: if key == ["convention"] { error.help(help) } else { error }, key }
    })
}

impl Table {
    fn checked(mut self) -> std::result::Result<Self, KeyError> {
        let refuse = |key: &[&str], what: &str| KeyError {
            key: key.iter().map(|&part| part.to_owned()).collect(),
            error: Error::new(format!("`{}`: {what}", key.join("."))),
        };
        if !(1..=MAX_JOINTS).contains(&self.joint.len()) {
            return Err(refuse(&["joint"], &format!("a robot has at least 1 and at most {MAX_JOINTS}")));
        }
        if is_too_large(&self.tool) {
            return Err(refuse(&["tool"], TOO_LARGE));
        }
        for index in 0..self.joint.len() {
            let given = self.joint[index].name.as_deref().map(str::trim);
            self.joint[index].name = Some(given.map_or_else(|| format!("joint{}", index + 1), str::to_owned));
            let row = &self.joint[index];
            let is_weld = |number| row.name == Some(weld_name(&frame_name(number)));
            let repeated = self.joint[..index].iter().any(|earlier| earlier.name == row.name)
                || row.name == Some(weld_name(TOOL))
                || (1..=self.joint.len()).any(is_weld);
            if let Some((key, what)) = repeated.then_some(("name", "another joint has this name")).or(row.fault()) {
                return Err(refuse(&["joint", &index.to_string(), key], what));
            }
        }
        Ok(self)
    }
}

impl Row {
    /// A key whose value cannot be, and why.
    fn fault(&self) -> Option<(&'static str, &'static str)> {
        let amounts = [
            ("mass", self.mass.0),
            ("effort", self.effort.0),
            ("speed", self.speed.0),
            ("damping", self.damping.0),
            ("friction", self.friction.0),
            ("armature", self.armature.0),
        ];
        let moments = self.inertia.iter().take(3).map(|moment| ("inertia", moment.0));
        let sizes: [(&str, &[Real]); 10] = [
            ("a", &[self.a]),
            ("alpha", &[Real(self.alpha.0)]),
            ("d", &[self.d]),
            ("theta", &[Real(self.theta.0)]),
            ("damping", &[self.damping]),
            ("friction", &[self.friction]),
            ("armature", &[self.armature]),
            ("mass", &[self.mass]),
            ("centre", &self.centre),
            ("inertia", &self.inertia),
        ];
        if let Some((key, _)) = amounts.into_iter().chain(moments).find(|(_, value)| *value < 0.0) {
            Some((key, "cannot be negative"))
        } else if let Some((key, _)) = sizes.into_iter().find(|(_, values)| is_too_large(values)) {
            Some((key, TOO_LARGE))
        } else if self.limits.is_some_and(|[lower, upper]| lower.0.max(-upper.0) > MAX_MAGNITUDE) {
            Some(("limits", TOO_LARGE))
        } else if self.name.as_deref() == Some("") {
            Some(("name", "cannot be empty"))
        } else if ![0, 3, 6].contains(&self.inertia.len()) {
            Some(("inertia", "give [ixx, iyy, izz] or [ixx, iyy, izz, ixy, ixz, iyz]"))
        } else if self.limits.is_some_and(|[lower, upper]| lower >= upper) {
            Some(("limits", "the lower limit is not below the upper"))
        } else {
            None
        }
    }
}

fn is_too_large(values: &[Real]) -> bool {
    values.iter().any(|value| value.0.abs() > MAX_MAGNITUDE)
}
