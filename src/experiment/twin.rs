//! Fitting a lane's servos to a real arm's logs, and judging the twin on what each fit never saw.

use super::stepping::step;
use crate::dynamics::Servo;
use crate::fit::PARTS;
use crate::fit::servo::{Estimate, Part, Response, SETTLING, STEPS, ServoFit, Track, fit_servos};
use crate::fit::servo_figures::Uncertainty;
use crate::formats::log::Log;
use crate::input::{Error, Result};
use crate::output::short_number;
use crate::platform::{Progress, on_all_cores};
use crate::robot::Robot;
use crate::scene::{ServoPreset, Setup};
use crate::sim::Simulation;

pub struct Twin {
    /// Of the fit to all the logs.
    pub estimates: Vec<Estimate>,
    pub uncertainty: Uncertainty,
    pub pieces: Vec<Piece>,
    /// The preset that best explains the logs as it is.
    pub nearest: ServoPreset,
    pub warnings: Vec<String>,
}

/// A part of the logs, and how it is predicted.
pub struct Piece {
    pub part: Part,
    /// What each joint reads at the times of the log's rows: with the given servos, and with servos fitted without it.
    pub before: Vec<Vec<f64>>,
    pub after: Vec<Vec<f64>>,
}

/// RMS errors in the joints' own units. They are NaN for a joint that is left out everywhere.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Errors {
    /// Of taking the arm to be where it was told to be.
    pub commanded: f64,
    pub before: f64,
    pub after: f64,
}

impl Twin {
    /// `setup` has the arm, and the servos to start from.
    pub async fn fit(setup: &Setup, logs: &[Log], progress: &Progress) -> Result<Self> {
        if setup.servos.is_empty() {
            return Err(Error::new("the lane has no servos to fit"));
        }
        let mut warnings = Vec::new();
        let pieces = Part::all(&setup.model.robot, logs, &mut warnings)?;
        let mut tracks = Vec::new();
        for part in &pieces {
            let log = part.to_replay();
            let model = setup.twin(&setup.servos, &log)?.model;
            let mut joints = Track::of_each_joint(&model.robot, model.gravity, &setup.servos, &log);
            joints.retain(|track| part.counts(track.joint));
            tracks.push(joints);
        }

        // Fit number k is made without every `folds`-th piece from the k-th on. The last is made with them all.
        let folds = pieces.len().min(PARTS);
        let numbers: Vec<usize> = (0..=folds).collect();
        progress.expect(STEPS * numbers.len() as u64 + pieces.len() as u64);
        let mut fits = on_all_cores(&numbers, progress, async |&number| {
            let seen = tracks.iter().enumerate().filter(|(piece, _)| piece % folds != number);
            fit_servos(&setup.model.robot, seen.flat_map(|(_, joints)| joints).collect(), &setup.servos, progress).await
        })
        .await;

        let numbered: Vec<_> = pieces.iter().enumerate().collect();
        let judged = on_all_cores(&numbered, progress, async |&(piece, part)| {
            let log = &part.to_replay();
            let before = predict(setup, &setup.servos, log).await?;
            let after = predict(setup, &fits[piece % folds].servos, log).await?;
            progress.advance(1);
            Ok(Piece { part: part.clone(), before, after })
        })
        .await;
        let pieces = judged.into_iter().collect::<Result<_>>()?;
        let nearest = nearest_preset(&setup.model.robot, tracks.iter().flatten());
        let ServoFit { estimates, uncertainty, .. } = fits.swap_remove(folds);
        let mut twin = Self { estimates, uncertainty, pieces, nearest, warnings };
        twin.doubt(setup);
        Ok(twin)
    }

    /// Over one piece or all of them, and one joint or all of them, once each replay has settled.
    pub fn errors(&self, piece: Option<usize>, joint: Option<usize>) -> Errors {
        let mut squares = [0.0; 3];
        let mut seconds = 0.0;
        for Piece { part, before, after } in &self.pieces[piece.map_or(0..self.pieces.len(), |i| i..i + 1)] {
            let log = &part.log;
            let interval = log.duration() / (log.t.len() - 1) as f64;
            for j in joint.map_or(0..log.q.len(), |j| j..j + 1).filter(|&j| part.counts(j)) {
                for row in (0..log.t.len()).filter(|&row| log.t[row] - log.t[0] >= SETTLING) {
                    for (sum, predicted) in squares.iter_mut().zip([log.wanted(), before, after]) {
                        *sum += interval * (predicted[j][row] - log.q[j][row]).powi(2);
                    }
                    seconds += interval;
                }
            }
        }
        let [commanded, before, after] = squares.map(|sum| (sum / seconds).sqrt());
        Errors { commanded, before, after }
    }

    /// Whether most of the joints that move stay unexplained. Such a fit has failed.
    pub fn explains_little(&self) -> bool {
        let moves = |&j: &usize| self.pieces.iter().any(|piece| piece.part.responses[j] == Response::Follows);
        let moving: Vec<usize> = (0..self.pieces[0].before.len()).filter(moves).collect();
        2 * moving.iter().filter(|&&j| self.is_unexplained(j)).count() > moving.len()
    }

    fn is_unexplained(&self, joint: usize) -> bool {
        let Errors { commanded, after, .. } = self.errors(None, Some(joint));
        after > 0.7 * commanded && after > 1.0_f64.to_radians()
    }

    fn doubt(&mut self, setup: &Setup) {
        let Errors { before, after, .. } = self.errors(None, None);
        if after > 1.05 * before {
            self.warnings
                .push("on data kept out, the given servo does better than the fit: keep it, or log more".into());
        }
        if self.explains_little() {
            self.warnings.push("the fit explains little of the motion that it did not see".into());
        }
        for (j, joint) in setup.model.robot.joint_names().enumerate() {
            let Errors { commanded, after, .. } = self.errors(None, Some(j));
            if self.is_unexplained(j) {
                self.warnings.push(format!(
                    "joint `{joint}` stays mostly unexplained, at {} of the error of its commands alone. It may be \
                     holding or leaning on something; if not, check its columns and their unit",
                    short_number((100.0 * after / commanded).round() / 100.0)
                ));
            }
        }
    }
}

fn nearest_preset<'a>(robot: &Robot, tracks: impl Iterator<Item = &'a Track>) -> ServoPreset {
    let mut squares = ServoPreset::ALL.map(|preset| (preset, 0.0));
    for track in tracks {
        let servos = ServoPreset::ALL.map(|preset| preset.servo(&robot.coordinates[track.joint].name));
        for ((_, sum), errors) in squares.iter_mut().zip(track.errors(&servos)) {
            *sum += track.interval * errors.iter().map(|error| error * error).sum::<f64>();
        }
    }
    squares.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(ServoPreset::Sts3215, |(preset, _)| preset)
}

/// Replays a log on the whole arm, as `run` does.
async fn predict(setup: &Setup, servos: &[Servo], log: &Log) -> Result<Vec<Vec<f64>>> {
    let mut lane = Simulation::from_setup(&setup.twin(servos, log)?);
    let mut readings = vec![Vec::new(); servos.len()];
    let unwatched = Progress::default();
    while step(&mut lane, &unwatched).await {
        while log.t.get(readings[0].len()).is_some_and(|t| t - log.t[0] < lane.t() + setup.timestep / 2.0) {
            for (list, &reading) in readings.iter_mut().zip(lane.readings()) {
                list.push(reading);
            }
        }
    }
    if lane.failure().is_some() {
        return Err(Error::new("the simulated arm diverges on this log").at(log.title()));
    }
    Ok(readings)
}

/// The keys of `[servo]` that a fit changed.
pub fn fitted_keys(estimates: &[Estimate]) -> toml::Table {
    let mut keys = toml::Table::new();
    for figure in estimates.chunk_by(|a, b| a.name == b.name) {
        if figure.iter().any(|estimate| estimate.fitted != estimate.given || estimate.joint.is_some()) {
            let values: Vec<f64> =
                figure.iter().map(|it| short_number(it.fitted).parse().unwrap_or(it.fitted)).collect();
            keys.insert(
                figure[0].name.into(),
                if figure[0].joint.is_some() { values.into() } else { values[0].into() },
            );
        }
    }
    keys
}
