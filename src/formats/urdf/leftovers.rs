//! Xacro's tags, left behind in a file that was published as finished URDF. Other programs pass over them.

use roxmltree::Node;

use crate::input::{Text, parse_xml};

/// What these hold does not move or weigh anything.
const LOOKS: [&str; 4] = ["visual", "material", "gazebo", "transmission"];

pub fn is_xacro(node: Node) -> bool {
    node.tag_name().namespace().is_some_and(|namespace| node.lookup_namespace_uri(Some("xacro")) == Some(namespace))
}

/// Whether a file that cannot be expanded still describes its whole robot. It does not if a macro or a condition holds
/// a part of the robot, or if it calls a macro that an include might have defined to make one.
pub fn is_whole_without_xacro(text: &Text) -> bool {
    let Ok(document) = parse_xml(text) else { return false };
    let is_in_looks = |node: &Node| node.ancestors().any(|above| LOOKS.contains(&above.tag_name().name()));
    let (mut includes, mut calls) = (false, false);
    for node in document.descendants().filter(|&node| is_xacro(node) && !is_in_looks(&node)) {
        match node.tag_name().name() {
            "include" => includes = true,
            "property" | "arg" => {}
            _ if node.children().any(|child| child.is_element() && !is_in_looks(&child)) => return false,
            "macro" => {}
            _ => calls = true,
        }
    }
    let needs_a_value =
        |node: Node| node.attributes().any(|it| it.value().contains("${") || it.value().contains("$(arg"));
    let mut parts = document.descendants().filter(|node| !is_xacro(*node) && !is_in_looks(node));
    let has_joints = document.root_element().children().any(|child| child.has_tag_name("joint"));
    has_joints && !(includes && calls) && !parts.any(needs_a_value)
}
