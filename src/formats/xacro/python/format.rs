//! Filling templates: `'link_%02d' % i` and `template.format(i)`.

use super::call::Call;
use super::value::{Kind, Value, check_weight, pythons_exponent};
use crate::input::{Error, Result};

/// Rust's formatting takes no precision past 65,535, and a float has no digits past this one.
const MAX_PRECISION: usize = 1100;

/// How one value is to be written.
#[derive(Default)]
struct Layout {
    fill: Option<char>,
    /// `<`, `>`, `^`, or `=` for padding between the sign and the digits.
    align: Option<char>,
    /// What a positive number starts with.
    plus: Option<char>,
    width: usize,
    precision: Option<usize>,
}

pub fn percent(template: &str, values: &Value) -> Result<String> {
    let mut waiting =
        if values.kind() == Some(Kind::Tuple) { values.items()? } else { vec![values.clone()] }.into_iter();
    let mut rest = template;
    let mut done = String::new();
    let mut read = 0;
    while let Some((before, after)) = rest.split_once('%') {
        done += before;
        rest = after;
        if take(&mut rest, "%").is_some() {
            done.push('%');
            continue;
        }
        let value = match (rest.strip_prefix('(').and_then(|it| it.split_once(')')), values) {
            (Some((key, after)), Value::Dict { dict, .. }) => {
                rest = after;
                dict.get(&Value::text(key))?.cloned()
            }
            _ => waiting.next(),
        };
        let value = value.ok_or_else(|| Error::new(format!("`%` has too few values for `{template:.60}`")))?;
        done += &percent_field(&mut rest, &value)?;
        read += value.weight()?;
        check_weight(done.len().max(read))?;
    }
    let may_be_unused = matches!(values, Value::Dict { .. }) || values.kind() == Some(Kind::List);
    if waiting.next().is_some() && !may_be_unused {
        return Err(Error::new(format!("`%` has too many values for `{template:.60}`")));
    }
    Ok(done + rest)
}

/// Reads `[flags][width][.precision]type`, and writes the value so.
fn percent_field(rest: &mut &str, value: &Value) -> Result<String> {
    let written = *rest;
    let flags: String = std::iter::from_fn(|| take(rest, "-+ 0")).collect();
    let plus = ['+', ' '].into_iter().find(|&sign| flags.contains(sign));
    let mut layout = Layout { plus, align: Some('>'), ..sizes(rest)? };
    let style = take(rest, "srdixXoeEfFgG");
    let style = style.ok_or_else(|| Error::new(format!("the format `%{written:.8}` is not read")))?;
    if flags.contains('-') {
        layout.align = Some('<');
    } else if flags.contains('0') && !matches!(style, 's' | 'r') {
        (layout.fill, layout.align) = (Some('0'), Some('='));
    }
    match (style, value) {
        ('s', _) => layout.write(&Value::text(value.to_text()?), Some('s')),
        ('r', _) => layout.write(&Value::text(value.repr()?), Some('s')),
        ('d' | 'i', Value::Float(number)) => layout.write(&Value::truncated(*number)?, Some('d')),
        ('i', _) => layout.write(value, Some('d')),
        _ => layout.write(value, Some(style)),
    }
}

/// `template.format(…)`.
pub fn braces(template: &str, call: &Call) -> Result<String> {
    let mut rest = template;
    let mut done = String::new();
    let mut in_turn = call.positional.iter();
    while let Some(at) = rest.find(['{', '}']) {
        done += &rest[..at];
        rest = &rest[at..];
        if rest.starts_with("{{") || rest.starts_with("}}") {
            done += &rest[..1];
            rest = &rest[2..];
            continue;
        }
        let unread = || Error::new(format!("`format` cannot fill `{rest:.20}`"));
        let (field, after) = rest.strip_prefix('{').and_then(|it| it.split_once('}')).ok_or_else(unread)?;
        let (name, layout) = field.split_once(':').unwrap_or((field, ""));
        let value = match name.parse::<usize>() {
            _ if name.is_empty() => in_turn.next(),
            Ok(position) => call.positional.get(position),
            Err(_) => call.named.iter().find(|(keyword, _)| **keyword == *name).map(|(_, value)| value),
        };
        done += &brace_field(layout, value.ok_or_else(unread)?)?;
        check_weight(done.len())?;
        rest = after;
    }
    Ok(done + rest)
}

/// Writes a value as `[[fill]align][sign][0][width][.precision][type]` says.
fn brace_field(written: &str, value: &Value) -> Result<String> {
    if written.is_empty() {
        return value.to_text();
    }
    let mut rest = written;
    let fill = written.chars().next().filter(|first| written[first.len_utf8()..].starts_with(['<', '>', '^', '=']));
    rest = &rest[fill.map_or(0, char::len_utf8)..];
    let align = take(&mut rest, "<>^=");
    let plus = take(&mut rest, "+- ").filter(|&sign| sign != '-');
    let zero = take(&mut rest, "0");
    let usual = if let Value::Text(_) = value { '<' } else { zero.map_or('>', |_| '=') };
    let layout = Layout { fill: fill.or(zero), align: align.or(Some(usual)), plus, ..sizes(&mut rest)? };
    let style = take(&mut rest, "sdxXobeEfFgG");
    let takes_precision = value.as_text().is_some() || style.is_some_and(|style| "eEfFgG".contains(style));
    if !rest.is_empty() || (layout.precision.is_some() && !takes_precision) {
        return Err(Error::new(format!("the format `:{written:.20}` is not read")));
    }
    layout.write(value, style)
}

fn take(rest: &mut &str, any_of: &str) -> Option<char> {
    let first = rest.chars().next().filter(|&first| any_of.contains(first))?;
    *rest = &rest[1..];
    Some(first)
}

/// Reads `[width][.precision]`.
fn sizes(rest: &mut &str) -> Result<Layout> {
    let count = |rest: &mut &str| {
        let digits = std::iter::from_fn(|| take(rest, "0123456789")?.to_digit(10));
        digits.fold(0_usize, |count, digit| count.saturating_mul(10).saturating_add(digit as usize))
    };
    let width = count(rest);
    let precision = take(rest, ".").map(|_| count(rest));
    check_weight(width)?;
    if precision > Some(MAX_PRECISION) {
        return Err(Error::new(format!("a format's precision is past the limit of {MAX_PRECISION}")));
    }
    Ok(Layout { width, precision, ..Layout::default() })
}

impl Layout {
    fn write(&self, value: &Value, style: Option<char>) -> Result<String> {
        if style == Some('s') || (style.is_none() && value.as_number().is_none()) {
            let text: String = value.string()?.chars().take(self.precision.unwrap_or(usize::MAX)).collect();
            return Ok(self.padded("", &text));
        }
        let number = value.number()?;
        let mut digits = match style.map(|style| style.to_ascii_lowercase()) {
            None if value.as_whole().is_none() => Value::Float(number.abs()).repr()?,
            Some(style @ ('e' | 'f' | 'g')) => float_digits(number.abs(), style, self.precision.unwrap_or(6)),
            style => {
                let (size, least) = (value.whole()?.unsigned_abs(), self.precision.unwrap_or(0));
                match style {
                    Some('x') => format!("{size:0least$x}"),
                    Some('o') => format!("{size:0least$o}"),
                    Some('b') => format!("{size:0least$b}"),
                    _ => format!("{size:0least$}"),
                }
            }
        };
        if style.is_some_and(char::is_uppercase) {
            digits.make_ascii_uppercase();
        }
        let sign = if number.is_sign_negative() && !number.is_nan() { Some('-') } else { self.plus };
        Ok(self.padded(&String::from_iter(sign), &digits))
    }

    fn padded(&self, sign: &str, text: &str) -> String {
        let spare = self.width.saturating_sub(sign.len() + text.chars().count());
        let fill = |count: usize| self.fill.unwrap_or(' ').to_string().repeat(count);
        match self.align {
            Some('<') => format!("{sign}{text}{}", fill(spare)),
            Some('^') => format!("{}{sign}{text}{}", fill(spare / 2), fill(spare - spare / 2)),
            Some('=') => format!("{sign}{}{text}", fill(spare)),
            _ => format!("{}{sign}{text}", fill(spare)),
        }
    }
}

/// As C's `printf` writes `%e`, `%f` and `%g`.
fn float_digits(size: f64, style: char, precision: usize) -> String {
    match style {
        _ if !size.is_finite() => size.to_string().to_lowercase(),
        'f' => format!("{size:.precision$}"),
        'e' => pythons_exponent(&format!("{size:.precision$e}")),
        _ => {
            let decimals = precision.max(1) - 1;
            let scientific = format!("{size:.decimals$e}");
            let (digits, exponent) = scientific.split_once('e').unwrap_or_default();
            let exponent: isize = exponent.parse().unwrap_or(0);
            let trimmed = |digits: &str| match digits.contains('.') {
                true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
                false => digits.to_owned(),
            };
            match decimals.checked_add_signed(-exponent).filter(|_| exponent >= -4) {
                Some(decimals) => trimmed(&format!("{size:.decimals$}")),
                None => format!("{}e{exponent:+03}", trimmed(digits)),
            }
        }
    }
}
