//! The true gap between the arm and each hand.

use bevy::prelude::*;
use bevy_rapier3d::prelude::Collider;
use bevy_rapier3d::rapier::prelude::{Pose, SharedShape};
use nalgebra::{Matrix6xX, Point3, Vector3};

use super::row::Recorder;
use crate::kinematics::Kinematics;
use crate::planning::Ball;
use crate::sim::arm::{Joint, Skeleton, Solid};
use crate::sim::lane::Lane;
use crate::sim::people::{Hand, Person};
use crate::sim::shapes::{from_vector, to_vector};
use crate::sim::tick::Stage;

/// A hand that the arm is deeper into than this, in metres, gives way. On an engine with no contact forces, nothing else
/// would keep the arm from passing through it.
const DEEPEST: f64 = 0.005;

/// One of the arm's solids.
struct Surface {
    link: usize,
    link_from_shape: Pose,
    shape: SharedShape,
    /// In the link's frame.
    bounds: Ball,
}

#[derive(Component)]
pub struct Clearance {
    surfaces: Vec<Surface>,
    /// The surface that was nearest to each hand last tick. Trying it first rules most others out by their bounds.
    nearest: Vec<usize>,
    jacobian: Matrix6xX<f64>,
    /// While the arm touches a hand: the speed of the touching point towards it.
    pub closing_speed: f64,
}

pub fn plugin(lane: &mut Lane) {
    let mut surfaces = Vec::new();
    for (solid, collider, place) in lane.world.query::<(&Solid, &Collider, &Transform)>().iter(&lane.world) {
        let link_from_shape = Pose::from_parts(place.translation, place.rotation);
        let bounds = collider.raw.compute_bounding_sphere(&link_from_shape);
        let bounds = Ball { centre: from_vector(bounds.center), radius: bounds.radius.into() };
        surfaces.push(Surface { link: solid.link, link_from_shape, shape: collider.raw.clone(), bounds });
    }
    lane.give_arm(Clearance {
        surfaces,
        nearest: vec![0; lane.setup.hands.len()],
        jacobian: Matrix6xX::zeros(lane.robot.dof()),
        closing_speed: 0.0,
    });
    lane.add_system(Stage::Record, measure);
}

impl Clearance {
    /// The point of the arm that is nearest to a hand's centre, and its distance.
    fn nearest_point(&mut self, arm: &Kinematics, hand: usize, centre: &Vector3<f64>) -> (Vector3<f64>, f64) {
        let (mut nearest, mut least) = (*centre, f64::INFINITY);
        let first = self.nearest[hand];
        for index in (first..self.surfaces.len()).chain(0..first) {
            let surface = &self.surfaces[index];
            let world_from_link = arm.world_from_link(surface.link);
            let local = world_from_link.inverse_transform_point(&Point3::from(*centre)).coords;
            if (local - surface.bounds.centre).norm() - surface.bounds.radius >= least {
                continue;
            }
            let point =
                from_vector(surface.shape.project_point(&surface.link_from_shape, to_vector(&local), true).point);
            if (point - local).norm() < least {
                least = (point - local).norm();
                nearest = (world_from_link * Point3::from(point)).coords;
                self.nearest[hand] = index;
            }
        }
        (nearest, least)
    }

    /// The velocity of `point`, on the surface that is nearest to a hand.
    fn velocity(&mut self, arm: &Kinematics, hand: usize, point: &Vector3<f64>, v: &[f64]) -> Vector3<f64> {
        arm.point_jacobian(self.surfaces[self.nearest[hand]].link, point, &mut self.jacobian);
        self.jacobian.column_iter().zip(v).map(|(column, v)| column.xyz() * *v).sum()
    }
}

fn measure(
    arm: Single<(&mut Clearance, &mut Skeleton, &mut Recorder)>,
    joints: Query<&Joint>,
    hands: Query<&mut Hand>,
    mut people: Query<&mut Person>,
) {
    let (mut clearance, mut skeleton, mut recorder) = arm.into_inner();
    let (links, sample) = (skeleton.posed(joints), &mut recorder.sample);
    let mut least = f64::INFINITY;
    clearance.closing_speed = 0.0;
    for mut hand in hands {
        let Ball { centre, radius } = hand.ball();
        let (point, distance) = clearance.nearest_point(links, hand.index, &centre);
        let gap = distance - radius;
        least = least.min(gap);
        if gap > 0.0 {
            continue;
        }
        if let Ok(mut owner) = people.get_mut(hand.owner) {
            owner.touched = Some(sample.t);
        }
        let velocity = clearance.velocity(links, hand.index, &point, &sample.state.v);
        let towards = (centre - point).try_normalize(1e-9);
        clearance.closing_speed = clearance.closing_speed.max(towards.map_or(velocity.norm(), |it| velocity.dot(&it)));
        if let Some(towards) = towards.filter(|_| -gap > DEEPEST.min(radius / 2.0)) {
            let closing = (velocity - hand.velocity()).dot(&towards).max(0.0);
            hand.push(towards * (-gap - DEEPEST.min(radius / 2.0)), towards * closing);
        }
    }
    sample.clearance = least.is_finite().then_some(least);
}
