//! The measurements behind `benches/run`. They live in the crate because they time parts that are not public.

#[cfg(feature = "gui")]
mod frames;
mod maths;
mod steps;
mod ticks;

use rand::Rng;
use serde_json::{Map, Value};

use crate::input::Result;
use crate::kinematics::JointRange;
use crate::platform::Instant;
use crate::robot::Robot;

/// Named figures. Each name ends in its unit.
type Figures = Vec<(&'static str, f64)>;

/// The first four are of a robot, `Steps` is of a layer's width, and the last of a scene.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Part {
    Dynamics,
    Ik,
    Replans,
    Ticks,
    Steps,
    #[cfg(feature = "gui")]
    Frames,
}

pub fn measure(part: Part, source: &str) -> Result<Map<String, Value>> {
    let robot = || Robot::load_solids(source);
    let figures = match part {
        Part::Dynamics => maths::dynamics(&robot()?),
        Part::Ik => maths::ik(&robot()?),
        Part::Replans => maths::replans(&robot()?),
        Part::Ticks => ticks::ticks(source)?,
        Part::Steps => steps::steps(source)?,
        #[cfg(feature = "gui")]
        Part::Frames => frames::frames(source)?,
    };
    Ok(figures.into_iter().map(|(name, value)| (name.to_owned(), value.into())).collect())
}

fn microseconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64() * 1e6
}

/// Microseconds for work that is done in short `slices`, from what `start` makes. Of seven tries, each slice counts at
/// its quickest, when other programs disturbed it least.
fn best<T>(slices: usize, start: impl Fn() -> T, mut work: impl FnMut(&mut T, usize)) -> f64 {
    let mut least = vec![f64::INFINITY; slices];
    for _ in 0..7 {
        let mut state = start();
        for (slice, least) in least.iter_mut().enumerate() {
            *least = least.min(microseconds(|| work(&mut state, slice)));
        }
    }
    least.iter().sum()
}

fn percentile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get((share * values.len().saturating_sub(1) as f64).round() as usize).copied().unwrap_or(f64::NAN)
}

fn random_pose(robot: &Robot, rng: &mut impl Rng) -> Vec<f64> {
    JointRange::all(robot).iter().map(|range| range.sample(rng)).collect()
}
