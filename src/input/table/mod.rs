//! Columns of numbers from a CSV file, as programs and spreadsheets write them.

mod cell;
mod layout;
mod unit;

use std::path::Path;

use csv::StringRecord;

use self::cell::{Mark, number};
pub use self::unit::{ColumnUnit, Quantity};
use super::{Error, MEBIBYTE, Result, Text, did_you_mean};

const MAX_FILE_SIZE: u64 = 512 * MEBIBYTE;
const MAX_COLUMNS: usize = 10_000;
const MAX_CELLS: usize = 64_000_000;

/// A header and rows of numbers. A cell that is no number is an error only when its column is asked for.
#[derive(Debug)]
pub struct Table {
    name: String,
    headers: Vec<String>,
    has_header: bool,
    columns: Vec<Column>,
    lines: Vec<usize>,
    /// Whether some number can only have a decimal point; a decimal comma. Indexed by `Mark`.
    sure_of: [bool; 2],
    separator: u8,
}

#[derive(Clone, Debug, Default)]
struct Column {
    values: Vec<f64>,
    unit: Option<ColumnUnit>,
    first_not_a_number: Option<Cell>,
    /// The first of those that is not merely empty or NaN.
    first_word: Option<Cell>,
    /// Indexed by `Mark`.
    first_doubtful: [Option<Cell>; 2],
}

#[derive(Clone, Debug)]
struct Cell {
    line: usize,
    text: String,
}

impl Table {
    /// Reads a file, and gives what `pick` takes from its table.
    pub fn read<T>(path: &Path, warnings: &mut Vec<String>, pick: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let text = Text::read(path, MAX_FILE_SIZE)?;
        warnings.extend(text.warning.clone());
        Self::parse(&text).and_then(|table| pick(&table)).map_err(|error| text.explain(error))
    }

    /// There is always at least one row.
    pub fn parse(text: &Text) -> Result<Self> {
        let layout = layout::find(&text.content).ok_or_else(|| {
            Error::new("found no header with rows of numbers under it")
                .at(&text.name)
                .help("name the columns in a row of their own, above the numbers")
        })?;
        let layout::Layout { separator, mut headers, has_header, units, preamble, .. } = layout;
        while headers.pop_if(|header| header.is_empty()).is_some() {}
        if headers.len() > MAX_COLUMNS {
            return Err(Error::new(format!("more columns than the limit of {MAX_COLUMNS}")).at(&text.name));
        }
        let mut columns = Vec::new();
        for (i, header) in headers.iter().enumerate() {
            let in_name = ColumnUnit::of_header(header).map(|(_, unit)| unit);
            let unit = in_name.or_else(|| ColumnUnit::of_cell(units.get(i)?));
            columns.push(Column { unit, ..Column::default() });
        }
        let name = text.name.clone();
        let mut table = Self { name, headers, has_header, columns, lines: Vec::new(), sure_of: [false; 2], separator };
        let (mut reader, mut row) = (layout::reader(&text.content, separator), StringRecord::new());
        while reader.read_record(&mut row).map_err(|cause| Error::new(cause).at(&text.name))? {
            let Some(start) = row.position().filter(|start| start.record() >= preamble as u64) else { continue };
            // The reader's position is before the blank lines that it skips.
            let blank = text.content.as_bytes()[start.byte() as usize..].iter().take_while(|&&byte| byte == b'\n');
            table.push(&row, start.line() as usize + blank.count())?;
        }
        if table.lines.is_empty() { Err(Error::new("the table has no rows").at(&text.name)) } else { Ok(table) }
    }

    fn push(&mut self, row: &StringRecord, line: usize) -> Result<()> {
        // A spreadsheet's errors, such as #DIV/0!, start as comments do.
        let error = |cell: &str| cell == "#N/A" || (cell.ends_with(['!', '?']) && !cell.contains(' '));
        if row.iter().all(|cell| cell.trim().is_empty()) || (row[0].starts_with('#') && !error(&row[0])) {
            return Ok(());
        }
        if (self.lines.len() + 1) * self.columns.len() > MAX_CELLS {
            return Err(Error::new(format!("more cells than the limit of {MAX_CELLS}")).at(&self.name));
        }
        let mut cells = layout::cells(row, self.separator);
        for column in &mut self.columns {
            let text = cells.next().unwrap_or("");
            let cell = || Cell { line, text: text.chars().take(60).collect() };
            let Some(number) = number(text) else {
                column.first_not_a_number.get_or_insert_with(cell);
                if !text.is_empty() && !text.eq_ignore_ascii_case("nan") {
                    column.first_word.get_or_insert_with(cell);
                }
                column.values.push(f64::NAN);
                continue;
            };
            column.values.push(number.value);
            match number.mark {
                Some(mark) if number.doubtful => _ = column.first_doubtful[mark as usize].get_or_insert_with(cell),
                Some(mark) => self.sure_of[mark as usize] = true,
                None => {}
            }
        }
        if cells.any(|extra| !extra.is_empty()) {
            return Err(Error::new(format!("this row has more cells than the table's {} columns", self.headers.len()))
                .at(format!("{}:{line}", self.name))
                .help("numbers with decimal commas need semicolons between them"));
        }
        self.lines.push(line);
        Ok(())
    }

    pub fn headers(&self) -> &[String] {
        &self.headers
    }

    pub fn has(&self, name: &str) -> bool {
        !self.matches(name).is_empty()
    }

    pub fn has_header(&self) -> bool {
        self.has_header
    }

    /// The column of that name: exactly if there is one, or else in any letter case, or else with a unit after it.
    pub fn column(&self, name: &str) -> Result<usize> {
        self.column_among(name, &[name])
    }

    /// As [`column`](Self::column), for one of several `wanted`. No column that another of them names is suggested.
    pub fn column_among(&self, name: &str, wanted: &[impl AsRef<str>]) -> Result<usize> {
        let missing = || Error::new(format!("no column `{name}`")).at(&self.name);
        match self.matches(name)[..] {
            [column] => Ok(column),
            [] if !self.has_header => {
                Err(missing().help(format!("the file has no header, so its columns are 1 to {}", self.headers.len())))
            }
            [] => {
                let in_use: Vec<usize> = wanted.iter().flat_map(|other| self.matches(other.as_ref())).collect();
                let free = (0..self.headers.len()).filter(|column| !in_use.contains(column));
                Err(missing().help(did_you_mean(name, free.map(|column| self.bare_name(column)))))
            }
            _ => Err(Error::new(format!("more than one column is called `{name}`")).at(&self.name)),
        }
    }

    fn matches(&self, name: &str) -> Vec<usize> {
        let lower = name.to_lowercase();
        let tests: [&dyn Fn(usize) -> bool; 4] = [
            &|i| self.headers[i] == name,
            &|i| self.headers[i].to_lowercase() == lower,
            &|i| self.bare_name(i) == name,
            &|i| self.bare_name(i).to_lowercase() == lower,
        ];
        let mut found = tests.iter().map(|test| (0..self.headers.len()).filter(|&i| test(i)).collect::<Vec<_>>());
        found.find(|columns| !columns.is_empty()).unwrap_or_default()
    }

    /// Without its unit.
    fn bare_name(&self, column: usize) -> &str {
        let header = &self.headers[column];
        ColumnUnit::of_header(header).map_or(header.as_str(), |(name, _)| name)
    }

    /// The unit that the file gives a column, if any.
    pub fn unit(&self, column: usize) -> Option<&ColumnUnit> {
        self.columns[column].unit.as_ref()
    }

    /// A finite number for every row, in SI units where the file names another.
    pub fn numbers(&self, column: usize) -> Result<Vec<f64>> {
        self.in_si(column, self.as_written(column)?)
    }

    /// The same, but with NaN for a cell that is empty or says so.
    pub fn numbers_or_gaps(&self, column: usize) -> Result<Vec<f64>> {
        self.in_si(column, self.as_written_or_gaps(column)?)
    }

    /// A finite number for every row, whatever its unit.
    pub fn as_written(&self, column: usize) -> Result<Vec<f64>> {
        self.numbers_unless(column, self.columns[column].first_not_a_number.as_ref())
    }

    /// The same, but with NaN for a cell that is empty or says so.
    pub fn as_written_or_gaps(&self, column: usize) -> Result<Vec<f64>> {
        self.numbers_unless(column, self.columns[column].first_word.as_ref())
    }

    fn in_si(&self, column: usize, values: Vec<f64>) -> Result<Vec<f64>> {
        let Some(unit) = self.unit(column) else { return Ok(values) };
        if !unit.is_known() {
            let what =
                format!("column `{}` is in `{}`, which is no unit that armlab knows", self.headers[column], unit.name);
            return Err(Error::new(what).at(&self.name));
        }
        Ok(values.iter().map(|value| value * unit.size).collect())
    }

    fn numbers_unless(&self, column: usize, wrong: Option<&Cell>) -> Result<Vec<f64>> {
        let Column { values, first_doubtful, .. } = &self.columns[column];
        let refuse = |cell: &Cell, what: &str| {
            Error::new(format!("column `{}`: {what}", self.headers[column])).at(format!("{}:{}", self.name, cell.line))
        };
        if let Some(cell) = wrong {
            return Err(match cell.text.as_str() {
                "" => refuse(cell, "a number is missing"),
                text => refuse(cell, &format!("`{text}` is not a finite number"))
                    .help("write plain numbers in SI units, with no separator between thousands"),
            });
        }
        for mark in [Mark::Point, Mark::Comma] {
            if let Some(cell) = first_doubtful[mark as usize].as_ref().filter(|_| !self.is_decimal(mark)) {
                return Err(refuse(cell, &format!("`{}` is ambiguous: a fraction, or thousands?", cell.text))
                    .help("use decimal points throughout, with no separator between thousands"));
            }
        }
        Ok(values.clone())
    }

    /// Whether the rest of the file shows that `mark` never separates thousands.
    fn is_decimal(&self, mark: Mark) -> bool {
        let [points, commas] = self.sure_of;
        match mark {
            Mark::Point => !commas,
            Mark::Comma => !points && (commas || self.separator == b';'),
        }
    }

    /// The line of the file that a row is on, counted from 1.
    pub fn line(&self, row: usize) -> usize {
        self.lines[row]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(content: &str, name: &str) -> Result<Vec<f64>> {
        let table = Table::parse(&Text::new("t.csv", content))?;
        table.numbers(table.column(name)?)
    }

    #[test]
    fn spreadsheet_variants_give_the_same_numbers() {
        for content in [
            "x,y,z\n0.5,0,1.25\n1,2,-3\n",
            "Targets for lab 2\n\nX;Y;Z\n0,5;0;1,25\n;;\n1;2;-3\n",
            "Lab 2, group 3, Monday, 4, 5;;\nx;y;z\n0,5;0,0;1,250\n1;2;−3",
            "sep=;\nx;y;z;\n0.5;0;1.25;\n1;2;-3;\n",
            "x\ty\tz\n[m]\t[m]\t[m]\n0,5\t0\t1,25\n1\t2\t-3\n",
            "Logger\nrate,100\n\nname, x, y, z\nfirst, 0.5, 0, 1.25\nsecond, 1, 2, -3\n",
            "\"x\",\"y\",\"z\"\n\"0,5\",\"0\",\"1,25\"\n1,2,-3\n",
            "# x y z\n5e-1   0  1.25\n# a note\n1 2 -3\n",
            ",x,y,z\n0,0.5,0,1.25\n1,1,2,-3\n",
            "x,y,z,board\nmm,mm,cm,°C\n500,0,125,20\n1000,2,-300,20\n",
            "X [mm];y [mm];z (cm)\n500;0;125\n1000;2;-300\n",
            "x [mm] y z (m)\n500 0 1.25\n1000 2 -3\n",
        ] {
            assert_eq!(column(content, "x"), Ok(vec![0.5, 1.0]), "{content}");
            assert_eq!(column(content, "z"), Ok(vec![1.25, -3.0]), "{content}");
        }
    }

    #[test]
    fn what_cannot_be_read_for_sure_is_named_and_placed() {
        for (content, cause, place) in [
            ("x,y\n1,2\n\n\n,3\n", "missing", "t.csv:5"),
            ("x,y\n1,2\n#DIV/0!,3\n", "`#DIV/0!`", "t.csv:3"),
            ("x,y\n1,2\nnan,3\n", "`nan`", "t.csv:3"),
            ("x,y\n1,\nx,y\n2,3\n", "`x`", "t.csv:3"),
            ("x;y\n1.250;0,5\n", "ambiguous", "t.csv:2"),
            ("x,y\n\"1,250\",2\n", "ambiguous", "t.csv:2"),
            ("x,y\n0,5,1,5\n", "semicolons", "t.csv:2"),
            ("x,x\n1,2\n", "more than one", "t.csv"),
            ("1,2\n3,4\n", "no header", "t.csv"),
            ("x,y,z,t\nin,m,m,s\n1,2,3,4\n", "`in`", "t.csv"),
        ] {
            let message = column(content, "x").unwrap_err().to_string();
            assert!(message.contains(cause) && message.contains(place), "{message}");
        }
    }

    #[test]
    fn with_no_header_columns_go_by_number() {
        for content in ["0,0.5,7\n1,2,8\n", "0;0,5;7\n1;2;8\n", "# Monday's run\n0, 0.5, 7\n1, 2, 8\n", "0 .5 7\n1 2 8"]
        {
            assert_eq!(column(content, "2"), Ok(vec![0.5, 2.0]), "{content}");
        }
        assert!(column("0,nan,7\n1,2,8\n", "2").unwrap_err().to_string().contains("t.csv:1"));
    }

    #[test]
    fn a_column_that_is_in_use_is_never_suggested() {
        let table = Table::parse(&Text::new("t.csv", "pos1,pos2,pos_3\n1,2,3\n")).unwrap();
        let message = table.column_among("pos3", &["pos1", "pos2", "pos3"]).unwrap_err().to_string();
        assert!(message.contains("`pos_3`") && !message.contains("pos1"), "{message}");
    }

    #[test]
    fn a_gap_in_another_column_does_no_harm() {
        assert_eq!(column("t,seen.x,note\n0,,start\n1,0.5,\n", "t"), Ok(vec![0.0, 1.0]));
    }
}
