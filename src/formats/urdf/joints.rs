//! Joints, their limits, and which coordinate moves each.

use nalgebra::{Isometry3, Unit, Vector3};

use super::element::Element;
use super::tree::Branch;
use crate::input::{Result, did_you_mean};
use crate::robot::{Coordinate, Coupling, Joint, JointKind};

/// The mass matrix grows with the square of this.
pub const MAX_JOINTS: usize = 512;

#[derive(Clone, Copy, PartialEq)]
enum Motion {
    Fixed,
    Revolute,
    Continuous,
    Prismatic,
}

/// A joint that is not fixed.
struct Moving<'a> {
    element: Element<'a>,
    name: &'a str,
    motion: Motion,
    link: usize,
    /// Its `<mimic>`, and the moving joint that it names.
    follows: Option<(Element<'a>, usize)>,
}

/// The joint above each link, and the coordinates.
pub fn read(tree: &[Branch], warnings: &mut Vec<String>) -> Result<(Vec<Joint>, Vec<Coordinate>)> {
    let (mut joints, mut moving) = (Vec::new(), Vec::new());
    for (link, branch) in tree.iter().enumerate() {
        let Some((element, _)) = branch.from else {
            joints.push(fixed("", Isometry3::identity()));
            continue;
        };
        let (name, motion) = (element.required("name")?, motion(element)?);
        joints.push(fixed(name, element.origin()?));
        if motion != Motion::Fixed {
            moving.push(Moving { element, name, motion, link, follows: None });
        }
    }
    if let Some(extra) = moving.get(MAX_JOINTS) {
        return Err(extra.element.error(format!("more moving joints than the limit of {MAX_JOINTS}")));
    }

    find_leaders(&mut moving, warnings)?;
    let leaders = moving.iter().filter(|joint| joint.follows.is_none());
    let mut coordinates = leaders.map(|joint| coordinate(joint, warnings)).collect::<Result<Vec<_>>>()?;
    let own_ranges: Vec<[f64; 2]> = coordinates.iter().map(|joint| [joint.lower, joint.upper]).collect();
    for joint in &moving {
        let by = coupling(joint, &moving, &coordinates)?;
        if joint.follows.is_some() {
            add_stops(joint, by, own_ranges[by.coordinate], &mut coordinates[by.coordinate], warnings);
        }
        add_dynamics(joint.element, by.ratio, &mut coordinates[by.coordinate])?;
        joints[joint.link].axis = axis(joint.element)?;
        joints[joint.link].kind =
            if joint.motion == Motion::Prismatic { JointKind::Prismatic(by) } else { JointKind::Revolute(by) };
    }
    Ok((joints, coordinates))
}

fn fixed(name: &str, parent_from_joint: Isometry3<f64>) -> Joint {
    Joint { name: name.to_owned(), parent_from_joint, axis: Vector3::x_axis(), kind: JointKind::Fixed }
}

fn motion(joint: Element) -> Result<Motion> {
    match joint.required("type")?.to_lowercase().as_str() {
        "fixed" => Ok(Motion::Fixed),
        "revolute" => Ok(Motion::Revolute),
        "continuous" => Ok(Motion::Continuous),
        "prismatic" => Ok(Motion::Prismatic),
        kind @ ("floating" | "planar") => Err(joint
            .error(format!("{kind} joints are not supported"))
            .help("make it `fixed`, or build it from prismatic and revolute joints")),
        kind => Err(joint
            .error(format!("unknown type `{kind}`"))
            .help(did_you_mean(kind, ["revolute", "continuous", "prismatic", "fixed"]))),
    }
}

fn axis(joint: Element) -> Result<Unit<Vector3<f64>>> {
    let Some(axis) = joint.child("axis") else { return Ok(Vector3::x_axis()) };
    Unit::try_new(axis.vector("xyz")?.unwrap_or(Vector3::x()), 1e-12)
        .ok_or_else(|| axis.error("its axis has no length").help("give a direction, such as xyz=\"0 0 1\""))
}

fn coordinate(joint: &Moving, warnings: &mut Vec<String>) -> Result<Coordinate> {
    let limit = joint.element.child("limit");
    let bound = |name| limit.map_or(Ok(None), |limit| limit.bound(name));
    let cap = |name| Ok(bound(name)?.filter(|&cap| cap > 0.0).unwrap_or(f64::INFINITY));
    let unlimited = (f64::NEG_INFINITY, f64::INFINITY);
    let (lower, upper) = match (bound("lower")?, bound("upper")?) {
        _ if joint.motion == Motion::Continuous => unlimited,
        // CAD exporters write zeros for limits that were never filled in.
        (None, None) | (Some(0.0), Some(0.0)) => {
            warnings.push(format!("joint `{}` is given no range, so it has no limits", joint.name));
            unlimited
        }
        // URDF's default is 0, which is kept if it leaves the joint any room.
        (Some(lower), None) => (lower, if lower < 0.0 { 0.0 } else { unlimited.1 }),
        (None, Some(upper)) => (if upper > 0.0 { 0.0 } else { unlimited.0 }, upper),
        (Some(lower), Some(upper)) => (lower, upper),
    };
    if lower > upper || lower == unlimited.1 || upper == unlimited.0 {
        let message = format!("its lower limit, {lower}, is not below its upper limit, {upper}");
        return Err(limit.unwrap_or(joint.element).error(message));
    }
    Ok(Coordinate {
        name: joint.name.to_owned(),
        link: joint.link,
        home: 0.0,
        lower,
        upper,
        effort: cap("effort")?,
        speed: cap("velocity")?,
        acceleration: f64::min(cap("acceleration")?, cap("deceleration")?),
        damping: 0.0,
        friction: 0.0,
        armature: 0.0,
        spring: 0.0,
    })
}

fn find_leaders(moving: &mut [Moving], warnings: &mut Vec<String>) -> Result<()> {
    let names: Vec<&str> = moving.iter().map(|joint| joint.name).collect();
    for joint in moving {
        let Some(mimic) = joint.element.child("mimic") else { continue };
        let leader = mimic.required("joint")?;
        joint.follows = names.iter().position(|&name| name == leader).map(|leader| (mimic, leader));
        if joint.follows.is_none() {
            let name = joint.name;
            warnings
                .push(format!("joint `{name}` mimics `{leader}`, which is no moving joint, so it moves on its own"));
        }
    }
    Ok(())
}

/// Follows `<mimic>` from joint to joint until one has a coordinate of its own.
fn coupling(start: &Moving, moving: &[Moving], coordinates: &[Coordinate]) -> Result<Coupling> {
    let (mut joint, mut ratio, mut offset) = (start, 1.0, 0.0);
    for _ in moving {
        let Some((mimic, leader)) = joint.follows else {
            let coordinate = coordinates.partition_point(|coordinate| coordinate.link < joint.link);
            return Ok(Coupling { coordinate, ratio, offset });
        };
        offset += ratio * mimic.number("offset")?.unwrap_or(0.0);
        ratio *= mimic.number("multiplier")?.unwrap_or(1.0);
        if ratio.abs() > 1e12 {
            return Err(mimic.error("its multipliers together pass the limit of 1e12"));
        }
        joint = &moving[leader];
    }
    Err(joint.element.error("it mimics itself, through a loop of <mimic> tags"))
}

/// A follower's stops stop its leader too. But exporters give followers limits that nothing ever checked: a copy of the
/// leader's `own`, or a range with the wrong sign, which would leave it next to no room.
fn add_stops(follower: &Moving, by: Coupling, own: [f64; 2], leader: &mut Coordinate, warnings: &mut Vec<String>) {
    /// What rounding may cut off, and the least that must be left, as shares of the leader's range.
    const ROUNDING: f64 = 1e-6;
    const LEAST_ROOM: f64 = 0.05;
    let Some(stops) = coordinate(follower, &mut Vec::new()).ok().filter(|_| by.ratio != 0.0) else { return };
    let [one, other] = [stops.lower, stops.upper].map(|stop| (stop - by.offset) / by.ratio);
    let (lower, upper) = (leader.lower.max(one.min(other)), leader.upper.min(one.max(other)));
    let (room, before) = (upper - lower, leader.upper - leader.lower);
    if room >= (1.0 - ROUNDING) * before && before.is_finite() {
        return;
    }
    if [stops.lower, stops.upper] == own && room < before || room <= LEAST_ROOM * before.min(1.0) {
        let (name, leader) = (follower.name, &leader.name);
        warnings.push(format!(
            "the limits of joint `{name}` do not fit those of `{leader}`, which it mimics, and are not used"
        ));
    } else {
        (leader.lower, leader.upper) = (lower, upper);
    }
}

/// A follower moves `ratio` times as fast, and its torque reaches the leader multiplied by `ratio` again.
fn add_dynamics(joint: Element, ratio: f64, leader: &mut Coordinate) -> Result<()> {
    if let Some(dynamics) = joint.child("dynamics") {
        leader.damping += ratio * ratio * dynamics.not_negative("damping")?.unwrap_or(0.0);
        leader.armature += ratio * ratio * dynamics.not_negative("armature")?.unwrap_or(0.0);
        leader.friction += ratio.abs() * dynamics.not_negative("friction")?.unwrap_or(0.0);
    }
    Ok(())
}
