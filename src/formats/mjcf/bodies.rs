//! The tree of bodies, in MuJoCo's order, with its `<frame>`s worked into what they hold.

use std::collections::HashSet;

use nalgebra::Isometry3;

use super::compiler::Compiler;
use super::defaults::{Defaults, Element};
use super::document::Node;
use super::warnings::Warnings;
use crate::input::Result;

/// An element in a body, and the frames between the two.
pub struct Framed<'a> {
    pub element: Element<'a>,
    pub body_from_frame: Isometry3<f64>,
}

pub struct Body<'a> {
    pub node: &'a Node,
    /// An earlier body. The first is the world, and has none.
    pub parent: Option<usize>,
    /// With its joints at their `ref`.
    pub parent_from_body: Isometry3<f64>,
    pub inertial: Option<Framed<'a>>,
    /// Hinges and slides.
    pub joints: Vec<Framed<'a>>,
    /// Whether it has a free joint.
    pub floats: bool,
    /// Whether it is part of an object that floats and has no other joint, such as a cube to pick up.
    pub is_loose: bool,
    /// Whether it is the world, or stands in it and carries no joint, such as a table.
    pub is_scenery: bool,
    pub geoms: Vec<Framed<'a>>,
    pub sites: Vec<Framed<'a>>,
}

pub struct Tree<'a> {
    pub bodies: Vec<Body<'a>>,
    /// Whether anything was left out that may have had joints, and so a place in `qpos`.
    pub has_gap: bool,
    pub free_joints: HashSet<&'a str>,
}

impl Framed<'_> {
    /// Where it is in the body.
    pub fn pose(&self, compiler: &Compiler) -> Result<Isometry3<f64>> {
        Ok(self.body_from_frame * compiler.pose(&self.element)?)
    }
}

pub fn read<'a>(
    root: &'a Node,
    compiler: &Compiler,
    defaults: &Defaults<'a>,
    warnings: &mut Warnings,
) -> Result<Tree<'a>> {
    let mut walk = Walk {
        compiler,
        defaults,
        warnings,
        tree: Tree { bodies: Vec::new(), has_gap: false, free_joints: HashSet::new() },
    };
    walk.add_body(root, None, Isometry3::identity());
    for world in root.all("worldbody") {
        walk.visit(world, 0, Isometry3::identity(), "main")?;
    }
    let mut tree = walk.tree;
    mark_what_is_no_arm(&mut tree.bodies, warnings);
    Ok(tree)
}

struct Walk<'a, 'b> {
    compiler: &'b Compiler<'b>,
    defaults: &'b Defaults<'a>,
    warnings: &'b mut Warnings,
    tree: Tree<'a>,
}

impl<'a> Walk<'a, '_> {
    fn add_body(&mut self, node: &'a Node, parent: Option<usize>, parent_from_body: Isometry3<f64>) -> usize {
        self.tree.bodies.push(Body {
            node,
            parent,
            parent_from_body,
            inertial: None,
            joints: Vec::new(),
            floats: false,
            is_loose: false,
            is_scenery: parent.is_none(),
            geoms: Vec::new(),
            sites: Vec::new(),
        });
        self.tree.bodies.len() - 1
    }

    /// Reads what `holder` holds, which is `body` or a frame in it.
    fn visit(&mut self, holder: &'a Node, body: usize, body_from_frame: Isometry3<f64>, class: &'a str) -> Result<()> {
        let class = self.defaults.class(holder, "childclass", class)?;
        for node in &holder.children {
            let pose = || self.compiler.pose(&Element::plain(node)).map(|pose| body_from_frame * pose);
            match node.tag.as_str() {
                "frame" => self.visit(node, body, pose()?, class)?,
                "body" => {
                    let child = self.add_body(node, Some(body), pose()?);
                    if Element::plain(node).is_set("gravcomp") {
                        self.warnings
                            .add("`gravcomp` is left out, so these bodies have their full weight", node.label());
                    }
                    self.visit(node, child, Isometry3::identity(), class)?;
                }
                "attach" | "replicate" | "composite" | "flexcomp" => {
                    self.tree.has_gap = true;
                    self.warnings.add("the bodies that these tags make are left out", format!("<{}>", node.tag));
                }
                "inertial" | "joint" | "freejoint" | "geom" | "site" => {
                    let element = self.defaults.apply(node, &[&node.tag], class)?;
                    if node.tag == "freejoint" || element.text("type") == Some("free") {
                        self.tree.free_joints.extend(node.text("name"));
                    }
                    self.tree.bodies[body].add(Framed { element, body_from_frame })?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl<'a> Body<'a> {
    fn add(&mut self, part: Framed<'a>) -> Result<()> {
        let node = part.element.node;
        match node.tag.as_str() {
            "geom" => self.geoms.push(part),
            "site" => self.sites.push(part),
            _ if self.parent.is_none() => return Err(node.error("it must be inside a <body>")),
            "inertial" if self.inertial.is_some() => return Err(node.error("its body already has one")),
            "inertial" => self.inertial = Some(part),
            "freejoint" => self.floats = true,
            _ => match part.element.word("type", &["hinge", "slide", "free", "ball"])? {
                "free" => self.floats = true,
                "ball" => return Err(node.error("ball joints are not supported").help("build it from three hinges")),
                _ => self.joints.push(part),
            },
        }
        Ok(())
    }
}

fn mark_what_is_no_arm(bodies: &mut [Body], warnings: &mut Warnings) {
    let mut carries_a_joint: Vec<bool> = bodies.iter().map(|body| !body.joints.is_empty()).collect();
    for (index, body) in bodies.iter().enumerate().rev() {
        if let Some(parent) = body.parent {
            carries_a_joint[parent] |= carries_a_joint[index];
        }
    }
    for index in 0..bodies.len() {
        let in_loose = bodies[index].parent.is_some_and(|parent| bodies[parent].is_loose);
        let in_scenery = bodies[index].parent.is_some_and(|parent| bodies[parent].is_scenery);
        let body = &mut bodies[index];
        body.is_scenery |= in_scenery && !body.floats && !carries_a_joint[index];
        body.is_loose = in_loose || (body.floats && !carries_a_joint[index]);
        if body.floats && body.is_loose {
            warnings.add("free objects are left out", body.node.label());
        } else if body.floats {
            warnings.add("free joints are left out, so these bodies are held still", body.node.label());
        }
    }
}
