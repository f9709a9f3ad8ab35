//! The hand itself: a ball that is where its owner wants it, but for what has pushed it away. A forearm goes with it.

use bevy::prelude::*;
use bevy_rapier3d::prelude::{Collider, ColliderMassProperties, GravityScale, LockedAxes, RigidBody, Sleeping};
use nalgebra::Vector3;

use super::person::{Motion, Person};
use crate::looks::Look;
use crate::planning::{self, Limb};
use crate::sim::scenery::Elbow;
use crate::sim::shapes::to_vector;
use crate::sim::surroundings::placed;
use crate::sim::tick::Clock;

/// A hand and part of a forearm, in kg.
const MASS: f64 = 0.6;
/// A pushed hand springs back at this natural frequency, in rad/s, but with no more than this force, in N.
const STIFFNESS: f64 = 25.0;
const STRENGTH: f64 = 60.0;
/// Its colliders are this much smaller than the shapes that clearance is measured to, so that a contact has been counted,
/// and its speed taken, before Rapier starts to stop it.
const SKIN: f64 = 0.002;

#[derive(Component)]
pub struct Hand {
    pub owner: Entity,
    /// Its place among the scene's hands.
    pub index: usize,
    radius: f64,
    forearm: f64,
    intended: Motion,
    elbow: Motion,
    /// How far both are from there, and how that is about to change.
    pushed: Motion,
}

/// A second collider of the hand's body, from its centre to the elbow.
#[derive(Component)]
pub struct Forearm;

impl Hand {
    pub fn centre(&self) -> Vector3<f64> {
        self.intended.position + self.pushed.position
    }

    pub fn elbow(&self) -> Vector3<f64> {
        self.elbow.position + self.pushed.position
    }

    pub fn limb(&self) -> Limb {
        let forearm = (self.forearm > 0.0).then(|| planning::Forearm { elbow: self.elbow(), radius: self.forearm });
        Limb { centre: self.centre(), radius: self.radius, forearm }
    }

    pub fn velocity(&self) -> Vector3<f64> {
        self.intended.velocity + self.pushed.velocity
    }

    /// The velocity of a point on the line from the hand to the elbow.
    pub fn velocity_at(&self, point: &Vector3<f64>) -> Vector3<f64> {
        let share = (point - self.centre()).norm() / (self.elbow() - self.centre()).norm().max(1e-9);
        self.velocity() + (self.elbow.velocity - self.intended.velocity) * share.min(1.0)
    }

    /// Takes a change of place and of velocity that a contact has caused.
    pub fn push(&mut self, by: Vector3<f64>, velocity: Vector3<f64>) {
        self.pushed.position += by;
        self.pushed.velocity += velocity;
    }
}

/// Puts each hand that exists in its place in `limbs`, and `None` in the others.
pub fn true_hands(hands: &Query<&Hand>, limbs: &mut [Option<Limb>]) {
    limbs.fill(None);
    for hand in hands {
        limbs[hand.index] = Some(hand.limb());
    }
}

pub fn come_and_go(clock: Res<Clock>, people: Query<(Entity, &mut Person)>, mut commands: Commands) {
    for (owner, mut person) in people {
        let is_there = clock.has_reached(person.appears) && !clock.has_reached(person.leaves);
        if is_there && person.hand.is_none() {
            let hand = commands.spawn(hand_of(owner, &person)).id();
            if person.forearm > 0.0 {
                commands.spawn((forearm_of(&person), ChildOf(hand)));
            }
            person.left_over = Vector3::zeros();
            person.hand = Some(hand);
        } else if !is_there && let Some(hand) = person.hand.take() {
            commands.entity(hand).despawn();
        }
    }
}

fn inside_the_skin(radius: f64) -> f32 {
    (radius - SKIN).max(SKIN / 2.0) as f32
}

fn hand_of(owner: Entity, person: &Person) -> impl Bundle + use<> {
    let Person { index, radius, forearm, home, intended, .. } = *person;
    (
        Hand { owner, index, radius, forearm, intended, elbow: person.elbow(), pushed: Motion::default() },
        Look::Hand { index, radius, forearm, home },
        Elbow(person.elbow().position),
        placed(Transform::from_translation(to_vector(&intended.position))),
        RigidBody::Dynamic,
        GravityScale(0.0),
        LockedAxes::ROTATION_LOCKED,
        Sleeping::disabled(),
        Collider::ball(inside_the_skin(radius)),
        ColliderMassProperties::Mass(MASS as f32),
        person.groups,
    )
}

fn forearm_of(person: &Person) -> impl Bundle + use<> {
    let elbow = to_vector(&(person.elbow().position - person.intended.position));
    let capsule = Collider::capsule(Vec3::ZERO, elbow, inside_the_skin(person.forearm));
    (Forearm, Transform::IDENTITY, capsule, ColliderMassProperties::Density(0.0), person.groups)
}

/// The spring changes only the velocity. The hand moves by that a tick later, once the engine has had its say, so it
/// cannot be pulled into the arm.
pub fn follow_owner(
    clock: Res<Clock>,
    mut people: Query<&mut Person>,
    hands: Query<(&mut Hand, &mut Transform, &mut Elbow)>,
) {
    let h = clock.timestep;
    for (mut hand, mut place, mut elbow) in hands {
        let Ok(mut owner) = people.get_mut(hand.owner) else { continue };
        (hand.intended, hand.elbow) = (owner.intended, owner.elbow());
        let pushed = &mut hand.pushed;
        pushed.velocity += std::mem::take(&mut owner.left_over);
        pushed.position += h * pushed.velocity;
        let change = pushed.sprung_towards(Vector3::zeros(), STIFFNESS, h) - pushed.velocity;
        pushed.velocity += change.cap_magnitude(h * STRENGTH / MASS);
        place.translation = to_vector(&hand.centre());
        elbow.0 = hand.elbow();
    }
}
