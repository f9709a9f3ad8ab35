//! One student's mark.

use super::delivery::{Content, File};
use super::students::Student;
use crate::experiment::marking::{Marking, faults, forbidden_names};
use crate::input::{Error, Result};
use crate::scene::{self, Exercise, HandIn, Metrics};
use crate::sim::Simulation;

#[derive(Default)]
pub struct Grade {
    pub name: String,
    pub id: String,
    /// `passed`, `failed`, `unreadable` or `missing`.
    pub verdict: &'static str,
    /// The share of the challenge's conditions that were met, by changes that were allowed.
    pub mark: f64,
    pub metrics: Metrics,
    pub taken: Vec<String>,
    pub ignored: Vec<String>,
    /// What they typed.
    pub student: scene::Student,
    /// Why it did not pass.
    pub reason: String,
    pub tries: usize,
    /// The one that was marked.
    pub file: String,
    /// Of its file's encoding, which may have spoiled the name or the answer.
    pub warning: Option<String>,
}

impl Grade {
    pub(super) fn of(student: &Student, exercise: &Exercise) -> Self {
        let mut tries: Vec<&File> = student.files.iter().filter(|file| file.is_a_try()).collect();
        tries.sort_by_key(|file| std::cmp::Reverse(file.lateness()));
        let mut grade =
            Self { name: student.name.clone(), id: student.id.clone(), tries: tries.len(), ..Self::default() };
        // The handout itself is often sent back beside the work.
        let is_worked_on = |file: &&&File| !take(exercise, file).is_ok_and(|hand_in| hand_in.taken.is_empty());
        let marked = match (tries.iter().find(is_worked_on).or(tries.first()), &student.files[..]) {
            (Some(file), _) => grade.mark(exercise, file),
            (None, []) => {
                (grade.verdict, grade.reason) = ("missing", "nothing was handed in".into());
                Ok(())
            }
            (None, files) => {
                let names: Vec<&str> = files.iter().take(5).map(|file| file.place.file_name()).collect();
                Err(Error::new(format!("there is no scene, only {}", names.join(", "))))
            }
        };
        if let Err(error) = marked {
            grade.verdict = "unreadable";
            grade.reason = error.to_string().replace("\n  ┌─ ", ", at ").replace("\n  = ", "; ");
        }
        if student.is_stranger {
            grade.reason = format!("not on the roster; {}", grade.reason).trim_end_matches("; ").to_owned();
        }
        grade
    }

    fn mark(&mut self, exercise: &Exercise, file: &File) -> Result<()> {
        self.file = file.place.path();
        if let Content::Scene(scene) = &file.content {
            self.warning.clone_from(&scene.text().warning);
            self.student = scene.presentation()?.lesson.student.unwrap_or_default();
        }
        let HandIn { setup, cases, taken, ignored, past_sliders } = take(exercise, file)?;
        (self.taken, self.ignored, self.verdict) = (taken, ignored, "failed");
        if !past_sliders.is_empty() {
            self.reason = past_sliders.join("; ");
            return Ok(());
        }
        let summary = Simulation::from_setup(&setup).finish();
        // A typed law that breaks down has been read, and is wrong.
        if let Some(fault) = summary.reason.as_ref().filter(|_| setup.tuning.formula().is_none()) {
            return Err(Error::new(format!("the run broke down: {fault}")));
        }
        self.metrics = summary.metrics.clone();
        if self.taken.is_empty() {
            self.reason = "it is untouched: no key that may change was changed".into();
            return Ok(());
        }
        let verdict = Marking::new(&exercise.challenge, &setup, cases).finish(&summary);
        let is_fair = forbidden_names(&exercise.challenge, &setup).is_none();
        (self.verdict, self.mark) = (verdict.verdict, if is_fair { verdict.share_met() } else { 0.0 });
        self.reason = [faults(&verdict, &summary), verdict.objections].concat().join("; ");
        Ok(())
    }
}

fn take(exercise: &Exercise, file: &File) -> Result<HandIn> {
    match &file.content {
        Content::Scene(scene) => exercise.take_from(scene, !file.place.is_zipped),
        Content::Broken(error) => Err(error.clone()),
        Content::Companion | Content::Other => Err(Error::new("it is no scene")),
    }
}
