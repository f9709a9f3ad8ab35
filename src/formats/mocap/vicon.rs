//! Vicon's CSV export. Five lines head each of its sections:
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
//!
//! A spreadsheet may have saved it again, so the head is found by its words, and the numbers are read as any table's are.

use nalgebra::Vector3;

use super::track::{Bodies, Samples};
use crate::input::{Error, Result, Table, Text, did_you_mean};

const SECTIONS: [&str; 2] = ["Objects", "Trajectories"];
const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

struct Export<'a> {
    file: &'a str,
    rate: f64,
    names: Row,
    headings: Row,
    units: Row,
    /// The column of the frames' numbers.
    frame: usize,
    table: Table,
}

struct Row {
    /// Counted from 1.
    line: usize,
    cells: Vec<String>,
}

/// The words of a line, whatever separates and quotes them.
fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(SEPARATORS).map(|cell| cell.trim().trim_matches('"').trim()).filter(|word| !word.is_empty())
}

/// The lines that are not blank, from the name of the first section of positions on, each with its number.
fn section(text: &Text) -> impl Iterator<Item = (usize, &str)> {
    let is_a_start = |line: &str| words(line).next().is_some_and(|word| SECTIONS.iter().any(|it| is(word, it)));
    let lines = (1..).zip(text.content.lines()).skip_while(move |(_, line)| !is_a_start(line));
    lines.filter(|(_, line)| words(line).next().is_some() && !line.starts_with("# "))
}

fn is(cell: &str, word: &str) -> bool {
    cell.eq_ignore_ascii_case(word)
}

/// A plain table could have such a title, but not with these headings under it.
pub fn is_export(text: &Text) -> bool {
    section(text).take(5).flat_map(|(_, line)| words(line)).any(|word| is(word, "Sub Frame") || is(word, "TX"))
        || section(text).nth(3).and_then(|(_, line)| words(line).next()).is_some_and(|word| is(word, "Frame"))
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
            let error = export.error(&export.names, format!("which body is the hand? There are: {names}"));
            Err(error.help("set `bodies = { hand = \"…\", elbow = \"…\" }`"))
        }
    }
}

impl Row {
    fn parse((line, text): (usize, &str), separator: char) -> Self {
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader.delimiter(separator as u8).has_headers(false).from_reader(text.as_bytes());
        let cells = reader.into_records().next().and_then(|record| record.ok()).unwrap_or_default();
        Self { line, cells: cells.iter().map(|cell| cell.trim().trim_matches('"').to_owned()).collect() }
    }
}

impl<'a> Export<'a> {
    fn parse(text: &'a Text) -> Result<Self> {
        let refuse = |line: usize, cause: &str| Error::new(cause).at(format!("{}:{line}", text.name));
        let mut lines = section(text).skip(1);
        let head = [(); 4].map(|()| lines.next().unwrap_or((text.content.lines().count(), "")));
        let separator = head[2].1.chars().find(|c| SEPARATORS.contains(c)).unwrap_or(',');
        let [rate, names, headings, units] = head.map(|line| Row::parse(line, separator));
        let frames_a_second = rate.cells.iter().find(|cell| !cell.is_empty());
        let frames_a_second = frames_a_second.and_then(|cell| cell.replace(',', ".").parse().ok());
        let rate = frames_a_second
            .filter(|rate| (0.01..=1e6).contains(rate))
            .ok_or_else(|| refuse(rate.line, "a Vicon export has its frame rate on this line"))?;
        let frame = headings.cells.iter().position(|cell| is(cell, "Frame"));
        let frame = frame.ok_or_else(|| refuse(headings.line, "a Vicon export has `Frame` here"))?;

        // The headings and the frames alone, each on the line that it came from.
        let mut body = format!("sep={separator}{}{}", "\n".repeat(headings.line - 1), head[2].1);
        let mut last = head[2];
        for (line, row) in lines {
            let follows_a_blank = line > last.0 + 1 && last != head[2];
            if follows_a_blank && words(row).next().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
                break;
            }
            body.extend(std::iter::repeat_n('\n', line - last.0));
            body.push_str(row);
            last = (line, row);
        }
        // A spreadsheet may leave off a row's empty cells, but it ends the row.
        if text.content.ends_with(last.1) && Row::parse(last, separator).cells.len() < words(head[2].1).count() {
            return Err(refuse(last.0, "this row is cut short"));
        }
        let table = Table::parse(&Text::new(&text.name, body))?;
        if table.headers().get(frame) != headings.cells.get(frame) {
            return Err(refuse(units.line + 1, "a Vicon export has only rows of numbers from here on"));
        }
        Ok(Self { file: &text.name, rate, names, headings, units, frame, table })
    }

    fn error(&self, row: &Row, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).at(format!("{}:{}", self.file, row.line))
    }

    /// Each one's first column, and its name without the subject's.
    fn bodies(&self) -> Vec<(usize, &str)> {
        let named = self.names.cells.iter().enumerate().filter(|(_, name)| !name.is_empty());
        named.map(|(column, name)| (column, name.rsplit(':').next().unwrap_or(name))).collect()
    }

    /// The column of a body's x, which its y and z follow.
    fn column(&self, name: &str) -> Result<usize> {
        let (bodies, headings) = (self.bodies(), &self.headings.cells);
        let is_named = |(column, short): (usize, &str)| {
            short == name || self.names.cells[column].trim_start_matches("Global Angle ") == name
        };
        let found: Vec<usize> = (0..bodies.len()).filter(|&i| is_named(bodies[i])).collect();
        let index = match found[..] {
            [index] => index,
            [] => {
                let help = did_you_mean(name, bodies.iter().map(|(_, name)| name));
                return Err(self.error(&self.names, format!("there is no body `{name}`")).help(help));
            }
            _ => {
                let error = self.error(&self.names, format!("more than one body is called `{name}`"));
                return Err(error.help("write SUBJECT:NAME"));
            }
        };
        let end = bodies.get(index + 1).map_or(headings.len(), |(column, _)| *column);
        let is_position = |&x: &usize| {
            let three = headings.get(x..x + 3).unwrap_or_default().join(" ");
            (is(&three, "TX TY TZ") || is(&three, "X Y Z")) && x + 3 <= self.table.headers().len()
        };
        let missing = || self.error(&self.headings, format!("`{name}` has no TX, TY and TZ"));
        (bodies[index].0..end).find(is_position).ok_or_else(missing)
    }

    fn body(&self, name: &str) -> Result<Samples> {
        let x = self.column(name)?;
        let metres = match self.units.cells.get(x).map_or("", String::as_str) {
            "mm" => 1e-3,
            "cm" => 1e-2,
            "m" => 1.0,
            unit => return Err(self.error(&self.units, format!("`{name}` is in `{unit}`, and not in mm, cm or m"))),
        };
        let frames = self.table.as_written(self.frame)?;
        if let Some(row) = (1..frames.len()).find(|&row| frames[row] <= frames[row - 1]) {
            let place = format!("{}:{}", self.file, self.table.line(row));
            return Err(Error::new("the frames' numbers must rise").at(place));
        }
        let [x, y, z] = [x, x + 1, x + 2].map(|column| self.table.as_written_or_gaps(column));
        let (x, y, z) = (x?, y?, z?);
        let sample =
            |row: usize| ((frames[row] - frames[0]) / self.rate, Vector3::new(x[row], y[row], z[row]) * metres);
        Ok(Samples { name: name.to_owned(), rows: (0..frames.len()).map(sample).collect() })
    }
}
