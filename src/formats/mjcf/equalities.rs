//! `<equality>`: joints that are tied to others follow them, as URDF's mimic joints do.

use super::actuators::Drive;
use super::bodies::Tree;
use super::compiler::Compiler;
use super::defaults::Defaults;
use super::document::Node;
use super::followers::{Follows, hand_over};
use super::joints::{self, Joint};
use super::loops::Loop;
use super::warnings::Warnings;
use crate::formats::urdf::MAX_MAGNITUDE;
use crate::input::Result;

/// Closing a loop is a search.
const MOST_LOOPS: usize = 64;

pub fn read<'a>(
    root: &'a Node,
    (compiler, defaults): (&Compiler, &Defaults<'a>),
    (tree, joints): (&Tree, &[Joint]),
    drives: &[Drive],
    warnings: &mut Warnings,
) -> Result<Vec<Follows>> {
    let mut follows: Vec<_> = (0..joints.len()).map(|leader| Follows { leader, ratio: 1.0, offset: 0.0 }).collect();
    let mut connects = Vec::new();
    for node in root.entries("equality") {
        let equality = defaults.apply(node, &["equality"], "main")?;
        if equality.word("active", &["true", "false"])? == "false" {
            continue;
        }
        if node.tag == "connect" && connects.len() < MOST_LOOPS {
            connects.push(equality);
            continue;
        }
        if node.tag != "joint" {
            warnings.add("these equalities are left out, and hold nothing together", format!("<{:.40}>", node.tag));
            continue;
        }
        let [a0, a1, higher @ ..] = equality.leading("polycoef", [0.0, 1.0, 0.0, 0.0, 0.0])?;
        let first = joints::find(joints, tree, node, "joint1")?;
        let second = node.text("joint2").map_or(Ok(None), |_| joints::find(joints, tree, node, "joint2"))?;
        let label = format!("`{:.80}`", node.required("joint1")?);
        let Some((y, x)) = first.zip(second).filter(|_| a1 != 0.0 && higher == [0.0; 3]) else {
            warnings.add("an equality must be a ratio between two joints, so these move on their own", label);
            continue;
        };
        // y − y₀ = a₀ + a₁·(x − x₀), where y₀ and x₀ are the joints' `ref`s. Then the same between their leaders.
        let offset = joints[y].reference + a0 - a1 * joints[x].reference;
        let ratio = a1 * follows[x].ratio / follows[y].ratio;
        let offset = (a1 * follows[x].offset + offset - follows[y].offset) / follows[y].ratio;
        let (y, x) = (follows[y].leader, follows[x].leader);
        if y == x {
            if (ratio - 1.0).abs() + offset.abs() > 1e-9 {
                warnings.add("an equality that contradicts the earlier ones is left out", label);
            }
        } else if drives[y].is_direct && !drives[x].is_direct {
            hand_over(&mut follows, x, Follows { leader: y, ratio: 1.0 / ratio, offset: -offset / ratio });
        } else {
            hand_over(&mut follows, y, Follows { leader: x, ratio, offset });
        }
        let is_sane = |it: &Follows| [it.ratio, 1.0 / it.ratio, it.offset].iter().all(|it| it.abs() <= MAX_MAGNITUDE);
        if !follows.iter().all(is_sane) {
            return Err(node.error("its ratio or offset, with those before it, passes the limit of 1e12"));
        }
    }
    for connect in &connects {
        if !Loop::of(connect, tree, joints, compiler)?.is_some_and(|it| it.close(drives, &mut follows)) {
            let name = connect.text("body1").or(connect.text("site1")).unwrap_or_default();
            let cause = "a <connect> must close a parallelogram that has one driven joint, so these loops fall open";
            warnings.add(cause, format!("`{name:.80}`"));
        }
    }
    for (joint, _) in joints.iter().zip(&follows).filter(|(_, it)| it.ratio == 0.0) {
        warnings.add("these passive joints are held still, so their fingers pinch and do not wrap", joint.node.label());
    }
    Ok(follows)
}
