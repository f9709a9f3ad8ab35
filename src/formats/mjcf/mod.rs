//! Reading MJCF, MuJoCo's format, with MuJoCo's meaning. `docs/robots.md` says what is kept.

mod actuators;
#[cfg(test)]
mod assembly_tests;
mod assets;
mod attach;
mod bodies;
mod compiler;
mod coordinates;
mod defaults;
mod document;
mod equalities;
mod followers;
mod geoms;
mod joints;
mod links;
mod loops;
mod mass;
mod primitive;
mod scenery;
#[cfg(test)]
pub mod tests;
mod unread;
mod warnings;

use std::path::Path;

use self::assets::Assets;
use self::compiler::Compiler;
use self::defaults::Defaults;
use self::followers::Follows;
use self::geoms::Geoms;
use self::warnings::Warnings;
use super::mesh::MeshFile;
use super::shape_sets::{self, Set};
use super::source::Detail;
use crate::input::{Result, Text, parse_xml};
use crate::robot::{Coupling, JointKind, Robot};

/// A URDF may have a `<mujoco>` in it too, so only the root tells.
pub fn is_mjcf(text: &Text) -> bool {
    let has_root = |document: roxmltree::Document| document.root_element().tag_name().name().starts_with("mujoco");
    text.content.contains("<mujoco") && parse_xml(text).is_ok_and(has_root)
}

/// Reads a model that lies in `folder`. Also says which files its meshes came from.
pub fn read(text: &Text, folder: &Path, detail: Detail) -> Result<(Robot, Vec<MeshFile>)> {
    let mut warnings = Warnings::default();
    let (root, models) = attach::read(text, folder, &mut warnings)?;
    let compiler = Compiler::read(&root, models)?;
    let defaults = Defaults::read(&root, models)?;
    unread::survey(&root, &mut warnings)?;

    let tree = bodies::read(&root, &compiler, &defaults, &mut warnings)?;
    let joints = joints::read(&root, &tree, &compiler, &mut warnings)?;
    if joints.is_empty() {
        let help = match tree.has_gap {
            true => "<replicate> and <composite> are not read: load the model as MuJoCo saves it",
            false => "add a hinge or slide <joint>, or load the file that includes this one",
        };
        return Err(root.error("the robot has no joint that moves").help(help));
    }
    let drives = actuators::read(&root, (&compiler, &defaults), (&tree, &joints), &mut warnings)?;
    let follows = equalities::read(&root, (&compiler, &defaults), (&tree, &joints), &drives, &mut warnings)?;
    let mut chain = links::chain(&tree.bodies, &joints, &compiler, &mut warnings)?;

    let leaders: Vec<usize> = (0..joints.len()).filter(|&joint| follows[joint].leader == joint).collect();
    let mut coordinates = Vec::new();
    for (index, &Follows { leader, ratio, offset }) in follows.iter().enumerate() {
        let link = chain.link_of_joint[index];
        let joint = &mut chain.links[link].joint;
        if ratio == 0.0 {
            joint.parent_from_joint *= joints[index].motion(offset);
            continue;
        }
        let by = Coupling { coordinate: leaders.partition_point(|&other| other < leader), ratio, offset };
        joint.kind = if joints[index].slides { JointKind::Prismatic(by) } else { JointKind::Revolute(by) };
        if leader == index {
            let all = (&joints[..], &drives[..], &follows[..]);
            coordinates.push(coordinates::coordinate((index, &joint.name, link), all, &mut warnings)?);
        }
    }

    let mut geoms = Geoms::new(&compiler, Assets::read(&root, folder, &compiler, &defaults)?);
    let inertias = mass::inertias(&tree.bodies, &compiler, &mut geoms, &mut warnings)?;
    for (link, body) in chain.links.iter_mut().zip(&chain.body_of_link) {
        link.inertia = body.map(|body| inertias[body]).unwrap_or_default();
    }

    let name = root.text("model").unwrap_or("robot").to_owned();
    let mut robot = Robot::new(name, chain.links, coordinates);
    robot.tip = robot.default_tip();
    if detail != Detail::NoShapes {
        shape_sets::fill(&mut robot, detail, |link, purpose| {
            match chain.body_of_link[link].map(|it| &tree.bodies[it]) {
                Some(body) if !body.is_scenery => geoms.shapes(&body.geoms, purpose, &mut warnings),
                _ => Ok(Set::default()),
            }
        })?;
        scenery::add(&mut robot, (&root, &tree), &mut geoms, detail, &mut warnings)?;
    }
    robot.warnings = warnings.lines();
    Ok((robot, geoms.assets.files))
}
