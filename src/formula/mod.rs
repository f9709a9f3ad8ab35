//! A small language that reads as NumPy: lines of `name = expression`, over numbers, vectors and matrices.
//!
//! It has no loops, and every shape is known before it runs. So a [`Program`] is a fixed list of steps over one array
//! of numbers: its cost is known, and running it allocates nothing. It knows nothing of robots, and can reach nothing
//! but the inputs that it is given.

mod advice;
mod compiler;
mod functions;
mod linear_algebra;
mod mistake;
mod program;
mod shape;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;

pub use functions::FUNCTIONS;
pub use mistake::Mistake;
pub use program::Program;
pub use shape::{Shape, Slot};
pub use syntax::{MOST_BYTES, compile};
pub use tokens::{TokenKind, tokens};
