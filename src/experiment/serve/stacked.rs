//! The answers of many copies as one. Each key has a row for each copy, and NaN stands for `null`.

use serde_json::{Map, Value, json};

use super::answer::told;
use super::packed::pack;
use crate::scene::Metric;
use crate::sim::{Ending, Reading, Remote};

pub fn states(copies: &[Remote]) -> String {
    let readings: Vec<Reading> = copies.iter().map(Remote::reading).collect();
    let simulations = || copies.iter().map(|copy| &copy.simulation);
    let mut answer = json!({
        "done": simulations().map(|simulation| simulation.finished()).collect::<Vec<_>>(),
        "status": simulations().map(|simulation| Ending::of(simulation.failure())).collect::<Vec<_>>(),
    });
    answer["t"] = stack(&readings, |now| std::slice::from_ref(&now.t));
    answer["q"] = stack(&readings, |now| &now.sensed.q);
    answer["v"] = stack(&readings, |now| &now.sensed.v);
    answer["tip"] = stack(&readings, |now| now.tip.as_slice());
    answer["goal"] = stack(&readings, |now| now.goal);
    answer["reference"]["q"] = stack(&readings, |now| &now.reference.q);
    answer["reference"]["v"] = stack(&readings, |now| &now.reference.v);
    answer["reference"]["a"] = stack(&readings, |now| &now.reference.a);
    let hands = copies[0].simulation.setup().hands.len();
    if hands > 0 {
        answer["frame"] = frames(&readings, hands);
    }
    if simulations().any(|simulation| simulation.fault().is_some()) {
        answer["reason"] = simulations().map(|simulation| simulation.fault()).collect();
    }
    answer["metrics"] = metrics(copies);
    answer.to_string()
}

fn stack<'a>(readings: &'a [Reading], row: impl Fn(&'a Reading) -> &'a [f64]) -> Value {
    let rows: Vec<&[f64]> = readings.iter().map(row).collect();
    pack(&rows.concat()).into()
}

/// Before a copy's first frame, its `taken` is NaN and its points are zeros.
fn frames(readings: &[Reading], count: usize) -> Value {
    let (mut taken, mut hands, mut elbows) = (Vec::new(), Vec::new(), Vec::new());
    for Reading { frame, .. } in readings {
        taken.push(frame.map_or(f64::NAN, |frame| frame.taken));
        hands.extend(frame.map_or_else(|| vec![[0.0; 3]; count], |frame| frame.centres()));
        elbows.extend(frame.map_or_else(|| vec![[0.0; 3]; count], |frame| frame.elbows()));
    }
    json!({"taken": pack(&taken), "hands": pack(hands.as_flattened()), "elbows": pack(elbows.as_flattened())})
}

/// Those that any copy has.
fn metrics(copies: &[Remote]) -> Value {
    let mut metrics = Map::new();
    for &metric in Metric::ALL {
        let values: Vec<f64> = copies.iter().map(|copy| told(&copy.simulation, metric).unwrap_or(f64::NAN)).collect();
        if values.iter().any(|value| !value.is_nan()) {
            metrics.insert(metric.key().to_owned(), pack(&values).into());
        }
    }
    metrics.into()
}
