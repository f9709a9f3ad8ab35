//! The default tip: the link that the robot's maker calls its tool, or else the base of its gripper.
//!
//! Only names, joints and masses are asked, so the tip is the same whether or not the shapes were read.

use super::{JointKind, Robot};

/// How makers end the name of that link. The first are nearest to where the work is done.
const TOOLS: &str = "tcp tool_center_point pinch grasp grasping grasp_center grasptarget grasp_target grip_site \
    tooltip tool_tip tool0 tool ee_gripper gripper_frame gripperframe end_effector endeffector effector eef ee \
    attachment flange";
/// Last words that say nothing.
const ENDINGS: [&str; 4] = ["", "_link", "_frame", "_site"];
const FINGERS: [&str; 5] = ["finger", "jaw", "knuckle", "claw", "thumb"];
/// As in `Fixed_Jaw` and `gripper_roll`, which are parts of the wrist.
const NOT_FINGERS: [&str; 9] = ["fixed", "static", "base", "palm", "wrist", "roll", "pitch", "yaw", "rotat"];
const SENSORS: [&str; 8] = ["camera", "cam", "optical", "imu", "ft", "laser", "lidar", "realsense"];

impl Robot {
    pub(crate) fn default_tip(&self) -> usize {
        let is_finger = self.fingers();
        let mut is_palm = vec![false; self.links.len()];
        let mut is_sensor = vec![false; self.links.len()];
        // For each link, how many moving joints and how many links lead to it.
        let mut joints = vec![0; self.links.len()];
        let mut depths = vec![0; self.links.len()];
        for (index, link) in self.links.iter().enumerate() {
            let Some(parent) = link.parent else { continue };
            joints[index] = joints[parent] + usize::from(self.moves(index));
            depths[index] = depths[parent] + 1;
            is_palm[parent] |= is_finger[index];
            let name = words(&link.name);
            is_sensor[index] = !self.moves(index) && SENSORS.iter().any(|word| name.contains(&format!("_{word}_")));
        }
        // From the last link to the first, as `max_by_key` takes the last of equals.
        let candidates = (0..self.links.len()).rev().filter(|&link| joints[link] > 0 && !is_sensor[link]);
        let tools = candidates.clone().filter_map(|link| Some((self.tool_rank(link)?, link)));
        if let Some((_, tool)) = tools.max_by_key(|&(rank, link)| (std::cmp::Reverse(rank), joints[link])) {
            return tool;
        }
        let on_the_arm = candidates.filter(|&link| !is_finger[link]);
        // A gripper's base is the first link that carries a finger, and a bare arm ends at its last link.
        let place = |link: usize| if is_palm[link] { -depths[link] } else { depths[link] };
        on_the_arm.max_by_key(|&link| (joints[link], is_palm[link], place(link))).unwrap_or(0)
    }

    fn moves(&self, link: usize) -> bool {
        self.links[link].joint.kind != JointKind::Fixed
    }

    /// Which of `TOOLS` a link's name ends with, as whole words. A bare `gripper` comes last, and only if it is welded
    /// on: one that moves may be a jaw.
    fn tool_rank(&self, link: usize) -> Option<usize> {
        let name = words(&self.links[link].name);
        let ends_with = |tool: &str| ENDINGS.iter().any(|last| name.ends_with(&format!("_{tool}{last}_")));
        TOOLS.split(' ').chain((!self.moves(link)).then_some("gripper")).position(ends_with)
    }

    /// For each link, whether it is part of a finger or a jaw: one that is so named, or one of several short branches
    /// at the end of an arm. A robot that is a finger from its first joint on has none.
    pub(super) fn fingers(&self) -> Vec<bool> {
        let in_a_fork = self.short_branches();
        let mut is_finger = vec![false; self.links.len()];
        let mut first_joint: Vec<Option<usize>> = vec![None; self.links.len()];
        for (index, link) in self.links.iter().enumerate() {
            let Some(parent) = link.parent else { continue };
            first_joint[index] = first_joint[parent].or(self.moves(index).then_some(index));
            let is_named_so = |first| self.is_named_a_finger(index) && !self.is_named_a_finger(first);
            is_finger[index] = is_finger[parent] || in_a_fork[index] || first_joint[parent].is_some_and(is_named_so);
        }
        is_finger
    }

    fn is_named_a_finger(&self, index: usize) -> bool {
        let says = |name: &str, any: &[&str]| {
            // The base of a gripper is no finger, but the base of a finger is.
            let name = name.to_lowercase().replace("finger_base", "finger").replace("thumb_base", "thumb");
            any.iter().any(|word| name.contains(word)) && !NOT_FINGERS.iter().any(|word| name.contains(word))
        };
        let link = &self.links[index];
        let is_on_a_gripper = link.parent.is_some_and(|parent| words(&self.links[parent].name).contains("_gripper"));
        let opens = says(&link.joint.name, &FINGERS)
            || says(&link.joint.name, &["grip"])
            || (is_on_a_gripper && says(&link.name, &["grip"]));
        says(&link.name, &FINGERS) || (self.moves(index) && opens)
    }

    /// Marks the first links of the branches that leave one body, if each is under half as long as the arm up to there.
    fn short_branches(&self) -> Vec<bool> {
        let from_first_joint = self.distances_along();
        let mut beyond: Vec<f64> = self.links.iter().map(|link| 2.0 * link.inertia.centre.norm()).collect();
        for (index, link) in self.links.iter().enumerate().rev() {
            if let Some(parent) = link.parent {
                let offset = link.joint.parent_from_joint.translation.vector.norm();
                beyond[parent] = beyond[parent].max(offset + beyond[index]);
            }
        }
        let is_short = |link: &usize| from_first_joint[*link].is_some_and(|arm| beyond[*link] < arm / 2.0);
        let bodies = self.bodies();
        let mut marked = vec![false; self.links.len()];
        for fork in 1..bodies.len() {
            let branches: Vec<usize> = bodies.iter().filter(|it| it.parent == Some(fork)).map(|it| it.link).collect();
            if branches.len() > 1 && branches.iter().all(is_short) {
                for link in branches {
                    marked[link] = true;
                }
            }
        }
        marked
    }
}

/// `Left/eeLink` as `_left_ee_link_`.
fn words(name: &str) -> String {
    let mut words = "_".to_owned();
    let mut before = '_';
    for letter in name.chars() {
        if letter.is_uppercase() && before.is_lowercase() {
            words.push('_');
        }
        words.push(if letter.is_alphanumeric() { letter.to_ascii_lowercase() } else { '_' });
        before = letter;
    }
    words + "_"
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::input::Text;

    /// The tip of an arm of three links, `a`, `b` and `c`, each 0.3 m long, with `parts` on it. A part is
    /// `parent>child` for a hinge, or `parent=child` for a weld, with an optional `:joint`. Each is 3 cm long.
    fn tip(parts: &str) -> String {
        let mut urdf = "<robot name='r'><link name='base'/>".to_owned();
        for (number, part) in "base>a a>b b>c".split(' ').chain(parts.split_whitespace()).enumerate() {
            let (links, joint) = part.split_once(':').map_or((part, format!("j{number}")), |it| (it.0, it.1.into()));
            let (parent, child) = links.split_once(['>', '=']).unwrap();
            let kind = if links.contains('>') { "continuous" } else { "fixed" };
            let length = if number < 3 || child.starts_with("long") { 0.3 } else { 0.03 };
            urdf += &format!(
                "<link name='{child}'/><joint name='{joint}' type='{kind}'><parent link='{parent}'/>
                 <child link='{child}'/><origin xyz='{length} 0 0'/></joint>"
            );
        }
        let robot = Robot::from_urdf(&Text::new("r", urdf + "</robot>"), Path::new("")).unwrap();
        robot.links[robot.tip].name.clone()
    }

    #[test]
    fn the_tip_is_the_link_that_its_maker_calls_a_tool() {
        for name in ["tool0", "TCP", "hand_tcp", "left/ee_link", "link_eef", "EndEffector", "g_pinch", "my_gripper"] {
            assert_eq!(tip(&format!("c=x x=y c={name}")), name);
        }
        for name in ["knee", "stool", "tool_camera", "wrist_ft_tool_link"] {
            assert_eq!(tip(&format!("c={name} c=x x=y")), "y", "{name}");
        }
        assert_eq!(tip("base=table_tcp c=flange flange=tool0 tool0=tcp tcp=x"), "tcp");
    }

    #[test]
    fn without_one_it_is_the_base_of_the_gripper() {
        for (parts, base) in [
            ("c>gripper:wrist_roll gripper>jaw:gripper", "gripper"),
            ("c>Fixed_Jaw Fixed_Jaw>Moving_Jaw", "Fixed_Jaw"),
            ("c=stator stator>mover:jointGripper", "stator"),
            ("c>gripper_static gripper_static>gripper_moving", "gripper_static"),
            ("c=hand hand>d hand>e d=pad hand=x x=y y=z", "hand"),
            ("c=finger_1 finger_1=end", "c"),
            ("c=hand hand>motor:gripper hand=inner inner=fingertip", "hand"),
            ("c=hand hand>thumb_base thumb_base>thumb", "hand"),
            ("c>d:gripper_roll d>finger", "d"),
        ] {
            assert_eq!(tip(parts), base, "{parts}");
        }
    }

    #[test]
    fn with_no_gripper_it_is_the_end_of_the_arm_and_not_of_a_sensor() {
        assert_eq!(tip(""), "c");
        assert_eq!(tip("c>d d=e"), "e");
        assert_eq!(tip("c=camera_link camera_link=depth_optical_frame"), "c");
        assert_eq!(tip("b>head head=x x=y y=z c>d d=long1 long1=long2"), "long2");
    }
}
