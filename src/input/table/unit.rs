//! A column's unit, as it stands in a row under the header or in brackets after the name.

use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Time,
    Angle,
    Length,
    /// An encoder's counts, whose size the file does not say.
    Counts,
    Speed,
    /// A torque or a force.
    Effort,
    Current,
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ColumnUnit {
    /// As the file writes it.
    pub name: String,
    pub quantity: Quantity,
    /// Its size in SI units.
    pub size: f64,
}

const DEGREE: f64 = PI / 180.0;
const KNOWN: &[(Quantity, f64, &[&str])] = &[
    (Quantity::Time, 1.0, &["s", "sec", "secs", "seconds"]),
    (Quantity::Time, 1e-3, &["ms", "msec", "milliseconds"]),
    (Quantity::Time, 1e-6, &["us", "µs", "μs", "microseconds"]),
    (Quantity::Time, 1e-9, &["ns", "nanoseconds"]),
    (Quantity::Angle, 1.0, &["rad", "radians"]),
    (Quantity::Angle, DEGREE, &["deg", "°", "degree", "degrees"]),
    (Quantity::Length, 1.0, &["m"]),
    (Quantity::Length, 1e-2, &["cm"]),
    (Quantity::Length, 1e-3, &["mm"]),
    (Quantity::Counts, 1.0, &["ticks", "counts"]),
    (Quantity::Speed, 1.0, &["rad/s", "m/s"]),
    (Quantity::Speed, DEGREE, &["deg/s", "°/s"]),
    (Quantity::Speed, 1e-3, &["mm/s"]),
    (Quantity::Speed, TAU / 60.0, &["rpm"]),
    (Quantity::Effort, 1.0, &["n", "nm", "n m", "n·m", "n*m", "n.m", "n-m"]),
    (Quantity::Effort, 1e-3, &["mnm", "mn·m", "nmm"]),
    // In capitals alone, as `a` is a common name for a column.
    (Quantity::Current, 1.0, &["A"]),
    (Quantity::Current, 1e-3, &["mA"]),
];

impl ColumnUnit {
    /// A cell of a row of units. `None` if it is blank, or a dash.
    pub(super) fn of_cell(cell: &str) -> Option<Self> {
        let name = cell.trim_matches(['[', ']', '(', ')']).trim();
        if ["", "-"].contains(&name) {
            return None;
        }
        let lower = name.to_lowercase();
        let known = KNOWN.iter().find(|(.., names)| names.contains(&name) || names.contains(&lower.as_str()));
        let &(quantity, size, _) = known.unwrap_or(&(Quantity::Unknown, 1.0, &[]));
        Some(Self { name: name.to_owned(), quantity, size })
    }

    /// Splits `q1 [deg]` or `q1 (deg)`. Brackets round anything but a unit are part of the name, as in `position[0]`.
    pub(super) fn of_header(header: &str) -> Option<(&str, Self)> {
        let (name, unit) = header.strip_suffix([']', ')'])?.rsplit_once(['[', '('])?;
        Some((name.trim_end(), Self::of_cell(unit).filter(Self::is_known)?))
    }

    pub(super) fn is_known(&self) -> bool {
        self.quantity != Quantity::Unknown
    }
}

/// Whether a row only gives the units of the header above it. A logger's volts or degrees Celsius may be among them.
pub(super) fn are_units(row: &[String]) -> bool {
    let units: Vec<ColumnUnit> = row.iter().filter_map(|cell| ColumnUnit::of_cell(cell)).collect();
    let known = units.iter().filter(|unit| unit.is_known()).count();
    known == units.len() || (known >= 3 && 2 * known >= units.len())
}
