//! The YAML files that `load_yaml` reads. As in ROS, they are YAML 1.1: `no` is false, `010` is 8 and `1e3` is text.

use std::collections::HashMap;
use std::rc::Rc;

use saphyr_parser::{Event, Parser, ScalarStyle, Tag};

use super::Expander;
use super::python::builtins::{self, float};
use super::python::call::Call;
use super::python::value::{Dict, Kind, Value, checked};
use super::scope::{Frame, Scopes};
use crate::input::{Error, Result, Text, did_you_mean};

const MAX_NESTING: usize = 40;
const MERGE: &str = "YAML's merge key `<<`";

/// Xacro's tags for units, and each in SI.
const UNITS: [(&str, f64); 6] = [
    ("!radians", 1.0),
    ("!degrees", std::f64::consts::PI / 180.0),
    ("!meters", 1.0),
    ("!millimeters", 1e-3),
    ("!foot", 0.3048),
    ("!inches", 0.0254),
];

pub fn read(text: &Text, expander: &mut Expander) -> Result<Value> {
    let mut reader = Reader::default();
    for event in Parser::new_from_str(&text.content) {
        let (event, span) = event.map_err(|cause| {
            Error::new(format!("broken YAML: {}", cause.info())).at(format!("{}:{}", text.name, cause.marker().line()))
        })?;
        reader.take(event, expander).map_err(|error| error.at(format!("{}:{}", text.name, span.start.line())))?;
    }
    Ok(reader.document.unwrap_or(Value::None))
}

#[derive(Default)]
struct Reader {
    /// The lists and maps that are open, each with its anchor. A map holds keys and values in turn.
    open: Vec<(usize, Vec<Value>)>,
    anchors: HashMap<usize, Value>,
    document: Option<Value>,
}

impl Reader {
    fn take(&mut self, event: Event, expander: &mut Expander) -> Result<()> {
        let (anchor, value) = match event {
            Event::DocumentStart(_) if self.document.is_some() => {
                return Err(Error::new("`load_yaml` reads one document, and `---` starts another"));
            }
            Event::SequenceStart(anchor, tag) => return self.start(anchor, tag.as_deref(), "!!seq"),
            Event::MappingStart(anchor, tag) => return self.start(anchor, tag.as_deref(), "!!map"),
            Event::SequenceEnd => {
                let (anchor, items) = self.open.pop().unwrap_or_default();
                (anchor, Value::sequence(Kind::List, items))
            }
            Event::MappingEnd => {
                let (anchor, items) = self.open.pop().unwrap_or_default();
                (anchor, map(&items)?)
            }
            Event::Alias(anchor) => {
                let value = self.anchors.get(&anchor).cloned();
                (0, value.ok_or_else(|| Error::new("a YAML alias stands inside what it refers to"))?)
            }
            Event::Scalar(word, _, anchor, Some(tag)) => (anchor, tagged(&word, &written(&tag), expander)?),
            Event::Scalar(word, ScalarStyle::Plain, anchor, None) => (anchor, plain(&word)?),
            Event::Scalar(word, _, anchor, None) => (anchor, Value::text(word)),
            _ => return Ok(()),
        };
        expander.spend(value.weight()?)?;
        self.anchors.insert(anchor, value.clone());
        match self.open.last_mut() {
            Some((_, items)) => items.push(value),
            None => self.document = Some(value),
        }
        Ok(())
    }

    fn start(&mut self, anchor: usize, tag: Option<&Tag>, usual_tag: &str) -> Result<()> {
        if let Some(tag) = tag.map(written).filter(|tag| tag != usual_tag) {
            return Err(Error::new(format!("the YAML tag `{tag}` is not read on a list or a map")));
        }
        if self.open.len() == MAX_NESTING {
            return Err(Error::new(format!("YAML is nested past the limit of {MAX_NESTING}")));
        }
        self.open.push((anchor, Vec::new()));
        Ok(())
    }
}

fn written(tag: &Tag) -> String {
    format!("{}{}", tag.handle, tag.suffix).replace("tag:yaml.org,2002:", "!!")
}

fn tagged(word: &str, tag: &str, expander: &mut Expander) -> Result<Value> {
    if let Some((_, unit)) = UNITS.iter().find(|(unit, _)| *unit == tag) {
        let amount = expander.within(Scopes::EMPTY, |it| it.calculate(word, Frame::default()))?;
        return Ok(Value::Float(builtins::function("float", Call::of(vec![amount]))?.number()? * unit));
    }
    let value = match tag {
        "!!str" => Some(Value::text(word)),
        "!!null" => Some(Value::None),
        "!!bool" => truth(&word.to_lowercase()).map(Value::Bool),
        "!!int" => whole(word)?.map(Value::Int),
        "!!float" => real(word).or(float(word)).map(Value::Float),
        _ => {
            let help = did_you_mean(tag, UNITS.map(|(unit, _)| unit));
            return Err(Error::new(format!("the YAML tag `{tag}` is not read")).help(help));
        }
    };
    value.ok_or_else(|| Value::text(word).is_not(&format!("a `{tag}`")))
}

/// What a word without quotes or a tag stands for.
fn plain(word: &str) -> Result<Value> {
    let shape: String = word.chars().take(11).map(|c| if c.is_ascii_digit() { '0' } else { c }).collect();
    let is_time = ["0000-00-00T", "0000-00-00t", "0000-00-00 "].contains(&&*shape) && word.matches(':').count() >= 2;
    Ok(match word {
        "" | "~" | "null" | "Null" | "NULL" => Value::None,
        "<<" => Value::Unread(MERGE),
        _ if shape == "0000-00-00" || is_time => Value::Unread("a YAML date"),
        _ => {
            let number = whole(word)?.map(Value::Int).or_else(|| real(word).map(Value::Float));
            number.or(truth(word).map(Value::Bool)).unwrap_or_else(|| Value::text(word))
        }
    })
}

fn truth(word: &str) -> Option<bool> {
    match word {
        "yes" | "Yes" | "YES" | "true" | "True" | "TRUE" | "on" | "On" | "ON" => Some(true),
        "no" | "No" | "NO" | "false" | "False" | "FALSE" | "off" | "Off" | "OFF" => Some(false),
        _ => None,
    }
}

fn signed(word: &str) -> (i8, &str) {
    (if word.starts_with('-') { -1 } else { 1 }, word.strip_prefix(['-', '+']).unwrap_or(word))
}

fn is_digits(text: &str, radix: u32) -> bool {
    text.chars().all(|c| c == '_' || c.is_digit(radix))
}

/// `12`, or `1:30:00` in base 60: its first digits, and the sixtieths after them.
fn base_60(text: &str) -> Option<(String, Vec<u8>)> {
    let mut parts = text.split(':');
    let first = parts.next().filter(|it| it.starts_with(|c: char| c.is_ascii_digit()) && is_digits(it, 10))?;
    let sixtieth = |part: &str| part.parse::<u8>().ok().filter(|&it| it < 60 && part.len() <= 2 && is_digits(part, 10));
    Some((first.replace('_', ""), parts.map(sixtieth).collect::<Option<_>>()?))
}

fn whole(word: &str) -> Result<Option<i128>> {
    let (sign, unsigned) = signed(word);
    let prefixed = [("0b", 2), ("0x", 16), ("0", 8)].into_iter().find(|(prefix, _)| unsigned.starts_with(prefix));
    let size = match (prefixed, base_60(unsigned)) {
        (Some((prefix, radix)), _) => {
            let digits = &unsigned[prefix.len()..];
            if !is_digits(digits, radix) || (digits.is_empty() && radix != 8) {
                return Ok(None);
            }
            i128::from_str_radix(&format!("0{}", digits.replace('_', "")), radix).ok()
        }
        (None, Some((first, sixtieths))) => first.parse().ok().and_then(|first: i128| {
            sixtieths.into_iter().try_fold(first, |size, next| size.checked_mul(60)?.checked_add(next.into()))
        }),
        (None, None) => return Ok(None),
    };
    Ok(Some(i128::from(sign) * checked(size)?))
}

/// A float has a point. Its exponent has a sign, and if it has a sign itself, a digit comes before the point.
fn real(word: &str) -> Option<f64> {
    let (sign, unsigned) = signed(word);
    match (word, unsigned) {
        (".nan" | ".NaN" | ".NAN", _) => return Some(f64::NAN),
        (_, ".inf" | ".Inf" | ".INF") => return Some(f64::from(sign) * f64::INFINITY),
        _ => {}
    }
    let (before, after) = unsigned.split_once('.')?;
    let (fraction, exponent) = after.split_once(['e', 'E']).unwrap_or((after, "+0"));
    if !is_digits(fraction, 10) || !exponent.starts_with(['+', '-']) {
        return None;
    }
    let starts_with_point = word.starts_with('.') && fraction.starts_with(|c: char| c.is_ascii_digit());
    let (first, sixtieths) = if starts_with_point { ("0".to_owned(), Vec::new()) } else { base_60(before)? };
    let mut places: Vec<String> = [first].into_iter().chain(sixtieths.iter().map(u8::to_string)).collect();
    *places.last_mut()? += &format!(".{}e{exponent}", fraction.replace('_', ""));
    let mut size = 0.0;
    for (power, place) in (0..).zip(places.iter().rev()) {
        size += place.parse::<f64>().ok()? * 60_f64.powi(power);
    }
    Some(f64::from(sign) * size)
}

/// The key `<<` merges in a map, or a list of maps of which the first wins. A map's own entries win over those.
fn map(items: &[Value]) -> Result<Value> {
    let (merges, own): (Vec<_>, Vec<_>) = items.chunks_exact(2).partition(|it| matches!(it[0], Value::Unread(MERGE)));
    let mut all = Dict::default();
    for merge in merges {
        let maps = if merge[1].kind().is_some() { merge[1].items()? } else { vec![merge[1].clone()] };
        for merged in maps.iter().rev() {
            let Value::Dict { dict, .. } = merged else { return Err(merged.is_not("a map that `<<` can merge")) };
            all.update(dict)?;
        }
    }
    for entry in own {
        all.insert(entry[0].clone(), entry[1].clone())?;
    }
    Ok(Value::Dict { dict: Rc::new(all), dotted: true })
}
