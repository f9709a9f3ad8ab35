//! `[[lesson.try]]`: something for a student to try, and what the lesson claims will then happen.

use schemars::JsonSchema;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use toml::{Table, Value};

use super::Metric;
use crate::input::Real;

/// Something to try. It may be just its text.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(extend("type" = ["object", "string"]))]
pub struct ThingToTry {
    pub text: String,
    /// Scene keys, written as in a lane. They change the lesson as it opens, whatever was tried before.
    #[serde(default, skip_serializing_if = "Table::is_empty")]
    #[schemars(with = "serde_json::Map<String, serde_json::Value>")]
    pub set: Table,
    /// The one lane that `set` changes. Default: the scene, and so every lane that does not override the keys.
    pub lane: Option<String>,
    /// What happens then. `armlab check` runs it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub then: Vec<Claim>,
}

/// That a metric ends within bounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    /// Default: the first.
    pub lane: Option<String>,
    pub metric: Metric,
    pub at_least: Option<Real>,
    pub at_most: Option<Real>,
    /// The claim is about the mean over this many seeds, from 0 on. Default: it is about the scene's own seed.
    pub seeds: Option<u32>,
}

impl Claim {
    /// A metric that has no value meets no bound.
    pub fn holds_for(&self, value: Option<f64>) -> bool {
        let (low, high) = (self.at_least.map_or(f64::MIN, f64::from), self.at_most.map_or(f64::MAX, f64::from));
        value.is_some_and(|value| (low..=high).contains(&value))
    }
}

pub(super) fn texts_or_tables<'de, D: Deserializer<'de>>(items: D) -> Result<Vec<ThingToTry>, D::Error> {
    let read = |(index, item): (usize, Value)| match item {
        Value::String(text) => Ok(ThingToTry { text, ..ThingToTry::default() }),
        table => table.try_into().map_err(|cause| D::Error::custom(format!("in item {}, {cause}", index + 1))),
    };
    Vec::deserialize(items)?.into_iter().enumerate().map(read).collect()
}
