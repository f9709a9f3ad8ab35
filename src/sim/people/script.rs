//! A person who reaches in and out along minimum-jerk legs.

use bevy::prelude::*;
use nalgebra::Vector3;
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::dragged::Dragged;
use super::person::{Motion, Person};
use crate::control::minimum_jerk;
use crate::scene::HandScript;
use crate::sim::tick::Clock;

#[derive(Component)]
pub struct Script {
    keys: HandScript,
    rng: ChaCha8Rng,
    leg: Leg,
    /// How many reaches have begun, and when and where the next will go.
    reaches: u32,
    next_at: f64,
    next_to: Vector3<f64>,
    /// When it will go back to `from`; infinite while it is there or on its way.
    withdraw_at: f64,
}

struct Leg {
    start: f64,
    from: Vector3<f64>,
    to: Vector3<f64>,
}

pub fn reach(clock: Res<Clock>, people: Query<(&mut Person, &mut Script, &Dragged)>) {
    let t = clock.t();
    for (mut person, mut script, dragged) in people {
        if dragged.0.at(t).is_some() {
            continue;
        }
        // Once touched, a hand that has reached out gives up and pulls back.
        if let Some(touched) = person.touched.take()
            && script.leg.to != script.keys.from
        {
            script.withdraw(touched, &mut person);
        }
        if t >= script.withdraw_at {
            let start = script.withdraw_at;
            script.withdraw(start, &mut person);
        }
        if t >= script.next_at {
            script.reach_out(t, &mut person);
        }
        person.intended = script.on_leg(t);
    }
}

impl Script {
    pub fn new(keys: &HandScript, rng: ChaCha8Rng) -> Self {
        let mut script = Self {
            keys: keys.clone(),
            rng,
            leg: Leg { start: 0.0, from: keys.from, to: keys.from },
            reaches: 0,
            next_at: keys.at,
            next_to: keys.to,
            withdraw_at: f64::INFINITY,
        };
        script.draw_next(keys.at);
        script
    }

    /// The draws do not depend on what the arm does, so every lane meets the same reaches.
    fn draw_next(&mut self, due: f64) {
        let jitter = Vector3::from_fn(|_, _| self.rng.random_range(-1.0..=1.0));
        self.next_at = due + self.rng.random::<f64>() * self.keys.spread_at;
        self.next_to = self.keys.to + self.keys.spread.component_mul(&jitter);
    }

    fn reach_out(&mut self, t: f64, person: &mut Person) {
        let start = self.next_at.max(self.leg.start).min(t);
        let HandScript { from, through, time, stay, at, every, .. } = self.keys;
        let target = match through {
            true if self.leg.to == from => 2.0 * self.next_to - from,
            true => from,
            false => self.next_to,
        };
        self.begin(start, target, person);
        if target != from {
            person.start(start);
        }
        self.withdraw_at = if through { f64::INFINITY } else { start + time + stay };
        self.reaches += 1;
        self.draw_next(at + f64::from(self.reaches) * every);
    }

    fn withdraw(&mut self, start: f64, person: &mut Person) {
        self.begin(start, self.keys.from, person);
        self.withdraw_at = f64::INFINITY;
    }

    /// A new leg starts from rest, and any speed that the hand had dies away.
    fn begin(&mut self, start: f64, to: Vector3<f64>, person: &mut Person) {
        if start < self.leg.start + self.keys.time {
            person.left_over += std::mem::take(&mut person.intended.velocity);
        }
        self.leg = Leg { start, from: self.on_leg(start).position, to };
    }

    fn on_leg(&self, t: f64) -> Motion {
        let Leg { start, from, to } = self.leg;
        let [s, speed, _] = minimum_jerk(t - start, self.keys.time);
        Motion { position: from + (to - from) * s, velocity: (to - from) * speed }
    }
}
