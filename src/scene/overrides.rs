//! Changing a scene's keys. Lanes, `--set`, `--vary` and the window's sliders all come through here.

use std::path::Path;
use std::sync::LazyLock;

use toml::{Table, Value};

use super::servo_preset::ServoPreset;
use crate::formats::Onnx;
use crate::formats::is_built_in;
use crate::input::{Error, Result};
use crate::platform::files;

/// Deeper than any key of a scene.
const DEEPEST_KEY: usize = 8;

/// A new value for one key.
#[derive(Clone, Debug, PartialEq)]
pub struct Override {
    /// With dots, such as `controller.kp`. A number picks from a list, as in `hand.0.time`; `hand.time` is every hand's.
    pub key: String,
    pub value: Value,
    /// What an error calls it, such as `--set controller.kp=-`.
    pub origin: String,
}

impl Override {
    pub fn new(key: &str, value: impl Into<Value>) -> Self {
        Self { key: key.to_owned(), value: value.into(), origin: format!("the setting of `{key}`") }
    }

    /// Reads `KEY=VALUE`, as given to `option`.
    pub fn parse(option: &str, setting: &str) -> Result<Self> {
        let origin = format!("{option} {setting}");
        match setting.split_once('=') {
            Some((key, value)) => Ok(Self { key: key.trim().to_owned(), value: parse_value(value), origin }),
            None => Err(Error::new("a setting needs a key and a value").at(origin).help("write it as KEY=VALUE")),
        }
    }

    /// Sets the key in `table`. A path in the value is relative to the current folder.
    pub fn apply(&self, table: &mut Table) -> Result<()> {
        let mut patch = self.patch(table)?;
        anchor_paths(&mut patch, Path::new(""));
        merge(table, &patch);
        Ok(())
    }

    /// The table that sets the key when it is merged into `table`.
    pub(super) fn patch(&self, table: &Table) -> Result<Table> {
        let path: Vec<&str> = self.key.split('.').collect();
        if path.len() > DEEPEST_KEY || path.contains(&"") {
            return Err(Error::new(format!("`{}` is not a key", self.key)).at(&self.origin));
        }
        patch(&path, table, &self.value).map_err(|error| error.at(&self.origin))
    }

    /// Whether this sets `key`, part of it, or a table that holds it.
    pub fn touches(&self, key: &[String]) -> bool {
        let is_name = |part: &&str| part.parse::<usize>().is_err();
        let theirs = key.iter().map(String::as_str).filter(is_name);
        self.key.split('.').filter(is_name).zip(theirs).all(|(mine, theirs)| mine == theirs)
    }
}

/// A TOML value, or else the text itself as a string.
pub fn parse_value(text: &str) -> Value {
    text.trim().parse().unwrap_or_else(|_| Value::String(text.trim().to_owned()))
}

/// The value that a slider gives `key`: a whole number if that is what the key takes.
pub fn number_for(key: &str, value: f64) -> Value {
    static SCHEMA: LazyLock<serde_json::Value> = LazyLock::new(super::schema);
    let kind = &key.split('.').fold(&*SCHEMA, |table, name| &table["properties"][name])["type"];
    if kind == "integer" || kind[0] == "integer" { Value::Integer(value.round() as i64) } else { Value::Float(value) }
}

/// A table of changes as an override each, `kind` first.
pub fn flatten(table: &Table) -> Vec<Override> {
    let mut changes = Vec::new();
    for (key, value) in table {
        match value {
            Value::Table(inner) => changes.extend(
                flatten(inner).into_iter().map(|change| Override::new(&format!("{key}.{}", change.key), change.value)),
            ),
            value => changes.insert(if key == "kind" { 0 } else { changes.len() }, Override::new(key, value.clone())),
        }
    }
    changes
}

/// The table that sets `path` to `value` when it is merged into `table`. Lists are replaced whole, so one that
/// the path goes through is copied.
pub fn patch(path: &[&str], table: &Table, value: &Value) -> Result<Table> {
    Ok(Table::from_iter([(path[0].to_owned(), patched(&path[1..], table.get(path[0]), value, path[0])?)]))
}

fn patched(path: &[&str], old: Option<&Value>, value: &Value, name: &str) -> Result<Value> {
    let Some(next) = path.first() else { return Ok(value.clone()) };
    match (old, next.parse::<usize>()) {
        (Some(Value::Array(list)), index) => {
            let (chosen, rest) = match index {
                Ok(index) if index < list.len() => (index..index + 1, &path[1..]),
                Ok(index) => {
                    return Err(Error::new(format!(
                        "`{name}` has {} entries, counted from 0, so no entry {index}",
                        list.len()
                    )));
                }
                Err(_) => (0..list.len(), path),
            };
            let mut list = list.clone();
            for entry in &mut list[chosen] {
                match (patched(rest, Some(entry), value, name)?, entry) {
                    (Value::Table(patch), Value::Table(entry)) => merge(entry, &patch),
                    (new, entry) => *entry = new,
                }
            }
            Ok(Value::Array(list))
        }
        (_, Ok(index)) => Err(Error::new(format!("the scene has no list `{name}` to take entry {index} from"))),
        (old, Err(_)) => Ok(patch(path, old.and_then(Value::as_table).unwrap_or(&Table::new()), value)?.into()),
    }
}

/// Tables merge, and everything else replaces. A task of another kind starts afresh, and so does a whole DH table.
pub fn merge(table: &mut Table, patch: &Table) {
    for (key, new) in patch {
        match (table.get_mut(key), new) {
            (Some(Value::Table(old)), Value::Table(new)) if !starts_afresh(key, old, new) => merge(old, new),
            _ => drop(table.insert(key.clone(), new.clone())),
        }
    }
}

fn starts_afresh(key: &str, old: &Table, new: &Table) -> bool {
    match key {
        "task" => old.get("kind").zip(new.get("kind")).is_some_and(|(old, new)| old != new),
        "source" => new.contains_key("convention") && new.contains_key("joint"),
        _ => false,
    }
}

/// The value at a dotted key. `hand.time` is the first hand's.
pub fn lookup<'a>(table: &'a Table, key: &str) -> Option<&'a Value> {
    let mut parts = key.split('.');
    let first = table.get(parts.next()?)?;
    parts.try_fold(first, |value, part| match (value, part.parse::<usize>()) {
        (Value::Array(list), Ok(index)) => list.get(index),
        (Value::Array(list), Err(_)) => list.first()?.get(part),
        _ => value.get(part),
    })
}

/// Takes a dotted key out, so that its default holds again.
pub fn remove(table: &mut Table, key: &str) {
    fn below(value: &mut Value, key: &str) {
        let (head, rest) = key.split_once('.').map_or((key, None), |(head, rest)| (head, Some(rest)));
        match (value, head.parse::<usize>(), rest) {
            (Value::Table(table), ..) => remove(table, key),
            (Value::Array(list), Ok(index), None) if index < list.len() => drop(list.remove(index)),
            (Value::Array(list), Ok(index), Some(rest)) if index < list.len() => below(&mut list[index], rest),
            _ => {}
        }
    }
    match key.split_once('.') {
        None => drop(table.remove(key)),
        Some((head, rest)) => table.get_mut(head).into_iter().for_each(|value| below(value, rest)),
    }
}

type IsName = fn(&str) -> bool;

/// The keys that name files, each in a table or in every table of a list, and how to tell a value that names none.
const PATH_KEYS: [(&str, &str, IsName); 9] = [
    ("robot", "source", is_built_in),
    ("servo", "preset", ServoPreset::is_a_name),
    ("task", "log", |_| false),
    ("task", "calibration", |_| false),
    ("controller", "model", |model| is_built_in(model) || super::fitted::is_urdf(model)),
    ("agent", "network", Onnx::is_built_in),
    ("learn", "dataset", |_| false),
    ("learn", "vary", |_| false),
    ("hand", "recording", |_| false),
];

/// Each value that names a file, with its dotted key.
pub fn keyed_paths(table: &mut Table) -> Vec<(String, &mut String)> {
    let mut found = Vec::new();
    for (name, outer) in table.iter_mut() {
        let tables: Vec<(String, &mut Value)> = match outer {
            Value::Array(list) => list.iter_mut().enumerate().map(|(i, it)| (format!("{name}.{i}"), it)).collect(),
            Value::String(twin) => {
                found.extend((name == "vary").then(|| (name.clone(), twin)));
                continue;
            }
            table => vec![(name.clone(), table)],
        };
        for (place, table) in tables {
            for (key, value) in table.as_table_mut().into_iter().flatten() {
                if let Value::String(path) = value
                    && PATH_KEYS.iter().any(|(table, known, is_name)| table == name && known == key && !is_name(path))
                {
                    found.push((format!("{place}.{key}"), path));
                }
            }
        }
    }
    found
}

/// The values of the keys that name files.
pub fn paths(table: &mut Table) -> impl Iterator<Item = &mut String> {
    keyed_paths(table).into_iter().map(|(_, path)| path)
}

/// Makes the paths in `table`, which are relative to `folder`, mean the same from anywhere.
pub fn anchor_paths(table: &mut Table, folder: &Path) {
    for path in paths(table) {
        if let Ok(absolute) = files::absolute(folder.join(&*path)) {
            *path = absolute.to_string_lossy().into_owned();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(scene: &str, setting: &str) -> Table {
        let mut table = scene.parse().unwrap();
        Override::parse("--set", setting).unwrap().apply(&mut table).unwrap();
        table
    }

    #[test]
    fn tables_merge_and_a_new_kind_of_task_starts_afresh() {
        let scene = "task = { kind = 'step', to = [1] }";
        assert_eq!(after(scene, "task.at=2"), "task = { kind = 'step', to = [1], at = 2 }".parse().unwrap());
        assert_eq!(after(scene, "task.kind=step"), scene.parse().unwrap());
        assert_eq!(after(scene, "task.kind=hold"), "task = { kind = 'hold' }".parse().unwrap());
    }

    #[test]
    fn a_key_through_a_list_sets_one_entry_by_number_and_all_without() {
        let scene = "hand = [{ at = 1, to = [0, 0] }, { at = 2 }]";
        assert_eq!(after(scene, "hand.1.at=5"), "hand = [{ at = 1, to = [0, 0] }, { at = 5 }]".parse().unwrap());
        assert_eq!(after(scene, "hand.at=5"), "hand = [{ at = 5, to = [0, 0] }, { at = 5 }]".parse().unwrap());
        assert_eq!(after(scene, "hand.0.to.1=7"), "hand = [{ at = 1, to = [0, 7] }, { at = 2 }]".parse().unwrap());
    }
}
