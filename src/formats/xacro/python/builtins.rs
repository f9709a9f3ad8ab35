//! The names that xacro defines, and those of Python's functions that call no other function.

use std::f64::consts;

use super::call::{Call, optional, unsupported};
use super::math;
use super::operators::{binary, compare};
use super::value::{Dict, ITEM_WEIGHT, Kind, Value, check_weight, checked};
use crate::input::python::without_separators;
use crate::input::{Error, Result};

/// These need no `python.` or `xacro.` before them, and neither does anything in `math`.
const GLOBAL: &str = "list dict map len str float int bool min max round sorted range load_yaml abs_filename dotify";
const PYTHON: &str = "list dict map len str float int bool min max round sorted range abs all any complex divmod \
    enumerate filter frozenset hash isinstance issubclass ord repr reversed slice set sum tuple type vars zip";
const XACRO: &str = "load_yaml abs_filename dotify arg message warning error print_location fatal tokenize";

pub const MODULES: [&str; 3] = ["math", "python", "xacro"];

pub fn functions_in(module: &str) -> impl Iterator<Item = &'static str> {
    let names = match module {
        "math" => math::FUNCTIONS,
        "python" => PYTHON,
        _ => XACRO,
    };
    names.split(' ')
}

/// What `module.name` means.
pub fn member(module: &str, name: &str) -> Option<Value> {
    Some(Value::Float(match (module, name) {
        ("math", "pi") => consts::PI,
        ("math", "tau") => consts::TAU,
        ("math", "e") => consts::E,
        ("math", "inf") => f64::INFINITY,
        ("math", "nan") => f64::NAN,
        _ => return functions_in(module).find(|known| *known == name).map(Value::Function),
    }))
}

/// What a name means where no property has it.
pub fn global(name: &str) -> Option<Value> {
    let module = MODULES.into_iter().find(|module| *module == name).map(Value::Module);
    module
        .or_else(|| GLOBAL.split(' ').find(|known| *known == name).map(Value::Function))
        .or_else(|| member("math", name))
}

pub fn function(name: &str, call: Call) -> Result<Value> {
    if name == "dict" {
        return dict(call);
    }
    let arguments = call.in_order(name)?;
    Ok(match (name, &arguments[..]) {
        ("str", []) => Value::text(""),
        ("str", [value]) => Value::text(value.to_text()?),
        ("repr", [value]) => Value::text(value.repr()?),
        ("bool", [] | [_]) => Value::Bool(arguments.first().is_some_and(Value::is_true)),
        ("float", []) => Value::Float(0.0),
        ("float", [value @ Value::Text(text)]) => Value::Float(float(text).ok_or_else(|| value.is_not("a number"))?),
        ("float", [value]) => Value::Float(value.number()?),
        ("int", []) => Value::Int(0),
        ("int", [text @ Value::Text(_)]) => int(text, 10)?,
        ("int", [text, Value::Int(base @ 2..=36)]) => int(text, *base as u32)?,
        ("int", [_]) => math::function("trunc", &arguments)?,
        ("abs", [Value::Float(number)]) => Value::Float(number.abs()),
        ("abs", [value]) => Value::Int(checked(value.number().and(value.whole())?.checked_abs())?),
        ("round", [value] | [value, Value::None]) => match value.as_whole() {
            Some(whole) => Value::Int(whole),
            None => Value::truncated(value.number()?.round_ties_even())?,
        },
        ("round", [value, decimals]) => rounded(value, decimals.whole()?)?,
        ("divmod", [a, b]) => Value::pair(binary("//", a, b)?, binary("%", a, b)?),
        ("ord", [Value::Text(text)]) if text.chars().count() == 1 => Value::Int(text.chars().map(|c| c as i128).sum()),
        ("len", [value]) => Value::Int(value.length()? as i128),
        ("list" | "tuple", [] | [_]) => {
            let items = arguments.first().map_or(Ok(Vec::new()), Value::items)?;
            Value::sequence(if name == "list" { Kind::List } else { Kind::Tuple }, items)
        }
        ("all", [list]) => Value::Bool(list.items()?.iter().all(Value::is_true)),
        ("any", [list]) => Value::Bool(list.items()?.iter().any(Value::is_true)),
        ("range", [stop]) => range(0, stop.whole()?, 1)?,
        ("range", [start, stop]) => range(start.whole()?, stop.whole()?, 1)?,
        ("range", [start, stop, step]) => range(start.whole()?, stop.whole()?, step.whole()?)?,
        ("reversed", [list]) => Value::sequence(Kind::Iterator, list.length().and(list.items())?.into_iter().rev()),
        ("enumerate", [list] | [list, _]) => {
            let items = list.items()?;
            let start = arguments.get(1).map_or(Ok(0), Value::whole)?;
            let counts = start..checked(start.checked_add(items.len() as i128))?;
            Value::sequence(Kind::Iterator, counts.zip(items).map(|(count, item)| Value::pair(Value::Int(count), item)))
        }
        ("zip", lists) => {
            Value::sequence(Kind::Iterator, zipped(lists)?.into_iter().map(|row| Value::sequence(Kind::Tuple, row)))
        }
        // A YAML file's lists and dictionaries have types of their own in ROS.
        ("type", [value]) if !matches!(type_of(value), "" | "list" | "dict") => Value::Function(type_of(value)),
        ("isinstance", [value, types]) => Value::Bool(is_instance(value, types)?),
        ("dotify", [Value::Dict { dict, .. }]) => Value::Dict { dict: dict.clone(), dotted: true },
        ("tokenize", [Value::Text(text), options @ ..]) if options.len() <= 2 => tokenize(text, options)?,
        _ => math::function(name, &arguments)?,
    })
}

/// Python's `float` of a text.
pub fn float(text: &str) -> Option<f64> {
    without_separators(text.trim())?.parse().ok()
}

fn int(text: &Value, base: u32) -> Result<Value> {
    let written = text.string()?.trim().to_lowercase();
    let prefix = [(16, "0x"), (8, "0o"), (2, "0b")].into_iter().find(|&(radix, _)| radix == base);
    let digits = prefix.and_then(|(_, prefix)| written.strip_prefix(prefix)).unwrap_or(&written);
    let whole = without_separators(digits).and_then(|digits| i128::from_str_radix(&digits, base).ok());
    whole.map(Value::Int).ok_or_else(|| text.is_not("a whole number that `int` can read"))
}

/// To the nearest, and to the even digit on a tie.
fn rounded(value: &Value, decimals: i128) -> Result<Value> {
    let number = value.number()?;
    if decimals >= 0 || !number.is_finite() {
        // Writing it in decimals rounds the float's exact value. Scaling it first would round twice.
        let decimals = decimals.clamp(0, 400) as usize;
        let float = || Value::Float(format!("{number:.decimals$}").parse().unwrap_or(number));
        return Ok(value.as_whole().map_or_else(float, Value::Int));
    }
    let unit = checked(10_i128.checked_pow(decimals.unsigned_abs().min(99) as u32))?;
    let whole = value.as_whole().map_or_else(|| Value::truncated(number.floor())?.whole(), Ok)?;
    let (units, rest) = (whole.div_euclid(unit), whole.rem_euclid(unit));
    let up = rest > unit / 2 || (rest == unit / 2 && (number.fract() != 0.0 || units % 2 != 0));
    let nearest = checked((units + i128::from(up)).checked_mul(unit))?;
    Ok(if value.as_whole().is_some() { Value::Int(nearest) } else { Value::Float((nearest as f64).copysign(number)) })
}

fn range(start: i128, stop: i128, step: i128) -> Result<Value> {
    if step == 0 {
        return Err(Error::new("the step of a `range` cannot be zero"));
    }
    let mut items = Vec::new();
    let mut next = start;
    while stop.cmp(&next) == step.cmp(&0) {
        items.push(Value::Int(next));
        check_weight(items.len() * ITEM_WEIGHT)?;
        next = next.saturating_add(step);
    }
    Ok(Value::sequence(Kind::Range, items))
}

/// The first items of all the lists, then the second, until one list ends.
pub fn zipped(lists: &[Value]) -> Result<Vec<Vec<Value>>> {
    let lists = lists.iter().map(Value::items).collect::<Result<Vec<_>>>()?;
    let shortest = lists.iter().map(Vec::len).min().unwrap_or(0);
    Ok((0..shortest).map(|at| lists.iter().map(|list| list[at].clone()).collect()).collect())
}

fn dict(call: Call) -> Result<Value> {
    let mut all = Dict::default();
    match &call.positional[..] {
        [] => {}
        [Value::Dict { dict, .. }] => all.update(dict)?,
        [pairs] => {
            for pair in pairs.items()? {
                let [key, value] = pair.items()?.try_into().map_err(|_| pair.is_not("a key and a value"))?;
                all.insert(key, value)?;
            }
        }
        more => return Err(unsupported("dict", more)),
    }
    for (key, value) in call.named {
        all.insert(Value::Text(key), value)?;
    }
    Ok(Value::dict(all))
}

fn type_of(value: &Value) -> &'static str {
    match (value, value.kind()) {
        (Value::None, _) => "NoneType",
        (Value::Bool(_), _) => "bool",
        (Value::Int(_), _) => "int",
        (Value::Float(_), _) => "float",
        (Value::Text(_), _) => "str",
        (Value::Dict { .. }, _) => "dict",
        (_, Some(Kind::List)) => "list",
        (_, Some(Kind::Tuple)) => "tuple",
        (_, Some(Kind::Range)) => "range",
        _ => "",
    }
}

fn is_instance(value: &Value, types: &Value) -> Result<bool> {
    match types {
        _ if type_of(value).is_empty() => Err(unsupported("isinstance", std::slice::from_ref(value))),
        Value::Function("int") => Ok(value.as_whole().is_some()),
        Value::Function(name @ ("NoneType" | "bool" | "float" | "str" | "dict" | "list" | "tuple" | "range")) => {
            Ok(type_of(value) == *name)
        }
        _ if types.kind() == Some(Kind::Tuple) => {
            types.items()?.iter().try_fold(false, |found, one| Ok(found || is_instance(value, one)?))
        }
        _ => Err(types.is_not("a type that `isinstance` knows")),
    }
}

fn tokenize(text: &str, options: &[Value]) -> Result<Value> {
    let separators = optional(options, 0).map_or(Ok(",; "), Value::string)?;
    // ROS puts them between a regular expression's square brackets, where these have a meaning.
    let is_pattern = separators.starts_with('^') || separators.trim_matches('-').contains(['\\', '-', '[', ']']);
    if is_pattern || !(1..100).contains(&separators.len()) {
        return Err(Error::new(format!("`tokenize` takes plain separators, not the pattern `{separators:.20}`")));
    }
    let skip_empty = options.get(1).is_none_or(Value::is_true);
    let parts = text.split(|c| separators.contains(c)).filter(|part| !(skip_empty && part.is_empty()));
    Ok(Value::sequence(Kind::List, parts.map(Value::text)))
}

/// A merge sort of keys and their items. It keeps equal keys in order, and stops at two that cannot be compared.
pub fn sorted(mut keyed: Vec<(Value, Value)>, before: &str) -> Result<Vec<(Value, Value)>> {
    if keyed.len() < 2 {
        return Ok(keyed);
    }
    let mut second = sorted(keyed.split_off(keyed.len() / 2), before)?.into_iter().peekable();
    let mut merged = Vec::new();
    for entry in sorted(keyed, before)? {
        while second.peek().map_or(Ok(false), |other| compare(before, &other.0, &entry.0))? {
            merged.extend(second.next());
        }
        merged.push(entry);
    }
    merged.extend(second);
    Ok(merged)
}
