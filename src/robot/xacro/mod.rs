//! Expanding xacro into plain URDF, without ROS or Python.

mod arguments;
mod evaluate;
mod macros;
mod node;
mod python;
mod syntax;
mod tags;
#[cfg(test)]
mod tests;
mod value;
mod yaml;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use self::arguments::{Arguments, Influences};
use self::macros::Macro;
use self::node::{Element, Node, Origin};
use self::value::Value;
use super::lookup::{find_source, why_missing};
use super::source::read_robot_file;
use crate::input::{Error, MEBIBYTE, Result, Text};

/// All that is read, worked out and written counts, so this bounds time as well as memory.
const MAX_EXPANSION: usize = 128 * MEBIBYTE as usize;
/// Of elements, macro calls and expressions inside one another. The expander recurses this deep.
const MAX_DEPTH: usize = 400;

/// Plain URDF that knows where each of its elements came from.
pub struct Expanded {
    pub text: Text,
    pub warnings: Vec<String>,
    files: Vec<Text>,
    origins: Vec<(usize, Origin)>,
}

impl Expanded {
    /// `file:line:column` in the xacro, of the element at a byte offset in the URDF.
    pub fn place(&self, offset: usize) -> String {
        let after = self.origins.partition_point(|&(start, _)| start <= offset);
        self.origins[after.saturating_sub(1)].1.place(&self.files)
    }
}

/// What a file is expanded with, besides the files that it names.
#[derive(Default)]
pub struct Context<'a> {
    /// The names and texts of arguments, which win over the defaults in `<xacro:arg>`.
    pub arguments: &'a [(String, String)],
    /// Files that are not on disk, by name.
    pub embedded: &'a [(&'a str, &'a str)],
}

pub fn expand(text: Text, path: &Path, context: &Context) -> Result<Expanded> {
    let root = Element::parse(&text, 0)?;
    let name = format!("{} (expanded)", text.name);
    let mut expander = Expander {
        embedded: context.embedded,
        arguments: Arguments::new(context.arguments),
        warnings: Vec::new(),
        files: vec![text],
        including: vec![path.to_owned()],
        scopes: vec![Scope::default()],
        spent: 0,
        depth: 0,
    };
    // The robot's name often comes from an argument that is only declared inside it.
    let whole = expander.expanded(&root, root.tag.clone(), &[]).and_then(|mut whole| {
        for (name, value) in &root.attributes {
            expander.arguments.influences.clear();
            whole.attributes.retain(|(known, _)| known != name);
            whole.attributes.push((name.clone(), expander.substitute(value)?.to_string()));
        }
        Ok(whole)
    });
    let whole = whole.map_err(|error| expander.arguments.blame(error.at(root.origin.place(&expander.files))))?;
    let (mut content, mut origins) = ("<?xml version=\"1.0\"?>\n".to_owned(), Vec::new());
    whole.write(0, &mut content, &mut origins);
    let warnings = expander.arguments.warnings().chain(expander.warnings).collect();
    Ok(Expanded { text: Text::new(name, content + "\n"), warnings, files: expander.files, origins })
}

struct Expander<'a> {
    embedded: &'a [(&'a str, &'a str)],
    arguments: Arguments,
    warnings: Vec<String>,
    files: Vec<Text>,
    /// The files that are being expanded, outermost first.
    including: Vec<PathBuf>,
    /// The global scope, then one for each macro call under way. A macro sees what its callers defined.
    scopes: Vec<Scope>,
    spent: usize,
    depth: usize,
}

#[derive(Clone, Default)]
struct Scope {
    properties: BTreeMap<String, Property>,
    blocks: BTreeMap<String, Rc<[Node]>>,
    macros: BTreeMap<String, Macro>,
}

#[derive(Clone)]
enum Property {
    Waiting(Rc<str>, Origin),
    Underway,
    Known(Value, Influences),
}

impl Expander<'_> {
    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.spent += bytes;
        if self.spent <= MAX_EXPANSION {
            return Ok(());
        }
        Err(Error::new(format!("the xacro expands past the limit of {} MiB", MAX_EXPANSION as u64 / MEBIBYTE)))
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            let error = Error::new(format!("macros and expressions are nested past the limit of {MAX_DEPTH}"));
            return Err(error.help("a macro that calls itself needs a condition that stops it"));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    /// Works out a value, and tells which arguments went into it. After an error, those are the ones to blame.
    fn traced(&mut self, work: impl FnOnce(&mut Self) -> Result<Value>) -> Result<(Value, Influences)> {
        let outer = std::mem::take(&mut self.arguments.influences);
        let value = work(self)?;
        Ok((value, std::mem::replace(&mut self.arguments.influences, outer)))
    }

    fn warn(&mut self, warning: String) {
        const MAX_WARNINGS: usize = 100;
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn folder(&self) -> &Path {
        self.including.last().and_then(|file| file.parent()).unwrap_or(Path::new(""))
    }

    /// Reads a file that the one being expanded names.
    fn open(&mut self, filename: &str) -> Result<(Text, PathBuf)> {
        const COST_OF_LOOKING: usize = 32 * 1024;
        self.spend(COST_OF_LOOKING)?;
        if let Some(&(name, content)) = self.embedded.iter().find(|(name, _)| *name == filename) {
            return Ok((Text::new(name, content), name.into()));
        }
        // A package may lie near any of the files under way. A plain path starts from the innermost.
        let outwards = if filename.contains("package://") { usize::MAX } else { 1 };
        let mut folders = self.including.iter().rev().take(outwards).map(|file| file.parent().unwrap_or(file));
        let Some(mut found) = folders.find_map(|folder| find_source(filename, folder)) else {
            return Err(Error::new(format!("cannot find `{filename}`")).help(why_missing(filename, self.folder())));
        };
        if let Some(warning) = found.warning {
            self.warn(warning);
        }
        let path = found.paths.remove(0);
        let text = read_robot_file(&path)?;
        self.spend(text.content.len())?;
        Ok((text, path))
    }
}
