//! `[learn]`: what a lane's network is taught by, and how.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use toml::Table;

use super::check::{ANY, Checked, blame, invalid, within};
use super::overrides::flatten;
use super::vary::Vary;
use crate::agents::Kind;
use crate::input::{Angle, Error, Real, Seconds};
use crate::learn::Demonstration;
use crate::robot::Robot;

/// A move may be this far past a joint's limit, as a network's own commands may be before a person takes over.
const PAST_A_LIMIT: f64 = 1.0;

/// Trains the network of an agent of the kind `network`, in place of `agent.network`.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "Learn")]
pub struct LearnTable {
    /// The scripted agent to copy.
    pub teacher: Option<Kind>,
    /// The folder of a LeRobot data set to copy, relative to the scene.
    pub dataset: Option<String>,
    /// Demonstrations that a person gave in the window.
    pub shown: Option<Vec<Shown>>,
    /// How many episodes the teacher gives; 50 unless given. Of a data set, how many are used; all unless given.
    pub episodes: Option<u32>,
    /// Rounds in which the pupil drives and the teacher corrects it. They share the episodes with the first.
    pub dagger: u32,
    /// The channels that it observes. Unless given, all those of numbers but `v` and `age`.
    pub observe: Option<Vec<String>>,
    /// What is drawn afresh for each of the teacher's episodes: a twin's file, or keys with values as `sweep --vary` takes them.
    pub vary: Option<Vary>,
    /// How far each joint is put off its course, so that it is shown the way back too, rad.
    pub noise: Angle,
    /// The number of neurons in each hidden layer.
    pub layers: Vec<u32>,
    /// How many actions it gives at a time, one for each step of `agent.rate`.
    pub chunk: u32,
    /// How many batches it learns from, in all.
    pub steps: u32,
    /// Decides the episodes, the first weights and the batches.
    pub seed: u32,
}

/// One demonstration.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Shown {
    /// That of the run in which it was given.
    pub seed: u64,
    /// The keys that were different then, such as where the arm started.
    #[serde(skip_serializing_if = "Table::is_empty")]
    #[schemars(with = "BTreeMap<String, serde_json::Value>")]
    pub set: Table,
    /// When the person took over, s. Earlier moves are played again, but not learned.
    pub from: Seconds,
    /// Rows of a time, and the position that each joint was sent to. It goes straight from one to the next.
    pub moves: Vec<Vec<Real>>,
}

impl Default for LearnTable {
    fn default() -> Self {
        Self {
            teacher: None,
            dataset: None,
            shown: None,
            episodes: None,
            dagger: 0,
            observe: None,
            vary: None,
            noise: Angle(0.05),
            layers: vec![128; 3],
            chunk: 10,
            steps: 20_000,
            seed: 0,
        }
    }
}

impl LearnTable {
    /// How many episodes the teacher has a part in.
    pub fn taught_episodes(&self) -> u32 {
        self.teacher.map_or(0, |_| self.episodes.unwrap_or(50))
    }

    pub fn shown(&self) -> &[Shown] {
        self.shown.as_deref().unwrap_or_default()
    }

    pub(super) fn check(&self, robot: &Robot) -> Checked<()> {
        if self.teacher.is_none() && self.dataset.is_none() && self.shown.is_none() {
            let help = "give `teacher = \"policy\"`, `dataset = \"folder\"`, or `shown = []` to teach it in the window";
            return Err(blame("learn")(Error::new("`learn` has nothing to learn from").help(help)));
        }
        if self.teacher == Some(Kind::Network) {
            return Err(invalid("learn.teacher", "must be a scripted agent, which `network` is not"));
        }
        within("learn.episodes", self.episodes.unwrap_or(1), 1.0..=1e6)?;
        if self.teacher.is_some() && self.dagger >= self.taught_episodes() {
            let (rounds, episodes) = (u64::from(self.dagger) + 1, self.taught_episodes());
            return Err(invalid("learn.dagger", format!("makes {rounds} rounds, for only {episodes} episodes")));
        }
        if let Some(Vary::Keys(drawn)) = &self.vary
            && let Some(change) =
                flatten(drawn).iter().find(|it| it.key == "agent.rate" || it.key.starts_with("learn."))
        {
            return Err(invalid(
                "learn.vary",
                format!("cannot draw `{}`, which is one for the whole training", change.key),
            ));
        }
        within("learn.noise", self.noise, 0.0..=10.0)?;
        within("learn.chunk", self.chunk, 1.0..=1000.0)?;
        within("learn.steps", self.steps, 1.0..=1e9)?;
        if self.layers.len() > 16 {
            return Err(invalid("learn.layers", format!("has {} layers; the limit is 16", self.layers.len())));
        }
        self.layers.iter().try_for_each(|&neurons| within("learn.layers", neurons, 1.0..=4096.0).map(drop))?;
        self.shown().iter().enumerate().try_for_each(|(i, shown)| shown.check(&format!("learn.shown.{i}"), robot))
    }
}

impl Shown {
    /// Its moves, with nothing observed.
    pub fn commands(&self) -> Demonstration {
        let actions = self.moves.iter().map(|row| row[1..].iter().map(|number| number.0).collect()).collect();
        Demonstration { t: self.moves.iter().map(|row| row[0].0).collect(), observations: Vec::new(), actions }
    }

    /// The time of its last move.
    pub fn end(&self) -> f64 {
        self.moves.last().map_or(0.0, |row| row[0].0)
    }

    fn check(&self, place: &str, robot: &Robot) -> Checked<()> {
        let (key, width) = (format!("{place}.moves"), 1 + robot.dof());
        if self.moves.len() < 2 || self.moves.iter().any(|row| row.len() != width) {
            return Err(invalid(
                &key,
                format!("needs two rows or more, each of {width} numbers: a time, and each joint"),
            ));
        }
        if !self.moves.is_sorted_by(|a, b| a[0] <= b[0]) {
            return Err(invalid(&key, "must be in order of time"));
        }
        self.moves.iter().flatten().try_for_each(|&number| within(&key, number, ANY).map(drop))?;
        for (number, row) in (1..).zip(&self.moves) {
            for (joint, q) in robot.coordinates.iter().zip(&row[1..]) {
                if !(joint.lower - PAST_A_LIMIT..=joint.upper + PAST_A_LIMIT).contains(&q.0) {
                    let cause = format!(
                        "sends `{}` to {} in row {number}, far past its limit. Angles are in radians",
                        joint.name, q.0
                    );
                    return Err(invalid(&key, cause));
                }
            }
        }
        within(&key, self.end(), 0.0..=3600.0)?;
        within(&format!("{place}.from"), self.from, 0.0..=self.end()).map(drop)
    }
}
