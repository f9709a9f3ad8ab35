//! Expanding xacro into plain URDF, without ROS or Python.

mod arguments;
mod evaluate;
mod functions;
mod include;
mod macros;
mod node;
mod python;
mod scope;
mod substitute;
mod tags;
#[cfg(test)]
mod tests;
mod yaml;

use std::cell::Cell;
use std::path::{Path, PathBuf};

use self::arguments::{Arguments, Influences};
use self::node::{Element, Origin};
use self::python::value::Value;
use self::scope::Scopes;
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
    /// Where each element starts in the URDF, where it was written, and the arguments that went into it.
    origins: Vec<(usize, Origin, Influences)>,
    arguments: Arguments,
}

impl Expanded {
    /// Runs a reader of URDF, which is given the text and the place in the xacro of any byte offset in it.
    /// An error at an element names the arguments that went into that element.
    pub fn read_with<T>(&self, reader: impl FnOnce(&Text, &dyn Fn(usize) -> String) -> Result<T>) -> Result<T> {
        let last_placed = Cell::new(None);
        let place = |offset: usize| {
            let after = self.origins.partition_point(|&(start, ..)| start <= offset);
            let (_, origin, influences) = &self.origins[after.saturating_sub(1)];
            last_placed.set(Some((origin, influences)));
            origin.place(&self.files)
        };
        reader(&self.text, &place).map_err(|error| match last_placed.get() {
            Some((origin, influences)) if error.to_string().contains(&origin.place(&self.files)) => {
                self.arguments.blame(influences, error)
            }
            _ => error,
        })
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
        scopes: Scopes::new(),
        spent: 0,
        depth: 0,
    };
    // The robot's name often comes from an argument that is only declared inside it.
    let whole = expander.expanded(&root, root.tag.clone(), &[]).and_then(|mut whole| {
        for (name, value) in &root.attributes {
            expander.arguments.influences.clear();
            whole.attributes.retain(|(known, _)| known != name);
            whole.attributes.push((name.clone(), expander.substitute(value)?.to_text()?));
        }
        Ok(whole)
    });
    let Expander { arguments, warnings, files, .. } = expander;
    let whole = whole.map_err(|error| arguments.blame(&arguments.influences, error.at(root.origin.place(&files))))?;
    let (mut content, mut origins) = ("<?xml version=\"1.0\"?>\n".to_owned(), Vec::new());
    whole.write(0, &mut content, &mut origins);
    let warnings = arguments.warnings().chain(warnings).collect();
    Ok(Expanded { text: Text::new(name, content + "\n"), warnings, files, origins, arguments })
}

struct Expander<'a> {
    embedded: &'a [(&'a str, &'a str)],
    arguments: Arguments,
    warnings: Vec<String>,
    files: Vec<Text>,
    /// The files that are being expanded, outermost first.
    including: Vec<PathBuf>,
    scopes: Scopes,
    spent: usize,
    depth: usize,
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

    fn within<T>(&mut self, scope: usize, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.scopes.current, scope);
        let result = inner(self);
        self.scopes.current = outer;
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

    /// Notes something that has one plain meaning, so that armlab reads it, though ROS does not.
    fn beyond_ros(&mut self, construct: &str) {
        self.warn(format!("ROS's xacro would refuse {construct:.200}"));
    }

    fn folder(&self) -> &Path {
        self.including.last().and_then(|file| file.parent()).unwrap_or(Path::new(""))
    }
}
