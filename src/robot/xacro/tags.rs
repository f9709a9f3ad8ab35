//! What each of xacro's tags expands to.

use std::rc::Rc;

use super::macros::Macro;
use super::node::{Element, Node};
use super::value::Value;
use super::{Expander, Property, Scope};
use crate::input::{Error, Result};

/// What visiting an element costs of the expansion limit, in bytes.
const ELEMENT_COST: usize = 200;

impl Expander<'_> {
    /// A copy of `source` under `tag`, with these attributes and its children expanded.
    pub fn expanded(&mut self, source: &Element, tag: String, attributes: &[(String, String)]) -> Result<Element> {
        let mut copy = Element { tag, attributes: Vec::new(), children: Vec::new(), origin: source.origin };
        for (name, value) in attributes {
            self.arguments.influences.clear();
            self.spend(name.len() + size_of::<(String, String)>())?;
            copy.attributes.push((name.clone(), self.text(value)?));
        }
        self.expand_all(&source.children, &mut copy)?;
        Ok(copy)
    }

    pub fn expand_all(&mut self, nodes: &[Node], parent: &mut Element) -> Result<()> {
        for node in nodes {
            self.arguments.influences.clear();
            self.spend(ELEMENT_COST)?;
            match node {
                Node::Text(text) => parent.children.push(Node::Text(self.text(text)?.into())),
                Node::Element(element) => {
                    self.nested(|this| this.expand_one(element, parent)).map_err(|error| match error.is_placed() {
                        true => error,
                        false => error.at(element.origin.place(&self.files)),
                    })?;
                }
            }
        }
        Ok(())
    }

    fn expand_one(&mut self, element: &Rc<Element>, parent: &mut Element) -> Result<()> {
        self.spend(element.tag.len())?;
        match element.tag.strip_prefix("xacro:") {
            None => self.copy(element, element.tag.clone(), parent),
            Some("element") => self.required(element, "xacro:name").and_then(|tag| self.copy(element, tag, parent)),
            Some("attribute") => self.add_attribute(element, parent),
            Some("if") if self.condition(element)? => self.expand_all(&element.children, parent),
            Some("unless") if !self.condition(element)? => self.expand_all(&element.children, parent),
            Some("if" | "unless") => Ok(()),
            Some("include") => self.include(element, parent),
            Some("insert_block") => self.insert_block(element, parent),
            Some("property") => self.define_property(element),
            Some("arg") => self.define_argument(element),
            Some("macro") => self.define_macro(element),
            Some("call") => self.required(element, "macro").and_then(|name| self.call_macro(&name, element, parent)),
            Some(name) => self.call_macro(name, element, parent),
        }
    }

    fn text(&mut self, source: &str) -> Result<String> {
        let value = self.substitute(source)?;
        self.spend(value.weight())?;
        Ok(value.to_string().replace("file://package://", "package://"))
    }

    fn required(&mut self, element: &Element, name: &str) -> Result<String> {
        self.text(element.attribute(name).ok_or_else(|| Error::new(format!("<{}> has no `{name}`", element.tag)))?)
    }

    fn copy(&mut self, element: &Element, tag: String, parent: &mut Element) -> Result<()> {
        parent.children.push(Node::Element(Rc::new(self.expanded(element, tag, &element.attributes)?)));
        Ok(())
    }

    fn add_attribute(&mut self, element: &Element, parent: &mut Element) -> Result<()> {
        let (name, value) = (self.required(element, "name")?, self.required(element, "value")?);
        self.spend(parent.attributes.len())?;
        parent.attributes.retain(|(known, _)| *known != name);
        parent.attributes.push((name, value));
        Ok(())
    }

    fn condition(&mut self, element: &Element) -> Result<bool> {
        let source = element.attribute("value").ok_or_else(|| Error::new("a condition needs a `value`"))?;
        match self.substitute(source)?.typed() {
            text @ Value::Text(_) => Err(text.is_not("true or false")),
            value => Ok(value.is_true()),
        }
    }

    fn insert_block(&mut self, element: &Element, parent: &mut Element) -> Result<()> {
        let name = self.required(element, "name")?;
        let block = self.scopes.iter().rev().find_map(|scope| scope.blocks.get(&name)).cloned();
        self.expand_all(&block.ok_or_else(|| Error::new(format!("there is no block `{name}`")))?, parent)
    }

    fn define_macro(&mut self, element: &Rc<Element>) -> Result<()> {
        let name = self.required(element, "name")?.trim_start_matches("xacro:").to_owned();
        self.scope(0).macros.insert(name, Macro { definition: element.clone(), home: None });
        Ok(())
    }

    fn define_argument(&mut self, element: &Element) -> Result<()> {
        let name = self.required(element, "name")?;
        if self.arguments.declare(&name)
            && let Some(default) = element.attribute("default")
        {
            let text = self.text(default)?;
            self.arguments.set_default(name, &text);
        }
        Ok(())
    }

    fn define_property(&mut self, element: &Element) -> Result<()> {
        let name = self.required(element, "name")?;
        let outwards = match element.attribute("scope") {
            Some("global") => usize::MAX,
            scope => usize::from(scope == Some("parent")),
        };
        let source = match (element.attribute("value"), element.attribute("default")) {
            (None, Some(_)) if self.scope_of(&name).is_some() => return Ok(()),
            (Some(source), _) | (None, Some(source)) => source,
            (None, None) => {
                self.scope(outwards).blocks.insert(name, element.children.as_slice().into());
                return Ok(());
            }
        };
        self.spend(source.len())?;
        let property =
            match outwards > 0 || element.attribute("lazy_eval").is_some_and(|it| it.eq_ignore_ascii_case("false")) {
                true => Property::Known(self.substitute(source)?.typed(), self.arguments.influences.clone()),
                false => Property::Waiting(source.into(), element.origin),
            };
        self.scope(outwards).properties.insert(name, property);
        Ok(())
    }

    fn include(&mut self, element: &Element, parent: &mut Element) -> Result<()> {
        let filename = self.required(element, "filename")?;
        let (text, path) = match self.open(&filename) {
            Err(_) if element.attribute("optional").is_some_and(|it| it.eq_ignore_ascii_case("true")) => return Ok(()),
            opened => opened?,
        };
        if self
            .including
            .iter()
            .any(|open| open.canonicalize().is_ok_and(|it| path.canonicalize().is_ok_and(|p| p == it)))
        {
            return Err(Error::new(format!("`{filename}` includes itself")));
        }
        let root = Element::parse(&text, self.files.len())?;
        self.files.push(text);
        self.including.push(path);
        if element.attribute("ns").is_some() {
            let namespace = self.required(element, "ns")?;
            self.scopes.push(Scope::default());
            self.expand_all(&root.children, parent)?;
            self.close_namespace(&namespace)?;
        } else {
            self.expand_all(&root.children, parent)?;
        }
        self.including.pop();
        Ok(())
    }

    /// Ends the innermost scope, and makes what it defined known as `namespace.name`.
    fn close_namespace(&mut self, namespace: &str) -> Result<()> {
        let names: Vec<String> = self.scope(0).properties.keys().cloned().collect();
        let values = names.into_iter().map(|name| self.property(&name).map(|value| (name, value)));
        let values = Value::Dict(values.collect::<Result<_>>()?);
        self.spend(values.weight())?;
        let home = Rc::new(self.scopes.pop().unwrap_or_default());
        self.scope(0).properties.insert(namespace.to_owned(), Property::Known(values, Default::default()));
        for (name, inner) in &home.macros {
            self.spend(ELEMENT_COST + namespace.len() + name.len())?;
            let home = inner.home.clone().or(Some(home.clone()));
            self.scope(0).macros.insert(format!("{namespace}.{name}"), Macro { home, ..inner.clone() });
        }
        Ok(())
    }

    /// The scope that is `outwards` calls up, or the global one.
    fn scope(&mut self, outwards: usize) -> &mut Scope {
        let index = (self.scopes.len() - 1).saturating_sub(outwards);
        &mut self.scopes[index]
    }
}
