//! The measurements behind `benches/run`. They live in the crate because they time parts that are not public.

mod frames;
mod maths;
mod ticks;

use std::path::Path;

use rand::Rng;
use serde_json::{Map, Value};

use crate::input::Result;
use crate::kinematics::JointRange;
use crate::platform::Instant;
use crate::robot::Robot;

/// Named figures. Each name ends in its unit.
type Figures = Vec<(&'static str, f64)>;

/// Every figure for the robot file `source`, and those that need no robot of the user's.
pub fn measure(source: &Path) -> Result<Map<String, Value>> {
    let robot = Robot::load_solids(source)?;
    let mut figures =
        [maths::dynamics(&robot), maths::chains()?, maths::ik(&robot), maths::replans(&robot), ticks::ticks(source)?]
            .concat();
    figures.extend(ticks::race()?);
    figures.extend(frames::frames()?);
    Ok(figures.into_iter().map(|(name, value)| (name.to_owned(), value.into())).collect())
}

fn microseconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64() * 1e6
}

/// The quickest of seven tries is the one that other programs disturbed least.
fn best(mut once: impl FnMut() -> f64) -> f64 {
    (0..7).map(|_| once()).fold(f64::INFINITY, f64::min)
}

fn percentile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get((share * values.len().saturating_sub(1) as f64).round() as usize).copied().unwrap_or(f64::NAN)
}

fn random_pose(robot: &Robot, rng: &mut impl Rng) -> Vec<f64> {
    JointRange::all(robot).iter().map(|range| range.sample(rng)).collect()
}
