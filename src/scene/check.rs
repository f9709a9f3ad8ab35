//! Checking a scene's values, with errors that know their key.

use std::fmt::Display;
use std::ops::RangeInclusive;

use nalgebra::Vector3;

use crate::input::{Error, KeyError, PerJoint, Real};
use crate::robot::Robot;

/// No length, torque, gain or stiffness may be larger. It keeps products of them well inside `f32`.
pub const HUGE: f64 = 1e12;
pub const ANY: RangeInclusive<f64> = -HUGE..=HUGE;
pub const NOT_NEGATIVE: RangeInclusive<f64> = 0.0..=HUGE;
pub const POSITIVE: RangeInclusive<f64> = 1e-12..=HUGE;
/// Metres from the origin.
pub const PLACE: RangeInclusive<f64> = -1e4..=1e4;
/// Hertz.
pub const RATE: RangeInclusive<f64> = 0.01..=1e6;

/// x, y, z.
pub type Point = [Real; 3];

pub fn vector(point: Point) -> Vector3<f64> {
    point.map(f64::from).into()
}

pub type Checked<T> = Result<T, KeyError>;

/// An error about `key`, whose message starts with the key.
pub fn invalid(key: &str, cause: impl Display) -> KeyError {
    blame(key)(Error::new(format!("`{key}` {cause}")))
}

/// Pins an error on `key`.
pub fn blame(key: &str) -> impl Fn(Error) -> KeyError {
    move |error| KeyError { key: key.split('.').map(str::to_owned).collect(), error }
}

pub fn required<T>(key: &str, value: Option<T>) -> Checked<T> {
    value.ok_or_else(|| invalid(key, "is missing"))
}

pub fn within(key: &str, value: impl Into<f64>, range: RangeInclusive<f64>) -> Checked<f64> {
    let (value, low, high) = (value.into(), *range.start(), *range.end());
    if range.contains(&value) {
        return Ok(value);
    }
    let show = |x: f64| if x == 0.0 || (1e-4..1e7).contains(&x.abs()) { format!("{x}") } else { format!("{x:e}") };
    let rule = match value < low {
        true if range == POSITIVE && value <= 0.0 => "more than 0".to_owned(),
        true => format!("at least {}", show(low)),
        false => format!("at most {}", show(high)),
    };
    Err(invalid(key, format!("must be {rule}, but is {}", show(value))))
}

pub fn optional(key: &str, value: Option<impl Into<f64>>, range: RangeInclusive<f64>) -> Checked<Option<f64>> {
    value.map(|value| within(key, value, range)).transpose()
}

pub fn place(key: &str, point: Point) -> Checked<Vector3<f64>> {
    point.iter().try_for_each(|&x| within(key, x, PLACE).map(drop))?;
    Ok(vector(point))
}

/// The error for a list that should have an entry a joint.
pub fn wrong_length(key: &str, given: usize, robot: &Robot) -> KeyError {
    let mut wrong = invalid(key, format!("has {given} values, but needs {}: one for each joint", robot.dof()));
    wrong.error = wrong.error.help(format!("the joints are {}", robot.joint_names().collect::<Vec<_>>().join(", ")));
    wrong
}

/// A value for each joint, where the key is given.
pub fn per_joint<T: Copy + Into<f64>>(
    key: &str,
    value: Option<&PerJoint<T>>,
    robot: &Robot,
    range: RangeInclusive<f64>,
) -> Checked<Option<Vec<f64>>> {
    let Some(value) = value else { return Ok(None) };
    let values = match value {
        PerJoint::Each(list) => PerJoint::Each(robot.without_paired_finger(list)).spread(robot.dof()),
        all => all.spread(robot.dof()),
    };
    let values = values.map_err(|given| wrong_length(key, given, robot))?;
    values.into_iter().map(|value| within(key, value, range.clone())).collect::<Checked<_>>().map(Some)
}

/// A value for each joint, or `default` for all.
pub fn per_joint_or<T: Copy + Into<f64>>(
    key: &str,
    value: Option<&PerJoint<T>>,
    default: f64,
    robot: &Robot,
    range: RangeInclusive<f64>,
) -> Checked<Vec<f64>> {
    Ok(per_joint(key, value, robot, range)?.unwrap_or_else(|| vec![default; robot.dof()]))
}

/// A pose within the joint limits. One that misses by rounding, as 180° does a limit of 3.1415, is moved inside.
pub fn reachable(key: &str, mut pose: Vec<f64>, robot: &Robot) -> Checked<Vec<f64>> {
    for (q, joint) in pose.iter_mut().zip(&robot.coordinates) {
        let inside = q.clamp(joint.lower, joint.upper);
        if (inside - *q).abs() > 2e-3 {
            let (name, lower, upper) = (&joint.name, joint.lower, joint.upper);
            return Err(invalid(
                key,
                format!("puts `{name}` at {q:.4}, outside its limits of {lower:.4} to {upper:.4}"),
            ));
        }
        *q = inside;
    }
    Ok(pose)
}

/// Rows of t, x, y, z.
pub fn moves(key: &str, rows: &[[Real; 4]]) -> Checked<crate::control::Moves> {
    if !rows.is_sorted_by(|a, b| a[0] <= b[0]) {
        return Err(invalid(key, "must be in order of time"));
    }
    rows.iter()
        .map(|&[t, x, y, z]| Ok((t.0, place(key, [x, y, z])?)))
        .collect::<Checked<_>>()
        .map(crate::control::Moves)
}
