//! What a contact would feel like, by the energy model of ISO/TS 15066. It is an estimate, and no safety assessment.
//!
//! The energy of two masses that meet, ½μv², all goes into the flesh, a spring of stiffness k. So the force peaks at
//!
//! F = v·√(μk),   1/μ = 1/m + nᵀJM⁻¹Jᵀn
//!
//! where v is the speed at which they close along the normal n, m is the mass of the part that is hit, and the last term
//! is one over the arm's effective mass there. The figures come from open transcriptions of the standard.

use bevy::prelude::*;
use nalgebra::{DMatrix, Matrix6xX};

use super::clearance::{Clearance, Touch};
use super::race::APART;
use super::row::Recorder;
use crate::dynamics::Dynamics;
use crate::kinematics::Kinematics;
use crate::sim::arm::{Joint, Skeleton};
use crate::sim::blueprint::Blueprint;
use crate::sim::tick::{Act, ActSystems};

struct BodyPart {
    /// In kg, N/m and N. The limit is for a passing blow, and not for being clamped.
    mass: f64,
    stiffness: f64,
    limit: f64,
}

/// A hand, and a forearm.
const PARTS: [BodyPart; 2] =
    [BodyPart { mass: 0.6, stiffness: 75e3, limit: 280.0 }, BodyPart { mass: 2.0, stiffness: 40e3, limit: 320.0 }];

#[derive(Component)]
pub struct Impact {
    /// The largest force so far, and the limit for the part that took it.
    pub force: f64,
    pub limit: f64,
    /// Whether each hand and its forearm are in a contact that has been weighed.
    touching: Vec<[bool; 2]>,
    dynamics: Dynamics,
    armature: Vec<f64>,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    lane.give_arm(
        app,
        Impact {
            force: 0.0,
            limit: PARTS[0].limit,
            touching: vec![[false; 2]; lane.setup.hands.len()],
            dynamics: Dynamics::new(&lane.robot, lane.setup.model.gravity),
            armature: lane.robot.coordinates.iter().map(|joint| joint.armature).collect(),
        },
    );
    app.add_systems(Act, weigh.in_set(ActSystems::Score));
}

impl Impact {
    /// nᵀJM⁻¹Jᵀn. An arm with no masses counts as one that does not give at all.
    fn mobility(&mut self, links: &Kinematics, q: &[f64], touch: &Touch) -> f64 {
        let mut jacobian = Matrix6xX::zeros(q.len());
        links.point_jacobian(touch.link, &touch.point, &mut jacobian);
        let torque = jacobian.fixed_rows::<3>(0).transpose() * touch.normal;
        let mut mass = DMatrix::zeros(q.len(), q.len());
        self.dynamics.mass_matrix(q, &mut mass);
        for (i, armature) in self.armature.iter().enumerate() {
            mass[(i, i)] += armature;
        }
        mass.cholesky().map_or(0.0, |mass| torque.dot(&mass.solve(&torque)))
    }
}

fn weigh(arm: Single<(&Clearance, &Recorder, &mut Skeleton, &mut Impact)>, joints: Query<&Joint>) {
    let (clearance, recorder, mut skeleton, mut impact) = arm.into_inner();
    for (hand, approaches) in clearance.approaches.iter().enumerate() {
        for (index, (approach, part)) in approaches.iter().zip(&PARTS).enumerate() {
            if let Some(touch) = approach.touch.filter(|_| !impact.touching[hand][index]) {
                let mobility = impact.mobility(skeleton.posed(joints), &recorder.sample.state.q, &touch);
                let reduced_mass = 1.0 / (1.0 / part.mass + mobility);
                let force = touch.closing_speed * (reduced_mass * part.stiffness).sqrt();
                if force > impact.force {
                    (impact.force, impact.limit) = (force, part.limit);
                }
                impact.touching[hand][index] = true;
            } else if approach.gap.is_none_or(|gap| gap > APART) {
                impact.touching[hand][index] = false;
            }
        }
    }
}
