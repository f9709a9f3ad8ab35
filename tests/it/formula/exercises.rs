//! Each exercise in writing a law can be solved, and its obvious short cuts fail.

use crate::support::{Folder, Run};

/// `solution` passes. The lesson as it opens does not, nor does any of `short_cuts`, each for its own reason.
fn check(name: &str, first_lines: &str, solution: &str, short_cuts: &[(&str, &str)]) {
    let verdict = |torque: Option<&str>| {
        let text = std::fs::read_to_string(format!("{}/scenes/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let mut scene: toml::Value = toml::from_str(&text).unwrap();
        if let Some(torque) = torque {
            let lane = if scene.get("lane").is_some() { &mut scene["lane"][0] } else { &mut scene };
            lane["controller"]["formula"] = format!("e = q_ref - q\n{first_lines}\ntau = {torque}").into();
        }
        let done = Folder::new().write("s.toml", toml::to_string(&scene).unwrap()).armlab(&["run", "s.toml"]);
        done.stdout.lines().filter(|line| line.starts_with("Challenge") || line.contains('✘')).collect::<String>()
    };
    assert!(verdict(None).contains("Challenge failed"));
    assert!(verdict(Some(solution)).contains("Challenge passed"), "{}", verdict(Some(solution)));
    for (torque, reason) in short_cuts {
        let verdict = verdict(Some(torque));
        assert!(verdict.contains("Challenge failed") && verdict.contains(reason), "{torque}: {verdict}");
    }
}

#[test]
fn only_an_integral_holds_every_load() {
    let short_cuts = [
        ("40 * e - 12 * v + 4", "with reality.load = 7, steady_error"),
        ("900 * e - 45 * v", "Steady error"),
        ("1e4 * e - 200 * v", "Settling time"),
    ];
    check("write_pid", "", "60 * e - 14 * v + 100 * integral(e)", &short_cuts);
}

#[test]
fn only_the_derived_gravity_holds_every_pose_from_the_start() {
    let lines = "pd = [60, 15] * e - [15, 3] * v\nelbow = 9.81 * 0.4 * cos(q[0] + q[1])";
    let short_cuts = [
        ("pd + g", "may not use g"),
        ("pd + [13.76, 1.016]", "with robot.start"),
        ("[1500, 200] * e - [60, 8] * v + [9000, 1500] * integral(e)", "RMS error"),
    ];
    check("write_gravity", lines, "pd + [9.81 * 1.5 * cos(q[0]) + elbow, elbow]", &short_cuts);
}

#[test]
fn only_the_whole_model_tracks_the_sines_with_modest_torque() {
    let short_cuts = [
        ("M @ (a_ref + u) + g", "Steady error"),
        ("M @ u + C @ v + g", "Steady error"),
        ("M @ (a_ref + 1e4 * e + 200 * (v_ref - v)) + g", "Peak torque"),
    ];
    check("write_computed_torque", "u = kp * e + kd * (v_ref - v)", "M @ (a_ref + u) + C @ v + g", &short_cuts);
}

#[test]
fn a_thin_boundary_layer_is_both_exact_and_gentle() {
    let short_cuts = [
        ("M @ (a + 300 * s) + g", "Peak torque"),
        ("M @ (a + 5 * sign(s)) + g", "Steady error"),
        ("M @ (a + 35 * sign(s)) + g", "with reality.payload = 0, steady_error"),
        ("M @ (a + eta * clip(s / 0.2, -1, 1)) + g", "Steady error"),
    ];
    let lines = "s = v_ref - v + k * e\na = a_ref + k * (v_ref - v)";
    check("sliding_mode", lines, "M @ (a + eta * clip(s / 0.07, -1, 1)) + g", &short_cuts);
}

#[test]
fn switching_chatters_and_a_boundary_layer_keeps_the_error_within_its_width_over_k() {
    let run = Run::built_in("sliding_mode", &[]);
    let [switching, layer] = ["switching", "boundary layer"].map(|lane| run.trace(lane));
    let [rough, smooth] = [&switching, &layer]
        .map(|trace| trace["tau.shoulder"][1000..].windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>());
    assert!(rough > 100.0 * smooth);
    assert!((1000..3000).all(|row| (layer["q_ref.shoulder"][row] - layer["q.shoulder"][row]).abs() <= 0.2 / 10.0));
}

#[test]
fn only_the_right_energy_lets_the_weak_motor_catch_the_pendulum() {
    let lines = "E = v**2 / 6 + 4.905 * sin(q)\nbalance = 20 * e - 4 * v + g";
    let short_cuts =
        [("1000 * e - 40 * v", "Steady error"), ("where(abs(e) < 0.4, balance, 2 * sign(v))", "with robot.start")];
    check("swing_up", lines, "where(abs(e) < 0.4, balance, 5 * (4.8 - E) * v)", &short_cuts);
}
