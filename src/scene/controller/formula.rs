//! `controller.formula` and `controller.parameters`.

use std::collections::BTreeMap;

use crate::control::laws::{Formula, NAMES, Parameter};
use crate::control::{Formulation, Model};
use crate::formula::{Shape, TokenKind, tokens};
use crate::input::{KeyError, PerJoint};
use crate::scene::check::{ANY, Checked, blame, invalid, within};

const KEY: &str = "controller.formula";

/// `period` is the time between updates.
pub fn resolve(
    source: Option<&str>,
    parameters: &BTreeMap<String, PerJoint>,
    model: &Model,
    formulation: Formulation,
    period: f64,
) -> Checked<Formula> {
    let Some(source) = source else {
        let KeyError { key, error } = invalid(KEY, "is missing");
        return Err(KeyError { key, error: error.help("write the law, as in `formula = \"tau = g - 2 * v\"`") });
    };
    let parameters = parameters.iter().map(|(name, value)| parameter(name, value)).collect::<Checked<_>>()?;
    Formula::new(source, parameters, model, formulation, period)
        .map_err(|mistake| blame(KEY)(mistake.to_error(&format!("`{KEY}`"), source)))
}

fn parameter(name: &str, value: &PerJoint) -> Checked<Parameter> {
    let key = format!("controller.parameters.{name}");
    if !matches!(&tokens(name)[..], [only] if only.kind == TokenKind::Name && only.text == name) {
        return Err(invalid(&key, "needs a name of letters, digits and `_`, which starts with no digit"));
    }
    if NAMES.iter().any(|taken| taken.name == name) {
        return Err(invalid(&key, format!("needs another name, as a formula has `{name}` already")));
    }
    let (shape, values) = match value {
        PerJoint::All(number) => (Shape::Scalar, vec![*number]),
        PerJoint::Each(list) if list.is_empty() => return Err(invalid(&key, "is an empty list")),
        PerJoint::Each(list) => (Shape::Vector(list.len()), list.clone()),
    };
    let values = values.into_iter().map(|value| within(&key, value, ANY)).collect::<Checked<_>>()?;
    Ok(Parameter { name: name.to_owned(), shape, values })
}
