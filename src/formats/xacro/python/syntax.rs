//! Parsing Python's expressions.

use std::rc::Rc;

use crate::input::python::{is_number, is_quoted, tokens, unquoted, without_separators};
use crate::input::{Error, Result};

const MAX_NESTING: usize = 40;

pub type Name = Rc<str>;

pub enum Expression {
    None,
    Bool(bool),
    Int(i128),
    Float(f64),
    Text(Rc<str>),
    Name(Name),
    List(Vec<Self>),
    Tuple(Vec<Self>),
    Dict(Vec<[Self; 2]>),
    /// `*items` and `**entries` are operators too.
    Unary(Name, Box<Self>),
    Binary(Name, Box<[Self; 2]>),
    /// `a < b <= c`: the first operand, then each operator with the operand after it.
    Comparison(Box<Self>, Vec<(Name, Self)>),
    Index(Box<[Self; 2]>),
    /// `whole[start:stop:step]`.
    Slice(Box<[Self; 4]>),
    /// `first if second else third`.
    Choice(Box<[Self; 3]>),
    Member(Box<Self>, Name),
    /// An argument may have a keyword.
    Call(Box<Self>, Vec<(Option<Name>, Self)>),
    /// `[item for … if …]`, or a generator, which has round brackets.
    Comprehension {
        item: Box<Self>,
        clauses: Vec<Clause>,
        is_list: bool,
    },
    Lambda(Rc<Lambda>),
}

pub enum Clause {
    For { target: Expression, source: Expression },
    If(Expression),
}

pub struct Lambda {
    pub parameters: Vec<Name>,
    pub body: Expression,
}

pub fn parse(source: &str) -> Result<Expression> {
    let mut parser = Parser { tokens: tokens(source)?, nesting: 0 };
    if parser.tokens.is_empty() {
        return Err(unexpected(""));
    }
    parser.tokens.push("");
    parser.tokens.reverse();
    parser.display("")
}

fn unexpected(token: &str) -> Error {
    Error::new(match token {
        "" => "the expression ends too soon".to_owned(),
        "j" | "J" => "complex numbers, such as `1j`, are not read".to_owned(),
        _ => format!("unexpected `{token:.60}`"),
    })
}

const CHOICE: u8 = 1;
const COMPARISON: u8 = 5;
const SIGN: u8 = 12;

/// How tightly an operator binds, as in Python.
fn precedence(operator: &str) -> u8 {
    match operator {
        "if" => CHOICE,
        "or" => 2,
        "and" => 3,
        "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not" | "is" => COMPARISON,
        "|" => 6,
        "^" => 7,
        "&" => 8,
        "<<" | ">>" => 9,
        "+" | "-" => 10,
        "*" | "/" | "//" | "%" => 11,
        "**" => SIGN + 1,
        "(" | "[" | "." => SIGN + 2,
        _ => 0,
    }
}

fn number(token: &str) -> Option<Expression> {
    let digits = without_separators(token)?.to_lowercase();
    for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
        if let Some(digits) = digits.strip_prefix(prefix) {
            return i128::from_str_radix(digits, radix).ok().map(Expression::Int);
        }
    }
    if digits.contains(['.', 'e']) {
        return digits.parse().ok().map(Expression::Float);
    }
    // Python 2 took `010` for eight, so Python 3 refuses it.
    digits.parse().ok().filter(|&whole| whole == 0 || !digits.starts_with('0')).map(Expression::Int)
}

struct Parser<'a> {
    /// The next is last. The empty token ends the expression.
    tokens: Vec<&'a str>,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> &'a str {
        self.tokens.pop().unwrap_or("")
    }

    fn peek(&self) -> &'a str {
        self.tokens.last().unwrap_or(&"")
    }

    fn take(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.take(token) { Ok(()) } else { Err(unexpected(self.next())) }
    }

    fn name(&mut self) -> Result<Name> {
        let token = self.next();
        let is_name = token.starts_with(|c: char| c.is_alphabetic() || c == '_') && !is_quoted(token);
        if is_name { Ok(token.into()) } else { Err(unexpected(token)) }
    }

    /// An expression whose operators all bind more tightly than `above`.
    fn expression(&mut self, above: u8) -> Result<Expression> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(Error::new(format!("an expression is nested past the limit of {MAX_NESTING}")));
        }
        let mut left = self.operand(above)?;
        while precedence(self.peek()) > above {
            left = if precedence(self.peek()) == COMPARISON { self.comparison(left)? } else { self.operation(left)? };
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn operand(&mut self, above: u8) -> Result<Expression> {
        Ok(match self.next() {
            sign @ ("-" | "+" | "~") => Expression::Unary(sign.into(), Box::new(self.expression(SIGN)?)),
            "not" if above < COMPARISON => Expression::Unary("not".into(), Box::new(self.expression(COMPARISON - 1)?)),
            stars @ ("*" | "**") if above == 0 => Expression::Unary(stars.into(), Box::new(self.expression(CHOICE)?)),
            "lambda" if self.tokens.contains(&":") => {
                let parameters = self.items(":", Self::name)?;
                Expression::Lambda(Rc::new(Lambda { parameters, body: self.expression(0)? }))
            }
            "(" => self.display(")")?,
            "[" => self.display("]")?,
            "{" => Expression::Dict(self.items("}", Self::entry)?),
            "None" => Expression::None,
            truth @ ("True" | "False") => Expression::Bool(truth == "True"),
            token if is_quoted(token) => {
                let mut text = unquoted(token)?;
                while is_quoted(self.peek()) {
                    text += &unquoted(self.next())?;
                }
                Expression::Text(text.into())
            }
            token if is_number(token) => {
                number(token).ok_or_else(|| Error::new(format!("`{token:.60}` is not a number that can be read")))?
            }
            token if precedence(token) > 0 => return Err(unexpected(token)),
            token => {
                self.tokens.push(token);
                Expression::Name(self.name()?)
            }
        })
    }

    fn entry(&mut self) -> Result<[Expression; 2]> {
        let key = self.expression(0)?;
        if !self.take(":") {
            return Err(Error::new("sets are not read").help("write a list"));
        }
        Ok([key, self.expression(0)?])
    }

    /// What stands in brackets: a list, a tuple, a comprehension or a single expression.
    fn display(&mut self, close: &str) -> Result<Expression> {
        let is_list = close == "]";
        let mut items = Vec::new();
        if !self.take(close) {
            let first = self.expression(0)?;
            if self.peek() == "for" && !close.is_empty() {
                let comprehension = self.comprehension(first, is_list)?;
                return self.expect(close).map(|()| comprehension);
            }
            if !is_list && self.take(close) {
                return Ok(first);
            }
            items.push(first);
            if !self.take(close) {
                self.expect(",")?;
                items.extend(self.items(close, |parser| parser.expression(0))?);
            }
        }
        Ok(if is_list { Expression::List(items) } else { Expression::Tuple(items) })
    }

    fn comprehension(&mut self, item: Expression, is_list: bool) -> Result<Expression> {
        let mut clauses = Vec::new();
        loop {
            if self.take("for") {
                let mut target = self.expression(COMPARISON)?;
                if !self.take("in") {
                    self.expect(",")?;
                    let others = self.items("in", |parser| parser.expression(COMPARISON))?;
                    target = Expression::Tuple([target].into_iter().chain(others).collect());
                }
                clauses.push(Clause::For { target, source: self.expression(CHOICE)? });
            } else if self.take("if") {
                clauses.push(Clause::If(self.expression(CHOICE)?));
            } else {
                return Ok(Expression::Comprehension { item: Box::new(item), clauses, is_list });
            }
        }
    }

    fn comparison(&mut self, first: Expression) -> Result<Expression> {
        let mut links = Vec::new();
        while precedence(self.peek()) == COMPARISON {
            let operator = match self.next() {
                "not" => self.expect("in").map(|()| "not in")?,
                "is" if self.take("not") => "is not",
                operator => operator,
            };
            links.push((operator.into(), self.expression(COMPARISON)?));
        }
        Ok(Expression::Comparison(Box::new(first), links))
    }

    fn operation(&mut self, left: Expression) -> Result<Expression> {
        Ok(match self.next() {
            "." => Expression::Member(Box::new(left), self.name()?),
            "(" => Expression::Call(Box::new(left), self.items(")", Self::argument)?),
            "[" => self.subscript(left)?,
            "if" => {
                let condition = self.expression(CHOICE)?;
                self.expect("else")?;
                Expression::Choice(Box::new([left, condition, self.expression(0)?]))
            }
            operator => {
                // Powers group from the right.
                let binding = precedence(operator).min(SIGN);
                Expression::Binary(operator.into(), Box::new([left, self.expression(binding)?]))
            }
        })
    }

    fn subscript(&mut self, whole: Expression) -> Result<Expression> {
        let bound = |parser: &mut Self| match parser.peek() {
            ":" | "]" => Ok(Expression::None),
            _ => parser.expression(0),
        };
        let start = bound(self)?;
        let part = if self.take(":") {
            let stop = bound(self)?;
            let step = if self.take(":") { bound(self)? } else { Expression::None };
            Expression::Slice(Box::new([whole, start, stop, step]))
        } else {
            Expression::Index(Box::new([whole, start]))
        };
        self.expect("]").map(|()| part)
    }

    fn argument(&mut self) -> Result<(Option<Name>, Expression)> {
        match self.expression(0)? {
            Expression::Name(keyword) if self.take("=") => Ok((Some(keyword), self.expression(0)?)),
            item if self.peek() == "for" => Ok((None, self.comprehension(item, false)?)),
            argument => Ok((None, argument)),
        }
    }

    fn items<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(item(self)?);
            if !self.take(",") {
                return self.expect(close).map(|()| items);
            }
        }
        Ok(items)
    }
}
