//! The answers of many copies as one: a line of JSON, and then a table of raw numbers with a row for each copy.
//!
//! Python takes longer to read a number as text than an arm takes to step.

use serde_json::{Map, Value, json};

use super::answer::{ALWAYS, IN_FRAME, LIVE, metrics};
use crate::platform::parallel;
use crate::sim::{Ending, Remote};

/// Gives `visit` each part of a copy's row in turn, with its group and its name. NaN stands for `null`.
fn each_part(remote: &Remote, mut visit: impl FnMut(&str, &str, &[f64])) {
    let (simulation, reference) = (&remote.simulation, remote.reference());
    visit("", "t", &[remote.t()]);
    for (channel, numbers) in remote.observation().numbers() {
        visit("observation.", &channel.name, numbers);
    }
    for (name, numbers) in [("q", &reference.q), ("v", &reference.v), ("a", &reference.a)] {
        visit("reference.", name, numbers);
    }
    if !simulation.setup().hands.is_empty() {
        visit("frame.", "taken", &[simulation.frame().map_or(f64::NAN, |frame| frame.taken)]);
    }
    for metric in LIVE {
        visit("metrics.", metric.key(), &[simulation.measure(metric).unwrap_or(f64::NAN)]);
    }
}

/// For `describe`: the first column of each part, and the one after its last. A channel is in a row only once, however
/// many keys have it.
pub fn columns(remote: &Remote, observed: &[&str]) -> Value {
    let (mut spans, mut first) = (Map::new(), 0);
    each_part(remote, |group, name, numbers| {
        spans.insert(format!("{group}{name}"), json!([first, first + numbers.len()]));
        first += numbers.len();
    });
    for (channel, bytes) in remote.observation().pictures() {
        spans.insert(format!("observation.{}", channel.name), json!([first, first + cells(bytes)]));
        first += cells(bytes);
    }
    let mut columns = spans.clone();
    columns.retain(|key, _| !key.starts_with("observation."));
    for (group, names) in [("", &ALWAYS[..]), ("frame.", &IN_FRAME), ("observation.", observed)] {
        for name in names {
            columns
                .extend(spans.get(&format!("observation.{name}")).map(|span| (format!("{group}{name}"), span.clone())));
        }
    }
    columns.into()
}

/// A picture's bytes come last in a row, and are padded to a whole number of its cells.
fn cells(picture: &[u8]) -> usize {
    picture.len().div_ceil(8)
}

/// Does `work` on each copy, on all cores, and writes its row while that copy is still in the core's cache.
pub fn after(copies: &mut [Remote], work: impl Fn(usize, &mut Remote) + Sync) -> Vec<u8> {
    let mut width: usize = copies[0].observation().pictures().map(|(_, bytes)| cells(bytes)).sum();
    each_part(&copies[0], |_, _, numbers| width += numbers.len());
    let mut table = vec![[0; 8]; width * copies.len()];
    let mut jobs: Vec<_> = copies.iter_mut().zip(table.chunks_mut(width)).collect();
    parallel::each_mut(&mut jobs, |copy, (remote, row)| {
        work(copy, remote);
        let mut next = 0;
        each_part(remote, |_, _, numbers| {
            for number in numbers {
                row[next] = number.to_le_bytes();
                next += 1;
            }
        });
        for (_, bytes) in remote.observation().pictures() {
            row[next..].as_flattened_mut()[..bytes.len()].copy_from_slice(bytes);
            next += cells(bytes);
        }
    });
    let mut ended = Vec::new();
    for (copy, Remote { simulation, .. }) in copies.iter().enumerate().filter(|(_, it)| it.simulation.finished()) {
        ended.push(json!({
            "copy": copy,
            "status": Ending::of(simulation.failure()),
            "reason": simulation.fault(),
            "metrics": metrics(simulation),
            "warnings": simulation.summary().warnings,
        }));
    }
    let line = format!("{}\n", json!({"bytes": 8 * table.len(), "ended": ended}));
    [line.as_bytes(), table.as_flattened()].concat()
}
