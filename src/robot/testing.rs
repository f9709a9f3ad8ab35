//! Robots and poses for tests.

use std::path::Path;

use nalgebra::Isometry3;
use proptest::test_runner::{Config, RngSeed};
use rand::Rng;

use super::Robot;
use crate::input::Text;

/// For property tests that are quick, and the same on every run.
pub fn seeded() -> Config {
    Config { cases: 64, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() }
}

pub fn tip_pose(robot: &Robot, q: &[f64]) -> Isometry3<f64> {
    let chain = std::iter::successors(Some(robot.tip), |&link| robot.links[link].parent);
    chain.fold(Isometry3::identity(), |link_from_tip, link| robot.links[link].joint.parent_from_link(q) * link_from_tip)
}

/// A tree with exactly `joints` coordinates, and fixed joints among them: branches, sliding joints, slanted axes and
/// physical inertias in turned frames. With `mimics` there is at least one mimic joint, which may precede its leader.
pub fn random_tree(rng: &mut impl Rng, joints: usize, mimics: bool) -> Robot {
    let mut urdf = format!("<robot name='random'>{}", link(rng, 0));
    let followers = if mimics { 1 + joints / 4 } else { 0 };
    let mut links = 1;
    for joint in 0..joints + followers {
        if rng.random_bool(0.3) {
            urdf += &attach(rng, links, &format!("weld{joint}"), "fixed", "");
            links += 1;
        }
        let (kind, limit) = if rng.random_bool(0.25) { ("prismatic", 0.5) } else { ("revolute", 3.0) };
        // A follower's stops would narrow its leader's range.
        let limit = if joint < joints { limit } else { 1e3 };
        let mut inside = format!("<limit lower='-{limit}' upper='{limit}' effort='1000' velocity='3'/>");
        if joint >= joints {
            let (leader, ratio, offset) =
                (rng.random_range(0..joint), rng.random_range(-1.5..1.5), rng.random_range(-0.3..0.3));
            inside += &format!("<mimic joint='j{leader}' multiplier='{ratio}' offset='{offset}'/>");
        }
        urdf += &attach(rng, links, &format!("j{joint}"), kind, &inside);
        links += 1;
    }
    let mut robot = Robot::from_urdf(&Text::new("random", urdf + "</robot>"), Path::new("")).unwrap();
    // The end of the longest chain, even if that looks like a finger.
    let depth = |&link: &usize| std::iter::successors(Some(link), |&link| robot.links[link].parent).count();
    robot.tip = (0..robot.links.len()).rev().max_by_key(depth).unwrap();
    robot
}

fn triple(rng: &mut impl Rng, most: f64) -> String {
    [(); 3].map(|()| rng.random_range(-most..most).to_string()).join(" ")
}

fn origin(rng: &mut impl Rng, most: f64) -> String {
    format!("<origin xyz='{}' rpy='{}'/>", triple(rng, most), triple(rng, 3.0))
}

/// A solid box, so that its inertia is one that a real body could have.
fn link(rng: &mut impl Rng, index: usize) -> String {
    let (origin, mass) = (origin(rng, 0.1), rng.random_range(0.3..3.0));
    let [x, y, z] = [(); 3].map(|()| rng.random_range(0.05..0.3_f64));
    let [ixx, iyy, izz] = [(y, z), (x, z), (x, y)].map(|(a, b)| mass * (a * a + b * b) / 12.0);
    format!(
        "<link name='l{index}'><inertial>{origin}<mass value='{mass}'/><inertia ixx='{ixx}' iyy='{iyy}' izz='{izz}'/>\
         </inertial><collision>{origin}<geometry><box size='{x} {y} {z}'/></geometry></collision></link>"
    )
}

fn attach(rng: &mut impl Rng, child: usize, name: &str, kind: &str, inside: &str) -> String {
    let parent = if rng.random_bool(0.75) { child - 1 } else { rng.random_range(0..child) };
    let (link, origin, axis) = (link(rng, child), origin(rng, 0.3), triple(rng, 1.0));
    format!(
        "{link}<joint name='{name}' type='{kind}'><parent link='l{parent}'/><child link='l{child}'/>\
         {origin}<axis xyz='{axis}'/>{inside}</joint>"
    )
}
