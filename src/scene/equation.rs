//! A lesson's equations as plain text: `k_p` and `x^2` go low and high, and `{name}` is a live value.

use super::check::{Checked, blame};
use super::overrides::lookup;
use super::{Lesson, Metric, Symbol, symbols};
use crate::input::{Error, did_you_mean};

/// The live values besides the metrics, the scene's keys, and `q1`, `q2` and so on.
pub const LIVE: &[&str] = &[
    "t",
    "q",
    "v",
    "tau",
    "q_ref",
    "e",
    "kp",
    "ki",
    "kd",
    "inertia",
    "tip.x",
    "tip.y",
    "tip.z",
    "p.x",
    "p.y",
    "p.z",
    "energy",
    "clearance",
    "gap",
    "tau_ext",
    "payload_estimate",
    "controller.kp",
    "controller.ki",
    "controller.kd",
];

#[derive(Debug, PartialEq)]
pub enum Piece<'a> {
    Plain(&'a str),
    Low(&'a str),
    High(&'a str),
    Live(&'a str),
}

pub fn pieces(mut text: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    while let Some(start) = text.find(['_', '^', '{']) {
        let (mark, rest) = (&text[start..=start], &text[start + 1..]);
        let bracketed = if mark == "{" { rest.split_once('}') } else { rest.strip_prefix('(').and_then(closed) };
        let word = || rest.split_at(rest.find(|c: char| !is_in_word(c)).unwrap_or(rest.len()));
        let (inside, after) = bracketed.unwrap_or_else(word);
        pieces.push(Piece::Plain(&text[..start]));
        pieces.push(match mark {
            "_" => Piece::Low(inside),
            "^" => Piece::High(inside),
            _ => Piece::Live(inside),
        });
        text = after;
    }
    pieces.push(Piece::Plain(text));
    pieces
}

/// Unicode counts ² as a digit and ᵀ as a letter, but neither belongs in the script before it.
fn is_in_word(c: char) -> bool {
    c.is_ascii_digit() || c.is_alphabetic() && c != 'ᵀ'
}

/// Splits at the bracket that closes one already opened.
fn closed(text: &str) -> Option<(&str, &str)> {
    let mut depth = 1;
    let end = text.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    })?;
    Some((&text[..end], &text[end + 1..]))
}

/// Refuses a live value that no lane has, and a symbol that the glossary lacks. `lanes` are their resolved keys.
pub fn check(lesson: &Lesson, lanes: &[toml::Table], joints: usize) -> Checked<()> {
    let mut known: Vec<String> = (1..=joints).map(|joint| format!("q{joint}")).collect();
    known.extend(LIVE.iter().copied().chain(Metric::ALL.iter().map(|metric| metric.key())).map(str::to_owned));
    for piece in lesson.equation.iter().flat_map(|text| text.lines()).flat_map(pieces) {
        let Piece::Live(field) = piece else { continue };
        let name = field.split(':').next().unwrap_or(field);
        if !known.iter().any(|known| known == name) && lanes.iter().all(|keys| lookup(keys, name).is_none()) {
            known.extend(lanes.iter().flat_map(super::overrides::flatten).map(|key| key.key));
            let cause = format!("the equation shows `{{{name}}}`, which is no live value, metric or key of this scene");
            return Err(blame("lesson.equation")(Error::new(cause).help(did_you_mean(name, known))));
        }
    }
    for symbol in &lesson.symbols {
        if let (Symbol::Usual(name), None) = (symbol, symbols::explain(symbol)) {
            let help = format!("explain it, as in [\"{name}\", \"Its name\", \"What it means.\"]");
            return Err(blame("lesson.symbols")(Error::new(format!("the glossary has no symbol `{name}`")).help(help)));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::Piece::*;
    use super::*;

    #[test]
    fn scripts_end_at_the_word_or_the_matching_bracket() {
        let expected =
            [Plain("k"), Low("p"), Plain("·e"), High("−ζ/(1−ζ)"), Plain(" = "), Live("q_ref:deg"), Plain("")];
        assert_eq!(pieces("k_p·e^(−ζ/(1−ζ)) = {q_ref:deg}"), expected);
        assert_eq!(pieces("l_1²J_vᵀ"), [Plain("l"), Low("1"), Plain("²J"), Low("v"), Plain("ᵀ")]);
        assert_eq!(pieces("a_({"), [Plain("a"), Low(""), Plain("("), Live(""), Plain("")]);
    }
}
