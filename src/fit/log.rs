//! A log of a robot's motion and torque.

use super::signal::percentile;

/// Motion and torque in SI units. `q`, `v` and `tau` have a list for each joint, as long as `t`.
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
    /// What was wrong with the file but could be worked around.
    pub warnings: Vec<String>,
}

impl Log {
    pub(super) fn warn(&mut self, line: usize, message: &str) {
        self.warnings.push(format!("{}:{line}: {message}", self.name));
    }

    /// The time from one row to the next, which few pass.
    pub fn usual_interval(&self) -> f64 {
        percentile(self.t.windows(2).map(|pair| pair[1] - pair[0]), 0.9)
    }

    /// The rows that follow a gap in time, too long to draw a line across.
    pub(super) fn jumps(&self) -> Vec<usize> {
        let longest = (4.5 * self.usual_interval()).max(0.03);
        (1..self.t.len()).filter(|&row| self.t[row] - self.t[row - 1] > longest).collect()
    }
}
