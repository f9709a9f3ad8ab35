//! Whole fits, of logs made by inverse dynamics from a robot that the fit is not told about.

use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::*;
use crate::dynamics::Dynamics;
use crate::formats::log::{Episodes, Format, from_table};
use crate::input::{Table, Text};
use crate::robot::{Inertia, random_tree};

const GRAVITY: Vector3<f64> = Vector3::new(0.0, 0.0, -9.81);

/// As `armlab fit` does it with no options.
fn fit(robot: &Robot, gravity: Vector3<f64>, logs: &[Log]) -> Result<Fit> {
    super::fit(robot, gravity, logs, &Assumed::default())
}

/// `robot` with a load on its last link, heavier links, and friction.
fn worn(robot: &Robot) -> Robot {
    let mut real = robot.clone();
    for link in &mut real.links {
        link.inertia = link.inertia.scaled(1.2);
    }
    let last = &mut real.links[robot.coordinates[robot.dof() - 1].link].inertia;
    *last = last.joined(&Inertia::point(0.3, Vector3::new(0.1, 0.0, 0.05)));
    for joint in &mut real.coordinates {
        (joint.damping, joint.friction, joint.armature) = (0.4, 0.3, 0.02);
    }
    real
}

fn torque(robot: &Robot, dynamics: &mut Dynamics, [q, v, a]: &[Vec<f64>; 3]) -> Vec<f64> {
    let mut tau = vec![0.0; q.len()];
    dynamics.inverse(q, v, a, &mut tau);
    for (j, joint) in robot.coordinates.iter().enumerate() {
        tau[j] += joint.damping * v[j] + joint.friction * (v[j] / 0.02).tanh() + joint.armature * a[j];
        tau[j] += joint.spring * q[j];
    }
    tau
}

/// Two sines a joint, at about 200 rows a second with uneven stamps. A joint of size 0 stays still.
fn log_of(robot: &Robot, sizes: &[f64], seconds: f64, rng: &mut ChaCha8Rng) -> Log {
    let waves: Vec<[f64; 2]> = sizes.iter().map(|_| [rng.random_range(0.2..0.5), rng.random_range(0.7..1.2)]).collect();
    let (mut dynamics, empty) = (Dynamics::new(robot, GRAVITY), vec![Vec::new(); sizes.len()]);
    let mut log = Log { q: empty.clone(), v: Some(empty.clone()), tau: empty, ..Log::default() };
    let mut t = 0.0;
    while t < seconds {
        let state = [0, 1, 2].map(|order| {
            let sine = |hz: f64| (TAU * hz).powi(order) * (TAU * (hz * t + f64::from(order) / 4.0)).sin();
            waves.iter().zip(sizes).map(|(&[slow, fast], size)| size * (sine(slow) + 0.3 * sine(fast))).collect()
        });
        for (j, tau) in torque(robot, &mut dynamics, &state).into_iter().enumerate() {
            log.q[j].push(state[0][j]);
            log.v.as_mut().unwrap()[j].push(state[1][j]);
            log.tau[j].push(tau);
        }
        log.t.push(t);
        t += rng.random_range(0.003..0.007);
    }
    log
}

/// The RMS difference in torque at random states, as a share of the torque.
fn disagreement(a: &Robot, b: &Robot, size: f64, rng: &mut ChaCha8Rng) -> f64 {
    let (mut difference, mut whole) = (0.0, 0.0);
    for _ in 0..100 {
        let state = [1.0, 2.0, 8.0].map(|most| (0..a.dof()).map(|_| size * rng.random_range(-most..most)).collect());
        let [ours, theirs] = [a, b].map(|it| DVector::from(torque(it, &mut Dynamics::new(it, GRAVITY), &state)));
        difference += (&ours - &theirs).norm_squared();
        whole += theirs.norm_squared();
    }
    (difference / whole).sqrt()
}

fn assert_possible(robot: &Robot) {
    for body in parameters::moving_bodies(robot) {
        let moments = body.inertia.about_centre.symmetric_eigenvalues();
        assert!(body.inertia.mass > 0.0 && 2.0 * moments.max() <= moments.sum(), "{:?}", body.inertia);
    }
    assert!(robot.coordinates.iter().all(|joint| joint.damping.min(joint.friction).min(joint.armature) >= 0.0));
}

#[test]
fn a_clean_log_of_any_tree_gives_a_robot_that_needs_the_same_torques() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for _ in 0..3 {
        let mut given = random_tree(&mut rng, 3, true);
        given.coordinates[0].spring = 2.0;
        let real = worn(&given);
        let fit = fit(&given, GRAVITY, &[log_of(&real, &[0.35; 3], 12.0, &mut rng)]).unwrap();
        assert_possible(&fit.robot);
        assert!(fit.after < 0.02 * fit.before, "{} from {}", fit.after, fit.before);
        assert!(disagreement(&fit.robot, &real, 0.35, &mut rng) < 0.005);
    }
}

#[test]
fn noisy_positions_without_speeds_do_not_shrink_the_inertia() {
    let (mut rng, given) = (ChaCha8Rng::seed_from_u64(1), Robot::load("rr").unwrap());
    let real = worn(&given);
    let mut log = Log { v: None, ..log_of(&real, &[1.0; 2], 30.0, &mut rng) };
    for q in log.q.iter_mut().flatten() {
        *q += 0.005 * rng.sample::<f64, _>(StandardNormal);
    }
    for tau in log.tau.iter_mut().flatten() {
        *tau += 0.2 * rng.sample::<f64, _>(StandardNormal);
    }
    let fit = fit(&given, GRAVITY, &[log]).unwrap();
    assert!(disagreement(&fit.robot, &real, 1.0, &mut rng) < 0.01);
    for damping in fit.parameters.iter().filter(|it| it.name == "damping") {
        let margin = damping.plus_or_minus.unwrap();
        assert!((damping.fitted - 0.4).abs() < margin && margin < 0.4, "{damping:?}");
    }
    let [highest, its_error] = fit.cutoffs[fit.cutoffs.len() - 1];
    assert!(fit.cutoff < highest / 3.0 && its_error > 5.0 * fit.after, "{:?}", fit.cutoffs);
}

#[test]
fn a_planar_arm_shows_only_its_base_parameters_and_a_true_model_is_left_alone() {
    let (mut rng, given) = (ChaCha8Rng::seed_from_u64(2), worn(&Robot::load("rr").unwrap()));
    let fit = fit(&given, GRAVITY, &[log_of(&given, &[1.0; 2], 20.0, &mut rng)]).unwrap();
    // Each link's two moments in the plane and its inertia, the second armature, and two dampings and frictions.
    assert_eq!(fit.determined, 11);
    let evidence = |of: usize, name| fit.parameters.iter().filter(|it| it.name == name).nth(of).unwrap().evidence;
    assert_eq!(evidence(0, "mass"), Evidence::Unseen);
    assert_eq!(evidence(0, "armature"), Evidence::InCombination);
    assert_eq!(evidence(1, "armature"), Evidence::Determined);
    assert!(fit.parameters.iter().all(|it| (it.fitted - it.given).abs() < 0.01), "{:?}", fit.parameters);
}

#[test]
fn torques_that_no_arm_could_need_still_give_possible_bodies_and_a_warning() {
    let (mut rng, given) = (ChaCha8Rng::seed_from_u64(3), Robot::load("rr").unwrap());
    let mut log = log_of(&worn(&given), &[1.0; 2], 10.0, &mut rng);
    log.tau.fill(log.t.iter().map(|t| (7.0 * t).sin()).collect());
    let fit = fit(&given, GRAVITY, &[log]).unwrap();
    assert_possible(&fit.robot);
    assert!(fit.explains_little() && fit.warnings.concat().contains("explains little"));
}

#[test]
fn a_robot_without_inertia_gets_one() {
    let (mut rng, mut given) = (ChaCha8Rng::seed_from_u64(4), Robot::load("rr").unwrap());
    let real = worn(&given);
    for link in &mut given.links {
        link.inertia = Inertia::default();
    }
    let fit = fit(&given, GRAVITY, &[log_of(&real, &[1.0; 2], 10.0, &mut rng)]).unwrap();
    assert_possible(&fit.robot);
    assert!(disagreement(&fit.robot, &real, 1.0, &mut rng) < 0.005);
}

#[test]
fn a_still_joint_keeps_its_friction_and_its_torque_is_not_believed() {
    let (mut rng, given) = (ChaCha8Rng::seed_from_u64(5), worn(&Robot::load("rr").unwrap()));
    let mut log = log_of(&given, &[1.0, 0.0], 10.0, &mut rng);
    log.tau[1].fill(0.0);
    let fit = fit(&given, GRAVITY, &[log]).unwrap();
    assert!(fit.joints[1].is_none() && fit.warnings.concat().contains(&given.coordinates[1].name));
    assert_eq!(fit.robot.coordinates[1], given.coordinates[1]);
    assert!(disagreement(&fit.robot, &given, 1.0, &mut rng) < 0.005);
}

#[test]
fn the_torque_on_a_stuck_joint_does_not_bias_its_friction() {
    let given = Robot::load("slider").unwrap();
    let (real, mut log) = (worn(&given), Log { q: vec![vec![]], tau: vec![vec![]], ..Log::default() });
    let mut dynamics = Dynamics::new(&real, GRAVITY);
    // Out and back in two seconds, then a pause in which the motor pushes but friction holds.
    for t in (0..6000).map(|k| f64::from(k) / 500.0) {
        let phase = TAU * (t % 3.0).min(2.0) / 2.0;
        let (sin, rise, rate) = (phase.sin(), 1.0 - phase.cos(), TAU / 2.0);
        let state = [rise * rise, 2.0 * rise * sin * rate, 2.0 * (sin * sin + rise * phase.cos()) * rate * rate];
        let moving = torque(&real, &mut dynamics, &state.map(|value| vec![0.1 * value]))[0];
        log.t.push(t);
        log.q[0].push(0.1 * state[0]);
        log.tau[0].push(if t % 3.0 < 2.0 { moving } else { 0.25 });
    }
    let fit = fit(&given, GRAVITY, &[log]).unwrap();
    assert!((fit.robot.coordinates[0].friction - 0.3).abs() < 0.01 && fit.after < 0.02, "{:?}", fit.joints);
}

#[test]
fn the_error_after_is_that_of_data_kept_out() {
    let (mut rng, given) = (ChaCha8Rng::seed_from_u64(6), Robot::load("rr").unwrap());
    // Only the last of four logs has the load, so only a fit that had seen it could predict it.
    let logs = [&given, &given, &given, &worn(&given)].map(|robot| log_of(robot, &[1.0; 2], 6.0, &mut rng));
    let fit = fit(&given, GRAVITY, &logs).unwrap();
    assert!(fit.after >= fit.before, "{} from {}", fit.after, fit.before);
}

/// What reading and fitting say of a table whose row k is `row(k, t, q, v)`, with q = sin 3t.
fn messages(row: impl Fn(usize, f64, f64, f64) -> String) -> String {
    let robot = Robot::load("rr").unwrap();
    let line = |k: usize| {
        let t = k as f64 / 100.0;
        row(k, t, (3.0 * t).sin(), 3.0 * (3.0 * t).cos()) + ",0,0,0\n"
    };
    let table = Table::parse(&Text::new(
        "log.csv",
        format!("t,q,v,tau,q2,v2,tau2\n{}", (0..600).map(line).collect::<String>()),
    ));
    let [q, v, tau] = ["q", "v", "tau"].map(|name| vec![name.to_owned(), format!("{name}2")]);
    let format = Format { q, v, tau, has_torques: true, ..Format::default() };
    let said = from_table(&table.unwrap(), "log.csv", &robot, &format, Episodes::First)
        .and_then(|logs| Ok([logs[0].warnings.clone(), fit(&robot, GRAVITY, &logs)?.warnings].concat().join("\n")));
    said.unwrap_or_else(|error| format!("error: {error}"))
}

#[test]
fn a_bad_log_is_told_by_its_row_or_cause() {
    let says = |said: String, words: &[&str]| assert!(words.iter().all(|word| said.contains(word)), "{said}");
    let at_row = |bad: &'static str| messages(|k, t, q, v| if k == 98 { bad.into() } else { format!("{t},{q},{v},1") });
    says(at_row("0.98,,0,1"), &["error", "missing", "log.csv:100"]);
    says(at_row("0.98,0.2,0,oops"), &["error", "oops", "log.csv:100"]);
    says(at_row("0.98,0.2,0,1e300"), &["error", "too large", "log.csv:100"]);
    says(at_row("0.5,0.2,0,1"), &["error", "backwards", "log.csv:100"]);
    says(at_row("0.97,0.2,0,1"), &["log.csv:100: a time stamp repeats"]);
    says(messages(|k, t, q, v| format!("{},{q},{v},1", if k < 98 { t } else { t + 5.0 })), &["log.csv:100: a gap"]);
    says(messages(|_, _, q, v| format!("0,{q},{v},1")), &["error", "stands still"]);
    says(messages(|_, t, q, v| format!("{},{q},{v},1", 1000.0 * t)), &["error", "milliseconds"]);
    says(messages(|k, t, _, _| format!("{t},{},0,1", (k % 2) as f64 / 50.0)), &["error", "never moves"]);
    says(messages(|_, t, q, v| format!("{t},{},{},1", q.to_degrees(), v.to_degrees())), &["error", "degrees"]);
    says(messages(|_, t, q, v| format!("{t},{q},{},1", v.to_degrees())), &["error", "speeds look like degrees"]);
    says(messages(|_, t, q, v| format!("{t},{q},{},1", -v)), &["error", "signs"]);
    says(messages(|_, t, q, _| format!("{t},{q},0,1")), &["no speeds are used"]);
    says(messages(|_, t, q, v| format!("{t},{},{v},1", q.rem_euclid(TAU))), &["unwrapped"]);
    says(messages(|_, t, q, v| format!("{t},{q},{v},0")), &["error", "every torque is zero"]);
}

#[test]
fn a_missing_column_is_named_with_those_that_there_are() {
    let (robot, table) = (Robot::load("rr").unwrap(), Table::parse(&Text::new("log.csv", "time,a\n0,1\n")).unwrap());
    let refusal = |format| from_table(&table, "", &robot, &format, Episodes::First).unwrap_err().to_string();
    let unnamed = refusal(Format::default());
    assert!(unnamed.contains("no column `t`") && unnamed.contains("time, a"), "{unnamed}");
    assert!(refusal(Format { t: Some("time".into()), q: vec!["a".into()], ..Format::default() }).contains("2 columns"));
}

/// A log whose torques act `delay` after their rows, and read `offset` at zero.
fn delayed(log: Log, delay: f64, offset: &[f64]) -> Vec<Log> {
    Alignment { delay: -delay, offset: offset.iter().map(|offset| -offset).collect() }.applied(&[log])
}

#[test]
fn a_delay_that_nobody_mentioned_is_found_and_does_not_pass_for_damping() {
    let (mut given, mut rng) = (Robot::load("rr").unwrap(), ChaCha8Rng::seed_from_u64(7));
    given.coordinates[1].spring = 3.0;
    for delay in [-0.03, 0.0, 0.004, 0.12] {
        let log = log_of(&worn(&given), &[1.0; 2], 12.0, &mut rng);
        let fit = fit(&given, GRAVITY, &delayed(log, delay, &[0.0; 2])).unwrap();
        assert!((fit.alignment.delay - delay).abs() < 5e-4, "{:?} for {delay}", fit.alignment);
        assert_eq!(fit.alignment.offset, [0.0; 2]);
        assert!(fit.robot.coordinates.iter().all(|joint| (joint.damping - 0.4).abs() < 0.02), "{:?}", fit.parameters);
    }
}

#[test]
fn one_sine_cannot_tell_a_delay_from_damping_and_the_fit_says_so() {
    // τ = m·a + b·v is one sine too, and a shift in time only trades m against b.
    let (given, mut log) =
        (Robot::load("slider").unwrap(), Log { q: vec![vec![]], tau: vec![vec![]], ..Log::default() });
    let mut real = given.clone();
    real.coordinates[0].damping = 0.7;
    let mut dynamics = Dynamics::new(&real, GRAVITY);
    for t in (0..2000).map(|k| f64::from(k) / 100.0) {
        let (sin, cos) = (3.0 * t).sin_cos();
        log.t.push(t);
        log.q[0].push(0.1 * sin);
        log.tau[0].push(torque(&real, &mut dynamics, &[0.1 * sin, 0.3 * cos, -0.9 * sin].map(|x| vec![x]))[0]);
    }
    let logs = [log];
    let damping = |fit: &Fit| fit.parameters.iter().find(|it| it.name == "damping").unwrap().clone();
    let unsure = fit(&given, GRAVITY, &logs).unwrap();
    assert!(unsure.alignment.delay == 0.0 && unsure.warnings.concat().contains("--delay"), "{:?}", unsure.alignment);
    assert!((damping(&unsure).fitted - 0.7).abs() < 0.02 && damping(&unsure).evidence == Evidence::InCombination);
    let told = Assumed { delay: Given::Known(0.0), ..Assumed::default() };
    assert_eq!(damping(&super::fit(&given, GRAVITY, &logs, &told).unwrap()).evidence, Evidence::Determined);
}

#[test]
fn a_torque_offset_and_a_delay_are_found() {
    let (given, mut rng) = (Robot::load("rr").unwrap(), ChaCha8Rng::seed_from_u64(3));
    let logs = delayed(log_of(&worn(&given), &[1.0, 1.0], 20.0, &mut rng), 0.02, &[0.5, -0.2]);
    let Fit { alignment: found, robot, .. } = fit(&given, GRAVITY, &logs).unwrap();
    assert!(disagreement(&robot, &worn(&given), 1.0, &mut rng) < 0.005);
    assert!((found.delay - 0.02).abs() < 1e-3, "{found:?}");
    assert!((found.offset[0] - 0.5).abs() < 0.02 && (found.offset[1] + 0.2).abs() < 0.02, "{found:?}");
}

#[test]
fn amperes_taken_for_torques_and_a_joint_with_the_wrong_column_are_warned_of() {
    let (given, mut rng) = (Robot::load("rr").unwrap(), ChaCha8Rng::seed_from_u64(4));
    let log = log_of(&given, &[1.0, 1.0], 10.0, &mut rng);
    let warnings = |change: &dyn Fn(usize, f64, f64) -> f64| {
        let mut log = log.clone();
        for (j, torques) in log.tau.iter_mut().enumerate() {
            for (tau, &t) in torques.iter_mut().zip(&log.t) {
                *tau = change(j, t, *tau);
            }
        }
        fit(&given, GRAVITY, &[log]).unwrap().warnings.join("\n")
    };
    assert!(!warnings(&|_, _, tau| tau).contains("mass"));
    assert!(warnings(&|_, _, tau| tau / 4.0).contains("--tau-scale"));
    let unrelated = warnings(&|j, t, tau| if j == 1 { (9.1 * t).sin() } else { tau });
    assert!(unrelated.contains("`elbow` stays mostly unexplained") && !unrelated.contains("shoulder"), "{unrelated}");
}
