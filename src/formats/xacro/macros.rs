//! Defining and calling macros.

use std::rc::Rc;

use super::Expander;
use super::node::{Element, Node};
use super::python::value::Value;
use super::scope::{Property, Scope};
use super::substitute::typed;
use crate::input::{Error, Result, did_you_mean};

/// What each of a call's parameters costs of the expansion limit, in bytes. A scope is kept to the end.
const PARAMETER_COST: usize = 200;

/// `name`, `name:=default`, `name:=^` (the caller's property), `name:=^|default`, `*block` or `**contents`.
struct Parameter<'a> {
    name: &'a str,
    inherited: bool,
    default: Option<&'a str>,
}

impl Expander<'_> {
    pub fn call_macro(&mut self, name: &str, call: &Element, parent: &mut Element) -> Result<()> {
        let (definition, scope) = self.enter_macro(name, call)?;
        self.within(scope, |this| this.splice(&definition.children, parent))
    }

    /// Makes a scope that holds the call's parameters.
    fn enter_macro(&mut self, name: &str, call: &Element) -> Result<(Rc<Element>, usize)> {
        let Some((definition, outer)) = self.scopes.find_macro(name) else {
            let known = self.scopes.visible().flat_map(|scope| scope.macros.keys());
            return Err(Error::new(format!("unknown macro `{name}`")).help(did_you_mean(name, known)));
        };
        let declared = definition.attribute("params").unwrap_or("");
        let parameters = parameters(declared);
        self.spend(declared.len() + PARAMETER_COST * (4 + parameters.len()))?;
        let mut scope = Scope { outer: Some(outer), ..Scope::default() };

        // In ROS's order, which matters where an expression pops a list: attributes, blocks, defaults.
        let is_given = |key: &str| !key.contains(':') && (key != "macro" || call.tag != "xacro:call");
        for (key, source) in call.attributes.iter().filter(|(key, _)| is_given(key)) {
            self.spend(parameters.len())?;
            if parameters.iter().all(|parameter| parameter.name != key) {
                let help = did_you_mean(key, parameters.iter().map(|parameter| parameter.name));
                return Err(Error::new(format!("macro `{name}` has no parameter `{key}`")).help(help));
            }
            let (value, influences) = self.traced(|this| this.substitute(source).map(typed))?;
            scope.properties.insert(key.clone(), Property::Known(value, influences));
        }
        let mut blocks = self.expanded(call, String::new(), &[])?.children.into_iter().filter_map(|node| match node {
            Node::Element(element) => Some(element),
            Node::Text(_) => None,
        });
        for parameter in &parameters {
            let missing = || Error::new(format!("macro `{name}` needs `{}`", parameter.name));
            if parameter.name.starts_with('*') {
                let block = blocks.next().ok_or_else(missing)?;
                let nodes =
                    if parameter.name.starts_with("**") { block.children.clone() } else { vec![Node::Element(block)] };
                scope.blocks.insert(parameter.name.to_owned(), nodes.into());
            } else if !scope.properties.contains_key(parameter.name) {
                let (value, influences) = self.traced(|this| this.default_of(parameter)?.ok_or_else(missing))?;
                scope.properties.insert(parameter.name.to_owned(), Property::Known(typed(value), influences));
            }
        }
        if let Some(unused) = blocks.next() {
            return Err(Error::new(format!("macro `{name}` has no block parameter left for <{}>", unused.tag)));
        }
        Ok((definition, self.scopes.add(scope)))
    }

    fn default_of(&mut self, parameter: &Parameter) -> Result<Option<Value>> {
        if parameter.inherited && self.is_defined(parameter.name) {
            return self.property(parameter.name).map(Some);
        }
        if parameter.default == Some("") {
            self.beyond_ros(&format!("`{0}:=` for `{0}:=''`", parameter.name));
        }
        parameter.default.map(|source| self.substitute(source)).transpose()
    }
}

fn parameters(declared: &str) -> Vec<Parameter<'_>> {
    let (mut rest, mut parameters) = (declared.trim_start(), Vec::new());
    while !rest.is_empty() {
        let (name, after) = rest.split_at(rest.find(|c: char| c.is_whitespace() || c == '=').unwrap_or(rest.len()));
        let mut parameter = Parameter { name: name.trim_end_matches(':'), inherited: false, default: None };
        rest = after.trim_start();
        if let Some(after) = rest.strip_prefix(":=").or(rest.strip_prefix('=')).map(str::trim_start) {
            let (word, after) = after.split_at(word_length(after));
            parameter.inherited = word.starts_with('^');
            parameter.default =
                Some(word.strip_prefix("^|").or(word.strip_prefix('^')).unwrap_or(word)).filter(|_| word != "^");
            rest = after.trim_start();
        }
        parameters.push(parameter);
    }
    parameters
}

/// Up to the first space outside quotes and brackets.
fn word_length(text: &str) -> usize {
    let (mut quote, mut depth) = (None, 0);
    let end = text.find(|c: char| {
        match (quote, c) {
            (None, '\'' | '"') => quote = Some(c),
            (None, '{' | '(') => depth += 1,
            (None, '}' | ')') => depth -= 1,
            (Some(open), _) if open == c => quote = None,
            _ => {}
        }
        c.is_whitespace() && quote.is_none() && depth <= 0
    });
    end.unwrap_or(text.len())
}
