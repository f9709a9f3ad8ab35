//! The robots that are embedded in the program.

use std::path::Path;

use super::xacro::{self, Context, Expanded};
use crate::input::{Error, Result, Text};
use crate::robot::Robot;

#[derive(Debug)]
pub struct BuiltIn {
    pub name: &'static str,
    pub about: &'static str,
    text: &'static str,
    /// The xacro arguments that `robot.lengths` sets.
    lengths: &'static [&'static str],
}

macro_rules! asset {
    ($name:literal) => {
        include_str!(concat!("../../assets/robots/", $name, ".xacro"))
    };
}

macro_rules! built_in {
    ($name:literal, $lengths:expr, $about:literal) => {
        BuiltIn { name: $name, about: $about, text: asset!($name), lengths: &$lengths }
    };
}

pub const BUILT_IN: &[BuiltIn] = &[
    built_in!("slider", [], "A 1 kg carriage on a level rail"),
    built_in!("pendulum", ["l1"], "One rod, 1 m long, in a vertical plane"),
    built_in!("rr", ["l1", "l2"], "Two rods, 1 m and 0.8 m long, in a vertical plane"),
    built_in!("rrr", ["l1", "l2", "l3"], "Three rods in a vertical plane: one joint more than a point needs"),
    built_in!("rpr", ["travel", "hand"], "A planar arm that turns, slides and turns"),
    built_in!("wrist", [], "A gimbal: yaw, pitch and roll about one point"),
    built_in!("so101", [], "The SO-101 desk arm: five joints and a gripper, on hobby servos"),
    built_in!("ur5", [], "Universal Robots' UR5: six joints"),
    built_in!("panda", [], "Franka Emika's Panda: seven joints and a gripper"),
];

const INCLUDES: &[(&str, &str)] = &[("parts.xacro", asset!("parts")), ("planar.xacro", asset!("planar"))];

pub(super) fn find(name: &str) -> Option<&'static BuiltIn> {
    BUILT_IN.iter().find(|robot| robot.name.eq_ignore_ascii_case(name))
}

pub fn is_built_in(name: &str) -> bool {
    find(name).is_some()
}

impl BuiltIn {
    pub(super) fn expand(&self, arguments: &[(String, String)]) -> Result<Expanded> {
        xacro::expand(Text::new(self.name, self.text), Path::new(""), &Context { arguments, embedded: INCLUDES })
    }
}

impl Robot {
    /// Gives a built-in planar arm other link lengths. Masses stay; shapes, inertias and a slide's limits follow.
    pub(crate) fn set_lengths(&mut self, lengths: &[f64]) -> Result<()> {
        let Some(arm) = self.built_in.and_then(find).filter(|robot| !robot.lengths.is_empty()) else {
            let planar: Vec<_> = BUILT_IN.iter().filter(|it| !it.lengths.is_empty()).map(|it| it.name).collect();
            let help = format!("only the built-in planar arms take lengths: {}", planar.join(", "));
            return Err(Error::new(format!("the lengths of `{}` cannot be set", self.name)).help(help));
        };
        if lengths.len() != arm.lengths.len() {
            return Err(Error::new(format!(
                "`{}` takes {} lengths, not {}",
                arm.name,
                arm.lengths.len(),
                lengths.len()
            )));
        }
        if let Some(wrong) = lengths.iter().find(|length| !(0.001..=100.0).contains(*length)) {
            return Err(Error::new(format!("lengths must be from 0.001 to 100 m, not {wrong}")));
        }
        let named = arm.lengths.iter().zip(lengths);
        let arguments: Vec<_> = named.map(|(name, length)| (name.to_string(), format!("{length:?}"))).collect();
        let resized = Self::from_urdf(&arm.expand(&arguments)?.text, Path::new(""))?;
        for slide in (0..resized.dof()).filter(|&joint| resized.slides(joint)).map(|joint| &resized.coordinates[joint])
        {
            if let Some(own) = self.coordinates.iter_mut().find(|own| own.link == slide.link) {
                (own.lower, own.upper) = (slide.lower, slide.upper);
            }
        }
        for (link, new) in self.links.iter_mut().zip(resized.links) {
            (link.inertia, link.visuals, link.collisions) = (new.inertia, new.visuals, new.collisions);
            if link.parent.is_some() {
                link.joint.parent_from_joint.translation = new.joint.parent_from_joint.translation;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;
    use crate::robot::testing::tip_pose;

    #[test]
    fn every_built_in_is_sound_and_ends_at_its_tool() {
        for BuiltIn { name, .. } in BUILT_IN {
            let robot = Robot::load(name).unwrap();
            // The Panda's maker has a name for the same frame.
            let tool = if *name == "panda" { "panda_hand_tcp" } else { "tool" };
            assert_eq!((robot.name.as_str(), robot.links[robot.tip].name.as_str()), (*name, tool));
            assert!(robot.warnings.is_empty() && robot.massless_joints().is_empty(), "{name}: {:?}", robot.warnings);
            for link in robot.links.iter().filter(|link| !link.visuals.is_empty()) {
                assert!((1..=3).contains(&link.collisions.len()), "{name} {}", link.name);
            }
        }
    }

    #[test]
    fn a_planar_arm_of_any_length_follows_the_closed_form_and_hangs_clear_of_the_floor() {
        for [l1, l2] in [[1.0, 0.8], [0.1, 0.08], [2.0, 3.0]] {
            let mut robot = Robot::load("rr").unwrap();
            robot.set_lengths(&[l1, l2]).unwrap();
            let shoulder = robot.links[1].joint.parent_from_joint.translation.vector;
            let tip = tip_pose(&robot, &[0.3, 0.9]).translation.vector - shoulder;
            let expected = [l1 * 0.3_f64.cos() + l2 * 1.2_f64.cos(), 0.0, l1 * 0.3_f64.sin() + l2 * 1.2_f64.sin()];
            assert!((tip - nalgebra::Vector3::from(expected)).norm() < 1e-12);
            assert!(tip_pose(&robot, &[-FRAC_PI_2, 0.0]).translation.z > 0.05 * (l1 + l2));
            let rod = robot.links[2].inertia;
            assert!((rod.about(&nalgebra::Vector3::zeros()).m22 - rod.mass * l2 * l2 / 3.0).abs() < 1e-12);
        }
    }

    /// The last two joints turn cylinders about their own axes, and the fifth also swings the sixth's.
    #[test]
    fn the_wrist_of_the_ur5_weighs_as_its_published_cylinders() {
        let bodies = Robot::load("ur5").unwrap().bodies();
        let hand = bodies[6].inertia;
        let wrist = bodies[5].inertia.joined(&hand.transformed(&bodies[6].parent_from_joint));
        let swung = 0.1879 * ((3.0 * 0.0375_f64.powi(2) + 0.0305_f64.powi(2)) / 12.0 + 0.06705_f64.powi(2));
        let origin = nalgebra::Vector3::zeros();
        assert!((hand.about(&origin).m22 - 0.1879 * 0.0375_f64.powi(2) / 2.0).abs() < 1e-12);
        assert!((wrist.about(&origin).m33 - (1.219 * 0.06_f64.powi(2) / 2.0 + swung)).abs() < 1e-12);
    }

    #[test]
    fn lengths_are_refused_where_they_mean_nothing() {
        for (name, lengths, cause) in
            [("ur5", &[1.0][..], "planar"), ("rr", &[1.0], "2 lengths"), ("rr", &[1.0, 0.0], "0.001")]
        {
            assert!(Robot::load(name).unwrap().set_lengths(lengths).unwrap_err().to_string().contains(cause));
        }
    }
}
