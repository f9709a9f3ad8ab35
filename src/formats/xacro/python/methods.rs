//! The methods of texts, lists and dictionaries.

use std::collections::BTreeSet;

use super::call::{Call, optional, unsupported};
use super::format;
use super::operators::{equal, position, slice};
use super::value::{Dict, Kind, Value, check_weight};
use crate::input::{Error, Result};

/// In ROS, `y.values` is the method even where the dictionary has that key.
pub const OF_DICT: [&str; 11] =
    ["clear", "copy", "fromkeys", "get", "items", "keys", "pop", "popitem", "setdefault", "update", "values"];

pub fn method(receiver: &Value, name: &str, call: Call) -> Result<Value> {
    if let (Value::Text(template), "format") = (receiver, name) {
        return format::braces(template, &call).map(Value::text);
    }
    let arguments = call.in_order(name)?;
    let view = |items: Vec<Value>| Value::sequence(Kind::View, items);
    let is_list = receiver.kind() == Some(Kind::List);
    Ok(match (receiver, name, &arguments[..]) {
        (Value::Text(text), ..) => of_text(text, name, &arguments)?,
        (Value::Dict { dict, .. }, "get", [key] | [key, _]) => {
            dict.get(key)?.or(arguments.get(1)).cloned().unwrap_or(Value::None)
        }
        (Value::Dict { .. }, "keys", []) => view(receiver.items()?),
        (Value::Dict { dict, .. }, "values", []) => view(dict.entries.iter().map(|entry| entry.1.clone()).collect()),
        (Value::Dict { dict, .. }, "items", []) => {
            view(dict.entries.iter().cloned().map(|(key, value)| Value::pair(key, value)).collect())
        }
        (Value::Dict { dict, .. }, "copy", []) => Value::dict(Dict::clone(dict)),
        (_, "copy", []) if is_list => Value::sequence(Kind::List, receiver.items()?),
        // Xacro files loop by popping. A list can only shrink, so none can come to hold itself.
        (Value::Sequence(list), "pop", [] | [_]) if is_list => {
            let at = position(receiver, arguments.first().unwrap_or(&Value::Int(-1)))?;
            list.items.borrow_mut().remove(at)
        }
        (_, "count" | "index", [wanted]) if matches!(receiver.kind(), Some(Kind::List | Kind::Tuple | Kind::Range)) => {
            let matches = receiver.items()?.iter().map(|item| equal(item, wanted)).collect::<Result<Vec<_>>>()?;
            let found = match name {
                "count" => matches.iter().filter(|&&is_match| is_match).count(),
                _ => matches.iter().position(|&is_match| is_match).ok_or_else(|| wanted.is_not("in the list"))?,
            };
            Value::Int(found as i128)
        }
        (Value::Float(number), "is_integer", []) => Value::Bool(number.fract() == 0.0),
        _ => return Err(unsupported(&format!(".{name}"), &arguments)),
    })
}

fn of_text(text: &str, name: &str, arguments: &[Value]) -> Result<Value> {
    let all = |test: fn(char) -> bool| Value::Bool(!text.is_empty() && text.chars().all(test));
    let has = |test: fn(char) -> bool| text.chars().any(test);
    Ok(match (name, arguments) {
        ("isalpha", []) => all(char::is_alphabetic),
        ("isalnum", []) => all(char::is_alphanumeric),
        ("isspace", []) => all(char::is_whitespace),
        ("isnumeric", []) => all(char::is_numeric),
        // Digits of other scripts fall in classes that Rust does not tell apart.
        ("isdigit" | "isdecimal", []) if !has(|c| c.is_numeric() && !c.is_ascii()) => all(char::is_numeric),
        ("isascii", []) => Value::Bool(text.is_ascii()),
        ("isprintable", []) if text.is_ascii() => Value::Bool(!has(char::is_control)),
        ("isidentifier", []) => Value::Bool(is_identifier(text)),
        ("islower", []) => Value::Bool(has(char::is_lowercase) && !has(char::is_uppercase)),
        ("isupper", []) => Value::Bool(has(char::is_uppercase) && !has(char::is_lowercase)),
        ("istitle", []) => Value::Bool(has(char::is_uppercase) && titled(text) == text),
        ("split" | "rsplit", [] | [_] | [_, _]) => {
            let most = arguments.get(1).map_or(Ok(-1), Value::whole)?;
            let separator = optional(arguments, 0).map(Value::string).transpose()?;
            let parts = split(text, separator, usize::try_from(most).unwrap_or(usize::MAX), name == "rsplit")?;
            Value::sequence(Kind::List, parts.into_iter().map(Value::text))
        }
        ("splitlines", []) => {
            Value::sequence(Kind::List, text.replace("\r\n", "\n").split_terminator(['\n', '\r']).map(Value::text))
        }
        ("partition" | "rpartition", [Value::Text(separator)]) => {
            let parts = match (name, &split(text, Some(separator), 1, name == "rpartition")?[..]) {
                (_, &[before, after]) => [before, separator, after],
                ("partition", _) => [text, "", ""],
                _ => ["", "", text],
            };
            Value::sequence(Kind::Tuple, parts.map(Value::text))
        }
        ("startswith" | "endswith" | "count" | "find" | "rfind" | "index" | "rindex", [wanted, bounds @ ..])
            if bounds.len() <= 2 =>
        {
            search(text, name, wanted, bounds)?
        }
        _ => Value::text(rewritten(text, name, arguments)?),
    })
}

pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_numeric()) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// The methods that give another text.
fn rewritten(text: &str, name: &str, arguments: &[Value]) -> Result<String> {
    let swapped = |c: char| if c.is_uppercase() { c.to_lowercase().to_string() } else { c.to_uppercase().to_string() };
    Ok(match (name, arguments) {
        ("lower", []) => text.to_lowercase(),
        // By way of capitals, so that ß becomes ss. Turkish's ı would become i, which it must not.
        ("casefold", []) if !text.contains('ı') => {
            text.to_lowercase().to_uppercase().chars().flat_map(char::to_lowercase).collect()
        }
        ("upper", []) => text.to_uppercase(),
        ("title", []) => titled(text),
        ("swapcase", []) => text.chars().map(swapped).collect(),
        ("capitalize", []) => {
            let (first, rest) = text.split_at(text.chars().next().map_or(0, char::len_utf8));
            titled(first) + &rest.to_lowercase()
        }
        ("strip" | "lstrip" | "rstrip", [] | [_]) => {
            let listed = optional(arguments, 0).map(Value::string).transpose()?;
            let listed: Option<BTreeSet<char>> = listed.map(|listed| listed.chars().collect());
            let goes = |c: char| listed.as_ref().map_or(c.is_whitespace(), |listed| listed.contains(&c));
            let text = if name == "rstrip" { text } else { text.trim_start_matches(goes) };
            if name == "lstrip" { text } else { text.trim_end_matches(goes) }.to_owned()
        }
        ("removeprefix", [Value::Text(start)]) => text.strip_prefix(&**start).unwrap_or(text).to_owned(),
        ("removesuffix", [Value::Text(end)]) => text.strip_suffix(&**end).unwrap_or(text).to_owned(),
        ("replace", [Value::Text(old), Value::Text(new)] | [Value::Text(old), Value::Text(new), _]) => {
            let most = usize::try_from(arguments.get(2).map_or(Ok(-1), Value::whole)?).unwrap_or(usize::MAX);
            check_weight(text.matches(&**old).take(most).count().saturating_mul(new.len()))?;
            text.replacen(&**old, new, most)
        }
        ("join", [list]) => {
            let items = list.items()?;
            check_weight(items.len().saturating_mul(text.len()))?;
            items.iter().map(Value::string).collect::<Result<Vec<_>>>()?.join(text)
        }
        ("zfill", [width]) => {
            let (sign, digits) = text.split_at(usize::from(text.starts_with(['+', '-'])));
            format!("{sign}{}{digits}", "0".repeat(spare(text, width)?))
        }
        ("ljust" | "rjust" | "center", [width] | [width, _]) => {
            let fill = arguments.get(1).map_or(Ok(" "), Value::string)?;
            if fill.chars().count() != 1 {
                return Err(Error::new(format!("`{name}` fills with one character, not `{fill:.20}`")));
            }
            let spare = spare(text, width)?;
            let before = match name {
                "ljust" => 0,
                "rjust" => spare,
                _ => (spare + usize::from(width.whole()? % 2 == 1)) / 2,
            };
            format!("{}{text}{}", fill.repeat(before), fill.repeat(spare - before))
        }
        _ => return Err(unsupported(&format!(".{name}"), arguments)),
    })
}

/// How many characters a text is short of a width.
fn spare(text: &str, width: &Value) -> Result<usize> {
    let width = usize::try_from(width.whole()?.max(0)).unwrap_or(usize::MAX);
    check_weight(width)?;
    Ok(width.saturating_sub(text.chars().count()))
}

fn titled(text: &str) -> String {
    let mut title = String::new();
    let mut within_word = false;
    for c in text.chars() {
        if within_word {
            title.extend(c.to_lowercase());
        } else {
            title.extend(c.to_uppercase());
        }
        within_word = c.is_lowercase() || c.is_uppercase();
    }
    title
}

/// Cuts at most `most` times: at a separator, or else at runs of white space.
fn split<'a>(text: &'a str, separator: Option<&str>, most: usize, from_end: bool) -> Result<Vec<&'a str>> {
    let mut parts: Vec<&str> = Vec::new();
    match separator {
        Some("") => return Err(Error::new("a text cannot be split at an empty separator")),
        Some(separator) if from_end => parts.extend(text.rsplitn(most.saturating_add(1), separator)),
        Some(separator) => parts.extend(text.splitn(most.saturating_add(1), separator)),
        None => {
            let mut rest = if from_end { text.trim_end() } else { text.trim_start() };
            while !rest.is_empty() {
                let cut = match from_end {
                    true => rest.rsplit_once(char::is_whitespace).map(|(others, word)| (word, others.trim_end())),
                    false => rest.split_once(char::is_whitespace).map(|(word, others)| (word, others.trim_start())),
                };
                let (word, others) = cut.filter(|_| parts.len() < most).unwrap_or((rest, ""));
                parts.push(word);
                rest = others;
            }
        }
    }
    if from_end {
        parts.reverse();
    }
    Ok(parts)
}

/// The methods that look for something in `text[start:stop]`.
fn search(text: &str, name: &str, wanted: &Value, bounds: &[Value]) -> Result<Value> {
    let bound = |at: usize| bounds.get(at).unwrap_or(&Value::None);
    let length = text.chars().count() as i128;
    let from_start = |at: usize, default: i128| {
        let index = optional(bounds, at).map_or(Ok(default), Value::whole)?;
        Ok::<_, Error>(if index < 0 { (index + length).max(0) } else { index })
    };
    let start = from_start(0, 0)?;
    let part = slice(&Value::text(text), [bound(0), bound(1), &Value::None])?;
    // Not even the empty text is found where the bounds cross.
    let part = Some(part.string()?).filter(|_| from_start(1, length).is_ok_and(|stop| start <= stop.min(length)));
    if let "startswith" | "endswith" = name {
        let mut found = false;
        for choice in if wanted.kind() == Some(Kind::Tuple) { wanted.items()? } else { vec![wanted.clone()] } {
            let choice = choice.string()?;
            found |=
                part.is_some_and(|it| if name == "endswith" { it.ends_with(choice) } else { it.starts_with(choice) });
        }
        return Ok(Value::Bool(found));
    }
    let needle = wanted.string()?;
    if name == "count" {
        return Ok(Value::Int(part.map_or(0, |part| part.matches(needle).count()) as i128));
    }
    let found = part.and_then(|part| {
        let byte = if name.starts_with('r') { part.rfind(needle) } else { part.find(needle) }?;
        Some(start + part[..byte].chars().count() as i128)
    });
    let missing = name.ends_with("find").then_some(-1);
    found.or(missing).map(Value::Int).ok_or_else(|| wanted.is_not("in the text"))
}
