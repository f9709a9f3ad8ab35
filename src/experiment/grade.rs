//! Marking what students hand in.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::marking::{Marking, faults};
use crate::input::{Error, Result};
use crate::output::{Csv, Kind};
use crate::platform::{StagedFile, parallel};
use crate::scene::{Exercise, HandIn, Metric, Metrics, Scene, Student};
use crate::sim::Simulation;

#[derive(Default)]
pub struct Grade {
    pub file: PathBuf,
    /// `passed`, `failed` or `unreadable`.
    pub verdict: &'static str,
    pub metrics: Metrics,
    pub taken: Vec<String>,
    pub ignored: Vec<String>,
    pub student: Student,
    /// Why it did not pass.
    pub reason: String,
    /// Of its file's encoding, which may have spoiled the name or the answer.
    pub warning: Option<String>,
}

pub fn grade_all(exercise: &Exercise, files: &[PathBuf]) -> Vec<Grade> {
    parallel::map(files, |file| {
        let mut grade = Grade { file: file.clone(), ..Grade::default() };
        if let Err(error) = grade.mark(exercise, file) {
            grade.verdict = "unreadable";
            grade.reason = error.to_string().replace("\n  ┌─ ", ", at ").replace("\n  = ", "; ");
        }
        grade
    })
}

impl Grade {
    /// The file's stem.
    pub fn name(&self) -> String {
        self.file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn mark(&mut self, exercise: &Exercise, file: &Path) -> Result<()> {
        // From here, so that a file is never taken for the built-in scene of its name.
        let scene = Scene::load(if file.extension().is_some() { file.to_owned() } else { Path::new(".").join(file) })?;
        self.warning.clone_from(&scene.text().warning);
        self.student = scene.presentation()?.lesson.student.unwrap_or_default();
        let HandIn { setup, cases, taken, ignored } = exercise.take_from(&scene)?;
        (self.taken, self.ignored) = (taken, ignored);
        let summary = Simulation::from_setup(&setup).finish();
        // A typed law that breaks down has been read, and is wrong.
        if let Some(fault) = summary.reason.as_ref().filter(|_| setup.tuning.formula().is_none()) {
            return Err(Error::new(format!("the run broke down: {fault}")));
        }
        let verdict = Marking::new(&exercise.challenge, &setup, cases).finish(&summary);
        self.reason = [faults(&verdict, &summary), verdict.objections].concat().join("; ");
        (self.verdict, self.metrics) = (verdict.verdict, summary.metrics);
        Ok(())
    }
}

/// A row a file, with the metrics that apply to any of them and those of the challenge.
pub fn write(path: &Path, exercise: &Exercise, grades: &[Grade]) -> Result<()> {
    let challenge = &exercise.challenge;
    let is_wanted = |metric: &Metric| {
        let is_set = challenge.at_most.contains_key(metric) || challenge.at_least.contains_key(metric);
        is_set || grades.iter().any(|grade| grade.metrics.get(*metric).is_some())
    };
    let metrics: Vec<Metric> = Metric::ALL.iter().copied().filter(is_wanted).collect();
    let header = ["name", "verdict"].into_iter().chain(metrics.iter().map(|metric| metric.key()));
    let header = header.chain(["taken", "ignored", "student", "answer", "reason", "file"]);
    let mut table = Csv::for_excel(Kind::TABLE.create(path)?, header)?;
    for grade in grades {
        table.texts([&grade.name(), grade.verdict])?;
        table.numbers(metrics.iter().map(|&metric| grade.metrics.get(metric)))?;
        table.texts([&grade.taken, &grade.ignored].map(|keys| keys.join("; ")))?;
        table.texts([&grade.student.name, &grade.student.answer, &grade.reason, &*grade.file.to_string_lossy()])?;
        table.end_row()?;
    }
    table.finish()?.commit()
}

/// Whether this is a table that [`write`] wrote, and so nobody's hand-in.
pub fn is_table_of_grades(path: &Path) -> bool {
    let mut start = Vec::new();
    if let Ok(Some(file)) = StagedFile::replaces(path) {
        let _ = file.take(32).read_to_end(&mut start);
    }
    String::from_utf8_lossy(&start).trim_start_matches('\u{feff}').starts_with("name,verdict,")
}
