//! Who has won a race.

use crate::scene::{Metric, Setup};
use crate::sim::{Ending, Summary};

/// A sentence on how lanes with agents compare. A lane wins if no other does less harm or gets more done, and none is level
/// with it.
pub fn standings(setups: &[Setup], lanes: &[Summary]) -> Option<String> {
    let done = match setups.first()? {
        setup if setup.work.is_episodic() => Metric::Success,
        setup if setup.pick_place().is_some() => Metric::Placed,
        _ => Metric::Goals,
    };
    let harm = if setups.iter().all(|it| it.hands.is_empty() && !it.obstacles.is_empty()) {
        Metric::Knocks
    } else {
        Metric::Strikes
    };
    let score = |lane: &Summary| Some((lane.metrics.get(harm).unwrap_or(0.0), lane.metrics.get(done)?));
    let scores: Vec<(f64, f64)> = lanes.iter().map(score).collect::<Option<_>>()?;
    if lanes.len() < 2 || lanes.iter().any(|lane| lane.ending != Ending::Ok) {
        return None;
    }
    let beats = |a: usize, b: usize| scores[a] != scores[b] && scores[a].0 <= scores[b].0 && scores[a].1 >= scores[b].1;
    let all = 0..lanes.len();
    let Some(winner) = all.clone().find(|&a| all.clone().all(|b| a == b || beats(a, b))) else {
        let unbeaten = all.clone().filter(|&b| !all.clone().any(|a| beats(a, b))).map(|lane| {
            let (blows, count) = scores[lane];
            format!("`{}` ({} {blows}, {} {count})", lanes[lane].name, harm.key(), done.key())
        });
        return Some(format!("No lane wins this run outright. Unbeaten: {}.", unbeaten.collect::<Vec<_>>().join(", ")));
    };
    let against = |metric: Metric| {
        let others =
            all.clone().filter(|&lane| lane != winner).map(|lane| metric.show(lanes[lane].metrics.get(metric)));
        let (own, unit) = (lanes[winner].metrics.get(metric)?, metric.unit(""));
        if lanes.iter().all(|lane| lane.metrics.get(metric) == Some(own)) {
            return None;
        }
        let own = format!("{} {unit}", metric.show(Some(own)));
        let others = others.collect::<Vec<_>>().join(" and ");
        Some(format!("{} {} against {others}", metric.label().to_lowercase(), own.trim_end()))
    };
    let reasons: Vec<_> =
        [harm, Metric::Contacts, done, Metric::ReactionTime].into_iter().filter_map(against).collect();
    Some(format!("`{}` wins this run: {}.", lanes[winner].name, reasons.join("; ")))
}
