//! Timing a step of training.

use super::{Figures, best};
use crate::input::{Error, Result};
use crate::learn::{Demonstration, Examples, Pupil};
use crate::scene::Scene;

const STEPS: usize = 100;

/// Of a pupil for `cube`, with three hidden layers of this `width`: drawing a batch, scaling it, both passes and Adam.
pub fn steps(width: &str) -> Result<Figures> {
    let (width, setup) = (width.parse().map_err(Error::new)?, Scene::load("cube")?.setup(0, &[])?);
    let channels = setup.channels().among(&["q", "tip", "objects", "places"]);
    let rows =
        |size: usize| (0..10_000).map(|row| (0..size).map(|i| ((row * (i + 1)) as f64).sin()).collect()).collect();
    let (t, observations, actions) = ((0..10_000).map(f64::from).collect(), rows(channels.size()), rows(6));
    let mut examples = Examples::new(10, 1.0);
    examples.add(&Demonstration { t, observations, actions }, 0.0);
    let pupil = || Pupil::new(&channels, &[width; 3], &examples, 0);
    let step = best(STEPS, pupil, |pupil, _| {
        pupil.study(&examples, 0.0);
    });
    Ok(vec![("step_us", step / STEPS as f64), ("weights", pupil().weights() as f64)])
}
