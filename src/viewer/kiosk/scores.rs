//! The day's best scores. They are bare numbers, with no names.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::platform::host;

const FILE: &str = "kiosk-scores.json";
const MOST_KEPT: usize = 3;
/// A new day begins when nobody has played for this many seconds. That needs no time zone.
const NIGHT: u64 = 8 * 3600;

#[derive(Default, Serialize, Deserialize)]
pub struct Scores {
    /// When the last game ended, in seconds since 1970.
    last_game: u64,
    /// For each entry, by its title: the best first.
    best: BTreeMap<String, Vec<usize>>,
    /// Whether they outlast the program.
    #[serde(skip)]
    are_kept: bool,
}

impl Scores {
    /// Those from before a restart. If they cannot be read, the day starts afresh.
    pub fn kept() -> Self {
        let earlier = host::recall(FILE).ok().flatten().and_then(|json| serde_json::from_str(&json).ok());
        Self { are_kept: true, ..earlier.unwrap_or_default() }
    }

    /// Enters a score, or says why it could not be stored.
    pub fn enter(&mut self, entry: &str, score: usize) -> Result<(), String> {
        self.enter_at(host::seconds_since_1970(), entry, score);
        if !self.are_kept {
            return Ok(());
        }
        host::remember(FILE, &serde_json::to_string(self).map_err(|cause| cause.to_string())?)
    }

    fn enter_at(&mut self, now: u64, entry: &str, score: usize) {
        if now.abs_diff(std::mem::replace(&mut self.last_game, now)) > NIGHT {
            self.best.clear();
        }
        let best = self.best.entry(entry.to_owned()).or_default();
        best.push(score);
        best.sort_by(|a, b| b.cmp(a));
        best.truncate(MOST_KEPT);
    }

    pub fn best(&self, entry: &str) -> &[usize] {
        self.best.get(entry).map_or(&[], Vec::as_slice)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_three_last_through_a_restart_but_not_through_a_night() {
        let mut scores = Scores::default();
        for (hour, score) in [(9, 4), (10, 9), (16, 1), (23, 6)] {
            scores.enter_at(3600 * hour, "catch", score);
        }
        let mut restarted: Scores = serde_json::from_str(&serde_json::to_string(&scores).unwrap()).unwrap();
        assert_eq!(restarted.best("catch"), [9, 6, 4]);
        restarted.enter_at(3600 * 33, "catch", 2);
        assert_eq!(restarted.best("catch"), [2]);
    }
}
