//! What there is to learn from.

/// One episode: at each of some rising times, what was observed and the joint positions that were commanded.
#[derive(Clone, Default)]
pub struct Demonstration {
    pub t: Vec<f64>,
    pub observations: Vec<Vec<f64>>,
    pub actions: Vec<Vec<f64>>,
}

impl Demonstration {
    /// Along a straight line between two rows. After the last, it stays.
    pub fn action_at(&self, t: f64) -> impl Iterator<Item = f64> {
        let next = self.t.partition_point(|&then| then <= t);
        let (before, after) = (next.saturating_sub(1), next.min(self.t.len() - 1));
        let share = if after > before { (t - self.t[before]) / (self.t[after] - self.t[before]) } else { 0.0 };
        self.actions[before].iter().zip(&self.actions[after]).map(move |(from, to)| from + share * (to - from))
    }
}

/// Observations, each with the chunk of actions that a pupil should answer it with.
pub struct Examples {
    /// The actions in a chunk, and the seconds between them.
    pub chunk: usize,
    pub step: f64,
    count: usize,
    observations: Vec<f32>,
    chunks: Vec<f32>,
}

impl Examples {
    pub fn new(chunk: usize, step: f64) -> Self {
        Self { chunk, step, count: 0, observations: Vec::new(), chunks: Vec::new() }
    }

    /// Adds an example for each row, whose chunk begins `lead` seconds later.
    pub fn add(&mut self, shown: &Demonstration, lead: f64) {
        for (t, observation) in shown.t.iter().zip(&shown.observations) {
            self.observations.extend(observation.iter().map(|&number| number as f32));
            for k in 0..self.chunk {
                self.chunks.extend(shown.action_at(t + lead + k as f64 * self.step).map(|number| number as f32));
            }
            self.count += 1;
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// An observation and its chunk.
    pub fn get(&self, index: usize) -> [&[f32]; 2] {
        [&self.observations, &self.chunks].map(|all| {
            let width = all.len() / self.count;
            &all[index * width..][..width]
        })
    }
}
