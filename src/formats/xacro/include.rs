//! Finding and reading the files that a xacro names.

use std::path::{Path, PathBuf};

use super::Expander;
use super::node::Element;
use super::python::value::Value;
use super::scope::{Property, Scope};
use crate::formats::lookup::{Sources, find_matches, find_source, why_missing};
use crate::formats::source::read_robot_file;
use crate::input::{Error, Result, Text};
use crate::platform::files;

/// What looking for a file costs of the expansion limit, in bytes.
const LOOKING_COST: usize = 32 * 1024;

impl Expander<'_> {
    pub fn include(&mut self, element: &Element, parent: &mut Element) -> Result<()> {
        let filename = self.required(element, "filename")?;
        let optional = self.truth(element.attribute("optional").unwrap_or("false"))?;
        let mut scope = self.scopes.current;
        if element.attribute("ns").is_some_and(|name| !name.is_empty()) {
            let name = self.required(element, "ns")?;
            scope = self.scopes.add(Scope { outer: Some(scope), is_namespace: true, ..Scope::default() });
            let namespace = Property::Known(Value::Namespace(scope), Default::default());
            self.scopes.here().properties.insert(name.clone(), namespace);
            self.scopes.here().namespaces.insert(name, scope);
        }
        let paths = match self.find(&filename, &find_named)? {
            Some(paths) => paths,
            None if filename.contains(['*', '?', '[']) => self.matches(&filename)?,
            None if optional => Vec::new(),
            None => return Err(self.missing(&filename)),
        };
        for path in paths {
            let real = files::canonical(&path);
            if real.is_some() && self.including.iter().any(|open| files::canonical(open) == real) {
                return Err(Error::new(format!("`{}` includes itself", path.display())));
            }
            let text = self.read(&path)?;
            let root = Element::parse(&text, self.files.len())?;
            self.files.push(text);
            self.including.push(path);
            self.within(scope, |this| this.splice(&root.children, parent))?;
            self.including.pop();
        }
        Ok(())
    }

    pub fn open(&mut self, filename: &str) -> Result<Text> {
        let paths = self.find(filename, &find_named)?.unwrap_or_default();
        self.read(paths.first().ok_or_else(|| self.missing(filename))?)
    }

    fn matches(&mut self, pattern: &str) -> Result<Vec<PathBuf>> {
        self.spend(8 * LOOKING_COST)?;
        let paths = self.find(pattern, &find_matches)?.unwrap_or_default();
        if paths.is_empty() {
            self.warn(format!("the include `{pattern:.200}` matches no file"));
        }
        Ok(paths)
    }

    fn missing(&self, filename: &str) -> Error {
        Error::new(format!("cannot find `{filename}`")).help(why_missing(filename, self.folder()))
    }

    fn find(&mut self, filename: &str, search: &Search) -> Result<Option<Vec<PathBuf>>> {
        self.spend(LOOKING_COST)?;
        if self.embedded.iter().any(|(name, _)| *name == filename) {
            return Ok(Some(vec![filename.into()]));
        }
        // A package may lie near any of the files under way. A plain path starts from the innermost.
        let outwards = if filename.contains("package://") { usize::MAX } else { 1 };
        let mut searches =
            self.including.iter().rev().take(outwards).map(|it| search(filename, it.parent().unwrap_or(it)));
        let Some(found) = searches.find_map(Result::transpose).transpose()? else { return Ok(None) };
        if let Some(warning) = found.warning {
            self.warn(warning);
        }
        Ok(Some(found.paths))
    }

    fn read(&mut self, path: &Path) -> Result<Text> {
        let text = match self.embedded.iter().find(|(name, _)| Path::new(name) == path) {
            Some(&(name, content)) => Text::new(name, content),
            None => read_robot_file(path)?,
        };
        if let Some(warning) = text.warning.clone() {
            self.warn(warning);
        }
        self.spend(LOOKING_COST / 8 + text.content.len()).map(|()| text)
    }
}

type Search = dyn Fn(&str, &Path) -> Result<Option<Sources>>;

fn find_named(filename: &str, folder: &Path) -> Result<Option<Sources>> {
    Ok(find_source(filename, folder))
}
