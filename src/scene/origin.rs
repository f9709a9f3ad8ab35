//! Where an edited scene came from.

use std::path::Path;

use super::overrides::{anchor_paths, flatten, lookup};
use super::{Override, Scene, ThingToTry, built_in};
use crate::input::Result;

impl Scene {
    /// The folder that the paths in its text are relative to.
    pub(crate) fn folder(&self) -> &Path {
        self.path().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// The scene before any edit.
    pub(crate) fn as_written(&self) -> Self {
        self.with_keys_of(Self::from_text(self.text().clone(), self.folder()).ok())
    }

    /// The built-in scene that it is, or that its link was made from.
    pub(crate) fn built_in(&self) -> Option<Self> {
        let name = &self.text().name;
        built_in::text(name).filter(|_| self.path().is_none()).and_then(|_| Self::load(name).ok())
    }

    /// The lesson that its things to try were written for. A link to a built-in one holds someone's edits to that.
    pub(crate) fn afresh(&self) -> Self {
        let written = self.as_written();
        let things_to_try = |scene: &Self| scene.presentation().map(|shown| shown.lesson.things_to_try).ok();
        let lesson = self.built_in().filter(|lesson| things_to_try(lesson) == things_to_try(&written));
        written.with_keys_of(lesson)
    }

    /// The lesson afresh, with what `thing` sets.
    pub(crate) fn trying(&self, thing: &ThingToTry) -> Result<Self> {
        let (mut scene, mut set) = (self.afresh(), thing.set.clone());
        let lane = thing.lane.as_ref().map(|name| scene.lane_named(name)).transpose()?;
        anchor_paths(&mut set, self.folder());
        for change in flatten(&set) {
            scene.apply_to(lane, change)?;
        }
        Ok(scene)
    }

    fn with_keys_of(&self, other: Option<Self>) -> Self {
        let mut scene = self.clone();
        if let Some(other) = other {
            scene.take_keys(&other);
        }
        scene
    }

    /// Takes all its keys from `other`, but for a student's name and answer.
    pub(crate) fn take_all_but_student(&mut self, other: &Self) -> Result<()> {
        let student = lookup(self.base(), "lesson.student").cloned();
        self.take_keys(other);
        student.map_or(Ok(()), |student| self.apply(Override::new("lesson.student", student)))
    }

    /// With no student's name or answer.
    pub(crate) fn unsigned(mut self) -> Self {
        self.unset(None, "lesson.student");
        self
    }
}
