//! Objects, the floor, hands and the arm's own links, against closed forms.

use crate::support::{Folder, Run, assert_near};

const G: f64 = 9.81;
const CUBE: &str = "robot.source = 'rr'\nduration = 1\n[[object]]\nat = [0, 1, 0.05]\nsize = [0.1, 0.1, 0.1]\nmass = 1";

fn last(run: &Run, column: &str) -> f64 {
    *run.trace("main")[column].last().unwrap()
}

#[test]
fn an_object_falls_as_galileo_says_and_rests_on_the_floor() {
    let run = Run::text(CUBE, &["object.0.at=[0, 1, 0.55]"]);
    assert_near(run.trace("main")["object.z"][300], 0.55 - G * 0.3 * 0.3 / 2.0, 1e-3);
    assert_near(last(&run, "object.z"), 0.05, 5e-4);
    assert_near(last(&run, "object.x"), 0.0, 5e-4);
}

#[test]
fn a_sliding_object_stops_after_v_squared_over_2_mu_g() {
    for friction in [0.15, 0.5, 0.8] {
        let run = Run::text(CUBE, &["object.0.velocity=[1, 0, 0]", &format!("object.0.friction={friction}")]);
        let distance = 1.0 / (2.0 * friction * G);
        assert_near(last(&run, "object.x"), distance, 0.03 * distance);
    }
}

#[test]
fn a_ball_that_is_slid_ends_up_rolling_at_five_sevenths_of_its_speed_however_quickly_it_spins() {
    for (radius, speed) in [(0.05, 1.0), (0.005, 8.0)] {
        let ball = format!("{{ at = [0, 1, {radius}], radius = {radius}, velocity = [{speed}, 0, 0] }}");
        let x =
            &Run::text(&format!("robot.source = 'rr'\nduration = 1\nobject = [{ball}]"), &[]).trace("main")["object.x"];
        assert_near((x[1000] - x[900]) / 0.1, 5.0 / 7.0 * speed, 0.02 * speed);
    }
}

#[test]
fn the_force_on_an_arm_that_pushes_an_object_is_its_friction_and_what_the_motor_gives() {
    let scene = "duration = 2\nrobot = { source = 'slider', position = [0, 0, -0.05] }\n\
                 task = { kind = 'waypoints', points = [[1.0]], time = 4 }\n\
                 object = [{ at = [0.47, 0, 0.1], size = [0.5, 0.2, 0.2], mass = 3, friction = 0.4 }]";
    let trace = Run::text(scene, &[]).trace("main");
    let mean = |column: &str| trace[column][1950..].iter().sum::<f64>() / 51.0;
    let torque = trace.keys().find(|column| column.starts_with("tau.")).unwrap();
    // Friction against the carriage bears some of the weight.
    let friction = 0.4 * (3.0 * G + mean("force.z"));
    assert_near(mean("force.x"), -friction, 0.2);
    assert_near(mean(torque), friction, 0.2);
}

#[test]
fn against_a_wall_the_gain_the_flex_and_the_play_are_in_series() {
    let scene = "duration = 4\nrobot = { source = 'slider', armature = 0.5, damping = 20 }\n\
                 task = { kind = 'waypoints', points = [[0.15]] }\ncontroller = { kind = 'pid', kp = 1000, kd = 60 }\n\
                 obstacle = [{ at = [0.32, 0, 0.3], size = [0.2, 1, 0.5] }]";
    for (flex, backlash) in [(500.0, 0.0), (2e4, 0.0), (1e7, 0.0), (2e3, 0.02)] {
        let run = Run::text(scene, &[&format!("reality.flex={flex}"), &format!("reality.backlash={backlash}")]);
        let force = (0.1 - backlash / 2.0) / (1.0 / 1000.0 + 1.0 / flex);
        assert_near(last(&run, "force.x"), -force, 0.01 * force);
    }
}

#[test]
fn dry_friction_holds_a_joint_that_carries_an_object_without_creeping() {
    let scene = "duration = 3\ncontroller.kind = 'none'\n\
                 robot = { source = 'slider', rpy = [0, '-90 deg', 0], position = [0.2, 0, 0.5], friction = 60 }\n\
                 object = [{ at = [0, 0, 0.72], size = [0.1, 0.1, 0.1], mass = 2 }]";
    let trace = Run::text(scene, &[]).trace("main");
    let q = &trace[trace.keys().find(|column| column.starts_with("q.")).unwrap()];
    assert_near(q[3000], q[500], 1e-5);
    assert_near(trace["force.z"][3000], -2.0 * G, 0.2);
}

#[test]
fn the_desk_under_an_agents_arm_is_solid_whatever_is_drawn() {
    let lowest = |setting| {
        let scene = "duration = 1\nrobot.source = 'so101'\ncontroller.kind = 'none'\n\
                     task = { kind = 'shuttle', goals = [[0.3, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0]] }";
        Run::text(scene, &[setting]).trace("main")["tip.z"].iter().copied().fold(f64::MAX, f64::min)
    };
    assert!(lowest("view.room=true") > -0.005 && lowest("view.room=false") > -0.005);
    assert!(lowest("world.floor=false") < -0.03);
}

#[test]
fn an_arm_that_starts_in_the_floor_is_told_so() {
    let scene =
        "duration = 0.01\nworld.floor = true\nrobot = { source = 'rr', position = [0, 0, -1.9], start = [-1, 0] }";
    let warnings = |setting| Run::text(scene, &[setting]).lane("main")["warnings"].to_string();
    assert!(warnings("seed=0").contains("starts in the floor") && !warnings("robot.start=[1, 0]").contains("floor"));
}

const WALL: &str = "duration = 2\nrobot.source = 'slider'\ntask = { kind = 'waypoints', points = [[1.0]] }\n\
                    obstacle = [{ at = [0.6, 0, 0.1], size = [0.1, 1, 1] }]";

#[test]
fn an_arm_that_starts_in_an_obstacle_fails_and_one_that_goes_through_it_is_told() {
    let inside = Run::text(WALL, &["robot.start=0.5"]);
    assert_eq!(inside.lane("main")["status"], "failed");
    assert!(inside.lane("main")["reason"].to_string().contains("starts in the obstacle at [0.6, 0, 0.1]"));
    for engine in ["world.engine=exact", "world.engine=kinematic"] {
        let told = |to| Run::text(WALL, &[engine, to]).lane("main")["warnings"].to_string().contains("went into");
        // The carriage's face is 0.17 m ahead of its middle, so it meets the wall at 0.38 m.
        assert!(told("task.points=[[0.4]]") && !told("task.points=[[0.37]]"));
    }
}

#[test]
fn a_vanishing_flaw_leaves_a_vanishing_gap_even_against_a_wall() {
    assert!(Run::text(WALL, &["reality.payload=1e-9"]).metric("main", "max_gap") < 1e-4);
    assert_near(Run::text(WALL, &["world.ghost=true"]).metric("main", "max_gap"), 1.0 - 0.38, 0.01);
}

#[test]
fn between_two_objects_the_smaller_friction_holds() {
    for [slab, block] in [[0.5, 0.2], [0.9, 0.2], [0.6, 0.9]] {
        let scene = format!(
            "duration = 0.7\nrobot = {{ source = 'slider', position = [0, 5, 0] }}\n\
             object = [{{ at = [0, 0, 0.05], size = [3, 1, 0.1], mass = 50, friction = {slab} }}, \
             {{ at = [0, 0, 0.11], size = [0.1, 0.1, 0.02], mass = 1, friction = {block}, velocity = [1, 0, 0] }}]"
        );
        let distance = 1.0 / (2.0 * f64::min(slab, block) * G);
        assert_near(last(&Run::text(&scene, &[]), "object2.x"), distance, 0.05 * distance);
    }
}

#[test]
fn a_limp_arm_falls_through_the_floor_only_if_that_is_not_solid() {
    let scene = "duration = 2\nrobot = { source = 'rr', position = [0, 0, -0.6] }\ncontroller.kind = 'none'";
    let lowest = |floor| Run::text(scene, &[floor]).trace("main")["tip.z"].iter().copied().fold(f64::MAX, f64::min);
    assert!(lowest("world.floor=true") > -0.005 && lowest("world.floor=false") < -0.1);
}

#[test]
fn self_collision_stops_a_folding_arm_and_leaves_a_free_one_alone() {
    let scene = "duration = 3\nrobot = { source = 'ur5', start = [0, -1.57, 2, 0, 0, 0] }\n\
                 task = { kind = 'waypoints', points = [[0, -1.57, 3.1, 0, 0, 0]], time = 2 }\n\
                 controller = { kind = 'pd_gravity', wn = 10 }";
    let error = |solid| Run::text(scene, &[solid]).metric("main", "steady_error");
    assert!(error("world.self_collision=true") > 0.05 && error("world.self_collision=false") < 0.01);
    for robot in ["so101", "ur5", "panda"] {
        let scene =
            format!("duration = 1\nrobot.source = '{robot}'\nworld = {{ floor = true, self_collision = true }}");
        let run = Run::text(&scene, &["robot.position=[0, 0, 0.2]"]);
        assert!(run.metric("main", "rms_error") < 1e-4, "{robot}");
    }
}

#[test]
fn no_engine_takes_an_arm_through_a_hand_that_has_nowhere_to_go() {
    let scene = "duration = 5\nrobot.source = 'slider'\ntask = { kind = 'shuttle', goals = [[1.9], [0.0]], speed = 0.3 }\n\
                 hand = [{ from = [0.7, 0, 0.2] }]";
    for engine in ["rapier", "exact", "kinematic"] {
        for speed in ["task.speed=0.3", "task.speed=2"] {
            let run = Run::text(scene, &[&format!("world.engine={engine}"), speed]);
            let least = run.metric("main", "min_clearance");
            assert!((-0.01..0.0).contains(&least), "{engine}, {speed}: {least}");
        }
    }
}

#[test]
fn a_hand_is_seen_and_touched_only_between_appearing_and_leaving() {
    let scene = "duration = 4\nrobot.source = 'slider'\ntask = { kind = 'waypoints', points = [[1.1]], time = 4 }\n\
                 hand = [{ from = [0.7, 0, 0.2], appears = 0.5, leaves = 1 }, { from = [1.2, 0, 0.2], appears = 2 }]";
    let run = Run::text(scene, &[]);
    let trace = run.trace("main");
    let rows = |column: &str| trace[column].iter().filter(|cell| cell.is_finite()).count();
    assert_eq!([rows("hand.x"), rows("hand2.x"), rows("clearance")], [500, 2001, 2501]);
    assert!(trace["seen.x"][549].is_nan() && trace["seen.x"][600] == 0.7 && trace["seen.x"][1100].is_nan());
    assert!(trace["force.x"][..2500].iter().all(|&force| force == 0.0) && trace["force.x"][4000] < -1.0);
    assert_eq!(run.metric("main", "contacts"), 1.0);
}

#[test]
fn a_joint_spring_keeps_its_energy_on_rapier() {
    let scene = "duration = 10\nrobot = { source = 'slider', spring = 100, start = 0.5 }\ncontroller.kind = 'none'";
    let energy = &Run::text(scene, &[]).trace("main")["energy"];
    let stored = 100.0 * 0.5 * 0.5 / 2.0;
    assert!(energy.iter().all(|now| (now - energy[0]).abs() < 0.003 * stored));
}

#[test]
fn what_needs_contact_is_refused_or_warned_of_on_an_engine_that_has_none() {
    let folder = Folder::new();
    folder.write("cube.toml", CUBE).write("floor.toml", "duration = 0.01\nrobot.source = 'rr'\nworld.floor = true");
    assert!(folder.refusal(&["run", "cube.toml", "--set", "world.engine=exact"]).contains("contact forces"));
    assert!(folder.refusal(&["run", "cube.toml", "--set", "object.0.at=[0, 1, 0]"]).contains("at least 0.0500"));
    assert!(folder.armlab(&["run", "floor.toml", "--set", "world.engine=exact"]).stderr.contains("world.floor"));
}
