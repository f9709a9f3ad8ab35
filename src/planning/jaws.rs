//! Where a gripper's jaws meet, as its shapes show it.

use nalgebra::{Isometry3, Vector3};
use parry3d::math::Vector;
use parry3d::query::PointQuery;
use parry3d::shape::Triangle;

use super::surface::Surface;
use super::{Capsule, Space};
use crate::kinematics::Kinematics;
use crate::robot::Robot;

/// A tip that is within this share of the arm's reach from the fingertips says best where they meet.
const NEAR: f64 = 0.03;

/// A gripper that is shut, with the arm at its default pose. Points and directions are in the world's frame.
pub struct Jaws {
    pub q: Vec<f64>,
    /// The other end of the joint's travel.
    pub widest: f64,
    /// The link of a fingertip that moves.
    pub finger: usize,
    pub meet_at: Vector3<f64>,
    /// Out of the gripper.
    pub approach: Vector3<f64>,
}

/// Jaws that move towards each other. `moved` says which links `joint` moves.
pub fn two_sided(robot: &Robot, joint: usize, palm: usize, moved: &[bool]) -> Result<Jaws, &'static str> {
    let (coordinate, mut space) = (&robot.coordinates[joint], Space::new(robot, &[]));
    // The closed end is the one at which the jaws are nearest to each other.
    let [low, high] = [coordinate.lower, coordinate.upper].map(|end| {
        let q = pose(robot, joint, end);
        space.place(&q);
        let jaws = space.moving().filter(|(index, _)| moved[space.link_of(*index)]);
        let jaws: Vec<(usize, Capsule)> = jaws.map(|(index, jaw)| (space.link_of(index), *jaw)).collect();
        let middles = || jaws.iter().map(|(_, jaw)| (jaw.a + jaw.b) / 2.0);
        let centre = middles().sum::<Vector3<f64>>() / jaws.len() as f64;
        (middles().map(|middle| (middle - centre).norm()).sum::<f64>(), q, centre, jaws)
    });
    let widest = if low.0 < high.0 { coordinate.upper } else { coordinate.lower };
    let (_, q, centre, jaws) = if low.0 < high.0 { low } else { high };
    let kinematics = Kinematics::at(robot, &q);
    let approach = approach_to(&centre, &kinematics.world_from_link(palm));
    let depth = |jaw: &Capsule| (jaw.a - centre).dot(&approach).max((jaw.b - centre).dot(&approach));
    let (finger, farthest) =
        jaws.iter().max_by(|a, b| depth(&a.1).total_cmp(&depth(&b.1))).ok_or("it moves no shape")?;
    let fingertips = centre + approach * depth(farthest);
    let meet_at = tip_near(&fingertips, robot, &kinematics, palm, moved).unwrap_or(fingertips);
    Ok(Jaws { q, widest, finger: *finger, meet_at, approach })
}

/// One jaw, which closes until its end touches the body that carries it.
pub fn one_sided(robot: &Robot, joint: usize, palm: usize, moved: &[bool]) -> Result<Jaws, &'static str> {
    const STEPS: f64 = 100.0;
    let coordinate = &robot.coordinates[joint];
    let kinematics = Kinematics::at(robot, &robot.default_pose());
    let (finger, finger_from_end, length) = fingertip(robot, joint, &kinematics, moved).ok_or("it moves no shape")?;
    let travel = coordinate.upper - coordinate.lower;
    if length > 0.35 * robot.reach() || (!robot.slides(joint) && travel > 3.5) {
        return Err("it moves too much of the arm, or too far, to be a jaw");
    }
    let body = robot.bodies().into_iter().find(|body| body.members.iter().any(|&(link, _)| link == palm));
    let fixed = surface_of(robot, body.iter().flat_map(|body| &body.members).map(|&(link, _)| link), &kinematics);
    // The gap with the joint at `value`, and the point of the fixed jaw that it is measured to.
    let gap_at = |value: f64| {
        let end = Kinematics::at(robot, &pose(robot, joint, value)).world_from_link(finger) * finger_from_end;
        nearest(&fixed, &end.translation.vector)
    };
    let is_open_below = gap_at(coordinate.lower).0 > gap_at(coordinate.upper).0;
    let (widest, end) =
        if is_open_below { (coordinate.lower, coordinate.upper) } else { (coordinate.upper, coordinate.lower) };

    // No step is so long that the fingertip could pass through the fixed jaw.
    let speed = if robot.slides(joint) { 1.0 } else { length };
    let (mut value, (mut gap, mut touched)) = (widest, gap_at(widest));
    let (mut closed, open_gap, mut least) = (widest, gap, gap);
    while value != end && least > speed * travel / STEPS {
        value = (value + (gap / speed).copysign(end - widest)).clamp(coordinate.lower, coordinate.upper);
        let point;
        (gap, point) = gap_at(value);
        if gap < least {
            (closed, least, touched) = (value, gap, point);
        }
    }
    if least > 0.25 * length || least >= 0.5 * open_gap {
        return Err("it closes against no fixed jaw");
    }
    let tip = tip_near(&touched, robot, &kinematics, palm, moved);
    let approach = approach_to(&tip.unwrap_or(touched), &kinematics.world_from_link(palm));
    let q = pose(robot, joint, if tip.is_some() { end } else { closed });
    // The very ends of the jaws would hold nothing.
    Ok(Jaws { q, widest, finger, meet_at: tip.unwrap_or(touched - approach * 0.06 * length), approach })
}

/// The link that `joint` carries, the middle of the jaw's far end in that link's frame, and its distance from the axis.
fn fingertip(
    robot: &Robot,
    joint: usize,
    kinematics: &Kinematics,
    moved: &[bool],
) -> Option<(usize, Isometry3<f64>, f64)> {
    let finger = robot.coordinates[joint].link;
    let finger_from_world = kinematics.world_from_link(finger).inverse();
    let jaw = surface_of(robot, (0..moved.len()).filter(|&link| moved[link]), kinematics);
    let points: Vec<Vector3<f64>> =
        jaw.points.iter().map(|&it| finger_from_world.transform_point(&it.into()).coords).collect();
    let from_axis = |point: &Vector3<f64>| point.cross(&robot.links[finger].joint.axis).norm();
    let length = points.iter().map(from_axis).reduce(f64::max).filter(|&length| length > 0.0)?;
    let end: Vec<&Vector3<f64>> = points.iter().filter(|point| from_axis(point) > 0.97 * length).collect();
    Some((finger, (end.iter().copied().sum::<Vector3<f64>>() / end.len() as f64).into(), length))
}

fn surface_of(robot: &Robot, links: impl Iterator<Item = usize>, kinematics: &Kinematics) -> Surface {
    let mut surface = Surface::default();
    for link in links {
        for solid in robot.links[link].solids() {
            surface.add(&solid.moved(&kinematics.world_from_link(link)));
        }
    }
    surface
}

/// The distance from `point` to a surface, and the surface's nearest point.
fn nearest(surface: &Surface, point: &Vector3<f64>) -> (f64, Vector3<f64>) {
    let mut best = (f64::INFINITY, *point);
    for corners in &surface.triangles {
        let [a, b, c] =
            corners.map(|corner| Vector::from_array((surface.points[corner as usize] - point).cast().into()));
        let offset = Triangle::new(a, b, c).project_local_point(Vector::ZERO, true).point;
        if f64::from(offset.length()) < best.0 {
            best = (offset.length().into(), point + Vector3::from(offset.to_array()).cast());
        }
    }
    best
}

/// The robot's tip, if it stays still between the fingertips, and so is not just the gripper's base.
fn tip_near(
    fingertips: &Vector3<f64>,
    robot: &Robot,
    kinematics: &Kinematics,
    palm: usize,
    moved: &[bool],
) -> Option<Vector3<f64>> {
    let (tip, base) =
        (kinematics.world_from_tip().translation.vector, kinematics.world_from_link(palm).translation.vector);
    let within = f64::min(NEAR * robot.reach(), (fingertips - base).norm() / 2.0);
    (!moved[robot.tip] && (tip - fingertips).norm() < within).then_some(tip)
}

fn pose(robot: &Robot, joint: usize, value: f64) -> Vec<f64> {
    let mut q = robot.default_pose();
    q[joint] = value;
    q
}

/// Grippers are drawn along an axis of their frame. So this is that axis if one nearly points at `point`.
fn approach_to(point: &Vector3<f64>, world_from_palm: &Isometry3<f64>) -> Vector3<f64> {
    let direction = point - world_from_palm.translation.vector;
    let local = world_from_palm.inverse_transform_vector(&direction).try_normalize(1e-9).unwrap_or(Vector3::z());
    let axis = local.iamax();
    world_from_palm.rotation * if local[axis].abs() > 0.9 { Vector3::ith(axis, local[axis].signum()) } else { local }
}
