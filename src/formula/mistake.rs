//! What is wrong with a formula, where, and what to write instead.

use std::fmt::Display;
use std::ops::Range;

use crate::input::Error;

/// Of a line, in a message.
const MOST_QUOTED: usize = 100;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mistake {
    /// The bytes of the source that are at fault.
    pub span: Range<usize>,
    pub cause: String,
    pub advice: Option<String>,
    /// Whether they are a name that has no value.
    pub is_unknown_name: bool,
}

impl Mistake {
    pub(super) fn new(cause: impl Display) -> Self {
        Self { cause: cause.to_string(), ..Self::default() }
    }

    pub(super) fn advise(self, advice: impl Display) -> Self {
        Self { advice: Some(advice.to_string()), ..self }
    }

    pub(super) fn at(self, span: Range<usize>) -> Self {
        Self { span, ..self }
    }

    /// Of `source`, from 1.
    pub fn line(&self, source: &str) -> usize {
        line_number(source, self.span.start)
    }

    /// For a terminal: with its line of `source`, underlined. `name` is what the formula is called.
    pub fn to_error(&self, name: &str, source: &str) -> Error {
        let line_start = source[..self.span.start].rfind('\n').map_or(0, |end| end + 1);
        let line: String = source[line_start..].lines().next().unwrap_or("").chars().take(MOST_QUOTED).collect();
        let (column, length) = (source[line_start..self.span.start].chars().count(), line.chars().count());
        let mut error = Error::new(format!("{name}, line {}: {}", self.line(source), self.cause));
        if column <= length && length > 0 {
            let width = source[self.span.clone()].chars().count().min(length - column).max(1);
            error = error.help(format!("{}\n    {}{}", line.replace('\t', " "), " ".repeat(column), "^".repeat(width)));
        }
        self.advice.iter().fold(error, Error::more_help)
    }
}

/// Of the byte `at`, from 1.
pub(super) fn line_number(source: &str, at: usize) -> usize {
    source[..at].matches('\n').count() + 1
}
