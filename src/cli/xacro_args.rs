//! `--arg`, which every command that reads a robot takes.

use std::collections::BTreeMap;
use std::path::Path;

use crate::formats::RobotSource;
use crate::input::{Error, Result};
use crate::scene::Override;

#[derive(clap::Args, Clone)]
pub struct XacroArgs {
    /// Set an argument of the robot's xacro file; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = argument)]
    arg: Vec<(String, String)>,
}

impl XacroArgs {
    /// Of two values for one name, the later holds.
    pub fn arguments(&self) -> Vec<(String, String)> {
        BTreeMap::from_iter(self.arg.iter().cloned()).into_iter().collect()
    }

    pub fn source(&self, path: impl AsRef<Path>) -> RobotSource {
        RobotSource { path: path.as_ref().to_owned(), arguments: self.arguments() }
    }

    /// The same as a change to a scene, which keeps its other arguments.
    pub fn to_override(&self) -> Option<Override> {
        let table: toml::Table = self.arguments().into_iter().map(|(name, value)| (name, value.into())).collect();
        (!table.is_empty()).then(|| Override { origin: "--arg".to_owned(), ..Override::new("robot.args", table) })
    }
}

/// Reads `name=value`, or `name:=value` as ROS writes it.
fn argument(text: &str) -> Result<(String, String)> {
    let parts = text.split_once('=').map(|(name, value)| (name.trim_end_matches(':').trim(), value));
    match parts {
        Some((name, value)) if !name.is_empty() => Ok((name.to_owned(), value.to_owned())),
        _ => Err(Error::new("write it as NAME=VALUE")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_argument_is_split_at_its_first_equals_sign_as_ros_does() {
        for (text, value) in [("a=1", "1"), ("a:=b=c", "b=c"), ("a=", "")] {
            assert_eq!(argument(text), Ok(("a".to_owned(), value.to_owned())));
        }
        assert!(argument("a").is_err() && argument(":=1").is_err());
    }
}
