//! Sums of terms such as 2·m₂·l₁·c₂·cos q₂, which can be added, multiplied and differentiated.

use std::collections::BTreeMap;
use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use super::symbol::{Symbol, Values};
use super::wave::Wave;

/// A sum that is less than this share of what went into it is rounding, and so is 0.
const ROUNDING: f64 = 1e-13;

/// Like terms are gathered, so the key is all of a term but its number.
#[derive(Clone, Debug, Default)]
pub struct Expression(BTreeMap<(Wave, Vec<Symbol>), Number>);

#[derive(Clone, Copy, Debug, Default)]
struct Number {
    value: f64,
    /// What the value would be if nothing had cancelled.
    size: f64,
}

/// number · symbols · wave
#[derive(Clone, Debug)]
pub struct Term {
    pub number: f64,
    /// In order. A square is there twice.
    pub symbols: Vec<Symbol>,
    pub wave: Wave,
}

impl Term {
    pub fn value(&self, values: &Values) -> f64 {
        self.number * product(self.wave, &self.symbols, values)
    }

    /// The q̇ and q̈ in it.
    pub fn rates(&self) -> &[Symbol] {
        &self.symbols[self.symbols.partition_point(|symbol| !symbol.is_rate())..]
    }
}

fn product(wave: Wave, symbols: &[Symbol], values: &Values) -> f64 {
    wave.value(values.q) * symbols.iter().map(|symbol| values.of(*symbol)).product::<f64>()
}

impl Number {
    fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, size: self.size * factor.abs() }
    }
}

impl Expression {
    pub fn number(value: f64) -> Self {
        Self::wave((value, Wave::default()))
    }

    pub fn symbol(symbol: Symbol) -> Self {
        Self(BTreeMap::from([((Wave::default(), vec![symbol]), Number { value: 1.0, size: 1.0 })]))
    }

    pub fn wave((factor, wave): (f64, Wave)) -> Self {
        let mut expression = Self::default();
        expression.gather(wave, Vec::new(), Number { value: factor, size: factor.abs() });
        expression
    }

    fn gather(&mut self, wave: Wave, symbols: Vec<Symbol>, number: Number) {
        if number.value != 0.0 {
            let sum = self.0.entry((wave, symbols)).or_default();
            sum.value += number.value;
            sum.size += number.size;
        }
    }

    fn without_zeros(mut self) -> Self {
        self.0.retain(|_, number| number.value.abs() > ROUNDING * number.size);
        self
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// ∂/∂symbol, by the product rule.
    pub fn derivative(&self, by: Symbol) -> Self {
        let mut slope = Self::default();
        for ((wave, symbols), number) in &self.0 {
            for place in (0..symbols.len()).filter(|&place| symbols[place] == by) {
                slope.gather(*wave, [&symbols[..place], &symbols[place + 1..]].concat(), *number);
            }
            if let Symbol::Position(coordinate) = by {
                let (factor, wave) = wave.slope(coordinate);
                slope.gather(wave, symbols.clone(), number.times(factor));
            }
        }
        slope.without_zeros()
    }

    /// The same, with a number in place of each parameter.
    pub fn with_numbers(&self, parameters: &[(Symbol, f64)]) -> Self {
        let values = Values { parameters, ..Values::default() };
        let mut numeric = Self::default();
        for ((wave, symbols), number) in &self.0 {
            let (known, rest) = symbols.split_at(symbols.partition_point(|symbol| symbol.is_parameter()));
            numeric.gather(*wave, rest.to_vec(), number.times(product(Wave::default(), known, &values)));
        }
        numeric.without_zeros()
    }

    pub fn value(&self, values: &Values) -> f64 {
        self.0.iter().map(|((wave, symbols), number)| number.value * product(*wave, symbols, values)).sum()
    }

    /// In a textbook's order: those with q̈, then those with q̇, then the rest.
    pub fn terms(&self) -> Vec<Term> {
        let term = |((wave, symbols), number): (&(Wave, Vec<Symbol>), &Number)| Term {
            number: number.value,
            symbols: symbols.clone(),
            wave: *wave,
        };
        let mut terms: Vec<Term> = self.0.iter().map(term).collect();
        terms.sort_by_cached_key(|term| {
            let rates = term.rates().to_vec();
            let angles: Vec<usize> = term.wave.angles().map(|(coordinate, _)| coordinate).collect();
            (!matches!(rates[..], [Symbol::Acceleration(_)]), rates.is_empty(), rates, angles.len(), angles)
        });
        terms
    }
}

impl Add<&Expression> for Expression {
    type Output = Self;

    fn add(mut self, other: &Self) -> Self {
        for ((wave, symbols), number) in &other.0 {
            self.gather(*wave, symbols.clone(), *number);
        }
        self.without_zeros()
    }
}

impl Sub<&Expression> for Expression {
    type Output = Self;

    fn sub(self, other: &Self) -> Self {
        self + &(other * -1.0)
    }
}

impl Sum for Expression {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| sum + &part)
    }
}

impl Mul<f64> for &Expression {
    type Output = Expression;

    fn mul(self, factor: f64) -> Expression {
        Expression(self.0.iter().map(|(key, number)| (key.clone(), number.times(factor))).collect()).without_zeros()
    }
}

impl Mul for &Expression {
    type Output = Expression;

    fn mul(self, other: Self) -> Expression {
        let mut product = Expression::default();
        for ((wave_a, symbols_a), a) in &self.0 {
            for ((wave_b, symbols_b), b) in &other.0 {
                let mut symbols = [&symbols_a[..], &symbols_b[..]].concat();
                symbols.sort();
                let number = Number { value: a.value * b.value, size: a.size * b.size };
                for (factor, wave) in wave_a.times(*wave_b) {
                    product.gather(wave, symbols.clone(), number.times(factor));
                }
            }
        }
        product.without_zeros()
    }
}

pub type Vector = [Expression; 3];
/// By rows.
pub type Matrix = [Vector; 3];

pub fn plus(a: &Vector, b: &Vector) -> Vector {
    [0, 1, 2].map(|i| a[i].clone() + &b[i])
}

pub fn scaled(a: &Vector, factor: &Expression) -> Vector {
    [0, 1, 2].map(|i| &a[i] * factor)
}

pub fn dot(a: &Vector, b: &Vector) -> Expression {
    (0..3).map(|i| &a[i] * &b[i]).sum()
}

pub fn cross(a: &Vector, b: &Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| &a[i] * &b[j] - &(&a[j] * &b[i]))
}

pub fn transposed(matrix: &Matrix) -> Matrix {
    [0, 1, 2].map(|row| [0, 1, 2].map(|column| matrix[column][row].clone()))
}

pub fn apply(matrix: &Matrix, a: &Vector) -> Vector {
    [0, 1, 2].map(|row| dot(&matrix[row], a))
}

pub fn compose(a: &Matrix, b: &Matrix) -> Matrix {
    let columns = transposed(b);
    [0, 1, 2].map(|row| apply(&columns, &a[row]))
}
