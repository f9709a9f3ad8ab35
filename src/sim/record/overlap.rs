//! Counting an arm's knocks on obstacles, and noticing a link inside one or the floor: at the start, or later on an engine
//! that has no contact forces.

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
/// A knock begins when a link is nearer to an obstacle than the first of these, and ends when all are further than the second.
const KNOCK: [f32; 2] = [0.001, 0.005];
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
    /// A `distance` below 0 is a depth.
    fn is_within(&self, distance: f32, fixture: &Fixture, arm: &Kinematics) -> bool {
        let (place, margin) = (to_pose(&arm.world_from_link(self.link)) * self.link_from_shape, distance.max(0.0));
        fixture.shape.distance_to_point(&fixture.place, place.translation, true) < self.radius + margin
            && contact(&fixture.place, &*fixture.shape, &place, &*self.shape, margin)
                .is_ok_and(|found| found.is_some_and(|found| found.dist < distance))
    }
}

#[derive(Component)]
struct Overlaps {
    fixtures: Vec<Fixture>,
    pieces: Vec<Piece>,
    /// The pieces and fixtures that overlap in every pose, as an arm's foot and the floor do.
    by_design: Vec<(usize, usize)>,
    first: Option<Overlap>,
    knocks: u32,
    is_knocking: bool,
}

#[derive(Clone, Copy)]
struct Overlap {
    t: f64,
    piece: usize,
    fixture: usize,
}

impl Overlaps {
    /// Each piece and each fixture that could meet.
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let pairs =
            (0..self.pieces.len()).flat_map(|piece| (0..self.fixtures.len()).map(move |fixture| (piece, fixture)));
        pairs.filter(|pair| !self.by_design.contains(pair))
    }

    /// Each piece that is inside a fixture, and that fixture.
    fn in_pose(&self, arm: &Kinematics) -> impl Iterator<Item = (usize, usize)> {
        self.pairs().filter(|&(piece, fixture)| self.pieces[piece].is_within(-DEEP, &self.fixtures[fixture], arm))
    }

    fn count_knocks(&mut self, arm: &Kinematics) {
        let near = KNOCK[usize::from(self.is_knocking)];
        let is_knocking = self.pairs().any(|(piece, fixture)| {
            !self.fixtures[fixture].is_floor && self.pieces[piece].is_within(near, &self.fixtures[fixture], arm)
        });
        self.knocks += u32::from(is_knocking && !self.is_knocking);
        self.is_knocking = is_knocking;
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
    let mut overlaps = Overlaps { fixtures, pieces, by_design: Vec::new(), first: None, knocks: 0, is_knocking: false };
    let (mut by_design, mut at_start) = (Vec::new(), None);
    for (piece, fixture) in overlaps.in_pose(&Kinematics::at(robot, &setup.model.start)) {
        let is_inside = |arm: &Kinematics| overlaps.pieces[piece].is_within(-DEEP, &overlaps.fixtures[fixture], arm);
        if trial_poses(robot, &setup.model.start).iter().all(is_inside) {
            by_design.push((piece, fixture));
        } else if at_start.is_none() || !overlaps.fixtures[fixture].is_floor {
            at_start = Some(Overlap { t: 0.0, piece, fixture });
        }
    }
    (overlaps.by_design, overlaps.first) = (by_design, at_start);
    let is_solid = setup.engine == Engine::Rapier;
    if let Some(overlap) = at_start.filter(|overlap| is_solid && !overlaps.fixtures[overlap.fixture].is_floor) {
        // Rapier would blast the link out, and nothing that followed would mean anything.
        let fault = Failure::Fault(overlaps.describe(overlap, setup));
        let fail = move |mut failed: ResMut<Failed>| failed.0 = Some(fault.clone());
        app.add_systems(Act, fail.in_set(ActSystems::Overlaps));
        return;
    }
    if !is_solid || !setup.obstacles.is_empty() {
        let look = move |clock: Res<Clock>, arm: Single<(&mut Overlaps, &mut Skeleton)>, joints: Query<&Joint>| {
            let (mut overlaps, mut skeleton) = arm.into_inner();
            if clock.tick.is_multiple_of((PERIOD / clock.timestep).ceil() as u64) {
                let arm = skeleton.posed(joints);
                overlaps.count_knocks(arm);
                if !is_solid && overlaps.first.is_none() {
                    let found = overlaps.in_pose(arm).next();
                    overlaps.first = found.map(|(piece, fixture)| Overlap { t: clock.t(), piece, fixture });
                }
            }
        };
        app.add_systems(Act, look.in_set(ActSystems::Overlaps));
    }
    lane.give_arm(app, overlaps);
}

pub fn knocks(setup: &Setup, arm: EntityRef) -> Option<u32> {
    Some(arm.get::<Overlaps>().filter(|_| !setup.obstacles.is_empty())?.knocks)
}

pub fn warning(setup: &Setup, arm: EntityRef) -> Option<String> {
    let overlaps = arm.get::<Overlaps>()?;
    Some(overlaps.describe(overlaps.first?, setup))
}
