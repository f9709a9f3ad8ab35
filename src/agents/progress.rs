//! Telling slow from stuck.

/// Watches a distance that ought to be shrinking.
pub struct Progress {
    /// The least gain that counts.
    step: f64,
    nearest: f64,
    /// When it last gained.
    since: f64,
}

impl Progress {
    pub fn new(step: f64) -> Self {
        Self { step, nearest: f64::INFINITY, since: 0.0 }
    }

    pub fn restart(&mut self) {
        self.nearest = f64::INFINITY;
    }

    /// Takes the distance at the time `t`, and gives the seconds for which it has got no smaller.
    pub fn idle_time(&mut self, t: f64, distance: f64) -> f64 {
        if distance < self.nearest - self.step {
            (self.nearest, self.since) = (distance, t);
        }
        t - self.since
    }
}
