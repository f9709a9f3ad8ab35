//! A robot, described for people and for programs.

use serde_json::{Value, json};

use super::print;
use crate::output::short_number;
use crate::robot::Robot;

/// Its joints, limits, mass and tip, and any joint that moves no mass. The file's warnings are not included.
pub fn robot(robot: &Robot) -> String {
    let (joints, mass) = (robot.dof(), short_number(mass(robot)));
    let (plural, links, tip) = (if joints == 1 { "" } else { "s" }, robot.links.len(), &robot.links[robot.tip].name);
    let heading = format!("{}: {joints} joint{plural}, {links} links, {mass} kg; the tip is `{tip}`", robot.name);
    let mut titles = vec!["joint", "kind", "lower", "upper", "effort", "speed", "damping", "friction", "armature"];
    // Few files have this limit, so the others are spared a column.
    let has_accelerations = robot.coordinates.iter().any(|joint| joint.acceleration.is_finite());
    titles.extend(has_accelerations.then_some("acceleration"));
    let mut rows = vec![titles.into_iter().map(str::to_owned).collect::<Vec<_>>()];
    for (index, joint) in robot.coordinates.iter().enumerate() {
        let mut figures =
            vec![joint.lower, joint.upper, joint.effort, joint.speed, joint.damping, joint.friction, joint.armature];
        figures.extend(has_accelerations.then_some(joint.acceleration));
        let figures =
            figures.into_iter().map(|figure| if figure.is_finite() { short_number(figure) } else { "none".to_owned() });
        rows.push([joint.name.clone(), kind(robot, index).to_owned()].into_iter().chain(figures).collect());
    }
    let mut lines = vec![heading, String::new(), print::columns(&rows), "(SI units: rad, m, N·m, N, s)".to_owned()];
    lines.extend(followers(robot).map(|(name, leader, ratio, offset)| {
        format!("`{name}` mimics `{leader}`, with ratio {} and offset {}", short_number(ratio), short_number(offset))
    }));
    lines.extend(robot.massless_joints().into_iter().map(|index| {
        let joint = &robot.coordinates[index];
        format!(
            "`{}` moves no mass or inertia: kinematics work, but to simulate it, give link `{}` an <inertial> \
             (in a DH table, `mass` and `inertia`) or the joint an armature",
            joint.name, robot.links[joint.link].name
        )
    }));
    if let Some(mass) = robot.sensible_guess() {
        lines.push(format!(
            "A scene can guess the masses, with `robot.guess_mass = {mass:?}`. `armlab new` writes that."
        ));
    }
    lines.join("\n")
}

/// The same, with the warnings. A limit that is not there is `null`.
pub fn robot_json(robot: &Robot) -> Value {
    let massless = robot.massless_joints();
    let joints = robot.coordinates.iter().enumerate().map(|(index, joint)| {
        json!({
            "name": joint.name, "kind": kind(robot, index), "link": robot.links[joint.link].name,
            "lower": joint.lower, "upper": joint.upper, "effort": joint.effort, "speed": joint.speed,
            "acceleration": joint.acceleration,
            "damping": joint.damping, "friction": joint.friction, "armature": joint.armature,
            "moves_mass": !massless.contains(&index),
        })
    });
    let mimics = followers(robot)
        .map(|(name, leader, ratio, offset)| json!({"name": name, "leader": leader, "ratio": ratio, "offset": offset}));
    json!({
        "name": robot.name,
        "mass": mass(robot),
        "tip": robot.links[robot.tip].name,
        "links": robot.links.iter().map(|link| link.name.as_str()).collect::<Value>(),
        "joints": joints.collect::<Value>(),
        "mimics": mimics.collect::<Value>(),
        "warnings": robot.warnings,
    })
}

fn mass(robot: &Robot) -> f64 {
    robot.links.iter().map(|link| link.inertia.mass).sum()
}

fn kind(robot: &Robot, coordinate: usize) -> &'static str {
    if robot.slides(coordinate) { "prismatic" } else { "revolute" }
}

/// Each mimic joint, its leader, its ratio and its offset.
fn followers(robot: &Robot) -> impl Iterator<Item = (&str, &str, f64, f64)> {
    robot.links.iter().enumerate().filter_map(|(index, link)| {
        let by = link.joint.coupling()?;
        let leader = &robot.coordinates[by.coordinate];
        (leader.link != index).then_some((link.joint.name.as_str(), leader.name.as_str(), by.ratio, by.offset))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::robot::Inertia;

    #[test]
    fn a_joint_that_moves_no_mass_is_named_with_its_link() {
        let mut arm = Robot::load("rr").unwrap();
        assert!(!robot(&arm).contains("no mass"));
        arm.links[arm.coordinates[1].link].inertia = Inertia::default();
        assert!(robot(&arm).lines().any(|line| line.starts_with("`elbow` moves no mass") && line.contains("`fore`")));
        assert_eq!(robot_json(&arm)["joints"][1]["moves_mass"], false);
    }

    #[test]
    fn a_mimic_joint_is_listed_apart_from_the_coordinates() {
        let described = robot_json(&Robot::load("panda").unwrap());
        assert_eq!(described["joints"].as_array().unwrap().len(), 8);
        assert_eq!(described["mimics"][0]["leader"], "panda_finger_joint1");
    }
}
