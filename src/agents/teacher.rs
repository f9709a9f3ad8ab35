//! The teacher of an episodic `pick_place` task: where to head for, from the joints and the objects as seen.
//!
//! It has no memory and no clock, so it can advise from wherever a pupil has got to, and a network with the same inputs
//! can copy it. Taking hold and setting down are one manoeuvre: rise, cross over, and come down a funnel.

use nalgebra::{Isometry3, Vector3};

use super::pick_place_spec::{Grasp, IN_PLACE, PickPlaceSpec};

/// The gripper comes right down within the first of these misalignments, and stays right up beyond the second. They
/// are in widths of the object, or radians.
const FUNNEL: [f64; 2] = [0.25, 0.75];
/// The jaws close or open once the gripper is this many widths above where it should be, and as well aligned as this.
const LOW_ENOUGH: f64 = 0.2;
const ALIGNED: f64 = 0.4;
/// Heights as shares of the lift: the most that it comes down at a time, and between which it begins to cross over.
const DESCENT: f64 = 0.35;
const CLEAR: [f64; 2] = [0.4, 0.7];

/// How the gripper stands to the way down to a grasp.
struct Approach {
    /// From 0 at the grasp to 1 above it.
    height: f64,
    misalignment: f64,
}

/// With the gripper's joint. `None` if the object that is next is out of reach.
pub fn next_pose(spec: &mut PickPlaceSpec, q: &[f64], objects: &[Isometry3<f64>]) -> Option<Vec<f64>> {
    let (joint, closed) = (spec.gripper.joint, spec.gripper.closed);
    let world_from_grasp = spec.gripper.world_from_grasp(q);
    let gap = spec.gripper.gap(q[joint]);
    let held = (0..objects.len()).find(|&item| is_held(spec, item, &objects[item], &world_from_grasp, gap));
    let is_due =
        |&item: &usize| (objects[item].translation.vector - spec.items[item].places[0]).xy().norm() >= IN_PLACE;
    let due = (0..objects.len()).find(is_due);

    let item = held.or(due).or(objects.len().checked_sub(1))?;
    let (object, place) = (&objects[item], spec.items[item].places[0]);
    let width = width_between_jaws(spec, item, object, &world_from_grasp);
    let is_fetching = held.is_none() && due.is_some();
    let grasp = if is_fetching { spec.grasp(item, object, false)? } else { spec.grasp(item, &place.into(), true)? };
    let approach = Approach::to(&grasp, spec, &world_from_grasp, width);
    let is_aligned = approach.misalignment < ALIGNED;
    let is_low = approach.height * spec.lift < LOW_ENOUGH * width;

    let open = spec.opened_for(width);
    let (may_descend, jaws) = if held.is_some() {
        let has_landed = approach.height < 0.5 && object.translation.z < place.z + 0.1 * width;
        (true, if is_aligned && (is_low || has_landed) { open } else { closed })
    } else if is_fetching && is_aligned && is_low && gap > width / 2.0 {
        (true, closed)
    } else {
        (is_fetching && gap > half_open(spec, width), grasp.open)
    };
    let mut pose = approach.pose(&grasp, q, may_descend);
    pose[joint] = jaws;
    Some(pose)
}

impl Approach {
    fn to(grasp: &Grasp, spec: &mut PickPlaceSpec, world_from_grasp: &Isometry3<f64>, width: f64) -> Self {
        let bottom = spec.gripper.world_from_grasp(&grasp.down).translation.z;
        let height = ((world_from_grasp.translation.z - bottom) / spec.lift).clamp(0.0, 1.0);
        let on_the_way = spec.gripper.world_from_grasp(&between(&grasp.down, &grasp.above, height));
        let aside = (world_from_grasp.translation.vector - on_the_way.translation.vector).xy().norm();
        Self { height, misalignment: aside / width + world_from_grasp.rotation.angle_to(&on_the_way.rotation) }
    }

    fn pose(&self, grasp: &Grasp, q: &[f64], may_descend: bool) -> Vec<f64> {
        if self.misalignment < FUNNEL[1] {
            let height = if may_descend { ramp(self.misalignment, FUNNEL).max(self.height - DESCENT) } else { 1.0 };
            return between(&grasp.down, &grasp.above, height);
        }
        // What takes the gripper up at the grasp does so here too, near enough.
        let raised: Vec<f64> = (0..q.len()).map(|i| q[i] + grasp.above[i] - grasp.down[i]).collect();
        between(&raised, &grasp.above, ramp(self.height, CLEAR))
    }
}

/// Whether the jaws stand about as far apart as an object is wide, and it is seen by them. The picture is late, so one
/// that is in the air may be seen some way behind.
fn is_held(
    spec: &PickPlaceSpec,
    item: usize,
    object: &Isometry3<f64>,
    world_from_grasp: &Isometry3<f64>,
    gap: f64,
) -> bool {
    let width = width_between_jaws(spec, item, object, world_from_grasp);
    let [to, from] = spec.items[item].places;
    let near = if object.translation.z > to.z.max(from.z) + 0.4 * width { 8.0 } else { 2.0 } * width;
    (width / 2.0..half_open(spec, width)).contains(&gap)
        && (object.translation.vector - world_from_grasp.translation.vector).norm() < near
}

/// The gap that is half way from closed on an object to open round it.
fn half_open(spec: &PickPlaceSpec, width: f64) -> f64 {
    (width + spec.gripper.gap(spec.opened_for(width))) / 2.0
}

/// The length of the object's side that lies most nearly along the way that the jaws open.
fn width_between_jaws(
    spec: &PickPlaceSpec,
    item: usize,
    object: &Isometry3<f64>,
    world_from_grasp: &Isometry3<f64>,
) -> f64 {
    let opening = object.rotation.inverse() * world_from_grasp.rotation * Vector3::x();
    spec.items[item].size[opening.iamax()]
}

fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
}

/// From 0 at `low` to 1 at `high`.
fn ramp(value: f64, [low, high]: [f64; 2]) -> f64 {
    ((value - low) / (high - low)).clamp(0.0, 1.0)
}
