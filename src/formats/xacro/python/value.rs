//! The values that expressions work on, their sizes, and how Python writes them.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use super::syntax::{Lambda, Name};
use crate::input::{Error, Result};

/// In bytes, as [`Value::weight`] counts them.
const MAX_WEIGHT: usize = 1_000_000;
const MAX_NESTING: usize = 100;
/// What any value weighs, besides its contents. It is a constant so that the limits are the same on every machine.
pub const ITEM_WEIGHT: usize = 24;

#[derive(Clone)]
pub enum Value {
    None,
    Bool(bool),
    Int(i128),
    Float(f64),
    Text(Rc<str>),
    Sequence(Rc<Sequence>),
    /// One that comes from YAML is `dotted`: its entries can be read as `a.b`.
    Dict {
        dict: Rc<Dict>,
        dotted: bool,
    },
    /// `math`, `python` or `xacro`.
    Module(&'static str),
    /// The scope of a file that was included with `ns`.
    Namespace(usize),
    Function(&'static str),
    Method(Rc<(Value, Name)>),
    Closure(Rc<Closure>),
    /// Something that is refused if it is used, and what to call it.
    Unread(&'static str),
}

pub struct Sequence {
    pub kind: Cell<Kind>,
    pub items: RefCell<Vec<Value>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    List,
    Tuple,
    Range,
    /// A dictionary's keys, values or items.
    View,
    /// What `map` or a generator gives. It can be gone through once.
    Iterator,
    UsedUp,
}

/// A lambda, and what it can see.
pub struct Closure {
    pub lambda: Rc<Lambda>,
    pub locals: Vec<(Name, Value)>,
    pub scope: usize,
}

/// Entries in the order in which their keys first came.
#[derive(Clone, Default)]
pub struct Dict {
    pub entries: Vec<(Value, Value)>,
    positions: BTreeMap<String, usize>,
}

impl Dict {
    pub fn get(&self, key: &Value) -> Result<Option<&Value>> {
        Ok(self.positions.get(&key.as_key()?).map(|&at| &self.entries[at].1))
    }

    pub fn insert(&mut self, key: Value, value: Value) -> Result<()> {
        let at = *self.positions.entry(key.as_key()?).or_insert(self.entries.len());
        match self.entries.get_mut(at) {
            Some(entry) => entry.1 = value,
            None => self.entries.push((key, value)),
        }
        Ok(())
    }

    pub fn update(&mut self, other: &Self) -> Result<()> {
        other.entries.iter().try_for_each(|(key, value)| self.insert(key.clone(), value.clone()))
    }
}

/// Refuses a value of this weight, before it is made.
pub fn check_weight(weight: usize) -> Result<()> {
    if weight <= MAX_WEIGHT {
        return Ok(());
    }
    Err(Error::new(format!("a value is larger than the limit of {MAX_WEIGHT} bytes")))
}

/// The result of arithmetic on whole numbers, which in Python have no limit.
pub fn checked(whole: Option<i128>) -> Result<i128> {
    whole.ok_or_else(|| Error::new("a whole number is larger than the limit of 2^127"))
}

impl Value {
    pub fn text(text: impl AsRef<str>) -> Self {
        Self::Text(text.as_ref().into())
    }

    pub fn sequence(kind: Kind, items: impl IntoIterator<Item = Self>) -> Self {
        Self::Sequence(Rc::new(Sequence { kind: Cell::new(kind), items: RefCell::new(items.into_iter().collect()) }))
    }

    pub fn pair(first: Self, second: Self) -> Self {
        Self::sequence(Kind::Tuple, [first, second])
    }

    pub fn dict(dict: Dict) -> Self {
        Self::Dict { dict: Rc::new(dict), dotted: false }
    }

    /// The whole part of a number.
    pub fn truncated(number: f64) -> Result<Self> {
        if !number.is_finite() {
            return Err(Self::Float(number).is_not("a finite number"));
        }
        checked((number.abs() < i128::MAX as f64).then_some(number as i128)).map(Self::Int)
    }

    pub fn kind(&self) -> Option<Kind> {
        if let Self::Sequence(sequence) = self { Some(sequence.kind.get()) } else { None }
    }

    pub fn is_true(&self) -> bool {
        match self {
            Self::None => false,
            Self::Text(text) => !text.is_empty(),
            Self::Sequence(_) if matches!(self.kind(), Some(Kind::Iterator | Kind::UsedUp)) => true,
            Self::Sequence(_) | Self::Dict { .. } => self.length() != Ok(0),
            other => other.as_number() != Some(0.0),
        }
    }

    pub fn as_whole(&self) -> Option<i128> {
        match *self {
            Self::Bool(value) => Some(value.into()),
            Self::Int(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<f64> {
        if let Self::Float(value) = *self { Some(value) } else { self.as_whole().map(|whole| whole as f64) }
    }

    pub fn whole(&self) -> Result<i128> {
        self.as_whole().ok_or_else(|| self.is_not("a whole number"))
    }

    pub fn number(&self) -> Result<f64> {
        self.as_number().ok_or_else(|| match self {
            Self::Text(text) if text.parse::<f64>().is_ok() => self
                .is_not("a number")
                .help("it is text: pass it to `float`. In YAML, write 1.0e-3 and -0.5, as 1e-3 and -.5 are text"),
            _ => self.is_not("a number"),
        })
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn string(&self) -> Result<&str> {
        self.as_text().ok_or_else(|| self.is_not("text"))
    }

    /// The same for keys that are equal, as 1, 1.0 and True are.
    fn as_key(&self) -> Result<String> {
        match self {
            Self::Bool(value) => Ok(u8::from(*value).to_string()),
            Self::Float(value) if value.fract() == 0.0 => Ok(format!("{:.0}", value + 0.0)),
            Self::None | Self::Int(_) | Self::Float(_) | Self::Text(_) => self.repr(),
            _ if self.kind() == Some(Kind::Tuple) => Ok(format!("({})", listed(&self.items()?, Self::as_key)?)),
            _ => Err(self.is_not("fit to be a key")),
        }
    }

    pub fn length(&self) -> Result<usize> {
        match self {
            Self::Text(text) => Ok(text.chars().count()),
            Self::Dict { dict, .. } => Ok(dict.entries.len()),
            Self::Sequence(sequence) if !matches!(sequence.kind.get(), Kind::Iterator | Kind::UsedUp) => {
                Ok(sequence.items.borrow().len())
            }
            _ => Err(self.is_not("something with a length")),
        }
    }

    /// A sequence's items, a dictionary's keys or a text's characters.
    pub fn items(&self) -> Result<Vec<Self>> {
        match self {
            Self::Sequence(sequence) => match sequence.kind.get() {
                Kind::UsedUp => Err(Error::new("an iterator is used twice").help("keep its items with `list(…)`")),
                Kind::Iterator => {
                    sequence.kind.set(Kind::UsedUp);
                    Ok(sequence.items.take())
                }
                _ => Ok(sequence.items.borrow().clone()),
            },
            Self::Dict { dict, .. } => Ok(dict.entries.iter().map(|(key, _)| key.clone()).collect()),
            Self::Text(text) => {
                check_weight(text.len() * ITEM_WEIGHT)?;
                Ok(text.chars().map(|c| Self::text(c.to_string())).collect())
            }
            _ => Err(self.is_not("a list")),
        }
    }

    /// About how many bytes this would take with nothing shared.
    pub fn weight(&self) -> Result<usize> {
        self.weight_at(0)
    }

    fn weight_at(&self, depth: usize) -> Result<usize> {
        if depth > MAX_NESTING {
            return Err(Error::new(format!("a value is nested past the limit of {MAX_NESTING}")));
        }
        let sum = |parts: &mut dyn Iterator<Item = &Self>| parts.map(|it| it.weight_at(depth + 1)).sum::<Result<_>>();
        let contents = match self {
            Self::Text(text) => text.len(),
            Self::Sequence(sequence) => sum(&mut sequence.items.borrow().iter())?,
            Self::Dict { dict, .. } => sum(&mut dict.entries.iter().flat_map(|(key, value)| [key, value]))?,
            Self::Method(method) => method.0.weight_at(depth + 1)?,
            Self::Closure(closure) => sum(&mut closure.locals.iter().map(|(_, value)| value))?,
            _ => 0,
        };
        Ok(ITEM_WEIGHT + contents)
    }

    pub fn is_not(&self, wanted: &str) -> Error {
        Error::new(format!("{} is not {wanted}", self.described()))
    }

    /// For a message.
    pub fn described(&self) -> String {
        self.repr().map_or_else(|_| self.sort().to_owned(), |text| format!("`{text:.60}`"))
    }

    fn sort(&self) -> &'static str {
        match (self, self.kind()) {
            (_, Some(Kind::Range)) => "a `range`",
            (_, Some(Kind::View)) => "a view of a dictionary",
            (_, Some(Kind::Iterator | Kind::UsedUp)) => "an iterator, such as `map` gives,",
            (Self::Module(_) | Self::Namespace(_), _) => "a namespace",
            (Self::Function(_) | Self::Method(_) | Self::Closure(_), _) => "a function",
            (Self::Unread(what), _) => what,
            _ => "a collection",
        }
    }

    /// Python's `str`.
    pub fn to_text(&self) -> Result<String> {
        if let Self::Text(text) = self { Ok(text.to_string()) } else { self.repr() }
    }

    pub fn repr(&self) -> Result<String> {
        Ok(match (self, self.kind()) {
            (Self::None, _) => "None".to_owned(),
            (Self::Bool(value), _) => if *value { "True" } else { "False" }.to_owned(),
            (Self::Int(value), _) => value.to_string(),
            (Self::Float(value), _) => pythons_exponent(&format!("{value:?}").to_lowercase()),
            (Self::Text(text), _) => quoted(text),
            (_, Some(Kind::List)) => format!("[{}]", listed(&self.items()?, Self::repr)?),
            (_, Some(Kind::Tuple)) => {
                format!("({}{})", listed(&self.items()?, Self::repr)?, if self.length()? == 1 { "," } else { "" })
            }
            (Self::Dict { dict, .. }, _) => {
                let entry = |(key, value): &(Self, Self)| Ok(format!("{}: {}", key.repr()?, value.repr()?));
                format!("{{{}}}", listed(&dict.entries, entry)?)
            }
            _ => return Err(Error::new(format!("{} cannot be written as text", self.sort()))),
        })
    }
}

fn listed<T>(items: &[T], write: impl Fn(&T) -> Result<String>) -> Result<String> {
    Ok(items.iter().map(write).collect::<Result<Vec<_>>>()?.join(", "))
}

/// Python gives an exponent a sign and two digits: `1e-05`.
pub fn pythons_exponent(number: &str) -> String {
    match number.split_once('e').and_then(|(digits, exponent)| Some((digits, exponent.parse::<i32>().ok()?))) {
        Some((digits, exponent)) => format!("{digits}e{exponent:+03}"),
        None => number.to_owned(),
    }
}

fn quoted(text: &str) -> String {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let mut written = String::from(quote);
    for c in text.chars() {
        match c {
            '\\' | '\n' | '\r' | '\t' => written.extend(c.escape_default()),
            _ if c == quote => written.extend(['\\', c]),
            _ if c.is_control() || c == '\u{a0}' => written += &format!("\\x{:02x}", u32::from(c)),
            _ => written.push(c),
        }
    }
    written.push(quote);
    written
}
