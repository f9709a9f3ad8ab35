//! Finding a log's columns in a table, and putting them in SI units.
//!
//! A unit that the file gives a column holds for that column. The user's is for the columns that have none.

use super::angles::{AngleUnits, Scale};
use super::episode::Log;
use super::format::{Format, TimeUnit, Unit, check_names};
use crate::input::{Error, Quantity, Result, Table};
use crate::robot::Robot;

pub struct Columns<'a> {
    table: &'a Table,
    name: &'a str,
    robot: &'a Robot,
    format: &'a Format,
    /// Every name that the user gave.
    wanted: Vec<&'a str>,
}

impl<'a> Columns<'a> {
    pub fn new(table: &'a Table, name: &'a str, robot: &'a Robot, format: &'a Format) -> Self {
        let named = [&format.q, &format.v, &format.tau, &format.goal].into_iter().flatten();
        let wanted = named.map(|name| name.trim()).chain([format.t.as_deref().unwrap_or("t")]).collect();
        Self { table, name, robot, format, wanted }
    }

    /// All the rows, in the file's order and unchecked. An empty cell is NaN, as it spoils only its own episode.
    pub fn read(&self) -> Result<Log> {
        let Self { table, format, .. } = *self;
        let mut log = Log { name: self.name.to_owned(), t: self.times()?, ..Log::default() };
        let q = self.of_joints("q", &format.q)?;
        let written = q.iter().map(|&column| table.as_written_or_gaps(column)).collect::<Result<Vec<_>>>()?;
        let is_in_counts = q.iter().any(|&column| self.quantity(column) == Some(Quantity::Counts));
        let unit = format.unit.or(is_in_counts.then_some(Unit::Ticks));
        log.units = AngleUnits::new(self.robot, &written, &Format { unit, ..format.clone() }, false)?;
        log.q = self.positions(&q, &log.units)?;
        if !format.goal.is_empty() {
            log.goal = Some(self.positions(&self.of_joints("command", &format.goal)?, &log.units)?);
        }
        if format.has_torques {
            if !format.v.is_empty() || self.trace_names("v").iter().any(|name| table.has(name)) {
                log.v = Some(self.speeds(&log.units)?);
            }
            log.tau = self.torques()?;
            log.held = format.tau.is_empty() || format.tau == self.trace_names("tau");
        }
        Ok(log)
    }

    fn times(&self) -> Result<Vec<f64>> {
        let column = self.find(self.format.t.as_deref().unwrap_or("t"), self.format.t.is_none(), "t")?;
        // Without its time, a row belongs to no episode.
        self.table.as_written(column)?;
        let given = self.format.t_unit.map(TimeUnit::seconds);
        match self.quantity(column) {
            Some(Quantity::Time) => self.table.numbers(column),
            None => self.scaled(column, Scale::by(given.unwrap_or(1.0))),
            Some(_) => {
                self.scaled(column, Scale::by(given.ok_or_else(|| self.no_unit_of(column, "time", "--t-unit"))?))
            }
        }
    }

    fn positions(&self, columns: &[usize], units: &AngleUnits) -> Result<Vec<Vec<f64>>> {
        let read = |(j, &column): (usize, &usize)| {
            let own = if self.robot.slides(j) { Quantity::Length } else { Quantity::Angle };
            match self.quantity(column) {
                Some(quantity) if quantity == own => self.table.numbers_or_gaps(column),
                None => self.scaled(column, units.scales[j]),
                Some(Quantity::Counts) if units.unit == Unit::Ticks => self.scaled(column, units.scales[j]),
                Some(Quantity::Unknown) if self.format.unit.is_some() => self.scaled(column, units.scales[j]),
                Some(_) => Err(self.no_unit_of(column, "this joint's position", "--unit")),
            }
        };
        columns.iter().enumerate().map(read).collect()
    }

    /// With no unit of their own, they are in that of the positions, a second.
    fn speeds(&self, units: &AngleUnits) -> Result<Vec<Vec<f64>>> {
        let read = |(j, column): (usize, usize)| match self.quantity(column) {
            Some(Quantity::Speed) => self.table.numbers_or_gaps(column),
            None => self.scaled(column, Scale::by(units.scales[j].size)),
            Some(_) => Err(self.no_unit_of(column, "speed", "")),
        };
        self.of_joints("v", &self.format.v)?.into_iter().enumerate().map(read).collect()
    }

    fn torques(&self) -> Result<Vec<Vec<f64>>> {
        let read = |(j, column): (usize, usize)| {
            let scale = self.format.tau_scale.as_ref().map(|scales| scales[j]);
            if scale.is_none() && self.quantity(column).is_some_and(|quantity| quantity != Quantity::Effort) {
                let help = "give each joint's N·m for one ampere, or for one of that unit, with --tau-scale";
                return Err(self.no_unit_of(column, "torque", "").help(help));
            }
            let size = self.table.unit(column).map_or(1.0, |unit| unit.size);
            self.scaled(column, Scale::by(size * scale.unwrap_or(1.0)))
        };
        self.of_joints("tau", &self.format.tau)?.into_iter().enumerate().map(read).collect()
    }

    fn quantity(&self, column: usize) -> Option<Quantity> {
        self.table.unit(column).map(|unit| unit.quantity)
    }

    fn scaled(&self, column: usize, scale: Scale) -> Result<Vec<f64>> {
        Ok(scale.applied(&self.table.as_written_or_gaps(column)?))
    }

    /// `option` is the one that could say what an unknown unit is, if there is one.
    fn no_unit_of(&self, column: usize, what: &str, option: &str) -> Error {
        let unit = self.table.unit(column).map_or("", |unit| &unit.name);
        let header = &self.table.headers()[column];
        let error = Error::new(format!("column `{header}` is in `{unit}`, which is no unit of {what}")).at(self.name);
        let could_be_told = !option.is_empty() && self.quantity(column) == Some(Quantity::Unknown);
        error.help(if could_be_told {
            format!("say which it is, with {option}")
        } else {
            "is it the right one?".into()
        })
    }

    fn trace_names(&self, quantity: &str) -> Vec<String> {
        self.robot.joint_names().map(|joint| format!("{quantity}.{joint}")).collect()
    }

    fn of_joints(&self, quantity: &str, names: &[String]) -> Result<Vec<usize>> {
        if names.is_empty() {
            return self.trace_names(quantity).iter().map(|name| self.find(name, true, quantity)).collect();
        }
        check_names(quantity, names, &self.robot.joint_names().collect::<Vec<_>>())?;
        names.iter().map(|name| self.find(name.trim(), false, quantity)).collect()
    }

    fn find(&self, name: &str, by_default: bool, quantity: &str) -> Result<usize> {
        self.table.column_among(name, &self.wanted).map_err(|error| {
            if !by_default || self.table.has(name) {
                return error;
            }
            let say = format!("say which to use for `{quantity}` (--{quantity})");
            if !self.table.has_header() {
                return error.more_help(say);
            }
            let listed: Vec<&str> = self.table.headers().iter().take(40).map(String::as_str).collect();
            error.help(format!("{say}; the log has {}", listed.join(", ")))
        })
    }
}
