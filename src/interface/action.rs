//! What a driver may command.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    /// A pose for the controller or the servos to reach, in place of the task's or the agent's.
    Position,
    /// The same, with joint velocities.
    Velocity,
    /// In place of the controller.
    Torque,
}

impl ActionKind {
    pub const ALL: [Self; 3] = [Self::Position, Self::Velocity, Self::Torque];

    /// Its key in a request, and the name of a network's output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Position => "position",
            Self::Velocity => "velocity",
            Self::Torque => "torque",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }
}

/// A number for each joint, in SI units. It is held until the next action.
#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    pub kind: ActionKind,
    pub values: Vec<f64>,
}
