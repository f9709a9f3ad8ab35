//! One episode with a scripted teacher, who says at every step where it would send the arm from there.

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::agents::Wiring;
use crate::input::{Error, Result};
use crate::interface::{Action, ActionKind};
use crate::learn::Demonstration;
use crate::platform::pause;
use crate::scene::{Setup, Training};
use crate::sim::remote::Remote;
use crate::sim::simulation::Simulation;

/// The seconds for which the arm is put off its course in one direction.
const GUST: f64 = 0.3;

/// The `pupil` drives if there is one, just as it would in a run. Otherwise the teacher does, and is put off its course:
/// what it says is recorded, but the arm is sent somewhere near that (DART: Laskey et al., 2017).
pub async fn episode(
    training: &Training,
    number: u32,
    pupil: Option<&Arc<Wiring>>,
    step: f64,
) -> Result<Demonstration> {
    let setup = Setup { network: pupil.cloned(), ..training.episode(number).map_err(|wrong| wrong.error)? };
    let channels = setup.channels().among(&[training.channels.names(), vec!["advice"]].concat());
    let mut lane = Remote::of(Simulation::build(&setup), channels);
    let mut rng = ChaCha8Rng::seed_from_u64(setup.seed);
    let (mut gust, mut shown) = (vec![0.0; setup.model.start.len()], Demonstration::default());
    while !lane.simulation.finished() {
        let (observation, advice) = lane.observation().flat().split_at(training.channels.size());
        if shown.t.len().is_multiple_of((GUST / step).ceil() as usize) {
            let strength = training.learn.noise.0 * rng.random_range(0.0..2.0);
            gust.fill_with(|| strength * rng.sample::<f64, _>(StandardNormal));
        }
        let values = advice.iter().zip(&gust).map(|(advice, gust)| advice + gust).collect();
        shown.t.push(lane.t());
        shown.observations.push(observation.to_vec());
        shown.actions.push(advice.to_vec());
        let action = pupil.is_none().then_some(Action { kind: ActionKind::Position, values });
        lane.drive(action.as_ref(), (step / setup.timestep).round() as u64, |_| {});
        pause().await;
    }
    match lane.simulation.failure() {
        None => Ok(shown),
        Some(failure) => Err(Error::new(format!(
            "episode {number} of the training fails: {}",
            failure.fault().unwrap_or("it diverges")
        ))),
    }
}
