//! `controller.model`: giving the controller a fitted robot, while the plant stays the arm that it was.

use super::check::{Checked, blame, invalid};
use crate::formats::RobotSource;
use crate::input::{Error, Result, Text};
use crate::robot::{PairedFinger, Robot};

const KEY: &str = "controller.model";

/// Whether a value of `controller.model` is URDF itself, and not the name of a file.
pub fn is_urdf(source: &str) -> bool {
    source.trim_start().starts_with('<')
}

/// Gives `robot` the inertias, damping, dry friction and armature of the robot in `source`, matched by name.
///
/// It is the same arm, so if it is xacro it takes the same `arguments`.
pub fn adopt(robot: &mut Robot, source: &str, arguments: Vec<(String, String)>) -> Checked<()> {
    let fitted = match is_urdf(source) {
        true => Robot::parse_without_shapes(&Text::new(KEY, source)),
        false => Robot::load_without_shapes(RobotSource { path: source.into(), arguments }),
    };
    let same_arm = |error: Error| error.help("it must be the scene's own robot, as `armlab fit` writes it");
    let mut fitted = fitted.map_err(blame(KEY))?;
    if let Some(PairedFinger { leader, .. }) = &robot.paired_finger {
        fitted.pair_fingers(Some(leader));
    }
    copy_dynamics(&fitted, robot).map_err(same_arm).map_err(blame(KEY))?;
    match robot.massless_joints().first() {
        Some(&joint) => Err(invalid(KEY, format!("gives `{}` no mass to move", robot.coordinates[joint].name))),
        None => Ok(()),
    }
}

fn copy_dynamics(from: &Robot, to: &mut Robot) -> Result<()> {
    for link in &mut to.links {
        link.inertia = from.links[from.link_named(&link.name)?].inertia;
    }
    for joint in &mut to.coordinates {
        let fitted = &from.coordinates[from.coordinate_named(&joint.name)?];
        (joint.damping, joint.friction, joint.armature) = (fitted.damping, fitted.friction, fitted.armature);
    }
    Ok(())
}
