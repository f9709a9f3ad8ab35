//! The shape of a value, and where its numbers are kept.

use std::fmt;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Scalar,
    Vector(usize),
    /// Rows and columns. It is kept row by row.
    Matrix(usize, usize),
}

/// A value's place among a program's numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slot {
    pub start: usize,
    pub shape: Shape,
}

impl Shape {
    /// How many numbers it has.
    pub fn size(self) -> usize {
        match self {
            Self::Scalar => 1,
            Self::Vector(length) => length,
            Self::Matrix(rows, columns) => rows * columns,
        }
    }

    /// The shape of an entry-by-entry result, in which a single number stands for every entry. NumPy would also repeat
    /// a vector down the rows of a matrix, but in a control law that is a slip for `@`.
    pub fn broadcast(self, other: Self) -> Option<Self> {
        match (self, other) {
            _ if self == other => Some(self),
            (Self::Scalar, shape) | (shape, Self::Scalar) => Some(shape),
            (Self::Vector(1), Self::Vector(length)) | (Self::Vector(length), Self::Vector(1)) => {
                Some(Self::Vector(length))
            }
            _ => None,
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Scalar => write!(out, "a number"),
            Self::Vector(length) => write!(out, "a vector of {length}"),
            Self::Matrix(rows, columns) => write!(out, "a {rows} × {columns} matrix"),
        }
    }
}

impl Slot {
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.shape.size()
    }
}
