//! The one reader of text files. The rest of armlab sees UTF-8, with `\n` at the end of each line.

use std::cmp::Ordering;
use std::io::ErrorKind;
use std::path::Path;

use encoding_rs::UTF_8;

use super::{Error, Result};
use crate::platform::files;

pub const MEBIBYTE: u64 = 1 << 20;

/// A decoded text and the name that errors call it by.
#[derive(Clone, Debug)]
pub struct Text {
    pub name: String,
    pub content: String,
    /// That some of its bytes could not be decoded. Whoever reads the text passes this on.
    pub warning: Option<String>,
}

impl Text {
    pub fn new(name: impl Into<String>, content: impl Into<String>) -> Self {
        Self { name: name.into(), content: content.into(), warning: None }
    }

    /// Reads a file of at most `limit` bytes.
    pub fn read(path: &Path, limit: u64) -> Result<Self> {
        Self::decode(path.display().to_string(), read_bytes(path, limit)?)
    }

    /// Takes UTF-8, or what a byte-order mark says. Bytes that are neither become U+FFFD, with a warning.
    pub fn decode(name: String, bytes: Vec<u8>) -> Result<Self> {
        let (content, encoding, has_bad_bytes) = UTF_8.decode(&bytes);
        let mut content = content.into_owned();
        if content.contains('\0') {
            let help = "save it as plain text in UTF-8 (from a spreadsheet, as \"CSV UTF-8\")";
            return Err(Error::new(format!("`{name}` is not a text file in UTF-8")).help(help));
        }
        if content.contains('\r') {
            content = content.replace("\r\n", "\n").replace('\r', "\n");
        }
        // DOS tools end a file with Ctrl-Z.
        content.truncate(content.trim_end_matches('\x1a').len());
        let mut text = Self::new(name, content);
        if has_bad_bytes {
            let place = text.place(text.content.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
            let encoding = encoding.name();
            text.warning =
                Some(format!("{place}: bytes that are not {encoding} are read as `\u{fffd}`. Save the file as UTF-8"));
        }
        match merge_conflict(&text.content) {
            Some(offset) => Err(Error::new("the file has an unresolved merge conflict")
                .at(text.place(offset))
                .help("keep one of the two versions, and delete the lines <<<<<<<, ======= and >>>>>>>")),
            None => Ok(text),
        }
    }

    /// An error that was met in this text, with its warning, which may be the cause.
    pub fn explain(&self, error: Error) -> Error {
        match &self.warning {
            Some(warning) => error.more_help(warning),
            None => error,
        }
    }

    /// `name:line:column` of a byte offset, counted from 1.
    pub fn place(&self, offset: usize) -> String {
        let before = &self.content[..self.content.floor_char_boundary(offset)];
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        format!("{}:{}:{column}", self.name, before.matches('\n').count() + 1)
    }
}

/// Reads a regular file of at most `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let bytes = files::read(path, limit).map_err(|cause| {
        let cause = match cause.kind() {
            ErrorKind::NotFound => "there is no such file".to_owned(),
            ErrorKind::FileTooLarge => format!("it is larger than the limit of {} MiB", limit as f64 / MEBIBYTE as f64),
            _ => cause.to_string(),
        };
        Error::new(format!("cannot read `{}`: {cause}", path.display()))
    })?;
    if bytes.starts_with(b"version https://git-lfs") {
        let error = Error::new(format!("`{}` is only Git LFS's pointer to a file", path.display()));
        return Err(error.help("fetch the file itself with `git lfs pull`"));
    }
    Ok(bytes)
}

/// Where the first of Git's conflicts starts. One that is inside an XML comment does no harm.
fn merge_conflict(content: &str) -> Option<usize> {
    if !content.contains("<<<<<<<") {
        return None;
    }
    let mut offset = 0;
    let mut commented = false;
    let mut opened = None;
    let mut divided = false;
    for line in content.split_inclusive('\n') {
        match line.split([' ', '\n']).next() {
            Some("<<<<<<<") if !commented => (opened, divided) = (Some(offset), false),
            Some("=======") => divided = true,
            Some(">>>>>>>") if divided && opened.is_some() => return opened,
            _ => {}
        }
        // Whichever comes last on the line holds, and `None` is less than any place.
        match line.rfind("<!--").cmp(&line.rfind("-->")) {
            Ordering::Greater => commented = true,
            Ordering::Less => commented = false,
            Ordering::Equal => {}
        }
        offset += line.len();
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: impl Into<Vec<u8>>) -> (String, Option<String>) {
        let Text { content, warning, .. } = Text::decode("file".into(), bytes.into()).unwrap();
        (content, warning)
    }

    #[test]
    fn utf8_and_marked_utf16_give_the_same_text_with_any_line_end() {
        let clean = "title = 'Stäbe, 30°, 5 €, \u{fffd}'\nx = 1\n";
        for saved in [clean.to_owned(), clean.replace('\n', "\r\n"), clean.replace('\n', "\r")] {
            let marked = format!("\u{feff}{saved}");
            let utf16 = |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect::<Vec<_>>();
            for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), marked.clone().into(), saved.into()] {
                assert_eq!(decoded(bytes), (clean.to_owned(), None));
            }
        }
    }

    #[test]
    fn a_stray_byte_spoils_only_itself_and_is_placed() {
        for stray in 0x80..=0xff {
            let (content, warning) = decoded([b"a = 1\r\n# ", &[stray][..], "\nname = 'Иван'".as_bytes()].concat());
            assert_eq!(content, "a = 1\n# \u{fffd}\nname = 'Иван'");
            assert!(warning.is_some_and(|warning| warning.contains("file:2:3") && warning.contains("UTF-8")));
        }
    }

    #[test]
    fn a_merge_conflict_is_named_and_placed_unless_it_is_commented_out() {
        let conflict = "<<<<<<< HEAD\r\na = 1\r\n||||||| base\r\n=======\r\na = 2\r\n>>>>>>> theirs";
        let saved = format!("<!-- note -->\r\n{conflict}");
        let message = Text::decode("file".into(), saved.into()).unwrap_err().to_string();
        assert!(message.contains("merge conflict") && message.contains("file:2:1"), "{message}");
        for harmless in [format!("<!--\n{conflict}\n-->"), "Title\n=======\n<<<<<<< a\n>>>>>>> b".to_owned()] {
            assert!(Text::decode("file".into(), harmless.into()).is_ok());
        }
    }

    #[test]
    fn a_folder_a_binary_file_a_pointer_and_a_file_past_the_limit_are_refused() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("book.xlsx");
        std::fs::write(&file, b"PK\x03\x04\x14\0\x06\0 and so on").unwrap();
        let refusal = |path: &Path, limit| Text::read(path, limit).unwrap_err().to_string();
        assert!(refusal(folder.path(), 100).contains("folder"));
        assert!(refusal(&file, 100).contains("not a text file"));
        assert!(refusal(&file, 10).contains("limit"));
        std::fs::write(&file, "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 54\n").unwrap();
        assert!(refusal(&file, 100).contains("git lfs pull"));
    }
}
