//! Recorded and natural reaches, forearms, and the force of a contact.

use crate::support::{Folder, Run, assert_near};

/// A limb that lies along y, across the slider's way at x = 0.7, with its hand well to the side.
const ACROSS: &str = "t,hand.x,hand.y,hand.z,elbow.x,elbow.y,elbow.z\n0,0.7,0.3,0.2,0.7,-0.2,0.2\n";
const PUSHING: &str = "duration = 3\nrobot.source = 'slider'\ntask = { kind = 'shuttle', goals = [[1.9], [0.0]] }\n";

fn with_recording(scene: &str, recording: &str, settings: &[&str]) -> Run {
    let folder = Folder::new();
    folder.write("scene.toml", scene).write("reach.csv", recording);
    Run::of(folder, "scene.toml", settings)
}

#[test]
fn a_recording_plays_from_its_time_where_it_is_stood() {
    let scene = "duration = 2\nrobot.source = 'rr'\n\
                 hand = [{ recording = 'reach.csv', at = 0.5, position = [0, 5, 0], rpy = [0, 0, '90 deg'], forearm = 0.04 }]";
    let trace = with_recording(scene, &format!("{ACROSS}1,1.7,0.3,0.2,1.7,-0.2,0.2\n"), &[]).trace("main");
    for (row, gone) in [(0, 0.0), (500, 0.0), (750, 0.25), (2000, 1.0)] {
        assert_near(trace["hand.y"][row], 5.7 + gone, 1e-9);
        assert_near(trace["hand.x"][row], -0.3, 1e-9);
        assert_near(trace["elbow.x"][row], 0.2, 1e-9);
    }
}

#[test]
fn a_blow_has_the_force_of_two_masses_meeting_through_a_spring() {
    // The carriage is 1 kg. Its face is 0.17 m ahead of its middle.
    for engine in ["world.engine=rapier", "world.engine=exact"] {
        for speed in [0.3, 1.0] {
            let settings = [engine, &format!("task.speed={speed}")];
            let hand = Run::text(&format!("{PUSHING}hand = [{{ from = [0.7, 0, 0.2] }}]"), &settings);
            assert_near(hand.metric("main", "impact_force"), speed * f64::sqrt(75e3 / (1.0 + 1.0 / 0.6)), speed * 3.0);
            assert_eq!(hand.metric("main", "impact_limit"), 280.0);

            let scene = format!("{PUSHING}hand = [{{ recording = 'reach.csv', forearm = 0.04 }}]");
            let forearm = with_recording(&scene, ACROSS, &settings);
            let trace = forearm.trace("main");
            let row = trace["q.x"].iter().position(|&q| q > 0.4).unwrap();
            assert_near(trace["clearance"][row], 0.7 - 0.17 - 0.04 - trace["q.x"][row], 1e-4);
            assert_near(
                forearm.metric("main", "impact_force"),
                speed * f64::sqrt(40e3 / (1.0 + 1.0 / 2.0)),
                speed * 3.0,
            );
            assert_eq!(forearm.metric("main", "impact_limit"), 320.0);
            assert!(forearm.metric("main", "min_clearance") > -0.01, "no arm passes through a forearm");
        }
    }
}

#[test]
fn a_blow_is_weighed_with_the_larger_of_the_reflected_mass_and_the_standards() {
    let force = |arm: f64| f64::sqrt(75e3 / (1.0 / arm + 1.0 / 0.6));
    let settings = ["world.engine=exact", "task.speed=1", "reality.payload=0.5", "controller.wn=200"];
    let slider = Run::text(&format!("{PUSHING}hand = [{{ from = [0.7, 0, 0.2] }}]"), &settings);
    assert_near(slider.metric("main", "impact_force_reflected"), force(1.0 + 0.5), 3.0);
    assert_near(slider.metric("main", "impact_force_iso"), force(1.0 / 2.0 + 0.5), 3.0);
    assert_eq!(slider.metric("main", "impact_force"), slider.metric("main", "impact_force_reflected"));

    // A light rod swings away from a blow at its end, however heavy the link before it is.
    let scene = "duration = 1\nworld.engine = 'kinematic'\nhand = [{ recording = 'reach.csv', at = 0 }]\n\
                 robot = { source = 'rr', lengths = [1, 1], masses = [8, 0.1], start = 0 }";
    let arm = with_recording(scene, "t,hand.x,hand.y,hand.z\n0,1.95,0,3\n1,1.95,0,2\n", &[]);
    assert_near(arm.metric("main", "impact_force"), force(8.1 / 2.0), 3.0);
    assert!(arm.metric("main", "impact_force_reflected") < force(0.2));
}

#[test]
fn the_worst_contact_is_the_one_furthest_past_its_own_limit() {
    // Both come straight down on the carriage, which cannot give that way: a hand with 290 N, and a forearm with 310 N.
    let [hand, forearm] = [290.0 / f64::sqrt(0.6 * 75e3), 310.0 / f64::sqrt(2.0 * 40e3)];
    let folder = Folder::new();
    folder
        .write("hand.csv", format!("t,hand.x,hand.y,hand.z\n0,0,0,{0}\n0.5,0,0,0.35\n1,0,0,{0}\n", 0.35 + hand / 2.0))
        .write(
            "arm.csv",
            format!(
                "t,hand.x,hand.y,hand.z,elbow.x,elbow.y,elbow.z\n0,0,0.3,{0},0,-0.2,{0}\n1.5,0,0.3,0.34,0,-0.2,0.34\n",
                0.34 + 1.5 * forearm
            ),
        )
        .write(
            "scene.toml",
            "duration = 1.5\nworld.engine = 'exact'\nrobot.source = 'slider'\n\
             hand = [{ recording = 'hand.csv', at = 0 }, { recording = 'arm.csv', at = 0, forearm = 0.04 }]",
        );
    let run = Run::of(folder, "scene.toml", &[]);
    assert_eq!((run.metric("main", "contacts"), run.metric("main", "impact_limit")), (2.0, 280.0));
    assert_near(run.metric("main", "impact_force"), 290.0, 5.0);
}

#[test]
fn every_agent_that_sees_keeps_off_a_forearm() {
    let scene = format!("{PUSHING}hand = [{{ recording = 'reach.csv', forearm = 0.04 }}]");
    for kind in ["classical", "reactive", "policy", "hybrid"] {
        assert_eq!(with_recording(&scene, ACROSS, &[&format!("agent.kind={kind}")]).metric("main", "contacts"), 0.0);
    }
}

#[test]
fn natural_reaches_are_smooth_as_quick_as_recorded_ones_and_follow_the_seed() {
    let scene = "duration = 60\nworld = { engine = 'kinematic', timestep = 0.005 }\nrobot.source = 'rr'\n\
                 hand = [{ style = 'natural', from = [0, 5, 0], to = [0.65, 5, 0] }]";
    let [x, again, other] =
        ["seed=1", "seed=1", "seed=2"].map(|seed| Run::text(scene, &[seed]).trace("main")["hand.x"].clone());
    assert!(x == again && x != other);
    let speeds: Vec<f64> = x.windows(2).map(|pair| (pair[1] - pair[0]) / 0.005).collect();
    assert!(speeds.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 70.0 * 0.005));
    assert!((3.0..3.61).contains(&speeds.iter().fold(0.0, |most, speed| speed.abs().max(most))));
    let farthest =
        x.split(|&x| x == 0.0).filter(|reach| !reach.is_empty()).map(|reach| reach.iter().fold(0.0, |a, &b| b.max(a)));
    let (whole, given_up): (Vec<f64>, Vec<f64>) = farthest.partition(|&x| x > 0.649);
    assert!(whole.len() > 12 && !given_up.is_empty(), "{whole:?} {given_up:?}");
}

#[test]
fn keys_that_a_hand_does_not_read_are_named() {
    let done = Folder::new().armlab(&["check", "hand_race", "--set", "hand.0.style=natural"]);
    assert!(done.stderr.contains("does not use `time`, `stay`, `every`, `spread_at`"), "{}", done.stderr);
}
