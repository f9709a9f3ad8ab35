//! A lane that another program drives. Like any controller or agent, it is given only the model and the sensors.

use super::decide::{ActiveReference, ActiveTask};
use super::observer::Observer;
use super::simulation::Simulation;
use super::tick::Clock;
use crate::control::Reference;
use crate::interface::{Action, Channels, Observation};

pub struct Remote {
    pub simulation: Simulation,
    observer: Observer,
}

impl Remote {
    pub(super) fn of(simulation: Simulation, channels: Channels) -> Self {
        let mut remote = Self { observer: Observer::new(&simulation.setup, channels), simulation };
        remote.observe();
        remote
    }

    /// Runs `ticks` ticks under `action`, or as many as are left.
    pub fn drive(&mut self, action: Option<&Action>, ticks: u64, mut each_tick: impl FnMut(&mut Simulation)) {
        self.simulation.obey(action);
        let end = self.simulation.setup().ticks;
        for _ in 0..ticks.min(end.saturating_sub(self.simulation.rows())) {
            if !self.simulation.step() {
                break;
            }
            each_tick(&mut self.simulation);
        }
        self.simulation.sense();
        // The row at t = duration completes the metrics.
        if self.simulation.rows() == end && self.simulation.step() {
            each_tick(&mut self.simulation);
        }
        self.observe();
    }

    /// Reads the channels as the next tick begins. Once the run has diverged, the last sound readings stand.
    pub fn observe(&mut self) -> &Observation {
        self.simulation.sense();
        self.observer.observe(&self.simulation.world, self.simulation.arm)
    }

    pub fn observation(&self) -> &Observation {
        &self.observer.observation
    }

    /// The time from which the next action holds.
    pub fn t(&self) -> f64 {
        self.simulation.world.resource::<Clock>().t()
    }

    /// The task's. An agent has not yet decided this tick's, so a shuttle's is last tick's.
    pub fn reference(&self) -> &Reference {
        let task = self.simulation.world.get::<ActiveTask>(self.simulation.arm);
        task.map_or(&self.simulation.part::<ActiveReference>().0, |task| &task.reference)
    }
}
