//! What a channel is worked out from. That is done only when something reads it.

use bevy::prelude::*;

use crate::kinematics::Kinematics;
use crate::scene::Setup;

/// A channel's name, and a function that writes its numbers over zeros.
pub type Reporter = (&'static str, fn(&mut Source, &mut [f64]));

pub struct Source<'a> {
    pub t: f64,
    pub arm: EntityRef<'a>,
    pub setup: &'a Setup,
    /// The model's.
    pub kinematics: &'a mut Kinematics,
}

impl<'a> Source<'a> {
    /// A component that every lane's arm has.
    pub fn part<C: Component>(&self) -> &'a C {
        self.arm.get().expect("every lane's arm has this component")
    }
}
