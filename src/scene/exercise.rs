//! A teacher's scene, with only what a student was allowed to change taken from theirs.

use std::collections::BTreeSet;
use std::path::Path;

use toml::{Table, Value};

use super::lanes::SCENE_WIDE;
use super::overrides::{flatten, keyed_paths, lookup, paths};
use super::{Challenge, Override, Scene, Setup, Slider};
use crate::control::laws::NAMES;
use crate::input::{Error, Result, did_you_mean};

const MOST_CASES: usize = 32;

pub struct Exercise {
    scene: Scene,
    pub challenge: Challenge,
    lane: usize,
    /// The lane's `robot.source` in a handout, where a DH table stands in place of its file.
    handed_out: Option<Value>,
    pub may_change: Vec<String>,
    /// Those for the keys that may change.
    pub sliders: Vec<Slider>,
}

pub struct HandIn {
    /// The challenge's lane, with the changes that count.
    pub setup: Setup,
    pub cases: Vec<Case>,
    /// Those changes, as `KEY=VALUE`.
    pub taken: Vec<String>,
    /// The keys of the lane and of the challenge that were changed too.
    pub ignored: Vec<String>,
    /// What is wrong with each change that its slider could not have made.
    pub past_sliders: Vec<String>,
}

/// A challenge's lane, with one of its `cases` set.
pub struct Case {
    /// What is set, as `KEY = VALUE`.
    pub label: String,
    pub setup: Setup,
}

impl Case {
    /// Each of a challenge's, set after `changes`. It checks `may_use` too.
    pub fn all(scene: &Scene, challenge: &Challenge, changes: &[Override]) -> Result<Vec<Self>> {
        let (file, names) = (&scene.text().name, NAMES.map(|it| it.name));
        if let Some(name) = challenge.may_use.iter().flatten().find(|name| !names.contains(&name.as_str())) {
            let cause = format!("`lesson.challenge.may_use` has `{name}`, which is no value that a formula is given");
            return Err(Error::new(cause).at(file).help(did_you_mean(name, names)));
        }
        if challenge.cases.len() > MOST_CASES {
            return Err(Error::new(format!("`lesson.challenge.cases` is past the limit of {MOST_CASES}")).at(file));
        }
        let case = |(index, keys): (usize, &Table)| {
            let origin = format!("`lesson.challenge.cases.{index}` in {file}");
            let own = flatten(keys);
            let label = own.iter().map(|it| format!("{} = {}", it.key, it.value)).collect::<Vec<_>>().join(" and ");
            let own = own.into_iter().map(|change| Override { origin: origin.clone(), ..change });
            let all: Vec<Override> = changes.iter().cloned().chain(own).collect();
            Ok(Self { label, setup: scene.setup(scene.challenged_lane(challenge), &all)? })
        };
        challenge.cases.iter().enumerate().map(case).collect()
    }
}

impl Exercise {
    pub fn new(scene: Scene) -> Result<Self> {
        scene.check_lesson(&scene.setups()?)?;
        let shown = scene.presentation()?;
        let refusal = |cause: &str, help: &str| Error::new(cause).at(&scene.text().name).help(help);
        let Some(challenge) = shown.lesson.challenge else {
            return Err(refusal(
                "the exercise has no challenge to mark",
                "add [lesson.challenge]: `armlab new --lesson` shows one",
            ));
        };
        Case::all(&scene, &challenge, &[])?;
        let lane = scene.challenged_lane(&challenge);
        let own = &scene.lanes[lane];
        let acts_on_lane = |slider: &&Slider| match &slider.lane {
            Some(name) => *name == own.name,
            None => lookup(&own.keys, without_index(&slider.key)).is_none(),
        };
        let sliders = shown.view.slider.iter().filter(acts_on_lane).map(|slider| slider.key.clone());
        let may_change = challenge.may_change.clone().unwrap_or_else(|| sliders.collect());
        if may_change.is_empty() {
            return Err(refusal("a student may change nothing", "list the keys in `lesson.challenge.may_change`"));
        }
        let is_for_lane = |slider: &Slider| slider.lane.as_ref().is_none_or(|name| *name == own.name);
        let covers = |key: &String, slider: &Slider| is_within(&slider.key, key) || is_within(key, &slider.key);
        let mut sliders = shown.view.slider;
        sliders.retain(|slider| is_for_lane(slider) && may_change.iter().any(|key| covers(key, slider)));
        // Of two for one key, the lane's own counts.
        sliders.sort_by_key(|slider| slider.lane.is_none());
        let mut seen = BTreeSet::new();
        sliders.retain(|slider| seen.insert(slider.key.clone()));
        let handed_out = lookup(&scene.clone().for_students().keys(Some(lane)), "robot.source").cloned();
        Ok(Self { scene, challenge, lane, handed_out, may_change, sliders })
    }

    /// The teacher's file.
    pub fn path(&self) -> Option<&Path> {
        self.scene.path()
    }

    /// The challenge's lane, with `changes`.
    pub fn setup(&self, changes: &[Override]) -> Result<Setup> {
        self.scene.setup(self.lane, changes)
    }

    pub fn cases(&self, changes: &[Override]) -> Result<Vec<Case>> {
        Case::all(&self.scene, &self.challenge, changes)
    }

    /// No file that `student` names is read, unless its key may change and it `may_name_files`. A key that they left out
    /// stays the teacher's.
    pub fn take_from(&self, student: &Scene, may_name_files: bool) -> Result<HandIn> {
        let name = &self.scene.lanes[self.lane].name;
        let lane = student.lane_named(name).map_err(|error| error.at(&student.text().name))?;
        let (written, theirs) = (student.keys(Some(lane)), student.resolved_keys(Some(lane))?);
        if SCENE_WIDE.iter().filter(|key| written.contains_key(**key)).count() == written.len() {
            return Err(Error::new("there is no scene in the file").at(&student.text().name));
        }
        let teachers = self.scene.resolved_keys(Some(self.lane))?;
        let mut marked = teachers.clone();
        let (mut changes, mut taken) = (Vec::new(), Vec::new());
        for key in self.may_change.iter().filter(|key| entry(&written, key).is_some()) {
            if let Some(value) = entry(&theirs, key).filter(|value| Some(*value) != entry(&marked, key)) {
                let change = Override {
                    origin: format!("`{key}` in {}", student.text().name),
                    ..Override::new(key, value.clone())
                };
                change.apply(&mut marked)?;
                taken.push(format!("{key}={value}"));
                changes.push(change);
            }
        }
        if !may_name_files {
            let mut files = marked.clone();
            let is_theirs =
                |(key, path): &(String, &mut String)| lookup(&teachers, key).and_then(Value::as_str) != Some(path);
            if let Some((key, _)) = keyed_paths(&mut files).into_iter().find(is_theirs) {
                let error = Error::new(format!("`{key}` names a file, which a scene in a zip may not"));
                return Err(error.at(&student.text().name).help("unpack the zip, and mark the folder"));
            }
        }
        let held = self.sliders.iter().filter(|_| !self.challenge.past_sliders);
        let past_sliders = held.filter_map(|slider| past_its_ends(slider, &teachers, &marked)).collect();
        let mut ignored = Vec::new();
        let [marked, theirs] = [marked, theirs].map(|keys| Value::Table(what_decides(keys)));
        differences("", Some(&marked), Some(&theirs), &mut ignored);
        ignored.retain(|key| key != "robot.source" || lookup(&written, key) != self.handed_out.as_ref());
        Ok(HandIn { setup: self.setup(&changes)?, cases: self.cases(&changes)?, taken, ignored, past_sliders })
    }
}

impl Scene {
    /// What the window must hold against its challenge, as `grade` would ignore it: each slider that has changed the
    /// challenge's lane, and whose key may not change.
    pub(crate) fn sliders_to_put_back(&self, challenge: &Challenge, sliders: &[Slider]) -> Vec<String> {
        let (Some(allowed), lane) = (&challenge.may_change, self.challenged_lane(challenge)) else { return Vec::new() };
        let written = self.afresh();
        let [now, was] = [self, &written]
            .map(|scene| scene.resolved_keys(Some(scene.challenged_lane(challenge))).unwrap_or_default());
        let is_out_of_bounds = |slider: &&Slider| {
            let may_change = allowed.iter().any(|key| is_within(&slider.key, key) || is_within(key, &slider.key));
            let is_for_lane = slider.lane.as_ref().is_none_or(|name| *name == self.lanes[lane].name);
            !may_change && is_for_lane && entry(&now, &slider.key) != entry(&was, &slider.key)
        };
        let objection =
            |slider: &Slider| format!("“{}” must stay as it was", slider.label.as_ref().unwrap_or(&slider.key));
        sliders.iter().filter(is_out_of_bounds).map(objection).collect()
    }
}

/// Whether `key` is `outer`, or a part of it.
fn is_within(key: &str, outer: &str) -> bool {
    key.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// The complaint, if a student has set a slider's key to what is neither on the slider nor the teacher's own value.
fn past_its_ends(slider: &Slider, teachers: &Table, marked: &Table) -> Option<String> {
    let numbers = |keys| -> Vec<f64> {
        let values = entry(keys, &slider.key)
            .map_or(&[][..], |value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice));
        values.iter().filter_map(|value| value.as_float().or(value.as_integer().map(|whole| whole as f64))).collect()
    };
    let (min, max, given) = (slider.min.0, slider.max.0, numbers(teachers));
    let slack = 1e-9 * (max - min);
    let value = numbers(marked).into_iter().find(|x| !given.contains(x) && !(min - slack..=max + slack).contains(x))?;
    Some(format!("{} is {value}, and its slider goes from {min} to {max}", slider.key))
}

/// `controller.kp` for `controller.kp.0`.
fn without_index(key: &str) -> &str {
    key.rsplit_once('.').filter(|(_, last)| last.parse::<usize>().is_ok()).map_or(key, |(list, _)| list)
}

/// The value at `key`. One number stands for every entry of a list.
fn entry<'a>(keys: &'a Table, key: &str) -> Option<&'a Value> {
    lookup(keys, key).or(lookup(keys, without_index(key)).filter(|value| !value.is_array()))
}

/// The keys that a verdict depends on. Files go by name alone, as each student keeps them somewhere else.
fn what_decides(mut keys: Table) -> Table {
    let challenge = lookup(&keys, "lesson.challenge").cloned();
    keys.retain(|key, _| !SCENE_WIDE.contains(&key) && key != "about");
    keys.extend(challenge.map(|challenge| ("lesson.challenge".to_owned(), challenge)));
    for path in paths(&mut keys) {
        *path = Path::new(path).file_name().unwrap_or_default().to_string_lossy().into_owned();
    }
    keys
}

fn differences(key: &str, one: Option<&Value>, other: Option<&Value>, found: &mut Vec<String>) {
    let below = |name: &str| if key.is_empty() { name.to_owned() } else { format!("{key}.{name}") };
    match (one, other) {
        _ if one == other => {}
        (Some(Value::Table(one)), Some(Value::Table(other))) => {
            for name in one.keys().chain(other.keys().filter(|name| !one.contains_key(*name))) {
                differences(&below(name), one.get(name), other.get(name), found);
            }
        }
        (Some(Value::Array(one)), Some(Value::Array(other))) if one.len() == other.len() => {
            for (index, (one, other)) in one.iter().zip(other).enumerate() {
                differences(&below(&index.to_string()), Some(one), Some(other), found);
            }
        }
        _ => found.push(key.to_owned()),
    }
}
