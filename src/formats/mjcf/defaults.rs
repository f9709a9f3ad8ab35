//! Default classes, and elements that take from their class what they do not say themselves.

use std::collections::HashMap;

use nalgebra::Vector3;

use super::document::Node;
use crate::input::{Result, did_you_mean};

/// Every element of a class reads all of its defaults, so these bound the work.
const MAX_CLASSES: usize = 4096;
const MAX_DEFAULTS: usize = 256;
const MAX_DEFAULT_LENGTH: usize = 500;

/// All kinds of actuator share their defaults.
pub const ACTUATORS: [&str; 12] = [
    "general",
    "motor",
    "position",
    "velocity",
    "intvelocity",
    "orientation",
    "pid",
    "damper",
    "cylinder",
    "muscle",
    "adhesion",
    "dcmotor",
];

/// For each class of each model, the defaults of the classes around it and then its own.
pub struct Defaults<'a> {
    classes: HashMap<(usize, &'a str), Vec<&'a Node>>,
}

impl<'a> Defaults<'a> {
    pub fn read(root: &'a Node, models: usize) -> Result<Self> {
        let mut defaults = Self { classes: (0..models).map(|model| ((model, "main"), Vec::new())).collect() };
        for top in root.all("default") {
            let main = (top.model(), "main");
            defaults.add(top, "main", defaults.classes[&main].clone())?;
            // Older files give the outermost class a name of their own.
            if let Some(alias) = top.text("class") {
                defaults.classes.insert((top.model(), alias), defaults.classes[&main].clone());
            }
        }
        Ok(defaults)
    }

    fn add(&mut self, class: &'a Node, name: &'a str, mut layers: Vec<&'a Node>) -> Result<()> {
        for layer in class.children.iter().filter(|child| child.tag != "default") {
            if layer.attributes.values().any(|value| value.len() > MAX_DEFAULT_LENGTH) {
                return Err(layer.error(format!("a default is longer than the limit of {MAX_DEFAULT_LENGTH} bytes")));
            }
            layers.push(layer);
        }
        if layers.len() > MAX_DEFAULTS || self.classes.len() > MAX_CLASSES {
            return Err(
                class.error(format!("past the limit of {MAX_CLASSES} classes, of {MAX_DEFAULTS} defaults each"))
            );
        }
        self.classes.insert((class.model(), name), layers.clone());
        for inner in class.all("default") {
            let name = inner.required("class")?;
            if self.classes.contains_key(&(inner.model(), name)) {
                return Err(inner.error(format!("another class is named `{name}`")));
            }
            self.add(inner, name, layers.clone())?;
        }
        Ok(())
    }

    /// The class that `node` names in `attribute`, or else the one that it inherits.
    pub fn class(&self, node: &'a Node, attribute: &str, inherited: &'a str) -> Result<&'a str> {
        match node.text(attribute) {
            Some(name) if !self.classes.contains_key(&(node.model(), name)) => {
                let mut known: Vec<_> = self.classes.keys().filter(|it| it.0 == node.model()).map(|it| it.1).collect();
                known.sort();
                Err(node.error(format!("there is no class `{name}`")).help(did_you_mean(name, known)))
            }
            name => Ok(name.unwrap_or(inherited)),
        }
    }

    /// `node` over its class's defaults with any of `tags`.
    pub fn apply(&self, node: &'a Node, tags: &[&str], inherited: &'a str) -> Result<Element<'a>> {
        let class = &self.classes[&(node.model(), self.class(node, "class", inherited)?)];
        let defaults = class.iter().copied().filter(|layer| tags.contains(&layer.tag.as_str()));
        Ok(Element { node, layers: defaults.chain([node]).collect() })
    }
}

pub struct Element<'a> {
    pub node: &'a Node,
    /// A later one overrides an earlier. The last is `node`.
    pub layers: Vec<&'a Node>,
}

impl<'a> Element<'a> {
    /// An element of a kind that has no defaults.
    pub fn plain(node: &'a Node) -> Self {
        Self { node, layers: vec![node] }
    }

    /// The layer that decides an attribute.
    pub fn giving(&self, name: &str) -> Option<&'a Node> {
        self.layers.iter().rev().find(|layer| layer.text(name).is_some()).copied()
    }

    pub fn text(&self, name: &str) -> Option<&'a str> {
        self.giving(name)?.text(name)
    }

    /// One of `words`, of which the first is the default.
    pub fn word(&self, name: &str, words: &[&'static str]) -> Result<&'static str> {
        let Some(layer) = self.giving(name) else { return Ok(words[0]) };
        let given = layer.required(name)?;
        let unknown = || layer.error(format!("`{name}` cannot be \"{given:.40}\"")).help(did_you_mean(given, words));
        words.iter().copied().find(|&word| word == given).ok_or_else(unknown)
    }

    pub fn numbers<const N: usize>(&self, name: &str) -> Result<Option<[f64; N]>> {
        let Some(layer) = self.giving(name) else { return Ok(None) };
        let values = layer.list(name)?.unwrap_or_default();
        let wrong = || layer.error(format!("`{name}` must have {N} numbers, not {}", values.len()));
        values[..].try_into().map(Some).map_err(|_| wrong())
    }

    /// For an attribute that may give only its first few numbers. The rest stay as the layer below has them.
    pub fn leading<const N: usize>(&self, name: &str, mut values: [f64; N]) -> Result<[f64; N]> {
        for layer in &self.layers {
            let given = layer.list(name)?.unwrap_or_default();
            let too_many = || layer.error(format!("`{name}` must have at most {N} numbers, not {}", given.len()));
            values.get_mut(..given.len()).ok_or_else(too_many)?.copy_from_slice(&given);
        }
        Ok(values)
    }

    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        Ok(self.numbers(name)?.map(|[value]| value))
    }

    pub fn not_negative(&self, name: &str) -> Result<Option<f64>> {
        match self.number(name)? {
            Some(value) if value < 0.0 => Err(self.node.error(format!("its `{name}` is negative: {value}"))),
            value => Ok(value),
        }
    }

    pub fn vector(&self, name: &str) -> Result<Option<Vector3<f64>>> {
        Ok(self.numbers(name)?.map(Vector3::from))
    }

    /// Whether an attribute has any number but 0.
    pub fn is_set(&self, name: &str) -> bool {
        self.text(name).is_some_and(|text| text.split_whitespace().any(|word| word.parse() != Ok(0.0)))
    }
}
