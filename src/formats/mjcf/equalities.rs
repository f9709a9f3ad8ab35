//! `<equality>`: joints that are tied to others follow them, as URDF's mimic joints do.

use super::actuators::Drive;
use super::bodies::Tree;
use super::defaults::Defaults;
use super::document::Node;
use super::joints::{self, Joint};
use super::warnings::Warnings;
use crate::formats::urdf::MAX_MAGNITUDE;
use crate::input::Result;

/// A joint's value is `ratio` times its leader's, plus `offset`. A free joint leads itself.
#[derive(Clone, Copy)]
pub struct Follows {
    pub leader: usize,
    pub ratio: f64,
    pub offset: f64,
}

pub fn read<'a>(
    root: &'a Node,
    defaults: &Defaults<'a>,
    (tree, joints): (&Tree, &[Joint]),
    drives: &[Drive],
    warnings: &mut Warnings,
) -> Result<Vec<Follows>> {
    let mut follows: Vec<_> = (0..joints.len()).map(|leader| Follows { leader, ratio: 1.0, offset: 0.0 }).collect();
    for node in root.entries("equality") {
        let equality = defaults.apply(node, &["equality"], "main")?;
        if equality.word("active", &["true", "false"])? == "false" {
            continue;
        }
        if node.tag != "joint" {
            warnings
                .add("only joint equalities are kept, so these hold nothing together", format!("<{:.40}>", node.tag));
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
    Ok(follows)
}

/// Makes the leader `old`, and so all that follow it, follow another.
fn hand_over(follows: &mut [Follows], old: usize, new: Follows) {
    for joint in follows.iter_mut().filter(|joint| joint.leader == old) {
        joint.leader = new.leader;
        joint.offset += joint.ratio * new.offset;
        joint.ratio *= new.ratio;
    }
}
