//! What every reader starts from: which robot to read, how much of it, and the text of its file.

use std::path::{Path, PathBuf};

use crate::input::{MEBIBYTE, Result, Text, tidy_xml};

const MAX_FILE_SIZE: u64 = 16 * MEBIBYTE;

/// A robot as a user names it. A name or a path alone turns into one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RobotSource {
    /// A file, or the name of a built-in robot.
    pub path: PathBuf,
    /// The names and values of xacro arguments.
    pub arguments: Vec<(String, String)>,
}

impl<P: AsRef<Path>> From<P> for RobotSource {
    fn from(path: P) -> Self {
        Self { path: path.as_ref().to_owned(), arguments: Vec::new() }
    }
}

/// Which shapes to read. Meshes are nearly all of the time that loading takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    NoShapes,
    /// Enough for `Link::solids`.
    Solids,
    Everything,
}

pub fn read_robot_file(path: &Path) -> Result<Text> {
    let text = Text::read(path, MAX_FILE_SIZE)?;
    Ok(if is_xml(&text) { tidy_xml(text) } else { text })
}

pub fn is_xml(text: &Text) -> bool {
    text.content.trim_start().starts_with('<')
}
