//! A log of a robot's motion, and of the torques or the goals that made it.

use std::ops::Range;

use super::angles::AngleUnits;
use super::statistics::percentile;
use crate::input::Result;

/// One episode, in SI units. `q`, `v`, `tau` and `goal` have a list for each joint, as long as `t`.
#[derive(Clone, Debug, Default)]
pub struct Log {
    pub name: String,
    /// Strictly increasing, but not always evenly.
    pub t: Vec<f64>,
    pub q: Vec<Vec<f64>>,
    pub v: Option<Vec<Vec<f64>>>,
    pub tau: Vec<Vec<f64>>,
    /// Each torque is a command, held until the next row, as in a trace. Otherwise it was measured at its row's time.
    pub held: bool,
    /// The positions that the joints were told to go to, if the log has both those and the measured `q`.
    pub goal: Option<Vec<Vec<f64>>>,
    /// Its number, if its file or folder has several.
    pub episode: Option<usize>,
    /// What its angles were written in.
    pub units: AngleUnits,
    /// What was wrong with the file but could be worked around.
    pub warnings: Vec<String>,
}

impl Log {
    pub(super) fn warn(&mut self, line: usize, message: &str) {
        self.warnings.push(format!("{}:{line}: {message}", self.name));
    }

    /// Its name, with its episode.
    pub fn title(&self) -> String {
        self.episode.map_or_else(|| self.name.clone(), |episode| format!("{}, episode {episode}", self.name))
    }

    pub fn duration(&self) -> f64 {
        self.t.last().map_or(0.0, |last| last - self.t[0])
    }

    /// Where each joint was wanted: its goals, or else the positions themselves.
    pub fn wanted(&self) -> &[Vec<f64>] {
        self.goal.as_ref().unwrap_or(&self.q)
    }

    /// The lowest and highest of where a joint starts and where it is sent. No later reading counts.
    pub fn reach(&self, joint: usize) -> [f64; 2] {
        let start = self.q[joint][0];
        self.wanted()[joint].iter().fold([start; 2], |[low, high], &q| [low.min(q), high.max(q)])
    }

    /// Some of its rows, with positions and goals alone.
    pub fn piece(&self, rows: Range<usize>) -> Self {
        let cut = |joints: &Vec<Vec<f64>>| joints.iter().map(|all| all[rows.clone()].to_vec()).collect();
        Self {
            name: self.name.clone(),
            t: self.t[rows.clone()].to_vec(),
            q: cut(&self.q),
            goal: self.goal.as_ref().map(cut),
            episode: self.episode,
            ..Self::default()
        }
    }

    /// The time from one row to the next, which few pass.
    pub fn usual_interval(&self) -> f64 {
        percentile(self.t.windows(2).map(|pair| pair[1] - pair[0]), 0.9)
    }

    /// The rows that follow a gap in time, too long to draw a line across.
    pub fn jumps(&self) -> Vec<usize> {
        let longest = (4.5 * self.usual_interval()).max(0.03);
        (1..self.t.len()).filter(|&row| self.t[row] - self.t[row - 1] > longest).collect()
    }
}

/// The first `count` of some named episodes that are sound. The bad ones before those are left out, with a warning. If
/// none is sound, the first one's error is the result.
pub fn the_sound_ones<T>(
    episodes: impl Iterator<Item = (String, Result<T>)>,
    count: usize,
    warnings: &mut Vec<String>,
) -> Result<Vec<T>> {
    const MOST_NAMED: usize = 10;
    let (mut sound, mut bad) = (Vec::new(), Vec::new());
    for (name, episode) in episodes {
        match episode {
            Ok(episode) => sound.push(episode),
            Err(error) => bad.push((name, error)),
        }
        if sound.len() == count {
            break;
        }
    }
    if sound.is_empty() && !bad.is_empty() {
        return Err(bad.swap_remove(0).1);
    }
    for (name, error) in bad.iter().take(MOST_NAMED) {
        warnings.push(format!("{name} is left out: {}", error.in_one_line()));
    }
    if bad.len() > MOST_NAMED {
        warnings.push(format!("{} more episodes are left out", bad.len() - MOST_NAMED));
    }
    Ok(sound)
}
