//! Reading what the client asks for.

use std::io::{BufRead, Read};

use base64::prelude::{BASE64_STANDARD, Engine as _};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::model::Quantity;
use crate::input::did_you_mean;
use crate::interface::{Action, ActionKind};
use crate::scene::Setup;

/// In bytes for each copy, without the line's end.
const LONGEST_LINE: usize = 1 << 16;
/// Far beyond any real torque, position or speed, and far from overflow.
const LARGEST_VALUE: f64 = 1e9;
/// In pixels.
const LONGEST_SIDE: usize = 4096;
const KEYS: [&str; 8] = ["reset", "describe", "picture", "model", "torque", "position", "velocity", "ticks"];

/// The lines of `input`, until it ends or fails. Of one that is too long, only enough is kept for it to be refused.
pub fn lines(mut input: impl BufRead, copies: Option<usize>) -> impl Iterator<Item = String> {
    let longest = longest_line(copies);
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        input.by_ref().take(longest as u64 + 1).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        if line.pop_if(|last| *last == b'\n').is_none() && line.len() > longest {
            input.skip_until(b'\n').ok()?;
        }
        Some(String::from_utf8_lossy(&line).into_owned())
    })
}

fn longest_line(copies: Option<usize>) -> usize {
    LONGEST_LINE * copies.unwrap_or(1)
}

/// Seeds count up, and after the largest comes 0.
pub fn nth_seed(first: u64, n: usize) -> u64 {
    (first + n as u64) % (1 << 63)
}

pub enum Request {
    Describe,
    Picture {
        copy: usize,
        size: [usize; 2],
    },
    /// With the states' numbers, end to end.
    Model(Quantity, Vec<f64>),
    /// The copies that are to start again, each with its seed.
    Reset(Vec<(usize, u64)>),
    /// An action for each copy, or none, and how many ticks.
    Drive(Vec<Action>, u64),
}

impl Request {
    /// `copies` is how many rows a command has, if it has rows.
    pub fn read(line: &str, setup: &Setup, copies: Option<usize>) -> Result<Self, String> {
        let mut keys = object(line, longest_line(copies))?;
        let ticks = keys.remove("ticks");
        if keys.len() > 1 {
            let kinds = "`reset`, `describe`, `picture`, `model`, `torque`, `position` and `velocity`";
            return Err(format!("a request has only one of {kinds}"));
        }
        let count = copies.unwrap_or(1);
        let actions = match keys.iter().next().map(|(key, value)| (key.as_str(), value)) {
            Some((key @ ("reset" | "describe" | "picture" | "model"), _)) if ticks.is_some() => {
                return Err(format!("`{key}` takes no `ticks`"));
            }
            Some(("describe", _)) => return Ok(Self::Describe),
            Some(("picture", wanted)) => return picture(wanted, count),
            Some(("model", wanted)) => return model(wanted),
            Some(("reset", value)) => return seeds(value, copies).map(Self::Reset),
            Some((key, value)) => {
                let kind = ActionKind::named(key).ok_or("that is no action")?;
                if let Some(cause) = setup.cannot_take(kind) {
                    return Err(format!("{cause}: send `position` or `velocity`"));
                }
                rows(key, value, setup, copies)?.into_iter().map(|values| Action { kind, values }).collect()
            }
            None => Vec::new(),
        };
        let whole = |ticks: Value| ticks.as_f64().filter(|ticks| *ticks >= 0.0 && ticks.fract() == 0.0);
        let ticks = ticks.map_or(Some(1.0), whole).ok_or("`ticks` must be a whole number, 0 or more")?;
        Ok(Self::Drive(actions, ticks as u64))
    }
}

fn object(line: &str, longest: usize) -> Result<Map<String, Value>, String> {
    if line.len() > longest {
        return Err(format!("the line is longer than the limit of {longest} bytes"));
    }
    let Value::Object(keys) = serde_json::from_str(line.trim_start_matches('\u{feff}'))
        .map_err(|cause| format!("the line is not JSON, which has no NaN or Infinity either: {cause}"))?
    else {
        return Err(r#"a request is a JSON object, such as {"reset": 0}"#.into());
    };
    match keys.keys().find(|key| !KEYS.contains(&key.as_str())) {
        Some(unknown) => Err(format!("unknown key `{unknown}`: {}", did_you_mean(unknown, KEYS))),
        None => Ok(keys),
    }
}

fn picture(wanted: &Value, count: usize) -> Result<Request, String> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Wanted {
        width: usize,
        height: usize,
        #[serde(default)]
        copy: usize,
    }
    let Wanted { width, height, copy } = Wanted::deserialize(wanted).map_err(|cause| {
        format!(r#"`picture` takes {{"width": 480, "height": 360}}, and perhaps a `copy`: {cause}"#)
    })?;
    if [width, height].iter().any(|side| !(1..=LONGEST_SIDE).contains(side)) {
        return Err(format!("a picture's `width` and `height` are from 1 to {LONGEST_SIDE}"));
    }
    if copy >= count {
        return Err(format!("there is no copy {copy}: the last is {}", count - 1));
    }
    Ok(Request::Picture { copy, size: [width, height] })
}

fn model(wanted: &Value) -> Result<Request, String> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Wanted<'a> {
        quantity: Quantity,
        states: &'a str,
    }
    let Wanted { quantity, states } = Wanted::deserialize(wanted)
        .map_err(|cause| format!(r#"`model` takes {{"quantity": "gravity", "states": BASE64}}: {cause}"#))?;
    let states = unpack(states).filter(|states| states.iter().all(|x| x.abs() <= LARGEST_VALUE));
    let wrong =
        || format!("a state takes only numbers, of at most {LARGEST_VALUE:e} in size, as base64 of 64-bit floats");
    Ok(Request::Model(quantity, states.ok_or_else(wrong)?))
}

fn seeds(value: &Value, copies: Option<usize>) -> Result<Vec<(usize, u64)>, String> {
    let seed = |value: &Value| {
        let wrong = || format!("`reset` takes a seed: a whole number from 0 to {}", i64::MAX);
        value.as_i64().and_then(|seed| u64::try_from(seed).ok()).ok_or_else(wrong)
    };
    let (Value::Array(list), Some(count)) = (value, copies) else {
        let first = seed(value)?;
        return Ok((0..copies.unwrap_or(1)).map(|copy| (copy, nth_seed(first, copy))).collect());
    };
    if list.len() != count {
        return Err(format!("a list for `reset` has a seed or `null` for each of the {count} copies"));
    }
    let given = list.iter().enumerate().filter(|(_, value)| !value.is_null());
    given.map(|(copy, value)| Ok((copy, seed(value)?))).collect()
}

/// For each copy, a number for each joint.
fn rows(key: &str, value: &Value, setup: &Setup, copies: Option<usize>) -> Result<Vec<Vec<f64>>, String> {
    let robot = &setup.model.robot;
    let numbers = |row: &Value| Some(row.as_array()?.iter().map(|x| x.as_f64().unwrap_or(f64::NAN)).collect());
    let rows: Option<Vec<Vec<f64>>> = match (value, copies) {
        (row, None) => numbers(row).map(|row| vec![row]),
        (Value::Array(rows), Some(_)) => rows.iter().map(numbers).collect(),
        (Value::String(packed), Some(_)) => {
            unpack(packed).map(|all| all.chunks(robot.dof().max(1)).map(<[f64]>::to_vec).collect())
        }
        _ => None,
    };
    let fits =
        |rows: &Vec<Vec<f64>>| rows.len() == copies.unwrap_or(1) && rows.iter().all(|row| row.len() == robot.dof());
    let Some(rows) = rows.filter(fits) else {
        let joints = robot.joint_names().collect::<Vec<_>>().join(", ");
        let what = copies.map_or("a list".to_owned(), |count| format!("{count} rows, as lists or packed,"));
        return Err(format!("`{key}` must be {what} of {}, with a number for each joint: {joints}", robot.dof()));
    };
    match rows.iter().position(|row| !row.iter().all(|x| x.abs() <= LARGEST_VALUE)) {
        None => Ok(rows),
        Some(copy) => {
            let place = copies.map_or(String::new(), |_| format!(": see the row of copy {copy}"));
            Err(format!("`{key}` takes only numbers, of at most {LARGEST_VALUE:e} in size{place}"))
        }
    }
}

/// Base64 of little-endian 64-bit floats.
fn unpack(text: &str) -> Option<Vec<f64>> {
    let bytes = BASE64_STANDARD.decode(text).ok()?;
    let (numbers, left_over) = bytes.as_chunks();
    left_over.is_empty().then(|| numbers.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect())
}
