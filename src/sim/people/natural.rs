//! A person who reaches as real ones do: quickly, unevenly, and not always where they first meant to.
//!
//! The hand's motion is a sum of minimum-jerk strokes. A change of mind adds a stroke from the old aim to the new while
//! the first is still under way (Flash and Henis, 1991). The speeds and pauses are those of the recordings that
//! docs/race.md credits.

use std::collections::VecDeque;
use std::ops::Range;

use bevy::prelude::*;
use nalgebra::Vector3;
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::dragged::Dragged;
use super::person::{Motion, Person};
use crate::control::minimum_jerk;
use crate::scene::HandScript;
use crate::sim::tick::Clock;

/// A reach of this length, in metres, peaks at one of these speeds, in m/s. The speed goes with the root of the length.
const TYPICAL_REACH: f64 = 0.65;
const PEAK_SPEED: Range<f64> = 2.0..3.6;
/// Seconds for which the hand stays out, and rests between reaches.
const STAY: Range<f64> = 0.1..0.9;
const REST: Range<f64> = 0.1..1.8;
/// The chances that a reach is given up half way, and that it is turned to another place.
const GIVES_UP: f64 = 0.15;
const TURNS: f64 = 0.25;

#[derive(Component)]
pub struct Natural {
    keys: HandScript,
    rng: ChaCha8Rng,
    /// The strokes of this reach that have not begun, each with the place that it aims for; and when the next reach is.
    planned: VecDeque<Stroke>,
    next_reach: f64,
    /// The strokes that are under way, each with how far it moves the aim.
    moving: Vec<Stroke>,
    /// Where the hand will be when those have ended.
    aim: Vector3<f64>,
}

struct Stroke {
    start: f64,
    time: f64,
    way: Vector3<f64>,
}

pub fn reach(clock: Res<Clock>, people: Query<(&mut Person, &mut Natural, &Dragged)>) {
    let t = clock.t();
    for (mut person, mut natural, dragged) in people {
        if dragged.0.at(t).is_some() {
            continue;
        }
        if person.touched.take().is_some() {
            natural.flinch(t);
        }
        if t >= natural.keys.at {
            person.start(natural.keys.at);
        }
        person.intended = natural.advance(t);
    }
}

impl Natural {
    pub fn new(keys: &HandScript, rng: ChaCha8Rng) -> Self {
        Self {
            keys: keys.clone(),
            rng,
            planned: VecDeque::new(),
            next_reach: keys.at,
            moving: Vec::new(),
            aim: keys.from,
        }
    }

    fn advance(&mut self, t: f64) -> Motion {
        if t >= self.next_reach {
            self.plan_reach();
        }
        while let Some(stroke) = self.planned.pop_front_if(|stroke| stroke.start <= t) {
            let way = stroke.way - std::mem::replace(&mut self.aim, stroke.way);
            self.moving.push(Stroke { way, ..stroke });
        }
        self.moving.retain(|stroke| t < stroke.start + stroke.time);
        let mut motion = Motion { position: self.aim, velocity: Vector3::zeros() };
        for Stroke { start, time, way } in &self.moving {
            let [done, speed, _] = minimum_jerk(t - start, *time);
            motion.position -= way * (1.0 - done);
            motion.velocity += way * speed;
        }
        motion
    }

    /// The draws do not depend on what the arm does, so every lane meets the same reaches.
    fn plan_reach(&mut self) {
        let (from, start) = (self.keys.from, self.next_reach);
        let [first, second] = [(); 2].map(|()| self.somewhere_near_the_target());
        let time = self.time_for(first - from);
        self.planned.push_back(Stroke { start, time, way: first });
        let change_of_mind = start + time * self.rng.random_range(0.3..0.6);
        let mut leaves = start + time + self.rng.random_range(STAY);
        match self.rng.random::<f64>() {
            chance if chance < GIVES_UP => leaves = change_of_mind,
            chance if chance < GIVES_UP + TURNS => {
                self.planned.push_back(Stroke { start: change_of_mind, time, way: second });
                leaves += change_of_mind - start;
            }
            _ => {}
        }
        let back = self.time_for(first - from);
        self.planned.push_back(Stroke { start: leaves, time: back, way: from });
        self.next_reach = leaves + back + self.rng.random_range(REST);
    }

    /// Once touched, a hand that has reached out pulls back at once.
    fn flinch(&mut self, t: f64) {
        if let Some(back) = self.planned.pop_back() {
            self.planned = [Stroke { start: t, ..back }].into();
        }
    }

    fn somewhere_near_the_target(&mut self) -> Vector3<f64> {
        self.keys.to + self.keys.spread.component_mul(&Vector3::from_fn(|_, _| self.rng.random_range(-1.0..=1.0)))
    }

    /// A minimum-jerk stroke peaks at 1.875·length/time.
    fn time_for(&mut self, way: Vector3<f64>) -> f64 {
        let length = way.norm().max(0.05);
        1.875 * length / (self.rng.random_range(PEAK_SPEED) * (length / TYPICAL_REACH).sqrt())
    }
}
