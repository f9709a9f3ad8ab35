//! What the camera gives an agent.

use nalgebra::Isometry3;

use crate::planning::Limb;

/// One picture. Frames come whether or not there is a hand.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    /// The simulated time of the exposure.
    pub taken: f64,
    /// An entry for each of the scene's hands, in its order: `None` for one that was not there.
    pub hands: Vec<Option<Limb>>,
    /// Where each object is, for a task that moves them.
    pub objects: Vec<Isometry3<f64>>,
}

impl Frame {
    pub fn first_hand(&self) -> Option<Limb> {
        *self.hands.first()?
    }

    /// Each hand's centre, as other programs and networks get them: zeros for one that is not there.
    pub fn centres(&self) -> Vec<[f64; 3]> {
        self.hands.iter().map(|hand| hand.map_or([0.0; 3], |hand| hand.centre.into())).collect()
    }

    /// The same for each elbow. A hand with no forearm has none.
    pub fn elbows(&self) -> Vec<[f64; 3]> {
        let elbow = |hand: &Option<Limb>| Some((*hand)?.forearm?.elbow.into());
        self.hands.iter().map(|hand| elbow(hand).unwrap_or([0.0; 3])).collect()
    }
}
