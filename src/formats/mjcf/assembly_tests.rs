//! Models that are more than one tree: loops, attached models and scenery.

use std::path::Path;

use nalgebra::{Point3, Vector3};
use proptest::prelude::*;

use super::read;
use crate::formats::source::Detail;
use crate::input::{Result, Text};
use crate::robot::Robot;
use crate::robot::testing::{seeded, tip_pose};

fn model_in(folder: &Path, inside: &str) -> Result<Robot> {
    Ok(read(&Text::new("m.xml", format!("<mujoco>{inside}</mujoco>")), folder, Detail::Everything)?.0)
}

fn model(inside: &str) -> Robot {
    model_in(Path::new(""), inside).unwrap()
}

/// A driven bar and a strut, `apart`, whose ends a third bar joins. `in_driver` may split the driven bar in two.
fn four_bar([bar, strut, apart]: [f64; 3], sign: f64, in_driver: &str) -> Robot {
    model(&format!(
        "<compiler angle='radian'/><default><joint axis='1 0 0'/></default><worldbody>
           <body name='strut' pos='0 {apart} 0'><joint name='strut' axis='{sign} 0 0' ref='.3'/></body>
           <body><joint name='driver' range='0 .8'/><body pos='0 0 {half}'>{in_driver}
             <body name='pad' pos='0 0 {half}'><joint name='pad'/></body></body></body></worldbody>
         <equality><connect body1='strut' body2='pad' anchor='0 0 {strut}'/></equality>
         <actuator><motor joint='driver'/></actuator>",
        half = bar / 2.0
    ))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_parallelogram_is_one_coordinate_and_stays_closed(
        bar in 0.02..0.5, apart in 0.01..0.2, flipped: bool, wraps: bool, q in 0.0..0.8,
    ) {
        let robot = four_bar([bar, bar, apart], if flipped { -1.0 } else { 1.0 }, if wraps { "<joint name='wrap'/>" } else { "" });
        prop_assert_eq!(robot.joint_names().collect::<Vec<_>>(), ["driver"]);
        prop_assert_eq!(robot.warnings.iter().any(|warning| warning.contains("`wrap`")), wraps);
        let at = |link: &str, point: [f64; 3]| {
            tip_pose(&Robot { tip: robot.link_named(link).unwrap(), ..robot.clone() }, &[q]) * Point3::from(point)
        };
        prop_assert!((at("strut", [0.0, 0.0, bar]) - at("pad", [0.0, apart, 0.0])).norm() < 1e-12);
    }
}

#[test]
fn any_other_loop_falls_open_with_a_warning() {
    let robot = four_bar([0.1, 0.13, 0.05], 1.0, "");
    assert!(robot.dof() == 3 && robot.warnings.iter().any(|warning| warning.contains("fall open: `strut`")));
}

#[test]
fn an_attached_body_keeps_its_own_units_defaults_meshes_and_actuators() {
    let folder = tempfile::tempdir().unwrap();
    let tool = "<mujoco model='tool'><compiler angle='radian' meshdir='parts'/><asset><mesh file='p.obj'/></asset>
        <default><joint damping='7'/><default class='c'><geom density='3'/></default></default>
        <worldbody><body childclass='c'><body name='t' euler='0 0 1'><joint name='j' range='-1 2'/>
          <geom type='mesh' mesh='p'/></body></body><body><joint name='other'/></body></worldbody>
        <actuator><motor joint='j' ctrlrange='-4 4'/><motor joint='other'/></actuator></mujoco>";
    std::fs::create_dir_all(folder.path().join("tool/parts")).unwrap();
    std::fs::write(folder.path().join("tool/tool.xml"), tool).unwrap();
    std::fs::write(folder.path().join("tool/parts/p.obj"), crate::formats::mesh::tests::OBJ).unwrap();
    let arm = |attach: &str| {
        let inside = format!(
            "<default><default class='c'><joint damping='1'/></default></default><asset><model file='tool/tool.xml'/></asset>
             <worldbody><body childclass='c'><joint name='j' range='-90 90'/>{attach}</body></worldbody>"
        );
        model_in(folder.path(), &inside)
    };
    let twice = "<attach model='tool' body='t' prefix='a_'/><frame euler='0 0 90'><attach model='tool' body='t' prefix='b_'/></frame>";
    let robot = arm(twice).unwrap();
    let joints: Vec<_> =
        robot.coordinates.iter().map(|it| (it.name.as_str(), it.upper, it.damping, it.effort)).collect();
    let quarter = std::f64::consts::FRAC_PI_2;
    assert_eq!(joints, [("j", quarter, 1.0, f64::INFINITY), ("a_j", 2.0, 7.0, 4.0), ("b_j", 2.0, 7.0, 4.0)]);
    let second = &robot.links[robot.link_named("b_t").unwrap()];
    assert!(
        (second.inertia.mass - 3.0).abs() + (second.joint.parent_from_joint.rotation.angle() - 1.0 - quarter).abs()
            < 1e-9
    );

    assert_eq!(arm("<attach model='tool' prefix='a_'/>").unwrap().dof(), 3);
    for (attach, cause) in
        [("<attach model='tol'/>", "no <model> `tol`"), ("<attach model='tool' body='u'/>", "no body `u`")]
    {
        assert!(arm(attach).unwrap_err().to_string().contains(cause), "{attach}");
    }
    let endless =
        "<mujoco><asset><model name='m' file='m.xml'/></asset><worldbody><attach model='m'/></worldbody></mujoco>";
    std::fs::write(folder.path().join("m.xml"), endless).unwrap();
    assert!(Robot::load(folder.path().join("m.xml")).unwrap_err().to_string().contains("limit"));
}

#[test]
fn what_stands_in_the_world_is_scenery_but_for_the_arms_own_base() {
    let robot = model(
        "<worldbody><geom type='cylinder' size='.1 .05' pos='0 0 .85'/><geom size='.05' pos='.4 0 1' contype='0' conaffinity='0'/>
           <body pos='0 0 .7'><body pos='0 0 .08'><geom type='box' size='1 1 .02'/></body></body>
           <body pos='0 0 1'><joint/><geom size='.1' pos='.4 0 0' mass='2'/></body></worldbody>",
    );
    assert_eq!((robot.links[0].collisions.len(), robot.scenery.visuals.len()), (1, 2));
    let [table] = &robot.scenery.solids[..] else { panic!("one solid") };
    assert!((table.link_from_shape.translation.vector - Vector3::z() * 0.78).norm() < 1e-12);
    assert!((robot.links.iter().map(|link| link.inertia.mass).sum::<f64>() - 2.0).abs() < 1e-12);
}

#[test]
fn a_disabled_actuator_gives_nothing_and_a_state_bounds_a_force() {
    let general = |attributes: &str| format!("<general joint='j' gainprm='7' ctrlrange='-2 2' {attributes}/>");
    for (actuators, effort) in [
        (general("") + &general("group='3'"), 14.0),
        (general("actrange='-1 1' dyntype='filter'"), 7.0),
        (general("actrange='-3 3' dyntype='filter'"), 14.0),
        (general("actrange='-3 3' dyntype='integrator'"), 21.0),
    ] {
        let robot = model(&format!(
            "<option actuatorgroupdisable='1 3'/><worldbody><body><joint name='j'/></body></worldbody><actuator>{actuators}</actuator>"
        ));
        assert_eq!((robot.coordinates[0].effort, robot.warnings), (effort, Vec::new()), "{actuators}");
    }
}
