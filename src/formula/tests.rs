//! The language against arithmetic done by hand, against nalgebra, and against any text at all.

use nalgebra::DMatrix;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const INPUTS: [(&str, Shape); 4] =
    [("t", Shape::Scalar), ("x", Shape::Vector(2)), ("A", Shape::Matrix(2, 2)), ("J", Shape::Matrix(3, 2))];

/// With t = 1, x = [1, 2], A = [[1, 2], [3, 4]] and J = [[1, 2], [3, 4], [5, 6]].
fn program(source: &str) -> Result<Program, Mistake> {
    let mut program = compile(source, &INPUTS, "y", 2)?;
    for input in program.inputs.clone() {
        input.slot.range().zip(1..).for_each(|(at, value)| program.numbers[at] = f64::from(value));
    }
    Ok(program)
}

#[test]
fn expressions_mean_what_they_do_in_numpy() {
    for (source, expected) in [
        ("y = [-2**2, 2**3**2]", [-4.0, 512.0]),
        ("y = [2**-1, 8 / 4 / 2 - 1 - 1]", [0.5, -1.0]),
        ("y = A @ x", [5.0, 11.0]),
        ("y = x @ A", [7.0, 10.0]),
        ("y = 2 * A.T @ x + x @ x", [19.0, 25.0]),
        ("y = (A * A)[1] + (A @ A)[0]", [16.0, 26.0]),
        ("y = J.T @ [1, 0, -1]", [-4.0, -4.0]),
        ("y = [J[2, 0], J[-1][-1]]", [5.0, 6.0]),
        ("y = diag([J[0], J[2]]) + diag(x) @ x", [2.0, 10.0]),
        ("y = where(x + 1 > 2, sign([0, -3]), 7) * (t == 1)", [7.0, -1.0]),
        ("y = clip([-5, 5], -x, 3) + np.minimum(x, 1.5)", [0.0, 4.5]),
        ("y = [np.linalg.norm([3, 4]), cos(pi)]", [5.0, -1.0]),
        ("t = t + 1; y = x  # a name may be set again\r\n\n  y *= (t +\n 1_0)\n", [12.0, 24.0]),
    ] {
        let mut program = program(source).unwrap();
        program.run(0.0);
        assert_eq!(program.result(), expected, "{source}");
    }
}

#[test]
fn each_call_has_its_own_memory_and_follows_its_closed_form() {
    let source = "a = integral(2)\nb = derivative(t * t)\nc = previous(t)\nd = lowpass(t > 0, 0.25)\ny = integral(3)";
    let mut program = program(source).unwrap();
    let t = program.input("t").unwrap().start;
    for tick in 0..=100 {
        program.numbers[t] = f64::from(tick) / 100.0;
        program.run(if tick == 0 { 0.0 } else { 0.01 });
    }
    for (line, expected) in program.lines.iter().zip([2.0, 1.99, 0.99, 1.0 - (-4.0_f64).exp(), 3.0]) {
        assert!((program.numbers[line.slot.start] - expected).abs() < 1e-12, "{}", line.name);
    }
}

#[test]
fn inverses_agree_with_nalgebras_at_any_shape_and_rank() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for _ in 0..200 {
        let [rows, columns] = [(); 2].map(|()| rng.random_range(1..8));
        let mut matrix = DMatrix::from_fn(rows, columns, |_, _| rng.random_range(-1.0..1.0));
        let is_invertible = rows == columns && rng.random();
        if !is_invertible && rng.random() {
            // As a planar arm's Jacobian has.
            matrix.row_mut(rng.random_range(0..rows)).fill(0.0);
        }
        let source = if is_invertible { "B = inv(A)\ny = 0" } else { "B = pinv(A)\ny = 0" };
        let mut program = compile(source, &[("A", Shape::Matrix(rows, columns))], "y", 1).unwrap();
        let input = program.input("A").unwrap();
        program.numbers[input.range()].copy_from_slice(matrix.transpose().as_slice());
        program.run(0.0);
        let ours = DMatrix::from_row_slice(columns, rows, &program.numbers[program.lines[0].slot.range()]);
        let theirs = matrix.clone().pseudo_inverse(1e-12).unwrap();
        assert!((&ours - &theirs).norm() <= 1e-7 * theirs.norm(), "{matrix}{ours}{theirs}");
    }
}

#[test]
fn a_mistake_is_underlined_and_says_what_to_write() {
    for (source, underlined, word) in [
        ("y = A * x", "A * x", "`@`"),
        ("y = 2 @ x", "2 @ x", "`*`"),
        ("y = x + J @ x", "x + J @ x", "vector of 3"),
        ("y = x ^ 2", "^", "**"),
        ("y = 2x", "x", "`*`"),
        ("y = t (x)", "t", "not a function"),
        ("y = gain * x", "gain", "no value"),
        ("y = y + x", "y", "earlier line"),
        ("y = intgral(x)", "intgral", "`integral`"),
        ("y = clip(x, 1)", "clip(x, 1)", "low, high"),
        ("y = x[2]", "x[2]", "last is 1"),
        ("y = x[0:1]", ":", "slices"),
        ("z = (x + 1\ny = z", "(", "never closed"),
        ("y = x +", "+", "a value"),
        ("y = 0 < t < 2", "<", "chained"),
        ("y = 1 if t else 2", "if", "where"),
        ("y = inv(J)", "inv(J)", "pinv"),
        ("y = [1, 2, 3]", "y = [1, 2, 3]", "vector of 2"),
        ("y = 1\nz = y", "z = y", "`y`"),
        ("", "", "`y`"),
    ] {
        let mistake = program(source).unwrap_err();
        let message = format!("{} {:?}", mistake.cause, mistake.advice);
        assert!(&source[mistake.span] == underlined && message.contains(word), "{source}: {message}");
    }
}

#[test]
fn size_nesting_and_work_are_refused_past_their_limits() {
    let nested = |depth: usize| format!("y = {}1{}", "(".repeat(depth), ")".repeat(depth));
    assert!(program(&nested(31)).is_ok() && program(&format!("y = 1{}", "+1".repeat(4000))).is_ok());
    let costly = format!("B = diag([{}])\nB = B @ B\ny = 0", "1,".repeat(100));
    for source in [nested(32), nested(100_000), format!("y = {}1", "-".repeat(9000)), "y = 1\n".repeat(201), costly] {
        assert!(program(&source).unwrap_err().cause.contains("limit"));
    }
}

/// An expression that is grammatical, though its shapes may not fit.
fn expression(rng: &mut ChaCha8Rng, depth: usize) -> String {
    let (choice, function) = (rng.random_range(0..7), FUNCTIONS.choose(rng).unwrap());
    let operator = *["+", "-", "*", "/", "@", "**", "<"].choose(rng).unwrap();
    if depth == 0 || choice == 0 {
        return (*["t", "x", "A", "J", "0", "2.5", "1e300"].choose(rng).unwrap()).to_owned();
    }
    let mut part = || expression(rng, depth - 1);
    match choice {
        1 | 2 => format!("({} {operator} {})", part(), part()),
        3 => format!("[{}, {}]", part(), part()),
        4 => format!("({}){}", part(), if operator == "@" { "[-1]" } else { ".T" }),
        _ => format!("{}({})", function.name, function.arguments.iter().map(|_| part()).collect::<Vec<_>>().join(",")),
    }
}

/// `FORMULAS=1000000` tries more than the usual few.
#[test]
fn any_text_runs_or_is_refused_and_none_panics() {
    let strays: Vec<char> = "()[],.;=+-*#'\"\n\\²·é0x_ ".chars().collect();
    let (mut rng, mut ran) = (ChaCha8Rng::seed_from_u64(0), 0);
    let count = std::env::var("FORMULAS").map_or(10_000, |count| count.parse().unwrap());
    for _ in 0..count {
        let mut text: Vec<char> = format!("z = np.abs({})\ny = norm(z)", expression(&mut rng, 3)).chars().collect();
        while rng.random_bool(0.4) && !text.is_empty() {
            let at = rng.random_range(0..text.len());
            match rng.random_range(0..5) {
                0 => text.truncate(at),
                1 => drop(text.remove(at)),
                _ => text.insert(at, *strays.choose(&mut rng).unwrap()),
            }
        }
        let source: String = text.into_iter().collect();
        match program(&source) {
            Ok(mut program) => {
                program.run(0.0);
                program.run(0.01);
                ran += 1;
            }
            Err(mistake) => assert!(mistake.to_error("f", &source).to_string().contains("line")),
        }
    }
    assert!(ran > count / 10 && ran < count * 9 / 10, "{ran}");
}
