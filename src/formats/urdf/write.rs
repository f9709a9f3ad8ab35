//! Writing a robot as URDF, so that one from another kind of file can be fitted and saved.

use std::sync::Arc;

use nalgebra::{Isometry3, Vector3};

use crate::formats::mesh::MeshFile;
use crate::output::escape_html;
use crate::robot::{Coordinate, Geometry, Inertia, JointKind, Link, Mesh, Robot, Shape};

/// A mesh that is not among `files` is written as the box around it.
pub fn write(robot: &Robot, files: &[MeshFile]) -> String {
    let mut lines =
        vec![r#"<?xml version="1.0"?>"#.to_owned(), format!(r#"<robot name="{}">"#, escape_html(&robot.name))];
    for (index, link) in robot.links.iter().enumerate() {
        if let Some(parent) = link.parent {
            lines.extend(joint_lines(robot, parent, index));
        }
        lines.extend(link_lines(link, files));
    }
    lines.join("\n") + "\n</robot>\n"
}

fn link_lines(link: &Link, files: &[MeshFile]) -> Vec<String> {
    let mut lines = vec![format!(r#"  <link name="{}">"#, escape_html(&link.name))];
    lines.extend(link.visuals.iter().filter_map(|part| shape_line("visual", part, files)));
    lines.extend(link.collisions.iter().filter_map(|part| shape_line("collision", part, files)));
    if link.inertia != Inertia::default() {
        let Inertia { mass, centre, about_centre: i } = link.inertia;
        let moments = format!(r#"ixx="{}" iyy="{}" izz="{}""#, i.m11, i.m22, i.m33);
        let products = format!(r#"ixy="{}" ixz="{}" iyz="{}""#, i.m12, i.m13, i.m23);
        let origin = origin(&centre.into());
        lines
            .push(format!(r#"    <inertial>{origin}<mass value="{mass}"/><inertia {moments} {products}/></inertial>"#));
    }
    lines.push("  </link>".to_owned());
    lines
}

/// `None` for each part of a mesh of several colours but the first, which stands for the whole file.
fn shape_line(tag: &str, part: &Geometry, files: &[MeshFile]) -> Option<String> {
    let mut pose = part.link_from_shape;
    let form = match &part.shape {
        Shape::Box { size } => format!(r#"<box size="{}"/>"#, triple(size)),
        Shape::Cylinder { radius, length } => format!(r#"<cylinder radius="{radius}" length="{length}"/>"#),
        Shape::Sphere { radius } => format!(r#"<sphere radius="{radius}"/>"#),
        Shape::Mesh(mesh) => match files.iter().find_map(|file| Some((file, part_number(file, mesh)?))) {
            Some((file, 0)) => {
                format!(r#"<mesh filename="{}" scale="{}"/>"#, escape_html(&file.path), triple(&file.scale))
            }
            Some(_) => return None,
            None => {
                let size;
                (pose, size) = part.bounding_box();
                format!(r#"<box size="{}"/><!-- around a shape that URDF cannot name -->"#, triple(&size))
            }
        },
    };
    // A material's name stands for one colour in the whole file.
    let material = part.colour.map_or(String::new(), |[r, g, b, a]| {
        format!(r#"<material name="{r}_{g}_{b}_{a}"><color rgba="{r} {g} {b} {a}"/></material>"#)
    });
    Some(format!("    <{tag}>{}<geometry>{form}</geometry>{material}</{tag}>", origin(&pose)))
}

fn part_number(file: &MeshFile, mesh: &Arc<Mesh>) -> Option<usize> {
    let whole = Arc::ptr_eq(&file.mesh.whole, mesh).then_some(0);
    whole.or_else(|| file.mesh.by_colour.iter().position(|(part, _)| Arc::ptr_eq(part, mesh)))
}

fn joint_lines(robot: &Robot, parent: usize, child: usize) -> Vec<String> {
    let joint = &robot.links[child].joint;
    let kind = match joint.kind {
        JointKind::Fixed => "fixed",
        JointKind::Prismatic(_) => "prismatic",
        JointKind::Revolute(by) if has_stops(&robot.coordinates[by.coordinate]) => "revolute",
        JointKind::Revolute(_) => "continuous",
    };
    let name = |link: usize| escape_html(&robot.links[link].name);
    let mut lines = vec![
        format!(r#"  <joint name="{}" type="{kind}">"#, escape_html(&joint.name)),
        format!(r#"    <parent link="{}"/><child link="{}"/>"#, name(parent), name(child)),
        format!("    {}", origin(&joint.parent_from_joint)),
    ];
    if let Some(by) = joint.coupling() {
        let leader = &robot.coordinates[by.coordinate];
        let Coordinate { damping, friction, armature, .. } = leader;
        lines.push(format!(r#"    <axis xyz="{}"/>"#, triple(&joint.axis)));
        let [one, other] =
            [leader.lower, leader.upper].map(|stop| if by.ratio == 0.0 { stop } else { by.ratio * stop + by.offset });
        lines.push(limit_line(&Coordinate { lower: one.min(other), upper: one.max(other), ..leader.clone() }, kind));
        lines.push(if leader.link == child {
            format!(r#"    <dynamics damping="{damping}" friction="{friction}" armature="{armature}"/>"#)
        } else {
            format!(
                r#"    <mimic joint="{}" multiplier="{}" offset="{}"/>"#,
                escape_html(&leader.name),
                by.ratio,
                by.offset
            )
        });
    }
    lines.push("  </joint>".to_owned());
    lines
}

fn has_stops(joint: &Coordinate) -> bool {
    joint.lower.is_finite() || joint.upper.is_finite()
}

/// URDF requires an effort and a velocity. Zero stands for no limit.
fn limit_line(joint: &Coordinate, kind: &str) -> String {
    let cap = |limit: f64| if limit.is_finite() { limit } else { 0.0 };
    let mut limits = format!(r#"effort="{}" velocity="{}""#, cap(joint.effort), cap(joint.speed));
    if kind != "continuous" {
        limits = format!(r#"lower="{}" upper="{}" {limits}"#, joint.lower, joint.upper);
    }
    if joint.acceleration.is_finite() {
        limits += &format!(r#" acceleration="{}""#, joint.acceleration);
    }
    format!("    <limit {limits}/>")
}

fn origin(pose: &Isometry3<f64>) -> String {
    format!(r#"<origin xyz="{}" rpy="{}"/>"#, triple(&pose.translation.vector), triple(&roll_pitch_yaw(pose)))
}

/// The angles for which R = Rz(yaw)·Ry(pitch)·Rx(roll).
///
/// Near a pitch of 90°, as in many arms, the yaw is mostly rounding error. So the roll is taken from what the yaw
/// leaves, which makes up for it.
fn roll_pitch_yaw(pose: &Isometry3<f64>) -> Vector3<f64> {
    let r = pose.rotation.to_rotation_matrix().into_inner();
    let yaw = r.m21.atan2(r.m11);
    let pitch = (-r.m31).atan2(r.m11.hypot(r.m21));
    let (sin, cos) = yaw.sin_cos();
    let roll = (sin * r.m13 - cos * r.m23).atan2(cos * r.m22 - sin * r.m12);
    Vector3::new(roll, pitch, yaw)
}

fn triple(vector: &Vector3<f64>) -> String {
    // Adding zero turns −0 into 0.
    format!("{} {} {}", vector.x + 0.0, vector.y + 0.0, vector.z + 0.0)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;
    use std::path::Path;

    use nalgebra::UnitQuaternion;
    use proptest::prelude::*;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::input::Text;
    use crate::robot::random_tree;
    use crate::robot::testing::seeded;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_written_robot_reads_back_the_same(seed: u64, off_upright in prop_oneof![Just(0.0), -1e-7..1e-7]) {
            let mut robot = random_tree(&mut ChaCha8Rng::seed_from_u64(seed), 4, true);
            robot.links[1].joint.parent_from_joint.rotation =
                UnitQuaternion::from_euler_angles(0.3, FRAC_PI_2 + off_upright, -1.0);
            let read = Robot::from_urdf(&Text::new("written", write(&robot, &[])), Path::new("")).unwrap();
            prop_assert_eq!(&read.coordinates, &robot.coordinates);
            for (a, b) in robot.links.iter().zip(&read.links) {
                let [there, back] = [a, b].map(|link| link.joint.parent_from_link(&[0.1, 0.2, 0.3, 0.4]).to_matrix());
                prop_assert!((there - back).norm() < 1e-12);
                prop_assert!((a.inertia.about(&Vector3::x()) - b.inertia.about(&Vector3::x())).norm() < 1e-12);
                prop_assert_eq!(a.collisions.len(), b.collisions.len());
            }
        }
    }
}
