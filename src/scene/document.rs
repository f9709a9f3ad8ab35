//! A scene as it was written and then edited, from which each lane's setup is made.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::{Table, Value};

use super::check::{Checked, blame, invalid, place};
use super::file::{SceneFile, known_key};
use super::lanes::Lane;
use super::overrides::{self, Override, anchor_paths, merge};
use super::robot::RobotFiles;
use super::training::Trainings;
use super::unused::Unused;
use super::{Challenge, Lesson, Setup, View, built_in, equation, unused, vary};
use crate::agents::Kind;
use crate::control::Model;
use crate::input::{Error, KeyError, Result, Text, did_you_mean, parse_toml, place_of_key};
use crate::platform::reads::{self, Source};

const LARGEST_FILE: u64 = 16 << 20;

/// A lesson, demo or experiment: a robot, a task, a controller and a world, in one or more lanes.
#[derive(Clone, Debug)]
pub struct Scene {
    text: Arc<Text>,
    path: Option<PathBuf>,
    /// Every key but the lanes.
    base: Table,
    pub(crate) lanes: Vec<Lane>,
    /// What has been set since the text was read, for errors to point at.
    changes: Vec<Override>,
    robots: RobotFiles,
    trainings: Trainings,
}

/// The part of a scene that is for people.
#[derive(Clone, Debug, Default)]
pub struct Presentation {
    pub title: String,
    pub about: String,
    pub view: View,
    pub lesson: Lesson,
}

impl Scene {
    /// Reads a built-in scene by name, or a scene file. Its values are checked when it is run.
    pub fn load(source: impl AsRef<Path>) -> Result<Self> {
        let path = source.as_ref();
        let name = path.to_string_lossy();
        if let Some(text) = built_in::text(&name) {
            return Self::from_text(Text::new(name, text), Path::new(""));
        }
        if !crate::platform::files::exists(path) && path.extension().is_none() && path.components().count() == 1 {
            let unknown = Error::new(format!("`{name}` is neither a built-in scene nor a file"));
            return Err(unknown.help(did_you_mean(&name, built_in::names())));
        }
        let text = Text::read(path, LARGEST_FILE)?;
        if text.content.trim_start().starts_with('<') {
            let help = format!("make a scene for it with `armlab new scene.toml --robot {name}`");
            return Err(Error::new("this is a robot file, not a scene").at(name).help(help));
        }
        Ok(Self { path: Some(path.to_owned()), ..Self::from_text(text, path.parent().unwrap_or(Path::new("")))? })
    }

    /// Reads a scene from TOML. Paths in it are relative to the current folder.
    pub fn parse(toml: &str) -> Result<Self> {
        Self::from_text(Text::new("scene", toml), Path::new(""))
    }

    pub(crate) fn from_text(text: Text, folder: &Path) -> Result<Self> {
        let mut base = parse_toml(&text).map_err(|error| text.explain(error))?;
        let lanes = Lane::read_all(base.remove("lane"));
        anchor_paths(&mut base, folder);
        let (text, robots, trainings) = (Arc::new(text), RobotFiles::default(), Trainings::default());
        let mut scene = Self { text, path: None, base, lanes: Vec::new(), changes: Vec::new(), robots, trainings };
        scene.lanes = lanes.map_err(|wrong| scene.locate(wrong, None, &[]))?;
        scene.lanes.iter_mut().for_each(|lane| anchor_paths(&mut lane.keys, folder));
        Ok(scene)
    }

    /// Sets a key as `--set KEY=VALUE` does: before the lanes' overrides, with the value as TOML or a bare word.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.apply(Override::new(key, overrides::parse_value(value)))
    }

    /// The names of the lanes, in order.
    pub fn lane_names(&self) -> impl Iterator<Item = &str> {
        self.lanes.iter().map(|lane| lane.name.as_str())
    }

    pub(crate) fn lane_named(&self, name: &str) -> Result<usize> {
        let unknown = || Error::new(format!("there is no lane `{name}`")).help(did_you_mean(name, self.lane_names()));
        self.lane_names().position(|lane| lane == name).ok_or_else(unknown)
    }

    /// The text that it was read from.
    pub(crate) fn text(&self) -> &Text {
        &self.text
    }

    /// Its file, unless it is built in.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Its own file, and every file that its lanes read or try to: includes, meshes, logs and all.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let mut files = BTreeSet::from_iter(self.path.clone());
        for lane in 0..self.lanes.len() {
            // A lane that fails may be mended in any file that it got to.
            for read in reads::record(|| self.setup(lane, &[])).1 {
                if let Source::File(path) = read.source {
                    files.insert(path);
                }
            }
        }
        files.into_iter().collect()
    }

    /// Reads its files again. If it has one of its own, edits give way to what that says, and then to `settings`.
    pub(crate) fn reload(&mut self, settings: &[Override]) -> Result<()> {
        (self.robots, self.trainings) = (RobotFiles::new(self.robots.drawn), Trainings::default());
        let Some(path) = &self.path else { return Ok(()) };
        *self = Self { robots: self.robots.clone(), ..Self::load(path)? };
        settings.iter().try_for_each(|change| self.apply(change.clone()))
    }

    /// The same scene, whose robots are read with the shapes that are only for looking at.
    pub(crate) fn drawn(self) -> Self {
        if self.robots.drawn { self } else { Self { robots: RobotFiles::new(true), ..self } }
    }

    /// The scene's own keys, without the lanes.
    pub(crate) fn base(&self) -> &Table {
        &self.base
    }

    /// Whether it is no longer what its text says.
    pub(crate) fn is_edited(&self) -> bool {
        Self::from_text(Text::clone(&self.text), self.folder())
            .map_or(true, |was| was.base != self.base || was.lanes != self.lanes)
    }

    /// Sets a key of the scene, and so of every lane that does not override it.
    pub(crate) fn apply(&mut self, change: Override) -> Result<()> {
        if change.key.split('.').next() == Some("lane") {
            return Err(Error::new("lanes are set in the scene file").at(change.origin));
        }
        change.apply(&mut self.base)?;
        self.changes.retain(|earlier| earlier.key != change.key);
        self.changes.push(change);
        Ok(())
    }

    /// Sets a key of one lane, or else of the scene.
    pub(crate) fn apply_to(&mut self, lane: Option<usize>, change: Override) -> Result<()> {
        let Some(lane) = lane else { return self.apply(change) };
        let path: Vec<&str> = change.key.split('.').collect();
        let mut patch = overrides::patch(&path, &self.keys(Some(lane)), &change.value)?;
        anchor_paths(&mut patch, Path::new(""));
        merge(&mut self.lanes[lane].keys, &patch);
        Ok(())
    }

    /// Takes a key out of the scene, or out of one lane's overrides.
    pub(crate) fn unset(&mut self, lane: Option<usize>, key: &str) {
        overrides::remove(lane.map_or(&mut self.base, |lane| &mut self.lanes[lane].keys), key);
    }

    /// The keys that are given for the scene, or for one lane with its overrides merged in.
    pub(crate) fn keys(&self, lane: Option<usize>) -> Table {
        let mut keys = self.base.clone();
        lane.into_iter().for_each(|lane| merge(&mut keys, &self.lanes[lane].keys));
        keys
    }

    /// The same keys in SI units, with every default that does not depend on the robot filled in.
    pub(crate) fn resolved_keys(&self, lane: Option<usize>) -> Result<Table> {
        let file = SceneFile::read(self.keys(lane)).map_err(|wrong| self.locate(wrong, lane, &[]))?;
        Table::try_from(file).map_err(Error::new)
    }

    /// One lane, checked, with `varied` applied after its own overrides.
    pub(crate) fn setup(&self, lane: usize, varied: &[Override]) -> Result<Setup> {
        let mut keys = self.keys(Some(lane));
        varied.iter().try_for_each(|change| change.apply(&mut keys))?;
        let seed = keys.get("seed").and_then(Value::as_integer).unwrap_or(0) as u64;
        let drawn = vary::draw(&mut keys, seed, varied, self.folder());
        let (swept, varied) = (varied, &drawn.map_err(|wrong| self.locate(wrong, Some(lane), varied))?);
        let Lane { name, keys: own, .. } = &self.lanes[lane];
        let caption = own.get("about").and_then(Value::as_str).map(str::to_owned);
        let locate = |wrong| self.locate(wrong, Some(lane), varied);
        let file = SceneFile::read(keys).map_err(locate)?.with_seed(seed);
        let mut setup = Setup::new(name, caption, &file, &self.robots).map_err(locate)?;
        if setup.agent.kind == Kind::Network && setup.network.is_none() {
            // What else a sweep varies puts one network to the test.
            let mut keys = self.keys(Some(lane));
            let mut of_learn = swept.iter().filter(|change| change.touches(&["learn".to_owned()]));
            of_learn.try_for_each(|change| change.apply(&mut keys))?;
            setup.training = Some(self.trainings.of(&setup, keys, self.folder(), &self.robots).map_err(locate)?);
        }
        setup.model.robot.warnings.extend(self.text.warning.clone());
        // A key of the whole scene may be meant for another lane.
        let is_own = |(key, _): &(String, String)| self.lanes.len() == 1 || overrides::lookup(own, key).is_some();
        let unused = unused::find(&file, &setup, varied).into_iter();
        let (mut own_unused, mut shared): (Unused, Unused) = unused.partition(is_own);
        let overridden = unused::overridden(&self.changes, &self.base, own);
        if self.lanes.len() == 1 { &mut own_unused } else { &mut shared }.extend(overridden);
        setup.model.robot.warnings.extend(unused::warnings(&own_unused));
        Ok(Setup { unused: shared, ..setup })
    }

    /// One lane's arm and gravity, whatever its task and its controller are.
    pub(crate) fn model(&self, lane: usize) -> Result<Model> {
        let model = |file: SceneFile| {
            let gravity = place("world.gravity", file.world.gravity)?;
            file.robot.resolve(file.motor.as_ref(), &file.task, gravity, &self.robots)
        };
        SceneFile::read(self.keys(Some(lane))).and_then(model).map_err(|wrong| self.locate(wrong, Some(lane), &[]))
    }

    /// Every lane, with the whole scene checked.
    pub(crate) fn setups(&self) -> Result<Vec<Setup>> {
        Lane::check_all(&self.lanes).map_err(|wrong| wrong.error)?;
        let mut setups = (0..self.lanes.len()).map(|lane| self.setup(lane, &[])).collect::<Result<Vec<_>>>()?;
        let warnings = unused::warnings(&unused::in_all(setups.iter().map(|setup| setup.unused.clone())));
        setups.iter_mut().for_each(|setup| setup.model.robot.warnings.extend_from_slice(&warnings));
        self.check_presentation(&self.presentation()?, &setups[0]).map_err(|wrong| self.locate(wrong, None, &[]))?;
        Ok(setups)
    }

    pub(crate) fn presentation(&self) -> Result<Presentation> {
        let keys = self.base.iter().filter(|(key, _)| ["title", "about", "view", "lesson"].contains(&key.as_str()));
        let file = SceneFile::read(keys.map(|(key, value)| (key.clone(), value.clone())).collect());
        let SceneFile { title, about, view, lesson, .. } = file.map_err(|wrong| self.locate(wrong, None, &[]))?;
        let stem = Path::new(&self.text.name).file_stem().unwrap_or_default().to_string_lossy();
        Ok(Presentation {
            title: title.unwrap_or_else(|| stem.into_owned()),
            about: about.unwrap_or_default(),
            view: view.unwrap_or_default(),
            lesson: lesson.unwrap_or_default(),
        })
    }

    /// The lane that its challenge is about.
    pub(crate) fn challenged_lane(&self, challenge: &Challenge) -> usize {
        challenge.lane.as_ref().and_then(|name| self.lane_named(name).ok()).unwrap_or(0)
    }

    /// Checks what only a reader would find wrong: the names in the lesson's equation, and the keys that may change.
    pub(crate) fn check_lesson(&self, setups: &[Setup]) -> Result<()> {
        let lesson = self.presentation()?.lesson;
        let lanes = (0..self.lanes.len()).map(|lane| self.resolved_keys(Some(lane))).collect::<Result<Vec<_>>>()?;
        let joints = setups.iter().map(|setup| setup.model.start.len()).max().unwrap_or(0);
        let mut may_change = lesson.challenge.iter().flat_map(|challenge| challenge.may_change.iter().flatten());
        let checked = may_change.try_for_each(|key| known_key(key).map_err(blame("lesson.challenge.may_change")));
        checked.and(equation::check(&lesson, &lanes, joints)).map_err(|wrong| self.locate(wrong, None, &[]))
    }

    /// Takes all its keys and lanes from `other`, and keeps its own text and file.
    pub(crate) fn take_keys(&mut self, other: &Self) {
        self.base.clone_from(&other.base);
        self.lanes.clone_from(&other.lanes);
    }

    fn check_presentation(&self, Presentation { view, lesson, .. }: &Presentation, first: &Setup) -> Checked<()> {
        if let Some(joint) = &view.joint {
            first.model.robot.coordinate_named(joint).map_err(blame("view.joint"))?;
        }
        if let Some(lane) = lesson.challenge.as_ref().and_then(|challenge| challenge.lane.as_ref()) {
            self.lane_named(lane).map_err(blame("lesson.challenge.lane"))?;
        }
        for (i, slider) in view.slider.iter().enumerate() {
            let key = format!("view.slider.{i}");
            if slider.min >= slider.max {
                return Err(invalid(&key, "needs `min` below `max`"));
            }
            let lane = slider.lane.as_ref().map(|lane| self.lane_named(lane)).transpose().map_err(blame(&key))?;
            let mut keys = self.keys(lane);
            let value = overrides::number_for(&slider.key, slider.max.0);
            Override::new(&slider.key, value).apply(&mut keys).map_err(blame(&key))?;
            SceneFile::read(keys).map_err(|wrong| blame(&key)(wrong.error))?;
        }
        Ok(())
    }

    /// The scene as it now is, as a file that gives the same results from any folder.
    pub(crate) fn to_toml(&self) -> Result<String> {
        // A scene may leave a key incomplete for its lanes to fill in, and then it is kept as it was written.
        let mut table = self.resolved_keys(None).unwrap_or_else(|_| self.base.clone());
        table.insert("lane".into(), self.lanes.iter().map(Lane::table).collect::<Vec<_>>().into());
        toml::to_string(&table).map_err(Error::new)
    }

    /// Points an error at whatever gave its key the value: a varied key, the lane, a setting, or the scene's text.
    fn locate(&self, KeyError { key, error }: KeyError, lane: Option<usize>, varied: &[Override]) -> Error {
        let changed =
            |changes: &[Override]| changes.iter().rfind(|change| change.touches(&key)).map(|c| c.origin.clone());
        let written = lane.and_then(|lane| self.lanes[lane].written).map(|index| index.to_string());
        let found = (1..=key.len()).rev().find_map(|depth| {
            let path: Vec<&str> = key[..depth].iter().map(String::as_str).collect();
            let in_lane = |index: &String| place_of_key(&self.text, &[&["lane", index], &path[..]].concat());
            let in_lane = written.as_ref().and_then(in_lane);
            in_lane.or_else(|| changed(&self.changes)).or_else(|| place_of_key(&self.text, &path))
        });
        self.text.explain(error.at(changed(varied).or(found).unwrap_or_else(|| self.text.name.clone())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scenes_files_include_its_robots_parts_whether_sound_broken_or_read_before() {
        let temporary = tempfile::tempdir().unwrap();
        let folder = temporary.path().canonicalize().unwrap();
        let paths = ["arm.xacro", "part.xacro", "scene.toml"].map(|name| folder.join(name));
        std::fs::write(&paths[0], "<robot name='r'><xacro:include filename='part.xacro'/></robot>").unwrap();
        std::fs::write(&paths[2], "robot.source = 'arm.xacro'").unwrap();
        for part in ["<robot><link name='a'/></robot>", "<robot><link"] {
            std::fs::write(&paths[1], part).unwrap();
            let scene = Scene::load(&paths[2]).unwrap();
            assert_eq!([scene.files(), scene.files()], [paths.clone(), paths.clone()]);
        }
    }
}
