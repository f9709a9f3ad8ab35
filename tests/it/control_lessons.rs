//! Each lesson on dynamics and control shows what its text claims.

use std::f64::consts::PI;

use toml::{Table, Value};

use crate::control::{largest, textbook_overshoot, textbook_step, textbook_ultimate};
use crate::support::{Folder, Run, assert_near};

fn scene(name: &str) -> Table {
    std::fs::read_to_string(format!("{}/scenes/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap().parse().unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_float().or(value.as_integer().map(|whole| whole as f64)).unwrap()
}

/// Runs a lesson with its sliders, by key, moved as the window moves them.
pub fn slid(name: &str, moves: &[(&str, f64)]) -> Run {
    let (mut scene, mut settings) = (scene(name), Vec::new());
    for &(key, value) in moves {
        let sliders = scene["view"]["slider"].as_array().unwrap();
        let slider = sliders.iter().find(|slider| slider["key"].as_str() == Some(key)).expect(key).clone();
        assert!((number(&slider["min"])..=number(&slider["max"])).contains(&value), "{key} does not reach {value}");
        if let Some(name) = slider.get("lane") {
            let lane = scene["lane"].as_array_mut().unwrap().iter_mut().find(|lane| lane["name"] == *name).unwrap();
            let entry = key.split('.').fold(lane, |at, part| match part.parse::<usize>() {
                Ok(index) => &mut at[index],
                Err(_) => &mut at[part],
            });
            *entry = value.into();
        } else {
            settings.push(format!("{key}={value}"));
        }
    }
    Run::text(&scene.to_string(), &settings.iter().map(String::as_str).collect::<Vec<_>>())
}

pub fn last(run: &Run, lane: &str, column: &str) -> f64 {
    *run.trace(lane)[column].last().unwrap()
}

/// The largest difference between two lanes' columns.
fn apart(run: &Run, lanes: [&str; 2], column: &str) -> f64 {
    let [a, b] = lanes.map(|lane| run.trace(lane));
    largest(a[column].iter().zip(&b[column]).map(|(a, b)| a - b))
}

/// Whether the last quarter of the run has a higher speed than the second.
fn grows(run: &Run, lane: &str, speed: &str) -> bool {
    let v = &run.trace(lane)[speed];
    let quarter = |i: usize| largest(v[i * v.len() / 4..(i + 1) * v.len() / 4].iter().copied());
    run.lane(lane)["status"] == "diverged" || quarter(3) > quarter(1)
}

#[test]
fn every_challenge_starts_unmet_and_can_be_met_with_the_sliders() {
    type Sliders<'a> = &'a [(&'a str, f64)];
    let solutions: [(&str, &str, Sliders); 12] = [
        ("lqr", "yours", &[("controller.weights.position", 200.0), ("controller.weights.velocity", 8.0)]),
        ("input_shaping", "yours", &[("task.shaper.wn", 10.0)]),
        ("adaptive", "adaptive", &[("controller.adaptation", 40.0)]),
        ("touch", "wrong model", &[("controller.stop_at", 4.0)]),
        ("damping", "yours", &[("robot.damping", 8.0)]),
        ("root_locus", "main", &[("controller.kp", 80.0), ("controller.kd", 7.0)]),
        ("overshoot", "stretched", &[("controller.kp.0", 2.8), ("controller.kd.0", 0.48)]),
        ("ziegler_nichols", "yours", &[("controller.kp", 30.0), ("controller.ki", 32.0), ("controller.kd", 4.0)]),
        ("partitioning", "split, 10 kg", &[("controller.kp", 300.0), ("controller.kd", 30.0)]),
        ("tracking", "PD", &[("controller.wn", 26.0)]),
        ("control_rate", "30 Hz", &[("controller.wn", 20.0), ("controller.zeta", 0.8)]),
        ("resolved_rate", "feedback", &[("task.rate", 100.0), ("task.gain", 20.0)]),
    ];
    for (name, lane, moves) in solutions {
        let met = |run: &Run| run.verdict() == "passed";
        let solved = slid(name, moves);
        assert!(!met(&slid(name, &[])) && met(&solved), "{name}: {}", solved.lane(lane));
    }
}

#[test]
fn the_double_pendulum_keeps_its_energy_and_nearby_starts_part_unless_the_swing_is_small() {
    let run = slid("double_pendulum", &[]);
    let [exact, rapier] = ["exact", "Rapier"].map(|lane| run.trace(lane)["energy"].clone());
    assert_near(largest(exact.iter().map(|now| now - exact[0])), 0.0, 1e-5);
    assert!(rapier[0] - rapier[8000] > 0.1);
    assert!(apart(&run, ["exact", "nudged"], "q.elbow") > PI && apart(&run, ["exact", "Rapier"], "q.elbow") > PI);
    assert!(apart(&slid("double_pendulum", &[("robot.rpy.1", 1.7e-5)]), ["exact", "nudged"], "q.elbow") > 1.0);
    assert!(apart(&slid("double_pendulum", &[("robot.start.0", -1.22)]), ["exact", "nudged"], "q.elbow") < 0.02);
}

#[test]
fn the_damping_lanes_follow_their_three_closed_forms() {
    let run = slid("damping", &[]);
    let [under, critical, over] = ["under", "critical", "over"].map(|lane| run.trace(lane));
    let (slow, quick) = (-12.5 + 131.25_f64.sqrt(), -12.5 - 131.25_f64.sqrt());
    for (row, &t) in under["t"].iter().enumerate() {
        assert_near(under["q.x"][row] / 1.5, 1.0 - textbook_step(5.0, 0.2, t), 2e-3);
        assert_near(critical["q.x"][row] / 1.5, (1.0 + 5.0 * t) * (-5.0 * t).exp(), 2e-3);
        assert_near(
            over["q.x"][row] / 1.5,
            (quick * (slow * t).exp() - slow * (quick * t).exp()) / (quick - slow),
            2e-3,
        );
    }
    assert_near(run.metric("under", "overshoot_percent"), textbook_overshoot(0.2), 0.2);
}

#[test]
fn the_root_locus_loop_stops_overshooting_near_13_and_goes_unstable_short_of_170_only_with_its_delay() {
    let at = |kp, delay| slid("root_locus", &[("controller.kp", kp), ("reality.delay", delay)]);
    assert!(at(13.0, 0.05).metric("main", "overshoot_percent") < 1e-3);
    let [edge, _] = textbook_ultimate(8.0, 0.0, 0.0505);
    assert!(
        edge < 170.0 && grows(&at(1.03 * edge, 0.05), "main", "v.x") && !grows(&at(0.97 * edge, 0.05), "main", "v.x")
    );
    assert_near(at(250.0, 0.0).metric("main", "overshoot_percent"), textbook_overshoot(4.0 / 250_f64.sqrt()), 1.0);
}

#[test]
fn a_load_leaves_pd_short_and_the_integral_carries_it_but_winds_up_if_allowed() {
    let run = slid("disturbance", &[]);
    assert_near(last(&run, "PD", "q.x"), 25.0 / (240.0 + 10.0), 1e-5);
    assert_near(last(&run, "PID", "q.x"), 0.0, 1e-4);
    assert_near(last(&run, "PID", "tau.x"), -25.0, 0.01);
    assert!(run.metric("wound up", "overshoot_percent") > 3.0 * run.metric("PID", "overshoot_percent"));
    assert_eq!(apart(&slid("disturbance", &[("robot.effort", 500.0)]), ["PID", "wound up"], "q.x"), 0.0);
    // Routh and Hurwitz: stable while ki < kd·(kp + k) / m = 3500.
    let unstable = |ki| {
        grows(
            &slid("disturbance", &[("controller.ki", ki), ("robot.effort", 500.0), ("reality.load", 0.0)]),
            "PID",
            "v.x",
        )
    };
    assert_eq!([3300.0, 3700.0].map(unstable), [false, true]);
}

#[test]
fn the_same_gains_overshoot_as_each_poses_inertia_says() {
    let run = slid("overshoot", &[]);
    let overshoot = |(lane, q)| {
        let inertia = Folder::new().json(&["calc", "so101", q])["mass_matrix"][0][0].as_f64().unwrap();
        let expected = textbook_overshoot(0.1 / (2.0 * (1.2 * inertia).sqrt()));
        assert_near(run.metric(lane, "overshoot_percent"), expected, 0.5);
        expected
    };
    let [stretched, folded] =
        [("stretched", "--q=0,1.2,-1.2,0,0,0"), ("folded", "--q=0,-1.3,1.3,0,0,0")].map(overshoot);
    assert!(stretched > 5.0 * folded);
}

#[test]
fn the_ziegler_nichols_lanes_use_the_rules_of_their_plants_true_ultimate_gain() {
    let [gain, period] = textbook_ultimate(7.0, 10.0, 0.1005);
    let rules = [[0.45, 0.54, 0.0], [0.6, 1.2, 0.075], [0.2, 0.4, 1.0 / 15.0]];
    for (lane, [p, i, d]) in scene("ziegler_nichols")["lane"].as_array().unwrap()[1..].iter().zip(rules) {
        for (key, expected) in [("kp", p * gain), ("ki", i * gain / period), ("kd", d * gain * period)] {
            assert_near(number(&lane["controller"][key]), expected, 0.005 * expected);
        }
    }
    let run = slid("ziegler_nichols", &[]);
    assert_near(last(&run, "yours", "q.x"), 0.8 * 40.0 / 50.0, 2e-3);
    assert!(run.metric("no_overshoot", "overshoot_percent") < run.metric("classic", "overshoot_percent") / 2.0);
    let rings = |share: f64| grows(&slid("ziegler_nichols", &[("controller.kp", share * gain)]), "yours", "v.x");
    assert_eq!([0.95, 1.05].map(rings), [false, true]);
}

#[test]
fn pd_sags_by_the_weight_over_kp_and_gravity_compensation_only_by_what_it_does_not_know() {
    // The shoulder carries 1 kg at 0.5 m, 1 kg at the elbow and 0.4 m beyond it, and the payload at the tip.
    let weight = |run: &Run, lane, rods: f64, payload: f64| {
        let [q1, q2] = ["q.shoulder", "q.elbow"].map(|column| last(run, lane, column));
        9.81 * ((1.5 * rods + payload) * q1.cos() + (0.4 * rods + 0.8 * payload) * (q1 + q2).cos())
    };
    let sag = |run: &Run, lane| 10_f64.to_radians() - last(run, lane, "q.shoulder");
    let (run, loaded) = (slid("gravity", &[]), slid("gravity", &[("reality.payload", 0.3)]));
    assert_near(sag(&run, "PD"), weight(&run, "PD", 1.0, 0.0) / 60.0, 1e-3);
    assert_near(sag(&run, "PD + gravity"), 0.0, 1e-4);
    assert_near(sag(&loaded, "PD + gravity"), weight(&loaded, "PD + gravity", 0.0, 0.3) / 60.0, 1e-3);
    assert!(sag(&run, "PID").abs() < 0.005 && sag(&loaded, "PID").abs() < 0.005);
}

#[test]
fn partitioning_gives_any_slider_the_same_response_and_pd_does_not() {
    let run = slid("partitioning", &[]);
    let critical = |wn: f64, t: f64| 1.2 * (1.0 - (1.0 + wn * t) * (-wn * t).exp());
    for (lane, wn, share) in
        [("split, 1 kg", 10.0, 1.0), ("split, 10 kg", 10.0, 1.0), ("PD, 1 kg", 11.0, 100.0 / 121.0)]
    {
        for (tick, &x) in run.trace(lane)["q.x"][200..].iter().enumerate() {
            assert_near(x, share * critical(wn, 0.001 * tick as f64), 4e-3);
        }
    }
    let peak = largest(run.trace("PD, 10 kg")["q.x"].clone()) / (1.2 * 100.0 / 121.0);
    assert_near(100.0 * (peak - 1.0), textbook_overshoot(22.0 / (2.0 * 1210_f64.sqrt())), 0.5);

    let moving = Run::built_in("partitioning", &["task={kind='sine',amplitude=1,frequency=0.7}"]);
    let error = |lane| moving.metric(lane, "steady_error");
    assert!(error("split, 1 kg").max(error("split, 10 kg")) < 1e-3 && error("PD, 1 kg").min(error("PD, 10 kg")) > 0.01);
}

#[test]
fn a_model_with_feedback_tracks_far_better_than_either_alone() {
    let errors = |moves| {
        let run = slid("tracking", moves);
        ["PD", "feedforward", "both", "computed"].map(|lane| run.metric(lane, "rms_error"))
    };
    let [pd, feedforward, both, computed] = errors(&[]);
    assert!(both.max(computed) < pd.min(feedforward) / 5.0);
    assert!(errors(&[("task.time", 0.5)])[0] > 2.0 * pd);
    assert!(errors(&[("reality.mass_scale", 1.0)])[1] < 1e-3);
}

#[test]
fn a_high_gear_lets_pd_track_resists_a_push_and_caps_the_speed() {
    let run = slid("gearing", &[]);
    let error = |lane| run.metric(lane, "rms_error");
    assert!(error("PD, N = 345") < error("PD, N = 5") / 10.0 && error("model, N = 5") < 1e-4);

    let pushed = slid("gearing", &[("task.time", 1.0), ("reality.load.1", 5.0)]);
    for lane in ["PD, N = 345", "model, N = 345"] {
        assert_near(largest(pushed.trace(lane)["v.elbow"].clone()), 48.0 / (0.1 * 345.0), 0.01);
    }
    // The elbow's stiffness is ωn² times the forearm's inertia and the rotor's.
    let give = |lane| last(&pushed, lane, "q.elbow") - last(&run, lane, "q.elbow");
    assert_near(give("PD, N = 345"), 5.0 / (144.0 * (0.64 / 3.0 + 345.0 * 345.0 * 2e-4)), 5e-5);
    assert!(give("PD, N = 5").min(give("model, N = 5")) > 50.0 * give("PD, N = 345"));
}

#[test]
fn a_slower_controller_overshoots_more_and_is_unstable_past_either_bound() {
    let run = slid("control_rate", &[]);
    let [slow, middling, quick] = ["30 Hz", "100 Hz", "1000 Hz"].map(|lane| run.metric(lane, "overshoot_percent"));
    assert!(slow > middling + 15.0 && middling > quick + 3.0);
    assert_near(quick, textbook_overshoot(0.4), 0.5);
    // At 30 Hz, kp·T/2 = kd at ωn = 48, and kd = 2/T at ζ = 1.2.
    for (key, below, above) in [("controller.wn", 44.0, 51.0), ("controller.zeta", 1.1, 1.3)] {
        let settles = |value| slid("control_rate", &[(key, value)]).lane("30 Hz")["metrics"]["settling_time"].is_f64();
        assert_eq!([below, above].map(settles), [true, false], "{key}");
    }
}

#[test]
fn the_tip_drifts_without_feedback_and_each_update_scales_its_error_by_one_less_gain_over_rate() {
    let run = slid("resolved_rate", &[]);
    let error = |lane| run.metric(lane, "tip_error");
    assert!(error("J⁺ alone") > 4.0 * error("feedback") && error("too much") > 2.0 * error("feedback"));
    let start = run.trace("feedback");
    assert_near((start["tip.x"][0] - 1.4).hypot(start["tip.z"][0] - 2.0), 0.0, 1e-5);

    // A circle of no size is a target that stands still, here 1 mm from the tip.
    let still = Run::built_in("resolved_rate", &["task.circle={centre=[1.401,0,2],radius=0}"]);
    for (lane, gain) in [("feedback", 3.0), ("too much", 21.0)] {
        let x = &still.trace(lane)["tip.x"];
        assert_near((x[100] - 1.401) / (x[0] - 1.401), 1.0 - gain / 10.0, 0.01);
    }
}
