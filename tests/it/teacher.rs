//! A teacher's own arm.

use crate::support::{Folder, assert_near};

const TABLE: &str = "convention = 'standard'\n\
    joint = [{ a = 0.6, mass = 3, centre = [-0.3, 0, 0] }, { a = 0.4, mass = 2, centre = [-0.2, 0, 0] }]";
const WEEK: &str = "duration = 0.1\nworld.gravity = [0, -9.81, 0]\nrobot.source = 'arm.toml'\n\
    task = { kind = 'step', to = 0.1 }\n\
    lesson.challenge = { text = 'Go.', at_most = { rms_error = 1 }, may_change = ['controller.wn'] }\n";

fn course() -> Folder {
    let folder = Folder::new();
    folder.write("arm.toml", TABLE).write("week.toml", WEEK);
    folder
}

#[test]
fn a_handout_takes_its_table_along_and_is_marked_against_the_file() {
    let (teacher, student) = (course(), Folder::new());
    teacher.ok(&["new", "handout.toml", "--from", "week.toml", "--student"]);
    student.write("a.toml", teacher.read("handout.toml"));
    assert_eq!(student.json(&["run", "a.toml"]), teacher.json(&["run", "week.toml"]));
    teacher.write("a.toml", format!("controller.wn = 9\n{}", student.read("a.toml")));
    let marked = teacher.ok(&["grade", "week.toml", "a.toml"]);
    assert!(marked.contains("1 of 1 passed") && !marked.contains("ignored"), "{marked}");
}

#[test]
fn a_handout_names_the_files_that_it_cannot_hold() {
    let folder = course();
    folder.write("log.csv", "t,q.joint1,q.joint2\n0,0,0\n0.1,0,0\n0.2,0,0\n0.3,0,0\n");
    folder.write("week.toml", WEEK.replace("kind = 'step', to = 0.1", "kind = 'replay', log = 'log.csv'"));
    let said = folder.armlab(&["new", "out/handout.toml", "--from", "week.toml", "--student"]).stderr;
    assert!(said.contains("../log.csv") && !said.contains("arm.toml"), "{said}");
}

#[test]
fn a_slip_in_a_table_is_placed_in_the_scene() {
    let folder = Folder::new();
    folder.write("a.toml", "[robot.source]\nconvention = 'standard'\n[[robot.source.joint]]\na = 1\nmass = -1\n");
    let message = folder.refusal(&["run", "a.toml"]);
    assert!(message.contains("a.toml:5") && message.contains("negative"), "{message}");
}

#[test]
fn a_scenes_arm_in_the_x_y_plane_has_the_textbooks_gravity() {
    let folder = course();
    // g₁ = g·(m₁·c₁ + m₂·(l₁ + c₂)), with the arm stretched out.
    let holding = |arguments: &[&str]| folder.json(&[&["calc"], arguments].concat())["gravity"][0].as_f64().unwrap();
    assert_near(holding(&["week.toml"]), 9.81 * (3.0 * 0.3 + 2.0 * 0.8), 1e-9);
    assert_near(holding(&["arm.toml", "--set", "world.gravity=[0,-1,0]"]), 2.5, 1e-9);
    assert_near(holding(&["week.toml", "--set", "robot.masses=[3,4]"]), 9.81 * (3.0 * 0.3 + 4.0 * 0.8), 1e-9);
    let derived = folder.ok(&["derive", "week.toml", "--format", "python"]);
    assert!(derived.contains(&format!("{:.3}*cos(q1)", 9.81 * (3.0 * 0.3 + 2.0 * 0.6))), "{derived}");
    let moved = ["week.toml", "--set", "robot.position=[5,0,0]"];
    folder.ok(&[&["ik", "--target", "5.7,0.4,0"], &moved[..]].concat());
    assert_near(folder.json(&[&["workspace"], &moved[..]].concat())["max"][0].as_f64().unwrap(), 6.0, 0.01);
}
