//! An MJCF file and those that it includes, as one tree of elements.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::formats::lookup::{find_source, why_missing};
use crate::formats::source::read_robot_file;
use crate::formats::urdf::MAX_MAGNITUDE;
use crate::input::{Error, MEBIBYTE, Result, Text, parse_xml};

/// These are for all the files together.
const MAX_TOTAL_SIZE: u64 = 128 * MEBIBYTE;
const MAX_ELEMENTS: usize = 100_000;
const MAX_DEPTH: usize = 100;
const MAX_MODELS: usize = 256;

struct File {
    text: Text,
    folder: PathBuf,
    /// The model that it is part of, and that model's folder. The first is 0, and each attached one has its own number.
    model: (usize, PathBuf),
}

pub struct Node {
    pub tag: String,
    pub attributes: BTreeMap<String, String>,
    pub children: Vec<Node>,
    file: Rc<File>,
    offset: usize,
}

impl Node {
    pub fn model(&self) -> usize {
        self.file.model.0
    }

    pub fn without_children(&self) -> Self {
        let (tag, attributes) = (self.tag.clone(), self.attributes.clone());
        Self { tag, attributes, children: Vec::new(), file: self.file.clone(), offset: self.offset }
    }

    /// An asset with no name has that of its file, without the ending.
    pub fn asset_name(&self) -> Option<&str> {
        self.text("name").or_else(|| {
            let name = file_name(self.text("file")?);
            Some(name.rsplit_once('.').map_or(name, |(stem, _)| stem))
        })
    }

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
    pub fn find(&self, name: &str) -> Option<PathBuf> {
        [&self.file.model.1, &self.file.folder].into_iter().find_map(|folder| find_source(name, folder)?.paths.pop())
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

pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Reads models. Each `<include>` is replaced by what its file's root holds.
#[derive(Default)]
pub struct Reader {
    /// The includes that are being read, outermost first.
    open: Vec<PathBuf>,
    size: u64,
    elements: usize,
    pub models: usize,
    /// Of the files' text.
    pub warnings: Vec<String>,
}

impl Reader {
    /// The root of `text`, which lies in `folder`.
    pub fn first_model(&mut self, text: &Text, folder: &Path) -> Result<Node> {
        self.models = 1;
        self.file(File { text: text.clone(), folder: folder.to_owned(), model: (0, folder.to_owned()) }, 0)
    }

    /// The root of the file that a `<model>` names.
    pub fn model(&mut self, asset: &Node, depth: usize) -> Result<Node> {
        if self.models == MAX_MODELS {
            return Err(asset.error(format!("more models are attached than the limit of {MAX_MODELS}")));
        }
        let (_, mut file) = self.named_by(asset)?;
        file.model = (self.models, file.folder.clone());
        self.models += 1;
        let root = self.file(file, depth)?;
        if root.tag.starts_with("mujoco") { Ok(root) } else { Err(asset.error("only MJCF files can be attached")) }
    }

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
        let (path, file) = self.named_by(include)?;
        if self.open.contains(&path) {
            return Err(include.error(format!("`{}` includes itself", include.required("file")?)));
        }
        self.open.push(path);
        let root = self.file(file, depth);
        self.open.pop();
        root
    }

    fn named_by(&mut self, node: &Node) -> Result<(PathBuf, File)> {
        let (name, model) = (node.required("file")?, node.file.model.clone());
        let missing = || node.error(format!("`{name}` was not found")).help(why_missing(name, &model.1));
        let path = node.find(name).ok_or_else(missing)?;
        let text = read_robot_file(&path).map_err(|cause| cause.at(node.file.text.place(node.offset)))?;
        self.warnings.extend(text.warning.clone());
        self.size += text.content.len() as u64;
        if self.size > MAX_TOTAL_SIZE {
            return Err(node.error(format!("the files together pass the limit of {} MiB", MAX_TOTAL_SIZE / MEBIBYTE)));
        }
        let folder = path.parent().unwrap_or(&path).to_owned();
        Ok((path, File { text, folder, model }))
    }
}
