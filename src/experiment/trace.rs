//! A lane's trace as CSV, written a row at a time.

use std::io::Write;
use std::path::Path;

use nalgebra::Vector3;

use crate::control::Task;
use crate::input::Result;
use crate::output::{Staged, csv_text, push_number};
use crate::scene::{Setup, Work};
use crate::sim::Sample;

/// A name that is safe as a file's on any system. What is not is written as `%2F`, so different names stay different.
pub fn file_stem(name: &str) -> String {
    const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];
    let first_word = name.split('.').next().unwrap_or(name).trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
    let awkward_start = name.starts_with(['.', '-', ' ']) || DEVICES.contains(&first_word.to_lowercase().as_str());
    let encode = |(i, c): (usize, char)| match c.is_ascii_control()
        || r#"/\:*?"<>|%"#.contains(c)
        || (i == 0 && awkward_start)
    {
        true => format!("%{:02X}", u32::from(c)),
        false => c.to_string(),
    };
    name.chars().enumerate().map(encode).collect()
}

pub struct TraceWriter {
    file: Staged,
    line: String,
    ghost: bool,
    contact: bool,
    measured: bool,
    /// The hands that have a forearm.
    forearms: Vec<usize>,
}

impl TraceWriter {
    pub fn create(folder: &Path, setup: &Setup) -> Result<Self> {
        let file = Staged::create(&folder.join(file_stem(&setup.name) + ".csv"))?;
        let measured = setup.work.measured().is_some();
        let mut writer = Self {
            file,
            line: columns(setup).join(","),
            ghost: setup.ghost,
            contact: setup.has_contact(),
            measured,
            forearms: forearms(setup),
        };
        writer.end_line()?;
        Ok(writer)
    }

    /// The cells come in the order of [`columns`].
    pub fn write(&mut self, sample: &Sample) -> Result<()> {
        push_number(&mut self.line, sample.t);
        for values in [&sample.state.q, &sample.state.v, &sample.torque, &sample.wanted.q] {
            for &value in values {
                self.cell(Some(value));
            }
        }
        self.point(Some(sample.tip));
        self.cell(Some(sample.energy));
        if let Some((first, others)) = sample.hands.split_first() {
            self.point(first.map(|hand| hand.centre));
            self.point(sample.seen);
            self.cell(sample.clearance);
            for hand in others {
                self.point(hand.map(|hand| hand.centre));
            }
        }
        if sample.target.is_some() {
            self.point(sample.target);
        }
        if self.ghost {
            self.cell(sample.ghost.as_ref().map(|ghost| ghost.gap));
        }
        for &object in &sample.objects {
            self.point(Some(object));
        }
        if self.contact {
            self.point(sample.force);
        }
        for &value in sample.felt.iter().chain(&sample.payload_estimate) {
            self.cell(Some(value));
        }
        for i in 0..self.forearms.len() {
            self.point(sample.hands[self.forearms[i]].and_then(|hand| Some(hand.forearm?.elbow)));
        }
        for &reading in &sample.readings {
            self.cell(Some(reading));
        }
        if self.measured {
            for joint in 0..sample.state.q.len() {
                self.cell(sample.measured.get(joint).copied());
            }
        }
        self.end_line()
    }

    /// The finished file, which is not in place until it is committed.
    pub fn finish(self) -> Staged {
        self.file
    }

    fn cell(&mut self, value: Option<f64>) {
        self.line.push(',');
        if let Some(value) = value {
            push_number(&mut self.line, value);
        }
    }

    fn point(&mut self, point: Option<Vector3<f64>>) {
        for axis in 0..3 {
            self.cell(point.map(|point| point[axis]));
        }
    }

    fn end_line(&mut self) -> Result<()> {
        self.line.push('\n');
        let written = self.file.write_all(self.line.as_bytes());
        self.line.clear();
        written.map_err(|cause| self.file.error(cause))
    }
}

fn forearms(setup: &Setup) -> Vec<usize> {
    (0..setup.hands.len()).filter(|&hand| setup.hands[hand].forearm > 0.0).collect()
}

/// `object`, `object2`, `object3` and so on.
fn numbered(name: &str, index: usize) -> String {
    if index == 0 { name.to_owned() } else { format!("{name}{}", index + 1) }
}

fn columns(setup: &Setup) -> Vec<String> {
    let point = |name: &str| ["x", "y", "z"].map(|axis| format!("{name}.{axis}"));
    let mut columns = vec!["t".to_owned()];
    for group in ["q", "v", "tau", "q_ref"] {
        columns.extend(setup.model.robot.joint_names().map(|joint| csv_text(&format!("{group}.{joint}"))));
    }
    columns.extend(point("tip"));
    columns.push("energy".into());
    if !setup.hands.is_empty() {
        columns.extend(point("hand").into_iter().chain(point("seen")).chain(["clearance".into()]));
        columns.extend((1..setup.hands.len()).flat_map(|index| point(&numbered("hand", index))));
    }
    if matches!(setup.work, Work::Task(Task::Follow(_))) {
        columns.extend(point("target"));
    }
    columns.extend(setup.ghost.then(|| "gap".to_owned()));
    columns.extend((0..setup.objects.len()).flat_map(|index| point(&numbered("object", index))));
    if setup.has_contact() {
        columns.extend(point("force"));
    }
    if setup.tuning.observer.is_some() {
        columns.extend(setup.model.robot.joint_names().map(|joint| csv_text(&format!("tau_ext.{joint}"))));
    }
    if setup.tuning.law.payload_estimate().is_some() {
        columns.push("payload_estimate".into());
    }
    columns.extend(forearms(setup).into_iter().flat_map(|index| point(&numbered("elbow", index))));
    for (group, is_there) in [("reading", setup.has_readings()), ("measured", setup.work.measured().is_some())] {
        if is_there {
            columns.extend(setup.model.robot.joint_names().map(|joint| csv_text(&format!("{group}.{joint}"))));
        }
    }
    columns
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lane_name_cannot_leave_its_folder_hide_or_name_a_device() {
        assert_eq!(file_stem("PD + gravity"), "PD + gravity");
        assert_eq!(file_stem("../up"), "%2E.%2Fup");
        assert_eq!(file_stem("5:1 at 50%"), "5%3A1 at 50%25");
        assert_eq!(file_stem("COM1"), "%43OM1");
    }
}
