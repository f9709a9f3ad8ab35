//! Training a lane's network: behaviour cloning, and then DAgger (Ross, Gordon and Bagnell, 2011).
//!
//! examples ← the teacher's episodes, a data set's, and a person's
//! fit the pupil to them
//! for each round of DAgger:  the pupil drives;  examples ← examples + what the teacher would have done;  fit again
//!
//! A clone has seen only where its teacher goes, so its first slip takes it where it knows nothing. DAgger shows it the
//! way back from just those places.

mod estimate;
mod recordings;
mod teaching;

use std::sync::{Arc, Mutex, PoisonError};

use self::estimate::Estimate;
use crate::agents::Wiring;
use crate::input::{Error, Result};
use crate::learn::{Examples, Pupil};
use crate::platform::{Progress, complete, on_all_cores, parallel, pause};
use crate::scene::{Setup, Trained, Training};

/// The most points on the curve of the loss.
const POINTS: u32 = 200;

/// Steps so far, each with the mean loss since the last. Its copies fill as the training goes on.
#[derive(Clone, Default)]
pub struct Losses(Arc<Mutex<Vec<[f64; 2]>>>);

impl Losses {
    pub fn so_far(&self) -> Vec<[f64; 2]> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// Trains the lane's network, if it still needs that. Every lane with the same [`Training`] then has it.
pub async fn train(setup: &Setup, progress: &Progress, losses: &Losses) -> Result<()> {
    let Some(training) = setup.training.as_ref().filter(|training| !training.is_empty()) else { return Ok(()) };
    if training.outcome.get().is_none() {
        let outcome = learn(training, progress, losses).await;
        training.outcome.get_or_init(|| outcome);
    }
    training.outcome.get().cloned().transpose().map(drop)
}

/// The same for several lanes, side by side.
pub async fn train_all(setups: &[Setup], progress: &Progress) -> Result<()> {
    let mut distinct: Vec<&Setup> = Vec::new();
    for setup in setups.iter().filter(|setup| setup.training.is_some()) {
        if !distinct
            .iter()
            .any(|other| other.training.as_ref().map(Arc::as_ptr) == setup.training.as_ref().map(Arc::as_ptr))
        {
            distinct.push(setup);
        }
    }
    on_all_cores(&distinct, progress, async |setup| train(setup, progress, &Losses::default()).await)
        .await
        .into_iter()
        .collect()
}

/// The same with no pause. Other threads that want this network wait for it.
pub fn train_now(setup: &Setup) {
    if let Some(training) = setup.training.as_ref().filter(|_| setup.needs_training()) {
        let work = || complete(learn(training, &Progress::default(), &Losses::default()));
        training.outcome.get_or_init(|| parallel::with_own_threads(work));
    }
}

async fn learn(training: &Training, progress: &Progress, losses: &Losses) -> Result<Arc<Trained>> {
    let (learn, lane) = (&training.learn, training.episode(0).map_err(|wrong| wrong.error)?);
    let mut examples = Examples::new(learn.chunk as usize, lane.agent.period(lane.timestep));
    let mut warnings = Vec::new();
    let recorded = recordings::read(training, &lane, &mut warnings).await?;
    let estimate = Estimate::new(training, &lane, recordings::count(&recorded, learn))?;
    progress.expect(estimate.total);
    recordings::add(&recorded, training, &lane, &mut examples).await;

    let rounds = learn.teacher.map_or(0, |_| learn.dagger) + 1;
    let (mut pupil, mut trained, mut steps) = (None, None::<Trained>, 0);
    for round in 0..rounds {
        let share = |total: u32, round: u32| (u64::from(total) * u64::from(round)).div_ceil(rounds.into()) as u32;
        let numbers: Vec<u32> =
            (share(learn.taught_episodes(), round)..share(learn.taught_episodes(), round + 1)).collect();
        let driver = trained.as_ref().map(|trained| &trained.wiring);
        let episodes = on_all_cores(&numbers, progress, async |&number| {
            let episode = teaching::episode(training, number, driver, examples.step).await;
            progress.advance(estimate.episode);
            episode
        });
        for episode in episodes.await {
            examples.add(&episode?, 0.0);
        }
        if examples.count() == 0 {
            return Err(Error::new(
                "there is nothing to learn: the arm never moves in its demonstrations, or not after their `from`",
            ));
        }

        pupil.iter_mut().for_each(|pupil: &mut Pupil| pupil.rescale(&examples));
        let hidden: Vec<usize> = learn.layers.iter().map(|&neurons| neurons as usize).collect();
        let pupil = pupil.get_or_insert_with(|| Pupil::new(&training.channels, &hidden, &examples, learn.seed.into()));
        let (first, last, mut sum) = (steps, share(learn.steps, round + 1), 0.0);
        let between_points = learn.steps.div_ceil(POINTS);
        while steps < last {
            let loss = pupil.study(&examples, (steps - first) as f32 / (last - first) as f32);
            if !loss.is_finite() {
                let error = Error::new(format!("the training's loss is {loss} at step {steps}"));
                return Err(error.help("look for huge numbers in what it learns from"));
            }
            (steps, sum) = (steps + 1, sum + f64::from(loss));
            if (steps - first).is_multiple_of(between_points) {
                let point = [steps.into(), std::mem::take(&mut sum) / f64::from(between_points)];
                losses.0.lock().unwrap_or_else(PoisonError::into_inner).push(point);
            }
            progress.advance(estimate.step);
            pause().await;
        }

        let file = pupil.to_onnx();
        let wiring = Arc::new(Wiring::of_file(file.clone(), &training.channels, &lane.top_speeds())?);
        let (weights, examples, warnings) = (pupil.weights(), examples.count(), warnings.clone());
        trained = Some(Trained { file, wiring, weights, examples, losses: losses.so_far(), warnings });
    }
    Ok(Arc::new(trained.expect("there is a first round")))
}
