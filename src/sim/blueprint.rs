//! What the plugins build a lane from.

use std::sync::Arc;

use bevy::prelude::*;

use crate::robot::Robot;
use crate::scene::{JointReality, Setup};

/// A resource only while the plugins are built, so that no system can look up `[reality]` in it.
#[derive(Resource, Clone)]
pub struct Blueprint {
    pub setup: Arc<Setup>,
    /// What the engine moves: the real robot, less the rotors that turn apart from their links.
    pub robot: Arc<Robot>,
    /// It holds what belongs to the arm as a whole, such as its controller.
    pub arm: Entity,
    /// In the robot's order.
    pub links: Arc<[Entity]>,
}

impl Blueprint {
    pub fn of(app: &App) -> Self {
        app.world().resource::<Self>().clone()
    }

    pub fn give_arm(&self, app: &mut App, components: impl Bundle) {
        app.world_mut().entity_mut(self.arm).insert(components);
    }

    /// Gives each joint what `make` returns for its index and flaws, if anything. Says whether any joint got something.
    pub fn give_joints<B: Bundle>(
        &self,
        app: &mut App,
        mut make: impl FnMut(&mut App, usize, JointReality) -> Option<B>,
    ) -> bool {
        let mut any = false;
        for (index, joint) in self.robot.coordinates.iter().enumerate() {
            if let Some(components) = make(app, index, self.setup.reality.joints[index]) {
                app.world_mut().entity_mut(self.links[joint.link]).insert(components);
                any = true;
            }
        }
        any
    }
}
