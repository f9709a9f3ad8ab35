//! Fitting a lane's servos to a real arm's logs, and judging the twin on what each fit never saw.

use super::stepping::step;
use crate::dynamics::Servo;
use crate::fit::PARTS;
use crate::fit::servo::{Estimate, SETTLING, STEPS, Track, fit_servos};
use crate::formats::log::Log;
use crate::input::{Error, Result};
use crate::output::short_number;
use crate::platform::{Progress, on_all_cores};
use crate::scene::Setup;
use crate::sim::Simulation;

/// In seconds.
const SHORTEST_PIECE: f64 = 1.0;

pub struct Twin {
    /// Of the fit to all the logs.
    pub estimates: Vec<Estimate>,
    pub pieces: Vec<Piece>,
    pub warnings: Vec<String>,
}

/// A log, or a quarter of the only one, and how it is predicted.
pub struct Piece {
    pub name: String,
    pub log: Log,
    /// What each joint reads at the times of the log's rows: with the given servos, and with servos fitted without it.
    pub before: Vec<Vec<f64>>,
    pub after: Vec<Vec<f64>>,
}

/// RMS errors in the joints' own units.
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
        Track::check(&setup.model.robot, logs)?;
        let mut warnings = Vec::new();
        let pieces = pieces(logs, &mut warnings)?;
        let mut tracks = Vec::new();
        for (_, log) in &pieces {
            let model = setup.twin(&setup.servos, log)?.model;
            tracks.push(Track::of_each_joint(&model.robot, model.gravity, &setup.servos, log));
        }

        // Fit number k is made without every `folds`-th piece from the k-th on. The last is made with them all.
        let folds = pieces.len().min(PARTS);
        let numbers: Vec<usize> = (0..=folds).collect();
        progress.expect(STEPS * numbers.len() as u64 + pieces.len() as u64);
        let mut fits = on_all_cores(&numbers, progress, async |&number| {
            let seen = tracks.iter().enumerate().filter(|(piece, _)| piece % folds != number);
            fit_servos(seen.flat_map(|(_, joints)| joints).collect(), &setup.servos, progress).await
        })
        .await;

        let numbered: Vec<_> = pieces.iter().enumerate().collect();
        let judged = on_all_cores(&numbered, progress, async |&(piece, (name, log))| {
            let before = predict(setup, &setup.servos, log).await?;
            let after = predict(setup, &fits[piece % folds].servos, log).await?;
            progress.advance(1);
            Ok(Piece { name: name.clone(), log: log.clone(), before, after })
        })
        .await;
        let pieces = judged.into_iter().collect::<Result<_>>()?;
        let mut twin = Self { estimates: fits.swap_remove(folds).estimates, pieces, warnings };
        twin.doubt(setup);
        Ok(twin)
    }

    /// Over one piece or all of them, and one joint or all of them, once each replay has settled.
    pub fn errors(&self, piece: Option<usize>, joint: Option<usize>) -> Errors {
        let mut squares = [0.0; 3];
        let mut seconds = 0.0;
        for Piece { log, before, after, .. } in &self.pieces[piece.map_or(0..self.pieces.len(), |i| i..i + 1)] {
            let interval = log.duration() / (log.t.len() - 1) as f64;
            for j in joint.map_or(0..log.q.len(), |j| j..j + 1) {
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

    fn doubt(&mut self, setup: &Setup) {
        let Errors { before, after, .. } = self.errors(None, None);
        if after > 1.05 * before {
            self.warnings
                .push("on data kept out, the given servo does better than the fit: keep it, or log more".into());
        }
        for (j, joint) in setup.model.robot.joint_names().enumerate() {
            let Errors { commanded, after, .. } = self.errors(None, Some(j));
            if after > 0.7 * commanded && after > 1.0_f64.to_radians() {
                self.warnings.push(format!(
                    "joint `{joint}` stays mostly unexplained, at {} of the error of its commands alone. It may be \
                     holding or leaning on something; if not, check its columns and their unit",
                    short_number((100.0 * after / commanded).round() / 100.0)
                ));
            }
        }
    }
}

/// The logs with their names or, if there is only one, its parts.
fn pieces(logs: &[Log], warnings: &mut Vec<String>) -> Result<Vec<(String, Log)>> {
    let is_long_enough = |log: &Log| log.duration() >= SHORTEST_PIECE;
    let (usable, short): (Vec<&Log>, Vec<&Log>) = logs.iter().partition(|log| is_long_enough(log));
    warnings.extend(short.iter().map(|log| format!("{}: too short to fit, and left out", log.title())));
    let mut pieces: Vec<_> = usable.iter().map(|&log| (log.title(), log.clone())).collect();
    if let [log] = usable[..] {
        let rows = log.t.len();
        let part =
            |k| (format!("{}, part {}", log.title(), k + 1), log.piece(k * rows / PARTS..(k + 1) * rows / PARTS));
        pieces = (0..PARTS).map(part).filter(|(_, part)| is_long_enough(part)).collect();
    }
    if pieces.len() < 2 {
        let error = Error::new("there is too little motion to fit").help("log ten seconds of it, or more");
        return Err(error.at(logs.first().map_or("", |log| &log.name)));
    }
    Ok(pieces)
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
