//! The scenes that are embedded in the program: every file in `scenes/`.

use serde::Deserialize;

/// Each one's name and text.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/scenes.rs"));

/// A line of the course's table of contents.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Entry {
    pub name: &'static str,
    pub title: String,
    pub chapter: String,
    pub topics: Vec<String>,
}

pub fn text(name: &str) -> Option<&'static str> {
    FILES.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|(name, _)| *name)
}

/// The built-in scenes, in teaching order.
pub fn course() -> Vec<Entry> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Heading {
        title: String,
        lesson: super::Lesson,
    }
    let entry = |&(name, text)| {
        let Heading { title, lesson } = toml::from_str(text).unwrap_or_default();
        (lesson.order, Entry { name, title, chapter: lesson.chapter.unwrap_or_default(), topics: lesson.topics })
    };
    let mut entries: Vec<_> = FILES.iter().map(entry).collect();
    entries.sort_by_key(|(order, _)| *order);
    entries.into_iter().map(|(_, entry)| entry).collect()
}

/// What a bare `armlab` opens.
pub const DEFAULT: &str = "hand_race";
