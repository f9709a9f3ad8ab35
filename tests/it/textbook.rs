//! The examples of a first course, against their closed forms.

use std::f64::consts::TAU;

use crate::support::{Run, assert_near};

const MASS: &str = "robot = { source = 'slider', masses = 2, damping = 0 }\n";

fn position(run: &Run) -> Vec<[f64; 2]> {
    let trace = run.trace("main");
    let (_, q) = trace.iter().find(|(name, _)| name.starts_with("q.")).unwrap();
    trace["t"].iter().zip(q).map(|(&t, &q)| [t, q]).collect()
}

#[test]
fn a_mass_on_a_spring_that_starts_in_motion_swings_as_a_sine() {
    for engine in ["world.engine=exact", "world.engine=rapier"] {
        let settings = [engine, "duration=0.7", "robot.spring=50", "robot.start_velocity=1", "controller.kind=none"];
        for [t, q] in position(&Run::text(MASS, &settings)) {
            assert_near(q, (5.0 * t).sin() / 5.0, 2e-3);
        }
    }
}

#[test]
fn feedforward_alone_follows_a_sine_only_if_it_starts_on_it() {
    let scene = format!(
        "{MASS}duration = 1\nworld.engine = 'exact'\ntask = {{ kind = 'sine', amplitude = 0.1, frequency = 1 }}\n\
         controller = {{ kind = 'feedforward', kp = 0, kd = 0 }}"
    );
    let error = |speed: f64| Run::text(&scene, &[&format!("robot.start_velocity={speed}")]).metric("main", "rms_error");
    // From rest, it falls behind by 0.2π·t, whose RMS over a second is 0.2π/√3.
    assert_near(error(0.0), 0.1 * TAU / 3_f64.sqrt(), 2e-3);
    assert!(error(0.1 * TAU) < 2e-3);
}

#[test]
fn a_ramp_lags_by_damping_times_speed_over_kp() {
    let scene = format!(
        "{MASS}duration = 3\nworld.engine = 'exact'\ntask = {{ kind = 'ramp', speed = -0.2, at = 0.5 }}\n\
         controller = {{ kind = 'pid', kp = 100, kd = 20 }}"
    );
    let [_, last] = *position(&Run::text(&scene, &["robot.damping=10"])).last().unwrap();
    assert_near(last, -0.2 * 2.5 + 10.0 * 0.2 / 100.0, 2e-4);
}

#[test]
fn a_load_that_is_a_sine_moves_a_free_mass_by_its_double_integral() {
    let scene = format!(
        "{MASS}duration = 1\nworld.engine = 'exact'\ncontroller.kind = 'none'\nreality = {{ load = 3, load_frequency = 2 }}"
    );
    let w = 2.0 * TAU;
    for [t, q] in position(&Run::text(&scene, &[])) {
        assert_near(q, 3.0 / 2.0 * (t - (w * t).sin() / w) / w, 1e-5);
    }
}

#[test]
fn back_emf_and_bearings_damp_a_motor_that_is_driven_by_voltage_with_or_without_flex() {
    let scene = "duration = 2\nworld = { engine = 'exact', gravity = [0, 0, 0] }\ncontroller.kind = 'none'\n\
        robot = { source = 'pendulum', damping = 0 }\nreality.load = 1\n\
        motor = { drive = 'voltage', gear = 50, inertia = 1e-5, kt = 0.05, resistance = 2, damping = 2e-4 }";
    let speed = 1.0 / (50.0 * 50.0 * (0.05 * 0.05 / 2.0 + 2e-4));
    for flex in [0.0, 100.0] {
        let trace = Run::text(scene, &[&format!("reality.flex={flex}")]).trace("main");
        let last = |group: &str| trace.iter().find(|(name, _)| name.starts_with(group)).map(|(_, values)| values[2000]);
        assert_near(last("v.").unwrap(), speed, 1e-3);
        // The damper is on the rotor, so the whole load goes through the spring.
        if let Some(motor) = last("reading.") {
            assert_near(last("q.").unwrap() - motor, 1.0 / flex, 1e-4);
        }
    }
}
