//! What the actuators can exert at each joint. How they would choose to is the business of a scene's controller.

use std::collections::HashMap;

use super::bodies::Tree;
use super::compiler::{Compiler, UNLIMITED};
use super::defaults::{ACTUATORS, Defaults, Element};
use super::document::Node;
use super::joints::{self, Joint, linear_term};
use super::warnings::Warnings;
use crate::input::Result;

/// The actuators of one joint.
#[derive(Clone, Copy, Default)]
pub struct Drive {
    /// The least and the most that they give together. `None` if it has none.
    pub range: Option<[f64; 2]>,
    /// Whether one acts on the joint itself, and not through a tendon.
    pub is_direct: bool,
    pub damping: f64,
    pub armature: f64,
}

/// The joints that a force acts on, and the factor by which it reaches each.
type Levers = Vec<(usize, f64)>;

pub fn read<'a>(
    root: &'a Node,
    (compiler, defaults): (&Compiler, &Defaults<'a>),
    (tree, joints): (&Tree, &[Joint]),
    warnings: &mut Warnings,
) -> Result<Vec<Drive>> {
    let tendons = fixed_tendons(root, defaults, (tree, joints), warnings)?;
    let options = Element { node: root, layers: root.all("option").collect() };
    let groups = options.giving("actuatorgroupdisable").map(|option| option.list("actuatorgroupdisable"));
    let disabled = groups.transpose()?.flatten().unwrap_or_default();
    let mut drives = vec![Drive::default(); joints.len()];
    for node in root.entries("actuator") {
        let actuator = defaults.apply(node, &ACTUATORS, "main")?;
        if disabled.contains(&actuator.number("group")?.unwrap_or(0.0)) {
            continue;
        }
        let direct = ["joint", "jointinparent"].into_iter().find(|name| node.text(name).is_some());
        let levers = match direct {
            Some(attribute) => joints::find(joints, tree, node, attribute)?.map(|joint| vec![(joint, 1.0)]),
            None => node.text("tendon").and_then(|tendon| tendons.get(tendon)).cloned(),
        };
        let Some(levers) = levers else {
            warnings.add("actuators that act on no hinge, slide or fixed tendon are left out", node.label());
            continue;
        };
        let [gear, ..] = actuator.leading("gear", [1.0, 0.0, 0.0, 0.0, 0.0, 0.0])?;
        let force = force_range(&actuator, compiler, warnings)?;
        let damping = linear_term(&actuator, "damping", warnings)?;
        let armature = actuator.not_negative("armature")?.unwrap_or(0.0);
        if direct.is_none() && damping + armature > 0.0 {
            warnings.add("the damping and armature of actuators on tendons are left out", node.label());
        }
        for (joint, lever) in levers {
            let drive = &mut drives[joint];
            drive.range = Some(sum(drive.range.unwrap_or_default(), scaled(force, gear * lever)));
            if direct.is_some() {
                drive.is_direct = true;
                drive.damping += gear * gear * damping;
                drive.armature += gear * gear * armature;
            }
        }
    }
    for (drive, joint) in drives.iter_mut().zip(joints) {
        drive.range = drive.range.map(|range| clamped(range, joint.force_range));
    }
    Ok(drives)
}

/// A motor's force is gain · control, so its `ctrlrange` bounds it. One with a state has gain · state, which `actrange`
/// bounds. A servo's control is a target, which bounds nothing.
fn force_range(actuator: &Element, compiler: &Compiler, warnings: &mut Warnings) -> Result<[f64; 2]> {
    let mut gain = 1.0;
    let mut has_bias = false;
    let mut gain_varies = false;
    let mut dynamics = "none";
    for layer in &actuator.layers {
        match layer.tag.as_str() {
            "motor" => (gain, has_bias, gain_varies, dynamics) = (1.0, false, false, "none"),
            "general" => {
                has_bias = layer.text("biastype").map_or(has_bias, |kind| kind != "none");
                gain_varies = layer.text("gaintype").map_or(gain_varies, |kind| kind != "fixed");
                dynamics = layer.text("dyntype").unwrap_or(dynamics);
            }
            _ => has_bias = true,
        }
        for name in ["gainprm", "kp"] {
            gain = layer.list(name)?.and_then(|values| values.first().copied()).unwrap_or(gain);
        }
    }
    let mut force = UNLIMITED;
    if gain_varies || ["cylinder", "muscle", "dcmotor", "damper"].contains(&actuator.node.tag.as_str()) {
        warnings
            .add("of all that bounds the force of these actuators, only `forcerange` counts", actuator.node.label());
    } else if has_bias {
        warnings.unused("the actuators' own control laws");
    } else {
        // A filter's state settles at the control, and an integrator's goes on past it.
        let follows_control = ["none", "filter", "filterexact"].contains(&dynamics);
        let control = if follows_control { compiler.range(actuator, "ctrlrange", "ctrllimited")? } else { UNLIMITED };
        let state = if dynamics == "none" { UNLIMITED } else { compiler.range(actuator, "actrange", "actlimited")? };
        force = scaled(clamped(control, state), gain);
    }
    Ok(clamped(force, compiler.range(actuator, "forcerange", "forcelimited")?))
}

/// A fixed tendon's length is Σ coef · q, so a force along it reaches each joint multiplied by `coef`.
fn fixed_tendons<'a>(
    root: &'a Node,
    defaults: &Defaults<'a>,
    (tree, joints): (&Tree, &[Joint]),
    warnings: &mut Warnings,
) -> Result<HashMap<&'a str, Levers>> {
    let mut tendons = HashMap::new();
    for node in root.entries("tendon") {
        let tendon = defaults.apply(node, &["tendon"], "main")?;
        let forces = ["stiffness", "damping", "frictionloss", "armature", "range", "actuatorfrcrange"];
        if node.tag != "fixed" || forces.iter().any(|name| tendon.is_set(name)) {
            warnings.add("the forces and limits of tendons are left out", node.label());
        }
        let mut coefficients = vec![0.0; joints.len()];
        for term in node.all("joint") {
            if let Some(joint) = joints::find(joints, tree, term, "joint")? {
                coefficients[joint] += Element::plain(term).number("coef")?.unwrap_or(0.0);
            }
        }
        if let Some(name) = node.text("name").filter(|_| node.tag == "fixed") {
            tendons.insert(name, coefficients.into_iter().enumerate().filter(|&(_, lever)| lever != 0.0).collect());
        }
    }
    Ok(tendons)
}

pub fn scaled([lower, upper]: [f64; 2], factor: f64) -> [f64; 2] {
    if factor > 0.0 {
        [factor * lower, factor * upper]
    } else if factor < 0.0 {
        [factor * upper, factor * lower]
    } else {
        [0.0; 2]
    }
}

pub fn sum(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0] + b[0], a[1] + b[1]]
}

fn clamped(range: [f64; 2], [lower, upper]: [f64; 2]) -> [f64; 2] {
    range.map(|end| end.clamp(lower, upper))
}
