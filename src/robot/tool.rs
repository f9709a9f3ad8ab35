//! Finding the link that a robot's maker meant as its tool, where the default tip is a finger or a camera.

use super::{JointKind, Robot};

/// How makers end the name of that link. The first are nearest to where the work is done.
const TOOL_NAMES: [&str; 11] = [
    "tcp",
    "tool0",
    "tool",
    "ee_gripper",
    "gripper_frame",
    "end_effector",
    "endeffector",
    "effector",
    "eef",
    "ee",
    "flange",
];

impl Robot {
    /// A moving link that is named like a tool, unless the tip is so named itself.
    pub(crate) fn likelier_tip(&self) -> Option<&str> {
        if tool_rank(&self.links[self.tip].name).is_some() {
            return None;
        }
        let mut moves: Vec<bool> = Vec::with_capacity(self.links.len());
        for link in &self.links {
            moves.push(link.joint.kind != JointKind::Fixed || link.parent.is_some_and(|parent| moves[parent]));
        }
        let moving = self.links.iter().zip(moves).filter(|(_, moves)| *moves).map(|(link, _)| link.name.as_str());
        let tools = moving.filter_map(|name| Some((tool_rank(name)?, name)));
        tools.min_by_key(|&(rank, _)| rank).map(|(_, name)| name)
    }

    /// Warns of such a link, for a user who has chosen no tip. `how` says how to choose the link that it is given.
    pub(crate) fn point_out_tool(&mut self, how: impl Fn(&str) -> String) {
        if let Some(tool) = self.likelier_tip() {
            let tip = &self.links[self.tip].name;
            let found = format!("the tip is `{tip}`, the end of the longest chain, but `{tool}` is named like a tool");
            self.warnings.push(format!("{found}: choose it with `{}`", how(tool)));
        }
    }
}

/// Which of `TOOL_NAMES` a name ends with, as whole words. A last word such as `link` says nothing.
fn tool_rank(name: &str) -> Option<usize> {
    let words = format!("_{}", name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "_"));
    let ends_with = |tool: &&str| ["", "_link", "_frame"].iter().any(|last| words.ends_with(&format!("_{tool}{last}")));
    TOOL_NAMES.iter().position(ends_with)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tool_is_known_by_whole_words() {
        for name in ["tool0", "TCP", "panda_hand_tcp", "left/ee_link", "link_eef", "tool_frame", "gripper_frame_link"] {
            assert!(tool_rank(name).is_some(), "{name}");
        }
        for name in ["knee", "knee_link", "stool", "tool_camera", "left_finger", "gripper_link"] {
            assert!(tool_rank(name).is_none(), "{name}");
        }
    }

    #[test]
    fn the_likeliest_moving_tool_is_pointed_out_unless_the_tip_is_one() {
        let mut robot = Robot::load("ur5").unwrap();
        for (link, name) in
            [(0, "table_tcp"), (robot.coordinates[4].link, "flange"), (robot.coordinates[5].link, "tcp")]
        {
            robot.links[link].name = name.to_owned();
        }
        assert_eq!(robot.likelier_tip(), None);
        robot.links[robot.tip].name = "finger".to_owned();
        assert_eq!(robot.likelier_tip(), Some("tcp"));
    }
}
