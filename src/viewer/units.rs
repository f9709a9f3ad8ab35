//! Showing SI values in the units that people read.

use crate::output::short_number;
use crate::robot::Robot;

/// A unit, and how many of it make the SI one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit<'a> {
    pub name: &'a str,
    pub scale: f64,
}

impl<'a> Unit<'a> {
    /// Any name but `deg`, `ms`, `cm`, `mm` and `%` is taken to be SI already.
    pub fn named(name: &'a str) -> Self {
        match name {
            "deg" => Self { name: "°", scale: 1.0_f64.to_degrees() },
            "deg/s" => Self { name: "°/s", scale: 1.0_f64.to_degrees() },
            "ms" | "mm" => Self { name, scale: 1e3 },
            "cm" | "%" => Self { name, scale: 1e2 },
            _ => Self { name, scale: 1.0 },
        }
    }

    pub fn number(&self, si: f64) -> String {
        short_number(si * self.scale)
    }

    /// A limit, to three figures: 0.01745 rad was meant as 1°.
    pub fn limit(&self, si: f64) -> String {
        three_figures(si * self.scale) + &self.suffix()
    }

    /// A value to three figures, or to more if it would then look just like a `limit` that it is not.
    pub fn number_beside(&self, si: f64, limit: f64) -> String {
        let rounded = three_figures(si * self.scale);
        if rounded == three_figures(limit * self.scale) { self.number(si) } else { rounded }
    }

    /// What follows a number.
    pub fn suffix(&self) -> String {
        if self.name.is_empty() || self.name.starts_with('°') {
            self.name.to_owned()
        } else {
            format!(" {}", self.name)
        }
    }

    pub fn show(&self, si: f64) -> String {
        self.number(si) + &self.suffix()
    }
}

fn three_figures(value: f64) -> String {
    short_number(format!("{value:.2e}").parse().unwrap_or(value))
}

/// The units of one joint's quantities.
#[derive(Clone, Copy, Debug)]
pub struct JointUnits {
    pub position: Unit<'static>,
    pub velocity: Unit<'static>,
    pub torque: Unit<'static>,
}

impl JointUnits {
    pub fn of(robot: &Robot, joint: usize, degrees: bool) -> Self {
        let [position, velocity, torque] = match (robot.slides(joint), degrees) {
            (true, _) => ["m", "m/s", "N"],
            (false, true) => ["deg", "deg/s", "N·m"],
            (false, false) => ["rad", "rad/s", "N·m"],
        }
        .map(Unit::named);
        Self { position, velocity, torque }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_is_written_as_it_was_meant_and_a_near_miss_does_not_look_like_it() {
        let degrees = Unit::named("deg");
        assert_eq!([0.01745, 0.008727].map(|limit| degrees.limit(limit)), ["1°", "0.5°"]);
        assert_eq!([0.01751, 0.0202].map(|value| degrees.number_beside(value, 0.01745)), ["1.003", "1.16"]);
    }
}
