//! The statistics by which LeRobot's policies normalise a feature.

pub const NAMES: [&str; 9] = ["min", "max", "mean", "std", "q01", "q10", "q50", "q90", "q99"];

/// For each of [`NAMES`], a value for each entry of frames that are `width` wide. There is at least one frame.
pub fn of(frames: &[f64], width: usize) -> [Vec<f64>; 9] {
    let mut statistics: [Vec<f64>; 9] = Default::default();
    for entry in 0..width {
        let mut values: Vec<f64> = frames.iter().skip(entry).step_by(width).copied().collect();
        values.sort_by(f64::total_cmp);
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let deviation = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt();
        let quantile = |share: f64| values[(share * (count - 1.0)).round() as usize];
        let all = [quantile(0.0), quantile(1.0), mean, deviation]
            .into_iter()
            .chain([0.01, 0.1, 0.5, 0.9, 0.99].map(quantile));
        for (list, value) in statistics.iter_mut().zip(all) {
            list.push(value);
        }
    }
    statistics
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_numbers_from_0_to_100_have_the_statistics_of_a_uniform_distribution() {
        let frames: Vec<f64> = (0..=100).rev().flat_map(|n| [7.0, f64::from(n)]).collect();
        let deviation = ((101.0_f64.powi(2) - 1.0) / 12.0).sqrt();
        assert_eq!(
            of(&frames, 2).map(|entries| entries[1]),
            [0.0, 100.0, 50.0, deviation, 1.0, 10.0, 50.0, 90.0, 99.0]
        );
    }
}
