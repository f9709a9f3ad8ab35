//! The arm's entities: its links, their solids, and the joints that move them.

use bevy::prelude::*;
use bevy_rapier3d::prelude::{Collider, ColliderMassProperties};

use super::blueprint::Blueprint;
use super::shapes::{Layer, solids, to_transform};
use crate::control::JointState;
use crate::kinematics::Kinematics;

/// One shape of a link, for contact and clearance. Its entity is a child of the link's.
#[derive(Component)]
pub struct Solid {
    pub link: usize,
}

/// On each link that has a coordinate of its own. The drive train's effects are components beside it.
#[derive(Component)]
pub struct Joint {
    /// Its place in q.
    pub index: usize,
    /// The link's true position and velocity.
    pub q: f64,
    pub v: f64,
    /// The controller's command, as it reaches the actuator.
    pub command: f64,
    /// All that the engine is to apply to the link until the next tick: loads, and what the drive train passes on.
    /// The engine leaves 0 here.
    pub torque: f64,
}

/// Beside each [`Joint`]. They are infinite where there is none.
#[derive(Component)]
pub struct JointLimits {
    pub lower: f64,
    pub upper: f64,
}

impl JointLimits {
    /// Puts a joint that has got past its stop back on it, with no speed into the stop.
    pub fn keep(&self, q: f64, v: f64) -> (f64, f64) {
        if q < self.lower {
            (self.lower, v.max(0.0))
        } else if q > self.upper {
            (self.upper, v.min(0.0))
        } else {
            (q, v)
        }
    }
}

/// Beside a [`Joint`] whose motor can turn apart from its link, as seen from the joint.
#[derive(Component)]
pub struct Rotor {
    pub angle: f64,
    pub speed: f64,
    pub inertia: f64,
}

/// What the motor turns, friction rubs on and the encoder reads.
pub struct Shaft {
    pub angle: f64,
    pub speed: f64,
}

pub fn shaft(joint: &Joint, rotor: Option<&Rotor>) -> Shaft {
    match rotor {
        Some(rotor) => Shaft { angle: rotor.angle, speed: rotor.speed },
        None => Shaft { angle: joint.q, speed: joint.v },
    }
}

impl Rotor {
    pub fn energy(&self) -> f64 {
        self.inertia * self.speed * self.speed / 2.0
    }
}

/// Where the links are. That follows from the joints, and is only worked out for those who ask.
#[derive(Component)]
pub struct Skeleton {
    kinematics: Kinematics,
    q: Vec<f64>,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let (setup, robot) = (&lane.setup, &lane.robot);
    let start = &setup.model.start;
    lane.give_arm(app, Skeleton { kinematics: Kinematics::at(robot, start), q: start.clone() });
    lane.give_joints(app, |_, index, _| {
        let limits = JointLimits { lower: robot.coordinates[index].lower, upper: robot.coordinates[index].upper };
        Some((Joint { index, q: start[index], v: setup.start_velocity[index], command: 0.0, torque: 0.0 }, limits))
    });

    // With nothing to touch or to keep clear of, solids would only cost time.
    if setup.has_contact() || !setup.hands.is_empty() {
        for (link, &entity) in lane.links.iter().enumerate() {
            for (link_from_shape, shape) in solids(robot, link) {
                let collider = (Collider::from(shape), ColliderMassProperties::Density(0.0), Layer::Arm.groups(setup));
                app.world_mut().spawn((Solid { link }, ChildOf(entity), to_transform(&link_from_shape), collider));
            }
        }
    }
}

impl Skeleton {
    pub fn posed<'a>(&mut self, joints: impl IntoIterator<Item = &'a Joint>) -> &Kinematics {
        let mut has_moved = false;
        for joint in joints {
            has_moved |= self.q[joint.index] != joint.q;
            self.q[joint.index] = joint.q;
        }
        if has_moved {
            self.kinematics.update(&self.q);
        }
        &self.kinematics
    }
}

/// Puts the joints' positions and velocities in the order of q.
pub fn gather<'a>(joints: impl IntoIterator<Item = &'a Joint>, state: &mut JointState) {
    for joint in joints {
        state.q[joint.index] = joint.q;
        state.v[joint.index] = joint.v;
    }
}
