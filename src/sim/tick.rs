//! The order of a tick, and the clock that it advances.

use bevy::ecs::schedule::{ScheduleConfigs, SingleThreadedExecutor};
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// A tick runs these in turn. Within a stage, systems run in the order in which they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The engine moves the bodies on to this tick's time, under last tick's torques.
    Physics,
    /// Hands come, go and move.
    People,
    /// The camera and the encoders read the world, and a task says where the arm is wanted.
    Sense,
    /// An agent makes the reference.
    Decide,
    /// The controller makes a command.
    Control,
    /// Loads and pushes act on the links.
    Load,
    /// Delay, motor, gears and friction turn the command into torque on the links.
    Drive,
    /// The state, and the command made from it, become a row.
    Record,
}

pub type Systems = ScheduleConfigs<ScheduleSystem>;

/// It has two halves, so that another program can look at the sensors before it says what to do.
pub struct Tick {
    /// Up to and including [`Stage::Sense`].
    pub sense: Schedule,
    pub act: Schedule,
}

impl Tick {
    pub fn new(mut systems: Vec<(Stage, Systems)>) -> Self {
        systems.sort_by_key(|(stage, _)| *stage);
        let later = systems.split_off(systems.partition_point(|(stage, _)| *stage <= Stage::Sense));
        Self { sense: in_turn(systems), act: in_turn(later) }
    }
}

fn in_turn(systems: Vec<(Stage, Systems)>) -> Schedule {
    let mut schedule = Schedule::default();
    // Handing a few microseconds of work to a thread pool would cost twenty times the work.
    schedule.set_executor(SingleThreadedExecutor::new());
    if let Some(chain) = systems.into_iter().map(|(_, system)| system).reduce(|first, next| (first, next).chain()) {
        schedule.add_systems(chain);
    }
    schedule
}

/// Simulated time. Nothing in a lane knows any other.
#[derive(Resource)]
pub struct Clock {
    pub tick: u64,
    pub timestep: f64,
    /// Dividing by this gives 0.009 where multiplying by the timestep gives 0.009000000000000001.
    rate: f64,
}

impl Clock {
    pub fn new(timestep: f64) -> Self {
        Self { tick: 0, timestep, rate: 1.0 / timestep }
    }

    /// Whether the time `t` has come, but for rounding.
    pub fn has_reached(&self, t: f64) -> bool {
        self.t() >= t - 1e-9
    }

    pub fn t(&self) -> f64 {
        self.tick as f64 / self.rate
    }
}

/// The independent streams of random numbers that a seed gives, so that one effect does not reshuffle another.
#[derive(Clone, Copy)]
pub enum Stream {
    Camera,
    Encoders,
    Elbows,
    Hand(usize),
}

impl Stream {
    pub fn of(self, seed: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(match self {
            Self::Camera => 100,
            Self::Encoders => 101,
            Self::Elbows => 110,
            Self::Hand(index) => 200 + index as u64,
        });
        rng
    }
}
