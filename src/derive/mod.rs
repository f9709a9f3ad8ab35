//! The equations of motion in symbols, step by step: what `armlab derive` prints and the `equations` panel shows.

mod code;
mod expression;
mod lagrange;
mod notation;
mod page;
mod parameters;
mod steps;
mod symbol;
#[cfg(test)]
mod tests;
mod wave;

pub use code::{matlab, python};
pub use expression::{Expression, Term};
pub use lagrange::{Derivation, MOST_JOINTS};
pub use notation::Notation;
pub use page::{latex, text};
pub use steps::Step;
pub use symbol::{Symbol, Values};
