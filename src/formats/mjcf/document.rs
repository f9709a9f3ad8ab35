//! An MJCF file and those that it includes, as one tree of elements.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::warnings::Warnings;
use crate::formats::lookup::{find_source, why_missing};
use crate::formats::source::read_robot_file;
use crate::formats::urdf::MAX_MAGNITUDE;
use crate::input::{Error, MEBIBYTE, Result, Text, parse_xml};

/// These three are for all the files together.
const MAX_TOTAL_SIZE: u64 = 128 * MEBIBYTE;
const MAX_ELEMENTS: usize = 100_000;
const MAX_DEPTH: usize = 100;

struct File {
    text: Text,
    folder: PathBuf,
}

pub struct Node {
    pub tag: String,
    pub attributes: BTreeMap<String, String>,
    pub children: Vec<Node>,
    file: Rc<File>,
    offset: usize,
}

/// The root of `text`, which lies in `folder`. Each `<include>` is replaced by what its file's root holds.
pub fn read(text: &Text, folder: &Path, warnings: &mut Warnings) -> Result<Node> {
    let mut reader = Reader { folder, warnings, open: Vec::new(), size: 0, elements: 0 };
    reader.file(File { text: text.clone(), folder: folder.to_owned() }, 0)
}

impl Node {
    pub fn all(&self, tag: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.tag == tag)
    }

    /// What all the sections of one kind hold. A file may have many, such as one `<asset>` from each include.
    pub fn entries(&self, section: &'static str) -> impl Iterator<Item = &Self> {
        self.all(section).flat_map(|section| &section.children)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.attributes.get(name).map(String::as_str)
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        self.text(name).ok_or_else(|| self.error(format!("it has no `{name}`")))
    }

    /// Any count of numbers. Only a range may be infinite.
    pub fn list(&self, name: &str) -> Result<Option<Vec<f64>>> {
        let Some(text) = self.text(name) else { return Ok(None) };
        let number = |word: &str| match word.parse::<f64>() {
            Ok(value) if value.abs() <= MAX_MAGNITUDE => Ok(value),
            Ok(value) if !value.is_nan() && name.ends_with("range") => Ok(value * f64::INFINITY),
            _ => {
                let error = self.error(format!("`{name}` must be finite numbers, and \"{word:.40}\" is not one"));
                Err(if word.contains(',') {
                    error.help("use decimal points, and spaces between numbers")
                } else {
                    error
                })
            }
        };
        text.split_whitespace().map(number).collect::<Result<_>>().map(Some)
    }

    /// The file that this element names. MuJoCo looks from the model's folder, and then from the element's own file.
    pub fn find(&self, name: &str, model_folder: &Path) -> Option<PathBuf> {
        [model_folder, &self.file.folder].into_iter().find_map(|folder| find_source(name, folder)?.paths.pop())
    }

    /// Its name, or else its tag, for a warning.
    pub fn label(&self) -> String {
        self.text("name").map_or_else(|| format!("a <{:.40}>", self.tag), |name| format!("`{name:.80}`"))
    }

    pub fn error(&self, message: impl Display) -> Error {
        let message = match self.text("name") {
            Some(name) => format!("{} `{name:.80}`: {message}", self.tag),
            None => format!("<{}>: {message}", self.tag),
        };
        Error::new(message).at(self.file.text.place(self.offset))
    }
}

struct Reader<'a> {
    folder: &'a Path,
    warnings: &'a mut Warnings,
    /// The includes that are being read, outermost first.
    open: Vec<PathBuf>,
    size: u64,
    elements: usize,
}

impl Reader<'_> {
    fn file(&mut self, file: File, depth: usize) -> Result<Node> {
        let file = Rc::new(file);
        let document = parse_xml(&file.text)?;
        self.element(document.root_element(), &file, depth)
    }

    fn element(&mut self, xml: roxmltree::Node, file: &Rc<File>, depth: usize) -> Result<Node> {
        let given = xml.attributes().filter(|it| it.namespace().is_none() && !it.value().trim().is_empty());
        let mut node = Node {
            tag: xml.tag_name().name().to_owned(),
            attributes: given.map(|it| (it.name().to_owned(), it.value().trim().to_owned())).collect(),
            children: Vec::new(),
            file: file.clone(),
            offset: xml.range().start,
        };
        self.elements += 1;
        if self.elements > MAX_ELEMENTS {
            return Err(node.error(format!("the model has more elements than the limit of {MAX_ELEMENTS}")));
        }
        if depth > MAX_DEPTH {
            return Err(node.error(format!("elements and includes are nested past the limit of {MAX_DEPTH}")));
        }
        for child in xml.children().filter(roxmltree::Node::is_element) {
            let child = self.element(child, file, depth + 1)?;
            if child.tag == "include" {
                node.children.extend(self.include(&child, depth + 1)?.children);
            } else {
                node.children.push(child);
            }
        }
        Ok(node)
    }

    fn include(&mut self, include: &Node, depth: usize) -> Result<Node> {
        let name = include.required("file")?;
        let missing = || include.error(format!("`{name}` was not found")).help(why_missing(name, self.folder));
        let path = include.find(name, self.folder).ok_or_else(missing)?;
        if self.open.contains(&path) {
            return Err(include.error(format!("`{name}` includes itself")));
        }
        let text = read_robot_file(&path).map_err(|cause| cause.at(include.file.text.place(include.offset)))?;
        if let Some(warning) = text.warning.clone() {
            self.warnings.say(warning);
        }
        self.size += text.content.len() as u64;
        if self.size > MAX_TOTAL_SIZE {
            return Err(include.error(format!("the includes pass the limit of {} MiB", MAX_TOTAL_SIZE / MEBIBYTE)));
        }
        let folder = path.parent().unwrap_or(&path).to_owned();
        self.open.push(path);
        let root = self.file(File { text, folder }, depth);
        self.open.pop();
        root
    }
}
