//! Columns of numbers from a Parquet file. Only the columns and rows that are asked for are unpacked.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use bytes::Bytes;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::{ParquetError, Result as Unpacked};
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::{Error, MEBIBYTE, Result, read_bytes};

const MAX_FILE_SIZE: u64 = 1024 * MEBIBYTE;
/// A few bytes can stand for any number of equal cells.
const MAX_CELLS: usize = 64_000_000;

pub struct Parquet {
    name: String,
    reader: SerializedFileReader<Bytes>,
    /// The rows of each row group.
    groups: Vec<Range<usize>>,
}

impl Parquet {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let bytes = Bytes::from(read_bytes(path, MAX_FILE_SIZE)?);
        if bytes.starts_with(b"PAR1") && !bytes.ends_with(b"PAR1") {
            let help = "copy it again. If a recording was stopped before it had closed its files, they cannot be read";
            return Err(Error::new("the file is cut short").at(name).help(help));
        }
        let reader = guarded(&name, || SerializedFileReader::new(bytes))?;
        let mut groups = Vec::new();
        let mut rows = 0_usize;
        for group in reader.metadata().row_groups() {
            let end = rows.saturating_add(usize::try_from(group.num_rows()).unwrap_or(usize::MAX));
            groups.push(rows..end);
            rows = end;
        }
        Ok(Self { name, reader, groups })
    }

    pub fn rows(&self) -> usize {
        self.groups.last().map_or(0, |group| group.end)
    }

    /// Some rows of a column that has `width` finite numbers in each, end to end.
    pub fn numbers(&self, name: &str, rows: Range<usize>, width: usize) -> Result<Vec<f64>> {
        let refuse = |what: String| Error::new(format!("column `{name}` {what}")).at(&self.name);
        let leaves = self.reader.metadata().file_metadata().schema_descr().columns();
        let column = leaves.iter().position(|leaf| leaf.path().parts().first().is_some_and(|first| first == name));
        let column = column.ok_or_else(|| refuse("is missing".into()))?;
        if rows.len().saturating_mul(width) > MAX_CELLS {
            return Err(refuse(format!("has more cells than the limit of {MAX_CELLS}")));
        }
        let mut values = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            let (first, end) = (rows.start.max(group.start), rows.end.min(group.end));
            if first < end {
                let wanted = first - group.start..end - group.start;
                let read = guarded(&self.name, || self.read_group(index, column, wanted, width))?;
                values.extend(read.ok_or_else(|| refuse(format!("does not have {width} numbers in every row")))?);
            }
        }
        if values.len() != rows.len() * width {
            return Err(refuse(format!("ends before row {}", rows.end)));
        }
        match values.iter().position(|value| !value.is_finite()) {
            Some(i) => Err(refuse(format!("has {} in row {}, counted from 0", values[i], rows.start + i / width))),
            None => Ok(values),
        }
    }

    fn read_group(&self, group: usize, column: usize, rows: Range<usize>, width: usize) -> Unpacked<Option<Vec<f64>>> {
        let group = self.reader.get_row_group(group)?;
        let chunk = group.metadata().column(column);
        if chunk.compressed_size() < 0 || chunk.dictionary_page_offset().unwrap_or(0).min(chunk.data_page_offset()) < 0
        {
            return Err(ParquetError::General("a column lies outside the file".into()));
        }
        match group.get_column_reader(column)? {
            ColumnReader::FloatColumnReader(reader) => read_rows(reader, rows, width, |x| f64::from(*x)),
            ColumnReader::DoubleColumnReader(reader) => read_rows(reader, rows, width, |x| *x),
            ColumnReader::Int32ColumnReader(reader) => read_rows(reader, rows, width, |x| f64::from(*x)),
            ColumnReader::Int64ColumnReader(reader) => read_rows(reader, rows, width, |x| *x as f64),
            _ => Ok(None),
        }
    }
}

/// `None` if a row is empty, or has another width.
fn read_rows<T: DataType>(
    mut reader: ColumnReaderImpl<T>,
    rows: Range<usize>,
    width: usize,
    number: fn(&T::T) -> f64,
) -> Unpacked<Option<Vec<f64>>> {
    // Parquet stores a list as a flat run of values. A repetition level of 0 marks the first of each row.
    let (mut values, mut definitions, mut repetitions) = (Vec::new(), Vec::new(), Vec::new());
    reader.skip_records(rows.start)?;
    reader.read_records(rows.len(), Some(&mut definitions), Some(&mut repetitions), &mut values)?;
    let is_even = repetitions.iter().enumerate().all(|(i, &level)| (level == 0) == (i % width == 0));
    Ok((is_even && values.len() == rows.len() * width).then(|| values.iter().map(number).collect()))
}

/// The `parquet` crate does not promise an error for every damaged file.
fn guarded<T>(name: &str, unpack: impl FnOnce() -> Unpacked<T>) -> Result<T> {
    let outcome = catch_unwind(AssertUnwindSafe(unpack)).map_err(|_| "it is damaged".to_owned());
    let outcome = outcome.and_then(|unpacked| unpacked.map_err(|cause| cause.to_string()));
    outcome.map_err(|cause| Error::new(format!("cannot read this as Parquet: {cause}")).at(name))
}
