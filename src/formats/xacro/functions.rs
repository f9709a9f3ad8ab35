//! Calls in an expression, and the functions that call others or that reach outside the expression.

use std::path::Path;

use super::python::call::{Call, unsupported};
use super::python::syntax::{Expression, Name};
use super::python::value::{Closure, ITEM_WEIGHT, Kind, Value};
use super::python::{builtins, methods, operators};
use super::scope::Frame;
use super::substitute::absolute;
use super::{Expander, yaml};
use crate::input::{Error, Result};

/// What a call costs of the expansion limit, in bytes.
const CALL_COST: usize = 200;

impl Expander<'_> {
    pub fn call(
        &mut self,
        callee: &Expression,
        written: &[(Option<Name>, Expression)],
        frame: &mut Frame,
    ) -> Result<Value> {
        let function = match callee {
            Expression::Member(whole, name) => {
                self.evaluate(whole, frame).and_then(|whole| self.member_of(whole, name, true))
            }
            _ => self.evaluate(callee, frame),
        }?;
        let call = self.arguments_of(written, frame)?;
        self.apply(&function, call)
    }

    fn arguments_of(&mut self, written: &[(Option<Name>, Expression)], frame: &mut Frame) -> Result<Call> {
        let mut call = Call::default();
        for (keyword, argument) in written {
            match (keyword, argument) {
                (Some(keyword), _) => call.named.push((keyword.clone(), self.operand(argument, frame)?)),
                (None, Expression::Unary(stars, entries)) if &**stars == "**" => {
                    let entries = self.operand(entries, frame)?;
                    for key in entries.items()? {
                        call.named.push((key.string()?.into(), operators::index(&entries, &key)?));
                    }
                }
                (None, _) => self.push_unpacked(&mut call.positional, argument, frame)?,
            }
        }
        Ok(call)
    }

    fn apply(&mut self, function: &Value, call: Call) -> Result<Value> {
        // A function may make an item of each character of a text.
        let characters: usize = call.positional.iter().filter_map(Value::as_text).map(str::len).sum();
        self.spend(CALL_COST + characters * ITEM_WEIGHT)?;
        let result = self.nested(|this| match function {
            Value::Closure(closure) => this.apply_closure(closure, call),
            Value::Method(method) => this.apply_method(&method.0, &method.1, call),
            Value::Function(name @ ("map" | "filter")) => this.map_or_filter(name, call),
            Value::Function(name @ ("sorted" | "min" | "max")) => this.rank(name, call),
            Value::Function("sum") => this.sum(call),
            Value::Function(name @ ("arg" | "load_yaml" | "abs_filename")) => this.look_up(name, call),
            Value::Function(name @ ("message" | "print_location" | "warning" | "error" | "fatal")) => {
                this.report(name, &call)
            }
            Value::Function(name) => builtins::function(name, call),
            _ => Err(function.is_not("a function")),
        })?;
        self.spend(result.weight()?).map(|()| result)
    }

    fn apply_closure(&mut self, closure: &Closure, call: Call) -> Result<Value> {
        let arguments = call.in_order("lambda")?;
        let parameters = &closure.lambda.parameters;
        if arguments.len() != parameters.len() {
            return Err(Error::new(format!(
                "a lambda takes {} argument(s), not {}",
                parameters.len(),
                arguments.len()
            )));
        }
        let mut frame = Frame { locals: closure.locals.clone(), in_eval: false };
        frame.locals.extend(parameters.iter().cloned().zip(arguments));
        self.spend(frame.locals.len() * ITEM_WEIGHT)?;
        self.within(closure.scope, |this| this.operand(&closure.lambda.body, &mut frame))
    }

    fn apply_method(&mut self, receiver: &Value, name: &str, mut call: Call) -> Result<Value> {
        let receiver = match receiver {
            // As in `map(str.strip, words)`.
            Value::Function("str") if !call.positional.is_empty() => Value::text(call.positional.remove(0).string()?),
            Value::Dict { .. } if name == "get" => receiver.clone(),
            _ => self.paid(receiver.clone())?,
        };
        // Each field of a template may search all the keywords.
        self.spend(call.named.len() * receiver.as_text().map_or(0, str::len))?;
        methods::method(&receiver, name, call)
    }

    /// `function(item)`, or the item if the function is `None`.
    fn key(&mut self, function: &Value, item: &Value) -> Result<Value> {
        if let Value::None = function { Ok(item.clone()) } else { self.apply(function, Call::of(vec![item.clone()])) }
    }

    fn map_or_filter(&mut self, name: &str, call: Call) -> Result<Value> {
        let mut results = Vec::new();
        match (name, &call.in_order(name)?[..]) {
            ("map", [function, lists @ ..]) if !lists.is_empty() => {
                for row in builtins::zipped(lists)? {
                    results.push(self.apply(function, Call::of(row))?);
                }
            }
            ("filter", [test, list]) => {
                for item in list.items()? {
                    if self.key(test, &item)?.is_true() {
                        results.push(item);
                    }
                }
            }
            (_, arguments) => return Err(unsupported(name, arguments)),
        }
        Ok(Value::sequence(Kind::Iterator, results))
    }

    /// `sorted`, `min` and `max`.
    fn rank(&mut self, name: &str, mut call: Call) -> Result<Value> {
        let key = call.take("key").unwrap_or(Value::None);
        let option = call.take(if name == "sorted" { "reverse" } else { "default" });
        let items = match &call.in_order(name)?[..] {
            [list] => list.items()?,
            several @ [_, _, ..] if name != "sorted" && option.is_none() => several.to_vec(),
            arguments => return Err(unsupported(name, arguments)),
        };
        let mut keyed = Vec::new();
        for item in items {
            let key = self.key(&key, &item)?;
            if name == "sorted" && key.as_number().is_some_and(f64::is_nan) {
                return Err(Error::new("`sorted` cannot place `nan`"));
            }
            self.spend(4 * key.weight()?)?;
            keyed.push((key, item));
        }
        if name == "sorted" {
            let reverse = option.map_or(Ok(0), |reverse| reverse.whole())? != 0;
            let in_order = builtins::sorted(keyed, if reverse { ">" } else { "<" })?;
            return Ok(Value::sequence(Kind::List, in_order.into_iter().map(|(_, item)| item)));
        }
        let mut keyed = keyed.into_iter();
        let Some(mut best) = keyed.next() else {
            return option.ok_or_else(|| Error::new(format!("`{name}` needs a value")));
        };
        for next in keyed {
            if operators::compare(if name == "min" { "<" } else { ">" }, &next.0, &best.0)? {
                best = next;
            }
        }
        Ok(best.1)
    }

    fn sum(&mut self, call: Call) -> Result<Value> {
        let arguments = call.in_order("sum")?;
        let (list, mut sum) = match &arguments[..] {
            [list] => (list, Value::Int(0)),
            [list, start] if start.as_text().is_none() => (list, start.clone()),
            _ => return Err(unsupported("sum", &arguments)),
        };
        for item in list.items()? {
            sum = self.paid(operators::binary("+", &sum, &item)?)?;
        }
        Ok(sum)
    }

    fn look_up(&mut self, function: &str, call: Call) -> Result<Value> {
        let arguments = call.in_order(function)?;
        let [Value::Text(name)] = &arguments[..] else { return Err(unsupported(function, &arguments)) };
        match function {
            "arg" => self.arguments.read(name).map(Value::Text),
            "load_yaml" => yaml::read(&self.open(name)?, self),
            _ if name.starts_with("package://") => Ok(Value::text(name)),
            _ => Ok(Value::text(Path::new(&absolute(self.folder())).join(&**name).to_string_lossy())),
        }
    }

    fn report(&mut self, function: &str, call: &Call) -> Result<Value> {
        let message = call.positional.iter().map(Value::to_text).collect::<Result<Vec<_>>>()?.join(" ");
        match function {
            "fatal" => return Err(Error::new(message)),
            "warning" | "error" => self.warn(format!("the xacro says: {message:.500}")),
            _ => {}
        }
        Ok(Value::text(""))
    }
}
