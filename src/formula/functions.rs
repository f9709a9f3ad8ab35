//! The functions. Those that a processor does not round exactly come from `libm`, so a browser gives the same numbers.

use super::compiler::{Compiled, Compiler, entry_by_entry};
use super::linear_algebra::MOST_SWEEPS;
use super::mistake::Mistake;
use super::program::{Memory, Operation};
use super::shape::{Shape, Slot};
use crate::input::did_you_mean;

pub struct Function {
    pub name: &'static str,
    pub arguments: &'static [&'static str],
    pub about: &'static str,
    compile: fn(&mut Compiler, &[Slot]) -> Compiled,
}

const fn function(
    name: &'static str,
    arguments: &'static [&'static str],
    about: &'static str,
    compile: fn(&mut Compiler, &[Slot]) -> Compiled,
) -> Function {
    Function { name, arguments, about, compile }
}

pub const FUNCTIONS: [Function; 22] = [
    function("sin", &["x"], "The sine of an angle in radians.", |to, x| unary(to, libm::sin, x)),
    function("cos", &["x"], "The cosine of an angle in radians.", |to, x| unary(to, libm::cos, x)),
    function("tan", &["x"], "The tangent of an angle in radians.", |to, x| unary(to, libm::tan, x)),
    function("tanh", &["x"], "A smooth step from −1 to 1.", |to, x| unary(to, libm::tanh, x)),
    function("exp", &["x"], "e to the power x.", |to, x| unary(to, libm::exp, x)),
    function("log", &["x"], "The natural logarithm.", |to, x| unary(to, libm::log, x)),
    function("sqrt", &["x"], "The square root.", |to, x| unary(to, f64::sqrt, x)),
    function("abs", &["x"], "Each entry without its sign.", |to, x| unary(to, f64::abs, x)),
    function("sign", &["x"], "−1, 0 or 1.", |to, x| unary(to, |x| if x == 0.0 { 0.0 } else { x.signum() }, x)),
    function("clip", &["x", "low", "high"], "x, kept between the two.", clip),
    function("minimum", &["a", "b"], "The smaller, entry by entry.", |to, x| each(to, "minimum", MINIMUM, x)),
    function("maximum", &["a", "b"], "The larger, entry by entry.", |to, x| each(to, "maximum", MAXIMUM, x)),
    function("where", &["condition", "a", "b"], "a where the condition holds, and b elsewhere.", |to, x| {
        each(to, "where", Operation::Where, x)
    }),
    function("norm", &["x"], "The length of a vector.", |to, x| to.step(Operation::Norm, x, Shape::Scalar)),
    function("solve", &["A", "b"], "The x for which A @ x = b.", solve),
    function("inv", &["A"], "The inverse of a square matrix.", inverse),
    function("pinv", &["A"], "The pseudo-inverse of any matrix.", pseudo_inverse),
    function("diag", &["x"], "The matrix with this diagonal, or the diagonal of this matrix.", diagonal),
    function("integral", &["x"], "The sum of x·dt so far.", |to, x| lasting(to, "integral", Operation::Integral, x)),
    function("derivative", &["x"], "The change in x since the last update, over dt.", |to, x| {
        remembering(to, Operation::Derivative, x)
    }),
    function("lowpass", &["x", "T"], "x, smoothed with the time constant T.", |to, x| {
        lasting(to, "lowpass", Operation::LowPass, x)
    }),
    function("previous", &["x"], "x at the last update.", |to, x| remembering(to, Operation::Previous, x)),
];

// As in NumPy, a NaN on either side is passed on.
const MINIMUM: Operation = Operation::Binary(|a, b| if a < b || a.is_nan() { a } else { b });
const MAXIMUM: Operation = Operation::Binary(|a, b| if a > b || a.is_nan() { a } else { b });

impl Function {
    pub(super) fn named(name: &str) -> Result<&'static Self, Mistake> {
        FUNCTIONS.iter().find(|function| function.name == name).ok_or_else(|| {
            let advice = match name {
                "array" => "a list is a vector already: write `[a, b]`".into(),
                "dot" | "matmul" => "write `a @ b`".into(),
                "transpose" => "write `A.T`".into(),
                "pow" | "power" => "write `a ** b`".into(),
                "min" | "max" => format!("did you mean `{name}imum`?"),
                "int" | "sum" | "cumsum" | "integrate" => "`integral(x)` sums x·dt over time".into(),
                "diff" | "gradient" => "`derivative(x)` is the rate of change of x".into(),
                "sat" | "clamp" => "write `clip(x, low, high)`".into(),
                _ => did_you_mean(name, FUNCTIONS.iter().map(|function| function.name)),
            };
            Mistake::new(format!("there is no function `{name}`")).advise(advice)
        })
    }

    /// As in `clip(x, low, high)`.
    pub fn signature(&self) -> String {
        format!("{}({})", self.name, self.arguments.join(", "))
    }

    pub(super) fn call(&self, compiler: &mut Compiler, arguments: &[Slot]) -> Compiled {
        if arguments.len() != self.arguments.len() {
            let (takes, given) = (self.arguments.len(), arguments.len());
            let cause =
                format!("`{}` takes {takes} value{}, not {given}", self.name, if takes == 1 { "" } else { "s" });
            return Err(Mistake::new(cause).advise(format!("write `{}`", self.signature())));
        }
        (self.compile)(compiler, arguments)
    }
}

fn unary(to: &mut Compiler, function: fn(f64) -> f64, x: &[Slot]) -> Compiled {
    to.step(Operation::Unary(function), x, x[0].shape)
}

fn each(to: &mut Compiler, name: &str, operation: Operation, operands: &[Slot]) -> Compiled {
    to.step(operation, operands, entry_by_entry(name, operands)?)
}

fn clip(to: &mut Compiler, x: &[Slot]) -> Compiled {
    let raised = each(to, "clip", MAXIMUM, &x[..2])?;
    each(to, "clip", MINIMUM, &[raised, x[2]])
}

/// A step whose result is its memory.
fn lasting(to: &mut Compiler, name: &str, operation: Operation, operands: &[Slot]) -> Compiled {
    let result = each(to, name, operation, operands)?;
    to.program.memories.push(Memory { numbers: result.range(), is_lasting: true });
    Ok(result)
}

/// A step that keeps its last operand.
fn remembering(to: &mut Compiler, operation: Operation, x: &[Slot]) -> Compiled {
    let result = to.step(operation, x, x[0].shape)?;
    let numbers = to.reserve(x[0].shape)?.range();
    to.program.memories.push(Memory { numbers, is_lasting: false });
    Ok(result)
}

fn diagonal(to: &mut Compiler, x: &[Slot]) -> Compiled {
    match x[0].shape {
        Shape::Scalar => Err(Mistake::new("`diag` needs a vector or a matrix, not a number")),
        Shape::Vector(n) => {
            to.charge(n.saturating_mul(n - 1))?;
            to.step(Operation::Diagonal, x, Shape::Matrix(n, n))
        }
        Shape::Matrix(rows, columns) => to.step(Operation::Diagonal, x, Shape::Vector(rows.min(columns))),
    }
}

fn square_size(matrix: Slot) -> Result<usize, Mistake> {
    let cause = format!("only a square matrix has an inverse, and this is {}", matrix.shape);
    match matrix.shape {
        Shape::Matrix(rows, columns) if rows == columns => Ok(rows),
        Shape::Matrix(..) => Err(Mistake::new(cause).advise("`pinv(A)` takes any matrix")),
        _ => Err(Mistake::new(cause).advise("divide with `/`")),
    }
}

fn solve(to: &mut Compiler, x: &[Slot]) -> Compiled {
    let (n, right) = (square_size(x[0])?, x[1].shape);
    if !matches!(right, Shape::Vector(rows) | Shape::Matrix(rows, _) if rows == n) {
        return Err(Mistake::new(format!("`solve` needs {n} rows on its right, to match {}, not {right}", x[0].shape)));
    }
    to.charge(n * (n * n + right.size()))?;
    let result = to.step(Operation::Solve, x, right)?;
    to.reserve(x[0].shape).and(Ok(result))
}

fn inverse(to: &mut Compiler, x: &[Slot]) -> Compiled {
    let n = square_size(x[0])?;
    let identity = to.reserve(x[0].shape)?;
    (0..n).for_each(|i| to.program.numbers[identity.start + i * n + i] = 1.0);
    solve(to, &[x[0], identity])
}

fn pseudo_inverse(to: &mut Compiler, x: &[Slot]) -> Compiled {
    let Shape::Matrix(rows, columns) = x[0].shape else {
        return Err(Mistake::new(format!("`pinv` needs a matrix, not {}", x[0].shape)));
    };
    if rows > columns {
        // A⁺ = ((Aᵀ)⁺)ᵀ
        let wide = to.transpose(x[0])?;
        return pseudo_inverse(to, &[wide]).and_then(|inverse| to.transpose(inverse));
    }
    to.charge(MOST_SWEEPS * rows * rows * columns)?;
    let result = to.step(Operation::PseudoInverse, x, Shape::Matrix(columns, rows))?;
    to.reserve(Shape::Matrix(rows, columns + rows)).and(Ok(result))
}
