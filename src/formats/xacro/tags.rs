//! What each of xacro's tags expands to.

use std::rc::Rc;

use super::Expander;
use super::node::{Element, Node};
use super::python::methods::is_identifier;
use super::python::value::Value;
use super::scope::{Property, Scopes};
use super::substitute::typed;
use crate::input::{Error, Result, did_you_mean};

/// What visiting an element costs of the expansion limit, in bytes.
const ELEMENT_COST: usize = 200;

impl Expander<'_> {
    /// A copy of `source` under `tag`, with these attributes and its children expanded.
    pub fn expanded(&mut self, source: &Element, tag: String, attributes: &[(String, String)]) -> Result<Element> {
        let mut copy = Element::empty(tag, source.origin);
        for (name, value) in attributes {
            self.arguments.influences.clear();
            self.spend(name.len() + size_of::<(String, String)>())?;
            copy.attributes.push((name.clone(), self.text(value)?));
            copy.influences.append(&mut self.arguments.influences);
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

    /// Puts what a condition, a macro, a block or a file expands to in its place.
    pub fn splice(&mut self, nodes: &[Node], parent: &mut Element) -> Result<()> {
        let own = std::mem::take(&mut parent.attributes);
        self.expand_all(nodes, parent)?;
        for (name, _) in std::mem::replace(&mut parent.attributes, own) {
            let cause = "as in ROS, it must stand directly in its element, not in a condition or a macro";
            self.warn(format!("the <xacro:attribute> `{name:.60}` is left out: {cause}"));
        }
        Ok(())
    }

    fn expand_one(&mut self, element: &Rc<Element>, parent: &mut Element) -> Result<()> {
        self.spend(element.tag.len())?;
        self.check_attributes(element);
        match element.tag.strip_prefix("xacro:") {
            None => self.copy(element, element.tag.clone(), parent),
            Some("element") => self.required(element, "xacro:name").and_then(|tag| self.copy(element, tag, parent)),
            Some("attribute") => self.add_attribute(element, parent),
            Some(tag @ ("if" | "unless")) => self.conditional(element, tag == "if", parent),
            Some("include") => self.include(element, parent),
            Some("insert_block") => self.insert_block(element, parent),
            Some("property") => self.define_property(element),
            Some("arg") => self.define_argument(element),
            Some("macro") => self.define_macro(element),
            Some("call") => self.required(element, "macro").and_then(|name| self.call_macro(&name, element, parent)),
            Some(name) => self.call_macro(name, element, parent),
        }
    }

    fn check_attributes(&mut self, element: &Element) {
        let known: &[&str] = match element.tag.as_str() {
            "xacro:property" => &["name", "value", "default", "remove", "scope", "lazy_eval"],
            "xacro:include" => &["filename", "ns", "optional"],
            "xacro:macro" => &["name", "params"],
            _ => return,
        };
        let mut names = element.attributes.iter().map(|(name, _)| name.as_str());
        if let Some(name) = names.find(|name| !known.contains(name) && !name.contains(':')) {
            self.warn(format!("<{}> does not read `{name:.60}`: {}", element.tag, did_you_mean(name, known)));
        }
    }

    fn text(&mut self, source: &str) -> Result<String> {
        Ok(self.substitute(source)?.to_text()?.replace("file://package://", "package://"))
    }

    pub fn required(&mut self, element: &Element, name: &str) -> Result<String> {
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

    fn conditional(&mut self, element: &Element, wanted: bool, parent: &mut Element) -> Result<()> {
        if self.truth(element.attribute("value").ok_or_else(|| Error::new("a condition needs a `value`"))?)? != wanted {
            return Ok(());
        }
        let chosen_by = self.arguments.influences.clone();
        self.splice(&element.children, parent).inspect_err(|_| {
            if self.arguments.influences.is_empty() {
                self.arguments.note(&chosen_by);
            }
        })
    }

    fn insert_block(&mut self, element: &Element, parent: &mut Element) -> Result<()> {
        let name = self.required(element, "name")?;
        let find = |starred: String| self.scopes.visible().find_map(|scope| scope.blocks.get(&starred)).cloned();
        let block = find(format!("**{name}")).or_else(|| find(format!("*{name}")));
        self.splice(&block.ok_or_else(|| Error::new(format!("there is no block `{name}`")))?, parent)
    }

    fn define_macro(&mut self, element: &Rc<Element>) -> Result<()> {
        let name = self.required(element, "name")?.trim_start_matches("xacro:").to_owned();
        self.scopes.here().macros.insert(name, element.clone());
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
        if !is_identifier(&name) {
            self.beyond_ros(&format!("the property name `{name}`"));
        }
        let remove = self.truth(element.attribute("remove").unwrap_or("false"))?;
        let source = match (element.attribute("value"), element.attribute("default"), remove) {
            (None, None, true) => {
                while let Some(home) = self.scopes.home_of(&name) {
                    self.scopes.all[home].properties.remove(&name);
                }
                return Ok(());
            }
            (None, Some(_), false) if self.is_defined(&name) => return Ok(()),
            (source, None, false) | (None, source, false) => source,
            _ => {
                return Err(Error::new(format!("property `{name}` takes only one of `value`, `default` and `remove`")));
            }
        };
        let lazy = self.truth(element.attribute("lazy_eval").unwrap_or("true"))?;
        let (home, lazy) = match element.attribute("scope") {
            Some("global") => (Some(Scopes::GLOBAL), false),
            Some("parent") => (self.scopes.parent(), false),
            _ => (Some(self.scopes.current), lazy),
        };
        let Some(home) = home else {
            self.warn(format!(
                "as in ROS, property `{name:.60}` is left out: outside a macro, there is no parent scope"
            ));
            return Ok(());
        };
        let Some(source) = source else {
            self.spend(ELEMENT_COST * element.children.len())?;
            self.scopes.all[home].blocks.insert(format!("**{name}"), element.children.as_slice().into());
            return Ok(());
        };
        self.spend(source.len())?;
        // ROS types a lazy property both before and after it is worked out, so `'1'` loses its quotes and becomes 1.
        let property = match typed(if lazy { Value::text(source) } else { self.substitute(source)? }) {
            Value::Text(source) if lazy => Property::Waiting(source, element.origin),
            value => Property::Known(value, self.arguments.influences.clone()),
        };
        self.scopes.all[home].properties.insert(name, property);
        Ok(())
    }
}
