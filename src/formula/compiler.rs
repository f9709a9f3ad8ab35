//! Names and operators: checking the shapes that each is given, and adding its step to a program.

use super::mistake::Mistake;
use super::program::{Input, Operation, Program, Step};
use super::shape::{Shape, Slot};

/// Multiplications and the like in one run. It also bounds a program's memory.
const MOST_WORK: usize = 20_000;

pub type Compiled = Result<Slot, Mistake>;

pub struct Compiler<'a> {
    pub program: Program,
    /// The inputs that may be named. Of two with one name, the first counts.
    offered: &'a [(&'a str, Shape)],
    work: usize,
}

impl<'a> Compiler<'a> {
    pub fn new(offered: &'a [(&'a str, Shape)]) -> Self {
        Self { program: Program::default(), offered, work: 0 }
    }

    /// Counts `work` against the limit.
    pub fn charge(&mut self, work: usize) -> Result<(), Mistake> {
        self.work = self.work.saturating_add(work);
        if self.work > MOST_WORK {
            return Err(Mistake::new(format!("this takes the formula past its limit of {MOST_WORK} operations")));
        }
        Ok(())
    }

    /// A new slot, full of zeros.
    pub fn reserve(&mut self, shape: Shape) -> Compiled {
        self.charge(shape.size())?;
        let slot = Slot { start: self.program.numbers.len(), shape };
        self.program.numbers.resize(slot.range().end, 0.0);
        Ok(slot)
    }

    pub fn step(&mut self, operation: Operation, operands: &[Slot], shape: Shape) -> Compiled {
        let result = self.reserve(shape)?;
        self.program.steps.push(Step { operation, operands: operands.to_vec(), result });
        Ok(result)
    }

    pub fn number(&mut self, value: f64) -> Compiled {
        let slot = self.reserve(Shape::Scalar)?;
        self.program.numbers[slot.start] = value;
        Ok(slot)
    }

    /// What the latest line of that name set, or else an input, or `pi`.
    pub fn named(&mut self, name: &str) -> Option<Compiled> {
        let line = self.program.lines.iter().rfind(|line| line.name == name).map(|line| line.slot);
        if let Some(slot) = line.or(self.program.input(name)) {
            return Some(Ok(slot));
        }
        let Some(&(_, shape)) = self.offered.iter().find(|(offered, _)| *offered == name) else {
            return (name == "pi").then(|| self.number(std::f64::consts::PI));
        };
        Some(self.reserve(shape).inspect(|&slot| self.program.inputs.push(Input { name: name.to_owned(), slot })))
    }

    /// Every name that has a value so far.
    pub fn names(&self) -> Vec<&str> {
        let inputs = self.offered.iter().map(|(name, _)| *name).filter(|name| !name.contains('@'));
        self.program.lines.iter().map(|line| line.name.as_str()).chain(inputs).chain(["pi"]).collect()
    }

    /// `symbol` is `@`, `+`, `-`, `*`, `/`, `**` or a comparison, which gives 1 or 0.
    pub fn binary(&mut self, symbol: &str, left: Slot, right: Slot) -> Compiled {
        let function: fn(f64, f64) -> f64 = match symbol {
            "@" => return self.product(left, right),
            "+" => |a, b| a + b,
            "-" => |a, b| a - b,
            "*" => |a, b| a * b,
            "/" => |a, b| a / b,
            "**" => |a, b| if b == 2.0 { a * a } else { libm::pow(a, b) },
            "<" => |a, b| f64::from(a < b),
            "<=" => |a, b| f64::from(a <= b),
            ">" => |a, b| f64::from(a > b),
            ">=" => |a, b| f64::from(a >= b),
            "==" => |a, b| f64::from(a == b),
            _ => |a, b| f64::from(a != b),
        };
        let has_matrix = [left, right].iter().any(|side| matches!(side.shape, Shape::Matrix(..)));
        match entry_by_entry(symbol, &[left, right]) {
            Ok(shape) => self.step(Operation::Binary(function), &[left, right], shape),
            Err(mistake) if has_matrix && symbol == "*" => Err(mistake.advise("use `@` for a matrix product")),
            Err(mistake) if has_matrix && symbol == "/" => Err(mistake.advise("`solve(A, b)` is A⁻¹·b")),
            Err(mistake) => Err(mistake),
        }
    }

    /// A vector is a row on the left, and a column on the right.
    fn product(&mut self, left: Slot, right: Slot) -> Compiled {
        if let Some(ready) = self.ready_made_product(left, right) {
            return ready;
        }
        let misfit = || Mistake::new(format!("`@` cannot multiply {} by {}", left.shape, right.shape));
        let (inner, other, shape) = match (left.shape, right.shape) {
            (Shape::Vector(inner), Shape::Vector(other)) => (inner, other, Shape::Scalar),
            (Shape::Matrix(rows, inner), Shape::Vector(other)) => (inner, other, Shape::Vector(rows)),
            (Shape::Vector(inner), Shape::Matrix(other, columns)) => (inner, other, Shape::Vector(columns)),
            (Shape::Matrix(rows, inner), Shape::Matrix(other, columns)) => (inner, other, Shape::Matrix(rows, columns)),
            _ => return Err(misfit().advise("use `*` to multiply by a number")),
        };
        if inner != other {
            let advice =
                format!("the left's rows have {inner} entries, and the right's columns {other}. `.T` transposes");
            return Err(misfit().advise(advice));
        }
        self.charge(shape.size().saturating_mul(inner))?;
        self.step(Operation::Product(inner), &[left, right], shape)
    }

    /// An input that is called `A @ B` stands for the product of those two, where that is quicker to find than A is.
    fn ready_made_product(&mut self, left: Slot, right: Slot) -> Option<Compiled> {
        let name = |slot: Slot| self.program.inputs.iter().find(|input| input.slot == slot).map(|input| &input.name);
        let product = format!("{} @ {}", name(left)?, name(right)?);
        self.named(&product)
    }

    pub fn transpose(&mut self, value: Slot) -> Compiled {
        match value.shape {
            Shape::Matrix(rows, columns) => self.step(Operation::Transpose, &[value], Shape::Matrix(columns, rows)),
            _ => Ok(value),
        }
    }

    /// `[a, b]`: a vector from numbers, or a matrix from its rows.
    pub fn list(&mut self, items: &[Slot]) -> Compiled {
        let first = items.first().ok_or_else(|| Mistake::new("a list cannot be empty"))?.shape;
        if let Some(other) = items.iter().find(|item| item.shape != first) {
            let mistake = Mistake::new(format!("a list cannot hold both {first} and {}", other.shape));
            return Err(mistake.advise("`x[0]` is the first number of a vector"));
        }
        match first {
            Shape::Scalar => self.step(Operation::List, items, Shape::Vector(items.len())),
            Shape::Vector(columns) => self.step(Operation::List, items, Shape::Matrix(items.len(), columns)),
            Shape::Matrix(..) => Err(Mistake::new("a list cannot hold a matrix")),
        }
    }
}

/// An entry of a vector, or a row of a matrix. −1 is the last.
pub fn entry(value: Slot, index: i64) -> Compiled {
    let (count, shape) = match value.shape {
        Shape::Scalar => return Err(Mistake::new("a number has no entries")),
        Shape::Vector(length) => (length as i64, Shape::Scalar),
        Shape::Matrix(rows, columns) => (rows as i64, Shape::Vector(columns)),
    };
    if !(-count..count).contains(&index) {
        let advice = format!("they are counted from 0, so the last is {}", count - 1);
        return Err(Mistake::new(format!("{} has no entry {index}", value.shape)).advise(advice));
    }
    Ok(Slot { start: value.start + index.rem_euclid(count) as usize * shape.size(), shape })
}

/// The shape that `what` gives, when it works on each entry of its operands.
pub fn entry_by_entry(what: &str, operands: &[Slot]) -> Result<Shape, Mistake> {
    operands.iter().try_fold(Shape::Scalar, |shape, next| {
        let misfit =
            || Mistake::new(format!("`{what}` works entry by entry, and cannot pair {shape} with {}", next.shape));
        shape.broadcast(next.shape).ok_or_else(misfit)
    })
}
