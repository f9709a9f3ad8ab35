//! What a lane's `[task]` comes to.

use std::sync::Arc;

use super::check::{Checked, invalid};
use crate::agents::{PickPlaceSpec, Shuttle};
use crate::control::{LoggedTrajectory, Model, Task};
use crate::planning::{Obstacle, Space};

/// An excitation is looked at this often in each radian of its quickest wave, and at no more poses than this.
const LOOKS: f64 = 10.0;
const MOST_LOOKS: f64 = 200_000.0;
/// From obstacles, as a share of the arm's reach. It covers the way between two looks.
const MARGIN: f64 = 0.02;

/// Who makes the reference.
#[derive(Clone, Debug)]
pub enum Work {
    Task(Task),
    /// The agent does.
    Shuttle(Box<Shuttle>),
}

impl Work {
    /// Shrinks an `excite` task's swings until they miss `obstacles` for `duration` and, if `is_solid`, the floor and
    /// the arm itself.
    pub fn keep_clear(&mut self, model: &Model, obstacles: &[Obstacle], is_solid: bool, duration: f64) -> Checked<()> {
        let Self::Task(Task::Excite(excitation)) = self else { return Ok(()) };
        if obstacles.is_empty() && !is_solid {
            return Ok(());
        }
        let looks = (duration * excitation.quickest() * LOOKS).clamp(duration.min(1000.0) * 50.0, MOST_LOOKS).ceil();
        let mut space = Space::new(&model.robot, &[&model.start]);
        for _ in 0..30 {
            let mut is_clear = |look: u32| {
                let t = duration * f64::from(look) / looks;
                space.place(&(0..model.start.len()).map(|joint| excitation.at(joint, t)[0]).collect::<Vec<_>>());
                space.gap_to_obstacles(obstacles) > MARGIN * space.size && !(is_solid && space.own_overlap() > 0.0)
            };
            if (0..=looks as u32).all(&mut is_clear) {
                return Ok(());
            }
            excitation.shrink(0.85);
        }
        Err(invalid(
            "robot.start",
            "leaves an `excite` task no room to swing in: start the arm further from what it can touch",
        ))
    }

    /// The task, unless an agent makes the reference.
    pub fn task(&self) -> Option<&Task> {
        if let Self::Task(task) = self { Some(task) } else { None }
    }

    /// What there is to carry, on a `pick_place` task.
    pub fn pick_place(&self) -> Option<&PickPlaceSpec> {
        match self {
            Self::Shuttle(shuttle) => shuttle.pick_place.as_ref(),
            Self::Task(_) => None,
        }
    }

    /// Whether the run ends on success.
    pub fn is_episodic(&self) -> bool {
        matches!(self, Self::Shuttle(shuttle) if shuttle.is_episodic())
    }

    /// The log that is replayed, if it has what a real arm read.
    pub fn measured(&self) -> Option<&Arc<LoggedTrajectory>> {
        match self {
            Self::Task(Task::Replay(recording)) if recording.is_measured() => Some(recording),
            _ => None,
        }
    }
}
