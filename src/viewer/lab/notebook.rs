//! What a student has done in each lesson, kept from one run to the next. It is a stored format.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::input::{Error, Result};
use crate::platform::host;

const FILE: &str = "course.json";
const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Notebook {
    version: u32,
    /// Whether the offer to start the course has been answered.
    pub has_started: bool,
    /// The lessons whose challenge has been met.
    pub met: BTreeSet<String>,
    /// The keys of each lesson that has been edited, as TOML.
    pub edits: BTreeMap<String, String>,
    #[serde(skip)]
    is_stored: bool,
}

impl Notebook {
    pub fn recall() -> Result<Self> {
        let read = host::recall(FILE).and_then(|text| Self::parse(text.as_deref().unwrap_or("{}")));
        read.map(|book| Self { is_stored: true, version: VERSION, ..book }).map_err(not_kept)
    }

    fn parse(text: &str) -> std::result::Result<Self, String> {
        let book: Self = serde_json::from_str(text).map_err(|cause| format!("`{FILE}` is damaged: {cause}"))?;
        if book.version > VERSION { Err("a newer armlab has stored them".to_owned()) } else { Ok(book) }
    }

    /// Another window may have written since this one read, so the change is made to what is stored now. After a failure
    /// it is kept in memory alone.
    pub fn write(&mut self, change: impl Fn(&mut Self)) -> Result<()> {
        let before = self.clone();
        change(self);
        if *self == before || !std::mem::take(&mut self.is_stored) {
            return Ok(());
        }
        let mut stored = Self::recall()?;
        change(&mut stored);
        host::remember(FILE, &serde_json::to_string_pretty(&stored).map_err(Error::new)?).map_err(not_kept)?;
        *self = stored;
        Ok(())
    }
}

fn not_kept(cause: String) -> Error {
    Error::new(format!("your edits and ticks will be kept only until this window closes: {cause}"))
        .help("save a scene as a file to keep it")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_read_and_what_is_damaged_or_newer_is_refused() {
        let stored = r#"{"version": 1, "has_started": true, "met": ["damping"], "edits": {"lqr": "seed = 2"}}"#;
        let book = Notebook::parse(stored).unwrap();
        assert!(book.has_started && book.met.contains("damping") && book.edits["lqr"] == "seed = 2");
        assert!(Notebook::parse(&stored[..30]).is_err() && Notebook::parse(&stored.replace(": 1", ": 2")).is_err());
    }
}
