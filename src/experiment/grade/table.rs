//! The marks as a table for a gradebook.

use std::path::Path;

use super::mark::Grade;
use crate::input::Result;
use crate::output::{Csv, Kind};
use crate::scene::{Challenge, Metric};

/// A row a student, with the metrics that apply to any of them and those of the challenge.
pub fn write(path: &Path, challenge: &Challenge, grades: &[Grade]) -> Result<()> {
    let is_wanted = |metric: &Metric| {
        let is_set = challenge.at_most.contains_key(metric) || challenge.at_least.contains_key(metric);
        is_set || grades.iter().any(|grade| grade.metrics.get(*metric).is_some())
    };
    let metrics: Vec<Metric> = Metric::ALL.iter().copied().filter(is_wanted).collect();
    let header = ["name", "verdict", "mark", "id"].into_iter().chain(metrics.iter().map(|metric| metric.key()));
    let header = header.chain(["taken", "ignored", "student", "answer", "reason", "file", "tries"]);
    let mut table = Csv::for_excel(Kind::TABLE.create(path)?, header)?;
    for grade in grades {
        table.texts([&grade.name, grade.verdict]);
        table.numbers([grade.mark]);
        table.texts([&grade.id]);
        table.numbers(metrics.iter().map(|&metric| grade.metrics.get(metric)));
        table.texts([&grade.taken, &grade.ignored].map(|keys| keys.join("; ")));
        table.texts([&grade.student.name, &grade.student.answer, &grade.reason, &grade.file]);
        table.numbers([grade.tries as f64]);
        table.end_row()?;
    }
    table.finish()?.commit()
}
