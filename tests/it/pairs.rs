//! Every pair of features meets in some run, which does its job or is refused with the reason. `PAIRS=7` draws others.

use std::collections::BTreeSet;

use armlab::{Scene, Simulation};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::Folder;

/// One small arm, which pans and has two links that pitch, in each format.
const URDF: &str = r#"<robot name="arm" xmlns:xacro="http://www.ros.org/wiki/xacro"><link name="base"/>
  <link name="turret"><inertial><mass value="0.05"/><inertia ixx="2e-5" iyy="2e-5" izz="2e-5" ixy="0" ixz="0" iyz="0"/></inertial></link>
  <link name="upper">ROD</link><link name="fore">ROD</link><link name="tool0"/>
  <joint name="a" type="revolute"><parent link="base"/><child link="turret"/><origin xyz="0 0 0.3"/><axis xyz="0 0 1"/>LIMIT</joint>
  <joint name="b" type="revolute"><parent link="turret"/><child link="upper"/><axis xyz="0 1 0"/>LIMIT</joint>
  <joint name="c" type="revolute"><parent link="upper"/><child link="fore"/><origin xyz="LENGTH 0 0"/><axis xyz="0 1 0"/>LIMIT</joint>
  <joint name="end" type="fixed"><parent link="fore"/><child link="tool0"/><origin xyz="LENGTH 0 0"/></joint></robot>"#;
const ROD: &str = r#"<inertial><origin xyz="0.06 0 0"/><mass value="0.1"/><inertia ixx="1e-5" iyy="1.2e-4" izz="1.2e-4" ixy="0" ixz="0" iyz="0"/></inertial>
  <collision><origin xyz="0.06 0 0"/><geometry><box size="0.1 0.02 0.02"/></geometry></collision>"#;
const MJCF: &str = r#"<mujoco><default><joint range="-140 140" actuatorfrcrange="-3 3"/><geom mass="0.1"/></default><worldbody>
  <body pos="0 0 0.3"><joint name="a" axis="0 0 1"/><geom size="0.02"/>
  <body><joint name="b" axis="0 1 0"/><geom type="capsule" size="0.01" fromto="0.03 0 0 0.11 0 0"/>
  <body pos="0.12 0 0"><joint name="c" axis="0 1 0"/><geom type="capsule" size="0.01" fromto="0.02 0 0 0.11 0 0"/>
  <body name="tool0" pos="0.12 0 0"/></body></body></body></worldbody></mujoco>"#;
const DH: &str = "convention = 'standard'\njoint = [
  { name = 'a', d = 0.3, alpha = '-90 deg', limits = [-2.4, 2.4], mass = 0.05, inertia = [2e-5, 2e-5, 2e-5] },
  { name = 'b', a = 0.12, limits = [-2.4, 2.4], mass = 0.1, centre = [-0.06, 0, 0], inertia = [1e-5, 1.2e-4, 1.2e-4] },
  { name = 'c', a = 0.12, limits = [-2.4, 2.4], mass = 0.1, centre = [-0.06, 0, 0], inertia = [1e-5, 1.2e-4, 1.2e-4] }]";

/// Each task but `pick_place` takes the arm from the one pose to the other. `follow` names the second one's tip.
const START: [f64; 3] = [0.0, -0.5, 1.0];
const GOAL: [f64; 3] = [0.6, 0.0, 1.5];
const SHUTTLE: &str = "task = { kind = 'shuttle', goals = [[0.6, 0, 1.5]] }";
const PICK_PLACE: &str = "task = { kind = 'pick_place', to = [0.15, 0.15, 0.0125], speed = 2, acceleration = 20 }
object = [{ at = [0.15, -0.15, 0.0125], size = [0.025, 0.025, 0.025] }]";

/// Each choice is some lines of a scene.
fn features() -> [Vec<String>; 6] {
    let each = |key: &str, values: &[&str]| values.iter().map(|value| format!("{key}{value}")).collect::<Vec<_>>();
    let mut tasks = each(
        "task = ",
        &[
            "{ kind = 'step', to = [0.6, 0, 1.5] }",
            "{ kind = 'waypoints', points = [[0.6, 0, 1.5]] }",
            "{ kind = 'waypoints', points = [[0.6, 0, 1.5]], shaper = { wn = 20, zeta = 0.1 } }",
            "{ kind = 'sine', amplitude = [0.6, 0.5, 0.5], frequency = 0.125 }",
            "{ kind = 'follow', to = [0.10605, 0.07255, 0.1803] }",
            "{ kind = 'replay', log = 'log.csv' }",
        ],
    );
    let agents = ["'blind'", "'classical'", "'reactive'", "'policy'", "'hybrid'"];
    tasks.extend([SHUTTLE, PICK_PLACE].iter().flat_map(|task| each(&format!("{task}\nagent.kind = "), &agents)));
    let effects = [
        "payload = 0.01",
        "mass_scale = 1.1",
        "damping = 1e-3",
        "friction = 1e-3",
        "armature = 1e-5",
        "backlash = 0.002",
        "flex = 500",
        "delay = 0.002",
        "encoder = 2e-4",
        "noise = 2e-5",
        "load = 0.005",
    ];
    let laws = ["'pid'", "'pd_gravity'", "'feedforward'", "'computed_torque'", "'impedance'", "'lqr'", "'adaptive'"];
    let motor = "motor = { gear = 50, inertia = 1e-6, kt = 0.02, resistance = 2, voltage = 12 }";
    [
        each("robot.source = ", &["'arm.urdf'", "'arm.xacro'", "'arm.xml'", "'arm.toml'"]),
        each("world.engine = ", &["'rapier'", "'exact'", "'kinematic'"]),
        each("", &["", motor, "servo.preset = 'sts3215'"]),
        each("controller.kind = ", &laws),
        tasks,
        each("reality.", &effects),
    ]
}

/// Rows of a choice for each feature, among which every two choices meet. Each row is the best of some random ones.
fn covering(sizes: &[usize], rng: &mut ChaCha8Rng) -> Vec<Vec<usize>> {
    let pairs = |row: &[usize]| -> Vec<_> {
        (0..row.len()).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| (a, row[a], b, row[b])).collect()
    };
    let all: usize = (0..sizes.len()).map(|a| sizes[a] * sizes[..a].iter().sum::<usize>()).sum();
    let (mut met, mut rows) = (BTreeSet::new(), Vec::new());
    while met.len() < all {
        let tries = (0..200).map(|_| sizes.iter().map(|&size| rng.random_range(0..size)).collect::<Vec<_>>());
        let row = tries.max_by_key(|row| pairs(row).iter().filter(|pair| !met.contains(*pair)).count()).unwrap();
        met.extend(pairs(&row));
        rows.push(row);
    }
    rows
}

/// What is wrong with the run of a scene that has these `lines`, if anything.
fn fault(folder: &Folder, choices: Vec<&str>) -> Option<String> {
    let start = format!("duration = 2\nrobot.start = {START:?}");
    let mut lines = choices;
    let carries = lines.iter().any(|line| line.contains("pick_place"));
    if carries {
        lines[0] = "duration = 8\nrobot = { source = 'so101', start = [0, -0.2, 0.2, 1.45, 0, 0.3] }";
    } else {
        lines.push(&start);
    }
    let text = lines.join("\n");
    let scene = Scene::load(folder.write("scene.toml", &text).path("scene.toml")).unwrap();
    let wrong = match Simulation::new(&scene, "main") {
        Err(error) if carries && !text.contains("rapier") && error.to_string().contains("contact forces") => None,
        Err(error) => Some(format!("refused: {error}")),
        Ok(mut lane) if carries => {
            while lane.metric("placed") != Some(1.0) && lane.step() {}
            (lane.metric("placed") != Some(1.0)).then(|| "nothing was placed".to_owned())
        }
        Ok(mut lane) => {
            while lane.step() {}
            let is_there = lane.q().iter().zip(GOAL).all(|(q, goal)| (q - goal).abs() < 0.1);
            let has_scored = lane.metric("goals").is_none_or(|goals| goals == 1.0);
            (lane.t() < 2.0 || !is_there || !has_scored).then(|| format!("at {} s, q = {:.3?}", lane.t(), lane.q()))
        }
    };
    wrong.map(|wrong| format!("{wrong}\n{text}\n"))
}

#[test]
fn every_pair_of_features_does_its_job_or_is_refused_with_the_reason() {
    let folder = Folder::new();
    let urdf =
        URDF.replace("ROD", ROD).replace("LIMIT", r#"<limit lower="-2.4" upper="2.4" effort="3" velocity="5"/>"#);
    folder.write("arm.urdf", urdf.replace("LENGTH", "0.12")).write("arm.xacro", urdf.replace("LENGTH", "${0.24 / 2}"));
    folder.write("arm.xml", MJCF).write("arm.toml", DH);
    let row = |k: usize| {
        let t = k as f64 / 50.0;
        let share = (1.0 - (std::f64::consts::PI * t.min(1.0)).cos()) / 2.0;
        let [a, b, c] = [0, 1, 2].map(|joint| START[joint] + share * (GOAL[joint] - START[joint]));
        format!("{t},{a},{b},{c}\n")
    };
    folder.write("log.csv", format!("t,q.a,q.b,q.c\n{}", (0..=100).map(row).collect::<String>()));

    let seed = std::env::var("PAIRS").map_or(0, |seed| seed.parse().unwrap());
    let features = features();
    let rows = covering(&features.each_ref().map(Vec::len), &mut ChaCha8Rng::seed_from_u64(seed));
    let lines =
        |row: &Vec<usize>| features.iter().zip(row).map(|(choices, &choice)| choices[choice].as_str()).collect();
    let faults: Vec<String> = rows.iter().filter_map(|row| fault(&folder, lines(row))).collect();
    assert!(faults.is_empty(), "{} of {} runs:\n\n{}", faults.len(), rows.len(), faults.join("\n"));
}
