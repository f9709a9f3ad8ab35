use std::f64::consts::{FRAC_PI_2, PI};

use nalgebra::{Isometry3, Matrix3, Translation3, UnitQuaternion, Vector3};
use proptest::prelude::*;

use super::*;
use crate::formats::{mesh, urdf_text};
use crate::robot::testing::{seeded, tip_pose};
use crate::robot::{Inertia, Shape};

/// A little of everything.
pub const SAMPLE: &str = "<mujoco model='m'><compiler eulerseq='zYx' boundinertia='1e-9' settotalmass='9'/>
  <default><joint range='-90 90' damping='1'/><geom size='.1 .2 .3'/><motor ctrlrange='-1 1'/>
    <default class='c'><geom type='capsule' size='.05' material='red'/></default></default>
  <asset><material name='red' rgba='1 0 0 1'/><mesh name='t' vertex='0 0 0 1 0 0 0 1 0 0 0 1' scale='.1 .2 .3'/></asset>
  <worldbody><body name='a' quat='1 0 1 0' childclass='c'>
    <joint name='j' pos='0 .1 0' ref='10'/><joint name='k' axis='0 1 0'/><geom fromto='0 0 0 0 0 1'/>
    <frame euler='10 20 30'><body name='b' xyaxes='0 1 0 1 0 1'><joint name='l' type='slide' range='0 1'/>
      <geom type='mesh' mesh='t'/><geom type='box' mesh='t'/><geom type='ellipsoid' shellinertia='true'/>
      <site name='tip' zaxis='1 0 0'/></body></frame></body>
    <body axisangle='1 1 0 30'><joint name='n' frictionloss='2'/>
      <inertial pos='0 0 1' mass='1' fullinertia='2 2 2 .1 0 0'/></body></worldbody>
  <tendon><fixed name='f'><joint joint='l' coef='2'/></fixed></tendon>
  <equality><joint joint1='n' joint2='j' polycoef='.1 2'/></equality>
  <actuator><motor joint='j' gear='5'/><position tendon='f' forcerange='-3 3'/></actuator>
  <keyframe><key qpos='.1 .2 .3 .4'/></keyframe></mujoco>";

fn model(inside: &str) -> Result<Robot> {
    Ok(read(&Text::new("m.xml", format!("<mujoco>{inside}</mujoco>")), Path::new(""), Detail::Everything)?.0)
}

/// One hinged body `a`, after `head`, with `attributes` and `inside`.
fn one_body(head: &str, attributes: &str, inside: &str) -> Result<Robot> {
    model(&format!("{head}<worldbody><body name='a' {attributes}><joint name='j'/>{inside}</body></worldbody>"))
}

fn inertia(head: &str, inside: &str) -> Inertia {
    one_body(head, "", inside).unwrap().links[1].inertia
}

fn assert_inertia(found: Inertia, mass: f64, moments: [f64; 3]) {
    let error = found.about_centre - Matrix3::from_diagonal(&moments.into());
    assert!((found.mass - mass).abs() + error.norm() < 1e-8 * mass, "{found:?} is not {mass}, {moments:?}");
}

fn words(values: &[f64]) -> String {
    values.iter().map(f64::to_string).collect::<Vec<_>>().join(" ")
}

fn distance(a: Isometry3<f64>, b: Isometry3<f64>) -> f64 {
    (a.to_matrix() - b.to_matrix()).norm()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_form_of_one_orientation_gives_it([roll, pitch, yaw] in [-3.0..3.0_f64, -1.5..1.5, -3.0..3.0], length in 0.1..9.0_f64) {
        let turn = UnitQuaternion::from_euler_angles(roll, pitch, yaw);
        let [x, y] = [Vector3::x(), Vector3::new(0.3, 1.0, 0.0)].map(|axis| turn * axis * length);
        let axis = turn.scaled_axis();
        for (compiler, form, values) in [
            ("", "quat", vec![length * turn.w, length * turn.i, length * turn.j, length * turn.k]),
            ("", "axisangle", vec![axis.x, axis.y, axis.z, turn.angle().to_degrees()]),
            ("", "xyaxes", vec![x.x, x.y, x.z, y.x, y.y, y.z]),
            ("eulerseq='zyx'", "euler", [yaw, pitch, roll].map(f64::to_degrees).to_vec()),
            ("eulerseq='XYZ' angle='radian'", "euler", vec![roll, pitch, yaw]),
        ] {
            let robot = one_body(&format!("<compiler {compiler}/>"), &format!("{form}='{}'", words(&values)), "").unwrap();
            prop_assert!(tip_pose(&robot, &[0.0]).rotation.angle_to(&turn) < 1e-7, "{form}");
        }
        let robot = one_body("", &format!("zaxis='{}'", words(x.as_slice())), "").unwrap();
        let least = UnitQuaternion::rotation_between(&Vector3::z(), &x).unwrap();
        prop_assert!(tip_pose(&robot, &[0.0]).rotation.angle_to(&least) < 1e-7);
    }

    #[test]
    fn a_bodys_joints_act_in_order_about_their_anchors_from_their_refs(q in [-2.0..2.0_f64, -2.0..2.0, -2.0..2.0]) {
        let robot = model(
            "<worldbody><frame pos='0 0 1'><body name='a'><joint type='slide' axis='2 0 0' ref='.5'/>
             <joint pos='1 0 0' ref='90'/><frame euler='0 0 90'><joint axis='1 0 0' pos='0 0 2'/></frame>
             </body></frame></worldbody>",
        ).unwrap();
        let about = |point: Vector3<f64>, turn| Isometry3::rotation_wrt_point(UnitQuaternion::new(turn), point.into());
        let expected = Translation3::new(q[0] - 0.5, 0.0, 1.0)
            * about(Vector3::x(), Vector3::z() * (q[1] - FRAC_PI_2))
            * about(2.0 * Vector3::z(), Vector3::y() * q[2]);
        prop_assert!(distance(tip_pose(&robot, &q), expected) < 1e-12);
        prop_assert_eq!(&robot.links[robot.tip].name, "a");
        prop_assert_eq!(robot.default_pose(), [0.5, FRAC_PI_2, 0.0]);
    }
}

#[test]
fn an_element_takes_what_it_does_not_say_from_the_nearest_class() {
    let robot = model(
        "<default><default class='a'><geom size='4'/><joint damping='2'/><default class='b'><joint armature='3'/>
           </default></default><geom type='box' size='1 2 3' euler='0 0 90' density='1'/><joint damping='1'/></default>
         <worldbody><body childclass='a'><joint/><geom quat='1 0 0 0'/><body><joint class='b'/><joint class='main'/>
         </body></body></worldbody>",
    )
    .unwrap();
    let joints: Vec<_> = robot.coordinates.iter().map(|joint| (joint.damping, joint.armature)).collect();
    assert_eq!(joints, [(2.0, 0.0), (2.0, 3.0), (1.0, 0.0)]);
    assert_inertia(robot.links[1].inertia, 192.0, [13.0, 25.0, 20.0].map(|squares| 64.0 * squares));
}

#[test]
fn geoms_weigh_what_the_textbook_says() {
    let geom = |attributes: &str| inertia("", &format!("<geom density='1' {attributes}/>"));
    assert_inertia(geom("size='2' mass='5'"), 5.0, [8.0; 3]);
    assert_inertia(geom("size='3' shellinertia='true'"), 36.0 * PI, [216.0 * PI; 3]);
    assert_inertia(geom("type='ellipsoid' size='1 2 3' mass='5'"), 5.0, [13.0, 10.0, 5.0]);
    assert_inertia(geom("type='cylinder' size='2' fromto='0 0 0 6 0 0' mass='1'"), 1.0, [2.0, 4.0, 4.0]);
    assert_inertia(geom("type='box' size='1 1 1' shellinertia='true'"), 24.0, [24.0 * 10.0 / 9.0; 3]);
    // By slices: a disc of radius r at z has the mass πr²·dz, and about x the moment (r²/4 + z²) times that.
    let slices = (0..100_000).map(|i| (f64::from(i) + 0.5) * 6e-5 - 3.0);
    let discs = slices.map(|z| (z, 1.0 - (z.abs() - 2.0).max(0.0).powi(2)));
    let across: f64 = discs.map(|(z, squared)| PI * squared * 6e-5 * (squared / 4.0 + z * z)).sum();
    assert_inertia(geom("type='capsule' size='1 2'"), 16.0 * PI / 3.0, [across, across, 38.0 * PI / 15.0]);
}

#[test]
fn the_compiler_chooses_and_bounds_inertias() {
    let body =
        "<inertial pos='0 0 0' mass='1' diaginertia='1 1 7'/><geom size='1' mass='5'/><geom size='9' group='3'/>";
    let with = |settings: &str| inertia(&format!("<compiler {settings}/>"), body);
    assert_inertia(with(""), 1.0, [1.0, 1.0, 7.0]);
    assert_inertia(with("balanceinertia='true' settotalmass='2'"), 2.0, [6.0; 3]);
    assert_inertia(with("boundmass='3' boundinertia='4'"), 3.0, [4.0, 4.0, 7.0]);
    assert_inertia(with("inertiafromgeom='true' inertiagrouprange='0 2'"), 5.0, [2.0; 3]);
}

#[test]
fn a_mesh_is_weighed_as_asked_and_a_box_fitted_to_a_box_is_that_box() {
    let corners = "vertex='0 0 0 1 0 0 0 1 0 1 1 0 0 0 1 1 0 1 0 1 1 1 1 1 .5 .5 .5' scale='2 6 -4'";
    let weigh = |method: &str, kind: &str| {
        let asset = format!("<asset><mesh name='m' inertia='{method}' {corners}/></asset>");
        inertia(&asset, &format!("<geom type='{kind}' mesh='m' density='1'/>"))
    };
    for (method, kind) in [("legacy", "mesh"), ("exact", "mesh"), ("convex", "mesh"), ("exact", "box")] {
        assert_inertia(weigh(method, kind), 48.0, [208.0, 80.0, 160.0]);
        assert!((weigh(method, kind).centre - Vector3::new(1.0, 3.0, -2.0)).norm() < 1e-12);
    }
    assert!((weigh("shell", "mesh").mass - 88.0).abs() < 1e-12);
}

#[test]
fn tied_joints_share_a_coordinate_and_actuators_bound_its_effort() {
    let robot = model(
        "<compiler angle='radian'/><default><motor ctrlrange='-2 2'/></default>
         <worldbody><body><freejoint/><geom size='1'/></body><body>
           <joint name='a' range='-9 9' damping='1'/><joint name='b' ref='1' range='-1 2' damping='1' frictionloss='1'/>
           <joint name='c' actuatorfrcrange='-5 5' stiffness='7'/><joint name='d'/><joint name='e'/></body></worldbody>
         <tendon><fixed name='t'><joint joint='d' coef='.5'/></fixed></tendon>
         <equality><joint joint1='a' joint2='b' polycoef='1 -.5'/></equality>
         <actuator><motor joint='a' gear='3' armature='2'/><motor joint='c' gear='9'/>
           <position tendon='t' forcerange='-8 8'/><position joint='e'/></actuator>
         <keyframe><key qpos='0 0 0 1 0 0 0  1.5 0 .3'/></keyframe>",
    )
    .unwrap();
    // a = 1 − (b − 1)/2, and `a` leads as it has the motor: b = 3 − 2a.
    assert_eq!(robot.joint_names().collect::<Vec<_>>(), ["a", "c", "d", "e"]);
    assert_eq!(robot.links[2].joint.coupling(), Some(Coupling { coordinate: 0, ratio: -2.0, offset: 3.0 }));
    let a = &robot.coordinates[0];
    assert_eq!([a.lower, a.upper, a.damping, a.friction, a.armature], [0.5, 2.0, 5.0, 2.0, 18.0]);
    assert_eq!(robot.coordinates.iter().map(|joint| joint.effort).collect::<Vec<_>>(), [6.0, 5.0, 4.0, f64::INFINITY]);
    assert_eq!((robot.default_pose(), robot.coordinates[1].spring), (vec![1.5, 0.3, 0.0, 0.0], 7.0));
}

#[test]
fn includes_meshes_and_materials_are_found_and_the_urdf_is_the_same_robot() {
    let folder = tempfile::tempdir().unwrap();
    let scene = "<mujoco><include file='arm/arm.xml'/><compiler assetdir='parts'/>
        <asset><mesh file='p.obj' scale='1 1 2'/></asset><worldbody><body name='last'><joint name='z' type='slide'/>
        <geom type='mesh' mesh='p' material='red' contype='0' conaffinity='0' density='1'/><site name='last'/>
        <geom size='1' group='3' mass='0'/></body></worldbody></mujoco>";
    for (name, text) in [("scene.xml", scene), ("arm/arm.xml", SAMPLE), ("parts/p.obj", mesh::tests::OBJ)] {
        crate::output::write_whole(&folder.path().join(name), text.replace("settotalmass='9'", "")).unwrap();
    }
    let path = folder.path().join("scene.xml");
    let robot = Robot::load(&path).unwrap();
    let last = &robot.links[robot.link_named("last").unwrap()];
    assert!((last.inertia.mass - 2.0).abs() < 1e-12 && robot.link_named("last_site").is_ok());
    assert!(matches!(last.looks(), [only] if only.colour == Some([1.0, 0.0, 0.0, 1.0])));
    assert!(matches!(last.solids(), [only] if matches!(only.shape, Shape::Sphere { .. })));
    assert_eq!(robot.links[robot.tip].name, "tip");

    let (urdf, from) = urdf_text(&path).unwrap();
    let copy = Robot::from_urdf(&urdf, &from).unwrap();
    assert!(copy.warnings.is_empty() && urdf.content.contains(r#""parts/p.obj" scale="1 1 2""#), "{:?}", copy.warnings);
    assert!(copy.joint_names().eq(robot.joint_names()));
    for (a, b) in robot.links.iter().zip(&copy.links) {
        let q = [0.1, 0.2, 0.3, 0.4];
        assert!(a.name == b.name && distance(a.joint.parent_from_link(&q), b.joint.parent_from_link(&q)) < 1e-12);
        assert!((a.inertia.about(&Vector3::x()) - b.inertia.about(&Vector3::x())).norm() < 1e-12);
        assert_eq!((a.visuals.len(), a.collisions.len()), (b.visuals.len(), b.collisions.len()));
    }
}

#[test]
fn only_an_obj_files_first_object_is_weighed_and_a_quad_is_cut_at_its_short_diagonal() {
    let folder = tempfile::tempdir().unwrap();
    let roof = "o roof\nv -2 0 0\nv 0 -1 1\nv 2 0 0\nv 0 1 1\nf 1 2 3 4\no floor\nf 3 2 1\n";
    std::fs::write(folder.path().join("roof.obj"), roof).unwrap();
    let text = "<mujoco><asset><mesh file='roof.obj' inertia='shell'/></asset>
        <worldbody><body><joint/><geom type='mesh' mesh='roof' density='1'/></body></worldbody></mujoco>";
    let (robot, _) = read(&Text::new("m.xml", text), folder.path(), Detail::NoShapes).unwrap();
    assert!((robot.links[1].inertia.mass - 2.0 * 5_f64.sqrt()).abs() < 1e-12);
    assert!(matches!(&robot.warnings[..], [only] if only.contains("`roof`")));
}

#[test]
fn what_is_left_out_is_named() {
    assert_eq!(one_body("", "", "<geom size='1'/>").unwrap().warnings, [""; 0]);
    for (head, inside, named) in [
        ("<option gravity='0 0 0'/>", "", "gravity"),
        ("<sensor/>", "", "<sensor>"),
        ("<equality><weld body1='a'/></equality>", "", "<weld>"),
        ("<equality><connect body1='a' anchor='1 0 0'/></equality>", "", "<connect>"),
        ("<option><flag actuation='disable'/></option>", "", "`actuation`"),
        ("<actuator><cylinder name='ram' joint='j' area='2'/></actuator>", "", "`ram`"),
        ("<equality><joint joint1='j'/></equality>", "", "`j`"),
        ("<tendon><spatial name='rope'/></tendon>", "", "`rope`"),
        ("<actuator><motor name='jet' site='s'/></actuator>", "", "`jet`"),
        ("<worldbody><body name='cube'><freejoint/></body></worldbody>", "", "`cube`"),
        ("<asset><mesh file='gone.stl'/></asset>", "<geom type='mesh' mesh='gone' mass='0'/>", "gone.stl"),
        ("", "<joint name='sprung' stiffness='1' springref='5'/>", "`sprung`"),
        ("", "<body gravcomp='1'/>", "gravcomp"),
        ("", "<replicate count='2'/>", "<replicate>"),
        ("", "<geom size='1' dnesity='1'/><goem/>", "dnesity"),
        ("", "<goem/>", "<goem>"),
    ] {
        let warnings = one_body(head, "", inside).unwrap().warnings;
        assert!(warnings.iter().any(|warning| warning.contains(named)), "{named} in {warnings:?}");
    }
}

#[test]
fn a_mistake_or_an_excess_is_refused_with_its_place() {
    for (head, inside, cause) in [
        ("", "<joint type='ball'/>", "three hinges"),
        ("", "<joint name='j'/>", "another joint"),
        ("", "<body name='a'/>", "another body"),
        ("", "<body quat='0 0 0 0'/>", "no length"),
        ("", "<body quat='1 0 0 0' euler='0 0 0'/>", "both"),
        ("", "<body pos='0,5 0 0'/>", "decimal points"),
        ("", "<geom class='mian'/>", "did you mean `main`"),
        ("", "<geom type='box' size='1'/>", "3 positive"),
        ("", "<include file='gone.xml'/>", "not found"),
        ("<asset><mesh file='gone.stl'/></asset>", "<geom type='mesh' mesh='gone'/>", "mass comes from"),
        ("<compiler autolimits='false'/>", "<joint range='0 1'/>", "autolimits"),
        ("<actuator><motor joint='k'/></actuator>", "", "no joint `k`"),
        ("<keyframe><key qpos='1 2'/></keyframe>", "", "2 numbers"),
        ("", &"<joint/>".repeat(512), "limit of 512"),
        ("", &"<body/>".repeat(4095), "limit of 4096"),
        ("", &"<geom/>".repeat(100_000), "limit of 100000"),
        ("", &"<body>".repeat(200), "limit of 100"),
    ] {
        let message = one_body(head, "", inside).unwrap_err().to_string();
        assert!(message.contains(cause) && message.contains("m.xml:1:"), "{cause} in {message}");
    }
}

#[test]
fn includes_cannot_loop_or_nest_without_end() {
    let folder = tempfile::tempdir().unwrap();
    let load = |next: &dyn Fn(usize) -> usize| {
        for number in 0..3 {
            let (open, close) = ("<body>".repeat(40), "</body>".repeat(40));
            let text = format!("<mujoco>{open}<include file='{}.xml'/>{close}</mujoco>", next(number));
            std::fs::write(folder.path().join(format!("{number}.xml")), text).unwrap();
        }
        Robot::load(folder.path().join("0.xml")).unwrap_err().to_string()
    };
    assert!(load(&|_| 1).contains("includes itself"));
    assert!(load(&|number| number + 1).contains("limit of 100"));
}
