//! The letters of a derivation, and their values.

/// Bodies are counted as in [`Robot::bodies`](crate::robot::Robot): the base is 0. Coordinates are counted from 0.
/// A product is written in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    /// Has the value 1 and is never written. Where masses are numbers, it marks which body a term comes from.
    Share(usize),
    /// I: a body's moment of inertia about its centre of mass.
    Inertia(usize),
    /// m
    Mass(usize),
    /// g
    Gravity,
    /// l: from a body's joint to the next.
    Length(usize),
    /// c: from a body's joint to its centre of mass.
    Centre(usize),
    /// q. Only that of a sliding joint stands outside a sine or cosine.
    Position(usize),
    /// q̇
    Velocity(usize),
    /// q̈
    Acceleration(usize),
}

impl Symbol {
    /// Whether it belongs to the robot, and not to its motion.
    pub fn is_parameter(self) -> bool {
        !matches!(self, Self::Position(_)) && !self.is_rate()
    }

    pub fn is_rate(self) -> bool {
        matches!(self, Self::Velocity(_) | Self::Acceleration(_))
    }

    /// What a parameter is, and its unit.
    pub fn meaning(self) -> (String, &'static str) {
        match self {
            Self::Inertia(body) => (format!("the moment of inertia of link {body} about its centre of mass"), "kg·m²"),
            Self::Mass(body) => (format!("the mass of link {body}"), "kg"),
            Self::Gravity => ("the acceleration of gravity".into(), "m/s²"),
            Self::Length(body) => (format!("from joint {body} to joint {}", body + 1), "m"),
            Self::Centre(body) => (format!("from joint {body} to the centre of mass of its link"), "m"),
            _ => (String::new(), ""),
        }
    }
}

/// A number for every symbol.
#[derive(Clone, Copy, Default)]
pub struct Values<'a> {
    pub parameters: &'a [(Symbol, f64)],
    pub q: &'a [f64],
    pub v: &'a [f64],
    pub a: &'a [f64],
}

impl Values<'_> {
    pub fn of(&self, symbol: Symbol) -> f64 {
        match symbol {
            Symbol::Share(_) => 1.0,
            Symbol::Position(i) => self.q[i],
            Symbol::Velocity(i) => self.v[i],
            Symbol::Acceleration(i) => self.a[i],
            _ => self.parameters.iter().find(|(known, _)| *known == symbol).map_or(f64::NAN, |(_, value)| *value),
        }
    }
}
