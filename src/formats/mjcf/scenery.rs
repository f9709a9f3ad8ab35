//! The shapes of the world, and of the bodies that stand in it and carry no joint: tables, walls and the like.

use nalgebra::{Isometry3, Point3};

use super::bodies::{Framed, Tree};
use super::document::Node;
use super::geoms::Geoms;
use super::warnings::Warnings;
use crate::formats::shape_sets::Purpose;
use crate::formats::source::Detail;
use crate::input::Result;
use crate::robot::{Geometry, Robot};

/// Puts them round `robot`, but for those that are its own base.
pub fn add<'a>(
    robot: &mut Robot,
    (root, tree): (&Node, &Tree<'a>),
    geoms: &mut Geoms<'a>,
    detail: Detail,
    warnings: &mut Warnings,
) -> Result<()> {
    let mut arm = [0, 0];
    for geom in tree.bodies.iter().filter(|body| !body.is_scenery).flat_map(|body| &body.geoms) {
        let [kind, affinity] = masks(geom)?;
        arm = [arm[0] | kind, arm[1] | affinity];
    }
    let has_contact = root.entries("option").all(|flags| flags.text("contact") != Some("disable"));
    let is_base = base_test(robot);
    geoms.has_stand_ins = false;
    let mut poses: Vec<Isometry3<f64>> = Vec::new();
    for body in &tree.bodies {
        poses.push(body.parent.map_or(body.parent_from_body, |parent| poses[parent] * body.parent_from_body));
        for geom in body.geoms.iter().filter(|_| body.is_scenery) {
            let mut shapes = |purpose| {
                let set = geoms.shapes(std::slice::from_ref(geom), purpose, warnings)?;
                let world_from_body = poses[poses.len() - 1];
                let placed = set.into_shapes(purpose).into_iter().map(|it| it.moved(&world_from_body));
                Ok::<(Vec<_>, Vec<_>), crate::input::Error>(placed.partition(&is_base))
            };
            let (base, around) = shapes(Purpose::Felt)?;
            robot.links[0].collisions.extend(base);
            // Two geoms touch if the `contype` of one shares a bit with the `conaffinity` of the other.
            let [kind, affinity] = masks(geom)?;
            if has_contact && (kind & arm[1] != 0 || affinity & arm[0] != 0) {
                robot.scenery.solids.extend(around);
            }
            if detail == Detail::Everything {
                let (base, around) = shapes(Purpose::Seen)?;
                robot.links[0].visuals.extend(base);
                robot.scenery.visuals.extend(around);
            }
        }
    }
    Ok(())
}

fn masks(geom: &Framed) -> Result<[u32; 2]> {
    let mask = |name| geom.element.number(name).map(|mask| mask.unwrap_or(1.0) as u32);
    Ok([mask("contype")?, mask("conaffinity")?])
}

/// MuJoCo makes the base of a URDF part of the world. It is told from a table by being small beside the arm, near a
/// first joint, and on that joint's axis.
fn base_test(robot: &Robot) -> impl Fn(&Geometry) -> bool + use<> {
    let near = robot.reach() / 2.0;
    let firsts = robot.bodies().into_iter().filter(|body| body.parent == Some(0));
    let joints: Vec<_> = firsts.map(|body| (body.parent_from_joint, robot.links[body.link].joint.axis)).collect();
    move |geometry| {
        let (world_from_box, size) = geometry.bounding_box();
        let radius = size.norm() / 2.0;
        joints.iter().any(|(world_from_joint, axis)| {
            let centre = (world_from_joint.inverse() * world_from_box * Point3::origin()).coords;
            radius < near && centre.norm() < near && centre.cross(axis).norm() < radius
        })
    }
}
