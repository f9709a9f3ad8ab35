//! Measures of one column of a log.

pub fn mean_square(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len().max(1) as f64;
    values.map(|value| value * value).sum::<f64>() / count
}

pub fn variance(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    mean_square(values.iter().map(|value| value - mean))
}

/// The value that `share` of the values are below. Zero if there are none.
pub fn percentile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f64 * share) as usize, f64::total_cmp).1
}

/// Whether positions vary by more than a few encoder steps, and by more than their own noise.
pub fn moves(q: &[f64], slides: bool) -> bool {
    let least: f64 = if slides { 0.0003 } else { 0.003 };
    variance(q) > least.powi(2) + mean_square(q.windows(2).map(|pair| pair[1] - pair[0]))
}
