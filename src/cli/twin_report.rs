//! A fit of servos for the terminal, as JSON, and as a page.

use std::path::Path;

use serde_json::{Value, json};

use super::print;
use crate::experiment::twin::{Errors, Piece, Twin};
use crate::experiment::twin_misses::{Misses, Moment};
use crate::fit::servo::Estimate;
use crate::formats::log::Log;
use crate::output::{Chart, PALETTE, Page, Series, Style, Thinned, short_number, without_folders};
use crate::robot::Robot;

/// More would make a page too long to read.
const MOST_PLOTTED: usize = 8;
const AS_GIVEN: &str = "Voltage, kt, duty, offset and step are taken as given. A fitted figure makes up for them, and for \
    the robot's masses, so it may not be what a meter would read.";

const TO_USE: &str = "To give another scene these servos, or servos drawn by its seed from what the logs leave open:";

pub struct Report<'a> {
    pub robot: &'a Robot,
    pub twin: &'a Twin,
    pub misses: Misses,
    pub warnings: &'a [String],
    /// Where the scene is written.
    pub scene: &'a Path,
}

impl Report<'_> {
    pub fn text(&self) -> String {
        let tables = [self.pieces(), self.joints(), self.figures()].map(|table| print::columns(&table));
        format!("{}\n\n{}\n\n{TO_USE}\n{}", self.headline(), tables.join("\n\n"), self.keys())
    }

    /// For the top of the scene.
    pub fn comment(&self) -> String {
        format!("# {}\n\n", without_folders(&self.headline()).replace('\n', "\n# "))
    }

    pub fn json(&self, servo: &toml::Table, first: &Log, report: Option<&Path>) -> Value {
        let Self { robot, twin, .. } = self;
        let Errors { commanded, before, after } = twin.errors(None, None);
        let joint = |(j, name): (usize, &str)| (name.to_owned(), json!(twin.errors(None, Some(j))));
        let piece = |(i, piece): (usize, &Piece)| {
            let mut errors = json!(twin.errors(Some(i), None));
            errors["name"] = piece.part.name.as_str().into();
            errors
        };
        json!({
            "scene": self.scene.to_string_lossy(),
            "report": report.map(Path::to_string_lossy),
            "commanded": commanded,
            "before": before,
            "after": after,
            "tip": self.misses.tip,
            "worst_tip": self.misses.worst_tip,
            "worst_joint": self.misses.worst_joint,
            "nearest_preset": twin.nearest.name(),
            "joints": robot.joint_names().enumerate().map(joint).collect::<serde_json::Map<_, _>>(),
            "logs": twin.pieces.iter().enumerate().map(piece).collect::<Vec<_>>(),
            "unit": first.units.unit,
            "servo": servo,
            "parameters": twin.estimates,
            "vary": self.ranges(),
            "warnings": self.warnings,
        })
    }

    pub fn html(&self) -> String {
        let mut page = Page::new(format!("A twin of {}", self.robot.name));
        page.paragraph(&self.headline());
        for warning in self.warnings {
            page.paragraph(&format!("Warning: {warning}."));
        }
        page.paragraph(
            "Each log is replayed from its commands and its first reading alone, by servos that were fitted without it. \
             Its first half second does not count, as the twin starts at rest. The scene that was written is fitted to all of them.",
        );
        page.table(&self.pieces());
        page.table(&self.joints());
        page.heading("The servo");
        page.table(&self.figures());
        page.paragraph(AS_GIVEN);
        page.paragraph(TO_USE);
        page.code(&self.keys());
        for piece in self.twin.pieces.iter().take(MOST_PLOTTED) {
            page.heading(&piece.part.name);
            page.figures((0..self.robot.dof()).flat_map(|joint| self.charts(piece, joint)));
        }
        page.html()
    }

    /// How a joint's positions are shown, or those of all: the number for one SI unit, and the unit's name.
    fn unit(&self, joint: Option<usize>) -> (f64, &'static str) {
        let robot = self.robot;
        let joints = joint.map_or(0..robot.dof(), |j| j..j + 1);
        match joints.clone().filter(|&j| robot.slides(j)).count() {
            0 => (1.0_f64.to_degrees(), "°"),
            sliding if sliding == joints.len() => (1e3, " mm"),
            _ => (1.0, " rad or m"),
        }
    }

    fn cells(&self, piece: Option<usize>, joint: Option<usize>) -> [String; 3] {
        let (Errors { commanded, before, after }, (size, unit)) = (self.twin.errors(piece, joint), self.unit(joint));
        [commanded, before, after]
            .map(|error| if error.is_nan() { "left out".into() } else { format!("{:.2}{unit}", size * error) })
    }

    fn headline(&self) -> String {
        let [commanded, before, after] = self.cells(None, None);
        let Misses { tip, worst_tip, worst_joint } = &self.misses;
        let when = |moment: &Moment| format!("{:.1} s into {}", moment.t, moment.log.replace(char::is_control, " "));
        let joint = worst_joint.joint.as_deref().unwrap_or_default();
        let (size, unit) = self.unit(self.robot.joint_names().position(|name| name == joint));
        [
            format!("RMS error on data kept out of the fit: {before} before, {after} after."),
            format!("Taking the arm to be where it was told to be gives {commanded}."),
            format!(
                "The tip is off by {:.1} mm RMS, and at worst by {:.1} mm, {}.",
                1e3 * tip,
                1e3 * worst_tip.error,
                when(worst_tip)
            ),
            format!(
                "The worst error of a joint is {:.1}{unit}, of {joint}, {}.",
                size * worst_joint.error,
                when(worst_joint)
            ),
            format!("The nearest preset is {}.", self.twin.nearest.name()),
        ]
        .join("\n")
    }

    fn table<'n>(first: &str, rows: impl Iterator<Item = (&'n str, [String; 3])>) -> Vec<Vec<String>> {
        let header = [first, "as commanded", "before", "after"].map(String::from).to_vec();
        [header]
            .into_iter()
            .chain(rows.map(|(name, cells)| [name.to_owned()].into_iter().chain(cells).collect()))
            .collect()
    }

    fn pieces(&self) -> Vec<Vec<String>> {
        let pieces = self.twin.pieces.iter().enumerate();
        Self::table("log", pieces.map(|(i, piece)| (piece.part.name.as_str(), self.cells(Some(i), None))))
    }

    fn joints(&self) -> Vec<Vec<String>> {
        Self::table("joint", self.robot.joint_names().enumerate().map(|(j, name)| (name, self.cells(None, Some(j)))))
    }

    fn figures(&self) -> Vec<Vec<String>> {
        let mut rows = vec![["figure", "given", "fitted", "95 % interval", "unit"].map(String::from).to_vec()];
        for &Estimate { name, unit, joint, given, fitted, interval } in &self.twin.estimates {
            rows.push(vec![
                joint.map_or(name.to_owned(), |j| format!("{name} of {}", self.robot.coordinates[j].name)),
                short_number(given),
                if fitted == given { "as given".to_owned() } else { short_number(fitted) },
                interval.map_or("not determined".to_owned(), |ends| ends.map(short_number).join(" to ")),
                unit.to_owned(),
            ]);
        }
        rows
    }

    /// Values for `sweep --vary`.
    fn ranges(&self) -> Vec<String> {
        let range = |estimate: &Estimate| {
            let [low, high] = estimate.interval?.map(short_number);
            let entry = estimate.joint.map_or(String::new(), |joint| format!(".{joint}"));
            (low != high).then(|| format!("servo.{}{entry}=uniform({low},{high})", estimate.name))
        };
        self.twin.estimates.iter().filter_map(range).collect()
    }

    fn keys(&self) -> String {
        let twin = toml::Value::from(&*self.scene.to_string_lossy());
        format!("  servo.preset = {twin}\n  vary = {twin}")
    }

    /// A joint's position, and how far each prediction is from it.
    fn charts(&self, Piece { part, before, after }: &Piece, joint: usize) -> [String; 2] {
        let log = &part.log;
        let (size, unit) = self.unit(Some(joint));
        let line = |name: &str, colour, style, value: &dyn Fn(usize) -> f64| {
            let mut curve = Thinned::new(250);
            for (row, t) in log.t.iter().enumerate() {
                curve.push(t - log.t[0], size * value(row));
            }
            Series { name: name.into(), colour, points: curve.points(), style, band: Vec::new() }
        };
        let (read, before, after) = (&log.q[joint], &before[joint], &after[joint]);
        let positions = vec![
            line("commanded", PALETTE[7], Style::Dashed, &|row| log.wanted()[joint][row]),
            line("measured", [34; 3], Style::Line, &|row| read[row]),
            line("fitted without this log", PALETTE[1], Style::Line, &|row| after[row]),
        ];
        let errors = vec![
            line("given servo", PALETTE[0], Style::Line, &|row| before[row] - read[row]),
            line("fitted without this log", PALETTE[1], Style::Line, &|row| after[row] - read[row]),
        ];
        [("position", positions), ("predicted − measured", errors)].map(|(what, series)| {
            let title = format!("{}: {what}", self.robot.coordinates[joint].name);
            Chart { title, x_label: "time (s)".into(), y_label: unit.trim().into(), series, ..Chart::default() }.svg()
        })
    }
}
