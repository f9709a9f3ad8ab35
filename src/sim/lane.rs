//! A lane while it is being put together. Each plugin adds components, and the systems that read them.

use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

use super::failure::Failed;
use super::tick::{Clock, Stage, Systems, Tick};
use crate::robot::Robot;
use crate::scene::{JointReality, Setup};

pub struct Lane<'a> {
    pub setup: &'a Setup,
    /// What the engine moves: the real robot, less the rotors that turn apart from their links.
    pub robot: &'a Robot,
    pub world: World,
    /// It holds what belongs to the arm as a whole, such as its controller.
    pub arm: Entity,
    /// In the robot's order.
    pub links: Vec<Entity>,
    systems: Vec<(Stage, Systems)>,
}

impl<'a> Lane<'a> {
    pub fn new(setup: &'a Setup, robot: &'a Robot) -> Self {
        let mut world = World::new();
        world.insert_resource(Clock::new(setup.timestep));
        world.init_resource::<Failed>();
        let arm = world.spawn_empty().id();
        let links = robot.links.iter().map(|_| world.spawn_empty().id()).collect();
        Self { setup, robot, world, arm, links, systems: Vec::new() }
    }

    pub fn add_system<M>(&mut self, stage: Stage, system: impl IntoScheduleConfigs<ScheduleSystem, M>) {
        self.systems.push((stage, system.into_configs()));
    }

    pub fn give_arm(&mut self, components: impl Bundle) {
        self.world.entity_mut(self.arm).insert(components);
    }

    /// Gives each joint what `make` returns for its index and flaws, if anything. Says whether any joint got something.
    pub fn give_joints<B: Bundle>(
        &mut self,
        mut make: impl FnMut(&mut Self, usize, JointReality) -> Option<B>,
    ) -> bool {
        let mut any = false;
        for (index, joint) in self.robot.coordinates.iter().enumerate() {
            if let Some(components) = make(self, index, self.setup.reality.joints[index]) {
                self.world.entity_mut(self.links[joint.link]).insert(components);
                any = true;
            }
        }
        any
    }

    pub fn finish(self) -> (World, Tick) {
        (self.world, Tick::new(self.systems))
    }
}
