//! M, C and g as functions for another program, with the robot's numbers in full.

use super::expression::Expression;
use super::lagrange::Derivation;
use super::notation::{Notation, on_one_line, wrapped};
use super::symbol::Symbol;

/// A term that is less than this share of the largest in its sum is lost in rounding.
const LOST: f64 = 1e-15;

pub fn python(derivation: &Derivation) -> String {
    let (notation, n) = (Notation::Python, derivation.joints.len());
    let unpack = |symbol: fn(usize) -> Symbol, from: &str| {
        format!("    [{}] = {from}\n", (0..n).map(|i| notation.symbol(symbol(i))).collect::<Vec<_>>().join(", "))
    };
    let (q, v) = (unpack(Symbol::Position, "q"), unpack(Symbol::Velocity, "v"));
    let [mass, coriolis, gravity] = bodies(derivation, notation);
    format!(
        "\"\"\"tau = mass_matrix(q) @ a + coriolis_matrix(q, v) @ v + gravity(q), in SI units.\"\"\"\n\n\
         # {}\n\nimport numpy as np\nfrom numpy import cos, sin\n\n\n\
         def mass_matrix(q):\n{q}    M = np.zeros(({n}, {n}))\n{mass}    return M + np.triu(M, 1).T\n\n\n\
         def coriolis_matrix(q, v):\n{q}{v}    C = np.zeros(({n}, {n}))\n{coriolis}    return C\n\n\n\
         def gravity(q):\n{q}    g = np.zeros({n})\n{gravity}    return g",
        heading(derivation)
    )
}

/// One function, as a file can offer only one.
pub fn matlab(derivation: &Derivation) -> String {
    let (notation, n) = (Notation::Matlab, derivation.joints.len());
    let unpacked: String = (1..=n).map(|i| format!("    q{i} = q({i}); v{i} = v({i});\n")).collect();
    let [mass, coriolis, gravity] = bodies(derivation, notation);
    format!(
        "function [M, C, g] = equations_of_motion(q, v)\n    % tau = M*a + C*v + g, in SI units.\n    % {}\n\
         {unpacked}\n    M = zeros({n});\n{mass}    M = M + triu(M, 1).';\n\n    C = zeros({n});\n{coriolis}\n    \
         g = zeros({n}, 1);\n{gravity}end",
        heading(derivation)
    )
}

fn heading(derivation: &Derivation) -> String {
    on_one_line(&format!("The rigid bodies of {}. q is {}.", derivation.robot, derivation.joints.join(", ")))
}

/// The statements that fill the upper half of M, and C and g.
fn bodies(derivation: &Derivation, notation: Notation) -> [String; 3] {
    let place = |name: &str, indices: &[usize]| {
        let from = |first: usize| indices.iter().map(|i| (i + first).to_string()).collect::<Vec<_>>().join(", ");
        if notation == Notation::Python { format!("{name}[{}]", from(0)) } else { format!("{name}({})", from(1)) }
    };
    let fill =
        |place: String, with: &Expression| statements(&place, &with.with_numbers(&derivation.parameters), notation);
    let [mut mass, mut coriolis, mut gravity] = <[String; 3]>::default();
    for i in 0..derivation.joints.len() {
        for j in 0..derivation.joints.len() {
            if i <= j {
                mass += &fill(place("M", &[i, j]), &derivation.mass[i][j]);
            }
            coriolis += &fill(place("C", &[i, j]), &derivation.coriolis[i][j]);
        }
        gravity += &fill(place("g", &[i]), &derivation.gravity[i]);
    }
    [mass, coriolis, gravity]
}

/// A line at a time, because a sum of thousands of terms is more than a parser takes.
fn statements(place: &str, sum: &Expression, notation: Notation) -> String {
    let terms = sum.terms();
    let largest = terms.iter().fold(0.0, |largest, term| term.number.abs().max(largest));
    let kept = terms.iter().filter(|term| term.number.abs() >= LOST * largest);
    let pieces = kept.map(|term| format!("{}{}", notation.sign(term.number, false), notation.term(term)));
    let statement = |line: String| match notation {
        Notation::Python => format!("    {place} += {}\n", line.trim_start_matches("+ ")),
        _ => format!("    {place} = {place} {line};\n"),
    };
    wrapped(pieces.collect(), 100).into_iter().map(statement).collect()
}
