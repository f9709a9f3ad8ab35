//! Putting a file's links and joints in order, as a tree.

use std::collections::HashMap;

use super::element::Element;
use crate::input::{Result, did_you_mean};

pub const MAX_LINKS: usize = 4096;

/// A link, and the joint and earlier entry that it hangs from.
pub struct Branch<'a> {
    pub link: Element<'a>,
    pub from: Option<(Element<'a>, usize)>,
}

/// Depth first, siblings in the order of their joints in the file.
pub fn order<'a>(robot: Element<'a>, warnings: &mut Vec<String>) -> Result<Vec<Branch<'a>>> {
    let (links, joints) = (uniquely_named(robot, "link", warnings)?, uniquely_named(robot, "joint", warnings)?);
    let names = links.iter().filter_map(|link| link.attribute("name"));
    let index: HashMap<&str, usize> = names.clone().zip(0..).collect();
    let end = |joint: Element, tag| {
        let end = joint.required_child(tag)?;
        let name = end.required("link")?;
        let unknown = || end.error(format!("its {tag} `{name}` is not a link")).help(did_you_mean(name, names.clone()));
        index.get(name).copied().ok_or_else(unknown)
    };

    let mut above: Vec<Option<(Element, usize)>> = vec![None; links.len()];
    let mut below = vec![Vec::new(); links.len()];
    for &joint in &joints {
        let (parent, child) = (end(joint, "parent")?, end(joint, "child")?);
        if let Some((other, _)) = above[child].replace((joint, parent)) {
            let (child, other) = (links[child].required("name")?, other.required("name")?);
            return Err(closes_a_loop(joint, &format!("`{child}` is already the child of `{other}`")));
        }
        below[parent].push(child);
    }
    refuse_cycles(&above)?;

    let is_stray =
        |&link: &usize| !joints.is_empty() && below[link].is_empty() && links[link].elements().next().is_none();
    let (strays, roots): (Vec<_>, Vec<_>) = (0..links.len()).filter(|&link| above[link].is_none()).partition(is_stray);
    warnings.extend(
        strays.first().map(|&link| links[link].warning("it is empty and no joint connects it, so it is left out")),
    );
    let mut roots = roots.into_iter();
    let root = roots.next().ok_or_else(|| {
        robot.error("the robot has no <link>").help("if this file only defines macros, load the one that calls them")
    })?;
    if let Some(second) = roots.next() {
        let root = links[root].required("name")?;
        return Err(links[second]
            .error(format!("no joint connects it to `{root}`"))
            .help("a robot is one tree of links"));
    }
    let mut ordered = Vec::with_capacity(links.len());
    let mut waiting = vec![(root, 0)];
    while let Some((link, parent)) = waiting.pop() {
        waiting.extend(below[link].iter().rev().map(|&child| (child, ordered.len())));
        ordered.push(Branch { link: links[link], from: above[link].map(|(joint, _)| (joint, parent)) });
    }
    Ok(ordered)
}

/// One that is written twice, letter for letter, counts once.
fn uniquely_named<'a>(robot: Element<'a>, tag: &'static str, warnings: &mut Vec<String>) -> Result<Vec<Element<'a>>> {
    if let Some(extra) = robot.children(tag).nth(MAX_LINKS) {
        return Err(extra.error(format!("more {tag}s than the limit of {MAX_LINKS}")));
    }
    let words = |part: Element<'a>| part.node.document().input_text()[part.node.range()].split_whitespace();
    let (mut parts, mut seen, mut repeated) = (Vec::new(), HashMap::new(), None);
    for part in robot.children(tag) {
        match seen.insert(part.required("name")?, part) {
            None => parts.push(part),
            Some(first) if words(first).eq(words(part)) => repeated = repeated.or(Some(part)),
            Some(_) => return Err(part.error(format!("another {tag} has this name"))),
        }
    }
    warnings.extend(repeated.map(|part| part.warning("it is written twice, and counts once")));
    Ok(parts)
}

fn refuse_cycles(above: &[Option<(Element, usize)>]) -> Result<()> {
    let mut reached_from = vec![None; above.len()];
    for start in 0..above.len() {
        let mut link = start;
        while let Some((joint, parent)) = above[link].filter(|_| reached_from[link].is_none()) {
            reached_from[link] = Some(start);
            if reached_from[parent] == Some(start) {
                return Err(closes_a_loop(joint, "its child is also above it"));
            }
            link = parent;
        }
    }
    Ok(())
}

fn closes_a_loop(joint: Element, how: &str) -> crate::input::Error {
    joint
        .error(format!("it closes a loop: {how}"))
        .help("URDF describes trees; cut the loop, and use <mimic> if it fits")
}
