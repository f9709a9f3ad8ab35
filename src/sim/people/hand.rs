//! The hand itself: a ball that is where its owner wants it, but for what has pushed it away.

use bevy::prelude::*;
use bevy_rapier3d::prelude::{Collider, ColliderMassProperties, GravityScale, LockedAxes, RigidBody, Sleeping};
use nalgebra::Vector3;

use super::person::{Motion, Person};
use crate::planning::Ball;
use crate::sim::scenery::Look;
use crate::sim::shapes::to_vector;
use crate::sim::surroundings::placed;
use crate::sim::tick::Clock;

/// A hand and part of a forearm, in kg.
const MASS: f64 = 0.6;
/// A pushed hand springs back at this natural frequency, in rad/s, but with no more than this force, in N.
const STIFFNESS: f64 = 25.0;
const STRENGTH: f64 = 60.0;
/// Its collider is this much smaller than the ball that clearance is measured to, so that a contact has been counted,
/// and its speed taken, before Rapier starts to stop it.
const SKIN: f64 = 0.002;

#[derive(Component)]
pub struct Hand {
    pub owner: Entity,
    /// Its place among the scene's hands.
    pub index: usize,
    radius: f64,
    intended: Motion,
    /// How far it is from there, and how that is about to change.
    pushed: Motion,
}

impl Hand {
    pub fn ball(&self) -> Ball {
        Ball { centre: self.intended.position + self.pushed.position, radius: self.radius }
    }

    pub fn velocity(&self) -> Vector3<f64> {
        self.intended.velocity + self.pushed.velocity
    }

    /// Takes a change of place and of velocity that a contact has caused.
    pub fn push(&mut self, by: Vector3<f64>, velocity: Vector3<f64>) {
        self.pushed.position += by;
        self.pushed.velocity += velocity;
    }
}

/// Puts each hand that exists in its place in `balls`, and `None` in the others.
pub fn true_hands(hands: &Query<&Hand>, balls: &mut [Option<Ball>]) {
    balls.fill(None);
    for hand in hands {
        balls[hand.index] = Some(hand.ball());
    }
}

pub fn come_and_go(clock: Res<Clock>, people: Query<(Entity, &mut Person)>, mut commands: Commands) {
    for (owner, mut person) in people {
        let is_there = clock.has_reached(person.appears) && !clock.has_reached(person.leaves);
        if is_there && person.hand.is_none() {
            person.left_over = Vector3::zeros();
            person.hand = Some(commands.spawn(hand_of(owner, &person)).id());
        } else if !is_there && let Some(hand) = person.hand.take() {
            commands.entity(hand).despawn();
        }
    }
}

fn hand_of(owner: Entity, person: &Person) -> impl Bundle {
    let Person { index, radius, pointing, intended, .. } = *person;
    (
        Hand { owner, index, radius, intended, pushed: Motion::default() },
        Look::Hand { radius, pointing },
        placed(Transform::from_translation(to_vector(&intended.position))),
        RigidBody::Dynamic,
        GravityScale(0.0),
        LockedAxes::ROTATION_LOCKED,
        Sleeping::disabled(),
        Collider::ball((radius - SKIN).max(SKIN / 2.0) as f32),
        ColliderMassProperties::Mass(MASS as f32),
        person.groups,
    )
}

/// The spring changes only the velocity. The hand moves by that a tick later, once the engine has had its say, so it
/// cannot be pulled into the arm.
pub fn follow_owner(clock: Res<Clock>, mut people: Query<&mut Person>, hands: Query<(&mut Hand, &mut Transform)>) {
    let h = clock.timestep;
    for (mut hand, mut place) in hands {
        let Ok(mut owner) = people.get_mut(hand.owner) else { continue };
        hand.intended = owner.intended;
        let pushed = &mut hand.pushed;
        pushed.velocity += std::mem::take(&mut owner.left_over);
        pushed.position += h * pushed.velocity;
        let change = pushed.sprung_towards(Vector3::zeros(), STIFFNESS, h) - pushed.velocity;
        pushed.velocity += change.cap_magnitude(h * STRENGTH / MASS);
        place.translation = to_vector(&hand.ball().centre);
    }
}
