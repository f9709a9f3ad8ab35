//! What a student has done in each lesson, kept from one run to the next. It is a stored format.
//!
//! Several windows may share it, and a link may bring other edits to a lesson. So a lesson can have several versions, and
//! a window only ever replaces the one that it is showing.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::input::{Error, Result};
use crate::platform::host;
use crate::scene::Student;

const FILE: &str = "course.json";
const VERSION: u32 = 2;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Notebook {
    /// Whether the offer to start the course has been answered.
    pub has_started: bool,
    /// The lessons whose challenge has been met.
    pub met: BTreeSet<String>,
    /// The newest first.
    pub versions: Vec<Version>,
    /// By the built-in lesson's name, or else by the question.
    pub answers: BTreeMap<String, Student>,
}

/// A lesson or a handout, other than as it was written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Version {
    /// A built-in lesson's name, or the fingerprint of a handout.
    pub lesson: String,
    /// Whether the student made it, as against being sent it.
    pub is_own: bool,
    /// The TOML that it was opened from, unless that is built in.
    pub text: Option<String>,
    /// Its keys as TOML, with no name or answer.
    pub keys: String,
}

#[derive(Serialize, Deserialize)]
struct NotebookFile {
    version: u32,
    #[serde(flatten)]
    notebook: Notebook,
    /// In version 1, the keys of each edited lesson, answer and all.
    #[serde(default, skip_serializing)]
    edits: BTreeMap<String, String>,
}

impl Notebook {
    /// `name` is what an error calls the text.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let damaged = |cause: &dyn std::fmt::Display| Error::new(format!("`{name}` is no course of armlab's: {cause}"));
        let NotebookFile { version, mut notebook, edits } =
            serde_json::from_str(text).map_err(|cause| damaged(&cause))?;
        if version > VERSION {
            return Err(Error::new(format!("`{name}` was stored by a newer armlab")));
        }
        for (lesson, keys) in edits {
            let mut keys: toml::Table = keys.parse().map_err(|cause| damaged(&cause))?;
            if let Some(student) = keys.get_mut("lesson").and_then(|table| table.as_table_mut()?.remove("student")) {
                notebook.answers.insert(lesson.clone(), student.try_into().map_err(|cause| damaged(&cause))?);
            }
            notebook.versions.push(Version { lesson, is_own: true, text: None, keys: keys.to_string() });
        }
        Ok(notebook)
    }

    pub fn to_json(&self) -> Result<String> {
        let file = NotebookFile { version: VERSION, notebook: self.clone(), edits: BTreeMap::new() };
        serde_json::to_string_pretty(&file).map_err(Error::new)
    }

    pub fn versions_of<'a>(&'a self, lesson: &'a str) -> impl Iterator<Item = &'a Version> {
        self.versions.iter().filter(move |version| version.lesson == lesson)
    }

    /// Adds a version as the oldest, unless it is there already.
    pub fn add(&mut self, version: &Version) {
        if !self.versions_of(&version.lesson).any(|known| known.keys == version.keys) {
            self.versions.push(version.clone());
        }
    }

    /// Takes in all that `other` has, and loses nothing. Two answers to one question become one, with a paragraph each.
    pub fn merge(&mut self, other: &Self) {
        self.has_started |= other.has_started;
        self.met.extend(other.met.iter().cloned());
        for version in &other.versions {
            self.add(version);
        }
        for (question, theirs) in &other.answers {
            let mine = self.answers.entry(question.clone()).or_default();
            if mine.name.is_empty() {
                mine.name.clone_from(&theirs.name);
            }
            if theirs.answer.contains(&mine.answer) {
                mine.answer.clone_from(&theirs.answer);
            } else if !mine.answer.contains(&theirs.answer) {
                mine.answer = format!("{}\n\n{}", mine.answer, theirs.answer);
            }
        }
    }
}

/// Where the notebook's text lies between runs.
pub trait Storage {
    fn read(&self) -> std::result::Result<Option<String>, String>;
    fn write(&self, text: &str) -> std::result::Result<(), String>;
}

/// A browser's local storage, or a file in the user's folder.
pub struct HostStorage;

impl Storage for HostStorage {
    fn read(&self) -> std::result::Result<Option<String>, String> {
        host::recall(FILE)
    }

    fn write(&self, text: &str) -> std::result::Result<(), String> {
        host::remember(FILE, text)
    }
}

/// One window's copy of the notebook. With no storage, or once that has failed, it lasts until the window closes.
#[derive(Default)]
pub struct SharedNotebook {
    pub book: Notebook,
    pub storage: Option<Rc<dyn Storage>>,
}

impl SharedNotebook {
    /// Takes in what other windows have stored.
    pub fn refresh(&mut self) -> Result<()> {
        let Some(storage) = self.storage.take() else { return Ok(()) };
        if let Some(text) = storage.read().map_err(not_kept)? {
            self.book = Notebook::parse(FILE, &text).map_err(not_kept)?;
        }
        self.storage = Some(storage);
        Ok(())
    }

    /// Another window may have written since this one read, so the change is made to what is stored now.
    pub fn write(&mut self, change: impl FnOnce(&mut Notebook)) -> Result<()> {
        let refreshed = self.refresh();
        let before = self.book.clone();
        change(&mut self.book);
        if let Some(storage) = self.storage.take_if(|_| self.book != before) {
            storage.write(&self.book.to_json()?).map_err(not_kept)?;
            self.storage = Some(storage);
        }
        refreshed
    }
}

fn not_kept(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("your edits, answers and ticks will be kept only until this window closes: {cause}"))
        .help("File can save the whole course")
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_1: &str = r#"{"version": 1, "has_started": true, "met": ["damping"],
        "edits": {"lqr": "seed = 2\n[lesson.student]\nname = 'Ada'\nanswer = 'It costs.'"}}"#;

    #[test]
    fn version_1_is_read_whole_and_what_is_damaged_or_newer_is_refused() {
        let book = Notebook::parse("f", VERSION_1).unwrap();
        assert!(book.has_started && book.met.contains("damping"));
        assert_eq!(book.answers["lqr"], Student { name: "Ada".into(), answer: "It costs.".into() });
        let version = book.versions_of("lqr").next().unwrap();
        assert!(version.is_own && version.keys.contains("seed = 2") && !version.keys.contains("Ada"));
        assert_eq!(Notebook::parse("f", &book.to_json().unwrap()).unwrap(), book);
        for bad in [&VERSION_1[..30], &VERSION_1.replace(": 1", ": 3"), "{}"] {
            assert!(Notebook::parse("f", bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn merging_keeps_both_sides_and_a_second_time_changes_nothing() {
        let mut book = Notebook::parse("f", VERSION_1).unwrap();
        let other = VERSION_1.replace("seed = 2", "seed = 3").replace("It costs", "Effort").replace("damping", "flex");
        let other = Notebook::parse("f", &other).unwrap();
        for _ in 0..2 {
            book.merge(&other);
            assert_eq!((book.versions.len(), book.met.len()), (2, 2));
            assert_eq!(book.answers["lqr"].answer, "It costs.\n\nEffort.");
        }
    }
}
