//! Naming the sections, tags and attributes that are not read.

use super::compiler::ORIENTATIONS;
use super::defaults::{ACTUATORS, Element};
use super::document::Node;
use super::warnings::Warnings;
use crate::input::Result;

/// MJCF's attributes for the elements where a misspelt one would move or weigh something.
const ATTRIBUTES: [(&str, &str); 11] = [
    (
        "compiler",
        "alignfree angle assetdir autolimits balanceinertia boundinertia boundmass conflict convexhull coordinate \
         discardvisual eulerseq fitaabb fusestatic inertiafromgeom inertiagrouprange meshdir passthrough savecanonical \
         savecompiled saveinertial settotalmass strippath texturedir usethread",
    ),
    (
        "option",
        "actuatorgroupdisable apirate ccd_iterations ccd_tolerance collision cone density fricmix gravity impratio \
         integrator iterations jacobian ls_iterations ls_tolerance magnetic mpr_iterations mpr_tolerance \
         noslip_iterations noslip_tolerance o_friction o_margin o_solimp o_solref sdf_initpoints sdf_iterations \
         sleep_tolerance solmix solver timestep tolerance viscosity wind",
    ),
    ("body", "childclass fuse gravcomp mocap pos simple sleep"),
    ("frame", "childclass pos"),
    ("inertial", "diaginertia fullinertia mass pos"),
    (
        "joint",
        "actuatorfrclimited actuatorfrcrange actuatorgravcomp armature axis damping frictionloss limited margin pos \
         range ref solimpfriction solimplimit solreffriction solreflimit springdamper springref springyield stiffness \
         type active joint1 joint2 polycoef solimp solref coef joint",
    ),
    (
        "geom",
        "adhesion castshadow conaffinity condim contype density fitscale fluidcoef fluidshape friction fromto gap \
         hfield margin mass material mesh pos priority rgba shellinertia size solimp solmix solref surfacevel type",
    ),
    ("site", "fromto material mesh pos rgba size type"),
    (
        "mesh",
        "builtin content_type face facetexcoord file inertia material maxhullvert normal params refpos refquat scale \
         smoothnormal texcoord vertex",
    ),
    ("key", "act ctrl mpos mquat qpos qvel time"),
    ("default", ""),
];
const ACTUATOR_ATTRIBUTES: &str = "actdim actearly actlimited actrange armature biasprm biastype body cranklength \
    cranksite ctrllimited ctrlrange damping dampratio delay dynprm dyntype ffrange forcelimited forcerange gainprm \
    gaintype gear inheritrange input interp joint jointinparent kp kv lengthrange nsample refsite site slidersite \
    tendon timeconst velrange";

/// Tags that are read, or that are warned of where the robot is built.
const READ: &str = "compiler option default asset worldbody body frame inertial joint freejoint geom site mesh \
    material equality actuator keyframe key attach replicate composite flexcomp model flag";
/// Tags that do not change how an arm moves in free air.
const IDLE: &str = "light camera sensor contact pair texture skin hfield visual statistic size custom";
/// Flags that switch off a part of the physics that armlab keeps.
const FLAGS: [&str; 10] = [
    "gravity",
    "constraint",
    "equality",
    "frictionloss",
    "limit",
    "passive",
    "spring",
    "damper",
    "clampctrl",
    "actuation",
];

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

pub fn survey(root: &Node, warnings: &mut Warnings) -> Result<()> {
    for section in &root.children {
        visit(section, warnings);
    }
    let options = Element { node: root, layers: root.all("option").collect() };
    if options.numbers("gravity")?.is_some_and(|gravity| gravity != [0.0, 0.0, -9.81]) {
        warnings.say("the file's gravity is not used: a scene sets `world.gravity`".to_owned());
    }
    for name in ["density", "viscosity"].into_iter().filter(|name| options.is_set(name)) {
        warnings.add("the drag of air or water is left out", format!("`{name}`"));
    }
    for flags in root.entries("option") {
        for name in FLAGS.into_iter().filter(|name| flags.text(name) == Some("disable")) {
            warnings.add("flags that disable part of the physics are not followed", format!("`{name}`"));
        }
    }
    if root.all("compiler").any(|compiler| compiler.text("fitaabb") == Some("true")) {
        warnings.say("`fitaabb` is not followed: a shape is fitted to its mesh's inertia".to_owned());
    }
    Ok(())
}

fn visit(node: &Node, warnings: &mut Warnings) {
    let tag = node.tag.as_str();
    if has(IDLE, tag) {
        return warnings.unused(format!("<{tag}>"));
    }
    // What these hold is warned of with the actuators and the equalities.
    if has("tendon connect weld", tag) {
        return;
    }
    if !has(READ, tag) && !ACTUATORS.contains(&tag) {
        return warnings.add("these tags are not read", format!("<{tag:.40}>"));
    }
    let known = ATTRIBUTES.iter().find(|(known, _)| *known == tag).map(|&(_, known)| known);
    if let Some(known) =
        known.or(has("general motor position velocity intvelocity", tag).then_some(ACTUATOR_ATTRIBUTES))
    {
        let can_turn = has("body frame inertial geom site", tag);
        for name in node.attributes.keys() {
            if !(has(known, name) || has("name class group user", name) || can_turn && ORIENTATIONS.contains(&&**name))
            {
                warnings.add("these attributes are unknown, and are not read", format!("<{tag} {name:.40}>"));
            }
        }
    }
    for child in node.children.iter().filter(|_| tag != "material") {
        visit(child, warnings);
    }
}
