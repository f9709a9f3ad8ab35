//! The contact forces on the arm in Rapier's last step, and what they do to its joints: τ = Σ JᵀF.

use bevy::prelude::*;
use bevy_rapier3d::plugin::context::{RapierContextColliders, RapierContextSimulation};
use bevy_rapier3d::rapier::geometry::NEW_CONTACT_BIT;
use bevy_rapier3d::rapier::prelude::{ContactData, Vector};
use nalgebra::{Matrix6xX, Vector3};

use crate::sim::arm::{Joint, Skeleton, Solid};
use crate::sim::drive::Solver;
use crate::sim::shapes::from_vector;
use crate::sim::tick::Clock;

#[derive(Component)]
pub struct Contacts {
    /// The sum of them all.
    pub force: Vector3<f64>,
    jacobian: Matrix6xX<f64>,
}

impl Contacts {
    pub fn new(joints: usize) -> Self {
        Self { force: Vector3::zeros(), jacobian: Matrix6xX::zeros(joints) }
    }
}

pub fn sum_contact_forces(
    clock: Res<Clock>,
    context: Single<(&RapierContextSimulation, &RapierContextColliders)>,
    arm: Single<(&mut Contacts, &mut Skeleton, &mut Solver)>,
    solids: Query<&Solid>,
    joints: Query<&Joint>,
) {
    let (simulation, colliders) = *context;
    let (mut contacts, mut skeleton, mut solver) = arm.into_inner();
    let substeps = simulation.integration_parameters.num_solver_iterations as f32;
    contacts.force = Vector3::zeros();
    solver.contact.fill(0.0);
    let mut add = |link: usize, point: Vector3<f64>, force: Vector3<f64>| {
        contacts.force += force;
        skeleton.posed(joints).point_jacobian(link, &point, &mut contacts.jacobian);
        for (torque, column) in solver.contact.iter_mut().zip(contacts.jacobian.column_iter()) {
            *torque += column.xyz().dot(&force);
        }
    };
    for pair in simulation.narrow_phase.contact_pairs() {
        let [Some(first), Some(second)] = [pair.collider1, pair.collider2].map(|it| colliders.colliders.get(it)) else {
            continue;
        };
        for manifold in pair.solver_manifolds() {
            for contact in &manifold.data.solver_contacts {
                let Some(contact) = manifold.points.get((contact.contact_id[0] & !NEW_CONTACT_BIT) as usize) else {
                    continue;
                };
                let on_first = from_vector(impulse(&contact.data, manifold.data.normal, substeps)) / clock.timestep;
                if on_first == Vector3::zeros() {
                    continue;
                }
                let point = from_vector(first.position().transform_point(contact.local_p1));
                for (collider, force) in [(first, on_first), (second, -on_first)] {
                    if let Ok(solid) = solids.get(Entity::from_bits(collider.user_data as u64)) {
                        add(solid.link, point, force);
                    }
                }
            }
        }
    }
}

/// What one point of contact gave the first body over the whole step. Rapier 0.35's normal impulse is the sum of one
/// substep too many, and it keeps the friction of the last substep alone.
fn impulse(contact: &ContactData, normal: Vector, substeps: f32) -> Vector {
    -normal * (contact.impulse - contact.warmstart_impulse) + contact.warmstart_tangent_world * substeps
}
