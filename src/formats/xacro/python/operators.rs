//! Python's operators: arithmetic, comparisons, indexes and slices.

use std::cmp::Ordering;

use super::value::{Dict, Kind, Value, check_weight, checked};
use super::{format, special};
use crate::input::{Error, Result, did_you_mean};

pub fn unary(operator: &str, operand: &Value) -> Result<Value> {
    Ok(match (operator, operand) {
        ("not", _) => Value::Bool(!operand.is_true()),
        ("*" | "**", _) => return Err(Error::new(format!("`{operator}` cannot unpack here"))),
        ("~", _) => Value::Int(!operand.whole()?),
        ("+", _) => binary("*", &Value::Int(1), operand.number().map(|_| operand)?)?,
        _ => binary("*", &Value::Int(-1), operand.number().map(|_| operand)?)?,
    })
}

pub fn binary(operator: &str, left: &Value, right: &Value) -> Result<Value> {
    let is_row =
        |value: &Value| matches!(value, Value::Text(_)) || matches!(value.kind(), Some(Kind::List | Kind::Tuple));
    Ok(match (operator, left, right) {
        ("%", Value::Text(template), _) => Value::text(format::percent(template, right)?),
        ("+", Value::Text(a), Value::Text(b)) => Value::text(format!("{a}{b}")),
        ("+", Value::Sequence(a), _) if is_row(left) && left.kind() == right.kind() => {
            Value::sequence(a.kind.get(), left.items()?.into_iter().chain(right.items()?))
        }
        ("+", ..) if is_row(left) || is_row(right) => {
            let error = Error::new(format!("{} and {} cannot be added", left.described(), right.described()));
            return Err(error.help("convert one with `str`, `float` or `list`"));
        }
        ("*", ..) if is_row(left) && right.as_whole().is_some() => repeated(left, right.whole()?)?,
        ("*", ..) if is_row(right) && left.as_whole().is_some() => repeated(right, left.whole()?)?,
        ("|", Value::Dict { dict: a, .. }, Value::Dict { dict: b, .. }) => {
            let mut both = Dict::clone(a);
            both.update(b)?;
            Value::dict(both)
        }
        ("&" | "|" | "^", Value::Bool(a), Value::Bool(b)) => {
            Value::Bool(whole_arithmetic(operator, (*a).into(), (*b).into())?.is_true())
        }
        ("&" | "|" | "^" | "<<" | ">>", ..) => whole_arithmetic(operator, left.whole()?, right.whole()?)?,
        _ => match (left.as_whole(), right.as_whole()) {
            (Some(a), Some(b)) => whole_arithmetic(operator, a, b)?,
            _ => Value::Float(arithmetic(operator, left.number()?, right.number()?)?),
        },
    })
}

fn repeated(row: &Value, times: i128) -> Result<Value> {
    let times = if row.is_true() { usize::try_from(times.max(0)).unwrap_or(usize::MAX) } else { 0 };
    let Some(kind) = row.kind() else {
        check_weight(row.string()?.len().saturating_mul(times))?;
        return Ok(Value::text(row.string()?.repeat(times)));
    };
    let items = row.items()?;
    check_weight(items.iter().map(Value::weight).sum::<Result<usize>>()?.saturating_mul(times))?;
    Ok(Value::sequence(kind, items.iter().cycle().take(items.len() * times).cloned()))
}

fn whole_arithmetic(operator: &str, a: i128, b: i128) -> Result<Value> {
    // Rust's division rounds towards zero, and Python's rounds down.
    let overshoots = || a.checked_rem(b).is_some_and(|rest| rest != 0 && (rest < 0) != (b < 0));
    let power = |base: i128| base.checked_pow(u32::try_from(b).ok()?);
    let result = match operator {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "//" if b != 0 => a.checked_div(b).map(|quotient| quotient - i128::from(overshoots())),
        "%" if b != 0 => a.checked_rem(b).map(|rest| if overshoots() { rest + b } else { rest }),
        "/" if b != 0 => return Ok(Value::Float(special::quotient(a, b))),
        "**" if b >= 0 => power(a),
        "&" => Some(a & b),
        "|" => Some(a | b),
        "^" => Some(a ^ b),
        "<<" | ">>" if b < 0 => return Err(Error::new(format!("`{operator}` cannot shift by {b}"))),
        "<<" => power(2).and_then(|factor| a.checked_mul(factor)),
        ">>" => Some(a >> b.min(127)),
        _ => return arithmetic(operator, a as f64, b as f64).map(Value::Float),
    };
    checked(result).map(Value::Int)
}

pub fn arithmetic(operator: &str, a: f64, b: f64) -> Result<f64> {
    Ok(match operator {
        "/" | "//" | "%" if b == 0.0 => return Err(Error::new("division by zero")),
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "%" => modulo(a, b),
        // The remainder is exact, so `1 // 0.1` is 9, though `1 / 0.1` rounds to 10.
        "//" => {
            let towards_zero = ((a - a % b) / b).round();
            let overshoots = a % b != 0.0 && (a % b < 0.0) != (b < 0.0);
            (towards_zero - f64::from(overshoots)).copysign(a / b)
        }
        _ if a.is_finite() && b.is_finite() && !a.powf(b).is_finite() => {
            return Err(Error::new(format!("{a:?} to the power of {b:?} is not a finite, real number")));
        }
        _ => a.powf(b),
    })
}

/// The remainder that has the sign of `b`.
fn modulo(a: f64, b: f64) -> f64 {
    let rest = a % b;
    if rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b } else { rest.copysign(b) }
}

pub fn compare(operator: &str, left: &Value, right: &Value) -> Result<bool> {
    Ok(match operator {
        "==" | "!=" => equal(left, right)? == (operator == "=="),
        "is" | "is not" => identical(left, right)? == (operator == "is"),
        "in" | "not in" => contains(right, left)? == (operator == "in"),
        "<" => order(left, right)?.is_some_and(Ordering::is_lt),
        "<=" => order(left, right)?.is_some_and(Ordering::is_le),
        ">" => order(left, right)?.is_some_and(Ordering::is_gt),
        _ => order(left, right)?.is_some_and(Ordering::is_ge),
    })
}

fn incomparable(left: &Value, right: &Value) -> Error {
    Error::new(format!("{} and {} cannot be compared", left.described(), right.described()))
}

pub fn equal(left: &Value, right: &Value) -> Result<bool> {
    let is_plain = |value: &Value| match value {
        Value::Sequence(sequence) => matches!(sequence.kind.get(), Kind::List | Kind::Tuple | Kind::Range),
        other => !matches!(
            other,
            Value::Method(_) | Value::Closure(_) | Value::Module(_) | Value::Namespace(_) | Value::Unread(_)
        ),
    };
    Ok(match (left, right) {
        (Value::None, other) | (other, Value::None) => matches!(other, Value::None),
        _ if !is_plain(left) || !is_plain(right) => return Err(incomparable(left, right)),
        (Value::Text(a), Value::Text(b)) => a == b,
        (Value::Function(a), Value::Function(b)) => a == b,
        (Value::Sequence(_), Value::Sequence(_)) => {
            left.kind() == right.kind() && left.length() == right.length() && first_difference(left, right)?.is_none()
        }
        (Value::Dict { dict: a, .. }, Value::Dict { dict: b, .. }) if a.entries.len() == b.entries.len() => {
            for (key, value) in &a.entries {
                if !b.get(key)?.map_or(Ok(false), |other| equal(value, other))? {
                    return Ok(false);
                }
            }
            true
        }
        _ => left.as_number().is_some() && right.as_number().is_some() && order(left, right)? == Some(Ordering::Equal),
    })
}

fn first_difference(left: &Value, right: &Value) -> Result<Option<(Value, Value)>> {
    let (Value::Sequence(left), Value::Sequence(right)) = (left, right) else { return Ok(None) };
    for (a, b) in left.items.borrow().iter().zip(right.items.borrow().iter()) {
        if !equal(a, b)? {
            return Ok(Some((a.clone(), b.clone())));
        }
    }
    Ok(None)
}

fn identical(left: &Value, right: &Value) -> Result<bool> {
    match (left, right) {
        (Value::Sequence(a), Value::Sequence(b)) if a.kind.get() == Kind::List => Ok(std::rc::Rc::ptr_eq(a, b)),
        _ if std::mem::discriminant(left) != std::mem::discriminant(right) || !equal(left, right)? => Ok(false),
        (Value::None | Value::Bool(_) | Value::Function(_) | Value::Int(-5..=256), _) => Ok(true),
        _ => Err(Error::new("`is` on equal values depends on where Python keeps them").help("write `==`")),
    }
}

fn contains(whole: &Value, part: &Value) -> Result<bool> {
    match whole {
        Value::Text(text) => Ok(text.contains(part.string()?)),
        Value::Dict { dict, .. } => Ok(dict.get(part)?.is_some()),
        _ => whole.items()?.iter().try_fold(false, |found, item| Ok(found || equal(item, part)?)),
    }
}

/// Nothing if one is not a number (`nan`).
fn order(left: &Value, right: &Value) -> Result<Option<Ordering>> {
    if let (Some(a), Some(b)) = (left.as_number(), right.as_number()) {
        // Whole numbers that differ may round to the same float.
        let exact = |value: &Value| value.as_whole().unwrap_or(a as i128);
        return Ok(a.partial_cmp(&b).map(|rounded| rounded.then_with(|| exact(left).cmp(&exact(right)))));
    }
    match (left, right) {
        (Value::Text(a), Value::Text(b)) => Ok(Some(a.cmp(b))),
        _ if left.kind() == right.kind() && matches!(left.kind(), Some(Kind::List | Kind::Tuple)) => {
            match first_difference(left, right)? {
                Some((a, b)) => order(&a, &b),
                None => Ok(Some(left.length()?.cmp(&right.length()?))),
            }
        }
        _ => Err(incomparable(left, right)),
    }
}

pub fn index(whole: &Value, key: &Value) -> Result<Value> {
    match whole {
        Value::Dict { dict, dotted } => match dict.get(key)? {
            // ROS's xacro hands out a YAML file's lists as copies.
            Some(list) if *dotted && list.kind() == Some(Kind::List) => Ok(Value::sequence(Kind::List, list.items()?)),
            Some(Value::Dict { dict, .. }) if *dotted => Ok(Value::Dict { dict: dict.clone(), dotted: true }),
            Some(value) => Ok(value.clone()),
            None => {
                let known = dict.entries.iter().filter_map(|(key, _)| key.repr().ok());
                let help = did_you_mean(&key.repr()?, known);
                Err(Error::new(format!("there is no key {}", key.described())).help(help))
            }
        },
        Value::Text(text) => Ok(Value::text(text.chars().skip(position(whole, key)?).take(1).collect::<String>())),
        Value::Sequence(sequence) if is_ordered(whole) => Ok(sequence.items.borrow()[position(whole, key)?].clone()),
        _ => Err(whole.is_not("a list, a text or a dictionary")),
    }
}

fn is_ordered(value: &Value) -> bool {
    matches!(value.kind(), Some(Kind::List | Kind::Tuple | Kind::Range))
}

/// A negative index counts from the end.
pub fn position(whole: &Value, index: &Value) -> Result<usize> {
    let length = whole.length()?;
    let at = index.whole()?;
    let from_start = usize::try_from(if at < 0 { at + length as i128 } else { at }).ok();
    from_start.filter(|&at| at < length).ok_or_else(|| index.is_not(&format!("an index of {length} items")))
}

/// `whole[start:stop:step]`.
pub fn slice(whole: &Value, [start, stop, step]: [&Value; 3]) -> Result<Value> {
    if !is_ordered(whole) && !matches!(whole, Value::Text(_)) {
        return Err(whole.is_not("a list or a text"));
    }
    let length = whole.length()? as i128;
    let step = if let Value::None = step { 1 } else { step.whole()?.clamp(-length - 1, length + 1) };
    if step == 0 {
        return Err(Error::new("the step of a slice cannot be zero"));
    }
    let (first, end) = if step > 0 { (0, length) } else { (length - 1, -1) };
    let bound = |given: &Value, default: i128| match given {
        Value::None => Ok(default),
        _ => given.whole().map(|at| if at < 0 { at + length } else { at }.clamp(first.min(end), first.max(end))),
    };
    let (start, stop) = (bound(start, first)?, bound(stop, end)?);
    let positions = (0..).map(|i| start + i * step).take_while(|at| (stop - at) * step > 0).map(|at| at as usize);
    Ok(match whole.kind() {
        Some(kind) => {
            let items = whole.items()?;
            Value::sequence(kind, positions.map(|at| items[at].clone()))
        }
        None => {
            let characters: Vec<char> = whole.string()?.chars().collect();
            Value::text(positions.map(|at| characters[at]).collect::<String>())
        }
    })
}
