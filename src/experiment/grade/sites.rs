//! The names that Moodle, Blackboard and Canvas give to what they download.

/// Whose a file or a folder is.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub name: String,
    /// The same for all of one student's files, and for no other's.
    pub id: String,
    /// Greater for a later try.
    pub attempt: u64,
}

impl Label {
    pub fn read(text: &str) -> Option<Self> {
        moodle(text).or_else(|| blackboard(text)).or_else(|| canvas(text))
    }

    /// Blackboard gives no id, and the assignment's title is still in front of its user name.
    pub fn has_title(&self) -> bool {
        self.name == self.id
    }
}

/// `Ann Lee_1234_assignsubmission_file_`
fn moodle(text: &str) -> Option<Label> {
    let (name, id) = text.split_once("_assignsubmission_")?.0.rsplit_once('_')?;
    Some(Label { name: name.trim_end_matches('_').to_owned(), id: id.to_owned(), attempt: 0 })
}

/// `Week 6_alee_attempt_2026-03-01-12-00-00_week.toml`
fn blackboard(text: &str) -> Option<Label> {
    let (who, rest) = text.split_once("_attempt_")?;
    let time: String = rest.get(..19)?.split('-').collect();
    Some(Label { name: who.to_owned(), id: who.to_owned(), attempt: time.parse().ok()? })
}

/// `leeann_1234_56789_week.toml`, with `LATE_` before the student's number if it was. The second is the upload's.
fn canvas(text: &str) -> Option<Label> {
    let words: Vec<&str> = text.split('_').filter(|word| !word.eq_ignore_ascii_case("late")).collect();
    let [name, id, upload, _, ..] = words[..] else { return None };
    let is_id = id.len() >= 3 && id.parse::<u64>().is_ok() && !name.contains(char::is_uppercase);
    Some(Label { name: name.to_owned(), id: id.to_owned(), attempt: upload.parse().ok().filter(|_| is_id)? })
}
