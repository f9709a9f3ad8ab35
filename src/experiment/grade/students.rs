//! Telling whose each file is.
//!
//! A site's label settles it. Otherwise each file, folder or zip in what was given is one student's, but for a folder
//! that is plainly a whole class's.

use std::collections::BTreeMap;
use std::path::Path;

use super::delivery::{Content, File};
use super::sites::Label;

#[derive(Default)]
pub struct Student {
    pub name: String,
    /// From the roster or the site, or else empty.
    pub id: String,
    /// What tells them from another of that name, if there is no id.
    pub folder: String,
    pub files: Vec<File>,
    /// There is a roster, and they are not on it.
    pub is_stranger: bool,
}

impl File {
    /// The name that was typed in the scene.
    pub fn signature(&self) -> Option<String> {
        let Content::Scene(scene) = &self.content else { return None };
        let name = scene.presentation().ok()?.lesson.student?.name.trim().to_lowercase();
        (!name.is_empty()).then_some(name)
    }

    pub fn is_a_try(&self) -> bool {
        matches!(self.content, Content::Scene(_) | Content::Broken(_))
    }

    fn label(&self) -> Option<Label> {
        self.place.parts.iter().flat_map(|part| part.split(['/', '\\'])).find_map(Label::read)
    }

    /// Greater for a later try: by the site's label, then by the number of a copy, and then by when it was changed.
    pub fn lateness(&self) -> (u64, u64, &[u64]) {
        let copy = split_number(stem(self.place.file_name())).1;
        (self.label().map_or(0, |label| label.attempt), copy, &self.place.changed)
    }
}

/// The students, and the paths of the files that are nobody's.
pub fn sort_out(files: Vec<File>) -> (Vec<Student>, Vec<String>) {
    let mut labelled: BTreeMap<String, Student> = BTreeMap::new();
    let (mut titled, mut plain) = (Vec::new(), Vec::new());
    for file in files {
        match file.label() {
            None => plain.push(file),
            Some(label) => {
                titled.extend(label.has_title().then(|| label.id.clone()));
                let new = || Student { name: label.name.clone(), id: label.id.clone(), ..Student::default() };
                labelled.entry(label.id.clone()).or_insert_with(new).files.push(file);
            }
        }
    }
    let title = shared_title(&titled);
    for student in labelled.values_mut().filter(|student| titled.contains(&student.id)) {
        student.name.drain(..title);
        student.id.clone_from(&student.name);
    }
    let mut students: Vec<Student> = labelled.into_values().collect();
    let mut passed_over = Vec::new();
    divide(plain, 0, &mut students, &mut passed_over);
    students.sort_by_key(|student| student.name.to_lowercase());
    (students, passed_over)
}

/// The length of what all of Blackboard's labels start with, up to an underscore.
fn shared_title(labels: &[String]) -> usize {
    let Some(first) = labels.first() else { return 0 };
    let ends = first.match_indices('_').map(|(at, _)| at + 1);
    ends.rev().find(|&end| labels.iter().all(|label| label.starts_with(&first[..end]))).unwrap_or(0)
}

/// Shares out files whose places are the same for `depth` parts.
fn divide(files: Vec<File>, depth: usize, students: &mut Vec<Student>, passed_over: &mut Vec<String>) {
    let mut groups: BTreeMap<String, Vec<File>> = BTreeMap::new();
    for file in files {
        groups.entry(file.place.parts[depth].clone()).or_default().push(file);
    }
    let with_tries = groups.values().filter(|files| files.iter().any(File::is_a_try)).count();
    let mut loose = Vec::new();
    for (part, files) in groups {
        if files.iter().all(|file| file.place.parts.len() == depth + 1) {
            loose.extend(files);
            continue;
        }
        let is_alone = with_tries == 1 && files.iter().filter(|file| file.is_a_try()).count() > 1;
        if files[0].place.shared > depth || is_alone || has_several_signatures(&files) {
            let (inside, own): (Vec<_>, Vec<_>) =
                files.into_iter().partition(|file| file.place.parts.len() > depth + 1);
            divide(inside, depth + 1, students, passed_over);
            loose.extend(own);
        } else {
            let name = part.rsplit(['/', '\\']).next().unwrap_or_default();
            let name = if name.to_lowercase().ends_with(".zip") { stem(name) } else { name };
            let folder = files[0].place.parts[..=depth].join("/");
            students.push(Student { name: name.to_owned(), folder, files, ..Student::default() });
        }
    }
    share_out_loose(loose, students, passed_over);
}

/// Each is a student's, but that a signed copy or an essay goes with the scene of its name.
fn share_out_loose(mut files: Vec<File>, students: &mut Vec<Student>, passed_over: &mut Vec<String>) {
    let first = students.len();
    files.sort_by_key(|file| (!file.is_a_try(), file.place.file_name().len()));
    for file in files {
        let name = stem(file.place.file_name()).to_owned();
        let is_theirs = |student: &&mut Student| match file.signature() {
            None => !file.is_a_try() && student.name == name,
            signature => {
                split_number(&student.name).0 == split_number(&name).0 && student.files[0].signature() == signature
            }
        };
        if let Some(student) = students[first..].iter_mut().find(is_theirs) {
            student.files.push(file);
        } else if matches!(file.content, Content::Companion) {
            passed_over.push(file.place.path());
        } else {
            students.push(Student { name, folder: file.place.path(), files: vec![file], ..Student::default() });
        }
    }
}

/// "Ann" and "Ann Lee" are one.
fn has_several_signatures(files: &[File]) -> bool {
    let names: Vec<String> = files.iter().filter_map(File::signature).collect();
    names.iter().max_by_key(|name| name.len()).is_some_and(|longest| names.iter().any(|name| !longest.contains(name)))
}

/// Adds the id, or else the place, to each name that two students have.
pub fn tell_apart(students: &mut [Student]) {
    let names: Vec<String> = students.iter().map(|student| student.name.clone()).collect();
    for student in students {
        let detail = if student.id.is_empty() { &student.folder } else { &student.id };
        if names.iter().filter(|name| **name == student.name).count() > 1 && !detail.is_empty() {
            student.name = format!("{} ({detail})", student.name);
        }
    }
}

/// `week` for `week.toml` and `week.toml.txt`.
fn stem(name: &str) -> &str {
    let stem = Path::new(name).file_stem().and_then(|stem| stem.to_str()).unwrap_or(name);
    stem.strip_suffix(".toml").unwrap_or(stem)
}

/// `week (2)`, `week-2` and `week_v2` are copy 2 of `week`.
fn split_number(stem: &str) -> (&str, u64) {
    let numbered = stem.strip_suffix(')').unwrap_or(stem);
    let start = numbered.trim_end_matches(|c: char| c.is_ascii_digit());
    let original = [" (", "(", "-", "_v"].iter().find_map(|mark| start.strip_suffix(mark));
    original.zip(numbered[start.len()..].parse().ok()).unwrap_or((stem, 0))
}
