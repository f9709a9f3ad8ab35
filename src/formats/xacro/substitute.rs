//! What `${expression}` and `$(command)` stand for, and how text becomes a property's value.

use std::path::Path;

use super::Expander;
use super::python::builtins::float;
use super::python::value::Value;
use super::scope::Frame;
use crate::input::{Error, Result, did_you_mean};
use crate::platform::{files, process};

impl Expander<'_> {
    /// Text with its substitutions made. One that is the whole text keeps its type.
    pub fn substitute(&mut self, text: &str) -> Result<Value> {
        self.spend(text.len())?;
        let mut rest = text;
        let mut done = String::new();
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
            let inside = self.nested(|this| this.substitute(&after[1..end]))?.to_text()?;
            if after[..end].contains(close) {
                self.beyond_ros(&format!("`{open}…{close}` inside `${open}…{close}`"));
            }
            let value = match open {
                '{' => self.calculate(&inside, Frame::default())?,
                _ => Value::text(self.command(&inside)?),
            };
            self.spend(value.weight()?)?;
            if end + 2 == text.len() {
                return Ok(value);
            }
            done += &value.to_text()?;
            rest = &after[end + 1..];
        }
        Ok(Value::text(done + rest))
    }

    fn command(&mut self, line: &str) -> Result<String> {
        let (name, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let rest = rest.trim();
        Ok(match name {
            "arg" => self.arguments.read(rest)?.to_string(),
            "eval" => self.calculate(rest, Frame { in_eval: true, ..Frame::default() })?.to_text()?,
            // Looked for when the path is used, since the rest of it helps to find the package.
            "find" | "find-pkg-share" => format!("package://{rest}"),
            "dirname" => absolute(self.folder()),
            "cwd" => absolute(Path::new("")),
            "env" | "optenv" => {
                let mut words = rest.split_whitespace();
                let variable = words.next().unwrap_or("");
                let default = (name == "optenv").then(|| words.collect::<Vec<_>>().join(" "));
                let value = process::variable(variable).or(default);
                value.ok_or_else(|| Error::new(format!("the environment has no `{variable}`")))?
            }
            _ => {
                let help = did_you_mean(name, ["arg", "find", "eval", "dirname", "cwd", "env", "optenv"]);
                return Err(Error::new(format!("unknown substitution `$({name})`")).help(help));
            }
        })
    }

    /// A condition, or an attribute such as `lazy_eval`.
    pub fn truth(&mut self, source: &str) -> Result<bool> {
        let value = self.substitute(source)?;
        let Value::Text(text) = &value else { return Ok(value.is_true()) };
        let as_ros = named_truth(text).or(float(text).map(|number| number != 0.0));
        let padded = || named_truth(text.trim()).inspect(|_| self.beyond_ros("spaces around `true` or `false`"));
        as_ros.or_else(padded).ok_or_else(|| value.is_not("true or false"))
    }
}

pub fn absolute(folder: &Path) -> String {
    files::canonical(&folder.join(".")).unwrap_or(folder.to_owned()).to_string_lossy().into_owned()
}

fn named_truth(text: &str) -> Option<bool> {
    matches!(text, "true" | "True" | "false" | "False").then(|| text.starts_with(['t', 'T']))
}

/// Xacro takes text that looks like a number or a truth value to be one, unless it is in single quotes.
pub fn typed(value: Value) -> Value {
    let Value::Text(text) = &value else { return value };
    if let Some(quoted) = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        return Value::text(quoted);
    }
    let word = text.trim();
    if word.trim_start_matches(['+', '-']).bytes().all(|byte| byte.is_ascii_digit()) {
        return word.parse().map_or(value.clone(), Value::Int);
    }
    word.parse().ok().map(Value::Float).or(named_truth(text).map(Value::Bool)).unwrap_or(value)
}

/// Where the bracket that `text` starts with is closed. ROS takes the first closing bracket, and so does this, but
/// for those that close a bracket which is not in quotes.
fn closing(text: &str, open: char, close: char) -> Option<usize> {
    let mut depth = 0;
    let mut quote = None;
    text.find(|c| {
        match quote {
            None if c == '\'' || c == '"' => quote = Some(c),
            Some(opened) if c == opened => quote = None,
            _ => depth += i32::from(c == open && quote.is_none()) - i32::from(c == close),
        }
        depth == 0
    })
}
