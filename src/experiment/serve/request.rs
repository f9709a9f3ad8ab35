//! Reading what the client asks for.

use std::io::{BufRead, Read};

use serde_json::{Map, Value};

use crate::agents::Steering;
use crate::input::did_you_mean;
use crate::scene::{Engine, Setup};
use crate::sim::Command;

/// In bytes, without the line's end.
const LONGEST_LINE: usize = 1 << 16;
/// Far beyond any real torque, position or speed, and far from overflow.
const LARGEST_VALUE: f64 = 1e9;
const KEYS: [&str; 6] = ["reset", "describe", "torque", "position", "velocity", "ticks"];

/// The lines of `input`, until it ends or fails. Of one that is too long, only enough is kept for it to be refused.
pub fn lines(mut input: impl BufRead) -> impl Iterator<Item = String> {
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        input.by_ref().take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        if line.pop_if(|last| *last == b'\n').is_none() && line.len() > LONGEST_LINE {
            input.skip_until(b'\n').ok()?;
        }
        Some(String::from_utf8_lossy(&line).into_owned())
    })
}

pub enum Request {
    Describe,
    Reset(i64),
    Drive(Command, u64),
}

impl Request {
    pub fn read(line: &str, setup: &Setup) -> Result<Self, String> {
        let mut keys = object(line)?;
        let ticks = keys.remove("ticks");
        if keys.len() > 1 {
            return Err("a request has only one of `reset`, `describe`, `torque`, `position` and `velocity`".into());
        }
        let command = match keys.iter().next().map(|(key, value)| (key.as_str(), value)) {
            Some((key @ ("reset" | "describe"), _)) if ticks.is_some() => {
                return Err(format!("`{key}` takes no `ticks`"));
            }
            Some(("describe", _)) => return Ok(Self::Describe),
            Some(("reset", seed)) => {
                let wrong = || format!("`reset` takes a seed: a whole number from 0 to {}", i64::MAX);
                return seed.as_i64().filter(|&seed| seed >= 0).map(Self::Reset).ok_or_else(wrong);
            }
            Some(("torque", _)) if setup.engine == Engine::Kinematic => {
                return Err("a torque cannot move the `kinematic` engine: send `position` or `velocity`".into());
            }
            Some(("torque", _)) if !setup.servos.is_empty() => {
                return Err("a servo takes no torque: send `position` or `velocity`".into());
            }
            Some((key @ "torque", value)) => Command::Torque(per_joint(key, value, setup)?),
            Some((key @ "position", value)) => Command::Steer(Steering::Position(per_joint(key, value, setup)?)),
            Some((key, value)) => Command::Steer(Steering::Velocity(per_joint(key, value, setup)?)),
            None => Command::Release,
        };
        let whole = |ticks: Value| ticks.as_f64().filter(|ticks| *ticks >= 0.0 && ticks.fract() == 0.0);
        let ticks = ticks.map_or(Some(1.0), whole).ok_or("`ticks` must be a whole number, 0 or more")?;
        Ok(Self::Drive(command, ticks as u64))
    }
}

fn object(line: &str) -> Result<Map<String, Value>, String> {
    if line.len() > LONGEST_LINE {
        return Err(format!("the line is longer than the limit of {LONGEST_LINE} bytes"));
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

fn per_joint(key: &str, value: &Value, setup: &Setup) -> Result<Vec<f64>, String> {
    let robot = &setup.model.robot;
    let Some(list) = value.as_array().filter(|list| list.len() == robot.dof()) else {
        let joints = robot.joint_names().collect::<Vec<_>>().join(", ");
        return Err(format!("`{key}` must be a list of {}, with a number for each joint: {joints}", robot.dof()));
    };
    let numbers: Option<_> = list.iter().map(|entry| entry.as_f64().filter(|x| x.abs() <= LARGEST_VALUE)).collect();
    numbers.ok_or_else(|| format!("`{key}` takes only numbers, of at most {LARGEST_VALUE:e} in size"))
}
