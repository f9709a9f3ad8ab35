//! Changing the open scene, with undo. An edit that makes the scene invalid is refused, and the old one runs on.

use std::collections::VecDeque;

use toml::Value;

use super::Session;
use crate::control::Gains;
use crate::input::{Angle, Error, Result, Seconds, from_toml};
use crate::output::short_number;
use crate::scene::overrides::{flatten, lookup};
use crate::scene::{Override, Preset, Scene, Student, ThingToTry, mass_to_offer};

const MOST_UNDOS: usize = 200;

#[derive(Default)]
pub struct Undo {
    back: VecDeque<Scene>,
    forward: Vec<Scene>,
    /// Whether the drag or key press that made the last edit is still going on.
    in_gesture: bool,
}

/// A scene that runs, in place of one that was refused.
pub struct Offer {
    pub words: String,
    pub scene: Scene,
}

impl Session {
    /// Applies `change` and runs the lanes again. Returns whether the scene took it; if not, `error` says why.
    pub fn edit(&mut self, change: impl FnOnce(&mut Scene) -> Result<()>) -> bool {
        self.release();
        let mut scene = self.scene.clone();
        match change(&mut scene).and_then(|()| self.adopt(scene.clone(), !self.undo.in_gesture)) {
            Ok(old) => self.remember(old),
            Err(error) => self.refuse(error, Some(scene)),
        }
        self.error.is_none()
    }

    /// Shows why the scene that was `tried` cannot run. If its robot has no masses, it offers to guess them.
    pub fn refuse(&mut self, error: Error, tried: Option<Scene>) {
        self.offer = mass_to_offer(&error).zip(tried).and_then(|(mass, mut scene)| {
            scene.apply(Override::new("robot.guess_mass", mass)).ok()?;
            Some(Offer { words: format!("Guess the masses: {} kg in all", short_number(mass)), scene })
        });
        self.error = Some(error);
    }

    /// Sets a key of the scene, or of one lane.
    pub fn set(&mut self, lane: Option<usize>, key: &str, value: impl Into<Value>) -> bool {
        self.edit(|scene| scene.apply_to(lane, Override::new(key, value)))
    }

    /// Sets a key wherever the chosen lane gets it from: its own overrides if it has the key, or else the scene.
    pub fn set_in_force(&mut self, key: &str, value: impl Into<Value>) -> bool {
        self.set(lookup(&self.scene.lanes[self.lane].keys, key).map(|_| self.lane), key, value)
    }

    pub fn apply_preset(&mut self, preset: &Preset) -> bool {
        self.edit(|scene| flatten(&preset.set).into_iter().try_for_each(|change| scene.apply(change)))
    }

    /// Plays the lesson afresh, with what `thing` sets. One undo brings back what was there.
    pub fn try_out(&mut self, thing: &ThingToTry) {
        self.end_gesture();
        let is_same = |tried: &Scene| tried.base() == self.scene.base() && tried.lanes == self.scene.lanes;
        let tried = self.scene.trying(thing).and_then(|tried| {
            let mut signed = self.scene.clone();
            signed.take_all_but_student(&tried).map(|()| signed)
        });
        if !tried.as_ref().is_ok_and(is_same) && self.edit(|scene| tried.map(|tried| *scene = tried)) {
            self.is_trying = true;
        }
        self.end_gesture();
        self.restart();
    }

    /// A lane's number at `key` in SI units, or the first of a list of them. Gains are known even if not given.
    pub fn number(&self, lane: Option<usize>, key: &str) -> Option<f64> {
        let given = |keys: &toml::Table| {
            let value = lookup(keys, key)?;
            let value = value.get(self.joint).or(value.get(0)).unwrap_or(value).clone();
            from_toml(value.clone()).map(|Angle(x)| x).or(from_toml(value).map(|Seconds(x)| x)).ok()
        };
        let chosen = lane.unwrap_or(self.lane);
        let Gains { kp, ki, kd } = self.runs[chosen].setup.tuning.gains[self.joint_in(chosen)];
        let gain = [("controller.kp", kp), ("controller.ki", ki), ("controller.kd", kd)]
            .into_iter()
            .find(|(name, _)| *name == key);
        let written = given(&self.scene.keys(lane)).or(gain.map(|(_, gain)| gain));
        written.or_else(|| given(&self.scene.resolved_keys(Some(chosen)).ok()?))
    }

    /// Ends a drag or key press, so that the next edit is a new step to undo.
    pub fn end_gesture(&mut self) {
        self.release();
        self.undo.in_gesture = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.back.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undo.forward.is_empty()
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        let undone = self.undo.back.pop_back().and_then(|scene| self.go_back_to(scene));
        self.undo.forward.extend(undone);
    }

    pub fn redo(&mut self) {
        self.end_gesture();
        let redone = self.undo.forward.pop().and_then(|scene| self.go_back_to(scene));
        self.undo.back.extend(redone);
    }

    /// What a student has written is no step to undo, and outlasts them all.
    fn go_back_to(&mut self, mut scene: Scene) -> Option<Scene> {
        if let Some(student) = lookup(self.scene.base(), "lesson.student") {
            scene.apply(Override::new("lesson.student", student.clone())).ok()?;
        }
        self.is_trying = false;
        self.adopt(scene, true).ok()
    }

    pub fn type_in(&mut self, student: Student) {
        self.typed = Some(student.clone());
        self.sign(student);
    }

    /// Saves a student's name and answer with the scene. No lane need run again for that.
    pub fn sign(&mut self, student: Student) {
        let written = Value::try_from(&student).map_err(Error::new);
        match written.and_then(|value| self.scene.apply(Override::new("lesson.student", value))) {
            Ok(()) => (self.shown.lesson.student, self.edits) = (Some(student), self.edits + 1),
            Err(error) => self.refuse(error, None),
        }
    }

    pub(super) fn remember(&mut self, old: Scene) {
        self.is_trying = false;
        self.scene_revision += 1;
        self.edits += 1;
        if !std::mem::replace(&mut self.undo.in_gesture, true) {
            self.undo.back.push_back(old);
            self.undo.forward.clear();
            if self.undo.back.len() > MOST_UNDOS {
                self.undo.back.pop_front();
            }
        }
    }

    /// Runs `scene` in place of the open one, which it returns.
    fn adopt(&mut self, scene: Scene, compare: bool) -> Result<Scene> {
        if self.is_watching() {
            return Err(Error::new("another program is driving this scene, so it cannot be edited here"));
        }
        let (setups, shown) = (scene.setups()?, scene.presentation()?);
        let (old, new) = (&self.shown.view, &shown.view);
        if let Some(plots) = new.plots.as_ref().filter(|_| new.plots != old.plots) {
            self.plots.clone_from(plots);
        }
        if let Some(overlays) = new.overlays.as_ref().filter(|_| new.overlays != old.overlays) {
            self.overlays.clone_from(overlays);
        }
        if let Some(name) = new.joint.as_ref().filter(|_| new.joint != old.joint) {
            self.joint = setups[0].model.robot.coordinate_named(name)?;
        }
        (self.shown, self.error) = (shown, None);
        (self.attempt, self.training.is_put_off) = (None, false);
        self.scene_revision += 1;
        self.edits += 1;
        self.rebuild(setups, compare);
        if !self.playback.playing {
            // Nothing else would draw the rest of the plots, or judge the challenge.
            let room = self.runs.iter().map(|run| run.history.room(run.setup.timestep)).fold(f64::INFINITY, f64::min);
            self.playback.horizon = self.playback.horizon.max(self.playback.cursor + room).min(self.duration());
        }
        Ok(std::mem::replace(&mut self.scene, scene))
    }
}
