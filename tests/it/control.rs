//! The control laws, the motor, `tune`, and the accuracy of both engines.

use std::f64::consts::{PI, TAU};

use crate::support::{Folder, Run, assert_near};

const ENGINES: [&str; 2] = ["world.engine=exact", "world.engine=rapier"];
/// The built-in pendulum is a rod of 1 kg and 1 m, level at q = 0.
const ROD_INERTIA: f64 = 1.0 / 3.0;
const ROD_WEIGHT: f64 = 9.81 / 2.0;

pub fn textbook_overshoot(zeta: f64) -> f64 {
    100.0 * (-PI * zeta / (1.0 - zeta * zeta).sqrt()).exp()
}

/// The unit step response of an underdamped second-order system.
pub fn textbook_step(wn: f64, zeta: f64, t: f64) -> f64 {
    let root = (1.0 - zeta * zeta).sqrt();
    1.0 - (-zeta * wn * t).exp() * (wn * root * t + zeta.acos()).sin() / root
}

/// Ku and Tu of e^(−lag·s) / (s² + b·s + k): where its phase is −180°.
pub fn textbook_ultimate(b: f64, k: f64, lag: f64) -> [f64; 2] {
    let (mut below, mut above) = (0.0, PI / lag);
    for _ in 0..60 {
        let w = f64::midpoint(below, above);
        *(if (b * w).atan2(k - w * w) + lag * w < PI { &mut below } else { &mut above }) = w;
    }
    [(b * below).hypot(k - below * below), TAU / below]
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).fold(0.0, f64::max)
}

fn column(scene: &str, settings: &[&str], name: &str) -> Vec<f64> {
    Run::text(scene, settings).trace("main").remove(name).unwrap()
}

#[test]
fn each_law_commands_the_torque_of_its_formula() {
    let scene = "duration = 0.2
        robot = { source = 'pendulum', start = 0.4, damping = 0.3, spring = 2, armature = 0.1 }
        task = { kind = 'sine', amplitude = 0.5, frequency = 1 }
        controller = { kp = 30, ki = 20, kd = 4 }";
    let inverse = |q: f64, v: f64, a: f64| (ROD_INERTIA + 0.1) * a + 0.3 * v + 2.0 * q + ROD_WEIGHT * q.cos();
    for law in ["none", "pid", "pd_gravity", "feedforward", "computed_torque"] {
        let trace = Run::text(scene, &[&format!("controller.kind={law}")]).trace("main");
        let mut integral = 0.0;
        for (row, t) in trace["t"].iter().enumerate() {
            let [q, v, q_ref, tau] = ["q", "v", "q_ref", "tau"].map(|name| trace[&format!("{name}.shoulder")][row]);
            let (v_ref, a_ref) = (0.5 * TAU * (TAU * t).cos(), -0.5 * TAU * TAU * (TAU * t).sin());
            integral += (q_ref - q) * 0.001;
            let u = 30.0 * (q_ref - q) + 20.0 * integral + 4.0 * (v_ref - v);
            let expected = match law {
                "none" => 0.0,
                "pid" => u,
                "pd_gravity" => u + ROD_WEIGHT * q.cos(),
                "feedforward" => u + inverse(q_ref, v_ref, a_ref),
                _ => inverse(q, v, a_ref + u),
            };
            assert_near(tau, expected, 1e-6);
        }
    }
}

#[test]
fn computed_torque_overshoots_by_the_textbook_amount_on_every_joint_of_a_coupled_arm() {
    let scene = "duration = 1.5\nrobot.source = 'rr'\ntask = { kind = 'step', to = [0.5, -0.4] }\ncontroller.wn = 6";
    for (engine, zeta) in ENGINES.into_iter().flat_map(|engine| [(engine, 0.3), (engine, 0.7)]) {
        let run = Run::text(scene, &[engine, &format!("controller.zeta={zeta}")]);
        for joint in ["shoulder", "elbow"] {
            let overshoot = run.lane("main")["joints"][joint]["overshoot_percent"].as_f64().unwrap();
            assert_near(overshoot, textbook_overshoot(zeta), 0.5);
        }
    }
}

#[test]
fn the_so101s_departure_from_the_formula_shrinks_with_the_hold() {
    let scene = "duration = 1\nworld.engine = 'exact'\nrobot.source = 'so101'
        task = { kind = 'step', to = 0.3 }\ncontroller = { wn = 6, zeta = 0.5 }";
    let [long, short] = ["world.timestep=0.001", "world.timestep=0.00025"].map(|timestep| {
        let run = Run::text(scene, &[timestep]);
        let joints = run.lane("main")["joints"].as_object().unwrap().values();
        largest(joints.map(|joint| joint["overshoot_percent"].as_f64().unwrap() - textbook_overshoot(0.5)))
    });
    assert_near(long / short, 4.0, 0.6);
}

#[test]
fn with_no_gains_given_every_law_holds_a_small_arm_and_a_large_one() {
    for robot in ["so101", "panda"] {
        for law in ["pid", "pd_gravity", "feedforward", "computed_torque"] {
            let scene =
                format!("duration = 3\nworld.engine = 'exact'\nrobot.source = '{robot}'\ncontroller.kind = '{law}'");
            let error = Run::text(&scene, &[]).metric("main", "steady_error");
            assert!(error < if law == "pid" { 0.02 } else { 1e-6 }, "{robot} under {law}: {error}");
        }
    }
}

#[test]
fn anti_windup_keeps_the_integral_empty_while_the_torque_is_at_its_limit() {
    // Flat out at 1 N, x = t²/2. The force comes off its limit when 10·(1 − x) + 20·∫e − 10·t = 1.
    let scene = "duration = 2.2\nworld.engine = 'exact'\nrobot = { source = 'slider', effort = 1, start = -1.9 }
        task = { kind = 'step', to = -0.9 }\ncontroller = { kind = 'pid', kp = 10, ki = 20, kd = 10 }";
    for (setting, ki) in [("controller.anti_windup=true", 0.0), ("controller.anti_windup=false", 20.0)] {
        let t = column(scene, &[setting], "tau.x").iter().position(|&tau| tau < 1.0).unwrap() as f64 * 0.001;
        assert_near(10.0 * (1.0 - t * t / 2.0) + ki * (t - t.powi(3) / 6.0) - 10.0 * t, 1.0, 0.06);
    }
}

#[test]
fn a_motor_at_full_voltage_winds_up_no_integral_and_is_taken_for_no_touch() {
    // Its stall force is kt·V/R = 1 N, and it has next to no back-EMF.
    let scene = "duration = 4\nworld.engine = 'exact'\nrobot = { source = 'slider', start = -1.9 }
        task = { kind = 'step', to = -0.9 }\ncontroller = { kind = 'pid', kp = 10, ki = 20, kd = 10, observer = 50 }";
    let by_voltage = Run::text(scene, &["motor={ kt = 1e-3, resistance = 1, voltage = 1000 }"]).trace("main");
    let by_effort = column(scene, &["robot.effort=1"], "q.x");
    assert_near(largest(by_voltage["q.x"].iter().zip(by_effort).map(|(one, other)| one - other)), 0.0, 1e-3);
    assert_near(largest(by_voltage["tau_ext.x"].iter().copied()), 0.0, 1e-3);
}

#[test]
fn a_slow_controller_moves_a_mass_as_its_difference_equation_says() {
    let scene = "duration = 1\nrobot.source = 'slider'\ntask = { kind = 'step', to = 1 }
        controller = { kind = 'pid', kp = 50, kd = 6, rate = 20 }";
    for (engine, tolerance) in ENGINES.into_iter().zip([1e-12, 2e-3]) {
        let (mut x, mut v) = (0.0, 0.0);
        for &measured in column(scene, &[engine], "q.x").iter().step_by(50) {
            assert_near(measured, x, tolerance);
            let force = 50.0 * (1.0 - x) - 6.0 * v;
            (x, v) = (x + 0.05 * v + 0.05 * 0.05 * force / 2.0, v + 0.05 * force);
        }
    }
}

#[test]
fn a_motor_at_full_voltage_nears_its_top_speed_with_its_reflected_inertia() {
    let scene = "duration = 0.8\nworld.gravity = [0, 0, 0]\nrobot.source = 'pendulum'
        motor = { gear = 50, inertia = 1e-4, kt = 0.05, resistance = 2, voltage = 12 }
        task = { kind = 'step', to = 1000 }\ncontroller = { kind = 'pid', kp = 100 }";
    let (top_speed, lag) = (12.0 / (0.05 * 50.0), (ROD_INERTIA + 2500.0 * 1e-4) * 2.0 / 2.5_f64.powi(2));
    for engine in ENGINES {
        for (tick, v) in column(scene, &[engine], "v.shoulder").into_iter().enumerate() {
            assert_near(v, top_speed * (1.0 - (-0.001 * tick as f64 / lag).exp()), 0.01);
        }
    }
}

#[test]
fn gains_of_the_wrong_sign_are_reported_as_divergence() {
    let scene =
        "robot = { source = 'pendulum', effort = 0, limits = [[-1e9, 1e9]] }\ncontroller = { kind = 'pid', kd = -5 }";
    for engine in ENGINES {
        assert_eq!(Run::text(scene, &[engine]).lane("main")["status"], "diverged");
    }
}

#[test]
fn halving_the_timestep_cuts_the_exact_engines_error_sixteenfold_and_rapiers_twofold() {
    let scene =
        "duration = 1\nrobot = { source = 'slider', start = 1, spring = 100, damping = 2 }\ncontroller.kind = 'none'";
    for (engine, order) in ENGINES.into_iter().zip([4.0, 1.0]) {
        let [coarse, fine] = [0.01, 0.005].map(|h| {
            let q = column(scene, &[engine, &format!("world.timestep={h}")], "q.x");
            largest(q.iter().enumerate().map(|(tick, q)| 1.0 - q - textbook_step(10.0, 0.1, h * tick as f64)))
        });
        assert_near((coarse / fine).log2(), order, 0.15);
    }
}

#[test]
fn rapiers_substeps_are_as_good_as_shorter_ticks() {
    let scene = "duration = 0.5\nrobot.source = 'pendulum'\ncontroller.kind = 'none'";
    let end = |settings: &[&str]| *column(scene, settings, "q.shoulder").last().unwrap();
    let exact = end(&["world.engine=exact"]);
    let error = |settings| end(settings) - exact;
    assert_near(error(&["world.substeps=1"]) / error(&[]), 4.0, 0.1);
    assert_near(error(&["world.substeps=1", "world.timestep=0.00025"]) / error(&[]), 1.0, 0.05);
}

#[test]
fn a_heavily_damped_rod_creeps_down_at_its_weight_over_its_damping() {
    // damping·v = −weight·cos q, so sin q = −tanh(weight·t / damping). The quick mode is 6 times the tick rate.
    let scene = "duration = 2\nrobot = { source = 'pendulum', damping = 2000 }\ncontroller.kind = 'none'";
    for engine in ENGINES {
        assert_near(column(scene, &[engine], "q.shoulder")[2000].sin(), -(ROD_WEIGHT / 1000.0).tanh(), 5e-6);
    }
}

#[test]
fn a_falling_rod_comes_to_rest_on_its_stop() {
    let scene = "duration = 1\nrobot = { source = 'pendulum', limits = [[-0.5, 1]] }\ncontroller.kind = 'none'";
    for engine in ENGINES {
        let q = column(scene, &[engine], "q.shoulder");
        assert!(q.iter().all(|&q| q > -0.502), "{engine}");
        assert_near(largest(q[400..].iter().map(|q| q + 0.5)), 0.0, 1e-3);
    }
}

#[test]
fn a_free_rod_keeps_its_energy() {
    let scene = "duration = 10\nrobot.source = 'pendulum'\ncontroller.kind = 'none'";
    for (engine, share) in ENGINES.into_iter().zip([1e-10, 0.01]) {
        let energy = column(scene, &[engine], "energy");
        assert_near(largest(energy.iter().map(|now| now - energy[0])) / ROD_WEIGHT, 0.0, share);
    }
}

fn plant_to_tune() -> Folder {
    let folder = Folder::new();
    folder.write("s.toml", "robot = { source = 'slider', spring = 20, damping = 6 }\ncontroller.kind = 'pid'");
    folder
}

#[test]
fn tune_finds_where_the_phase_is_half_a_turn_whether_a_delay_or_a_hold_makes_the_lag() {
    for (setting, lag) in [("reality.delay=0.08", 0.0805), ("controller.rate=50", 0.01)] {
        let found = plant_to_tune().json(&["tune", "s.toml", "--set", setting]);
        let [gain, period] = ["ultimate_gain", "ultimate_period"].map(|key| found[key].as_f64().unwrap());
        let [expected_gain, expected_period] = textbook_ultimate(6.0, 20.0, lag);
        assert_near(gain / expected_gain, 1.0, 0.015);
        assert_near(period / expected_period, 1.0, 0.01);
        assert_near(found["rules"]["classic"]["ki"].as_f64().unwrap(), 1.2 * gain / period, 1e-9);
    }
}

#[test]
fn tune_says_why_a_loop_has_no_ultimate_gain() {
    for (setting, reason) in [("reality.delay=0", "one timestep"), ("robot.damping=0", "every gain")] {
        let done = plant_to_tune().armlab(&["tune", "s.toml", "--json", "--set", setting]);
        assert_eq!(done.status, 1);
        assert!(done.stderr.contains("no ultimate gain") && done.stderr.contains(reason), "{}", done.stderr);
        assert!(done.stdout.contains("\"ultimate_gain\": null"));
    }
}

#[test]
fn tune_does_not_take_another_joints_instability_for_ringing() {
    let done =
        Folder::new().armlab(&["tune", "overshoot", "--set", "reality.delay=0.01", "--set", "robot.damping=0.1"]);
    assert!(done.status == 1 && done.stderr.contains("another joint"), "{}", done.stderr);
}

#[test]
fn tune_refuses_an_unknown_joint_and_a_kinematic_arm() {
    assert!(plant_to_tune().refusal(&["tune", "s.toml", "--joint", "knee"]).contains("knee"));
    assert!(
        plant_to_tune().refusal(&["tune", "s.toml", "--set", "world.engine=kinematic"]).contains("no control loop")
    );
}

#[test]
fn an_excitation_keeps_clear_of_the_floor_and_the_obstacles_that_the_scene_has() {
    let scene = "duration = 12\nworld = { engine = 'kinematic', timestep = 0.02 }\ntask.kind = 'excite'
        robot = { source = 'ur5', start = [0, -0.6, 0.8, 0, 0, 0] }";
    let lowest = |settings: &[&str]| column(scene, settings, "tip.z").into_iter().fold(f64::INFINITY, f64::min);
    let slab = "obstacle=[{ at = [0.9, 0, -0.05], size = [1.2, 3, 0.1] }]";
    assert!(lowest(&[]) < 0.0 && lowest(&["world.floor=true"]) > 0.0 && lowest(&[slab]) > 0.0);
}

#[test]
fn default_gains_ask_no_motor_for_more_than_it_has_and_so_throw_no_light_joint_about() {
    let scene = "duration = 1\nworld.engine = 'exact'\nrobot = { source = 'ur5', start = [0, -1, 1, 0, 0, 0] }
        task = { kind = 'step', to = [0.3, -0.7, 1.3, 0.3, 0.3, 0.3], at = 0.1 }";
    for law in ["controller.kind=computed_torque", "controller.kind=adaptive"] {
        let run = Run::text(scene, &[law]);
        assert!(run.metric("main", "overshoot_percent") < 1.0 && run.metric("main", "steady_error") < 1e-3, "{law}");
    }
    assert!(Run::text(scene, &["controller.wn=40"]).metric("main", "overshoot_percent") > 100.0);

    // On a mass of 1 kg, the first force is ωn²·e for a step, and 2·ωn·ė for a sine.
    let weak = "duration = 0.01\nrobot = { source = 'slider', effort = 8 }";
    for (task, wn) in [("kind = 'step', to = 0.5", 4.0), ("kind = 'sine', amplitude = 0.1, frequency = 1", 40.0 / TAU)]
    {
        let [default, typed] = [String::new(), format!("controller.wn = {wn}")]
            .map(|wn| column(&format!("{weak}\ntask = {{ {task} }}\n{wn}"), &[], "tau.x"));
        assert_near(default[10], typed[10], 1e-6);
        assert!(default[10] < 8.0);
    }
}

#[test]
fn a_thin_rod_that_rolls_about_its_own_axis_has_its_true_inertia_on_rapier() {
    let urdf = r#"<robot name="rod"><link name="base"/>
        <link name="rod"><inertial><mass value="1"/><inertia ixx="1e-5" iyy="0.1" izz="0.1" ixy="0" ixz="0" iyz="0"/></inertial></link>
        <joint name="roll" type="continuous"><parent link="base"/><child link="rod"/><axis xyz="1 0 0"/></joint></robot>"#;
    let folder = Folder::new();
    folder
        .write("rod.urdf", urdf)
        .write("scene.toml", "duration = 1\nrobot.source = 'rod.urdf'\ncontroller.kind = 'none'\nreality.load = 2e-5");
    // q = τ·t²/2I
    assert_near(Run::of(folder, "scene.toml", &[]).trace("main")["q.roll"][1000], 1.0, 2e-3);
}
