//! Angles that wrap round, as an encoder's do where they cross its seam.

use std::f64::consts::{PI, TAU};

/// In rad. A joint that ends up this near to its goal was following it.
const NEAR: f64 = 1.0;

fn is_a_turn(step: f64) -> bool {
    (step.abs() - TAU).abs() < PI / 2.0
}

/// Undoes jumps of a whole turn, and gives the row of the first.
pub fn unwrap(angles: &mut [f64]) -> Option<usize> {
    let mut first = None;
    let mut added = 0.0;
    for row in 1..angles.len() {
        let step = angles[row] + added - angles[row - 1];
        if is_a_turn(step) {
            added -= TAU.copysign(step);
            first.get_or_insert(row);
        }
        angles[row] += added;
    }
    first
}

/// Puts the goals in the same turn as the readings, which are given as `written` and `unwrapped`. Gives the first row
/// that it moves.
///
/// A goal can really jump by a turn, and send its joint the long way round. So each run of goals between two jumps is
/// judged by where the joint is at the end of it.
pub fn unwrap_goals(goals: &mut [f64], written: &[f64], unwrapped: &[f64]) -> Option<usize> {
    let whole_turns = |angle: f64| TAU * (angle / TAU).round();
    let mut first = None;
    let mut start = 0;
    for run in goals.chunk_by_mut(|a, b| !is_a_turn(b - a)) {
        let end = start + run.len() - 1;
        let gap = unwrapped[end] - run[run.len() - 1];
        let has_followed = (gap - whole_turns(gap)).abs() < NEAR;
        let added = whole_turns(if has_followed { gap } else { unwrapped[end] - written[end] });
        if added != 0.0 {
            first.get_or_insert(start);
            for goal in run {
                *goal += added;
            }
        }
        start = end + 1;
    }
    first
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn wrapped(angles: &[f64]) -> Vec<f64> {
        angles.iter().map(|angle| (angle + PI).rem_euclid(TAU) - PI).collect()
    }

    fn unwrapped_goals(mut goals: Vec<f64>, written: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut readings = written.to_vec();
        unwrap(&mut readings);
        unwrap_goals(&mut goals, written, &readings);
        (goals, readings)
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_seam_anywhere_leaves_the_gap_from_goal_to_reading_as_it_was(
            middle in 2.5..3.8_f64,
            size in 0.05..4.0_f64,
            sag in -0.2..0.2_f64,
        ) {
            let swing = |lag: f64| (0..200).map(move |row| middle + size * ((f64::from(row) - lag) / 20.0).sin());
            let (goals, readings): (Vec<f64>, Vec<f64>) = swing(0.0).zip(swing(3.0).map(|q| q - sag)).unzip();
            let (found_goals, found_readings) = unwrapped_goals(wrapped(&goals), &wrapped(&readings));
            for row in 0..200 {
                prop_assert!((found_goals[row] - found_readings[row] - (goals[row] - readings[row])).abs() < 1e-9);
            }
        }
    }

    #[test]
    fn a_goal_that_sent_its_joint_the_long_way_round_is_left_alone() {
        for rows in [25, 100] {
            let goals: Vec<f64> = (0..rows).map(|row| if row < 10 { 3.1 } else { -3.1 }).collect();
            let readings: Vec<f64> = (0..rows).map(|row| (4.1 - 0.1 * f64::from(row)).clamp(-3.1, 3.1)).collect();
            assert_eq!(unwrapped_goals(goals.clone(), &readings).0, goals);
        }
    }
}
