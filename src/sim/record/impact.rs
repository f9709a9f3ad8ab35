//! What a contact would feel like, by the energy model of ISO/TS 15066. It is an estimate, and no safety assessment.
//!
//! The energy of two masses that meet, ½μv², all goes into the flesh, a spring of stiffness k. So the force peaks at
//!
//! F = v·√(μk),   1/μ = 1/m + 1/m_arm
//!
//! where v is the speed at which they close along the normal n, and m is the mass of the part that is hit. The standard
//! takes m_arm = M/2 + payload, for an arm whose moving parts have the mass M. The mass that the arm really presents,
//! its reflected mass, is 1/m_arm = nᵀJM⁻¹Jᵀn. Either can be the larger, so both are worked out. The figures come from open
//! transcriptions of the standard.

use bevy::prelude::*;
use nalgebra::{DMatrix, Matrix6xX};

use super::clearance::{Clearance, Touch};
use super::race::APART;
use super::row::Recorder;
use crate::dynamics::Dynamics;
use crate::kinematics::Kinematics;
use crate::scene::Setup;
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

impl BodyPart {
    fn force(&self, speed: f64, inverse_arm_mass: f64) -> f64 {
        let reduced_mass = 1.0 / (1.0 / self.mass + inverse_arm_mass);
        speed * (reduced_mass * self.stiffness).sqrt()
    }
}

/// One contact's peak force by each mass of the arm, and the limit for the part that took it.
#[derive(Clone, Copy)]
pub struct Blow {
    pub reflected: f64,
    pub iso: f64,
    pub limit: f64,
}

impl Blow {
    pub fn force(&self) -> f64 {
        self.reflected.max(self.iso)
    }
}

#[derive(Component)]
pub struct Impact {
    /// The one whose force is the largest share of its own limit.
    pub worst: Blow,
    /// Whether each hand and its forearm are in a contact that has been weighed.
    touching: Vec<[bool; 2]>,
    /// M/2 + payload
    iso_mass: f64,
    dynamics: Dynamics,
    armature: Vec<f64>,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    lane.give_arm(
        app,
        Impact {
            worst: Blow { reflected: 0.0, iso: 0.0, limit: PARTS[0].limit },
            iso_mass: iso_mass(&lane),
            touching: vec![[false; 2]; lane.setup.hands.len()],
            dynamics: Dynamics::new(&lane.robot, lane.setup.model.gravity),
            armature: lane.robot.coordinates.iter().map(|joint| joint.armature).collect(),
        },
    );
    app.add_systems(Act, weigh.in_set(ActSystems::Score));
}

/// The payload is what `[reality]` adds, and the heaviest of the objects that the arm carries.
fn iso_mass(lane: &Blueprint) -> f64 {
    let Setup { reality, objects, .. } = &*lane.setup;
    let with_payload: f64 = lane.robot.bodies()[1..].iter().map(|body| body.inertia.mass).sum();
    let carried =
        objects.iter().filter(|_| lane.setup.pick_place().is_some()).map(|object| object.mass).fold(0.0, f64::max);
    (with_payload - reality.payload) / 2.0 + reality.payload + carried
}

impl Impact {
    /// nᵀJM⁻¹Jᵀn. An arm with no masses counts as one that does not give at all.
    fn inverse_reflected_mass(&mut self, links: &Kinematics, q: &[f64], touch: &Touch) -> f64 {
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
                let inverse = impact.inverse_reflected_mass(skeleton.posed(joints), &recorder.sample.state.q, &touch);
                let blow = Blow {
                    reflected: part.force(touch.closing_speed, inverse),
                    iso: part.force(touch.closing_speed, 1.0 / impact.iso_mass),
                    limit: part.limit,
                };
                if blow.force() / blow.limit > impact.worst.force() / impact.worst.limit {
                    impact.worst = blow;
                }
                impact.touching[hand][index] = true;
            } else if approach.gap.is_none_or(|gap| gap > APART) {
                impact.touching[hand][index] = false;
            }
        }
    }
}
