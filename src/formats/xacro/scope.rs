//! Where properties, blocks and macros are kept, and which of them can be seen.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::arguments::Influences;
use super::node::{Element, Node, Origin};
use super::python::syntax::Name;
use super::python::value::Value;

/// What an expression sees besides properties.
#[derive(Default)]
pub struct Frame {
    /// The variables of comprehensions and lambdas, innermost last.
    pub locals: Vec<(Name, Value)>,
    /// In `$(eval …)`, names are those of arguments.
    pub in_eval: bool,
}

/// What the top file, one macro call or one namespace has defined.
#[derive(Default)]
pub struct Scope {
    /// Where a name is looked for next: for a macro call, its caller or else the macro's namespace.
    pub outer: Option<usize>,
    pub is_namespace: bool,
    pub properties: BTreeMap<String, Property>,
    /// By their names with stars: `*one_element` or `**contents`.
    pub blocks: BTreeMap<String, Rc<[Node]>>,
    pub macros: BTreeMap<String, Rc<Element>>,
    pub namespaces: BTreeMap<String, usize>,
}

#[derive(Clone)]
pub enum Property {
    Waiting(Rc<str>, Origin),
    Underway,
    Known(Value, Influences),
}

/// Every scope so far, by number. A namespace or a lambda may be used after its scope was left, so none is dropped.
pub struct Scopes {
    pub all: Vec<Scope>,
    pub current: usize,
}

impl Scopes {
    pub const GLOBAL: usize = 0;
    /// Holds nothing, for expressions that may use no property.
    pub const EMPTY: usize = 1;

    pub fn new() -> Self {
        Self { all: vec![Scope::default(), Scope::default()], current: Self::GLOBAL }
    }

    pub fn add(&mut self, scope: Scope) -> usize {
        self.all.push(scope);
        self.all.len() - 1
    }

    pub fn here(&mut self) -> &mut Scope {
        &mut self.all[self.current]
    }

    /// The numbers of the scopes that can be seen, innermost first.
    pub fn chain(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.current), |&number| self.all[number].outer)
    }

    pub fn visible(&self) -> impl Iterator<Item = &Scope> {
        self.chain().map(|number| &self.all[number])
    }

    pub fn home_of(&self, property: &str) -> Option<usize> {
        self.chain().find(|&number| self.all[number].properties.contains_key(property))
    }

    /// What `scope="parent"` means. From a macro, it passes over namespaces.
    pub fn parent(&self) -> Option<usize> {
        let in_namespace = self.all[self.current].is_namespace;
        self.chain().skip(1).find(|&number| in_namespace || !self.all[number].is_namespace)
    }

    /// A macro such as `wheel` or `parts.wheel`, and the scope that its calls look out to.
    pub fn find_macro(&self, name: &str) -> Option<(Rc<Element>, usize)> {
        if let Some(definition) = self.visible().find_map(|scope| scope.macros.get(name)) {
            return Some((definition.clone(), self.current));
        }
        let (path, name) = name.rsplit_once('.')?;
        let mut path = path.split('.');
        let first = path.next()?;
        let mut home = *self.visible().find_map(|scope| scope.namespaces.get(first))?;
        for inner in path {
            home = *self.all[home].namespaces.get(inner)?;
        }
        Some((self.all[home].macros.get(name)?.clone(), home))
    }
}
