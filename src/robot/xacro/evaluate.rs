//! What `${expression}` and `$(command)` stand for.

use std::rc::Rc;

use super::syntax::{self, Expression};
use super::value::Value;
use super::{Expander, Property, python, yaml};
use crate::input::{Error, Result, did_you_mean};
use crate::platform::process;

const MAX_VALUE: usize = 1_000_000;

impl Expander<'_> {
    /// Text with its substitutions made. One that is the whole text keeps its type.
    pub fn substitute(&mut self, text: &str) -> Result<Value> {
        self.spend(text.len())?;
        let (mut rest, mut done) = (text, String::new());
        while let Some((before, after)) = rest.split_once('$') {
            done += before;
            let (open, close) = match after.chars().next() {
                Some('{') => ('{', '}'),
                Some('(') => ('(', ')'),
                _ => {
                    // `$${a}` is the text `${a}`.
                    let escaped = after.starts_with("${") || after.starts_with("$(");
                    done.push('$');
                    rest = &after[usize::from(escaped)..];
                    continue;
                }
            };
            let end = closing(after, open, close).ok_or_else(|| Error::new(format!("`${open}` has no `{close}`")))?;
            let inside = self.nested(|this| this.substitute(&after[1..end]))?.to_string();
            let value = if open == '{' { self.calculate(&inside)? } else { self.command(&inside)? };
            if end + 2 == text.len() {
                return Ok(value);
            }
            self.spend(value.weight())?;
            done += &value.to_string();
            rest = &after[end + 1..];
        }
        Ok(Value::text(done + rest))
    }

    fn command(&mut self, line: &str) -> Result<Value> {
        let (name, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let rest = rest.trim();
        Ok(match name {
            "arg" => Value::Text(self.arguments.read(rest)?),
            "eval" => self.calculate(rest)?,
            // Looked for when the path is used, since the rest of it helps to find the package.
            "find" | "find-pkg-share" => Value::text(format!("package://{rest}")),
            "dirname" => {
                Value::text(std::path::absolute(self.folder().join(".")).map_err(Error::new)?.to_string_lossy())
            }
            "env" | "optenv" => {
                let (variable, default) = rest.split_once(' ').unwrap_or((rest, ""));
                let value = process::variable(variable).or((name == "optenv").then(|| default.to_owned()));
                Value::text(value.ok_or_else(|| Error::new(format!("the environment has no `{variable}`")))?)
            }
            _ => {
                let help = did_you_mean(name, ["arg", "find", "eval", "dirname", "env", "optenv"]);
                return Err(Error::new(format!("unknown substitution `$({name})`")).help(help));
            }
        })
    }

    pub fn calculate(&mut self, source: &str) -> Result<Value> {
        self.spend(source.len())?;
        self.evaluate(&syntax::parse(source)?)
    }

    fn evaluate(&mut self, expression: &Expression) -> Result<Value> {
        self.nested(|this| match expression {
            Expression::Literal(value) => Ok(value.clone()),
            Expression::Name(name) => this.property(name),
            Expression::Member(module, name) if this.is_module(module) => {
                python::constant(name).ok_or_else(|| Error::new(format!("unknown constant `{name}`")))
            }
            Expression::Member(whole, name) => python::index(&this.evaluate(whole)?, &Value::text(name)),
            Expression::Unary("not", operand) => Ok(Value::Bool(!this.evaluate(operand)?.is_true())),
            Expression::Unary(sign, operand) => python::binary(sign, &Value::Int(0), &this.evaluate(operand)?),
            Expression::Choice(parts) => {
                let chosen = if this.evaluate(&parts[1])?.is_true() { 0 } else { 2 };
                this.evaluate(&parts[chosen])
            }
            Expression::Binary(operator, sides) => this.operate(operator, sides),
            Expression::Slice(parts) => {
                let parts = this.evaluate_all(&**parts)?;
                python::slice(&parts[0], &parts[1], &parts[2])
            }
            Expression::List(items) => Ok(Value::List(this.evaluate_all(items)?.into())),
            Expression::Dict(entries) => {
                let entry = |(key, value): &_| Ok((this.operand(key)?.to_string(), this.operand(value)?));
                entries.iter().map(entry).collect::<Result<_>>().map(Value::Dict)
            }
            Expression::Call(callee, arguments) => this.call(callee, arguments),
        })
    }

    /// A value that something will be built from. It is paid for, so that nothing can double for ever.
    fn operand(&mut self, expression: &Expression) -> Result<Value> {
        let value = self.evaluate(expression)?;
        match value.weight() {
            weight @ ..=MAX_VALUE => self.spend(weight).map(|()| value),
            _ => Err(Error::new(format!("a value is larger than the limit of {MAX_VALUE} bytes"))),
        }
    }

    fn evaluate_all(&mut self, expressions: &[Expression]) -> Result<Vec<Value>> {
        expressions.iter().map(|expression| self.operand(expression)).collect()
    }

    fn operate(&mut self, operator: &str, [left, right]: &[Expression; 2]) -> Result<Value> {
        let left = self.operand(left)?;
        match operator {
            "and" | "or" if left.is_true() == (operator == "or") => Ok(left),
            "and" | "or" => self.evaluate(right),
            _ => python::binary(operator, &left, &self.operand(right)?),
        }
    }

    fn call(&mut self, callee: &Expression, arguments: &[Expression]) -> Result<Value> {
        let arguments = self.evaluate_all(arguments)?;
        let name = match callee {
            Expression::Name(name) => name,
            Expression::Member(module, name) if self.is_module(module) => name,
            Expression::Member(receiver, name) => return python::method(&self.operand(receiver)?, name, &arguments),
            _ => return Err(Error::new("only functions can be called")),
        };
        match (*name, &arguments[..]) {
            ("arg", [Value::Text(name)]) => self.arguments.read(name).map(Value::Text),
            ("load_yaml", [Value::Text(file)]) => yaml::read(&self.open(file)?.0, self),
            _ => python::function(name, &arguments),
        }
    }

    fn is_module(&self, expression: &Expression) -> bool {
        matches!(expression, Expression::Name(name @ ("math" | "xacro" | "python")) if self.scope_of(name).is_none())
    }

    pub fn scope_of(&self, name: &str) -> Option<usize> {
        self.scopes.iter().rposition(|scope| scope.properties.contains_key(name))
    }

    /// A property is worked out when first used, in the scope that defined it.
    pub fn property(&mut self, name: &str) -> Result<Value> {
        let Some(home) = self.scope_of(name) else {
            return python::constant(name).ok_or_else(|| {
                let known = self.scopes.iter().flat_map(|scope| scope.properties.keys());
                Error::new(format!("`{name}` is not defined")).help(did_you_mean(name, known))
            });
        };
        let (source, origin) = match &self.scopes[home].properties[name] {
            Property::Known(value, influences) => {
                self.arguments.note(influences);
                return Ok(value.clone());
            }
            Property::Waiting(source, origin) => (Rc::clone(source), *origin),
            Property::Underway => return Err(Error::new(format!("`{name}` is defined in terms of itself"))),
        };
        self.scopes[home].properties.insert(name.to_owned(), Property::Underway);
        let inner = self.scopes.split_off(home + 1);
        let worked_out = self.traced(|this| this.substitute(&source).map(Value::typed));
        let (value, influences) = worked_out.map_err(|error| error.at(origin.place(&self.files)))?;
        self.arguments.note(&influences);
        self.scopes.extend(inner);
        self.scopes[home].properties.insert(name.to_owned(), Property::Known(value.clone(), influences));
        Ok(value)
    }
}

/// Where the bracket that `text` starts with is closed.
fn closing(text: &str, open: char, close: char) -> Option<usize> {
    let mut depth = 0;
    text.find(|c| {
        depth += i32::from(c == open) - i32::from(c == close);
        depth == 0
    })
}
