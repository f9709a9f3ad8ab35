//! Marking what students hand in.

use std::path::{Path, PathBuf};

use crate::input::{Error, Result};
use crate::output::{csv_text, push_number};
use crate::platform::parallel;
use crate::scene::{Exercise, HandIn, Metric, Metrics, Scene, Student};
use crate::sim::{Ending, Simulation};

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
        self.student = scene.presentation()?.lesson.student.unwrap_or_default();
        let HandIn { setup, taken, ignored } = exercise.take_from(&scene)?;
        (self.taken, self.ignored) = (taken, ignored);
        let summary = Simulation::from_setup(&setup).finish();
        if let Some(fault) = summary.reason {
            return Err(Error::new(format!("the run broke down: {fault}")));
        }
        let verdict = exercise.challenge.judge(&summary.name, &summary.metrics, summary.ending == Ending::Ok);
        let unmet = verdict.conditions.iter().filter(|condition| !condition.met);
        let unmet = unmet
            .map(|it| format!("{} is {}, not {} {}", it.metric.key(), it.metric.show(it.value), it.sign(), it.bound));
        self.reason = match summary.ending {
            Ending::Ok => unmet.collect::<Vec<_>>().join("; "),
            ending => format!("the run {}", ending.word()),
        };
        (self.verdict, self.metrics) = (verdict.verdict, summary.metrics);
        Ok(())
    }
}

/// A row a file, with the metrics that apply to any of them and those of the challenge.
pub fn csv(exercise: &Exercise, grades: &[Grade]) -> String {
    let challenge = &exercise.challenge;
    let is_wanted = |metric: &Metric| {
        let is_set = challenge.at_most.contains_key(metric) || challenge.at_least.contains_key(metric);
        is_set || grades.iter().any(|grade| grade.metrics.get(*metric).is_some())
    };
    let metrics: Vec<Metric> = Metric::ALL.iter().copied().filter(is_wanted).collect();
    let keys: String = metrics.iter().map(|metric| format!("{},", metric.key())).collect();
    let mut csv = format!("name,verdict,{keys}taken,ignored,student,answer,reason,file\n");
    for grade in grades {
        csv += &format!("{},{},", csv_text(&grade.name()), grade.verdict);
        for &metric in &metrics {
            if let Some(value) = grade.metrics.get(metric) {
                push_number(&mut csv, value);
            }
            csv.push(',');
        }
        let [taken, ignored] = [&grade.taken, &grade.ignored].map(|keys| keys.join("; "));
        let file = grade.file.to_string_lossy().into_owned();
        let cells = [&taken, &ignored, &grade.student.name, &grade.student.answer, &grade.reason, &file];
        csv += &(cells.map(|cell| csv_text(cell)).join(",") + "\n");
    }
    csv
}
