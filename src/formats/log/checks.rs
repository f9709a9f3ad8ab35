//! Signs that a log's numbers are not what they are taken for.

use std::f64::consts::{PI, TAU};

use super::episode::Log;
use super::statistics::{moves, percentile};
use super::turns::{unwrap, unwrap_goals};
use crate::input::{Error, Result};
use crate::output::short_number;
use crate::robot::Robot;

/// Refuses what is surely wrong, and warns of the rest. `place` says where a row is.
pub fn check(log: &mut Log, robot: &Robot, place: impl Fn(usize) -> String) -> Result<()> {
    for (j, joint) in robot.joint_names().enumerate() {
        let lists = [
            ("position", Some(&log.q)),
            ("torque", Some(&log.tau)),
            ("speed", log.v.as_ref()),
            ("goal", log.goal.as_ref()),
        ];
        for (quantity, list) in lists {
            let values = list.and_then(|joints| joints.get(j)).map_or(&[][..], Vec::as_slice);
            if let Some(row) = values.iter().position(|value| value.is_nan() || value.abs() > 1e9) {
                let fault = if values[row].is_nan() { "missing" } else { "too large to be a measurement" };
                return Err(Error::new(format!("the {quantity} of joint `{joint}` is {fault}")).at(place(row)));
            }
        }
        log.warnings.extend(check_range(&log.t, &log.q[j], robot, j, &place)?);
        if let Some(goal) = &log.goal {
            // A goal may well lie past a limit, so only what is surely wrong counts.
            check_range(&log.t, &goal[j], robot, j, &place)?;
        }
    }
    for (j, joint) in robot.joint_names().enumerate() {
        if !robot.slides(j) {
            let written = log.q[j].clone();
            let of_readings = unwrap(&mut log.q[j]);
            let of_goals = log.goal.as_mut().and_then(|goal| unwrap_goals(&mut goal[j], &written, &log.q[j]));
            if let Some(row) = of_readings.into_iter().chain(of_goals).min() {
                let what = format!("the angle of `{joint}` jumps by a whole turn, and has been unwrapped");
                log.warnings.push(format!("{}: {what}", place(row)));
            }
        }
        if moves(&log.q[j], robot.slides(j)) {
            check_speeds(log, j, joint)?;
        }
    }
    Ok(())
}

/// Gives a warning, if one is due.
fn check_range(
    t: &[f64],
    q: &[f64],
    robot: &Robot,
    j: usize,
    place: impl Fn(usize) -> String,
) -> Result<Option<String>> {
    /// In rad/s. No arm's joint keeps this up.
    const FASTEST: f64 = 100.0;
    let joint = &robot.coordinates[j];
    let outside = |q: f64| (joint.lower - q).max(q - joint.upper);
    let Some(row) = (0..q.len()).max_by(|&a, &b| q[a].abs().total_cmp(&q[b].abs())) else { return Ok(None) };
    let found = format!("`{}` reaches {}", joint.name, short_number(q[row]));
    if robot.slides(j) {
        if outside(q[row]) > 3.0 * (joint.upper - joint.lower) + 0.1 {
            let error = Error::new(format!("the positions look like millimetres: {found}, far outside its limits"));
            return Err(error.at(place(row)).help("if so, give `--unit mm`, or `task.unit = \"mm\"`"));
        }
        return Ok(None);
    }
    // Over ten rows, so that uneven stamps and noise count for little.
    let speeds = (10..q.len()).map(|row| (q[row] - q[row - 10]).abs() / (t[row] - t[row - 10]));
    let speed = percentile(speeds, 0.8);
    let why = if q[row].abs() <= TAU + 0.1 {
        None
    } else if outside(q[row]) > 1.0 {
        Some("far outside its limits".to_owned())
    } else {
        let too_fast = speed > if joint.speed.is_finite() { (3.0 * joint.speed).max(20.0) } else { FASTEST };
        too_fast.then(|| format!("and moves at {} a second", short_number(speed)))
    };
    if let Some(why) = why {
        let error = Error::new(format!("the angles look like degrees: {found}, {why}"));
        let help = "give their unit, `deg`, `range` or `ticks`, as `--unit` or as `task.unit`";
        return Err(error.at(place(row)).help(help));
    }
    if q[row].abs() > 2.0 * TAU {
        return Ok(Some(format!("{}: {found}; that is read as radians, but looks like degrees", place(row))));
    }
    let doubt = format!("`{}` is outside its limits; are its zero and direction the robot's?", joint.name);
    Ok(q.iter().position(|&q| outside(q) > 0.2).map(|row| format!("{}: {doubt}", place(row))))
}

/// Speeds must add up to the change in position: over every few rows, `summed` = ∫ v dt is to equal `moved` = Δq.
///
/// If the two are hardly correlated, the speeds are dropped. If they are in another ratio than 1, that tells the unit.
fn check_speeds(log: &mut Log, j: usize, joint: &str) -> Result<()> {
    const ROWS: usize = 20;
    let Some(v) = log.v.as_ref().map(|v| &v[j]) else { return Ok(()) };
    let t = &log.t;
    let q = &log.q[j];
    let jumps = log.jumps();
    let mut moved_squared = 0.0;
    let mut summed_squared = 0.0;
    let mut product = 0.0;
    for end in (ROWS..t.len()).step_by(ROWS) {
        let rows = end - ROWS + 1..=end;
        if !jumps.iter().any(|row| rows.contains(row)) {
            let moved = q[end] - q[end - ROWS];
            let summed: f64 = rows.map(|row| v[row].midpoint(v[row - 1]) * (t[row] - t[row - 1])).sum();
            moved_squared += moved * moved;
            summed_squared += summed * summed;
            product += moved * summed;
        }
    }
    if moved_squared == 0.0 {
        return Ok(());
    }
    let ratio = product / moved_squared;
    if product.abs() <= 0.7 * (moved_squared * summed_squared).sqrt() {
        log.v = None;
        let what = format!("the speeds of `{joint}` do not follow its positions, so no speeds are used");
        log.warnings.push(format!("{}: {what}", log.name));
    } else if !(0.0..1.25).contains(&ratio) || summed_squared / product < 0.8 {
        let what = format!("the speeds of `{joint}` are {} times the rate of its positions", short_number(ratio));
        return Err(Error::new(format!("{what}: {}", likely_cause(ratio)))
            .at(&log.name)
            .help("give the units with --unit and --t-unit, or in the header, as in `v1 [deg/s]`"));
    }
    Ok(())
}

/// Why speeds might be `ratio` times the rate of the positions.
fn likely_cause(ratio: f64) -> &'static str {
    let known = [
        (PI / 180.0, "the angles look like degrees"),
        (180.0 / PI, "the speeds look like degrees a second"),
        (60.0 / TAU, "the speeds look like turns a minute"),
        (-1.0, "their signs are opposite"),
    ];
    for (factor, cause) in known {
        if (ratio / factor - 1.0).abs() < 0.2 {
            return cause;
        }
    }
    if ratio > 500.0 {
        "the times look like milliseconds, or a smaller unit"
    } else {
        "one may be the motor's, before its gears"
    }
}
