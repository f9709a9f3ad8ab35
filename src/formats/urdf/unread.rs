//! Warnings of what a file says that is not read, where it would have moved or weighed something.
//!
//! Other tools add their own tags and attributes to URDF, and those are no mistake. So a name that is not known counts
//! only if it is nearly a known one, or belongs somewhere else, or stands where everything is a figure of the model.

use std::collections::HashMap;

use super::element::Element;
use super::leftovers::is_xacro;
use crate::input::did_you_mean;

/// More than this would hide the other warnings.
const MOST_WARNINGS: usize = 20;

/// What is read of one kind of element.
struct Grammar {
    tag: &'static str,
    attributes: &'static [&'static str],
    children: &'static [&'static str],
    /// Whether all that it holds is a figure of the model.
    figures: bool,
}

const fn holder(tag: &'static str, attributes: &'static [&'static str], children: &'static [&'static str]) -> Grammar {
    Grammar { tag, attributes, children, figures: false }
}

const fn figures(tag: &'static str, attributes: &'static [&'static str], children: &'static [&'static str]) -> Grammar {
    Grammar { tag, attributes, children, figures: true }
}

const URDF: &[Grammar] = &[
    holder("robot", &["name", "version"], &["link", "joint"]),
    holder("link", &["name"], &["inertial", "visual", "collision"]),
    holder("joint", &["name", "type"], &["parent", "child", "origin", "axis", "limit", "dynamics", "mimic"]),
    figures("inertial", &[], &["origin", "mass", "inertia"]),
    holder("visual", &["name"], &["origin", "geometry"]),
    holder("collision", &["name"], &["origin", "geometry"]),
    holder("geometry", &[], &["box", "cylinder", "sphere", "capsule", "mesh"]),
    holder("mesh", &["filename", "scale"], &[]),
    figures("origin", &["xyz", "rpy", "quat_xyzw"], &[]),
    figures("axis", &["xyz"], &[]),
    figures("mass", &["value"], &[]),
    figures("inertia", &["ixx", "iyy", "izz", "ixy", "ixz", "iyz"], &[]),
    figures("limit", &["lower", "upper", "effort", "velocity", "acceleration", "deceleration", "jerk"], &[]),
    figures("dynamics", &["damping", "friction", "armature"], &[]),
    figures("mimic", &["joint", "multiplier", "offset"], &[]),
];

/// Elements of which a parent may have many.
const REPEATED: [&str; 4] = ["link", "joint", "visual", "collision"];
/// A label, and what Franka's files put in `<dynamics>` for their own controllers.
const HARMLESS: [&str; 5] = ["name", "d", "k", "mu_viscous", "mu_coulomb"];
/// Attributes that mean a pose or a mass wherever they stand.
const PHYSICAL: [&str; 8] = ["xyz", "rpy", "quat_xyzw", "pos", "quat", "origin", "axis", "mass"];

pub fn warnings(file: Element) -> Vec<String> {
    let mut survey = Survey::default();
    survey.visit(file);
    for node in file.node.descendants().filter(|&node| is_xacro(node)) {
        let tag = node.tag_name().name();
        survey.warn(
            Element { node, ..file },
            format!("<xacro:{tag:.40}> is not read, as the file does not expand as xacro"),
        );
    }
    if let Some(limit) = survey.jerk {
        survey.warn(limit, "jerk limits are not used".to_owned());
    }
    if let Some(origin) = survey.quaternion.filter(|_| file.attribute("version").is_none_or(|it| it == "1.0")) {
        survey.warn(origin, "`quat_xyzw` is read, but ROS ignores it unless <robot> has version=\"1.1\"".to_owned());
    }
    if survey.count > MOST_WARNINGS {
        survey.warnings.push(format!("{} more parts of the file are not read", survey.count - MOST_WARNINGS));
    }
    survey.warnings
}

#[derive(Default)]
struct Survey<'a> {
    warnings: Vec<String>,
    count: usize,
    /// The first of each, since one warning does for the whole file.
    jerk: Option<Element<'a>>,
    quaternion: Option<Element<'a>>,
}

impl<'a> Survey<'a> {
    fn warn(&mut self, element: Element, message: String) {
        self.count += 1;
        if self.count <= MOST_WARNINGS {
            self.warnings.push(element.warning(message));
        }
    }

    fn visit(&mut self, element: Element<'a>) {
        let Some(grammar) = grammar_of(element.tag()) else { return };
        self.attributes(element, grammar);
        if grammar.figures && element.node.text().is_some_and(|text| text.contains(|c: char| c.is_ascii_digit())) {
            self.warn(element, format!("the text inside <{}> is not read: figures go in attributes", grammar.tag));
        }
        let is_fixed = element.attribute("type").is_some_and(|kind| kind.eq_ignore_ascii_case("fixed"));
        let mut firsts: HashMap<String, Element> = HashMap::new();
        for child in element.elements() {
            let tag = child.tag().to_lowercase();
            if is_fixed && ["axis", "limit", "dynamics", "mimic"].contains(&tag.as_str()) {
                continue;
            }
            if !grammar.children.contains(&tag.as_str()) {
                self.stray(child, &tag, grammar);
            } else if let Some(&first) = firsts.get(&tag).filter(|_| !REPEATED.contains(&tag.as_str())) {
                if !say_the_same(first, child) {
                    self.warn(child, format!("a second <{tag}> in <{}> is not read", grammar.tag));
                }
            } else {
                firsts.insert(tag, child);
                self.visit(child);
            }
        }
    }

    fn attributes(&mut self, element: Element<'a>, grammar: &Grammar) {
        // A prefix, as in `drake:gear_ratio`, marks another tool's.
        for attribute in element.node.attributes().filter(|attribute| attribute.namespace().is_none()) {
            let name = attribute.name().to_lowercase();
            if grammar.attributes.contains(&name.as_str()) {
                match name.as_str() {
                    "jerk" => self.jerk = self.jerk.or(Some(element)),
                    "quat_xyzw" => self.quaternion = self.quaternion.or(Some(element)),
                    _ => {}
                }
                continue;
            }
            let misspelt = nearly(&name, grammar.attributes).is_some();
            if (grammar.figures || misspelt || PHYSICAL.contains(&name.as_str())) && !HARMLESS.contains(&name.as_str())
            {
                let mut message = format!("the attribute `{name}` of <{}> is unknown, and is not read", grammar.tag);
                if misspelt || (grammar.figures && !grammar.attributes.is_empty()) {
                    message += &format!("; {}", did_you_mean(&name, grammar.attributes));
                }
                self.warn(element, message);
            }
        }
    }

    /// An element that `parent` is not known to have.
    fn stray(&mut self, element: Element, tag: &str, parent: &Grammar) {
        if element.node.tag_name().namespace() != element.node.document().root_element().tag_name().namespace() {
            return;
        }
        let not_read = format!("<{tag}> in <{}> is not read", parent.tag);
        let homes = URDF.iter().filter(|home| home.children.contains(&tag));
        let homes: Vec<String> = homes.map(|home| format!("<{}>", home.tag)).collect();
        if let Some(meant) = nearly(tag, parent.children) {
            self.warn(element, format!("{not_read}; did you mean <{meant}>?"));
        } else if !homes.is_empty() && !is_all_zeros(element) {
            self.warn(element, format!("{not_read}: it belongs in {}", homes.join(" or ")));
        } else if parent.figures && homes.is_empty() {
            self.warn(element, not_read);
        }
    }
}

fn grammar_of(tag: &str) -> Option<&'static Grammar> {
    URDF.iter().find(|grammar| grammar.tag.eq_ignore_ascii_case(tag))
}

/// The known name that is one slip of the fingers away, or two in a long name.
fn nearly(typed: &str, known: &[&'static str]) -> Option<&'static str> {
    known.iter().copied().find(|name| {
        let slips = if name.len() > 6 { 2 } else { 1 };
        typed.len() <= name.len() + slips && strsim::damerau_levenshtein(typed, name) <= slips
    })
}

/// Exporters leave such an `<origin>` in odd places, where it would change nothing.
fn is_all_zeros(element: Element) -> bool {
    let mut words = element.node.attributes().flat_map(|attribute| attribute.value().split_whitespace());
    element.elements().next().is_none() && words.all(|word| word.parse() == Ok(0.0))
}

fn say_the_same(one: Element, other: Element) -> bool {
    fn content<'a>(element: Element<'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
        let attributes = element.node.descendants().flat_map(|node| node.attributes());
        attributes.filter(|it| it.namespace().is_none()).map(|it| (it.name(), it.value()))
    }
    content(one).eq(content(other))
}
