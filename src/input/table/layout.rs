//! Finding a table's separator and header among the titles, blank rows and units that people put around them.

use csv::{Reader, ReaderBuilder, StringRecord};

use super::cell::number;
use super::unit::{ColumnUnit, are_units};

/// How many rows are searched for the first with numbers.
const MAX_PREAMBLE: usize = 200;

pub struct Layout {
    pub separator: u8,
    /// Where the file has none, the columns' numbers, from 1.
    pub headers: Vec<String>,
    pub has_header: bool,
    /// The row of units under the header, if there is one.
    pub units: Vec<String>,
    /// The rows before the first of data.
    pub preamble: usize,
    /// How many of the first row's numbers have a header.
    fit: usize,
}

pub fn reader(content: &str, separator: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(content.as_bytes())
}

/// The layout that explains the most cells, or the one that Excel's `sep=` line asks for.
pub fn find(content: &str) -> Option<Layout> {
    let separators = match content.trim_start_matches('"').strip_prefix("sep=").map(str::as_bytes) {
        Some([separator, b'\n' | b'"', ..]) => std::slice::from_ref(separator),
        // The last of equals wins, and a tab or a semicolon is less often there by chance than a comma or a space.
        _ => b" |,;\t",
    };
    let best = |read: fn(&str, u8) -> Option<Layout>| {
        let layouts = separators.iter().filter_map(|&separator| read(content, separator));
        layouts.max_by_key(|layout| (layout.fit, layout.headers.len()))
    };
    match (best(with_header), best(without_header)) {
        (Some(named), Some(bare)) if is_a_title(&named, &bare) => Some(bare),
        (named, bare) => named.or(bare),
    }
}

/// Whether a header names under half of the numbers below it, or is words above more numbers that are not set out so.
fn is_a_title(named: &Layout, bare: &Layout) -> bool {
    let names = filled(&named.headers);
    2 * names < bare.fit || (named.separator == b' ' && bare.separator != b' ' && names < bare.fit)
}

/// A row's cells, trimmed. A run of spaces is one separator.
pub fn cells(row: &StringRecord, separator: u8) -> impl Iterator<Item = &str> {
    row.iter().map(str::trim).filter(move |cell| separator != b' ' || !cell.is_empty())
}

fn first_rows(content: &str, separator: u8) -> impl Iterator<Item = Vec<String>> {
    let rows = reader(content, separator).into_records().take(MAX_PREAMBLE).map_while(Result::ok);
    rows.map(move |row| cells(&row, separator).map(str::to_owned).collect())
}

fn count_numbers(row: &[String]) -> usize {
    row.iter().filter(|cell| number(cell).is_some()).count()
}

fn filled(row: &[String]) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}

fn with_header(content: &str, separator: u8) -> Option<Layout> {
    let mut headers: Vec<String> = Vec::new();
    let mut units = Vec::new();
    let mut best: Option<Layout> = None;
    for (preamble, mut row) in first_rows(content, separator).enumerate() {
        let numbers = count_numbers(&row);
        if numbers == 0 {
            // NumPy writes its header as a comment.
            if let Some(first) = row.first_mut() {
                *first = first.trim_start_matches('#').trim_start().to_owned();
            }
            row.retain(|cell| separator != b' ' || !cell.is_empty());
            if filled(&row) == 0 {
                continue;
            }
            if filled(&headers) >= filled(&row) && are_units(&row) {
                units = row;
            } else {
                headers = if separator == b' ' { join_units(row) } else { row };
                units.clear();
            }
            continue;
        }
        // Notes such as "rate,100" may come before the table, so a wider block further down wins.
        let (headers, units) = (std::mem::take(&mut headers), std::mem::take(&mut units));
        let fit = numbers.min(filled(&headers));
        if fit > 0 && best.as_ref().is_none_or(|best| fit > best.fit && headers != best.headers) {
            best = Some(Layout { separator, headers, has_header: true, units, preamble, fit });
        }
    }
    best
}

/// From the first row with over half as many numbers as the fullest, so that a bad cell in it is not passed over.
fn without_header(content: &str, separator: u8) -> Option<Layout> {
    let rows: Vec<Vec<String>> = first_rows(content, separator).collect();
    let fit = rows.iter().map(|row| count_numbers(row)).max()?;
    let preamble = rows.iter().position(|row| 2 * count_numbers(row) > fit)?;
    let headers = (1..=rows[preamble].len()).map(|number| number.to_string()).collect();
    Some(Layout { separator, headers, has_header: false, units: Vec::new(), preamble, fit })
}

/// Where spaces separate the columns, `t [ms]` is still one name.
fn join_units(words: Vec<String>) -> Vec<String> {
    let mut headers: Vec<String> = Vec::new();
    for word in words {
        let is_unit = ColumnUnit::of_header(&word).is_some_and(|(name, _)| name.is_empty());
        match headers.last_mut() {
            Some(name) if is_unit => *name = format!("{name} {word}"),
            _ => headers.push(word),
        }
    }
    headers
}
