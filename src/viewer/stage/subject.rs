//! What must be in view: wherever a scene's arms, people and things will go.

use std::f64::consts::PI;

use nalgebra::Vector3;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::control::Task;
use crate::kinematics::Kinematics;
use crate::looks::Room;
use crate::planning::Obstacle;
use crate::render::vector_of;
use crate::scene::{Engine, Setup, Work};

/// Poses from all over the joints' ranges.
fn anywhere(setup: &Setup) -> Vec<Vec<f64>> {
    let (robot, mut rng) = (&setup.model.robot, ChaCha8Rng::seed_from_u64(0));
    let mut joint = |(i, start): (usize, &f64)| {
        let (joint, span) =
            (&robot.coordinates[i], if robot.slides(i) { start.abs().max(robot.reach().min(1.0)) } else { PI });
        let middle = 0.0_f64.clamp(joint.lower, joint.upper);
        rng.random_range(joint.lower.max(middle - span)..=joint.upper.min(middle + span))
    };
    (0..200).map(|_| setup.model.start.iter().enumerate().map(&mut joint).collect()).collect()
}

/// The poses that the task will take the arm through.
fn planned(setup: &Setup) -> Vec<Vec<f64>> {
    let start = &setup.model.start;
    let shifted = |by: &[f64], share: f64| start.iter().zip(by).map(|(start, by)| start + share * by).collect();
    let ends: Vec<Vec<f64>> = match &setup.work {
        _ if setup.tuning.is_limp() => return anywhere(setup),
        Work::Shuttle(shuttle) => shuttle.goals.clone(),
        Work::Task(Task::Step { to, .. }) => {
            // With room for the overshoot.
            vec![shifted(&to.iter().zip(start).map(|(to, from)| to - from).collect::<Vec<_>>(), 1.4)]
        }
        Work::Task(Task::Ramp { speed, at }) if setup.model.robot.slides(0) => {
            vec![shifted(speed, setup.duration() - at)]
        }
        Work::Task(Task::Sine { amplitude, .. }) => vec![shifted(amplitude, 1.0), shifted(amplitude, -1.0)],
        Work::Task(Task::Waypoints { points, .. }) => points.clone(),
        Work::Task(Task::Follow(_)) => vec![start.clone()],
        Work::Task(Task::Hold) if setup.engine != Engine::Kinematic && !setup.model.robot.slides(0) => {
            vec![start.clone()]
        }
        Work::Task(_) => return anywhere(setup),
    };
    let between = |(from, to): (&Vec<f64>, &Vec<f64>), k: u8| {
        from.iter().zip(to).map(|(a, b)| a + (b - a) * f64::from(k) / 16.0).collect()
    };
    [start]
        .into_iter()
        .chain(&ends)
        .zip(&ends)
        .take(100)
        .flat_map(|leg| (0..=16).map(move |k| between(leg, k)))
        .collect()
}

/// The people's points that must be in view: each hand wherever it goes, and in a room, their faces too.
pub fn people(setup: &Setup, room: Option<Room>) -> Vec<Vector3<f64>> {
    let mut points = Vec::new();
    for hand in &setup.hands {
        let recorded = hand.recording.iter().flat_map(|recording| recording.hand.positions().step_by(20));
        for centre in [hand.from, hand.to - hand.spread, hand.to + hand.spread].into_iter().chain(recorded) {
            points.extend(
                (0..3).flat_map(|axis| [-1.0, 1.0].map(|side| centre + Vector3::ith(axis, side * hand.radius))),
            );
        }
        if let Some(stance) = room.map(|room| room.stance(&hand.home())) {
            let left = Vector3::z().cross(&stance.facing);
            points.push(stance.shoulder + 0.11 * left + Vector3::new(0.0, 0.0, 0.19));
        }
    }
    points
}

/// The points of the arm and its work that must be in view.
pub fn visited(setup: &Setup) -> Vec<Vector3<f64>> {
    let robot = &setup.model.robot;
    let (mut arm, mut points) = (Kinematics::new(robot), Vec::new());
    for pose in planned(setup).iter().chain([&setup.model.start]) {
        arm.update(pose);
        // The foot of a tall stand is not worth the room that it would take.
        let links = (robot.coordinates[0].link..robot.links.len()).flat_map(|link| {
            // A link's shapes may lie well to one side of its frame, as a UR5's shoulder does.
            let shapes = robot.links[link].looks().iter().take(8).map(|shape| shape.link_from_shape.translation.vector);
            let world_from_link = arm.world_from_link(link);
            shapes.chain([Vector3::zeros()]).map(move |point| world_from_link.transform_point(&point.into()).coords)
        });
        points.extend(links.filter(|point| point.z > -0.1 * robot.reach() || setup.engine != Engine::Kinematic));
    }
    // A carriage's whole rail, and the spring and the damper that are drawn above it.
    if let [joint] = &robot.coordinates[..]
        && robot.slides(0)
        && (joint.upper - joint.lower) < 5.0 * robot.reach()
    {
        let travel = joint.upper - joint.lower;
        let above = 0.07 * travel * (f64::from(joint.spring > 0.0) + f64::from(joint.damping > 0.0));
        for end in [joint.lower - 0.03 * travel, joint.upper + 0.03 * travel] {
            let end = Kinematics::at(robot, &[end]).world_from_link(joint.link).translation.vector;
            points.extend([end, end + above * Vector3::z()]);
        }
    }
    let foot = arm.world_from_link(0).translation.vector;
    if (foot - arm.world_from_link(robot.coordinates[0].link).translation.vector).norm() < 0.6 * robot.reach() {
        points.extend([foot, foot - 0.1 * robot.reach() * Vector3::x()]);
    }
    if let Work::Task(Task::Follow(follow)) = &setup.work {
        points.extend((0..=32).map(|k| follow.path.at(follow.path.time() * f64::from(k) / 32.0).0));
    }
    let fixed_cameras = setup.cameras.iter().filter(|camera| camera.link.is_none());
    points.extend(fixed_cameras.map(|camera| vector_of(camera.pinhole.eye())));
    let mut ball = |centre: Vector3<f64>, half: Vector3<f64>| points.extend([centre - half, centre + half]);
    for place in setup.pick_place().into_iter().flat_map(|spec| &spec.items).flat_map(|item| item.places) {
        ball(place, Vector3::zeros());
    }
    for object in &setup.objects {
        let (start, half) = (object.world_from_object.translation.vector, Vector3::repeat(object.form.radius()));
        ball(start, half);
        ball(Vector3::new(start.x, start.y, half.z), half);
    }
    for obstacle in &setup.obstacles {
        match *obstacle {
            Obstacle::Ball(it) => ball(it.centre, Vector3::repeat(it.radius)),
            Obstacle::Box { centre, size } => ball(centre, (size / 2.0).cap_magnitude(0.3 * robot.reach())),
            Obstacle::Scenery { .. } => {}
        }
    }
    points
}
