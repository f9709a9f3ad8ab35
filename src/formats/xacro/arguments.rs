//! A file's arguments, and which of them each value came from, so that an error can name the one to set.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::input::{Error, Result, did_you_mean};

/// The names of the arguments that went into a value.
pub type Influences = BTreeSet<Rc<str>>;

/// More than this many would not help to find a mistake.
const MAX_INFLUENCES: usize = 8;

pub struct Arguments {
    /// Each one's text, and the arguments that its default came from.
    values: BTreeMap<String, (Rc<str>, Influences)>,
    /// Those that the user set.
    given: Vec<String>,
    /// Those that the file has declared or read.
    mentioned: BTreeSet<String>,
    /// Those that have gone into what is being worked out.
    pub influences: Influences,
}

impl Arguments {
    pub fn new(given: &[(String, String)]) -> Self {
        let values = given.iter().map(|(name, text)| (name.clone(), (text.as_str().into(), Influences::new())));
        Self {
            values: values.collect(),
            given: given.iter().map(|(name, _)| name.clone()).collect(),
            mentioned: BTreeSet::new(),
            influences: Influences::new(),
        }
    }

    /// Notes that the file has this argument, and tells whether it still needs a value.
    pub fn declare(&mut self, name: &str) -> bool {
        self.mentioned.insert(name.to_owned());
        !self.values.contains_key(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }

    pub fn set_default(&mut self, name: String, text: &str) {
        self.values.insert(name, (text.into(), self.influences.clone()));
    }

    pub fn read(&mut self, name: &str) -> Result<Rc<str>> {
        self.declare(name);
        let Some((text, mut influences)) = self.values.get(name).cloned() else {
            return Err(Error::new(format!("the argument `{name}` has no value")).help(how_to_set(name)));
        };
        influences.insert(name.into());
        self.note(&influences);
        Ok(text)
    }

    /// Notes that these have gone into what is being worked out.
    pub fn note(&mut self, influences: &Influences) {
        let room = MAX_INFLUENCES.saturating_sub(self.influences.len());
        self.influences.extend(influences.iter().take(room).cloned());
    }

    /// Adds to an error the arguments that went into what failed.
    pub fn blame(&self, influences: &Influences, mut error: Error) -> Error {
        // An argument whose default is made of others is seldom the one to set.
        let mut names: Vec<&str> = influences.iter().map(|name| &**name).collect();
        names.sort_by_key(|name| !self.values[*name].1.is_empty());
        if let Some(first) = names.first() {
            let shown = |name: &&str| format!("`{name}` (now \"{:.80}\")", self.values[*name].0);
            let listed = names.iter().map(shown).collect::<Vec<_>>().join(", ");
            let noun = if names.len() == 1 { "argument" } else { "arguments" };
            error = error.more_help(format!("this depends on the {noun} {listed}")).more_help(how_to_set(first));
        }
        for (name, help) in self.unused() {
            error = error.more_help(format!("up to here, the file has no argument `{name}`: {help}"));
        }
        error
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.unused().map(|(name, help)| format!("the xacro has no argument `{name}`: {help}"))
    }

    /// The arguments that were given but that the file has not mentioned, with help for each.
    fn unused(&self) -> impl Iterator<Item = (&String, String)> {
        let unused = self.given.iter().filter(|name| !self.mentioned.contains(*name));
        unused.map(|name| (name, did_you_mean(name, &self.mentioned)))
    }
}

fn how_to_set(name: &str) -> String {
    format!("set it with `--arg {name}=VALUE`, or in a scene with `robot.args = {{ {name} = \"VALUE\" }}`")
}
