//! Writing one term, for people or for programs.

use super::expression::Term;
use super::symbol::Symbol;
use super::wave::Wave;
use crate::output::short_number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    Text,
    Latex,
    Python,
    Matlab,
}

impl Notation {
    pub fn subscript(self, numbers: &[usize]) -> String {
        let digits: String = numbers.iter().map(usize::to_string).collect();
        match self {
            Self::Latex if digits.len() == 1 => format!("_{digits}"),
            Self::Latex => format!("_{{{digits}}}"),
            _ => digits.chars().filter_map(|digit| char::from_u32(u32::from('₀') + digit.to_digit(10)?)).collect(),
        }
    }

    pub fn symbol(self, symbol: Symbol) -> String {
        let (text, latex, code, number) = match symbol {
            Symbol::Share(_) => return String::new(),
            Symbol::Gravity => return "g".to_owned(),
            Symbol::Inertia(body) => ("I", "I", "I", body),
            Symbol::Mass(body) => ("m", "m", "m", body),
            Symbol::Length(body) => ("l", "l", "l", body),
            Symbol::Centre(body) => ("c", "c", "c", body),
            Symbol::Position(i) => ("q", "q", "q", i + 1),
            Symbol::Velocity(i) => ("q̇", r"\dot q", "v", i + 1),
            Symbol::Acceleration(i) => ("q̈", r"\ddot q", "a", i + 1),
        };
        match self {
            Self::Text => format!("{text}{}", self.subscript(&[number])),
            Self::Latex => format!("{latex}{}", self.subscript(&[number])),
            Self::Python | Self::Matlab => format!("{code}{number}"),
        }
    }

    pub fn number(self, value: f64) -> String {
        let short = short_number(value);
        match (self, short.split_once('e')) {
            (Self::Python | Self::Matlab, _) => format!("{value:?}"),
            (Self::Text, _) if short == "0.5" => "½".to_owned(),
            (Self::Latex, _) if short == "0.5" => r"\tfrac{1}{2}".to_owned(),
            (Self::Latex, Some((digits, power))) => format!(r"{digits}\times10^{{{power}}}"),
            _ => short,
        }
    }

    /// What stands before a term whose number is `value`.
    pub fn sign(self, value: f64, is_first: bool) -> &'static str {
        match (value < 0.0, is_first, self == Self::Text) {
            (false, true, _) => "",
            (false, false, _) => "+ ",
            (true, true, true) => "−",
            (true, false, true) => "− ",
            (true, true, false) => "-",
            (true, false, false) => "- ",
        }
    }

    /// A term's factors, without its sign.
    pub fn term(self, term: &Term) -> String {
        // A wave goes last, so that nothing seems to be part of its angle.
        let mut factors: Vec<String> = term.symbols.chunk_by(|a, b| a == b).map(|same| self.power(same)).collect();
        factors.push(self.wave(term.wave));
        self.product(term.number.abs(), factors)
    }

    /// One symbol, as many times as it is there.
    fn power(self, same: &[Symbol]) -> String {
        let symbol = self.symbol(same[0]);
        match (self, same.len()) {
            (_, 1) => symbol,
            (Self::Text, 2) => format!("{symbol}²"),
            (Self::Python, power) => format!("{symbol}**{power}"),
            (_, power) => format!("{symbol}^{power}"),
        }
    }

    fn product(self, number: f64, mut factors: Vec<String>) -> String {
        factors.retain(|factor| !factor.is_empty());
        if factors.is_empty() || self.number(number) != self.number(1.0) {
            factors.insert(0, self.number(number));
        }
        factors.join(self.times())
    }

    pub fn times(self) -> &'static str {
        match self {
            Self::Text => "·",
            Self::Latex => "",
            Self::Python | Self::Matlab => "*",
        }
    }

    fn wave(self, wave: Wave) -> String {
        let angles: Vec<(usize, f64)> = wave.angles().collect();
        let part = |(place, &(coordinate, multiple)): (usize, &(usize, f64))| {
            let angle = self.product(multiple.abs(), vec![self.symbol(Symbol::Position(coordinate))]);
            format!("{}{angle}", self.sign(multiple, place == 0))
        };
        let sum = angles.iter().enumerate().map(part).collect::<Vec<_>>().join(" ");
        let function = if wave.is_sine { "sin" } else { "cos" };
        match (self, &angles[..]) {
            (_, []) => String::new(),
            (Self::Text, [(_, 1.0)]) => format!("{function} {sum}"),
            (Self::Latex, [(_, 1.0)]) => format!(r"\{function} {sum}"),
            (Self::Latex, _) => format!(r"\{function}({sum})"),
            _ => format!("{function}({sum})"),
        }
    }
}

/// Joins `pieces` into lines of about `width` characters.
pub fn wrapped(pieces: Vec<String>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if line.chars().count() + piece.chars().count() < width => *line += &format!(" {piece}"),
            _ => lines.push(piece),
        }
    }
    lines
}

/// A user's name for something, fit to stand in a one-line comment.
pub fn on_one_line(name: &str) -> String {
    name.replace(char::is_control, " ")
}
