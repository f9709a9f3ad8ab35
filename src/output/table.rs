//! Writing a CSV file, a row at a time.

use std::path::PathBuf;

use super::files::{Staged, cannot_write};
use super::text::{disarmed, push_number};
use crate::input::Result;

/// A row with more or fewer cells than the header is an error.
pub struct Csv {
    writer: csv::Writer<Staged>,
    path: PathBuf,
    /// A whole row is much quicker to write than its cells one by one.
    row: csv::ByteRecord,
    digits: String,
}

impl Csv {
    pub fn new(file: Staged, header: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        let path = file.path.clone();
        // A cell with the comment mark in it is quoted. In some countries, Excel ends a cell at any other semicolon.
        let writer = csv::WriterBuilder::new().comment(Some(b';')).from_writer(file);
        let mut table = Self { writer, path, row: csv::ByteRecord::new(), digits: String::new() };
        table.texts(header);
        table.end_row()?;
        Ok(table)
    }

    /// For people's own words, which Excel reads as UTF-8 only after a byte-order mark.
    pub fn for_excel(file: Staged, header: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        Self::new(file.holding("\u{feff}")?, header)
    }

    /// Text stays text: a spreadsheet will not run it as a formula.
    pub fn texts(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.row.extend(cells.into_iter().map(|cell| disarmed(cell.as_ref())));
    }

    /// Each reads back exactly, and `None` is an empty cell.
    pub fn numbers(&mut self, cells: impl IntoIterator<Item = impl Into<Option<f64>>>) {
        for cell in cells {
            self.digits.clear();
            if let Some(number) = cell.into() {
                push_number(&mut self.digits, number);
            }
            self.row.push_field(self.digits.as_bytes());
        }
    }

    pub fn end_row(&mut self) -> Result<()> {
        let written = self.writer.write_byte_record(&self.row);
        self.row.clear();
        written.map_err(|cause| cannot_write(&self.path, &cause))
    }

    /// The finished file, which is not in place until it is committed.
    pub fn finish(self) -> Result<Staged> {
        self.writer.into_inner().map_err(|cause| cannot_write(&self.path, cause.error()))
    }
}
