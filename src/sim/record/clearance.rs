//! The true gap between the arm and each hand and forearm.

use bevy::prelude::*;
use bevy_rapier3d::parry::query::{ClosestPoints, closest_points};
use bevy_rapier3d::prelude::Collider;
use bevy_rapier3d::rapier::prelude::{Pose, Segment, SharedShape};
use nalgebra::{Matrix6xX, Point3, Vector3};

use super::row::Recorder;
use crate::kinematics::Kinematics;
use crate::planning::{Ball, Capsule};
use crate::sim::arm::{Joint, Skeleton, Solid};
use crate::sim::blueprint::Blueprint;
use crate::sim::people::{Hand, Person};
use crate::sim::shapes::{from_vector, to_vector};
use crate::sim::tick::{Act, ActSystems};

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

impl Surface {
    /// Its point that is nearest to a capsule's axis, both in the link's frame.
    fn nearest_to(&self, capsule: &Capsule) -> Vector3<f64> {
        let mut from = capsule.nearest(&self.bounds.centre);
        if capsule.a != capsule.b {
            let axis = Segment::new(to_vector(&capsule.a), to_vector(&capsule.b));
            let found = closest_points(&self.link_from_shape, &*self.shape, &Pose::IDENTITY, &axis, f32::MAX);
            if let Ok(ClosestPoints::WithinMargin(_, on_axis)) = found {
                from = from_vector(on_axis);
            }
        }
        from_vector(self.shape.project_point(&self.link_from_shape, to_vector(&from), true).point)
    }
}

/// Where the arm is nearest to a hand or a forearm.
#[derive(Clone, Copy, Default)]
pub struct Approach {
    /// Trying this surface first on the next tick rules most others out by their bounds.
    surface: usize,
    /// `None` for a part that is not there.
    pub gap: Option<f64>,
    /// Only while they touch.
    pub touch: Option<Touch>,
}

#[derive(Clone, Copy)]
pub struct Touch {
    pub link: usize,
    pub point: Vector3<f64>,
    /// From the arm towards the person.
    pub normal: Vector3<f64>,
    /// Along that: the arm's own speed, and the speed at which the two are closing.
    pub arm_speed: f64,
    pub closing_speed: f64,
}

#[derive(Component)]
pub struct Clearance {
    surfaces: Vec<Surface>,
    /// For each of the scene's hands: its own, and its forearm's.
    pub approaches: Vec<[Approach; 2]>,
    jacobian: Matrix6xX<f64>,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let mut surfaces = Vec::new();
    for (solid, collider, place) in app.world_mut().query::<(&Solid, &Collider, &Transform)>().iter(app.world()) {
        let link_from_shape = Pose::from_parts(place.translation, place.rotation);
        let bounds = collider.raw.compute_bounding_sphere(&link_from_shape);
        let bounds = Ball { centre: from_vector(bounds.center), radius: bounds.radius.into() };
        surfaces.push(Surface { link: solid.link, link_from_shape, shape: collider.raw.clone(), bounds });
    }
    lane.give_arm(
        app,
        Clearance {
            surfaces,
            approaches: vec![[Approach::default(); 2]; lane.setup.hands.len()],
            jacobian: Matrix6xX::zeros(lane.robot.dof()),
        },
    );
    app.add_systems(Act, measure.in_set(ActSystems::Clearance));
}

impl Clearance {
    /// The surface that is nearest to a capsule's axis, its nearest point, and the distance. It tries `first` first.
    fn nearest(&self, arm: &Kinematics, capsule: &Capsule, first: usize) -> (usize, Vector3<f64>, f64) {
        let mut nearest = (first, capsule.a, f64::INFINITY);
        for index in (first..self.surfaces.len()).chain(0..first) {
            let surface = &self.surfaces[index];
            let world_from_link = arm.world_from_link(surface.link);
            let [a, b] = [capsule.a, capsule.b].map(|end| world_from_link.inverse_transform_point(&end.into()).coords);
            let local = Capsule { a, b, ..*capsule };
            let distance_to = |point: &Vector3<f64>| (point - local.nearest(point)).norm();
            if distance_to(&surface.bounds.centre) - surface.bounds.radius < nearest.2 {
                let point = surface.nearest_to(&local);
                if distance_to(&point) < nearest.2 {
                    nearest = (index, (world_from_link * Point3::from(point)).coords, distance_to(&point));
                }
            }
        }
        nearest
    }

    /// How the arm, whose joints move at `v`, stands to one part of a hand's limb.
    fn approach(&mut self, arm: &Kinematics, v: &[f64], hand: &Hand, part: &Capsule, first: usize) -> Approach {
        let (surface, point, distance) = self.nearest(arm, part, first);
        let gap = distance - part.radius;
        if gap > 0.0 {
            return Approach { surface, gap: Some(gap), touch: None };
        }
        let (link, on_axis) = (self.surfaces[surface].link, part.nearest(&point));
        arm.point_jacobian(link, &point, &mut self.jacobian);
        let velocity: Vector3<f64> = self.jacobian.column_iter().zip(v).map(|(column, v)| column.xyz() * *v).sum();
        let closing = velocity - hand.velocity_at(&on_axis);
        // A part whose axis is inside the arm has no nearest way out.
        let normal = (on_axis - point).try_normalize(1e-9).or(closing.try_normalize(1e-9)).unwrap_or(Vector3::z());
        let touch =
            Touch { link, point, normal, arm_speed: velocity.dot(&normal), closing_speed: closing.dot(&normal) };
        Approach { surface, gap: Some(gap), touch: Some(touch) }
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
    for approach in clearance.approaches.iter_mut().flatten() {
        (approach.gap, approach.touch) = (None, None);
    }
    for mut hand in hands {
        let mut deepest = (0.0, None);
        for (index, part) in hand.limb().capsules().enumerate() {
            let first = clearance.approaches[hand.index][index].surface;
            let approach = clearance.approach(links, &sample.state.v, &hand, &part, first);
            clearance.approaches[hand.index][index] = approach;
            let (Some(gap), Some(touch)) = (approach.gap, approach.touch) else { continue };
            if let Ok(mut owner) = people.get_mut(hand.owner) {
                owner.touched = Some(sample.t);
            }
            let too_deep = -gap - DEEPEST.min(part.radius / 2.0);
            if too_deep > deepest.0 {
                deepest = (too_deep, Some(touch));
            }
        }
        if let (too_deep, Some(touch)) = deepest {
            hand.push(touch.normal * too_deep, touch.normal * touch.closing_speed.max(0.0));
        }
    }
    let gaps = clearance.approaches.iter().flatten().filter_map(|approach| approach.gap);
    sample.clearance = gaps.reduce(f64::min).filter(|gap| gap.is_finite());
}
