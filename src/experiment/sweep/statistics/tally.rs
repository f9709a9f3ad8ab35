//! One mean and its 95 % interval, from values that come a seed at a time.

use serde::Serialize;

use crate::output::short_number;

/// The 97.5th percentile of the normal distribution.
const Z: f64 = 1.959_963_985;

/// What the values are, which decides how their interval is made.
#[derive(Clone, Copy)]
pub enum Sample {
    Measurements,
    /// From 0 to 1, as successes are.
    Shares,
    /// From −1 to 1: one lane's share less another's, on the same seed.
    DifferencesOfShares,
}

/// A mean, and the interval about it if there is more than one seed.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Estimate {
    pub mean: f64,
    pub low: Option<f64>,
    pub high: Option<f64>,
    /// The seeds that gave a value.
    pub seeds: usize,
}

impl Estimate {
    /// "1.5 ± 0.2", or "0.9 (0.83 to 0.94)" if the mean is not in the middle.
    pub fn show(self) -> String {
        let mean = short_number(self.mean);
        match self.low.zip(self.high) {
            None => mean,
            Some((low, high)) if (low.midpoint(high) - self.mean).abs() <= 1e-9 * (high.abs() + low.abs()) => {
                format!("{mean} ± {}", short_number(high - self.mean))
            }
            Some((low, high)) => {
                // As many decimals as show the interval's width to two digits.
                let decimals = (1.0 - (high - low).log10().floor()) as usize;
                format!("{mean} ({low:.decimals$} to {high:.decimals$})")
            }
        }
    }
}

/// Runs that share a seed share their noise, so they are not independent. They are averaged first, and each seed then
/// counts as one sample, by Welford's update.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    seed: u64,
    sum: f64,
    runs: usize,
    seeds: usize,
    mean: f64,
    squares: f64,
}

impl Tally {
    /// A seed's runs must come together.
    pub fn add(&mut self, seed: u64, value: f64) {
        if seed != self.seed {
            self.close_seed();
        }
        (self.seed, self.sum, self.runs) = (seed, self.sum + value, self.runs + 1);
    }

    fn close_seed(&mut self) {
        if self.runs > 0 {
            let value = std::mem::take(&mut self.sum) / std::mem::take(&mut self.runs) as f64;
            let step = value - self.mean;
            self.seeds += 1;
            self.mean += step / self.seeds as f64;
            self.squares += step * (value - self.mean);
        }
    }

    pub fn estimate(mut self, sample: Sample) -> Option<Estimate> {
        self.close_seed();
        let Self { seeds, mean, .. } = self;
        let ends = (seeds > 1).then(|| match sample {
            Sample::Measurements => self.student(),
            Sample::Shares => self.wilson(),
            Sample::DifferencesOfShares => self.bonett_price(),
        });
        (seeds > 0).then(|| Estimate { mean, low: ends.map(|[low, _]| low), high: ends.map(|[_, high]| high), seeds })
    }

    /// mean ± t·s/√n
    fn student(self) -> [f64; 2] {
        let n = self.seeds as f64;
        let half = student_t(self.seeds - 1) * (self.squares / (n - 1.0) / n).sqrt();
        [self.mean - half, self.mean + half]
    }

    /// Wilson's binomial interval: every p with (mean − p)² ≤ z²·p·(1 − p)/n. A seed that is a mean of several runs varies
    /// less than one of 0 or 1, so it is then on the wide side.
    fn wilson(self) -> [f64; 2] {
        let (mean, k) = (self.mean.clamp(0.0, 1.0), Z * Z / self.seeds as f64);
        let (centre, half) = (mean + k / 2.0, (k * mean * (1.0 - mean) + k * k / 4.0).sqrt());
        [((centre - half) / (1.0 + k)).clamp(0.0, mean), ((centre + half) / (1.0 + k)).clamp(mean, 1.0)]
    }

    /// Bonett and Price's interval for paired proportions: mean ± z·σ/√n, with two more seeds, of which each lane won one.
    /// So lanes that agreed on every seed are not taken to be the same for certain.
    fn bonett_price(mut self) -> [f64; 2] {
        for won in [1.0, -1.0] {
            self.add(self.seed, won);
            self.close_seed();
        }
        let half = Z * self.squares.sqrt() / self.seeds as f64;
        [(self.mean - half).max(-1.0), (self.mean + half).min(1.0)]
    }
}

/// The 97.5th percentile of Student's t. Past the table it is the series of Abramowitz and Stegun, 26.7.5.
fn student_t(freedom: usize) -> f64 {
    const FIRST: [f64; 8] = [12.706_205, 4.302_653, 3.182_446, 2.776_445, 2.570_582, 2.446_912, 2.364_624, 2.306_004];
    let z2 = Z * Z;
    let terms = [
        1.0,
        (z2 + 1.0) / 4.0,
        ((5.0 * z2 + 16.0) * z2 + 3.0) / 96.0,
        (((3.0 * z2 + 19.0) * z2 + 17.0) * z2 - 15.0) / 384.0,
        ((((79.0 * z2 + 776.0) * z2 + 1482.0) * z2 - 1920.0) * z2 - 945.0) / 92160.0,
    ];
    let series = || Z * terms.iter().rev().fold(0.0, |sum, term| sum / freedom as f64 + term);
    FIRST.get(freedom - 1).copied().unwrap_or_else(series)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;

    #[test]
    fn the_t_percentile_encloses_95_percent_of_the_density() {
        // With t = √ν·tan θ, the density is proportional to cos θ to the power ν − 1.
        for freedom in (1..40).chain([1000]) {
            let area = |end: f64| {
                (0..4000).map(|i| (end * (f64::from(i) + 0.5) / 4000.0).cos().powi(freedom - 1) * end).sum::<f64>()
            };
            let share = area((student_t(freedom as usize) / f64::from(freedom).sqrt()).atan()) / area(FRAC_PI_2);
            assert!((share - 0.95).abs() < 3e-6, "{freedom}: {share}");
        }
    }

    fn estimate_of(sample: Sample, counts: &[(f64, i32)]) -> [f64; 2] {
        let mut tally = Tally::default();
        let all = counts.iter().flat_map(|&(value, count)| (0..count).map(move |_| value));
        all.zip(0..).for_each(|(value, seed)| tally.add(seed, value));
        let estimate = tally.estimate(sample).unwrap();
        [estimate.low.unwrap(), estimate.high.unwrap()]
    }

    #[test]
    fn a_shares_interval_ends_where_the_binomial_score_test_just_rejects() {
        for (won, n) in [(0, 10), (1, 2), (7, 20), (83, 100), (50, 50)] {
            let [low, high] = estimate_of(Sample::Shares, &[(1.0, won), (0.0, n - won)]);
            for p in [low, high] {
                let (n, share) = (f64::from(n), f64::from(won) / f64::from(n));
                assert!(((share - p).powi(2) - Z * Z * p * (1.0 - p) / n).abs() < 1e-12, "{won} of {n}");
            }
            assert!(0.0 <= low && low < high && high <= 1.0);
        }
    }

    #[test]
    fn a_difference_of_shares_is_covered_about_95_times_in_100_even_when_lanes_seldom_differ() {
        const N: i32 = 30;
        let factorial = |k: i32| (1..=k).map(f64::from).product::<f64>();
        for (win, loss) in [(0.02_f64, 0.0_f64), (0.05, 0.01), (0.1, 0.3), (0.4, 0.4), (0.0, 0.6)] {
            let mut covered = 0.0;
            for (won, lost) in (0..=N).flat_map(|won| (0..=N - won).map(move |lost| (won, lost))) {
                let tied = N - won - lost;
                let ways = factorial(N) / (factorial(won) * factorial(lost) * factorial(tied));
                let [low, high] = estimate_of(Sample::DifferencesOfShares, &[(1.0, won), (-1.0, lost), (0.0, tied)]);
                if (low..=high).contains(&(win - loss)) {
                    covered += ways * win.powi(won) * loss.powi(lost) * (1.0 - win - loss).powi(tied);
                }
            }
            assert!(covered > 0.93, "{win} and {loss}: {covered}");
        }
    }

    #[test]
    fn repeats_within_a_seed_do_not_narrow_the_interval() {
        let mut tally = Tally::default();
        for (seed, value) in [(4, 0.0), (4, 2.0), (5, 2.0), (5, 2.0), (6, 3.0)] {
            tally.add(seed, value);
        }
        let Estimate { mean, high, seeds, .. } = tally.estimate(Sample::Measurements).unwrap();
        assert_eq!((mean, seeds), (2.0, 3));
        assert!((high.unwrap() - 2.0 - student_t(2) / 3_f64.sqrt()).abs() < 1e-12);
    }
}
