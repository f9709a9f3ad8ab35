//! Noticing a link inside an obstacle or the floor: at the start, or later on an engine that has no contact forces.

use bevy::prelude::*;
use bevy_rapier3d::parry::query::contact;
use bevy_rapier3d::prelude::{Collider, CollisionGroups};
use bevy_rapier3d::rapier::prelude::{Pose, SharedShape};

use crate::kinematics::Kinematics;
use crate::output::short_number;
use crate::scene::{Engine, Setup};
use crate::sim::arm::{Joint, Skeleton};
use crate::sim::blueprint::Blueprint;
use crate::sim::failure::{Failed, Failure};
use crate::sim::shapes::{Layer, solids, to_pose};
use crate::sim::tick::{Act, ActSystems, Clock};
use crate::sim::trial_poses::trial_poses;

/// A link is inside something once it is this deep in it, in metres.
const DEEP: f32 = 0.005;
/// Seconds between looks.
const PERIOD: f64 = 0.01;

/// An obstacle, or the floor.
struct Fixture {
    place: Pose,
    shape: SharedShape,
    is_floor: bool,
}

struct Piece {
    link: usize,
    link_from_shape: Pose,
    shape: SharedShape,
    radius: f32,
}

impl Piece {
    fn is_inside(&self, fixture: &Fixture, arm: &Kinematics) -> bool {
        let place = to_pose(&arm.world_from_link(self.link)) * self.link_from_shape;
        fixture.shape.distance_to_point(&fixture.place, place.translation, true) < self.radius
            && contact(&fixture.place, &*fixture.shape, &place, &*self.shape, 0.0)
                .is_ok_and(|found| found.is_some_and(|found| found.dist < -DEEP))
    }
}

#[derive(Component)]
struct Overlaps {
    fixtures: Vec<Fixture>,
    pieces: Vec<Piece>,
    /// The pieces and fixtures that overlap in every pose, as an arm's foot and the floor do.
    by_design: Vec<(usize, usize)>,
    first: Option<Overlap>,
}

#[derive(Clone, Copy)]
struct Overlap {
    t: f64,
    piece: usize,
    fixture: usize,
}

impl Overlaps {
    /// Each piece that is inside a fixture, and that fixture.
    fn in_pose(&self, arm: &Kinematics) -> impl Iterator<Item = (usize, usize)> {
        let pairs =
            (0..self.pieces.len()).flat_map(|piece| (0..self.fixtures.len()).map(move |fixture| (piece, fixture)));
        pairs
            .filter(|pair| !self.by_design.contains(pair) && self.pieces[pair.0].is_inside(&self.fixtures[pair.1], arm))
    }

    fn describe(&self, Overlap { t, piece, fixture }: Overlap, setup: &Setup) -> String {
        let (link, fixture) = (&setup.model.robot.links[self.pieces[piece].link].name, &self.fixtures[fixture]);
        let [x, y, z] = fixture.place.translation.to_array().map(|metres| short_number(metres.into()));
        let thing = if fixture.is_floor { "the floor".to_owned() } else { format!("the obstacle at [{x}, {y}, {z}]") };
        if t > 0.0 {
            let (t, engine) = (short_number(t), setup.engine.name());
            format!("link `{link}` went into {thing} at {t} s, as the `{engine}` engine has no contact forces")
        } else {
            let or_else = if fixture.is_floor { ", or set `world.floor = false`" } else { "" };
            format!("link `{link}` starts in {thing}. Change `robot.start` or `robot.position`{or_else}")
        }
    }
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let (setup, robot, world) = (&lane.setup, &lane.robot, app.world_mut());
    let mut fixtures = Vec::new();
    for (collider, place, groups) in world.query::<(&Collider, &Transform, &CollisionGroups)>().iter(world) {
        let is_floor = groups.memberships == Layer::Floor.group();
        if groups.memberships == Layer::Obstacle.group() || (is_floor && setup.floor) {
            let place = Pose::from_parts(place.translation, place.rotation);
            fixtures.push(Fixture { place, shape: collider.raw.clone(), is_floor });
        }
    }
    if fixtures.is_empty() {
        return;
    }
    let mut pieces = Vec::new();
    for &(link, _) in robot.bodies()[1..].iter().flat_map(|body| &body.members) {
        for (link_from_shape, shape) in solids(robot, link) {
            let bounds = shape.compute_local_bounding_sphere();
            pieces.push(Piece { link, link_from_shape, shape, radius: bounds.center.length() + bounds.radius });
        }
    }
    let mut overlaps = Overlaps { fixtures, pieces, by_design: Vec::new(), first: None };
    let (mut by_design, mut at_start) = (Vec::new(), None);
    for (piece, fixture) in overlaps.in_pose(&Kinematics::at(robot, &setup.model.start)) {
        let is_inside = |arm: &Kinematics| overlaps.pieces[piece].is_inside(&overlaps.fixtures[fixture], arm);
        if trial_poses(robot, &setup.model.start).iter().all(is_inside) {
            by_design.push((piece, fixture));
        } else if at_start.is_none() || !overlaps.fixtures[fixture].is_floor {
            at_start = Some(Overlap { t: 0.0, piece, fixture });
        }
    }
    (overlaps.by_design, overlaps.first) = (by_design, at_start);
    if setup.engine != Engine::Rapier {
        app.add_systems(Act, look.in_set(ActSystems::Overlaps));
    } else if let Some(overlap) = at_start.filter(|overlap| !overlaps.fixtures[overlap.fixture].is_floor) {
        // Rapier would blast the link out, and nothing that followed would mean anything.
        let fault = Failure::Fault(overlaps.describe(overlap, setup));
        let fail = move |mut failed: ResMut<Failed>| failed.0 = Some(fault.clone());
        app.add_systems(Act, fail.in_set(ActSystems::Overlaps));
        return;
    }
    lane.give_arm(app, overlaps);
}

fn look(clock: Res<Clock>, arm: Single<(&mut Overlaps, &mut Skeleton)>, joints: Query<&Joint>) {
    let (mut overlaps, mut skeleton) = arm.into_inner();
    if overlaps.first.is_none() && clock.tick.is_multiple_of((PERIOD / clock.timestep).ceil() as u64) {
        let found = overlaps.in_pose(skeleton.posed(joints)).next();
        overlaps.first = found.map(|(piece, fixture)| Overlap { t: clock.t(), piece, fixture });
    }
}

pub fn warning(setup: &Setup, arm: EntityRef) -> Option<String> {
    let overlaps = arm.get::<Overlaps>()?;
    Some(overlaps.describe(overlaps.first?, setup))
}
