//! One thing that a stand says.

use serde::Deserialize;

/// In characters. Any more would be too small to read from across a hall.
const LONGEST_PHRASE: usize = 240;

/// Text for the screen, on one line, neither blank nor too long.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct Phrase(String);

impl TryFrom<String> for Phrase {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        match text.chars().count() {
            0 => Err("it cannot be blank".into()),
            1..=LONGEST_PHRASE => Ok(Self(text)),
            length => Err(format!("it has {length} characters; the limit is {LONGEST_PHRASE}")),
        }
    }
}

impl std::ops::Deref for Phrase {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}
