//! The grammar, which is Python's. Each rule is a function, from the loosest binding to the tightest:
//!
//! ```text
//! line       = name "=" comparison               or "+=", "-=", "*=", "/="
//! comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
//! sum        = product {("+" | "-") product}
//! product    = signed {("*" | "/" | "@") signed}
//! signed     = ("+" | "-") signed | postfix ["**" signed]
//! postfix    = atom {".T" | "[" index {"," index} "]"}
//! atom       = number | name | name "(" items ")" | "(" comparison ")" | "[" items "]"
//! ```

use super::advice::instead_of;
use super::compiler::{Compiled, Compiler, entry};
use super::functions::Function;
use super::mistake::{Mistake, line_number};
use super::program::{Line, Operation, Program};
use super::shape::{Shape, Slot};
use super::tokens::{Token, TokenKind, tokens};
use crate::input::did_you_mean;
use crate::input::python::without_separators;

pub const MOST_BYTES: usize = 10_000;
const MOST_LINES: usize = 200;
/// Of brackets, signs and powers inside one another.
const DEEPEST: usize = 32;
const SET_IT: &str = "set it on an earlier line, or make it a parameter";
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

/// Checks a formula that may name `inputs`. Its last line must set `result` to one number, or to a vector of `length`.
pub fn compile(source: &str, inputs: &[(&str, Shape)], result: &str, length: usize) -> Result<Program, Mistake> {
    if source.len() > MOST_BYTES {
        return Err(Mistake::new(format!("the formula is {} bytes long, and the limit is {MOST_BYTES}", source.len())));
    }
    let mut parser = Parser { tokens: joined_lines(source)?, next: 0, depth: 0, compiler: Compiler::new(inputs) };
    let mut last_line = 0..0;
    while parser.next < parser.tokens.len() {
        if parser.peek().kind != TokenKind::EndOfLine {
            let start = parser.peek().span.start;
            let (name, slot) = parser.line()?;
            parser.compiler.program.lines.push(Line { number: line_number(source, start), name, slot });
            last_line = start..parser.end();
            if parser.compiler.program.lines.len() > MOST_LINES {
                return Err(Mistake::new(format!("this is past the limit of {MOST_LINES} lines")).at(last_line));
            }
        }
        parser.next += 1;
    }
    let program = parser.compiler.program;
    match program.lines.last().filter(|line| line.name == result).map(|line| line.slot.shape) {
        Some(Shape::Scalar | Shape::Vector(1)) => Ok(program),
        Some(shape) if shape == Shape::Vector(length) => Ok(program),
        Some(shape) => {
            let cause = format!("`{result}` is {shape}, but must be a number or a vector of {length}");
            Err(Mistake::new(cause).at(last_line))
        }
        None => Err(Mistake::new(format!("the last line must set `{result}`"))
            .advise(format!("end with `{result} = …`"))
            .at(last_line)),
    }
}

/// The tokens that count. A line goes on while a bracket is open, `;` ends one too, and the last has an end.
fn joined_lines(source: &str) -> Result<Vec<Token<'_>>, Mistake> {
    let (mut kept, mut open) = (Vec::new(), Vec::<Token>::new());
    for mut token in tokens(source) {
        match token.text {
            "(" | "[" => open.push(token.clone()),
            ")" | "]" if open.pop().is_none() => {
                return Err(Mistake::new(format!("this `{}` closes nothing", token.text)).at(token.span));
            }
            ";" if open.is_empty() => token.kind = TokenKind::EndOfLine,
            _ => {}
        }
        if token.kind != TokenKind::Comment && (token.kind != TokenKind::EndOfLine || open.is_empty()) {
            kept.push(token);
        }
    }
    if let Some(bracket) = open.pop() {
        return Err(Mistake::new(format!("this `{}` is never closed", bracket.text)).at(bracket.span));
    }
    kept.push(Token { kind: TokenKind::EndOfLine, text: "", span: source.len()..source.len() });
    Ok(kept)
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    /// No rule takes an end of line, so there is always a next token.
    next: usize,
    depth: usize,
    compiler: Compiler<'a>,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &Token<'a> {
        &self.tokens[self.next]
    }

    /// Where the last token that was taken ends.
    fn end(&self) -> usize {
        self.tokens[self.next - 1].span.end
    }

    /// Takes the next token, if it is one of `choices`.
    fn take(&mut self, choices: &[&str]) -> Option<&'a str> {
        let text = Some(self.peek().text).filter(|text| choices.contains(text))?;
        self.next += 1;
        Some(text)
    }

    /// Pins a mistake on all that has been taken from `start` on.
    fn since(&self, start: usize, compiled: Compiled) -> Compiled {
        compiled.map_err(|mistake| mistake.at(start..self.end()))
    }

    fn expected(&self, what: &str) -> Mistake {
        let Token { kind, text, span } = self.peek().clone();
        if kind == TokenKind::EndOfLine {
            let last = self.tokens[self.next.saturating_sub(1)].span.clone();
            return Mistake::new(format!("the line ends where {what} should come")).at(last);
        }
        let mistake = Mistake::new(format!("`{text}` stands where {what} should")).at(span);
        Mistake { advice: instead_of(text).map(str::to_owned), ..mistake }
    }

    /// Takes the token that ends an expression.
    fn close(&mut self, bracket: &str) -> Result<(), Mistake> {
        self.take(&[bracket]).map(drop).ok_or_else(|| self.after_a_value(&format!("`{bracket}`")))
    }

    fn after_a_value(&self, end: &str) -> Mistake {
        let (mut mistake, next) = (self.expected(&format!("an operator or {end}")), self.peek());
        if matches!(next.kind, TokenKind::Name | TokenKind::Number) || next.text == "(" {
            mistake.advice.get_or_insert("a product needs its `*`, and the entries of a list their commas".into());
        }
        mistake
    }

    fn line(&mut self) -> Result<(String, Slot), Mistake> {
        let name = self.peek().clone();
        if name.kind != TokenKind::Name || instead_of(name.text).is_some() {
            return Err(self.expected("a name"));
        }
        self.next += 1;
        let operator = self.take(&["+", "-", "*", "/"]);
        if self.take(&["="]).is_none() {
            let advice = match self.peek().text {
                "[" if operator.is_none() => "set the whole vector at once, as in `x = [a, b]`",
                _ => "each line is `name = expression`",
            };
            return Err(Mistake::new("this line sets no name").advise(advice).at(name.span.start..self.end()));
        }
        let old = operator.map(|_| self.value_of(&name)).transpose()?;
        let mut value = self.comparison()?;
        if let Some((operator, old)) = operator.zip(old) {
            let changed = self.compiler.binary(operator, old, value);
            value = self.since(name.span.start, changed)?;
        }
        if self.peek().kind != TokenKind::EndOfLine {
            return Err(self.after_a_value("the end of the line"));
        }
        Ok((name.text.to_owned(), value))
    }

    /// Operands with any of `operators` between them, from left to right.
    fn chain(&mut self, operators: &[&str], operand: fn(&mut Self) -> Compiled) -> Compiled {
        let start = self.peek().span.start;
        let mut left = operand(self)?;
        while let Some(operator) = self.take(operators) {
            let right = operand(self)?;
            if COMPARISONS.contains(&operator) && COMPARISONS.contains(&self.peek().text) {
                let mistake = Mistake::new("comparisons cannot be chained").advise("write `(a < x) * (x < b)`");
                return Err(mistake.at(self.peek().span.clone()));
            }
            let joined = self.compiler.binary(operator, left, right);
            left = self.since(start, joined)?;
        }
        Ok(left)
    }

    fn comparison(&mut self) -> Compiled {
        self.chain(&COMPARISONS, Self::sum)
    }

    fn sum(&mut self) -> Compiled {
        self.chain(&["+", "-"], Self::product)
    }

    fn product(&mut self) -> Compiled {
        self.chain(&["*", "/", "@"], Self::signed)
    }

    /// Every nested expression comes through here.
    fn signed(&mut self) -> Compiled {
        let span = self.peek().span.clone();
        self.depth += 1;
        if self.depth > DEEPEST {
            let mistake = Mistake::new(format!("this is nested more deeply than the limit of {DEEPEST}"));
            return Err(mistake.advise("give a part of it a line of its own").at(span));
        }
        let sign = self.take(&["+", "-"]);
        let value = if sign.is_some() { self.signed()? } else { self.postfix()? };
        let value = if sign == Some("-") {
            self.compiler.step(Operation::Unary(|x| -x), &[value], value.shape)
        } else if self.take(&["**"]).is_some() {
            let exponent = self.signed()?;
            self.compiler.binary("**", value, exponent)
        } else {
            Ok(value)
        };
        self.depth -= 1;
        self.since(span.start, value)
    }

    fn postfix(&mut self) -> Compiled {
        let start = self.peek().span.start;
        let mut value = self.atom()?;
        while let Some(symbol) = self.take(&[".", "["]) {
            if symbol == "." {
                let only = "only `.T` follows a point. `*`, `/` and `**` work entry by entry as they are";
                self.take(&["T"]).ok_or_else(|| self.expected("`T`").advise(only))?;
                let transposed = self.compiler.transpose(value);
                value = self.since(start, transposed)?;
                continue;
            }
            let mut indices = vec![self.index()?];
            while self.take(&[","]).is_some() {
                indices.push(self.index()?);
            }
            self.close("]")?;
            value = self.since(start, indices.into_iter().try_fold(value, entry))?;
        }
        Ok(value)
    }

    fn index(&mut self) -> Result<i64, Mistake> {
        let sign = if self.take(&["-"]).is_some() { -1 } else { 1 };
        let index: i64 = self.peek().text.parse().map_err(|_| self.expected("a whole number"))?;
        self.next += 1;
        Ok(sign * index)
    }

    fn atom(&mut self) -> Compiled {
        // `np.sin` is `sin`, and `np.linalg.norm` is `norm`.
        while ["np", "numpy", "linalg", "math"].contains(&self.peek().text) && self.tokens[self.next + 1].text == "." {
            self.next += 2;
        }
        let token = self.peek().clone();
        if !matches!(token.kind, TokenKind::Name | TokenKind::Number) && !["(", "["].contains(&token.text) {
            return Err(self.expected("a value"));
        }
        self.next += 1;
        let value = match token.kind {
            TokenKind::Number => match without_separators(token.text).and_then(|digits| digits.parse().ok()) {
                Some(number) if f64::is_finite(number) => self.compiler.number(number),
                _ => Err(Mistake::new(format!("`{}` is no finite decimal number", token.text))),
            },
            TokenKind::Name if self.take(&["("]).is_some() => {
                let function = self.function(&token)?;
                let arguments = self.items(")")?;
                function.call(&mut self.compiler, &arguments)
            }
            TokenKind::Name => return self.value_of(&token),
            _ if token.text == "[" => {
                let items = self.items("]")?;
                self.compiler.list(&items)
            }
            _ => {
                let inside = self.comparison()?;
                self.close(")")?;
                Ok(inside)
            }
        };
        self.since(token.span.start, value)
    }

    /// Expressions with commas between them, up to `bracket`.
    fn items(&mut self, bracket: &str) -> Result<Vec<Slot>, Mistake> {
        let mut items = Vec::new();
        while self.peek().text != bracket {
            items.push(self.comparison()?);
            if self.take(&[","]).is_none() {
                break;
            }
        }
        self.close(bracket).and(Ok(items))
    }

    fn function(&self, name: &Token) -> Result<&'static Function, Mistake> {
        let text = name.text;
        let is_a_value = || {
            let advice = format!("`{text} * (…)` multiplies by it, and `{text}[0]` is a vector's first entry");
            Mistake::new(format!("`{text}` is a value, not a function")).advise(advice)
        };
        let reworded = |unknown| if self.compiler.names().contains(&text) { is_a_value() } else { unknown };
        Function::named(text).map_err(|unknown| reworded(unknown).at(name.span.clone()))
    }

    fn value_of(&mut self, Token { text, span, .. }: &Token) -> Compiled {
        let found = self.compiler.named(text).unwrap_or_else(|| {
            let mistake = Mistake::new(format!("`{text}` has no value"));
            let is_set_later = self.tokens.windows(2).any(|pair| pair[0].text == *text && pair[1].text == "=");
            Err(match (instead_of(text), Function::named(text)) {
                (Some(advice), _) => mistake.advise(advice),
                (_, Ok(function)) => mistake.advise(format!("it is a function: write `{}`", function.signature())),
                _ if is_set_later => {
                    mistake.advise("set it on an earlier line. Only `integral`, `previous` and the like remember")
                }
                // A name as short as `kp` is one slip from too many others.
                _ if text.len() < 4 => Mistake { is_unknown_name: true, ..mistake.advise(SET_IT) },
                _ => Mistake { is_unknown_name: true, ..mistake.advise(did_you_mean(text, self.compiler.names())) },
            })
        });
        found.map_err(|mistake| mistake.at(span.clone()))
    }
}
