//! A report as one HTML file that needs nothing else.

use std::io::Read;
use std::path::Path;

use super::{escape_html, without_folders};
use crate::input::MEBIBYTE;
use crate::platform::{Fingerprint, StagedFile};

/// A page ends with this, and then a fingerprint of all before it.
const SEAL: &str = "<!-- armlab ";

/// A page, written from the top down. All text is escaped, and no absolute path is left in it.
pub struct Page {
    title: String,
    body: String,
}

impl Page {
    pub fn new(title: impl AsRef<str>) -> Self {
        Self { title: shown(title.as_ref()), body: String::new() }
    }

    pub fn heading(&mut self, text: &str) {
        self.body += &element("h2", text);
    }

    pub fn paragraph(&mut self, text: &str) {
        self.body += &element("p", text);
    }

    pub fn warnings(&mut self, warnings: impl IntoIterator<Item = impl AsRef<str>>) {
        for warning in warnings {
            self.paragraph(&format!("Warning: {}.", warning.as_ref()));
        }
    }

    pub fn code(&mut self, text: &str) {
        self.body += &element("pre", text);
    }

    /// The first row is the header. Columns of numbers are set to the right.
    pub fn table(&mut self, rows: &[Vec<String>]) {
        let number = |cell: &String| cell.split(' ').next().is_some_and(|word| word.parse::<f64>().is_ok());
        let numeric = |column: usize| column > 0 && rows.iter().skip(1).filter_map(|row| row.get(column)).any(number);
        let to_the_right: Vec<bool> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(numeric).collect();
        self.body += "<div class=\"table\"><table>\n";
        for (i, row) in rows.iter().enumerate() {
            let tag = if i == 0 { "th" } else { "td" };
            self.body += "<tr>";
            for (cell, &right) in row.iter().zip(&to_the_right) {
                let class = if right { " class=\"n\"" } else { "" };
                self.body += &format!("<{tag}{class}>{}</{tag}>", shown(cell));
            }
            self.body += "</tr>\n";
        }
        self.body += "</table></div>\n";
    }

    /// The charts of this module, side by side where the window is wide enough. These are markup, and are not escaped.
    pub fn figures(&mut self, svgs: impl IntoIterator<Item = String>) {
        let figures: String = svgs.into_iter().map(|svg| format!("<figure>{svg}</figure>\n")).collect();
        self.body += &format!("<div class=\"figures\">\n{figures}</div>\n");
    }

    pub fn html(self) -> String {
        let Self { title, body } = self;
        sealed(&format!(
            "<!DOCTYPE html>\n<html lang=\"en-GB\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n{body}\
             <footer>armlab {}</footer>\n</body>\n</html>\n",
            include_str!("page.css"),
            env!("CARGO_PKG_VERSION")
        ))
    }

    /// Whether a page that nobody named may be written at `path`: nothing is there, or a page as armlab wrote it.
    pub fn may_replace(path: &Path) -> bool {
        let Ok(old) = StagedFile::replaces(path) else { return false };
        let text = old.map(|file| std::io::read_to_string(file.take(256 * MEBIBYTE)));
        text.is_none_or(|text| {
            text.is_ok_and(|text| text.rsplit_once(SEAL).is_some_and(|(page, _)| sealed(page) == text))
        })
    }
}

fn sealed(page: &str) -> String {
    format!("{page}{SEAL}{} -->\n", Fingerprint::EMPTY.and(page).hex())
}

fn shown(text: &str) -> String {
    escape_html(&without_folders(text))
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", shown(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_any_part_stays_text() {
        let markup = "<script>x</script>";
        let mut page = Page::new(markup);
        page.heading(markup);
        page.paragraph(markup);
        page.code(markup);
        page.table(&[vec![markup.to_owned()], vec![markup.to_owned(), "1".to_owned()]]);
        let html = page.html();
        assert!(!html.contains("<script"));
        assert_eq!(html.matches("&lt;script&gt;x&lt;/script&gt;").count(), 7);
    }
}
