//! `robot.source`: a robot's name or file, or its Denavit–Hartenberg table written out in the scene.

use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::Checked;
use crate::formats::{self, dh};
use crate::input::{KeyError, MEBIBYTE, Text, parse_toml};
use crate::robot::Robot;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "a robot's name or file in quotes, or a Denavit–Hartenberg table")]
pub enum Source {
    Named(String),
    Table(#[schemars(with = "serde_json::Map<String, serde_json::Value>")] toml::Table),
}

pub fn robot_of(table: &toml::Table) -> Checked<Robot> {
    let below = |key: Vec<String>| ["robot", "source"].map(String::from).into_iter().chain(key).collect();
    dh::of_keys(table.clone()).map_err(|KeyError { key, error }| KeyError { key: below(key), error })
}

/// The table in the file that `source` names, if that is what it holds.
pub fn table_in(source: &str) -> Option<toml::Table> {
    let path = Some(Path::new(source)).filter(|_| !formats::is_built_in(source))?;
    parse_toml(&Text::read(path, MEBIBYTE).ok()?).ok().filter(dh::is_dh_table)
}
