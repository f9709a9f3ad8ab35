//! The playlist file: what a stand shows, and every word that it says.

use std::path::Path;

use serde::Deserialize;

use super::entry::{Entry, EntryTable};
use super::phrase::Phrase;
use crate::input::{Error, KeyError, MEBIBYTE, Result, Seconds, Text};
use crate::input::{did_you_mean, from_toml, parse_toml, place_of_key};
use crate::scene::{invalid, within};

const VERSION: i64 = 1;
const MOST_ENTRIES: usize = 50;
pub(super) const BUILT_IN: [(&str, &str); 2] = [
    ("en", include_str!("../../../assets/playlists/en.toml")),
    ("de", include_str!("../../../assets/playlists/de.toml")),
];

/// A playlist in which every scene and slider has been checked. Its times are in seconds.
pub struct Playlist {
    /// Never empty.
    pub(super) entries: Vec<Entry>,
    pub(super) words: Words,
    pub(super) stay: f64,
    pub(super) idle: f64,
    /// Of its file's encoding.
    pub warning: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlaylistFile {
    #[serde(rename = "version")]
    _version: i64,
    stay: Option<Seconds>,
    round: Option<Seconds>,
    idle: Option<Seconds>,
    words: Words,
    entry: Vec<EntryTable>,
}

/// The words that entries share. Where an optional one is missing, what it would name goes unnamed.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    /// On every lane that might be taken for a trained policy.
    pub scripted: Phrase,
    pub diverged: Phrase,
    pub invite_hand: Phrase,
    pub invite_slider: Phrase,
    pub round_title: Phrase,
    pub round_caption: Phrase,
    pub catches: Phrase,
    pub time_up: Phrase,
    pub score: Phrase,
    pub best: Phrase,
    pub again: Phrase,
    pub belief: Option<Phrase>,
    pub ghost: Option<Phrase>,
    pub planning: Option<Phrase>,
    pub waiting: Option<Phrase>,
    pub dodging: Option<Phrase>,
    pub replay: Option<Phrase>,
    /// After a game: on the lane that was caught most, and if none was.
    pub easier: Option<Phrase>,
    pub escaped: Option<Phrase>,
    /// After a run with the visitor's setting, in an entry that can be won.
    pub won: Option<Phrase>,
    pub not_yet: Option<Phrase>,
    #[serde(default)]
    pub decimal_comma: bool,
    /// Without these the webcam stays off, as a visitor could not be told what becomes of its pictures.
    pub webcam: Option<WebcamWords>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WebcamWords {
    pub private: Phrase,
    /// Before the time that the tracker takes for a picture.
    pub timing: Phrase,
    pub invite: Phrase,
    pub round_caption: Phrase,
    pub again: Phrase,
    pub no_camera: Phrase,
    pub refused: Phrase,
    pub unplugged: Phrase,
    pub failed: Phrase,
}

impl Playlist {
    /// Reads a built-in playlist by name, or a playlist file.
    pub fn load(source: &Path) -> Result<Self> {
        let name = source.to_string_lossy();
        let is_bare_word = source.extension().is_none() && source.components().count() == 1;
        match Self::built_in_text(&name) {
            Ok(text) => Self::from_text(&Text::new(name, text), Path::new("")),
            Err(unknown) if is_bare_word && !crate::platform::files::exists(source) => Err(unknown),
            Err(_) => Self::from_text(&Text::read(source, MEBIBYTE)?, source.parent().unwrap_or(Path::new(""))),
        }
    }

    /// The text of a built-in playlist, to start one's own from.
    pub fn built_in_text(name: &str) -> Result<&'static str> {
        let unknown = || Error::new(format!("there is no built-in playlist `{name}`"));
        let text = BUILT_IN.iter().find(|(known, _)| *known == name).map(|(_, text)| *text);
        text.ok_or_else(|| unknown().help(did_you_mean(name, BUILT_IN.map(|(name, _)| name))))
    }

    /// The entries' titles, in order.
    pub fn titles(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| &*entry.title)
    }

    pub(super) fn from_text(text: &Text, folder: &Path) -> Result<Self> {
        let locate = |KeyError { key, error }| error.at(place(text, &key.join(".")));
        let keys = parse_toml(text)?;
        // First, because a newer file's unknown keys are not its real problem.
        if let Some(version) = keys.get("version").and_then(toml::Value::as_integer).filter(|&v| v != VERSION) {
            return Err(locate(invalid("version", format!("is {version}, but this armlab reads version {VERSION}"))));
        }
        let PlaylistFile { stay, round, idle, words, entry, .. } = from_toml(keys.into()).map_err(locate)?;
        if !(1..=MOST_ENTRIES).contains(&entry.len()) {
            return Err(locate(invalid("entry", format!("must be given from 1 to {MOST_ENTRIES} times"))));
        }
        let time = |key, given: Option<Seconds>, default, most| {
            within(key, given.map_or(default, f64::from), 1.0..=most).map_err(locate)
        };
        let (stay, idle) = (time("stay", stay, 12.0, 3600.0)?, time("idle", idle, 15.0, 3600.0)?);
        let round = time("round", round, 20.0, 300.0)?;
        let check = |(index, table): (usize, EntryTable)| {
            let key = format!("entry.{index}");
            table.check(&key, folder, round, &|key| place(text, key)).map_err(locate)
        };
        let entries = entry.into_iter().enumerate().map(check).collect::<Result<_>>()?;
        Ok(Self { entries, words, stay, idle, warning: text.warning.clone() })
    }
}

/// Where a dotted key was written, or else the nearest table that would hold it.
fn place(text: &Text, key: &str) -> String {
    let path: Vec<&str> = key.split('.').collect();
    (1..=path.len()).rev().find_map(|depth| place_of_key(text, &path[..depth])).unwrap_or_else(|| text.name.clone())
}
