//! Telling from its turns whether a joint rings steadily, and with what period.

/// Swings that keep this share of their size over two periods are steady.
const STEADY: f64 = 0.9995;

/// The places at which a joint turned back.
pub struct Swings {
    /// The time and position of each, after those of the start.
    pub turns: Vec<(f64, f64)>,
    /// The furthest that the joint has got from the last turn.
    furthest: (f64, f64),
    /// A smaller retreat than this is noise, and no turn.
    least: f64,
}

impl Swings {
    pub fn new(start: f64, least: f64) -> Self {
        Self { turns: vec![(0.0, start)], furthest: (0.0, start), least }
    }

    pub fn add(&mut self, t: f64, q: f64) {
        let from = self.turns[self.turns.len() - 1].1;
        let reach = self.furthest.1 - from;
        if reach.abs() > self.least && (self.furthest.1 - q) * reach.signum() > self.least {
            self.turns.push(std::mem::replace(&mut self.furthest, (t, q)));
        } else if (q - from).abs() > reach.abs() {
            self.furthest = (t, q);
        }
    }

    pub fn last_turn(&self) -> f64 {
        self.turns[self.turns.len() - 1].0
    }

    /// The size of the whole period that ends at a turn.
    pub fn size(&self, turn: usize) -> f64 {
        self.turns[turn - 2..=turn].windows(2).map(|pair| (pair[1].1 - pair[0].1).abs()).sum()
    }

    pub fn have_grown(&self) -> bool {
        self.turns.len() > 4 && self.size(self.turns.len() - 1) > 2.0 * self.size(3)
    }

    pub fn are_steady(&self) -> bool {
        let last = self.turns.len() - 1;
        last >= 6 && self.size(last) >= STEADY * self.size(last - 4)
    }

    /// The mean of the last whole periods, up to four.
    pub fn period(&self) -> Option<f64> {
        let last = self.turns.len() - 1;
        let periods = (last.saturating_sub(1) / 2).min(4);
        (periods > 0).then(|| (self.turns[last].0 - self.turns[last - 2 * periods].0) / periods as f64)
    }
}
