//! From joints to coordinates: each leader, with the limits, losses and actuators of all that follow it.

use super::actuators::{Drive, scaled, sum};
use super::followers::Follows;
use super::joints::Joint;
use super::warnings::Warnings;
use crate::input::Result;
use crate::robot::Coordinate;

/// The coordinate of the joint `leader`, which has `name` and carries `link`.
pub fn coordinate(
    (leader, name, link): (usize, &str, usize),
    (joints, drives, follows): (&[Joint], &[Drive], &[Follows]),
    warnings: &mut Warnings,
) -> Result<Coordinate> {
    let mut coordinate = Coordinate {
        name: name.to_owned(),
        link,
        home: joints[leader].home,
        lower: f64::NEG_INFINITY,
        upper: f64::INFINITY,
        effort: f64::INFINITY,
        speed: f64::INFINITY,
        acceleration: f64::INFINITY,
        damping: 0.0,
        friction: 0.0,
        armature: 0.0,
        spring: 0.0,
    };
    let mut force = None;
    for index in (0..joints.len()).filter(|&index| follows[index].leader == leader && follows[index].ratio != 0.0) {
        let joint = &joints[index];
        let drive = &drives[index];
        let Follows { ratio, offset, .. } = follows[index];
        let [lower, upper] = scaled(joint.range.map(|limit| limit - offset), 1.0 / ratio);
        coordinate.lower = coordinate.lower.max(lower);
        coordinate.upper = coordinate.upper.min(upper);
        if coordinate.lower > coordinate.upper {
            return Err(joint
                .node
                .error("its range has nothing in common with those of the joints that it is tied to"));
        }
        // A follower moves `ratio` times as fast, and its torque reaches the leader multiplied by `ratio` again.
        coordinate.damping += ratio * ratio * (joint.damping + drive.damping);
        coordinate.armature += ratio * ratio * (joint.armature + drive.armature);
        coordinate.friction += ratio.abs() * joint.friction;
        if (joint.rest - offset).abs() < 1e-12 {
            coordinate.spring += ratio * ratio * joint.stiffness;
        } else if joint.stiffness > 0.0 {
            warnings.add("springs that do not rest at 0 are left out", joint.node.label());
        }
        if let Some(range) = drive.range {
            force = Some(sum(force.unwrap_or_default(), scaled(range, ratio)));
        }
    }
    let label = format!("`{name}`");
    if force.is_none() && drives.iter().any(|drive| drive.range.is_some()) {
        warnings.add("armlab drives every joint, even these that have no actuator", label.clone());
    }
    if !(coordinate.lower - 1e-3..=coordinate.upper + 1e-3).contains(&coordinate.home) && coordinate.home != 0.0 {
        warnings.add("the file starts these joints past their limits, so they start at the limit", label.clone());
    }
    let [lower, upper] = force.unwrap_or(joints[leader].force_range);
    if -lower != upper {
        warnings.add("an effort limit is the same both ways, so these take the lesser that is not 0", label);
    }
    coordinate.effort = [-lower, upper].into_iter().filter(|&effort| effort > 0.0).fold(f64::INFINITY, f64::min);
    Ok(coordinate)
}
