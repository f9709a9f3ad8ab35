//! Cutting Python into names, numbers, quoted texts and operators, for xacro's expressions and for typed laws.

use super::{Error, Result};

const MAX_TOKENS: usize = 1000;

pub fn tokens(source: &str) -> Result<Vec<&str>> {
    let mut rest = source.trim_start();
    let mut tokens = Vec::new();
    while !rest.is_empty() && !rest.starts_with('#') {
        let length = if is_quoted(rest) { quoted_length(rest)? } else { token_length(rest) };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
        if tokens.len() > MAX_TOKENS {
            return Err(Error::new(format!("an expression is longer than the limit of {MAX_TOKENS} terms")));
        }
    }
    Ok(tokens)
}

/// Of the number, name or operator that `text` starts with, in bytes.
pub fn token_length(text: &str) -> usize {
    if is_number(text) {
        number_length(text)
    } else if text.starts_with(is_in_name) {
        text.find(|c| !is_in_name(c)).unwrap_or(text.len())
    } else if ["**", "//", "==", "!=", "<=", ">=", "<<", ">>", ":="].iter().any(|pair| text.starts_with(pair)) {
        2
    } else {
        text.chars().next().map_or(0, char::len_utf8)
    }
}

pub fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub fn is_number(token: &str) -> bool {
    token.strip_prefix('.').unwrap_or(token).starts_with(|c: char| c.is_ascii_digit())
}

/// A letter may come before the quote, as in `r'\d'`.
pub fn is_quoted(token: &str) -> bool {
    token.strip_prefix(['r', 'R', 'u', 'U', 'f', 'F', 'b', 'B']).unwrap_or(token).starts_with(['\'', '"'])
}

fn quoted_length(text: &str) -> Result<usize> {
    let mut characters = text.char_indices().skip_while(|(_, c)| c.is_alphabetic());
    let quote = characters.next().map(|(_, quote)| quote);
    while let Some((at, c)) = characters.next() {
        if c == '\\' {
            characters.next();
        } else if Some(c) == quote {
            return Ok(at + 1);
        }
    }
    Err(Error::new("a quote is not closed"))
}

fn number_length(text: &str) -> usize {
    let digits_from = |start: usize| {
        start + text[start..].find(|c: char| !c.is_ascii_digit() && c != '_').unwrap_or(text.len() - start)
    };
    if text.starts_with('0') && text[1..].starts_with(['x', 'X', 'o', 'O', 'b', 'B']) {
        return text.find(|c| !is_in_name(c)).unwrap_or(text.len());
    }
    let mut end = digits_from(0);
    if text[end..].starts_with('.') {
        end = digits_from(end + 1);
    }
    if let Some(exponent) = text[end..].strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            end = digits_from(text.len() - unsigned.len());
        }
    }
    end
}

/// Digits without the single underscores that may separate them, or nothing if one is misplaced.
pub fn without_separators(number: &str) -> Option<String> {
    let between_digits = |at: usize| {
        let is_digit = |c: char| c.is_ascii_hexdigit();
        number[..at].ends_with(is_digit) && number[at + 1..].starts_with(is_digit)
    };
    number.match_indices('_').all(|(at, _)| between_digits(at)).then(|| number.replace('_', ""))
}

/// What a quoted token stands for.
pub fn unquoted(token: &str) -> Result<String> {
    let (prefix, quoted) = token.split_at(usize::from(token.starts_with(char::is_alphabetic)));
    let mut rest = &quoted[1..quoted.len() - 1];
    match prefix {
        "r" | "R" => return Ok(rest.to_owned()),
        "f" | "F" => return Err(Error::new("f-strings are not read").help("write `'link_%d' % i`")),
        "b" | "B" => return Err(Error::new("bytes, such as `b'…'`, are not read")),
        _ => {}
    }
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        text += before;
        let letter = after.chars().next().unwrap_or('\\');
        let coded = |digits: usize| {
            let code = after.get(1..=digits).and_then(|hex| u32::from_str_radix(hex, 16).ok());
            code.and_then(char::from_u32).map(|c| (c, digits + 1))
        };
        let escape = match letter {
            '\\' | '\'' | '"' => Some((letter, 1)),
            'n' => Some(('\n', 1)),
            'r' => Some(('\r', 1)),
            't' => Some(('\t', 1)),
            'x' => coded(2),
            'u' => coded(4),
            'U' => coded(8),
            'a' | 'b' | 'f' | 'v' | 'N' | '0'..='7' => None,
            _ => Some(('\\', 0)),
        };
        let (c, length) = escape.ok_or_else(|| Error::new(format!("the escape `\\{letter}` is not read")))?;
        text.push(c);
        rest = after.get(length..).unwrap_or("");
    }
    Ok(text + rest)
}
