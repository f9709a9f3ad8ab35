//! One `--vary`: a key, and the values that it takes.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use toml::Value;

use super::overrides::{Override, parse_value};
use crate::input::{Angle, Error, Result, Seconds, did_you_mean};
use crate::output::push_number;
use crate::platform::Fingerprint;

const MOST_VALUES: usize = 1000;
const FORMS: [&str; 5] = [
    "linspace(from, to, count)",
    "geomspace(from, to, count)",
    "uniform(low, high)",
    "loguniform(low, high)",
    "normal(mean, sd)",
];

/// It is saved as it was typed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Varied {
    pub typed: String,
    pub key: String,
    pub values: Values,
    /// Whether the values are spread evenly in their logarithm.
    pub logarithmic: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// Each is tried with every seed.
    Listed(Vec<Value>),
    /// One is drawn for each seed.
    Drawn(Draw),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Draw {
    Uniform { low: f64, high: f64 },
    LogUniform { low: f64, high: f64 },
    Normal { mean: f64, sd: f64 },
}

impl TryFrom<String> for Varied {
    type Error = Error;

    fn try_from(typed: String) -> Result<Self> {
        let read = || {
            let (key, text) = typed.split_once('=').ok_or_else(|| Error::new("write it as KEY=a,b,c"))?;
            Self::parse(key.trim(), text.trim())
        };
        let varied = read().map_err(|error| error.at(format_args!("--vary {typed}")))?;
        Ok(Self { typed, ..varied })
    }
}

impl From<Varied> for String {
    fn from(varied: Varied) -> Self {
        varied.typed
    }
}

impl Varied {
    pub(super) fn parse(key: &str, text: &str) -> Result<Self> {
        check_key(key)?;
        let call = text.strip_suffix(')').and_then(|call| call.split_once('('));
        let call = call.filter(|(name, _)| name.chars().all(|c| c.is_ascii_alphabetic() || c == '_'));
        let values = call.map_or_else(|| list(text), |(name, arguments)| function(name, arguments))?;
        let logarithmic = matches!(call, Some(("geomspace" | "loguniform", _)));
        Ok(Self { typed: format!("{key}={text}"), key: key.to_owned(), values, logarithmic })
    }

    /// The value of one seed. Of a list, each is as likely as any other.
    pub(super) fn drawn(&self, seed: u64) -> Value {
        self.value(stream(&self.key, seed).random_range(0..self.count() as u32) as usize, seed)
    }

    /// How many times it multiplies the number of runs.
    pub fn count(&self) -> usize {
        match &self.values {
            Values::Listed(values) => values.len(),
            Values::Drawn(_) => 1,
        }
    }

    pub fn is_drawn(&self) -> bool {
        matches!(self.values, Values::Drawn(_))
    }

    /// A draw depends only on the key and the seed, so all lanes meet the same one, whatever else is varied.
    pub fn value(&self, choice: usize, seed: u64) -> Value {
        match &self.values {
            Values::Listed(values) => values[choice].clone(),
            Values::Drawn(draw) => Value::Float(draw.sample(&mut stream(&self.key, seed))),
        }
    }

    pub fn change(&self, choice: usize, seed: u64) -> Override {
        let origin = match self.values {
            Values::Listed(_) => format!("--vary {}", self.typed),
            Values::Drawn(_) => format!("--vary {}, as drawn for seed {seed}", self.typed),
        };
        Override { key: self.key.clone(), value: self.value(choice, seed), origin }
    }
}

/// The random numbers that a seed has for one key.
pub(super) fn stream(key: &str, seed: u64) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(Fingerprint::EMPTY.and(key).0);
    rng
}

impl Draw {
    fn sample(self, rng: &mut ChaCha8Rng) -> f64 {
        match self {
            Self::Uniform { low, high } => low + (high - low) * rng.random::<f64>(),
            Self::LogUniform { low, high } => low * (high / low).powf(rng.random()),
            Self::Normal { mean, sd } => mean + sd * rng.sample::<f64, _>(StandardNormal),
        }
    }
}

/// A value in SI units, if it is a number, a time or an angle.
pub fn number(value: &Value) -> Option<f64> {
    let time = Seconds::deserialize(value.clone()).map(f64::from);
    time.or_else(|_| Angle::deserialize(value.clone()).map(f64::from)).ok()
}

/// A value as `results.csv` gives it.
pub fn cell(value: &Value) -> String {
    let Some(number) = number(value) else { return value.as_str().map_or_else(|| value.to_string(), str::to_owned) };
    let mut text = String::new();
    push_number(&mut text, number);
    text
}

fn check_key(key: &str) -> Result<()> {
    let help = match key.split('.').next() {
        Some("seed") => "use --seed for the first seed, and --seeds for how many",
        Some("lane") => "every lane is run, unless you choose some with --lane",
        Some("version" | "title" | "about" | "view" | "lesson") => "it has no effect on a run",
        _ => return Ok(()),
    };
    Err(Error::new(format!("`{key}` cannot be varied")).help(help))
}

fn list(text: &str) -> Result<Values> {
    let items = split(text);
    if items.iter().any(|item| item.trim().is_empty()) {
        return Err(Error::new("a value is missing"));
    }
    listed(items.len(), |i| parse_value(items[i]))
}

fn listed(count: usize, value: impl Fn(usize) -> Value) -> Result<Values> {
    if count > MOST_VALUES {
        return Err(Error::new(format!("a key can take at most {MOST_VALUES} values")));
    }
    let values: Vec<Value> = (0..count).map(value).collect();
    let mut seen = std::collections::HashSet::new();
    match values.iter().map(cell).find(|cell| !seen.insert(cell.clone())) {
        Some(again) => Err(Error::new(format!("the value {again} is given twice")).help("to repeat runs, use --seeds")),
        None => Ok(Values::Listed(values)),
    }
}

/// Splits at the commas that are outside brackets and quotes.
fn split(text: &str) -> Vec<&str> {
    let (mut depth, mut quote) = (0_i32, None);
    let is_separator = |c: char| {
        match (quote, c) {
            (Some(open), _) if open == c => quote = None,
            (None, '"' | '\'') => quote = Some(c),
            (None, '[' | '{') => depth += 1,
            (None, ']' | '}') => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && quote.is_none()
    };
    text.split(is_separator).collect()
}

fn function(name: &str, arguments: &str) -> Result<Values> {
    let Some(form) = FORMS.iter().find(|form| name_of(form) == name) else {
        let unknown = Error::new(format!("`{name}` is neither a range nor a random draw"));
        return Err(unknown.help(did_you_mean(name, FORMS.map(name_of))));
    };
    let wrong = |cause: &str| Error::new(format!("`{name}` {cause}")).help(format!("write it as {form}"));
    let numbers: Option<Vec<f64>> = arguments.split(',').map(|text| number(&parse_value(text))).collect();
    match (name, numbers.ok_or_else(|| wrong("takes only numbers"))?.as_slice()) {
        ("geomspace" | "loguniform", &[a, b, ..]) if a <= 0.0 || b <= 0.0 => Err(wrong("needs both ends above 0")),
        ("linspace" | "geomspace", &[_, _, count]) if count < 2.0 || count.fract() != 0.0 => {
            Err(wrong("needs a whole count of at least 2"))
        }
        ("linspace", &[from, to, count]) => range(count, |s| {
            let value = from + (to - from) * s;
            if value.abs() < 1e-14 * (to - from).abs() { 0.0 } else { value }
        }),
        ("geomspace", &[from, to, count]) => range(count, |s| from * (to / from).powf(s)),
        ("uniform" | "loguniform", &[low, high]) if low >= high => Err(wrong("needs `low` below `high`")),
        ("uniform", &[low, high]) => Ok(Values::Drawn(Draw::Uniform { low, high })),
        ("loguniform", &[low, high]) => Ok(Values::Drawn(Draw::LogUniform { low, high })),
        ("normal", &[_, sd]) if sd <= 0.0 => Err(wrong("needs `sd` above 0")),
        ("normal", &[mean, sd]) => Ok(Values::Drawn(Draw::Normal { mean, sd })),
        (_, given) => Err(wrong(&format!("does not take {} numbers", given.len()))),
    }
}

fn name_of(form: &str) -> &str {
    form.split_once('(').map_or(form, |(name, _)| name)
}

/// Both ends are included. Twelve figures make 0.30000000000000004 the 0.3 that was meant.
fn range(count: f64, at: impl Fn(f64) -> f64) -> Result<Values> {
    listed(count as usize, |i| {
        let exact = at(i as f64 / (count - 1.0));
        let value: f64 = format!("{exact:.11e}").parse().unwrap_or(exact);
        // A key that counts something takes only integers, and any other takes both.
        if value.fract() == 0.0 && value.abs() < 1e15 { Value::Integer(value as i64) } else { Value::Float(value) }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(values: &str) -> Vec<String> {
        let varied = Varied::try_from(format!("key={values}")).unwrap();
        (0..varied.count()).map(|choice| cell(&varied.value(choice, 0))).collect()
    }

    #[test]
    fn commas_inside_brackets_and_quotes_do_not_split() {
        assert_eq!(cells("[0,1],[[1,0],[2,3]], 'a,b' ,pid"), ["[0, 1]", "[[1, 0], [2, 3]]", "a,b", "pid"]);
    }

    #[test]
    fn ranges_include_both_ends_in_round_si_numbers() {
        assert_eq!(cells("linspace(-0.1, 0.3, 5)"), ["-0.1", "0", "0.1", "0.2", "0.3"]);
        assert_eq!(cells("geomspace(1 ms, 1 s, 4)"), ["0.001", "0.01", "0.1", "1"]);
    }

    #[test]
    fn draws_have_their_distributions_moments_and_keys_are_independent() {
        let draws = |typed: &str| -> Vec<f64> {
            let varied = Varied::try_from(typed.to_owned()).unwrap();
            (0..4000).map(|seed| number(&varied.value(0, seed)).unwrap()).collect()
        };
        let mean = |values: &mut dyn Iterator<Item = f64>| values.sum::<f64>() / 4000.0;
        assert!((mean(&mut draws("a=uniform(1, 3)").into_iter()) - 2.0).abs() < 0.04);
        assert!((mean(&mut draws("a=loguniform(1, 100)").into_iter().map(f64::log10)) - 1.0).abs() < 0.04);
        let (a, b) = (draws("a=normal(0, 2)"), draws("b=normal(0, 2)"));
        assert!((mean(&mut a.iter().map(|a| a * a)) - 4.0).abs() < 0.3);
        assert!(mean(&mut a.iter().zip(&b).map(|(a, b)| a * b)).abs() < 0.25);
    }
}
