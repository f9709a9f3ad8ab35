//! The score of an arm that shares its space with hands.

use bevy::prelude::*;

use super::clearance::Clearance;
use super::row::Recorder;
use crate::sim::blueprint::Blueprint;
use crate::sim::decide::ActiveAgent;
use crate::sim::people::Person;
use crate::sim::tick::{Act, ActSystems};

/// One contact has ended, and another can be counted, once the clearance is above this.
pub const APART: f64 = 0.005;
/// An arm that meets a person faster than this, in m/s, has struck them.
const STRIKING: f64 = 0.05;

#[derive(Component, Default)]
pub struct Race {
    pub contacts: u32,
    pub strikes: u32,
    pub min_clearance: Option<f64>,
    pub impact_speed: f64,
    pub reaction_time: Option<f64>,
    touching: bool,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    lane.give_arm(app, Race::default());
    app.add_systems(Act, score.in_set(ActSystems::Score));
}

fn score(arm: Single<(&Recorder, &Clearance, Option<&ActiveAgent>, &mut Race)>, people: Query<&Person>) {
    let (recorder, clearance, agent, mut race) = arm.into_inner();
    let gap = recorder.sample.clearance.unwrap_or(f64::INFINITY);
    if gap < race.min_clearance.unwrap_or(f64::INFINITY) {
        race.min_clearance = Some(gap);
    }
    if gap <= 0.0 && !race.touching {
        race.contacts += 1;
        let touches = clearance.approaches.iter().flatten().filter_map(|approach| approach.touch);
        let speed = touches.map(|touch| touch.arm_speed).fold(0.0, f64::max);
        race.impact_speed = race.impact_speed.max(speed);
        if speed > STRIKING {
            race.strikes += 1;
        }
    }
    race.touching = gap <= if race.touching { APART } else { 0.0 };

    if race.reaction_time.is_none()
        && let Some(taken) = agent.and_then(|agent| agent.0.status().reacted_on)
        && let Some(started) = people.iter().filter_map(|person| person.started).reduce(f64::min)
        && taken > started
    {
        race.reaction_time = Some(recorder.sample.t - started);
    }
}
