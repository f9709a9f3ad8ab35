//! `vary`: domain randomisation for one lane, drawn by the seed.

use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use super::check::{Checked, blame};
use super::overrides::{Override, anchor_paths, flatten, merge};
use super::varied::Varied;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(
    untagged,
    expecting = "the name of a twin's file, or a table such as { \"reality.delay\" = \"uniform(0, 20 ms)\" }"
)]
pub enum Vary {
    Twin(String),
    Keys(#[schemars(with = "std::collections::BTreeMap<String, serde_json::Value>")] Table),
}

/// Sets in a lane's `keys` what their `vary` draws, but for the keys that a sweep has `varied` already. Gives all that
/// has now been set. A path among the values is relative to `folder`.
pub(super) fn draw(keys: &mut Table, seed: u64, varied: &[Override], folder: &Path) -> Checked<Vec<Override>> {
    let mut drawn = Vec::new();
    match keys.get("vary") {
        // The servos draw their own figures, once their joints are known.
        Some(Value::String(twin)) => drawn.push(("servo.preset".to_owned(), twin.as_str().into())),
        Some(Value::Table(table)) => {
            for Override { key, value, .. } in flatten(table) {
                let typed = match value {
                    Value::String(text) => text,
                    Value::Array(list) => list.iter().map(Value::to_string).collect::<Vec<_>>().join(","),
                    other => other.to_string(),
                };
                let values = Varied::parse(&key, typed.trim()).map_err(blame("vary"))?;
                drawn.push((key, values.drawn(seed)));
            }
        }
        _ => {}
    }
    let mut changes = varied.to_vec();
    for (key, value) in drawn.into_iter().filter(|(key, _)| varied.iter().all(|change| change.key != *key)) {
        let mut change = Override::new(&key, value.clone()).patch(keys).map_err(blame("vary"))?;
        anchor_paths(&mut change, folder);
        merge(keys, &change);
        changes.push(Override { origin: format!("`{key}`, as `vary` draws it for seed {seed}"), key, value });
    }
    Ok(changes)
}
