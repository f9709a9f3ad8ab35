//! The arm as Rapier has it: a rigid body for each link that moves, on multibody joints whose motors give the torque.
//!
//! Bodies and joints are `bevy_rapier3d` components. The rest is written to Rapier's multibody directly, as no component
//! holds a start pose, damping, armature, a spring or a mimic; and changing a `MultibodyJoint`'s motor would build the
//! whole joint again on every tick.

use bevy::prelude::*;
use bevy_rapier3d::plugin::context::{RapierContextColliders, RapierContextJoints, RapierRigidBodySet};
use bevy_rapier3d::plugin::systems::{init_colliders, init_joints, init_rigid_bodies};
use bevy_rapier3d::prelude::{
    AdditionalMassProperties, GenericJoint, MassProperties, MultibodyJoint, RapierMultibodyJointHandle,
    RapierRigidBodyHandle, RigidBody, Sleeping, TypedJoint,
};
use bevy_rapier3d::rapier::dynamics::MultibodyDofCoupling;
use bevy_rapier3d::rapier::prelude::{
    GenericJointBuilder, JointAxesMask, JointAxis, MotorModel, Multibody, MultibodyJointHandle, RigidBodyHandle,
};
use nalgebra::{Isometry3, Rotation3, UnitQuaternion, Vector3};

use super::thin_bodies::raised;
use crate::kinematics::{Kinematics, z_onto};
use crate::robot::{Body, Coordinate, Inertia, JointKind, Robot};
use crate::sim::blueprint::Blueprint;
use crate::sim::shapes::{to_pose, to_transform, to_vector};
use crate::sim::surroundings::placed;

/// Rapier has no call to put a torque on a joint. A motor that is told to reach this speed never does, and so
/// pushes with exactly the force that it is limited to.
const UNREACHABLE_SPEED: f32 = 1e5;
/// The drive train works the joint stops, but leaves contacts to Rapier. So Rapier's own limits stand this far behind
/// them, to catch a joint that is forced through. In the same place, the two would fight.
const BEHIND_THE_STOP: f64 = 5e-4;

/// Beside each `Joint`: where it lives in the multibody. Each joint moves along or about its own z axis.
#[derive(Component, Clone, Copy)]
pub struct Dof {
    link: usize,
    index: usize,
    axis: JointAxis,
}

impl Dof {
    pub fn set_torque(self, arm: &mut Multibody, torque: f64) {
        let Some(link) = arm.link_mut(self.link) else { return };
        link.joint.data.set_motor_velocity(self.axis, UNREACHABLE_SPEED.copysign(torque as f32), 1e20);
        link.joint.data.set_motor_max_force(self.axis, torque.abs() as f32);
        // A limit also reins in the motor, and panics if the step overflows, so it is on only when passed.
        let limits = link.joint.data.limits[self.axis as usize];
        let is_past = !(limits.min..=limits.max).contains(&link.joint.coords()[self.axis as usize]);
        link.joint.data.limit_axes.set(self.axis.into(), is_past);
    }

    pub fn position_and_velocity(self, arm: &Multibody) -> (f64, f64) {
        let q = arm.link(self.link).map_or(f32::NAN, |link| link.joint.coords()[self.axis as usize]);
        (q.into(), arm.generalized_velocity()[self.index].into())
    }

    /// Rapier steps a spring by backward Euler, which feels it where it will be at the *end* of each substep `dt`. That
    /// is a damper of spring·dt, and it takes the share 1 − exp(−ω²·dt·t) of the energy in the time t. So that damper
    /// is taken off again. Keeping its spring·dt² in the inertia keeps even the stiffest spring stable.
    fn describe(self, arm: &mut Multibody, joint: &Coordinate, dt: f64) {
        arm.damping_mut()[self.index] = (joint.damping - joint.spring * dt) as f32;
        arm.armature_mut()[self.index] = (joint.armature + joint.spring * dt * dt) as f32;
        let Some(link) = arm.link_mut(self.link) else { return };
        link.joint.set_spring(self.axis as usize, joint.spring as f32, 0.0);
        link.joint.data.set_motor_model(self.axis, MotorModel::ForceBased);
        if joint.lower.is_finite() || joint.upper.is_finite() {
            let limits = [joint.lower - BEHIND_THE_STOP, joint.upper + BEHIND_THE_STOP];
            link.joint.data.set_limits(self.axis, limits.map(|limit| limit.clamp(-1e9, 1e9) as f32));
        }
    }

    /// self = ratio·leader + offset.
    fn mimic(self, arm: &mut Multibody, leader: Self, ratio: f64, offset: f64) {
        arm.add_dof_coupling(MultibodyDofCoupling {
            link1: leader.link,
            dof1: 0,
            axis1: leader.axis as usize,
            link2: self.link,
            dof2: 0,
            axis2: self.axis as usize,
            coeff: ratio as f32,
            offset: offset as f32,
        });
    }
}

/// Makes the links into bodies, has `bevy_rapier3d` take up every body and collider in the world, and joins the arm.
/// Rapier's context must be on `context`, and take substeps of `dt`.
pub fn build(app: &mut App, context: Entity, dt: f64) -> Option<MultibodyJointHandle> {
    let lane = Blueprint::of(app);
    let world = app.world_mut();
    let bodies = lane.robot.bodies();
    add_bodies(&lane, world, &bodies);
    world.run_system_cached(init_rigid_bodies).ok()?;
    world.run_system_cached(init_colliders).ok()?;
    let mut handle = None;
    for body in &bodies {
        let Some(parent) = body.parent else { continue };
        let entity = lane.links[body.link];
        world.entity_mut(entity).insert(MultibodyJoint::new(lane.links[bodies[parent].link], joint(&lane.robot, body)));
        // One at a time, as a multibody grows from its root, and a query has an order of its own.
        world.run_system_cached(init_joints).ok()?;
        handle = Some(world.get::<RapierMultibodyJointHandle>(entity)?.0);
    }
    let dofs = set_up_joints(&lane, world, context, handle?, &bodies, dt)?;
    lane.give_joints(app, |_, joint, _| dofs[lane.robot.coordinates[joint].link]);
    handle
}

/// Links that fixed joints weld together share one body: the others are children of the first.
fn add_bodies(lane: &Blueprint, world: &mut World, bodies: &[Body]) {
    let start = Kinematics::at(&lane.robot, &lane.setup.model.start);
    for body in bodies {
        let first = lane.links[body.link];
        let place = placed(to_transform(&to_pose(&start.world_from_link(body.link))));
        let kind = if body.parent.is_some() { RigidBody::Dynamic } else { RigidBody::Fixed };
        world.entity_mut(first).insert((kind, place, mass_properties(&body.inertia), Sleeping::disabled()));
        for (link, body_from_link) in &body.members[1..] {
            world.entity_mut(lane.links[*link]).insert((ChildOf(first), to_transform(&to_pose(body_from_link))));
        }
    }
}

/// Returns the place in the multibody of each link that a joint moves.
fn set_up_joints(
    lane: &Blueprint,
    world: &mut World,
    context: Entity,
    handle: MultibodyJointHandle,
    bodies: &[Body],
    dt: f64,
) -> Option<Vec<Option<Dof>>> {
    let robot = &lane.robot;
    let handle_of = |body: &Body| Some(world.get::<RapierRigidBodyHandle>(lane.links[body.link])?.0);
    let handles: Vec<RigidBodyHandle> = bodies.iter().map(handle_of).collect::<Option<_>>()?;
    let mut sets = world.query::<(&mut RapierContextJoints, &mut RapierRigidBodySet, &RapierContextColliders)>();
    let (mut joints, mut set, colliders) = sets.get_mut(world, context).ok()?;
    for &body in &handles {
        set.bodies[body].recompute_mass_properties_from_colliders(&colliders.colliders);
    }
    let (arm, _) = joints.multibody_joints.get_mut(handle)?;
    // The first pass tells the multibody that its root is fixed, which renumbers its degrees of freedom.
    arm.forward_kinematics(&set.bodies, true);
    let mut dofs = vec![None; robot.links.len()];
    for (body, &handle) in bodies.iter().zip(&handles).skip(1) {
        let link = arm.links().find(|link| link.rigid_body_handle() == handle)?;
        dofs[body.link] = Some(Dof { link: link.link_id(), index: link.assembly_id(), axis: axis(robot, body) });
    }

    // Rapier damps every joint by 0.1 unless it is told otherwise.
    arm.damping_mut().fill(0.0);
    let mut displacements = vec![0.0; arm.ndofs()];
    for body in &bodies[1..] {
        let (dof, coupling) = (dofs[body.link]?, robot.links[body.link].joint.coupling()?);
        let coordinate = &robot.coordinates[coupling.coordinate];
        displacements[dof.index] = coupling.value(&lane.setup.model.start) as f32;
        arm.generalized_velocity_mut()[dof.index] =
            (coupling.ratio * lane.setup.start_velocity[coupling.coordinate]) as f32;
        if coordinate.link == body.link {
            dof.describe(arm, coordinate, dt);
        } else {
            dof.mimic(arm, dofs[coordinate.link]?, coupling.ratio, coupling.offset);
        }
    }
    arm.apply_displacements(&displacements);
    arm.forward_kinematics(&set.bodies, false);
    arm.update_rigid_bodies(&mut set.bodies, true);
    Some(dofs)
}

fn axis(robot: &Robot, body: &Body) -> JointAxis {
    match robot.links[body.link].joint.kind {
        JointKind::Prismatic(_) => JointAxis::LinZ,
        _ => JointAxis::AngZ,
    }
}

fn joint(robot: &Robot, body: &Body) -> TypedJoint {
    let link_from_axis = Isometry3::from_parts(Vector3::zeros().into(), z_onto(&robot.links[body.link].joint.axis));
    let joint = GenericJointBuilder::new(JointAxesMask::LOCKED_FIXED_AXES - JointAxesMask::from(axis(robot, body)))
        .local_frame1(to_pose(&(body.parent_from_joint * link_from_axis)))
        .local_frame2(to_pose(&link_from_axis))
        .contacts_enabled(false);
    TypedJoint::GenericJoint(GenericJoint { raw: joint.build() })
}

fn mass_properties(inertia: &Inertia) -> AdditionalMassProperties {
    let principal = inertia.about_centre.symmetric_eigen();
    let axes = principal.eigenvectors * principal.eigenvectors.determinant().signum();
    let body_from_principal = UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(axes));
    AdditionalMassProperties::MassProperties(MassProperties {
        local_center_of_mass: to_vector(&inertia.centre),
        mass: inertia.mass.max(1e-9) as f32,
        principal_inertia: to_vector(&raised(&principal.eigenvalues)),
        principal_inertia_local_frame: Quat::from_array(body_from_principal.coords.cast().into()),
    })
}
