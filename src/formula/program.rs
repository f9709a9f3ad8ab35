//! A checked formula, and running it.

use std::ops::Range;

use super::linear_algebra::{multiply, pseudo_inverse, solve};
use super::shape::{Shape, Slot};

/// A formula with its memories, ready to run.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Every input, constant, result and memory.
    pub numbers: Vec<f64>,
    /// Those that the formula names.
    pub inputs: Vec<Input>,
    /// There is at least one, and the last is the result.
    pub lines: Vec<Line>,
    pub memories: Vec<Memory>,
    pub(super) steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub name: String,
    pub slot: Slot,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// In the source, from 1.
    pub number: usize,
    pub name: String,
    pub slot: Slot,
}

/// Numbers that one run leaves for the next.
#[derive(Clone, Debug)]
pub struct Memory {
    pub numbers: Range<usize>,
    /// Whether they outlast the next run, as an integral does.
    pub is_lasting: bool,
}

/// Its operands lie before its result. Its own memory, or room to work in, lies straight after.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub operation: Operation,
    pub operands: Vec<Slot>,
    pub result: Slot,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    /// Entry by entry.
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    Where,
    /// The operands, end to end.
    List,
    /// `@`, with the length of the rows of its left side.
    Product(usize),
    Transpose,
    Diagonal,
    Norm,
    Solve,
    PseudoInverse,
    Integral,
    Derivative,
    LowPass,
    Previous,
}

impl Program {
    /// Where to write an input, if the formula names it.
    pub fn input(&self, name: &str) -> Option<Slot> {
        self.inputs.iter().find(|input| input.name == name).map(|input| input.slot)
    }

    /// Whether anything depends on the numbers in `slot`.
    pub fn reads(&self, slot: Slot) -> bool {
        let operands = self.steps.iter().flat_map(|step| &step.operands);
        operands.chain(self.lines.iter().map(|line| &line.slot)).any(|read| slot.range().contains(&read.start))
    }

    pub fn result(&self) -> &[f64] {
        self.lines.last().map_or(&[], |line| &self.numbers[line.slot.range()])
    }

    /// Works out every line, `dt` seconds after the last run. With 0, as on the first run, filters start from their input.
    pub fn run(&mut self, dt: f64) {
        for step in &self.steps {
            let (known, rest) = self.numbers.split_at_mut(step.result.start);
            let (result, own) = rest.split_at_mut(step.result.shape.size());
            step.run(known, result, own, dt);
        }
    }
}

impl Step {
    fn run(&self, known: &[f64], result: &mut [f64], own: &mut [f64], dt: f64) {
        let operand = |index: usize| &known[self.operands[index].range()];
        let (x, shape) = (operand(0), self.operands[0].shape);
        // A single number stands for every entry.
        let entry = |numbers: &[f64], i: usize| if numbers.len() == 1 { numbers[0] } else { numbers[i] };
        match (self.operation, shape) {
            (Operation::Unary(function), _) => each(result, |i, _| function(x[i])),
            (Operation::Binary(function), _) => {
                let y = operand(1);
                each(result, |i, _| function(entry(x, i), entry(y, i)));
            }
            (Operation::Where, _) => each(result, |i, _| entry(operand(if entry(x, i) == 0.0 { 2 } else { 1 }), i)),
            (Operation::List, _) => each(result, |i, _| operand(i / x.len())[i % x.len()]),
            (Operation::Product(inner), _) => multiply(x, operand(1), inner, result),
            (Operation::Transpose, Shape::Matrix(rows, columns)) => {
                each(result, |i, _| x[(i % rows) * columns + i / rows]);
            }
            (Operation::Diagonal, Shape::Matrix(_, columns)) => each(result, |i, _| x[i * columns + i]),
            (Operation::Diagonal, _) => {
                each(result, |i, _| if i / x.len() == i % x.len() { x[i % x.len()] } else { 0.0 });
            }
            (Operation::Norm, _) => result[0] = x.iter().map(|x| x * x).sum::<f64>().sqrt(),
            (Operation::Solve, Shape::Matrix(size, _)) => solve(x, size, operand(1), result, own),
            (Operation::PseudoInverse, Shape::Matrix(rows, _)) => pseudo_inverse(x, rows, result, own),
            (Operation::Transpose | Operation::Solve | Operation::PseudoInverse, _) => {
                unreachable!("the compiler gives these a matrix")
            }
            (Operation::Integral, _) => each(result, |i, sum| sum + x[i] * dt),
            (Operation::LowPass, _) if dt == 0.0 => each(result, |i, _| entry(x, i)),
            // T·ẏ = x − y, solved exactly over dt with x held.
            (Operation::LowPass, _) => {
                each(result, |i, y| y + (entry(x, i) - y) * -libm::expm1(-dt / entry(operand(1), i)));
            }
            (Operation::Derivative, _) => {
                each(result, |i, _| if dt == 0.0 { 0.0 } else { (x[i] - own[i]) / dt });
                own[..x.len()].copy_from_slice(x);
            }
            (Operation::Previous, _) => {
                each(result, |i, _| if dt == 0.0 { x[i] } else { own[i] });
                own[..x.len()].copy_from_slice(x);
            }
        }
    }
}

/// Gives each entry its new value, from its index and its old value.
fn each(entries: &mut [f64], new: impl Fn(usize, f64) -> f64) {
    for (i, entry) in entries.iter_mut().enumerate() {
        *entry = new(i, *entry);
    }
}
