//! A lane's trace as CSV, written a row at a time.

use std::path::Path;

use crate::input::Result;
use crate::output::{Csv, Staged};
use crate::scene::Setup;
use crate::sim::{Sample, Signal};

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

/// The header and every row are made from one list, so they cannot disagree.
pub struct TraceWriter {
    table: Csv,
    columns: Vec<(Signal, usize)>,
}

impl TraceWriter {
    pub fn create(folder: &Path, setup: &Setup) -> Result<Self> {
        let file = Staged::create(&folder.join(file_stem(&setup.name) + ".csv"))?;
        let (mut header, mut columns) = (Vec::new(), Vec::new());
        for &signal in Signal::ALL {
            for (name, index) in signal.columns(setup) {
                header.push(name);
                columns.push((signal, index));
            }
        }
        Ok(Self { table: Csv::new(file, header)?, columns })
    }

    pub fn write(&mut self, sample: &Sample) -> Result<()> {
        self.table.numbers(self.columns.iter().map(|&(signal, index)| signal.read(sample, index)));
        self.table.end_row()
    }

    /// The finished file, which is not in place until it is committed.
    pub fn finish(self) -> Result<Staged> {
        self.table.finish()
    }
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
