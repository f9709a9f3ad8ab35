//! XML as xacro reads, rearranges and writes it. Every element remembers where it was written.

use std::rc::Rc;

use super::arguments::Influences;
use crate::input::{Result, Text, parse_xml};
use crate::output::escape_html;

/// A byte offset in one of the files that were read.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub file: usize,
    pub offset: usize,
}

#[derive(Clone, Debug)]
pub enum Node {
    Element(Rc<Element>),
    Text(Rc<str>),
}

#[derive(Debug)]
pub struct Element {
    /// With its prefix, as in `xacro:macro`.
    pub tag: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Node>,
    pub origin: Origin,
    /// The arguments that went into its attributes.
    pub influences: Influences,
}

impl Origin {
    pub fn place(self, files: &[Text]) -> String {
        files[self.file].place(self.offset)
    }
}

impl Element {
    pub fn empty(tag: String, origin: Origin) -> Self {
        Self { tag, attributes: Vec::new(), children: Vec::new(), origin, influences: Influences::new() }
    }

    pub fn parse(text: &Text, file: usize) -> Result<Self> {
        Ok(Self::copied(parse_xml(text)?.root_element(), file))
    }

    /// An element may be moved away from where its prefixes were declared, so it declares them itself.
    fn copied(node: roxmltree::Node, file: usize) -> Self {
        let mut declared: Vec<(String, String)> = Vec::new();
        let mut qualified = |namespace: Option<&str>, name: &str| {
            let Some((uri, prefix)) = namespace.and_then(|uri| Some((uri, node.lookup_prefix(uri)?))) else {
                return name.to_owned();
            };
            if !["xacro", "xml"].contains(&prefix) && declared.iter().all(|(_, known)| known != uri) {
                declared.push((format!("xmlns:{prefix}"), uri.to_owned()));
            }
            format!("{prefix}:{name}")
        };
        let written = &node.document().input_text()[node.range().start + 1..];
        let name = node.tag_name();
        // Files bind xacro's namespace to no prefix as well, so only the text tells its tags from URDF's.
        let tag = match written.starts_with("xacro:") {
            true => format!("xacro:{}", name.name()),
            false if written.starts_with(name.name()) => name.name().to_owned(),
            false => qualified(name.namespace(), name.name()),
        };
        let mut attributes: Vec<_> =
            node.attributes().map(|it| (qualified(it.namespace(), it.name()), it.value().to_owned())).collect();
        attributes.extend(declared);
        let children = node.children().filter_map(|child| match child.is_element() {
            true => Some(Node::Element(Rc::new(Self::copied(child, file)))),
            false => {
                child.text().filter(|text| child.is_text() && !text.trim().is_empty()).map(|it| Node::Text(it.into()))
            }
        });
        let origin = Origin { file, offset: node.range().start };
        Self { attributes, children: children.collect(), ..Self::empty(tag, origin) }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// Appends this element to `text`, and to `origins` where each element starts in it.
    pub fn write(&self, depth: usize, text: &mut String, origins: &mut Vec<(usize, Origin, Influences)>) {
        let new_line = |text: &mut String, depth: usize| text.extend(["\n", &"                "[..2 * depth.min(8)]]);
        origins.push((text.len(), self.origin, self.influences.clone()));
        text.extend(["<", &self.tag]);
        for (name, value) in self.attributes.iter().filter(|(name, _)| !name.starts_with("xacro:")) {
            text.extend([" ", name, "=\"", &escape_html(value), "\""]);
        }
        let Some(last) = self.children.last() else { return text.push_str("/>") };
        text.push('>');
        for child in &self.children {
            match child {
                Node::Text(words) => text.push_str(&escape_html(words)),
                Node::Element(element) => {
                    new_line(text, depth + 1);
                    element.write(depth + 1, text, origins);
                }
            }
        }
        if matches!(last, Node::Element(_)) {
            new_line(text, depth);
        }
        text.extend(["</", &self.tag, ">"]);
    }
}
