//! Whether an exercise's sliders can meet its challenge at all, and how much of their range does.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::Serialize;

use crate::input::Result;
use crate::platform::parallel;
use crate::scene::overrides::number_for;
use crate::scene::{Exercise, Override, Setup, Slider};
use crate::sim::{Ending, Simulation};

/// The sample has as many runs as fit in this many ticks, within [`RUNS`].
const TICKS: u64 = 400_000;
const RUNS: [u64; 2] = [16, 100];

#[derive(Serialize)]
pub struct Feasibility {
    /// Whether it is met with nothing changed.
    pub met_untouched: bool,
    /// How many settings were spread over the sliders' ranges, and how many of those met it.
    pub sampled: usize,
    pub passed: usize,
    /// Whether `best` meets it.
    pub can_be_met: bool,
    /// As `KEY=VALUE`: the setting with the most to spare, or else the least short.
    pub best: Vec<String>,
}

/// A place on each slider, from 0 to 1.
type Setting = Vec<f64>;

/// `None` if no key that may change has a slider.
pub fn search(exercise: &Exercise) -> Result<Option<Feasibility>> {
    if exercise.sliders.is_empty() {
        return Ok(None);
    }
    let runs = (TICKS / exercise.setup(&[])?.ticks / (1 + exercise.challenge.cases.len() as u64))
        .clamp(RUNS[0], RUNS[1]) as usize;
    let try_all = |settings: Vec<Setting>| -> Vec<(f64, Setting)> {
        parallel::map(&settings, |setting| (shortfall(exercise, &changes(exercise, setting)), setting.clone()))
    };
    let least = |tried: Vec<(f64, Setting)>| tried.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    let sample = try_all(latin_hypercube(runs, exercise.sliders.len()));
    let passed = sample.iter().filter(|(shortfall, _)| *shortfall <= 0.0).count();

    // A narrow region may lie between the samples, so a compass search goes on from the best of them.
    let (mut best, mut step, mut spent) = (least(sample), 0.25, 0);
    while best.0 > 0.0 && spent < 2 * runs && step > 1e-3 {
        let mut neighbours = Vec::new();
        for slider in 0..best.1.len() {
            for way in [-step, step] {
                let mut moved = best.1.clone();
                moved[slider] = (moved[slider] + way).clamp(0.0, 1.0);
                neighbours.push(moved);
            }
        }
        spent += neighbours.len();
        match least(try_all(neighbours)) {
            next if next.0 < best.0 => best = next,
            _ => step /= 2.0,
        }
    }
    Ok(Some(Feasibility {
        met_untouched: shortfall(exercise, &[]) <= 0.0,
        sampled: runs,
        passed,
        can_be_met: best.0 <= 0.0,
        best: changes(exercise, &best.1).iter().map(|change| format!("{}={}", change.key, change.value)).collect(),
    }))
}

/// Each slider's range is cut into `count` equal parts, and each part is used once.
fn latin_hypercube(count: usize, sliders: usize) -> Vec<Setting> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut settings = vec![Vec::new(); count];
    for _ in 0..sliders {
        settings.shuffle(&mut rng);
        for (part, setting) in settings.iter_mut().enumerate() {
            setting.push((part as f64 + rng.random::<f64>()) / count as f64);
        }
    }
    settings
}

/// Each value has three figures, so that it can be typed.
fn changes(exercise: &Exercise, setting: &[f64]) -> Vec<Override> {
    let change = |(slider, &place): (&Slider, &f64)| {
        let (min, max) = (slider.min.0, slider.max.0);
        let value = if slider.log && min > 0.0 { min * (max / min).powf(place) } else { min + (max - min) * place };
        let rounded = format!("{value:.2e}").parse().unwrap_or(value).clamp(min, max);
        Override::new(&slider.key, number_for(&slider.key, rounded))
    };
    exercise.sliders.iter().zip(setting).map(change).collect()
}

/// By how much the worst condition is missed, as a share of its bound. It is at most 0 if the challenge is met.
fn shortfall(exercise: &Exercise, changes: &[Override]) -> f64 {
    let (Ok(setup), Ok(cases)) = (exercise.setup(changes), exercise.cases(changes)) else { return f64::INFINITY };
    let setups = cases.into_iter().map(|case| case.setup).chain([setup]);
    setups.map(|setup| shortfall_of_run(exercise, &setup)).fold(f64::NEG_INFINITY, f64::max)
}

fn shortfall_of_run(exercise: &Exercise, setup: &Setup) -> f64 {
    let summary = Simulation::from_setup(setup).finish();
    if summary.ending != Ending::Ok {
        return f64::INFINITY;
    }
    let mut worst = f64::NEG_INFINITY;
    for condition in exercise.challenge.judge(&summary.name, &summary.metrics, true).conditions {
        let scale = if condition.bound == 0.0 { 1.0 } else { condition.bound.abs() };
        let distance = condition.value.map_or(f64::INFINITY, |value| (value - condition.bound).abs() / scale);
        worst = worst.max(if condition.met { -distance } else { distance });
    }
    worst
}

impl Feasibility {
    pub fn sentence(&self) -> String {
        let Self { sampled, passed, .. } = self;
        let best = self.best.join(", ");
        if self.can_be_met {
            let share = 100 * passed / sampled;
            format!(
                "The sliders can meet the challenge, as with {best}. Of {sampled} settings spread over them, {passed} do ({share} %)."
            )
        } else {
            format!(
                "No setting of the sliders was found that meets the challenge, among {sampled} and a search from the best. The nearest is {best}."
            )
        }
    }
}
