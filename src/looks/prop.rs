//! The things that come and go besides the arm: people, objects and obstacles.

use glam::{Affine3A, Vec3};
use nalgebra::Vector3;

use super::person::Person;
use super::room_layout::Room;
use crate::render::{Colour, Figure, Finish, block, egg, vec3_of};
use crate::scene::Form;

pub const OBSTACLE: Colour = [0.62, 0.64, 0.68];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Look {
    /// `forearm` is a radius, and 0 for one that touches nothing. `home` is where its owner reaches from.
    Hand {
        index: usize,
        radius: f64,
        forearm: f64,
        home: Vector3<f64>,
    },
    Object {
        form: Form,
        colour: Colour,
    },
    Obstacle {
        form: Form,
    },
}

/// Something that has a look, at one moment.
#[derive(Clone, Copy, Debug)]
pub struct Prop {
    pub look: Look,
    pub place: Affine3A,
    pub elbow: Option<Vector3<f64>>,
}

impl Look {
    /// One for each part that moves by itself.
    pub fn figures(&self, room: Option<&Room>) -> Vec<Figure> {
        let (form, colour) = match *self {
            Self::Hand { index, radius, forearm, home } => {
                return Person::new(radius, home, room).figures(index, forearm);
            }
            Self::Object { form, colour } => (form, colour),
            Self::Obstacle { form } => (form, OBSTACLE),
        };
        let solid = match form {
            Form::Ball { radius } => egg(Vec3::ZERO, Vec3::splat(radius as f32)),
            Form::Box { size } => block(Vec3::ZERO, vec3_of(&size)),
        };
        vec![Figure::of(colour, Finish::Plastic, [solid])]
    }
}

impl Prop {
    /// Where each of its figures is. `back` is the way that the back of a hand should face.
    pub fn places(&self, room: Option<&Room>, back: Vec3) -> Vec<Affine3A> {
        match (self.look, self.elbow) {
            (Look::Hand { radius, home, .. }, Some(elbow)) => {
                Person::new(radius, home, room).places(self.place.translation.into(), vec3_of(&elbow), back)
            }
            _ => vec![self.place],
        }
    }
}
