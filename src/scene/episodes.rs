//! The lanes that a network is trained in: its own, in the model, with no `[reality]` but what `learn.vary` draws.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use toml::{Table, Value};

use super::check::{Checked, blame, invalid};
use super::file::SceneFile;
use super::learn::{LearnTable, Shown};
use super::overrides::{Override, flatten, remove};
use super::robot::RobotFiles;
use super::training::{Training, Trainings};
use super::{Setup, vary};
use crate::agents::Kind;
use crate::formats::lerobot::{DataSet, ENVIRONMENT};
use crate::input::Error;
use crate::interface::{Channel, Channels};

/// What a network is not trained with.
const LEFT_OUT: [&str; 10] =
    ["title", "about", "view", "lesson", "seed", "reality", "vary", "uncertainty", "agent.network", "world.ghost"];
/// Given `v`, a clone learns to copy its own last motion, and `age` tells it nothing about the task.
const UNUSUAL: [&str; 3] = ["v", "age", "advice"];
/// A run's seed is below this, and an episode's is not.
const FIRST_SEED: u64 = 1 << 63;

impl Trainings {
    /// The training of the lane `setup`, whose `keys` are as they were before anything was varied or drawn.
    pub(super) fn of(
        &self,
        setup: &Setup,
        mut keys: Table,
        folder: &Path,
        robots: &RobotFiles,
    ) -> Checked<Arc<Training>> {
        LEFT_OUT.iter().for_each(|key| remove(&mut keys, key));
        // A visitor's drags try the pupil out, and are no part of its schooling.
        for hand in keys.get_mut("hand").and_then(Value::as_array_mut).into_iter().flatten() {
            hand.as_table_mut().and_then(|hand| hand.remove("moves"));
        }
        let learn = SceneFile::read(keys.clone())?.learn.unwrap_or_default();
        learn.check(&setup.model.robot)?;
        let features = learn.dataset.as_ref().map(|folder| DataSet::open(Path::new(folder))).transpose();
        let features =
            features.map_err(blame("learn.dataset"))?.map(|set| set.entry_names(ENVIRONMENT).unwrap_or_default());
        let channels = observed(&learn, setup, features.as_deref())?;

        let training = self.get_or_make(deciding(keys.clone(), &learn), || {
            let (folder, robots, channels) = (folder.to_owned(), robots.clone(), channels.clone());
            let training = Training { learn, channels, keys, folder, robots, outcome: OnceLock::new() };
            if training.learn.teacher.is_some() {
                training.episode(0)?;
            }
            for (index, shown) in training.learn.shown().iter().enumerate() {
                training.replay(shown).map_err(|wrong| blame(&format!("learn.shown.{index}"))(wrong.error))?;
            }
            Ok(training)
        })?;
        if training.channels != channels {
            return Err(invalid("learn", "has been trained for other channels than this run has"));
        }
        Ok(training)
    }
}

/// Those of the `keys` that the weights follow from. One that every episode sets for itself does not count.
fn deciding(mut keys: Table, learn: &LearnTable) -> Table {
    let named = |table: &Table| flatten(table).into_iter().map(|change| change.key).collect::<Vec<_>>();
    let mut sets: Vec<_> = learn.shown().iter().map(|shown| named(&shown.set)).collect();
    if learn.teacher.is_some() {
        sets.push(if let Some(vary::Vary::Keys(drawn)) = &learn.vary { named(drawn) } else { Vec::new() });
    }
    for key in sets.first().into_iter().flatten().filter(|key| sets.iter().all(|set| set.contains(key))) {
        // It is blanked and not removed, which would move the rest of a list up.
        let _ = Override::new(key, false).apply(&mut keys);
    }
    keys
}

/// What the network observes. `recorded` names the entries of a data set's environment state.
fn observed(learn: &LearnTable, setup: &Setup, recorded: Option<&[String]>) -> Checked<Channels> {
    let all = setup.channels();
    let lacks = |channel: &Channel| {
        let recorded = recorded.filter(|_| !["q", "tip"].contains(&channel.name.as_str()))?;
        channel.entries().iter().find(|entry| !recorded.contains(entry)).cloned()
    };
    let channels = match &learn.observe {
        Some(names) => all.choose(names).map_err(blame("learn.observe"))?,
        None => {
            // An episodic task has no goal, and elbows are worth leaving out of a recording.
            let is_blank = |name: &str| match name {
                "goal" => setup.work.is_episodic(),
                _ => name == "elbows" && all.usual().get(name).is_none(),
            };
            let mut names = all.names();
            names.retain(|name| {
                !UNUSUAL.contains(name) && !is_blank(name) && !all.get(name).is_some_and(Channel::is_picture)
            });
            all.among(&names)
        }
    };
    if let Some(unfit) = channels.iter().find(|channel| channel.is_picture() || channel.name == "advice") {
        let help =
            "a perceptron learns from what the sensors report as numbers. To learn from pictures, `export` to LeRobot";
        return Err(blame("learn.observe")(
            Error::new(format!("`learn.observe` cannot have `{}`", unfit.name)).help(help),
        ));
    }
    if channels.size() == 0 {
        return Err(invalid("learn.observe", "needs at least one channel"));
    }
    if let Some((channel, entry)) = channels.iter().find_map(|channel| Some((channel, lacks(channel)?))) {
        let error =
            Error::new(format!("the data set's `{ENVIRONMENT}` has no `{entry}`, for the channel `{}`", channel.name));
        return Err(blame("learn.dataset")(error.help("list what it does have in `learn.observe`, such as [\"q\"]")));
    }
    let is_known = |entry: &&String| all.iter().any(|channel| channel.entries().contains(entry));
    match recorded.into_iter().flatten().find(|entry| learn.observe.is_none() && !is_known(entry)) {
        Some(entry) => {
            let error = Error::new(format!("the data set's `{ENVIRONMENT}` has `{entry}`, which this scene has not"));
            Err(blame("learn.dataset")(error.help("to learn without it, list the channels in `learn.observe`")))
        }
        None => Ok(channels),
    }
}

impl Training {
    /// One of the teacher's episodes. It is the lane's agent, and so gives the channel `advice`.
    pub fn episode(&self, number: u32) -> Checked<Setup> {
        let seed = FIRST_SEED | u64::from(self.learn.seed) << 31 | u64::from(number);
        let mut keys = self.keys.clone();
        keys.extend(keys["learn"].get("vary").cloned().map(|drawn| ("vary".to_owned(), drawn)));
        let of_learn = |wrong: crate::input::KeyError| blame("learn.vary")(wrong.error);
        vary::draw(&mut keys, seed, &[], &self.folder).map_err(of_learn)?;
        let setup = self.lane(keys, seed, self.learn.teacher.unwrap_or(Kind::Network));
        if self.learn.vary.is_some() { setup.map_err(of_learn) } else { setup }
    }

    /// The lane that a demonstration was given in, with nothing to drive it yet.
    pub fn replay(&self, shown: &Shown) -> Checked<Setup> {
        let mut keys = self.keys.clone();
        flatten(&shown.set).iter().try_for_each(|change| change.apply(&mut keys)).map_err(blame("learn.shown"))?;
        self.lane(keys, shown.seed, Kind::Network).map_err(|wrong| blame("learn.shown")(wrong.error))
    }

    fn lane(&self, keys: Table, seed: u64, kind: Kind) -> Checked<Setup> {
        let mut file = SceneFile::read(keys)?.with_seed(seed);
        file.agent.kind = kind;
        let setup = Setup { ghost: false, ..Setup::new("training", None, &file, &self.robots)? };
        match self.channels.iter().find(|channel| setup.channels().get(&channel.name) != Some(channel)) {
            Some(channel) => {
                Err(invalid("learn", format!("changes the channel `{}`, which it observes", channel.name)))
            }
            None => Ok(setup),
        }
    }
}
