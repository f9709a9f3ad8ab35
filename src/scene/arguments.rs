//! `robot.args`: the values of xacro arguments.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A number, `true` or `false` needs no quotes, and is passed to the xacro as text.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "an argument is text in quotes, a number, true or false")]
pub enum Argument {
    Text(String),
    Flag(bool),
    Whole(i64),
    Number(f64),
}

impl Argument {
    pub fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Flag(flag) => flag.to_string(),
            Self::Whole(number) => number.to_string(),
            // 2.0 keeps its point, and so stays a float in xacro's expressions.
            Self::Number(number) => format!("{number:?}"),
        }
    }
}
