//! The one reader of text files: whatever the encoding and line ends, the rest of armlab sees UTF-8 and `\n`.

use std::cmp::Ordering;
use std::io::ErrorKind;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Error, Result};
use crate::platform::files;

pub const MEBIBYTE: u64 = 1 << 20;

/// A decoded text and the name that errors call it by.
#[derive(Clone, Debug)]
pub struct Text {
    pub name: String,
    pub content: String,
}

impl Text {
    pub fn new(name: impl Into<String>, content: impl Into<String>) -> Self {
        Self { name: name.into(), content: content.into() }
    }

    /// Reads a file of at most `limit` bytes.
    pub fn read(path: &Path, limit: u64) -> Result<Self> {
        Self::decode(path.display().to_string(), read_bytes(path, limit)?)
    }

    /// Takes UTF-8, UTF-16, the encoding that an XML declaration names, or else Windows-1252.
    pub fn decode(name: String, bytes: Vec<u8>) -> Result<Self> {
        let mut content = to_utf8(bytes);
        if content.contains('\0') {
            let help = "save it as plain text in UTF-8 (from a spreadsheet, as CSV)";
            return Err(Error::new(format!("`{name}` is not a text file")).help(help));
        }
        if content.contains('\r') {
            content = content.replace("\r\n", "\n").replace('\r', "\n");
        }
        // DOS tools end a file with Ctrl-Z.
        content.truncate(content.trim_end_matches('\x1a').len());
        let text = Self { name, content };
        match merge_conflict(&text.content) {
            Some(offset) => Err(Error::new("the file has an unresolved merge conflict")
                .at(text.place(offset))
                .help("keep one of the two versions, and delete the lines <<<<<<<, ======= and >>>>>>>")),
            None => Ok(text),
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
    files::read(path, limit).map_err(|cause| {
        let cause = match cause.kind() {
            ErrorKind::NotFound => "there is no such file".to_owned(),
            ErrorKind::FileTooLarge => format!("it is larger than the limit of {} MiB", limit as f64 / MEBIBYTE as f64),
            _ => cause.to_string(),
        };
        Error::new(format!("cannot read `{}`: {cause}", path.display()))
    })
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

fn to_utf8(mut bytes: Vec<u8>) -> String {
    let (marked, mark_length) = Encoding::for_bom(&bytes).unzip();
    bytes.drain(..mark_length.unwrap_or(0));
    let decode = |encoding: &'static Encoding, bytes: &[u8]| encoding.decode_without_bom_handling(bytes).0.into_owned();
    match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) if encoding != UTF_8 => decode(encoding, &bytes),
        // Editors convert a file and leave its declaration alone, so valid UTF-8 wins over what is declared.
        _ => String::from_utf8(bytes)
            .unwrap_or_else(|invalid| decode(declared(invalid.as_bytes()).unwrap_or(WINDOWS_1252), invalid.as_bytes())),
    }
}

/// Our formats are mostly ASCII, which in UTF-16 makes every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(1024)].chunks_exact(2);
    let mostly_zero = |side: usize| 2 * pairs.clone().filter(|pair| pair[side] == 0).count() > pairs.len();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find_map(|(side, encoding)| mostly_zero(side).then_some(encoding))
}

/// The legacy encoding in `<?xml … encoding="…"?>`.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let (declaration, _) = start.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|&encoding| encoding != UTF_8 && encoding.is_ascii_compatible())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: impl Into<Vec<u8>>) -> String {
        Text::decode("file".into(), bytes.into()).unwrap().content
    }

    #[test]
    fn every_common_encoding_and_line_end_gives_the_same_text() {
        let clean = "title = 'Stäbe, 30°, 5 €'\nx = 1\n";
        for saved in [clean.to_owned(), clean.replace('\n', "\r\n"), clean.replace('\n', "\r")] {
            assert_eq!(decoded(WINDOWS_1252.encode(&saved).0), clean);
            for text in [format!("\u{feff}{saved}"), saved] {
                assert_eq!(decoded(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), clean);
                assert_eq!(decoded(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()), clean);
                assert_eq!(decoded(text), clean);
            }
        }
    }

    #[test]
    fn a_declared_encoding_is_used_unless_the_file_is_utf8() {
        let text = "<?xml version='1.0' encoding='windows-1251'?><robot name='рука'/>";
        assert_eq!(decoded(encoding_rs::WINDOWS_1251.encode(text).0), text);
        assert_eq!(decoded(text), text);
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
    fn a_folder_a_binary_file_and_a_file_past_the_limit_are_refused() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("book.xlsx");
        std::fs::write(&file, b"PK\x03\x04\x14\0\x06\0 and so on").unwrap();
        let refusal = |path: &Path, limit| Text::read(path, limit).unwrap_err().to_string();
        assert!(refusal(folder.path(), 100).contains("folder"));
        assert!(refusal(&file, 100).contains("not a text file"));
        assert!(refusal(&file, 10).contains("limit"));
    }
}
