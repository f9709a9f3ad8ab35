//! A robot's masses and lengths as expressions: letters for a textbook's planar arm, and numbers for any other.

use nalgebra::{Matrix3, Vector3};

use super::expression::{Expression, Matrix, Vector};
use super::symbol::Symbol;
use crate::robot::{Body, JointKind, Robot};

/// A length in metres, or an entry of a rotation, that is 0 but for rounding.
const NOTHING: f64 = 1e-14;

pub fn vector(numbers: &Vector3<f64>) -> Vector {
    [0, 1, 2].map(|i| Expression::number(if numbers[i].abs() < NOTHING { 0.0 } else { numbers[i] }))
}

pub fn matrix(numbers: &Matrix3<f64>) -> Matrix {
    [0, 1, 2].map(|row| vector(&numbers.row(row).transpose()))
}

pub struct Parameters {
    /// For an arm that gets letters: the axis, x, y or z, that all its hinges turn about.
    normal: Option<usize>,
    /// Each letter that has been given out.
    pub values: Vec<(Symbol, f64)>,
}

impl Parameters {
    pub fn new(robot: &Robot, bodies: &[Body]) -> Self {
        Self { normal: (0..3).find(|&normal| is_textbook_arm(robot, bodies, normal)), values: Vec::new() }
    }

    /// What is 0, such as the inertia of a point mass, gets no letter and drops out.
    fn letter(&mut self, symbol: Symbol, value: f64) -> Expression {
        if value == 0.0 {
            return Expression::default();
        }
        self.values.push((symbol, value));
        Expression::symbol(symbol)
    }

    /// A vector whose length is called `symbol`.
    pub fn vector(&mut self, symbol: Symbol, numbers: &Vector3<f64>) -> Vector {
        if self.normal.is_none() || numbers.norm() < NOTHING {
            return vector(numbers);
        }
        let length = self.letter(symbol, numbers.norm());
        vector(&numbers.normalize()).map(|share| &share * &length)
    }

    pub fn mass(&mut self, index: usize, body: &Body) -> Expression {
        match self.normal {
            Some(_) => self.letter(Symbol::Mass(index), body.inertia.mass),
            None => &Expression::symbol(Symbol::Share(index)) * body.inertia.mass,
        }
    }

    /// About the centre of mass, in the body's axes. A planar arm feels only one entry.
    pub fn inertia(&mut self, index: usize, body: &Body) -> Matrix {
        let numbers = body.inertia.about_centre;
        let Some(normal) = self.normal else {
            let share = Expression::symbol(Symbol::Share(index));
            return [0, 1, 2].map(|row| [0, 1, 2].map(|column| &share * numbers[(row, column)]));
        };
        let moment = numbers[(normal, normal)];
        let is_point = moment.abs() <= NOTHING * body.inertia.mass;
        let mut inertia = Matrix::default();
        inertia[normal][normal] = self.letter(Symbol::Inertia(index), if is_point { 0.0 } else { moment });
        inertia
    }
}

/// One chain, whose hinges turn about the axis `normal`, and whose links are straight and lie across it.
fn is_textbook_arm(robot: &Robot, bodies: &[Body], normal: usize) -> bool {
    let is_along_an_axis = |v: &Vector3<f64>| v.iter().filter(|x| x.abs() >= NOTHING).count() <= 1;
    let lies_across = |v: &Vector3<f64>| is_along_an_axis(v) && v[normal].abs() < NOTHING;
    let fits = |(index, body): (usize, &Body)| {
        let (joint, place) = (&robot.links[body.link].joint, &body.parent_from_joint);
        let is_planar = match joint.kind {
            JointKind::Prismatic(_) => lies_across(&joint.axis),
            _ => is_along_an_axis(&joint.axis) && !lies_across(&joint.axis),
        };
        let is_in_line = place.rotation.imag().norm() < NOTHING && lies_across(&place.translation.vector);
        is_planar && body.parent == Some(index - 1) && (index == 1 || is_in_line) && lies_across(&body.inertia.centre)
    };
    bodies.len() == robot.dof() + 1 && bodies.iter().enumerate().skip(1).all(fits)
}
