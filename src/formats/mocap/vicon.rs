//! Vicon's CSV export. Five lines head it:
//!
//! ```text
//! Objects
//! 100                                     frames a second
//! ,,Global Angle hand:hand,,,,,,…         each body's name, over its first column
//! Frame,Sub Frame,RX,RY,RZ,TX,TY,TZ,…
//! ,,rad,rad,rad,mm,mm,mm,…
//! ```
//!
//! A body that was hidden has empty cells. Markers (`Trajectories`) have the columns X, Y and Z.

use nalgebra::Vector3;

use super::track::{Bodies, Samples};
use crate::input::{Error, Result, Text, did_you_mean};

const SECTIONS: [&str; 2] = ["Objects", "Trajectories"];
/// Vicon writes commas. A spreadsheet may save it again with either of the others, and then with decimal commas.
const SEPARATORS: [char; 3] = [',', ';', '\t'];

pub fn is_export(text: &Text) -> bool {
    text.content.lines().next().is_some_and(|line| SECTIONS.contains(&line.trim_end_matches(SEPARATORS).trim_end()))
}

struct Export<'a> {
    file: &'a str,
    separator: char,
    rate: f64,
    /// The cells of the third, fourth and fifth lines.
    names: Vec<&'a str>,
    headings: Vec<&'a str>,
    units: Vec<&'a str>,
    rows: Vec<&'a str>,
}

/// The hand, and the elbow if one is named.
pub fn read(text: &Text, bodies: Option<&Bodies>) -> Result<(Samples, Option<Samples>)> {
    let export = Export::parse(text)?;
    match (bodies, &export.bodies()[..]) {
        (Some(Bodies { hand, elbow }), _) => {
            Ok((export.body(hand)?, elbow.as_ref().map(|elbow| export.body(elbow)).transpose()?))
        }
        (None, [(_, only)]) => Ok((export.body(only)?, None)),
        (None, all) => {
            let names = all.iter().map(|(_, name)| *name).collect::<Vec<_>>().join(", ");
            let error = export.error(3, format!("which body is the hand? There are: {names}"));
            Err(error.help("set `bodies = { hand = \"…\", elbow = \"…\" }`"))
        }
    }
}

fn cells(line: &str, separator: char) -> Vec<&str> {
    line.split(separator).map(|cell| cell.trim().trim_matches('"')).collect()
}

fn parse_number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok()
}

impl<'a> Export<'a> {
    fn parse(text: &'a Text) -> Result<Self> {
        let separator = text.content.lines().nth(3).and_then(|line| line.chars().find(|c| SEPARATORS.contains(c)));
        let separator = separator.unwrap_or(',');
        let mut lines = text.content.lines().skip(1);
        let [rate, names, headings, units] = [(); 4].map(|()| cells(lines.next().unwrap_or_default(), separator));
        // A blank line ends the section.
        let rows: Vec<&str> = lines.take_while(|line| !line.trim_matches([separator, ' ']).is_empty()).collect();
        let rate = parse_number(rate[0]).unwrap_or(f64::NAN);
        let export = Self { file: &text.name, separator, rate, names, headings, units, rows };
        if !(0.01..=1e6).contains(&export.rate) {
            return Err(export.error(2, "a Vicon export has its frame rate on this line"));
        }
        if export.headings[0] != "Frame" {
            return Err(export.error(4, "a Vicon export has `Frame` here"));
        }
        Ok(export)
    }

    fn error(&self, line: usize, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).at(format!("{}:{line}", self.file))
    }

    /// Each one's first column, and its name without the subject's.
    fn bodies(&self) -> Vec<(usize, &'a str)> {
        let named = self.names.iter().enumerate().filter(|(_, name)| !name.is_empty());
        named.map(|(column, name)| (column, name.rsplit(':').next().unwrap_or(name))).collect()
    }

    /// The column of a body's x, which its y and z follow.
    fn column(&self, name: &str) -> Result<usize> {
        let bodies = self.bodies();
        let is_named = |(column, short): (usize, &str)| {
            short == name || self.names[column].trim_start_matches("Global Angle ") == name
        };
        let found: Vec<usize> = (0..bodies.len()).filter(|&i| is_named(bodies[i])).collect();
        let index = match found[..] {
            [index] => index,
            [] => {
                let help = did_you_mean(name, bodies.iter().map(|(_, name)| name));
                return Err(self.error(3, format!("there is no body `{name}`")).help(help));
            }
            _ => {
                return Err(self.error(3, format!("more than one body is called `{name}`")).help("write SUBJECT:NAME"));
            }
        };
        let end = bodies.get(index + 1).map_or(self.headings.len(), |(column, _)| *column);
        let is_position =
            |&x: &usize| matches!(self.headings.get(x..x + 3), Some(["TX", "TY", "TZ"] | ["X", "Y", "Z"]));
        (bodies[index].0..end).find(is_position).ok_or_else(|| self.error(4, format!("`{name}` has no TX, TY and TZ")))
    }

    fn body(&self, name: &str) -> Result<Samples> {
        let x = self.column(name)?;
        let metres = match self.units.get(x).copied().unwrap_or_default() {
            "mm" => 1e-3,
            "cm" => 1e-2,
            "m" => 1.0,
            unit => return Err(self.error(5, format!("`{name}` is in `{unit}`, and not in mm, cm or m"))),
        };
        let (mut rows, mut first, mut last) = (Vec::new(), None, f64::NEG_INFINITY);
        for (line, row) in (6..).zip(&self.rows) {
            let row = cells(row, self.separator);
            let number = |column: usize| match row.get(column) {
                None => Err(self.error(line, "this row is cut short")),
                Some(&"") => Ok(f64::NAN),
                Some(cell) => parse_number(cell).ok_or_else(|| self.error(line, format!("`{cell}` is not a number"))),
            };
            let frame: f64 = number(0)?;
            if !(frame.is_finite() && frame > last) {
                return Err(self.error(line, "the frames' numbers must rise"));
            }
            last = frame;
            let t = (frame - *first.get_or_insert(frame)) / self.rate;
            rows.push((t, Vector3::new(number(x)?, number(x + 1)?, number(x + 2)?) * metres));
        }
        Ok(Samples { name: name.to_owned(), rows })
    }
}
