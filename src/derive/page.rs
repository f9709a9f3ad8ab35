//! A whole derivation for people to read: as plain text, or as a LaTeX document.

use super::expression::{Expression, Term};
use super::lagrange::Derivation;
use super::notation::{Notation, on_one_line, wrapped};
use super::steps::Step;
use super::symbol::Symbol;
use super::wave::Wave;

/// Four figures cannot show a term that is less than this share of the largest in its equation.
const UNSEEN: f64 = 1e-4;
const ROUNDED: &str = "Numbers have four figures, and terms under 0.0001 of an equation's largest are left out.";

pub fn text(derivation: &Derivation) -> String {
    let notation = Notation::Text;
    let mut page = vec![format!("The equations of motion of {}\n", on_one_line(&derivation.robot))];
    for (i, joint) in derivation.joints.iter().enumerate() {
        page.push(format!("  {} is the joint {}", notation.symbol(Symbol::Position(i)), on_one_line(joint)));
    }
    for &(symbol, value) in &derivation.parameters {
        let (meaning, unit) = symbol.meaning();
        page.push(format!("  {} = {} {unit}: {meaning}", notation.symbol(symbol), crate::output::short_number(value)));
    }
    if derivation.parameters.is_empty() {
        page.push(format!("\n{ROUNDED}"));
    }
    for (number, step) in (1..).zip(Step::ALL) {
        page.push(
            format!("\n{number}. {}.   {}", step.instruction(), step.rule(notation)).trim_end().to_owned() + "\n",
        );
        for (name, right) in derivation.lines(step, notation) {
            page.push(format!("  {name} = {}", wrapped(pieces(derivation, right, notation), 100).join("\n      ")));
        }
    }
    page.join("\n")
}

pub fn latex(derivation: &Derivation) -> String {
    let notation = Notation::Latex;
    let mut page = vec![
        format!("% {}: q is {}", on_one_line(&derivation.robot), on_one_line(&derivation.joints.join(", "))),
        "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n\\usepackage{amsmath}".to_owned(),
        "\\allowdisplaybreaks\n\\begin{document}".to_owned(),
    ];
    let parameter =
        |&(symbol, value): &(Symbol, f64)| format!("${}={}$", notation.symbol(symbol), notation.number(value));
    page.push(match derivation.parameters.iter().map(parameter).collect::<Vec<_>>().join(", ") {
        none if none.is_empty() => ROUNDED.to_owned(),
        values => format!("In SI units, {values}."),
    });
    for (number, step) in (1..).zip(Step::ALL) {
        page.push(format!("\n\\paragraph{{{number}. {}.}}", step.instruction()));
        page.extend(Some(step.rule(notation)).filter(|rule| !rule.is_empty()).map(|rule| format!("${rule}$")));
        let equation = |(name, right): (String, &Expression)| {
            format!("{name} &= {}", wrapped(pieces(derivation, right, notation), 105).join(" \\\\\n&\\quad "))
        };
        let equations: Vec<String> = derivation.lines(step, notation).into_iter().map(equation).collect();
        // TeX holds a whole block in memory, and a six-joint arm's steps are too long for that.
        let rows: Vec<&str> = equations.iter().flat_map(|equation| equation.split(" \\\\\n")).collect();
        for block in rows.chunks(100) {
            page.push(format!("\\begin{{align*}}\n{}\n\\end{{align*}}", block.join(" \\\\\n")));
        }
    }
    page.join("\n") + "\n\\end{document}"
}

/// An expression's terms, each with its sign. Those with the same q̇ and q̈ share them, outside a bracket.
fn pieces(derivation: &Derivation, expression: &Expression, notation: Notation) -> Vec<String> {
    let mut terms = match derivation.parameters[..] {
        [] => expression.with_numbers(&[]).terms(),
        _ => expression.terms(),
    };
    let largest = terms.iter().fold(0.0, |largest, term| term.number.abs().max(largest));
    terms.retain(|term| term.number.abs() >= UNSEEN * largest);
    let signed = |term: &Term, is_first| format!("{}{}", notation.sign(term.number, is_first), notation.term(term));

    let mut pieces = Vec::new();
    for group in terms.chunk_by(|a, b| a.rates() == b.rates()) {
        let rates = group[0].rates();
        if group.len() == 1 || rates.is_empty() {
            for term in group {
                pieces.push(signed(term, pieces.is_empty()));
            }
            continue;
        }
        let outside = notation.term(&Term { number: 1.0, symbols: rates.to_vec(), wave: Wave::default() });
        for (place, term) in group.iter().enumerate() {
            let symbols = term.symbols[..term.symbols.len() - rates.len()].to_vec();
            let inside = signed(&Term { symbols, ..term.clone() }, place == 0);
            pieces.push(match place {
                0 => format!("{}({inside}", notation.sign(1.0, pieces.is_empty())),
                _ if place + 1 == group.len() => format!("{inside}){}{outside}", notation.times()),
                _ => inside,
            });
        }
    }
    if pieces.is_empty() { vec!["0".to_owned()] } else { pieces }
}
