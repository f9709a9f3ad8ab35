//! Carrying things by friction.

use crate::support::{Folder, Run};

/// A built-in scene, up to the first table of this name.
fn until<'a>(scene: &'a str, table: &str) -> &'a str {
    scene.split_once(table).unwrap().0
}

/// The desk with nobody there, and one lane.
fn alone(settings: &[&str]) -> Run {
    let scene = until(include_str!("../../scenes/desk.toml"), "[[hand]]");
    Run::text(scene, &[&["camera.noise=0.002", "duration=9"], settings].concat())
}

fn highest(run: &Run, lane: &str) -> f64 {
    run.trace(lane)["object.z"].iter().fold(0.0, |most, z| z.max(most))
}

#[test]
fn every_agent_carries_both_cubes_to_the_other_tray() {
    for kind in ["blind", "classical", "reactive", "policy", "hybrid"] {
        let run = alone(&[&format!("agent.kind={kind}")]);
        assert!(run.metric("main", "placed") >= 2.0 && run.metric("main", "dropped") == 0.0, "{kind}");
        let trace = run.trace("main");
        let is_across = |cube: &str, x: f64| {
            let (xs, ys) = (&trace[&format!("{cube}.x")], &trace[&format!("{cube}.y")]);
            xs.iter()
                .zip(ys)
                .zip(&trace[&format!("{cube}.z")])
                .any(|((a, b), z)| f64::hypot(a - x, b - 0.15) < 0.01 && *z < 0.013)
        };
        assert!(is_across("object", 0.15) && is_across("object2", 0.21), "{kind}");
    }
}

#[test]
fn scripted_agents_deliver_on_servos_and_under_a_controller_that_sags() {
    for (kind, arm) in [
        ("blind", "servo.preset=sts3215"),
        ("classical", "servo.preset=sts3215"),
        ("reactive", "servo.preset=sts3215"),
        ("policy", "servo.preset=sts3215"),
        ("blind", "controller={ kind = 'pid', wn = 25, ki = 0 }"),
    ] {
        let run = alone(&[&format!("agent.kind={kind}"), arm, "duration=6"]);
        assert!(run.metric("main", "placed") >= 1.0 && run.metric("main", "dropped") == 0.0, "{kind} {arm}");
    }
}

#[test]
fn an_object_that_cannot_be_carried_holds_up_no_other_and_the_lane_says_why() {
    assert!(alone(&["object.0.friction=0.001"]).metric("main", "placed") >= 1.0);
    let hopeless = alone(&["object.0.friction=0.001", "object.1.friction=0.001"]);
    assert_eq!(hopeless.metric("main", "goals"), 0.0);
    assert!(hopeless.lane("main")["warnings"].to_string().contains("did not come along"));
}

#[test]
fn a_gripper_that_lands_on_something_backs_off_and_goes_on_to_the_next_object() {
    // The blind agent does not know that the first cube lies under a shelf.
    let shelf = "obstacle=[{ at = [0.14, -0.15, 0.031], size = [0.06, 0.08, 0.004] }]";
    let run = alone(&[shelf, "object.1.at=[0.22, -0.08, 0.0125]"]);
    assert!(run.metric("main", "placed") >= 1.0 && run.metric("main", "frozen_time") < 3.0);
}

#[test]
fn a_slippery_cube_and_a_heavy_one_stay_on_the_desk() {
    for spoiled in ["object.0.friction=0.01", "object.0.mass=1"] {
        assert!(highest(&alone(&[spoiled, "duration=3"]), "main") < 0.02, "{spoiled}");
    }
}

#[test]
fn the_arm_goes_to_where_a_cube_has_slid() {
    // It slides v²/2μg = 6.5 cm, and is still on its way when the arm first sees it.
    let run = alone(&["object.0.velocity=[0, 0.8, 0]", "duration=9.5"]);
    assert_eq!([run.metric("main", "placed"), run.metric("main", "dropped")], [2.0, 0.0]);
    assert!(highest(&run, "main") > 0.04, "the one that slid is lifted too");
}

#[test]
fn the_policy_places_more_beside_a_person_and_is_touched_no_more() {
    let run = Run::built_in("desk", &[]);
    assert!(
        run.metric("policy", "placed") > run.metric("classical", "placed") && run.metric("classical", "placed") >= 2.0
    );
    assert!(run.metric("policy", "contacts") <= run.metric("classical", "contacts"));
}

#[test]
fn a_block_is_held_while_twice_the_friction_is_more_than_its_weight() {
    let run = Run::built_in("grip", &[]);
    assert!(run.metric("firm", "placed") >= 1.0 && run.metric("firm", "dropped") == 0.0);
    assert!(highest(&run, "feeble") < 0.025 && run.metric("hasty", "placed") == 0.0);
    assert!(Run::built_in("grip", &["task.squeeze=20"]).metric("hasty", "placed") >= 2.0);

    // Lifted very gently, it takes N = m·g/2μ.
    for (share, is_held) in [(0.9, false), (1.1, true)] {
        let squeeze = format!("task.squeeze={}", share * 0.4 * 9.81 / (2.0 * 0.5));
        let run =
            Run::text(until(include_str!("../../scenes/grip.toml"), "[[lane]]"), &[&squeeze, "task.acceleration=0.6"]);
        assert_eq!(highest(&run, "main") > 0.06, is_held, "{share}");
    }
}

#[test]
fn the_desk_is_laid_out_for_any_arm_with_a_gripper_and_refused_for_one_without() {
    for robot in ["panda", "so101"] {
        let folder = Folder::new();
        folder.ok(&["new", "desk.toml", "--from", "desk", "--robot", robot]);
        let run = Run::text(&folder.read("desk.toml"), &["duration=14"]);
        assert!(run.metric("policy", "placed") >= 1.0, "{robot}");
    }
    assert!(Folder::new().refusal(&["new", "desk.toml", "--from", "desk", "--robot", "ur5"]).contains("no gripper"));
}

#[test]
fn a_job_that_cannot_be_done_is_refused_with_the_key_to_blame() {
    for (setting, cause) in [
        ("task.to=[2, 0, 0]", "`task.to` puts object 0 where"),
        ("task.grip=elbow_flex", "carries other joints"),
        ("object=[{ at = [0.2, -0.1, 0.05], radius = 0.05 }]", "too wide"),
        ("object=[]", "needs an `[[object]]`"),
    ] {
        let done = Folder::new().armlab(&["check", "desk", "--set", setting]);
        assert!(done.stderr.contains(cause) && done.status == 2, "{setting}: {}", done.stderr);
    }
}

#[test]
fn an_episode_starts_within_the_spread_and_ends_as_soon_as_the_cube_has_lain_in_its_place() {
    let mut starts = Vec::new();
    for seed in ["seed=1", "seed=2", "seed=3"] {
        let run = Run::built_in("cube", &[seed]);
        let trace = run.trace("main");
        let (x, y, t) = (&trace["object.x"], &trace["object.y"], &trace["t"]);
        let (last, before) = (t.len() - 1, t.partition_point(|now| *now < t[t.len() - 1] - 0.2));
        assert!((x[0] - 0.21).abs() <= 0.04 && (y[0] + 0.05).abs() <= 0.04 && !starts.contains(&x[0]));
        assert_eq!(run.metric("main", "success"), 1.0);
        assert!((run.metric("main", "success_time") - t[last]).abs() < 1e-6);
        assert!(f64::hypot(x[last] - 0.17, y[last] - 0.14) < 0.03 && (y[last] - y[before]).abs() < 2e-3);
        starts.push(x[0]);
    }
    assert!(
        Folder::new().refusal(&["check", "cube", "--set", "object.0.spread=[0, 0, 0.01]"]).contains("in the floor")
    );
}

#[test]
fn effects_are_not_measured_against_a_ghost_with_nothing_to_carry() {
    assert!(Folder::new().refusal(&["effects", "desk", "--set", "reality.payload=0.01"]).contains("no ghost"));
}
