//! Hinges and slides as the file gives them, and where the first keyframe puts each.

use nalgebra::{Isometry3, Translation3, Unit, UnitQuaternion, Vector3};

use super::bodies::{Framed, Tree};
use super::compiler::{Compiler, unit};
use super::defaults::Element;
use super::document::Node;
use super::warnings::Warnings;
use crate::formats::urdf::MAX_JOINTS;
use crate::input::{Result, did_you_mean};

/// In SI units.
pub struct Joint<'a> {
    pub node: &'a Node,
    pub body: usize,
    pub slides: bool,
    /// A point on the axis, and the axis, in the body's frame.
    pub anchor: Vector3<f64>,
    pub axis: Unit<Vector3<f64>>,
    /// Its value with the bodies where the file places them.
    pub reference: f64,
    pub home: f64,
    pub range: [f64; 2],
    /// Of all its actuators together.
    pub force_range: [f64; 2],
    pub damping: f64,
    pub friction: f64,
    pub armature: f64,
    pub stiffness: f64,
    /// Its value with the spring at rest.
    pub rest: f64,
}

/// In the order of `qpos`.
pub fn read<'a>(root: &Node, tree: &Tree<'a>, compiler: &Compiler, warnings: &mut Warnings) -> Result<Vec<Joint<'a>>> {
    let mut joints: Vec<Joint> = Vec::new();
    for (index, body) in tree.bodies.iter().enumerate() {
        for framed in &body.joints {
            let joint = joint(framed, index, compiler, warnings)?;
            if joints.len() == MAX_JOINTS {
                return Err(joint.node.error(format!("more moving joints than the limit of {MAX_JOINTS}")));
            }
            if joint.name().is_some() && joints.iter().any(|other| other.name() == joint.name()) {
                return Err(joint.node.error("another joint has this name"));
            }
            joints.push(joint);
        }
    }
    if let Some(key) = root.entries("keyframe").next() {
        follow_keyframe(key, tree, &mut joints, warnings)?;
    }
    Ok(joints)
}

/// A keyframe is in radians whatever the file's unit, and may stop short. An attached model's is for its own joints.
fn follow_keyframe(key: &Node, tree: &Tree, joints: &mut [Joint], warnings: &mut Warnings) -> Result<()> {
    /// A position and a quaternion.
    const FREE_JOINT: usize = 7;
    let qpos = key.list("qpos")?.unwrap_or_default();
    let (mut addresses, mut length) = (Vec::new(), 0);
    let is_for = |node: &Node| key.model() == 0 || key.model() == node.model();
    let mut waiting = joints.iter().enumerate().peekable();
    for (index, body) in tree.bodies.iter().enumerate() {
        length += if body.floats && is_for(body.node) { FREE_JOINT } else { 0 };
        while let Some((number, _)) = waiting.next_if(|(_, joint)| joint.body == index) {
            if is_for(body.node) {
                addresses.push((number, length));
                length += 1;
            }
        }
    }
    if !qpos.is_empty() && (tree.has_gap || (key.model() > 0 && qpos.len() != length)) {
        warnings.say("the keyframe is not used, as some of the bodies that it is for are left out".to_owned());
    } else if qpos.len() > length {
        return Err(key.error(format!("its `qpos` has {} numbers, but the model has {length}", qpos.len())));
    } else {
        for (joint, address) in addresses.into_iter().filter(|&(_, address)| address < qpos.len()) {
            joints[joint].home = qpos[address];
        }
    }
    Ok(())
}

fn joint<'a>(framed: &Framed<'a>, body: usize, compiler: &Compiler, warnings: &mut Warnings) -> Result<Joint<'a>> {
    let Framed { element, body_from_frame } = framed;
    let slides = element.text("type") == Some("slide");
    let to_si = if slides { 1.0 } else { compiler.of(element.node).angle };
    let axis = unit(element.node, "axis", element.vector("axis")?.unwrap_or(Vector3::z()))?;
    let anchor = element.vector("pos")?.unwrap_or_default();
    let reference = to_si * element.number("ref")?.unwrap_or(0.0);
    if element.is_set("springdamper") || element.is_set("springyield") {
        warnings.add("`springdamper` and `springyield` are left out", element.node.label());
    }
    Ok(Joint {
        node: element.node,
        body,
        slides,
        anchor: body_from_frame.transform_point(&anchor.into()).coords,
        axis: body_from_frame.rotation * axis,
        reference,
        home: reference,
        range: compiler.range(element, "range", "limited")?.map(|limit| to_si * limit),
        force_range: compiler.range(element, "actuatorfrcrange", "actuatorfrclimited")?,
        damping: linear_term(element, "damping", warnings)?,
        friction: element.not_negative("frictionloss")?.unwrap_or(0.0),
        armature: element.not_negative("armature")?.unwrap_or(0.0),
        stiffness: linear_term(element, "stiffness", warnings)?,
        rest: to_si * element.number("springref")?.unwrap_or(0.0),
    })
}

/// Damping and stiffness may be polynomials.
pub fn linear_term(element: &Element, name: &str, warnings: &mut Warnings) -> Result<f64> {
    let [linear, higher @ ..] = element.leading(name, [0.0; 3])?;
    if higher != [0.0; 2] {
        warnings.add("damping and stiffness keep only their linear term", element.node.label());
    }
    if linear < 0.0 { Err(element.node.error(format!("its `{name}` is negative: {linear}"))) } else { Ok(linear) }
}

/// The joint that `user` names in `attribute`. `None` if it may be one that was left out.
pub fn find(joints: &[Joint], tree: &Tree, user: &Node, attribute: &str) -> Result<Option<usize>> {
    let name = user.required(attribute)?;
    let found = joints.iter().position(|joint| joint.name() == Some(name));
    if found.is_some() || tree.has_gap || tree.free_joints.contains(name) {
        return Ok(found);
    }
    Err(user
        .error(format!("there is no joint `{name}`"))
        .help(did_you_mean(name, joints.iter().filter_map(Joint::name))))
}

impl<'a> Joint<'a> {
    pub fn name(&self) -> Option<&'a str> {
        self.node.text("name")
    }

    /// The motion of turning or sliding by `amount`, in a frame at the anchor.
    pub fn motion(&self, amount: f64) -> Isometry3<f64> {
        if self.slides {
            Translation3::from(self.axis.scale(amount)).into()
        } else {
            Isometry3::from_parts(Translation3::identity(), UnitQuaternion::from_axis_angle(&self.axis, amount))
        }
    }
}
