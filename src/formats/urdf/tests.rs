use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::*;
use crate::formats::mesh;
use crate::robot::{Coupling, Shape};

fn joint(name: &str, parent: &str, inside: &str) -> String {
    format!("<joint name='{name}' type='revolute'><parent link='{parent}'/><child link='{name}'/>{inside}</joint>")
}

/// A joint, and a link of the same name.
fn part(name: &str, parent: &str, in_joint: &str, in_link: &str) -> String {
    format!("\n<link name='{name}'>{in_link}</link>{}", joint(name, parent, in_joint))
}

fn load_in(folder: &Path, parts: &str) -> Result<Robot> {
    Robot::from_urdf(&Text::new("r.urdf", format!("<robot name='r'><link name='base'/>{parts}</robot>")), folder)
}

fn load(parts: &str) -> Result<Robot> {
    load_in(Path::new(""), parts)
}

#[test]
fn joints_go_depth_first_and_the_tip_ends_the_first_of_the_longest_chains() {
    let parts = [("d", "c"), ("a", "base"), ("c", "base"), ("e", "base"), ("b", "a")].map(|(a, b)| part(a, b, "", ""));
    let robot = load(&parts.concat()).unwrap();
    assert_eq!(robot.joint_names().collect::<Vec<_>>(), ["a", "b", "c", "d", "e"]);
    assert_eq!(robot.links[robot.tip].name, "b");
}

#[test]
fn a_chain_of_mimics_composes_and_its_losses_reach_the_leader() {
    let last = "<mimic joint='middle' multiplier='-3' offset='1'/><dynamics damping='1' friction='1' armature='2'/>";
    let middle = "<mimic joint='leader' multiplier='2' offset='0.5'/>";
    let parts = [("last", last), ("middle", middle), ("leader", "<dynamics damping='0.5'/>")];
    let robot = load(&parts.map(|(name, inside)| part(name, "base", inside, "")).concat()).unwrap();
    assert_eq!(robot.links[1].joint.coupling(), Some(Coupling { coordinate: 0, ratio: -6.0, offset: -0.5 }));
    let [leader] = &robot.coordinates[..] else { panic!("one coordinate") };
    assert_eq!((leader.damping, leader.friction, leader.armature), (36.5, 6.0, 72.0));
}

#[test]
fn limits_with_parts_missing_leave_the_joint_room() {
    const NONE: f64 = f64::INFINITY;
    for (limit, expected) in [
        ("lower='-1' upper='2' effort='3' velocity='0'", [-1.0, 2.0, 3.0, NONE]),
        ("upper='2'", [0.0, 2.0, NONE, NONE]),
        ("lower='1'", [1.0, NONE, NONE, NONE]),
        ("lower='0' upper='0' velocity='4'", [-NONE, NONE, NONE, 4.0]),
        ("lower='-1.79769e+308' upper='inf' effort='-1'", [-NONE, NONE, NONE, NONE]),
    ] {
        let joint = &load(&part("a", "base", &format!("<limit {limit}/>"), "")).unwrap().coordinates[0];
        assert_eq!([joint.lower, joint.upper, joint.effort, joint.speed], expected, "{limit}");
    }
}

#[test]
fn a_turned_inertial_frame_turns_the_tensor() {
    let inertial = format!(
        "<inertial><origin xyz='1 0 0' rpy='0 0 {FRAC_PI_2}'/><mass value='1'/><inertia ixx='2' iyy='3' izz='4'/></inertial>"
    );
    let inertia = load(&part("a", "base", "", &inertial)).unwrap().links[1].inertia;
    assert!((inertia.about_centre - Matrix3::from_diagonal(&Vector3::new(3.0, 2.0, 4.0))).norm() < 1e-12);
    assert_eq!(inertia.centre, Vector3::x());
}

proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        cases: 32,
        rng_seed: proptest::test_runner::RngSeed::Fixed(0),
        failure_persistence: None,
        ..Default::default()
    })]

    /// (x, y, z, w) = length·(axis·sin(θ/2), cos(θ/2)) turns by θ about the axis.
    #[test]
    fn a_quaternion_of_any_length_turns_every_kind_of_origin(angle in -3.0..3.0_f64, length in 0.1..9.0_f64) {
        let axis = Vector3::new(2.0, -3.0, 6.0) / 7.0;
        let (v, w) = (axis * length * (angle / 2.0).sin(), length * (angle / 2.0).cos());
        let origin = format!("<origin quat_xyzw='{} {} {} {w}'/>", v.x, v.y, v.z);
        let inside = format!(
            "<inertial>{origin}<mass value='1'/><inertia ixx='2' iyy='3' izz='4'/></inertial>
             <collision>{origin}<geometry><box size='1 1 1'/></geometry></collision>"
        );
        let link = &load(&part("a", "base", &origin, &inside)).unwrap().links[1];
        let turn = nalgebra::Rotation3::new(axis * angle).into_inner();
        for pose in [link.joint.parent_from_joint, link.collisions[0].link_from_shape] {
            assert!((pose.rotation.to_rotation_matrix().into_inner() - turn).norm() < 1e-12);
        }
        let tensor = turn * Matrix3::from_diagonal(&Vector3::new(2.0, 3.0, 4.0)) * turn.transpose();
        assert!((link.inertia.about_centre - tensor).norm() < 1e-12);
    }
}

#[test]
fn the_acceleration_limit_is_the_lower_of_speeding_up_and_slowing_down() {
    for (limit, expected) in [
        ("", f64::INFINITY),
        ("acceleration='5'", 5.0),
        ("acceleration='5' deceleration='3'", 3.0),
        ("acceleration='0' deceleration='7'", 7.0),
    ] {
        let robot = load(&part("a", "base", &format!("<limit {limit}/>"), "")).unwrap();
        assert_eq!(robot.coordinates[0].acceleration, expected, "{limit}");
    }
}

fn warnings_of(in_joint: &str, in_link: &str) -> Vec<String> {
    let mut warnings = load(&part("a", "base", in_joint, in_link)).unwrap().warnings;
    warnings.retain(|warning| !warning.contains("no range"));
    warnings
}

#[test]
fn what_would_move_or_weigh_something_is_not_dropped_in_silence() {
    for (in_joint, in_link, cause) in [
        ("<origin xzy='1 0 0'/>", "", "did you mean `xyz`"),
        ("<origin quat='1 0 0 0'/>", "", "`quat`"),
        ("<origin quat_xyzw='1 0 0 0'/>", "", "version=\"1.1\""),
        ("<orgin xyz='1 0 0'/>", "", "did you mean <origin>"),
        ("<origin/><origin xyz='1 0 0'/>", "", "second <origin>"),
        ("<axis>0 0 1</axis>", "", "text"),
        ("<limit efort='1'/>", "", "did you mean `effort`"),
        ("<limit jerk='100'/>", "", "jerk"),
        ("<dynamics stiffness='9'/>", "", "`stiffness`"),
        ("", "<inertia><mass value='1'/></inertia>", "<inertia>"),
        ("", "<mass value='1'/>", "belongs in <inertial>"),
        ("", "<inertial mass='1'/>", "`mass`"),
        ("", "<inertial><density value='1'/></inertial>", "<density>"),
        ("", "<inertial><inertia iyx='1'/></inertial>", "`iyx`"),
        ("", "<visual><origin rpi='1 0 0'/></visual>", "did you mean `rpy`"),
    ] {
        let warnings = warnings_of(in_joint, in_link);
        assert!(matches!(&warnings[..], [only] if only.contains(cause) && only.contains("r.urdf:2:")), "{warnings:?}");
    }
}

#[test]
fn other_tools_additions_raise_no_warning() {
    let in_joint =
        "<safety_controller k_velocity='1'/><calibration rising='0'/><dynamics D='1' K='7000' mu_viscous='16'/>
        <origin xmlns:cad='urn:cad' cad:id='7' xyz='1 0 0'/><origin xyz='1 0 0'/>";
    let in_link = "<contact><lateral_friction value='1'/></contact><origin xyz='0 0 0'/><material name='red'/>";
    assert_eq!(warnings_of(in_joint, in_link), [""; 0]);
}

#[test]
fn a_followers_stops_hold_its_leader_unless_they_are_a_copy_or_leave_no_room() {
    for (mimic, [lower, upper], expected, is_warned_of) in [
        ("multiplier='1'", [-0.5, 0.5], [0.0, 0.5], false),
        ("multiplier='-2' offset='1'", [-1.0, 0.5], [0.25, 1.0], false),
        ("multiplier='-1'", [-3.0, 3.0], [0.0, 2.0], false),
        ("multiplier='-1'", [0.0, 2.1], [0.0, 2.0], true),
        ("multiplier='3'", [0.0, 2.0], [0.0, 2.0], true),
    ] {
        let follower = format!("<mimic joint='a' {mimic}/><limit lower='{lower}' upper='{upper}'/>");
        let robot =
            load(&(part("a", "base", "<limit lower='0' upper='2'/>", "") + &part("b", "a", &follower, ""))).unwrap();
        assert_eq!([robot.coordinates[0].lower, robot.coordinates[0].upper], expected, "{follower}");
        assert_eq!(!robot.warnings.is_empty(), is_warned_of, "{follower}");
    }
}

#[test]
fn slips_in_published_files_are_forgiven() {
    let rounded = "<inertial><mass value='1'/><inertia ixx='-5e-20' iyy='1' izz='1'/></inertial>";
    let robot = load(&part("a", "base", "<mimic joint='renamed'/>", rounded)).unwrap();
    assert_eq!((robot.dof(), robot.links[1].inertia.about_centre.m11), (1, 0.0));
    assert!(robot.warnings.iter().any(|warning| warning.contains("`renamed`")));
}

#[test]
fn a_slip_that_leaves_the_robot_whole_is_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let load = |name: &str, in_link: &str, beside: &str| {
        let link = format!("<inertial><mass value='2'/></inertial>{in_link}");
        let parts = part("a", "base", "<limit lower='-1' upper='1'/>", &link);
        std::fs::write(folder.path().join(name), format!("<robot><link name='base'/>{parts}{beside}</robot>")).unwrap();
        Robot::load(folder.path().join(name))
    };
    let include = "<xacro:include filename='$(find gone)/parts.xacro'/>";
    for (in_link, beside, cause) in [
        ("<visual><geometry><xacro:blue/><sphere radius='1'/></geometry></visual>", "", "<xacro:blue>"),
        ("<visual><xacro:blue/></visual>", include, "<xacro:include>"),
        ("", "<xacro:gazebo_plugins/>", "<xacro:gazebo_plugins>"),
        ("<visual><geometry><box size='1 1'/></geometry></visual>", "", "<box size>"),
        ("<collision><geometry><cylinder radius='1'/></geometry></collision>", "", "`length`"),
        ("", "<link name='world'/>", "`world`"),
        ("", "<link  name='base'/>", "twice"),
    ] {
        let robot = load("r.urdf", in_link, beside).unwrap();
        assert_eq!((robot.links.len(), robot.links[1].inertia.mass), (2, 2.0));
        assert!(robot.warnings.iter().any(|it| it.contains(cause) && it.contains("r.urdf:")), "{:?}", robot.warnings);
    }
    // Each of these may be without a part of the robot.
    assert!(load("r.xacro", "", "<xacro:gripper/>").is_err());
    assert!(load("r.urdf", "", &format!("{include}<xacro:gripper/>")).is_err());
    assert!(load("r.urdf", "", "<xacro:if value='${gone}'><link name='b'/></xacro:if>").is_err());
}

#[test]
fn a_broken_robot_is_explained_and_placed() {
    let sound = part("a", "base", "", "");
    for (parts, cause) in [
        (part("a", "a", "", ""), "loop"),
        (sound.clone() + &joint("a", "base", "").replace("name='a'", "name='again'"), "loop"),
        (part("a", "bse", "", ""), "did you mean `base`"),
        (sound.clone() + "<link name='loose'><inertial/></link>", "link `loose`: no joint connects it"),
        (sound.clone() + "<link name='a'><visual/></link>", "another link"),
        (sound.replace("revolute", "floating"), "floating"),
        (part("a", "base", "<axis xyz='0 0 0'/>", ""), "axis"),
        (part("a", "base", "<origin xyz='0,5 0 0'/>", ""), "decimal points"),
        (part("a", "base", "<origin quat_xyzw='0 0 0 0'/>", ""), "no length"),
        (part("a", "base", "<origin rpy='0 0 0' quat_xyzw='1 0 0 0'/>", ""), "they differ"),
        (part("a", "base", "<limit lower='1' upper='-1'/>", ""), "joint `a`: its lower limit"),
        (part("a", "base", "<mimic joint='a'/>", ""), "mimics itself"),
        (part("a", "base", "", "<inertial><mass value='-2'/></inertial>"), "link `a`: <mass value> is negative"),
    ] {
        let message = load(&parts).unwrap_err().to_string();
        assert!(message.contains(cause) && message.contains("r.urdf:2:"), "{message}");
    }
}

#[test]
fn a_long_chain_loads_up_to_the_limit() {
    let name = |link: usize| if link == 0 { "base".to_owned() } else { format!("l{link}") };
    let chain = |joints| load(&(0..joints).map(|i| part(&name(i + 1), &name(i), "", "")).collect::<String>());
    assert_eq!(chain(MAX_JOINTS).unwrap().dof(), MAX_JOINTS);
    assert!(chain(MAX_JOINTS + 1).unwrap_err().to_string().contains("limit"));
}

#[test]
fn a_mesh_is_scaled_coloured_and_read_once() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("pyramid.obj"), mesh::tests::OBJ).unwrap();
    let form = "<geometry><mesh filename='package://arm/pyramid.obj' scale='1 1 0.5'/></geometry>";
    let shapes = format!("<visual>{form}<material name='red'/></visual><collision>{form}</collision>");
    let parts = part("a", "base", "", &shapes) + "<material name='red'><color rgba='1 0 0 1'/></material>";
    let link = &load_in(folder.path(), &parts).unwrap().links[1];
    let (Shape::Mesh(seen), Shape::Mesh(felt)) = (&link.visuals[0].shape, &link.collisions[0].shape) else { panic!() };
    assert!(Arc::ptr_eq(seen, felt));
    assert_eq!((seen.vertices[4], link.visuals[0].colour), ([0.0, 0.0, 1.5], Some([1.0, 0.0, 0.0, 1.0])));
}

#[test]
fn a_missing_mesh_is_one_warning_and_a_rod_to_the_next_joint() {
    let form = "<geometry><mesh filename='package://gone/no such mesh.stl'/></geometry>";
    let range = "<origin xyz='0 0.6 0'/><limit lower='-1' upper='1'/>";
    let shapes = format!("<visual>{form}</visual><collision>{form}</collision>");
    let robot = load(&(part("a", "base", range, &shapes) + &part("b", "a", range, ""))).unwrap();
    assert!(matches!(&robot.warnings[..], [only] if only.contains("no such mesh.stl")));
    let rod = &robot.links[1].solids()[0];
    assert!(matches!(rod.shape, Shape::Cylinder { length: 0.6, .. }));
    assert!(
        (rod.link_from_shape * nalgebra::Point3::new(0.0, 0.0, 0.3) - nalgebra::Point3::new(0.0, 0.6, 0.0)).norm()
            < 1e-12
    );
}
