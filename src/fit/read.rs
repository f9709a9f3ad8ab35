//! Reading a log from a table.

use std::path::Path;

use super::log::Log;
use super::units;
use crate::input::{Error, Result, Table};
use crate::output::short_number;
use crate::robot::Robot;

/// What a log's columns are called, in the order of the robot's joints. Whatever is left empty has the name that it
/// has in a trace: `t`, `q.<joint>`, `v.<joint>`, `tau.<joint>`.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    pub t: Option<String>,
    pub q: Vec<String>,
    pub v: Vec<String>,
    pub tau: Vec<String>,
}

impl Log {
    pub fn read(path: impl AsRef<Path>, robot: &Robot, columns: &Columns) -> Result<Self> {
        Self::from_table(&Table::read(&path)?, path.as_ref().display().to_string(), robot, columns)
    }

    /// Reads and checks time and positions alone, so `tau` is empty.
    pub fn read_positions(path: &str, robot: &Robot, columns: &Columns) -> Result<Self> {
        Self::checked(&Table::read(path)?, path.to_owned(), robot, columns, false)
    }

    pub(super) fn from_table(table: &Table, name: String, robot: &Robot, columns: &Columns) -> Result<Self> {
        Self::checked(table, name, robot, columns, true)
    }

    /// A log that is not `to_fit` is only to be replayed, and needs no speeds or torques.
    fn checked(table: &Table, name: String, robot: &Robot, columns: &Columns, to_fit: bool) -> Result<Self> {
        let time = columns.t.as_deref().unwrap_or("t");
        let stamps = table.numbers(find(table, time, columns.t.is_none(), "t")?)?;
        let mut log = Self { name, ..Self::default() };
        let rows = log.rows_in_order(table, &stamps)?;
        let read = |quantity, names| -> Result<Vec<Vec<f64>>> {
            let mut joints = Vec::new();
            for column in joint_columns(table, robot, quantity, names)? {
                let all = table.numbers(column)?;
                joints.push(rows.iter().map(|&row| all[row]).collect());
            }
            Ok(joints)
        };
        let has_speeds = !columns.v.is_empty() || trace_names(robot, "v").iter().any(|name| table.has(name));
        log.t = rows.iter().map(|&row| stamps[row]).collect();
        log.q = read("q", &columns.q)?;
        if to_fit {
            log.v = has_speeds.then(|| read("v", &columns.v)).transpose()?;
            log.tau = read("tau", &columns.tau)?;
        }
        log.held = columns.tau.is_empty() || columns.tau == trace_names(robot, "tau");

        let line = |row: usize| table.line(rows[row]);
        if let [first, more @ ..] = &log.jumps()[..] {
            let seconds = short_number(log.t[*first] - log.t[first - 1]);
            let others = if more.is_empty() { String::new() } else { format!(", and {} more after it", more.len()) };
            let so = if to_fit { "nothing is fitted across a gap" } else { "it is crossed in a straight line" };
            log.warn(line(*first), &format!("a gap of {seconds} s in time{others}; {so}"));
        }
        units::check(&mut log, robot, line)?;
        Ok(log)
    }

    /// The rows that move time on. A logger that polls faster than its source repeats some.
    fn rows_in_order(&mut self, table: &Table, t: &[f64]) -> Result<Vec<usize>> {
        let place = |row| format!("{}:{}", self.name, table.line(row));
        if let Some(row) = (1..t.len()).find(|&row| t[row] < t[row - 1]) {
            return Err(Error::new(format!("time runs backwards, from {} to {}", t[row - 1], t[row]))
                .at(place(row))
                .help("sort the rows by time, or give each run a file of its own"));
        }
        let (kept, repeats): (Vec<_>, Vec<_>) = (0..t.len()).partition(|&row| row == 0 || t[row] > t[row - 1]);
        if repeats.len() > kept.len() {
            return Err(Error::new("time stands still: most rows have the time of the row before")
                .at(place(repeats[0]))
                .help("is this the time column, and has it enough decimals?"));
        }
        if let Some(&first) = repeats.first() {
            self.warn(table.line(first), &format!("a time stamp repeats; such rows are left out ({})", repeats.len()));
        }
        Ok(kept)
    }
}

fn trace_names(robot: &Robot, quantity: &str) -> Vec<String> {
    robot.joint_names().map(|joint| format!("{quantity}.{joint}")).collect()
}

fn find(table: &Table, name: &str, by_default: bool, quantity: &str) -> Result<usize> {
    table.column(name).map_err(|error| {
        if !by_default || table.has(name) {
            return error;
        }
        let listed: Vec<&str> = table.headers().iter().take(40).map(String::as_str).collect();
        error.help(format!("say which to use for `{quantity}` (--{quantity}); the log has {}", listed.join(", ")))
    })
}

fn joint_columns(table: &Table, robot: &Robot, quantity: &str, names: &[String]) -> Result<Vec<usize>> {
    if names.is_empty() {
        return trace_names(robot, quantity).iter().map(|name| find(table, name, true, quantity)).collect();
    }
    if names.len() != robot.dof() {
        let joints = robot.joint_names().collect::<Vec<_>>().join(", ");
        return Err(Error::new(format!("`{quantity}` needs {} columns, not {}", robot.dof(), names.len()))
            .help(format!("name one for each joint, in this order: {joints}")));
    }
    if let Some(twice) = (1..names.len()).find(|&i| names[..i].contains(&names[i])) {
        return Err(Error::new(format!("`{quantity}` names the column `{}` twice", names[twice])));
    }
    names.iter().map(|name| find(table, name.trim(), false, quantity)).collect()
}
