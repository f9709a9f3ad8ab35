//! The order of a tick, and the clock that it advances.

use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor};
use bevy::prelude::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// The first half of a tick. There are two, so that another program can look at the sensors before it says what to do.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sense;

#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Act;

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub enum SenseSystems {
    Rotors,
    /// The engine moves the bodies on to this tick's time, under last tick's torques.
    Physics,
    /// Hands come, go and move.
    People,
    Sensors,
    /// A task says where the arm is wanted.
    Task,
}

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub enum ActSystems {
    /// A task or an agent makes the reference, which may then be shaped.
    Decide,
    Shape,
    /// The controller makes a command.
    Control,
    /// From here to `Drive`, each effect adds a torque, or states a constraint to the drive train's solver.
    Push,
    Load,
    Delay,
    Motors,
    Friction,
    Backlash,
    Stops,
    /// The solver finds the torque on each link.
    Drive,
    /// The state, and the command made from it, become a row. It is compared with a log, measured and scored.
    Record,
    Compare,
    Clearance,
    Overlaps,
    Score,
}

pub fn plugin(app: &mut App) {
    use {ActSystems::*, SenseSystems::*};
    for label in [Sense.intern(), Act.intern()] {
        app.edit_schedule(label, |schedule| {
            // Handing a few microseconds of work to a thread pool would cost twenty times the work.
            schedule.set_executor(SingleThreadedExecutor::new());
            // If two systems share data and have no order, a result would hang on the one that Bevy chose.
            schedule.set_build_settings(ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..default() });
        });
    }
    app.configure_sets(Sense, (Rotors, Physics, People, Sensors, Task).chain());
    let drive_train = (Push, Load, Delay, Motors, Friction, Backlash, Stops, Drive).chain();
    app.configure_sets(Act, (Decide, Shape, Control, drive_train, Record, Compare, Clearance, Overlaps, Score).chain());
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
    Objects,
    Hand(usize),
}

impl Stream {
    pub fn of(self, seed: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(match self {
            Self::Camera => 100,
            Self::Encoders => 101,
            Self::Elbows => 110,
            Self::Objects => 120,
            Self::Hand(index) => 200 + index as u64,
        });
        rng
    }
}
