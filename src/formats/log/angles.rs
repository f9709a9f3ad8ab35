//! From the numbers that servos and LeRobot write to radians.
//!
//! LeRobot writes a joint in degrees, or from −100 to 100 over the range that its owner calibrated, and records neither
//! which nor that range. But a servo reads in whole counts, 4096 to a turn, so the smallest step between readings is
//! 360°/4096 in whatever the unit is.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use super::format::{Format, Unit};
use crate::input::{Error, MEBIBYTE, Result, Text};
use crate::output::short_number;
use crate::robot::Robot;

const COUNT: f64 = TAU / 4096.0;
/// The joint that LeRobot writes from 0, closed, to 100, whatever the unit of the others.
const GRIPPER: &str = "gripper";
/// No calibration gives a joint less than this, or more than a turn.
const SHORTEST_SPAN: f64 = PI / 9.0;

/// q = zero + size·number
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub zero: f64,
    pub size: f64,
}

#[derive(Clone, Debug, Default)]
pub struct AngleUnits {
    pub unit: Unit,
    /// Each joint's calibrated range in radians, if any joint's scale rests on that.
    pub span: Option<Vec<f64>>,
    /// How the unit or the ranges were worked out, if nobody gave them.
    pub reasons: Vec<String>,
    pub scales: Vec<Scale>,
}

impl Scale {
    pub(super) fn by(size: f64) -> Self {
        Self { zero: 0.0, size }
    }

    pub(super) fn applied(self, numbers: &[f64]) -> Vec<f64> {
        numbers.iter().map(|number| self.zero + self.size * number).collect()
    }

    /// How LeRobot writes a joint in degrees.
    pub fn of_lerobot(robot: &Robot, joint: usize) -> Self {
        match robot.slides(joint) {
            _ if is_gripper(robot, joint) => Self::of_gripper(robot, joint, travel(robot, joint)),
            true => Self::by(1.0),
            false => Self::by(PI / 180.0),
        }
    }

    fn of_gripper(robot: &Robot, joint: usize, span: f64) -> Self {
        Self { zero: robot.coordinates[joint].lower, size: span / 100.0 }
    }
}

fn is_gripper(robot: &Robot, joint: usize) -> bool {
    robot.coordinates[joint].name == GRIPPER && travel(robot, joint).is_finite() && travel(robot, joint) > 0.0
}

/// From one of the robot's limits to the other.
pub(super) fn travel(robot: &Robot, joint: usize) -> f64 {
    robot.coordinates[joint].upper - robot.coordinates[joint].lower
}

impl AngleUnits {
    /// `readings` has each joint's numbers as they were written. A data set's unit is worked out unless it is given.
    pub(super) fn new(robot: &Robot, readings: &[Vec<f64>], format: &Format, is_data_set: bool) -> Result<Self> {
        let mut reasons = Vec::new();
        let unit = match format.unit {
            Some(unit) => unit,
            None if is_data_set => work_out_unit(robot, readings, &mut reasons)?,
            None => Unit::Rad,
        };
        let calibration = format.calibration.as_deref().map(|path| calibrated_counts(path, robot)).transpose()?;
        let mut spans = Vec::new();
        let mut scales = Vec::new();
        let mut found = Vec::new();
        let mut has_spans = false;
        for (j, joint) in robot.joint_names().enumerate() {
            let grips = is_gripper(robot, j) && (unit == Unit::Range || (unit == Unit::Deg && is_data_set));
            let counts = calibration.as_ref().map(|joints| joints[j]);
            let given = format.span.as_ref().map(|spans| spans[j]).or(counts.map(|[low, high]| (high - low) * COUNT));
            let mut span = given.unwrap_or(travel(robot, j).min(TAU));
            if given.is_none() && (grips || unit == Unit::Range) {
                let by_steps = span_by_steps(&readings[j], if grips { 100.0 } else { 200.0 });
                span = by_steps.unwrap_or(span);
                let doubt = if by_steps.is_some() { "" } else { " (the robot's own, as its readings show no steps)" };
                found.push(format!("{joint} {}°{doubt}", short_number(span.to_degrees())));
            }
            has_spans |= grips || unit == Unit::Range;
            spans.push(span);
            scales.push(match unit {
                _ if grips => Scale::of_gripper(robot, j, span),
                Unit::Range => Scale::by(span / 200.0),
                Unit::Mm if robot.slides(j) => Scale::by(1e-3),
                Unit::Deg if !robot.slides(j) => Scale::by(PI / 180.0),
                Unit::Ticks if !robot.slides(j) => {
                    let middle = counts.map_or(2048.0, |[low, high]| low.midpoint(high));
                    Scale { zero: -middle * COUNT, size: COUNT }
                }
                _ => Scale::by(1.0),
            });
        }
        if !found.is_empty() {
            let found = found.join(", ");
            reasons
                .push(format!("with a step between readings as 1/4096 of a turn, the calibrated ranges are: {found}"));
        }
        Ok(Self { unit, span: has_spans.then_some(spans), reasons, scales })
    }
}

fn work_out_unit(robot: &Robot, readings: &[Vec<f64>], reasons: &mut Vec<String>) -> Result<Unit> {
    let arm: Vec<&Vec<f64>> = (0..robot.dof()).filter(|&j| !is_gripper(robot, j)).map(|j| &readings[j]).collect();
    let steps: Vec<f64> = arm.iter().filter_map(|numbers| step(numbers)).collect();
    let largest = arm.iter().copied().flatten().fold(0.0, |most: f64, number| most.max(number.abs()));
    // LeRobot divides a turn by 4095 in places.
    let steps_are = |size: f64| !steps.is_empty() && steps.iter().all(|step| (step / size - 1.0).abs() < 1e-3);
    let is_range = |step: &f64| (SHORTEST_SPAN..1.001 * TAU).contains(&(200.0 / step * COUNT));
    let (unit, reason) = if steps_are(COUNT.to_degrees()) {
        (Unit::Deg, "in degrees, as the readings come in steps of 360/4096")
    } else if steps_are(COUNT) {
        (Unit::Rad, "in radians, as the readings come in steps of 2π/4096")
    } else if steps_are(1.0) && largest > 400.0 {
        (Unit::Ticks, "in a servo's counts, as the readings are whole numbers")
    } else if !steps.is_empty() && steps.iter().all(is_range) && largest <= 100.001 {
        (Unit::Range, "in LeRobot's range of ±100, as the readings stay in that, in steps that are not 360/4096")
    } else {
        return Err(Error::new("the data set does not say its unit, and its readings do not show it")
            .help("give `deg`, `range` (LeRobot's ±100), `ticks` or `rad`, as `--unit` or as `task.unit`"));
    };
    reasons.push(format!("the angles are {reason}"));
    Ok(unit)
}

/// The angle that `numbers` of the unit stand for, if the readings have steps that a calibration could give.
fn span_by_steps(readings: &[f64], numbers: f64) -> Option<f64> {
    let span = (numbers / step(readings)?).round() * COUNT;
    (SHORTEST_SPAN..=TAU).contains(&span).then_some(span)
}

/// The step that all the readings are whole multiples of, apart from a shared offset.
fn step(readings: &[f64]) -> Option<f64> {
    const FEWEST_LEVELS: usize = 6;
    let mut levels: Vec<f64> = readings.iter().copied().filter(|reading| !reading.is_nan()).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    let mut gaps: Vec<f64> = levels.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.sort_by(f64::total_cmp);
    let smallest = *gaps.first().filter(|_| levels.len() >= FEWEST_LEVELS)?;
    // A joint that never went slowly may have no gap of a single step.
    (1..=3).find_map(|parts| common_step(&gaps, smallest / f64::from(parts)))
}

/// Rounding blurs each gap, so the step is measured afresh over all the smaller gaps before it is tried on the next.
fn common_step(rising_gaps: &[f64], mut step: f64) -> Option<f64> {
    let mut length = 0.0;
    let mut counts = 0.0;
    for gap in rising_gaps {
        let count = (gap / step).round();
        if (gap / step - count).abs() > 0.02 + 0.001 * count.min(100.0) {
            return None;
        }
        length += gap;
        counts += count;
        step = length / counts;
    }
    Some(step)
}

/// Each joint's lowest and highest count, from the file that `lerobot-calibrate` writes.
fn calibrated_counts(path: &Path, robot: &Robot) -> Result<Vec<[f64; 2]>> {
    let text = Text::read(path, MEBIBYTE)?;
    let file: serde_json::Value = serde_json::from_str(&text.content)
        .map_err(|cause| Error::new(format!("this is not JSON: {cause}")).at(&text.name))?;
    let counts = |joint: &str| match ["range_min", "range_max"].map(|key| file[joint][key].as_f64()) {
        [Some(low), Some(high)] if low < high && high - low < 1e6 => Ok([low, high]),
        _ => Err(Error::new(format!("joint `{joint}` needs a `range_min` below its `range_max`"))
            .at(&text.name)
            .help("give the follower arm's file, as `lerobot-calibrate` wrote it")),
    };
    robot.joint_names().map(counts).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Counts from the middle of the range, as a joint that swings by `size` of them is read.
    fn swing(size: f64) -> impl Iterator<Item = f64> {
        (0..300).map(move |frame| (size * (f64::from(frame) / 17.0).sin()).round())
    }

    fn radians(written: &[Vec<f64>]) -> Result<(Unit, Vec<Vec<f64>>)> {
        let units = AngleUnits::new(&Robot::load("rr").unwrap(), written, &Format::default(), true)?;
        Ok((units.unit, units.scales.iter().zip(written).map(|(scale, numbers)| scale.applied(numbers)).collect()))
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_calibration_in_any_unit_gives_back_the_angle(
            ranges in [1000..4096_u32, 1000..2200_u32],
            size in 10.0..490.0,
            unit in prop::sample::select(vec![Unit::Range, Unit::Deg, Unit::Ticks, Unit::Rad]),
        ) {
            let written = ranges.map(|range| {
                let write = |counts: f64| match unit {
                    Unit::Range => 200.0 * counts / f64::from(range),
                    Unit::Deg => counts * 360.0 / 4096.0,
                    Unit::Ticks => counts + 2048.0,
                    _ => counts * COUNT,
                };
                swing(size).map(|counts| f64::from(write(counts) as f32)).collect()
            });
            let (found, joints) = radians(&written).unwrap();
            prop_assert_eq!(found, unit);
            for joint in joints {
                prop_assert!(joint.iter().zip(swing(size)).all(|(q, counts)| (q - counts * COUNT).abs() < 1e-6));
            }
        }
    }

    #[test]
    fn readings_with_no_steps_are_not_guessed_at() {
        let smooth: Vec<f64> = (0..300).map(|frame| 40.0 * (f64::from(frame) / 17.0).sin()).collect();
        assert!(radians(&[smooth.clone(), smooth]).unwrap_err().to_string().contains("--unit"));
    }
}
