//! Writing a table as a Parquet file.

use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, FloatType, Int64Type};
use parquet::errors::Result as Packed;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::parser::parse_message_type;

use crate::input::{Error, Result};

pub enum Cells {
    Whole(Vec<i64>),
    Single(Vec<f32>),
    Double(Vec<f64>),
    Text(Vec<String>),
    /// Image files, as Hugging Face's data sets hold them: a group of `bytes`, and a `path` that is left out.
    Images(Vec<Vec<u8>>),
}

pub struct Column {
    /// One word: it goes into the schema's text.
    pub name: String,
    /// Row after row.
    pub cells: Cells,
    /// For a column of lists, the length of each.
    pub list: Option<usize>,
    /// How many lists a cell is in. All but the outermost hold just that one.
    depth: i16,
}

impl Column {
    pub fn plain(name: &str, cells: Cells) -> Self {
        Self { name: name.to_owned(), cells, list: None, depth: 0 }
    }

    pub fn lists(name: &str, length: usize, cells: Cells) -> Self {
        Self::nested(name, length, 1, cells)
    }

    /// With a `depth` of 3, each row has the shape (`length`, 1, 1).
    pub fn nested(name: &str, length: usize, depth: i16, cells: Cells) -> Self {
        Self { name: name.to_owned(), cells, list: Some(length), depth }
    }

    fn declaration(&self) -> String {
        let field = |name: &str| match self.cells {
            Cells::Whole(_) => format!("required int64 {name};"),
            Cells::Single(_) => format!("required float {name};"),
            Cells::Double(_) => format!("required double {name};"),
            Cells::Text(_) => format!("required binary {name} (UTF8);"),
            Cells::Images(_) => {
                format!("required group {name} {{ required binary bytes; optional binary path (UTF8); }}")
            }
        };
        let name = |level| if level == 0 { &self.name } else { "element" };
        (0..self.depth).rev().fold(field(name(self.depth)), |inner, level| {
            format!("required group {} (LIST) {{ repeated group list {{ {inner} }} }}", name(level))
        })
    }

    fn count(&self) -> usize {
        match &self.cells {
            Cells::Whole(cells) => cells.len(),
            Cells::Single(cells) => cells.len(),
            Cells::Double(cells) => cells.len(),
            Cells::Text(cells) => cells.len(),
            Cells::Images(cells) => cells.len(),
        }
    }

    fn pack(&self, out: &mut SerializedColumnWriter) -> Packed<usize> {
        let count = self.count();
        // In a list, every value is there (its definition level is the depth), and the first of each row has repetition level 0.
        let definitions = self.list.map(|_| vec![self.depth; count]);
        let repetitions = self.list.map(|length| (0..count).map(|i| i16::from(i % length != 0)).collect::<Vec<_>>());
        let (definitions, repetitions) = (definitions.as_deref(), repetitions.as_deref());
        match &self.cells {
            Cells::Whole(cells) => out.typed::<Int64Type>().write_batch(cells, definitions, repetitions),
            Cells::Single(cells) => out.typed::<FloatType>().write_batch(cells, definitions, repetitions),
            Cells::Double(cells) => out.typed::<DoubleType>().write_batch(cells, definitions, repetitions),
            Cells::Text(cells) => {
                let cells: Vec<ByteArray> = cells.iter().map(|text| text.as_str().into()).collect();
                out.typed::<ByteArrayType>().write_batch(&cells, definitions, repetitions)
            }
            Cells::Images(cells) => {
                let cells: Vec<ByteArray> = cells.iter().map(|file| file.as_slice().into()).collect();
                out.typed::<ByteArrayType>().write_batch(&cells, None, None)
            }
        }
    }
}

/// Each of `groups` is a row group, with the same columns as the first. `notes` are keys and values for other programs.
pub fn bytes(groups: &[Vec<Column>], notes: &[(&str, String)]) -> Result<Vec<u8>> {
    pack(groups, notes).map_err(|cause| Error::new(format!("cannot write the table as Parquet: {cause}")))
}

fn pack(groups: &[Vec<Column>], notes: &[(&str, String)]) -> Packed<Vec<u8>> {
    let fields: String = groups.iter().take(1).flatten().map(Column::declaration).collect();
    let schema = parse_message_type(&format!("message schema {{ {fields} }}"))?;
    let notes = notes.iter().map(|(key, value)| KeyValue::new((*key).to_owned(), value.clone())).collect();
    let settings = WriterProperties::builder().set_compression(Compression::SNAPPY).set_key_value_metadata(Some(notes));
    let mut file = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(settings.build()))?;
    for columns in groups {
        let mut group = file.next_row_group()?;
        for column in columns {
            let Some(mut out) = group.next_column()? else { break };
            column.pack(&mut out)?;
            out.close()?;
            if matches!(column.cells, Cells::Images(_))
                && let Some(mut paths) = group.next_column()?
            {
                paths.typed::<ByteArrayType>().write_batch(&[], Some(&vec![0; column.count()]), None)?;
                paths.close()?;
            }
        }
        group.close()?;
    }
    file.into_inner()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::input::Parquet;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_rows_read_back_across_row_groups(
            groups in prop::collection::vec(prop::collection::vec(any::<[i16; 3]>(), 1..20), 1..5),
            ends: [prop::sample::Index; 2],
        ) {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("a.parquet");
            let column = |rows: &Vec<[i16; 3]>| {
                vec![Column::lists("a.b/c", 3, Cells::Single(rows.iter().flatten().map(|&x| x.into()).collect()))]
            };
            std::fs::write(&path, bytes(&groups.iter().map(column).collect::<Vec<_>>(), &[]).unwrap()).unwrap();
            let (file, rows) = (Parquet::read(&path).unwrap(), groups.concat());
            let [a, b] = ends.map(|end| end.index(rows.len()));
            let wanted = a.min(b)..a.max(b) + 1;
            let expected: Vec<f64> = rows[wanted.clone()].iter().flatten().map(|&x| x.into()).collect();
            prop_assert_eq!(file.numbers("a.b/c", wanted.clone(), 3), Ok(expected));
            prop_assert!(file.numbers("a.b/c", wanted, 2).is_err());
        }
    }
}
