//! What the camera gives an agent.

use nalgebra::Isometry3;

use crate::planning::Limb;

/// One picture. Frames come whether or not there is a hand.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    /// The simulated time of the exposure.
    pub taken: f64,
    /// An entry for each of the scene's hands, in its order: `None` for one that was not there, or was not found.
    pub hands: Vec<Option<Limb>>,
    /// The same for each object.
    pub objects: Vec<Option<Isometry3<f64>>>,
}

impl Frame {
    pub fn first_hand(&self) -> Option<Limb> {
        *self.hands.first()?
    }
}
