//! From bodies to links. A link has one joint, at its origin, so a body may need several.
//!
//! MuJoCo applies a body's joints in order, each about its own anchor p, from its `ref`:
//! parent_from_body(q) = parent_from_body · Π shift(p) · motion(q − ref) · shift(−p).

use std::collections::HashSet;

use nalgebra::{Isometry3, Translation3, Vector3};

use super::bodies::Body;
use super::compiler::Compiler;
use super::document::Node;
use super::joints::Joint as FileJoint;
use super::warnings::Warnings;
use crate::formats::urdf::MAX_LINKS;
use crate::input::Result;
use crate::robot::{Inertia, Joint, JointKind, Link};

/// The links, with every joint still fixed.
#[derive(Default)]
pub struct Chain {
    pub links: Vec<Link>,
    /// The body that each link is, if it is one.
    pub body_of_link: Vec<Option<usize>>,
    pub link_of_joint: Vec<usize>,
    link_names: HashSet<String>,
    joint_names: HashSet<String>,
}

pub fn chain(bodies: &[Body], joints: &[FileJoint], compiler: &Compiler, warnings: &mut Warnings) -> Result<Chain> {
    let mut chain = Chain::default();
    chain.reserve_names(bodies, joints)?;
    let mut link_of_body = vec![0; bodies.len()];
    for (index, body) in bodies.iter().enumerate().filter(|(_, body)| !body.is_loose) {
        let name = match body.node.text("name") {
            _ if index == 0 => "world".to_owned(),
            Some(name) => name.to_owned(),
            None => unused(&mut chain.link_names, format!("body{index}")),
        };
        let mut parent = body.parent.map(|parent| link_of_body[parent]);
        let mut parent_from_body = body.parent_from_body;
        let own: Vec<_> = joints.iter().enumerate().filter(|(_, joint)| joint.body == index).collect();
        // A slide's anchor makes no difference.
        let anchor = |joint: &FileJoint| if joint.slides { Vector3::zeros() } else { joint.anchor };
        let carrier = own.last().filter(|(_, joint)| anchor(joint) == Vector3::zeros()).map(|&(number, _)| number);
        for (number, joint) in own {
            let joint_name = match joint.name() {
                Some(name) => name.to_owned(),
                None => unused(&mut chain.joint_names, format!("joint{number}")),
            };
            let link_name = match carrier == Some(number) {
                true => name.clone(),
                false => unused(&mut chain.link_names, format!("{name}_{joint_name}")),
            };
            let parent_from_joint =
                parent_from_body * Translation3::from(anchor(joint)) * joint.motion(-joint.reference);
            let above = Joint { name: joint_name, parent_from_joint, axis: joint.axis, kind: JointKind::Fixed };
            parent = Some(chain.add(joint.node, link_name, parent, above)?);
            chain.link_of_joint.extend(parent);
            parent_from_body = Translation3::from(-anchor(joint)).into();
        }
        let link = match parent.filter(|_| carrier.is_some()) {
            Some(link) => link,
            None => chain.weld(body.node, name, parent, parent_from_body)?,
        };
        link_of_body[index] = link;
        chain.body_of_link[link] = Some(index);

        for site in &body.sites {
            let Some(given) = site.element.node.text("name") else { continue };
            let mut name = given.to_owned();
            if !chain.link_names.insert(name.clone()) {
                name = unused(&mut chain.link_names, format!("{given}_site"));
                warnings.add("sites whose names are taken are given new ones", format!("`{name}`"));
            }
            chain.weld(site.element.node, name, Some(link), site.pose(compiler)?)?;
        }
    }
    Ok(chain)
}

/// Takes `wanted`, or else the same with a number after it.
fn unused(taken: &mut HashSet<String>, wanted: String) -> String {
    let mut name = wanted.clone();
    let mut number = 1;
    while !taken.insert(name.clone()) {
        number += 1;
        name = format!("{wanted}_{number}");
    }
    name
}

impl Chain {
    /// The file's own bodies and joints keep their names, whatever is made up later.
    fn reserve_names(&mut self, bodies: &[Body], joints: &[FileJoint]) -> Result<()> {
        self.joint_names.extend(joints.iter().filter_map(FileJoint::name).map(str::to_owned));
        self.link_names.insert("world".to_owned());
        for body in &bodies[1..] {
            if body.node.text("name").is_some_and(|name| !self.link_names.insert(name.to_owned())) {
                return Err(body.node.error("another body has this name"));
            }
        }
        Ok(())
    }

    fn weld(
        &mut self,
        node: &Node,
        name: String,
        parent: Option<usize>,
        parent_from_joint: Isometry3<f64>,
    ) -> Result<usize> {
        let joint_name = unused(&mut self.joint_names, format!("{name}_weld"));
        let joint = Joint { name: joint_name, parent_from_joint, axis: Vector3::x_axis(), kind: JointKind::Fixed };
        self.add(node, name, parent, joint)
    }

    fn add(&mut self, node: &Node, name: String, parent: Option<usize>, joint: Joint) -> Result<usize> {
        if self.links.len() == MAX_LINKS {
            return Err(node.error(format!("more links than the limit of {MAX_LINKS}")));
        }
        let inertia = Inertia::default();
        self.links.push(Link { name, parent, joint, inertia, visuals: Vec::new(), collisions: Vec::new() });
        self.body_of_link.push(None);
        Ok(self.links.len() - 1)
    }
}
