//! Reading URDF. Tags that are not URDF's own, such as `<gazebo>`, are passed over.

mod element;
mod joints;
mod leftovers;
mod shapes;
#[cfg(test)]
mod tests;
mod tree;
mod unread;
mod write;

use std::path::Path;

use nalgebra::{Matrix3, Vector3};

pub use self::element::MAX_MAGNITUDE;
use self::element::{Element, Placer};
pub use self::joints::MAX_JOINTS;
pub use self::leftovers::is_whole_without_xacro;
pub use self::tree::MAX_LINKS;
pub use self::write::write;
use super::source::Detail;
use crate::input::{Result, Text, parse_xml};
use crate::robot::{Inertia, Link, Robot};

pub const FORMATS: &str = "armlab reads URDF, xacro, MJCF, and Denavit–Hartenberg tables in TOML";

impl Robot {
    /// Reads plain URDF. Meshes are looked for from `folder`.
    pub(crate) fn from_urdf(text: &Text, folder: &Path) -> Result<Self> {
        read(text, &|offset| text.place(offset), folder, Detail::Everything)
    }
}

pub fn read(text: &Text, placer: Placer, folder: &Path, detail: Detail) -> Result<Robot> {
    let document = parse_xml(text)?;
    let file = Element { node: document.root_element(), placer };
    if !file.tag().eq_ignore_ascii_case("robot") {
        return Err(file
            .error(format!("this is not URDF: it starts with <{}>, not <robot>", file.tag()))
            .help(FORMATS));
    }
    let mut warnings = unread::warnings(file);
    let tree = tree::order(file, &mut warnings)?;
    let (joints, coordinates) = joints::read(&tree, &mut warnings)?;
    if coordinates.is_empty() {
        return Err(file.error("the robot has no joint that moves").help("add a revolute or prismatic <joint>"));
    }
    let mut links = Vec::with_capacity(tree.len());
    for (branch, joint) in tree.iter().zip(joints) {
        let (name, parent) = (branch.link.required("name")?.to_owned(), branch.from.map(|(_, parent)| parent));
        let inertia = inertia(branch.link, &mut warnings)?;
        links.push(Link { name, parent, joint, inertia, visuals: Vec::new(), collisions: Vec::new() });
    }
    let name = file.attribute("name").unwrap_or("robot").to_owned();
    let mut robot = Robot { warnings, ..Robot::new(name, links, coordinates) };
    robot.tip = robot.default_tip();
    if detail != Detail::NoShapes {
        shapes::add(&mut robot, file, &tree, folder, detail)?;
    }
    Ok(robot)
}

fn inertia(link: Element, warnings: &mut Vec<String>) -> Result<Inertia> {
    let Some(inertial) = link.child("inertial") else { return Ok(Inertia::default()) };
    let mass = inertial.child("mass").map_or(Ok(None), |mass| mass.not_negative("value"))?.unwrap_or(0.0);
    let mut about_centre = Matrix3::zeros();
    if let Some(tensor) = inertial.child("inertia") {
        for (name, row, column) in
            [("ixx", 0, 0), ("iyy", 1, 1), ("izz", 2, 2), ("ixy", 0, 1), ("ixz", 0, 2), ("iyz", 1, 2)]
        {
            let value = if row == column { tensor.not_negative(name)? } else { tensor.number(name)? }.unwrap_or(0.0);
            (about_centre[(row, column)], about_centre[(column, row)]) = (value, value);
        }
    }
    let inertia = Inertia { mass, centre: Vector3::zeros(), about_centre };
    warnings.extend(inertia.warning(link.required("name")?));
    Ok(inertia.transformed(&inertial.origin()?))
}
