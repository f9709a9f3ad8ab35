//! The answers of many copies as one: a line of JSON, and then a table of raw numbers with a row for each copy.
//!
//! Python takes longer to read a number as text than an arm takes to step.

use serde_json::{Map, Value, json};

use super::answer::{LIVE, metrics};
use crate::platform::parallel;
use crate::scene::Setup;
use crate::sim::{Ending, Reading, Remote};

/// The name and width of each part of a row, in order.
fn parts(setup: &Setup) -> Vec<(String, usize)> {
    let (joints, points) = (setup.model.robot.dof(), 3 * setup.hands.len());
    let mut parts = vec![("t", 1), ("q", joints), ("v", joints), ("tip", 3), ("goal", joints)];
    parts.extend([("reference.q", joints), ("reference.v", joints), ("reference.a", joints)]);
    if points > 0 {
        parts.extend([("frame.taken", 1), ("frame.hands", points), ("frame.elbows", points)]);
    }
    let live = LIVE.map(|metric| (format!("metrics.{}", metric.key()), 1));
    parts.into_iter().map(|(name, width)| (name.to_owned(), width)).chain(live).collect()
}

/// For `describe`: the first column of each part, and the one after its last.
pub fn columns(setup: &Setup) -> Value {
    let (mut columns, mut first) = (Map::new(), 0);
    for (name, width) in parts(setup) {
        columns.insert(name, json!([first, first + width]));
        first += width;
    }
    columns.into()
}

/// Does `work` on each copy, on all cores, and writes its row while that copy is still in the core's cache.
pub fn after(copies: &mut [Remote], work: impl Fn(usize, &mut Remote) + Sync) -> Vec<u8> {
    let width: usize = parts(copies[0].simulation.setup()).iter().map(|(_, width)| width).sum();
    let mut table = vec![[0; 8]; width * copies.len()];
    let mut jobs: Vec<_> = copies.iter_mut().zip(table.chunks_mut(width)).collect();
    parallel::each_mut(&mut jobs, |copy, (remote, row)| {
        work(copy, remote);
        for (cell, number) in row.iter_mut().zip(numbers(remote, width)) {
            *cell = number.to_le_bytes();
        }
    });
    let mut ended = Vec::new();
    for (copy, Remote { simulation, .. }) in copies.iter().enumerate().filter(|(_, it)| it.simulation.finished()) {
        let (status, reason) = (Ending::of(simulation.failure()), simulation.fault());
        ended.push(json!({"copy": copy, "status": status, "reason": reason, "metrics": metrics(simulation)}));
    }
    let line = format!("{}\n", json!({"bytes": 8 * table.len(), "ended": ended}));
    [line.as_bytes(), table.as_flattened()].concat()
}

/// NaN stands for `null`. Before the first frame, its points are zeros.
fn numbers(remote: &Remote, width: usize) -> Vec<f64> {
    let Reading { t, sensed, tip, goal, reference, frame } = remote.reading();
    let mut row = Vec::with_capacity(width);
    for part in [&[t], &sensed.q[..], &sensed.v, tip.as_slice(), goal, &reference.q, &reference.v, &reference.a] {
        row.extend_from_slice(part);
    }
    if !remote.simulation.setup().hands.is_empty() {
        row.push(frame.map_or(f64::NAN, |frame| frame.taken));
        row.extend(frame.iter().flat_map(|frame| [frame.centres(), frame.elbows()]).flatten().flatten());
        row.resize(width - LIVE.len(), 0.0);
    }
    row.extend(LIVE.iter().map(|&metric| remote.simulation.measure(metric).unwrap_or(f64::NAN)));
    row
}
