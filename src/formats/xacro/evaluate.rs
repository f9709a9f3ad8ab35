//! Working out an expression. Every step is paid for, and so is every value that another is built from.

use std::rc::Rc;

use super::Expander;
use super::python::builtins::{self, MODULES};
use super::python::syntax::{self, Clause, Expression, Lambda, Name};
use super::python::value::{Closure, Dict, ITEM_WEIGHT, Kind, Value, check_weight};
use super::python::{methods, operators};
use super::scope::{Frame, Property};
use super::substitute::typed;
use crate::input::{Error, Result, did_you_mean};

/// Python's keywords that mean nothing in an expression, so that armlab can take them for names.
const KEYWORDS: &str = "as assert async await break class continue def del elif except finally from global import \
    lambda nonlocal pass raise return try while with yield";

impl Expander<'_> {
    pub fn calculate(&mut self, source: &str, mut frame: Frame) -> Result<Value> {
        self.spend(source.len())?;
        self.evaluate(&syntax::parse(source)?, &mut frame)
    }

    pub fn evaluate(&mut self, expression: &Expression, frame: &mut Frame) -> Result<Value> {
        self.spend(ITEM_WEIGHT)?;
        self.nested(|this| match expression {
            Expression::None => Ok(Value::None),
            Expression::Bool(value) => Ok(Value::Bool(*value)),
            Expression::Int(value) => Ok(Value::Int(*value)),
            Expression::Float(value) => Ok(Value::Float(*value)),
            Expression::Text(text) => Ok(Value::Text(text.clone())),
            Expression::Name(name) => this.variable(name, frame),
            Expression::List(items) => this.sequence(Kind::List, items, frame),
            Expression::Tuple(items) => this.sequence(Kind::Tuple, items, frame),
            Expression::Dict(entries) => this.dictionary(entries, frame),
            Expression::Unary(operator, operand) => this.unary(operator, operand, frame),
            Expression::Binary(operator, sides) => this.binary(operator, sides, frame),
            Expression::Comparison(first, links) => this.comparison(first, links, frame),
            Expression::Index(parts) => this.index(parts, frame),
            Expression::Slice(parts) => this.slice(parts, frame),
            Expression::Choice(parts) => this.choice(parts, frame),
            Expression::Member(whole, name) => this.member(whole, name, frame),
            Expression::Call(callee, arguments) => this.call(callee, arguments, frame),
            Expression::Comprehension { item, clauses, is_list } => this.comprehension(item, clauses, *is_list, frame),
            Expression::Lambda(lambda) => this.closure(lambda, frame),
        })
    }

    /// Pays for a value that something will be built from, so that nothing can double for ever.
    pub fn paid(&mut self, value: Value) -> Result<Value> {
        let weight = value.weight()?;
        check_weight(weight)?;
        self.spend(weight).map(|()| value)
    }

    pub fn operand(&mut self, expression: &Expression, frame: &mut Frame) -> Result<Value> {
        self.evaluate(expression, frame).and_then(|value| self.paid(value))
    }

    /// Appends an item, or all the items of `*list`.
    pub fn push_unpacked(&mut self, items: &mut Vec<Value>, item: &Expression, frame: &mut Frame) -> Result<()> {
        match item {
            Expression::Unary(star, list) if &**star == "*" => items.extend(self.items(list, frame)?),
            _ => items.push(self.operand(item, frame)?),
        }
        Ok(())
    }

    fn items(&mut self, list: &Expression, frame: &mut Frame) -> Result<Vec<Value>> {
        let items = self.operand(list, frame)?.items()?;
        self.spend(items.len() * ITEM_WEIGHT).map(|()| items)
    }

    fn sequence(&mut self, kind: Kind, written: &[Expression], frame: &mut Frame) -> Result<Value> {
        let mut items = Vec::new();
        for item in written {
            self.push_unpacked(&mut items, item, frame)?;
        }
        Ok(Value::sequence(kind, items))
    }

    fn dictionary(&mut self, entries: &[[Expression; 2]], frame: &mut Frame) -> Result<Value> {
        let mut dict = Dict::default();
        for [key, value] in entries {
            dict.insert(self.operand(key, frame)?, self.operand(value, frame)?)?;
        }
        Ok(Value::dict(dict))
    }

    fn unary(&mut self, operator: &str, operand: &Expression, frame: &mut Frame) -> Result<Value> {
        operators::unary(operator, &self.evaluate(operand, frame)?)
    }

    fn binary(&mut self, operator: &str, [left, right]: &[Expression; 2], frame: &mut Frame) -> Result<Value> {
        let left = self.evaluate(left, frame)?;
        match operator {
            "and" | "or" if left.is_true() == (operator == "or") => Ok(left),
            "and" | "or" => self.evaluate(right, frame),
            _ => {
                let result = operators::binary(operator, &self.paid(left)?, &self.operand(right, frame)?)?;
                self.paid(result)
            }
        }
    }

    fn comparison(&mut self, first: &Expression, links: &[(Name, Expression)], frame: &mut Frame) -> Result<Value> {
        let mut left = self.operand(first, frame)?;
        for (operator, right) in links {
            let mut right = self.evaluate(right, frame)?;
            // Looking for a key takes no longer in a large dictionary.
            if !(operator.ends_with("in") && matches!(right, Value::Dict { .. })) {
                right = self.paid(right)?;
            }
            if !operators::compare(operator, &left, &right)? {
                return Ok(Value::Bool(false));
            }
            left = right;
        }
        Ok(Value::Bool(true))
    }

    fn index(&mut self, [whole, key]: &[Expression; 2], frame: &mut Frame) -> Result<Value> {
        let whole = self.evaluate(whole, frame)?;
        let key = self.operand(key, frame)?;
        self.entry(&whole, &key)
    }

    fn entry(&mut self, whole: &Value, key: &Value) -> Result<Value> {
        if let (Value::Namespace(scope), Value::Text(name)) = (whole, key) {
            return self.within(*scope, |this| this.property(name));
        }
        let entry = operators::index(whole, key)?;
        let copied = if entry.kind() == Some(Kind::List) { entry.length()? } else { 0 };
        self.spend(whole.as_text().map_or(0, str::len) + copied).map(|()| entry)
    }

    fn slice(&mut self, [whole, start, stop, step]: &[Expression; 4], frame: &mut Frame) -> Result<Value> {
        let whole = self.operand(whole, frame)?;
        operators::slice(
            &whole,
            [&self.operand(start, frame)?, &self.operand(stop, frame)?, &self.operand(step, frame)?],
        )
    }

    fn choice(&mut self, [chosen, condition, other]: &[Expression; 3], frame: &mut Frame) -> Result<Value> {
        let holds = self.evaluate(condition, frame)?.is_true();
        self.evaluate(if holds { chosen } else { other }, frame)
    }

    fn member(&mut self, whole: &Expression, name: &Name, frame: &mut Frame) -> Result<Value> {
        let whole = self.evaluate(whole, frame)?;
        self.member_of(whole, name, false)
    }

    pub fn member_of(&mut self, whole: Value, name: &Name, is_called: bool) -> Result<Value> {
        self.spend(name.len())?;
        let key = Value::Text(name.clone());
        match &whole {
            Value::Module(module) => builtins::member(module, name).ok_or_else(|| {
                let help = did_you_mean(name, builtins::functions_in(module));
                Error::new(format!("`{module}` has no `{name}`")).help(help)
            }),
            Value::Namespace(_) => self.entry(&whole, &key),
            Value::Dict { dict, dotted } => {
                let is_method = methods::OF_DICT.contains(&&**name);
                if is_method && (is_called || dict.get(&key)?.is_none()) {
                    return Ok(Value::Method(Rc::new((whole, name.clone()))));
                }
                if is_method || !dotted {
                    self.beyond_ros(&format!("`.{name}` for `['{name}']` here"));
                }
                self.entry(&whole, &key)
            }
            Value::Text(_) | Value::Function("str") => Ok(Value::Method(Rc::new((whole, name.clone())))),
            _ if is_called => Ok(Value::Method(Rc::new((whole, name.clone())))),
            _ => Err(whole.is_not(&format!("something that has `.{name}`"))),
        }
    }

    fn comprehension(
        &mut self,
        item: &Expression,
        clauses: &[Clause],
        is_list: bool,
        frame: &mut Frame,
    ) -> Result<Value> {
        let mut items = Vec::new();
        self.gather(item, clauses, frame, &mut items)?;
        Ok(Value::sequence(if is_list { Kind::List } else { Kind::Iterator }, items))
    }

    fn gather(
        &mut self,
        item: &Expression,
        clauses: &[Clause],
        frame: &mut Frame,
        items: &mut Vec<Value>,
    ) -> Result<()> {
        match clauses.split_first() {
            None => items.push(self.operand(item, frame)?),
            Some((Clause::If(condition), inner)) => {
                if self.evaluate(condition, frame)?.is_true() {
                    self.nested(|this| this.gather(item, inner, frame, items))?;
                }
            }
            Some((Clause::For { target, source }, inner)) => {
                let outer = frame.locals.len();
                for value in self.items(source, frame)? {
                    self.assign(target, value, frame)?;
                    self.nested(|this| this.gather(item, inner, frame, items))?;
                    frame.locals.truncate(outer);
                }
            }
        }
        check_weight(items.len() * ITEM_WEIGHT)
    }

    /// Gives a value to the `i` or the `key, value` of a comprehension.
    fn assign(&mut self, target: &Expression, value: Value, frame: &mut Frame) -> Result<()> {
        self.spend(ITEM_WEIGHT)?;
        match target {
            Expression::Name(name) => frame.locals.push((name.clone(), value)),
            Expression::Tuple(targets) | Expression::List(targets) => {
                let items = value.items()?;
                if items.len() != targets.len() {
                    return Err(value.is_not(&format!("a list of {}", targets.len())));
                }
                for (target, item) in targets.iter().zip(items) {
                    self.assign(target, item, frame)?;
                }
            }
            _ => return Err(Error::new("`for` must be followed by names")),
        }
        Ok(())
    }

    fn closure(&mut self, lambda: &Rc<Lambda>, frame: &Frame) -> Result<Value> {
        let closure = Closure { lambda: lambda.clone(), locals: frame.locals.clone(), scope: self.scopes.current };
        self.paid(Value::Closure(Rc::new(closure)))
    }

    fn variable(&mut self, name: &str, frame: &Frame) -> Result<Value> {
        self.spend(name.len() * (1 + frame.locals.len()))?;
        if let Some((_, value)) = frame.locals.iter().rfind(|(local, _)| **local == *name) {
            return Ok(value.clone());
        }
        if KEYWORDS.split(' ').any(|keyword| keyword == name) {
            self.beyond_ros(&format!("Python's keyword `{name}` as a name"));
        }
        if frame.in_eval {
            if let Some(value) = builtins::member("math", name).or(lower_case_truth(name)) {
                return Ok(value);
            }
            if self.arguments.has(name) {
                return self.arguments.read(name).map(|text| argument_in_eval(&text));
            }
            self.beyond_ros(&format!("`{name}` in `$(eval …)`, where names are arguments"));
        }
        self.property(name)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.scopes.home_of(name).is_some() || builtins::global(name).is_some()
    }

    /// A property is worked out when first used, in the scope that defined it.
    pub fn property(&mut self, name: &str) -> Result<Value> {
        self.spend(self.scopes.chain().count())?;
        let Some(home) = self.scopes.home_of(name) else { return self.built_in(name) };
        let (source, origin) = match &self.scopes.all[home].properties[name] {
            Property::Known(value, influences) => {
                self.arguments.note(influences);
                return Ok(value.clone());
            }
            Property::Waiting(source, origin) => (Rc::clone(source), *origin),
            Property::Underway => {
                let error = Error::new(format!("`{name}` is defined in terms of itself"));
                return Err(error.help("to use its earlier value, add `lazy_eval=\"false\"`"));
            }
        };
        self.scopes.all[home].properties.insert(name.to_owned(), Property::Underway);
        let worked_out = self.traced(|this| this.within(home, |this| this.substitute(&source).map(typed)));
        let (value, influences) = worked_out.map_err(|error| error.at(origin.place(&self.files)))?;
        self.arguments.note(&influences);
        self.scopes.all[home].properties.insert(name.to_owned(), Property::Known(value.clone(), influences));
        Ok(value)
    }

    fn built_in(&mut self, name: &str) -> Result<Value> {
        if let Some(value) = builtins::global(name) {
            return Ok(value);
        }
        if let Some(value) = lower_case_truth(name) {
            self.beyond_ros(&format!("`{name}` for `{}` in an expression", value.repr()?));
            return Ok(value);
        }
        let undefined = Error::new(format!("`{name}` is not defined"));
        let Some((module, value)) = MODULES.iter().find_map(|it| Some((it, builtins::member(it, name)?))) else {
            let known = self.scopes.visible().flat_map(|scope| scope.properties.keys());
            return Err(undefined.help(did_you_mean(name, known)));
        };
        if !["abs", "sum", "tuple", "arg", "message", "warning", "error", "print_location", "fatal"].contains(&name) {
            return Err(undefined.help(format!("write `{module}.{name}`")));
        }
        self.beyond_ros(&format!("`{name}` for `{module}.{name}`"));
        Ok(value)
    }
}

fn lower_case_truth(name: &str) -> Option<Value> {
    name.parse().ok().map(Value::Bool)
}

/// `$(eval …)` has rules of its own for what is a number: `1e3` is none.
fn argument_in_eval(text: &str) -> Value {
    let number = match text.contains('.') {
        true => builtins::float(text).map(Value::Float),
        false => text.trim().parse().ok().map(Value::Int),
    };
    number.or(lower_case_truth(&text.to_lowercase())).unwrap_or(Value::text(text))
}
