//! `<attach>`: a body of another model, such as a gripper, put in with all that belongs to it.
//!
//! Its names get the prefix, and its sections join those of the model that attaches it. Each element still knows which
//! model it came from, and so which defaults and compiler settings hold for it.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use super::document::{Node, Reader};
use super::warnings::Warnings;
use crate::input::{Result, Text, did_you_mean};

/// The attributes that name an element, and that element's tag.
const REFERENCES: [(&str, &str); 16] = [
    ("joint", "joint"),
    ("joint1", "joint"),
    ("joint2", "joint"),
    ("jointinparent", "joint"),
    ("body", "body"),
    ("body1", "body"),
    ("body2", "body"),
    ("site", "site"),
    ("site1", "site"),
    ("site2", "site"),
    ("geom", "geom"),
    ("tendon", "tendon"),
    ("tendon1", "tendon"),
    ("tendon2", "tendon"),
    ("mesh", "mesh"),
    ("material", "material"),
];
const MAX_PREFIX: usize = 200;

/// The root of `text`, which lies in `folder`, with all that it attaches, and the number of models in it.
pub fn read(text: &Text, folder: &Path, warnings: &mut Warnings) -> Result<(Node, usize)> {
    let mut reader = Reader::default();
    let mut root = reader.first_model(text, folder)?;
    attach_all(&mut root, &mut reader, 0)?;
    for warning in reader.warnings {
        warnings.say(warning);
    }
    Ok((root, reader.models))
}

fn attach_all(root: &mut Node, reader: &mut Reader, depth: usize) -> Result<()> {
    let models = root.entries("asset").filter(|asset| asset.tag == "model").map(Node::without_children).collect();
    let mut attacher = Attacher { reader, models, sections: Vec::new() };
    for world in root.children.iter_mut().filter(|section| section.tag == "worldbody") {
        attacher.visit(world, depth + 1)?;
    }
    root.children.append(&mut attacher.sections);
    Ok(())
}

struct Attacher<'a> {
    reader: &'a mut Reader,
    /// The `<model>` assets.
    models: Vec<Node>,
    /// What the attached models bring besides their bodies.
    sections: Vec<Node>,
}

impl Attacher<'_> {
    fn visit(&mut self, holder: &mut Node, depth: usize) -> Result<()> {
        for node in &mut holder.children {
            if node.tag == "attach" && node.text("model").is_some() {
                *node = self.attach(node, depth + 1)?;
            } else {
                self.visit(node, depth + 1)?;
            }
        }
        Ok(())
    }

    /// A `<frame>` that holds what `attach` asks for.
    fn attach(&mut self, attach: &Node, depth: usize) -> Result<Node> {
        let prefix = attach.text("prefix").unwrap_or_default();
        if prefix.len() > MAX_PREFIX {
            return Err(attach.error(format!("its `prefix` is longer than the limit of {MAX_PREFIX} bytes")));
        }
        let mut model = self.open(attach, depth)?;
        attach_all(&mut model, self.reader, depth)?;
        let mut frame = model.without_children();
        frame.tag = "frame".to_owned();
        frame.attributes = BTreeMap::from([("childclass".to_owned(), "main".to_owned())]);
        let mut sections = Vec::new();
        for section in model.children {
            match section.tag.as_str() {
                "worldbody" => frame.children.extend(section.children),
                "option" => {}
                _ => sections.push(section),
            }
        }
        if let Some((tag, name)) = ["body", "frame"].into_iter().find_map(|tag| Some((tag, attach.text(tag)?))) {
            let missing = || attach.error(format!("the model that it names has no {tag} `{name:.80}`"));
            frame = only(frame, tag, name, "main").ok_or_else(missing)?;
        }
        keep_what_belongs_to(&frame, &mut sections);
        for node in sections.iter_mut().chain([&mut frame]) {
            add_prefix(node, prefix);
        }
        self.sections.append(&mut sections);
        Ok(frame)
    }

    /// A `<model>` with no name has the one in its file.
    fn open(&mut self, attach: &Node, depth: usize) -> Result<Node> {
        let name = attach.required("model")?;
        if let Some(asset) = self.models.iter().find(|asset| asset.text("name") == Some(name)) {
            return self.reader.model(asset, depth);
        }
        for asset in self.models.iter().filter(|asset| asset.text("name").is_none()) {
            let model = self.reader.model(asset, depth)?;
            if model.text("model") == Some(name) {
                return Ok(model);
            }
        }
        let known = self.models.iter().filter_map(|asset| asset.text("name"));
        Err(attach.error(format!("there is no <model> `{name:.80}` among the assets")).help(did_you_mean(name, known)))
    }
}

/// The body or frame of that name under `holder`, in a frame that gives it the class that it inherited.
fn only(holder: Node, tag: &str, name: &str, class: &str) -> Option<Node> {
    let class = holder.text("childclass").unwrap_or(class).to_owned();
    let mut frame = holder.without_children();
    for child in holder.children {
        if child.tag == tag && child.text("name") == Some(name) {
            frame.tag = "frame".to_owned();
            frame.attributes = BTreeMap::from([("childclass".to_owned(), class)]);
            frame.children.push(child);
            return Some(frame);
        }
        if let Some(found) = only(child, tag, name, &class) {
            return Some(found);
        }
    }
    None
}

/// Drops the tendons, actuators and equalities that act on a part of the model that is not attached.
fn keep_what_belongs_to(bodies: &Node, sections: &mut [Node]) {
    let mut names = HashSet::from([("body".to_owned(), "world".to_owned())]);
    gather_names(bodies, &mut names);
    for kind in ["tendon", "actuator", "equality"] {
        for section in sections.iter_mut().filter(|section| section.tag == kind) {
            section.children.retain(|entry| refers_only_to(entry, &names));
            let kept = section.children.iter().filter_map(|entry| entry.text("name"));
            names.extend(kept.map(|name| (kind.to_owned(), name.to_owned())));
        }
    }
}

fn gather_names(node: &Node, names: &mut HashSet<(String, String)>) {
    names.extend(node.text("name").map(|name| (node.tag.trim_start_matches("free").to_owned(), name.to_owned())));
    for child in &node.children {
        gather_names(child, names);
    }
}

fn refers_only_to(node: &Node, names: &HashSet<(String, String)>) -> bool {
    let is_there = |&(attribute, tag): &(&str, &str)| {
        tag == "material" || node.text(attribute).is_none_or(|name| names.contains(&(tag.into(), name.into())))
    };
    REFERENCES.iter().all(is_there) && node.children.iter().all(|child| refers_only_to(child, names))
}

fn add_prefix(node: &mut Node, prefix: &str) {
    if let Some(name) = node.asset_name().filter(|_| node.tag == "mesh") {
        node.attributes.insert("name".to_owned(), name.to_owned());
    }
    for (attribute, value) in &mut node.attributes {
        let is_a_name = attribute == "name" || REFERENCES.iter().any(|(reference, _)| reference == attribute);
        if is_a_name && !(attribute.starts_with("body") && value == "world") {
            value.insert_str(0, prefix);
        }
    }
    for child in &mut node.children {
        add_prefix(child, prefix);
    }
}
