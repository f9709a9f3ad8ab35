//! The `rapier` engine: rigid bodies, joints and contact.
//!
//! `bevy_rapier3d`'s own systems turn components into Rapier's bodies and colliders, and take them away again. Its
//! plugin is not used. It could step at a fixed rate in our schedule, but it runs some fifteen more systems on each tick to
//! keep every component and `Transform` in step with Rapier, and a panic in its step could not be caught.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use bevy_rapier3d::plugin::context::{
    DefaultRapierContext, RapierContextColliders, RapierContextJoints, RapierContextSimulation, RapierRigidBodySet,
    SimulationToRenderTime,
};
use bevy_rapier3d::plugin::systems::{init_colliders, init_rigid_bodies, sync_removals};
use bevy_rapier3d::plugin::{RapierConfiguration, TimestepMode};
use bevy_rapier3d::prelude::{MassModifiedEvent, RapierColliderHandle, RapierRigidBodyHandle};
use bevy_rapier3d::rapier::prelude::{
    ContactModificationContext, MultibodyJointHandle, PairFilterContext, PhysicsHooks, SolverFlags,
};

use super::always_close::{self, AlwaysClose};
use super::contacts::{Contacts, sum_contact_forces};
use super::guard::DivergenceGuard;
use super::multibody::{self, Dof};
use super::objects::{self, move_objects};
use super::thin_bodies::AddedInertia;
use crate::platform::panic_message;
use crate::sim::arm::Joint;
use crate::sim::blueprint::Blueprint;
use crate::sim::drive::Solver;
use crate::sim::failure::{Failed, Failure, has_run_away};
use crate::sim::people::{Forearm, Hand};
use crate::sim::shapes::{from_vector, to_vector};
use crate::sim::tick::{Clock, Sense, SenseSystems};

/// The entity that holds Rapier's own world.
#[derive(QueryData)]
#[query_data(mutable)]
struct Context {
    simulation: &'static mut RapierContextSimulation,
    bodies: &'static mut RapierRigidBodySet,
    colliders: &'static mut RapierContextColliders,
    joints: &'static mut RapierContextJoints,
    configuration: &'static RapierConfiguration,
    always_close: &'static AlwaysClose,
    arm: &'static ArmHandle,
}

#[derive(Component)]
struct ArmHandle(MultibodyJointHandle);

struct Hooks<'a>(&'a AlwaysClose);

impl PhysicsHooks for Hooks<'_> {
    fn filter_contact_pair(&self, pair: &PairFilterContext) -> Option<SolverFlags> {
        (!self.0.contains(pair)).then_some(SolverFlags::COMPUTE_IMPULSES)
    }

    fn modify_solver_contacts(&self, contact: &mut ContactModificationContext) {
        objects::take_smaller_friction(contact);
    }
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let setup = &lane.setup;
    let mut simulation = RapierContextSimulation::default();
    let parameters = &mut simulation.integration_parameters;
    parameters.num_solver_iterations = setup.substeps;
    // The defaults suit a game: 5 mm of slop, soft contacts, and ones that are kept while bodies move 5 cm.
    parameters.normalized_allowed_linear_error = 2e-4;
    parameters.contact_recycling = false;
    parameters.max_ccd_substeps = 0;
    parameters.static_contact_softness.natural_frequency = (0.25 / setup.timestep as f32).min(250.0);
    parameters.contact_softness = parameters.static_contact_softness;
    if !setup.objects.is_empty() {
        // Corners are solved in turn. With less, a cube that lands flat skips a centimetre sideways, and one that is
        // pushed hangs on the pusher by friction.
        parameters.num_internal_stabilization_iterations = 4;
        parameters.friction_in_bias_pass = true;
    }
    let substep = setup.timestep / setup.substeps as f64;

    let configuration =
        RapierConfiguration { gravity: to_vector(&setup.model.gravity), ..RapierConfiguration::new(1.0) };
    let always_close = always_close::find(app);
    let context = app.world_mut().spawn((simulation, DefaultRapierContext, configuration, always_close)).id();
    let Some(arm) = multibody::build(app, context, substep) else {
        app.world_mut().insert_resource(Failed(Some(Failure::Fault("Rapier could not join the arm's links".into()))));
        return;
    };
    app.world_mut().entity_mut(context).insert(ArmHandle(arm));
    objects::set_up(app.world_mut(), setup);
    lane.give_arm(app, DivergenceGuard::new(&lane));
    if let Some(added) = AddedInertia::of(&lane.robot, &setup.model.start) {
        lane.give_arm(app, added);
    }

    if !setup.hands.is_empty() {
        let sync = (sync_removals, init_rigid_bodies, init_colliders, place_hands, bend_elbows);
        app.init_resource::<Messages<MassModifiedEvent>>();
        app.add_systems(Sense, sync.chain().before(step).in_set(SenseSystems::Physics));
    }
    app.add_systems(Sense, step.in_set(SenseSystems::Physics));
    if setup.has_contact() {
        lane.give_arm(app, Contacts::new(lane.robot.dof()));
        app.add_systems(
            Sense,
            (push_hands, move_objects, sum_contact_forces).chain().after(step).in_set(SenseSystems::Physics),
        );
    }
}

fn step(
    clock: Res<Clock>,
    mut context: Single<Context>,
    arm: Single<(&mut DivergenceGuard, Option<&mut AddedInertia>, &Solver)>,
    mut joints: Query<(&mut Joint, &Dof)>,
    mut failed: ResMut<Failed>,
) {
    if clock.tick == 0 {
        return;
    }
    let (mut guard, mut added, solver) = arm.into_inner();
    if guard.foresees_runaway(&joints, clock.timestep) {
        failed.0 = Some(Failure::Diverged);
        return;
    }
    // The guard knows of no contact, so while there is any, its acceleration is not the arm's.
    let is_free = solver.contact.iter().all(|&torque| torque == 0.0);
    let extra = added.as_mut().filter(|_| is_free).map(|added| added.torque(&guard.state, &guard.acceleration));
    let handle = context.arm.0;
    // The plain `get_mut` would wake and re-sort every body, and these never sleep.
    if let Some((arm, _)) = context.joints.multibody_joints.get_mut_internal(handle) {
        for (joint, dof) in &joints {
            dof.set_torque(arm, extra.map_or(joint.torque, |extra| joint.torque + extra[joint.index]));
        }
    }
    // The lane ends here if Rapier panics, so nothing steps what is left of its world.
    if let Err(panic) = catch_unwind(AssertUnwindSafe(|| context.step(clock.timestep))) {
        failed.0 = Some(Failure::Fault(format!("the Rapier engine broke down: {}", panic_message(&*panic))));
        return;
    }
    let Some((arm, _)) = context.joints.multibody_joints.get(handle) else { return };
    if joints.iter().map(|(_, dof)| dof.position_and_velocity(arm)).any(|(q, v)| has_run_away(q, v)) {
        failed.0 = Some(Failure::Diverged);
        return;
    }
    for (mut joint, dof) in &mut joints {
        (joint.q, joint.v) = dof.position_and_velocity(arm);
        joint.torque = 0.0;
    }
}

impl ContextItem<'_, '_> {
    fn step(&mut self, timestep: f64) {
        self.simulation.step_simulation(
            &mut self.colliders,
            &mut self.joints,
            &mut self.bodies,
            self.configuration.gravity,
            TimestepMode::Fixed { dt: timestep as f32, substeps: 1 },
            None,
            &Hooks(self.always_close),
            &Time::default(),
            &mut SimulationToRenderTime::default(),
            None,
        );
    }
}

/// Steps of Rapier's pipeline and nothing of ours, under the last torques: what a benchmark compares a tick with.
#[cfg(feature = "bench")]
pub fn step_alone(world: &mut World, steps: u64) {
    let timestep = world.resource::<Clock>().timestep;
    for mut context in world.query::<Context>().iter_mut(world) {
        for _ in 0..steps {
            context.step(timestep);
        }
    }
}

/// A hand is a free body during a step, which starts just as its owner has it.
fn place_hands(hands: Query<(&Hand, &RapierRigidBodyHandle)>, mut set: Single<&mut RapierRigidBodySet>) {
    for (hand, handle) in hands {
        let body = &mut set.bodies[handle.0];
        body.set_translation(to_vector(&hand.centre()), false);
        body.set_linvel(to_vector(&hand.velocity()), false);
    }
}

fn bend_elbows(
    forearms: Query<(&ChildOf, &RapierColliderHandle), With<Forearm>>,
    hands: Query<&Hand>,
    mut set: Single<&mut RapierContextColliders>,
) {
    for (child_of, handle) in forearms {
        if let Ok(hand) = hands.get(child_of.parent())
            && let Some(capsule) = set.colliders[handle.0].shape_mut().as_capsule_mut()
        {
            capsule.segment.b = to_vector(&(hand.elbow() - hand.centre()));
        }
    }
}

/// So any change in a hand's velocity is a contact's doing.
fn push_hands(clock: Res<Clock>, hands: Query<(&mut Hand, &RapierRigidBodyHandle)>, set: Single<&RapierRigidBodySet>) {
    for (mut hand, handle) in hands {
        let body = &set.bodies[handle.0];
        let change = from_vector(body.linvel() - to_vector(&hand.velocity()));
        let moved = from_vector(body.translation()) - hand.centre() - hand.velocity() * clock.timestep;
        let is_pushed = change.norm() > 0.0 || moved.norm() > 1e-5 * (1.0 + hand.centre().norm());
        if is_pushed && (change + moved).norm().is_finite() {
            // The hand's own next step adds the change of velocity for a whole tick.
            hand.push(moved - change * clock.timestep, change);
        }
    }
}
