//! What the camera gives an agent.

use crate::planning::Ball;

/// One picture. Frames come whether or not there is a hand.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    /// The simulated time of the exposure.
    pub taken: f64,
    /// An entry for each of the scene's hands, in its order: `None` for one that was not there.
    pub hands: Vec<Option<Ball>>,
}

impl Frame {
    pub fn first_hand(&self) -> Option<Ball> {
        *self.hands.first()?
    }
}
