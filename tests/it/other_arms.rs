//! Other people's arms at the desk: the grippers that they have, and what their files stand round them.

use crate::support::{Folder, Run, assert_near};

/// An arm of bars, with a wrist that pitches and rolls. `hand` is inside the last body, whose x points out of the wrist.
fn arm(facing: f64, hand: &str, beside: &str) -> String {
    format!(
        "<mujoco><compiler angle='radian'/><default><geom type='box' density='500'/><joint axis='0 1 0' range='-2 2'/></default>
         <worldbody><body pos='0 0 .06' euler='0 0 {facing}'><joint axis='0 0 1' range='-1.5 1.5'/><geom size='.02 .02 .03'/>
           <body pos='0 0 .06'><joint/><geom size='.012 .012 .09' pos='0 0 .1'/>
             <body pos='0 0 .2'><joint/><geom size='.09 .012 .012' pos='.1 0 0'/>
               <body pos='.2 0 0'><joint/><geom size='.02 .012 .012' pos='.02 0 0'/>
                 <body name='hand' pos='.05 0 0'><joint axis='1 0 0' range='-3 3'/><geom size='.01 .03 .012' pos='.01 0 0'/>
                   {hand}</body></body></body></body></body></worldbody>{beside}</mujoco>"
    )
}

/// Writes the desk for `robot`, which `new` must find sound, and runs it with nobody there.
fn at_the_desk(robot: &str) -> Run {
    let folder = Folder::new();
    let done = folder.write("arm.xml", robot).armlab(&["new", "desk.toml", "--from", "desk", "--robot", "arm.xml"]);
    assert!(done.status == 0 && !done.stderr.contains("does not"), "{}", done.stderr);
    let scene = folder.read("desk.toml");
    folder.write("alone.toml", scene.split_once("[[hand]]").unwrap().0);
    let run = Run::of(folder, "alone.toml", &["duration=6"]);
    assert!(run.metric("main", "placed") >= 1.0 && run.metric("main", "dropped") == 0.0, "{scene}");
    run
}

const FIXED_JAW: &str = "<geom size='.04 .004 .008' pos='.06 -.004 0'/>
    <body pos='.02 .012 0'><joint axis='0 0 1' range='-.15 1.4'/><geom size='.04 .004 .008' pos='.04 .004 0'/></body>";

#[test]
fn a_fixed_jaw_needs_no_tool_frame_and_an_arm_is_turned_to_face_the_desk() {
    at_the_desk(&arm(-std::f64::consts::FRAC_PI_2, FIXED_JAW, ""));
}

#[test]
fn the_table_that_an_arm_stands_on_is_its_desk() {
    let table = "<geom size='.6 .6 .02' pos='0 0 .68'/><body pos='0 0 .76'";
    let run = at_the_desk(&arm(0.0, FIXED_JAW, "").replace("<body pos='0 0 .06' euler", &format!("{table} euler")));
    assert!(run.trace("main")["object.z"].iter().all(|&z| z > 0.7));
}

#[test]
fn two_fingers_with_no_mimic_close_together() {
    let finger = |side: f64, range: &str| {
        format!(
            "<body><joint type='slide' range='{range}'/><geom size='.03 .004 .008' pos='.05 {} 0'/></body>",
            side * 0.004
        )
    };
    let run = at_the_desk(&arm(0.0, &(finger(1.0, "0 .03") + &finger(-1.0, "-.03 0")), ""));
    assert_eq!(run.trace("main").keys().filter(|column| column.starts_with("q.")).count(), 6);
}

#[test]
fn a_gripper_of_parallelograms_is_one_joint() {
    let finger = |name: &str, side: f64| {
        let (outer, inner, pad) = (0.035 * side, 0.02 * side, -0.012 * side);
        format!(
            "<body pos='.02 {outer} 0'><joint name='{name}' axis='0 0 {side}' range='-.5 .3' frictionloss='.1' armature='1e-3'/>
               <geom size='.02 .003 .003' pos='.02 0 0'/>
               <body name='{name}_pad' pos='.04 0 0'><joint axis='0 0 1'/><geom size='.015 .004 .01' pos='.025 {pad} 0'/></body></body>
             <body name='{name}_strut' pos='.02 {inner} 0'><joint axis='0 0 1'/><geom size='.015 .002 .002' pos='.015 0 0'/></body>"
        )
    };
    let ties = "<equality><joint joint1='r' joint2='l'/><connect body1='l_strut' body2='l_pad' anchor='.04 0 0'/>
        <connect body1='r_strut' body2='r_pad' anchor='.04 0 0'/></equality><actuator><position joint='l'/></actuator>";
    at_the_desk(&arm(0.0, &(finger("l", 1.0) + &finger("r", -1.0)), ties));
}

#[test]
fn new_says_when_the_scene_that_it_wrote_does_not_deliver() {
    let folder = Folder::new();
    let feeble = FIXED_JAW.replace("<joint", "<joint frictionloss='1' actuatorfrcrange='-.1 .1'");
    let done = folder
        .write("arm.xml", arm(0.0, &feeble, ""))
        .armlab(&["new", "d.toml", "--from", "desk", "--robot", "arm.xml"]);
    assert!(done.stderr.contains("does not deliver: lane `policy` places no object"), "{}", done.stderr);
}

#[test]
fn a_link_with_no_shape_touches_nothing() {
    let folder = Folder::new();
    let gantry = "<mujoco><worldbody><body pos='0 0 1'><joint type='slide' axis='1 0 0' range='-1 1'/>
        <inertial pos='0 0 0' mass='1' diaginertia='1 1 1'/>
        <body pos='0 0 -.5'><joint type='slide' axis='0 1 0' range='-1 1'/><geom size='.1'/></body></body></worldbody></mujoco>";
    let scene = "duration = 0.05\nrobot.source = 'g.xml'\n[[hand]]\nfrom = [0, 0, 1]\nto = [0, 0, 1]\nradius = 0.05";
    folder.write("g.xml", gantry).write("s.toml", scene);
    assert_near(Run::of(folder, "s.toml", &[]).trace("main")["clearance"][0], 0.5 - 0.1 - 0.05, 1e-3);
}

/// A limp rod of radius r falls until its end lies on a slab that is turned by θ about a line h under the hinge.
/// Then the end's height over the slab, h·cos θ − L·sin(q − θ), is r.
#[test]
fn a_table_in_an_mjcf_file_holds_the_arm_up_and_is_no_part_of_it() {
    let slab = "<geom type='box' size='1 1 .02' pos='0 0 -.02'/>";
    for (turn, table) in [(0.0, slab), (0.2_f64, slab), (0.1, "<geom type='plane' size='1 1 1'/>")] {
        let robot = format!(
            "<mujoco><compiler angle='radian'/><worldbody><body pos='0 0 .8' euler='0 {turn} 0'>{table}</body>
             <body pos='0 0 1'><joint name='j' axis='0 1 0' damping='.5'/><geom type='capsule' size='.02' fromto='0 0 0 .5 0 0'/>
             </body></worldbody></mujoco>"
        );
        let scene = "duration = 2\nrobot.source = 'r.xml'\ncontroller.kind = 'none'
            [[hand]]\nfrom = [-0.5, 0.8, 1.3]\nto = [-0.5, 0.8, 0.8]\nat = 0.5";
        let folder = Folder::new();
        folder.write("r.xml", robot).write("s.toml", scene);
        let run = Run::of(folder, "s.toml", &[]);
        assert_near(*run.trace("main")["q.j"].last().unwrap(), turn + ((0.2 * turn.cos() - 0.02) / 0.5).asin(), 0.005);
        assert_eq!(run.metric("main", "contacts"), 0.0);
    }
}
