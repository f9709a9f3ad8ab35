//! The arguments of a call.

use super::syntax::Name;
use super::value::Value;
use crate::input::{Error, Result};

#[derive(Default)]
pub struct Call {
    pub positional: Vec<Value>,
    pub named: Vec<(Name, Value)>,
}

impl Call {
    pub fn of(positional: Vec<Value>) -> Self {
        Self { positional, named: Vec::new() }
    }

    pub fn take(&mut self, keyword: &str) -> Option<Value> {
        let at = self.named.iter().position(|(name, _)| **name == *keyword)?;
        Some(self.named.remove(at).1)
    }

    /// All the arguments in the order of `function`'s parameters. One that was skipped is `None`.
    pub fn in_order(self, function: &str) -> Result<Vec<Value>> {
        let keywords: &[&str] = match function {
            "round" => &["number", "ndigits"],
            "int" => &["", "base"],
            "sum" | "prod" => &["", "start"],
            "enumerate" => &["iterable", "start"],
            "split" | "rsplit" => &["sep", "maxsplit"],
            "tokenize" => &["s", "sep", "skip_empty"],
            "isclose" => &["a", "b", "rel_tol", "abs_tol"],
            "load_yaml" => &["filename"],
            _ => &[],
        };
        let mut arguments = self.positional;
        let given = arguments.len();
        for (name, value) in self.named {
            let Some(at) = keywords.iter().position(|keyword| **keyword == *name).filter(|&at| at >= given) else {
                return Err(Error::new(format!("`{function}` cannot be given `{name}=` here")));
            };
            arguments.resize(arguments.len().max(at + 1), Value::None);
            arguments[at] = value;
        }
        Ok(arguments)
    }
}

/// The argument at a position, unless it is left out or `None`.
pub fn optional(arguments: &[Value], at: usize) -> Option<&Value> {
    arguments.get(at).filter(|value| !matches!(value, Value::None))
}

pub fn unsupported(name: &str, arguments: &[Value]) -> Error {
    let shown: Vec<_> = arguments.iter().take(4).map(Value::described).collect();
    let given = if shown.is_empty() { "no arguments".to_owned() } else { shown.join(", ") };
    Error::new(format!("armlab's xacro has no `{name}` that takes {given}"))
        .help("check the call, or expand the file with ROS's xacro and load the URDF")
}
