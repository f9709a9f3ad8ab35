//! Defining and calling macros.

use std::rc::Rc;

use super::node::{Element, Node};
use super::value::Value;
use super::{Expander, Property, Scope};
use crate::input::{Error, Result, did_you_mean};

#[derive(Clone)]
pub struct Macro {
    pub definition: Rc<Element>,
    /// What else its file defined, if that was included under a namespace.
    pub home: Option<Rc<Scope>>,
}

/// `name`, `name:=default`, `name:=^` (the caller's property), `name:=^|default`, `*block` or `**contents`.
struct Parameter<'a> {
    name: &'a str,
    inherited: bool,
    default: Option<&'a str>,
}

impl Expander<'_> {
    pub fn call_macro(&mut self, name: &str, call: &Element, parent: &mut Element) -> Result<()> {
        let definition = self.enter_macro(name, call)?;
        self.expand_all(&definition.children, parent)?;
        self.scopes.pop();
        Ok(())
    }

    /// Opens a scope that holds the call's parameters.
    fn enter_macro(&mut self, name: &str, call: &Element) -> Result<Rc<Element>> {
        let Some(Macro { definition, home }) = self.scopes.iter().rev().find_map(|it| it.macros.get(name)).cloned()
        else {
            let known = self.scopes.iter().flat_map(|scope| scope.macros.keys());
            return Err(Error::new(format!("unknown macro `{name}`")).help(did_you_mean(name, known)));
        };
        let declared = definition.attribute("params").unwrap_or("");
        let mut scope = home.as_deref().cloned().unwrap_or_default();
        self.spend(declared.len() + 64 * (scope.properties.len() + scope.macros.len() + scope.blocks.len()))?;
        let parameters = parameters(declared);
        let mut given = call.attributes.iter().map(|(key, _)| key).filter(|key| !key.contains(':') && *key != "macro");
        if let Some(extra) = given.find(|key| parameters.iter().all(|parameter| parameter.name != *key)) {
            let help = did_you_mean(extra, parameters.iter().map(|parameter| parameter.name));
            return Err(Error::new(format!("macro `{name}` has no parameter `{extra}`")).help(help));
        }

        let mut blocks = self.expanded(call, String::new(), &[])?.children.into_iter().filter_map(|node| match node {
            Node::Element(element) => Some(element),
            Node::Text(_) => None,
        });
        for parameter in &parameters {
            let missing = || Error::new(format!("macro `{name}` needs `{}`", parameter.name));
            if let Some(starred) = parameter.name.strip_prefix('*') {
                let block = blocks.next().ok_or_else(missing)?;
                let nodes = if starred.starts_with('*') { block.children.clone() } else { vec![Node::Element(block)] };
                scope.blocks.insert(starred.trim_start_matches('*').to_owned(), nodes.into());
            } else {
                let (value, influences) = self.traced(|this| this.value_for(parameter, call)?.ok_or_else(missing))?;
                scope.properties.insert(parameter.name.to_owned(), Property::Known(value, influences));
            }
        }
        self.scopes.push(scope);
        Ok(definition)
    }

    fn value_for(&mut self, parameter: &Parameter, call: &Element) -> Result<Option<Value>> {
        match call.attribute(parameter.name) {
            None if parameter.inherited && self.scope_of(parameter.name).is_some() => {
                self.property(parameter.name).map(Some)
            }
            given => given.or(parameter.default).map(|text| self.substitute(text).map(Value::typed)).transpose(),
        }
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
            parameter.default = if parameter.inherited { word.strip_prefix("^|") } else { Some(word) }.map(unquoted);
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

fn unquoted(word: &str) -> &str {
    ['\'', '"'].iter().find_map(|&quote| word.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(word)
}
