//! A typed law's linear form, against the built-in laws' and against closed forms.

use nalgebra::{Complex, Vector3};

use super::*;
use crate::control::laws::{ComputedTorque, Law, PdGravity, Pid};
use crate::control::linear::{Gain, JointLoop, Pole};
use crate::control::{Formulation, Gains, Model, Tuning, written_out};
use crate::formula::Shape;
use crate::robot::Robot;

const GAINS: Gains = Gains { kp: 90.0, ki: 200.0, kd: 12.0 };

fn model(robot: &str, start: &[f64]) -> Model {
    let (robot, gravity) = (Robot::load(robot).unwrap(), Vector3::z() * -9.81);
    Model { robot, gravity, motors: Vec::new(), start: start.to_vec(), axes: None }
}

fn tuning(law: impl Law, model: &Model) -> Tuning {
    Tuning {
        law: Box::new(law),
        gains: vec![GAINS; model.start.len()],
        observer: None,
        rate: 1000.0,
        anti_windup: true,
        smoothing: 0.0,
        formulation: Formulation::NewtonEuler,
        breakaway: false,
        grip: None,
    }
}

fn typed(source: &str, parameters: Vec<Parameter>, model: &Model) -> Tuning {
    tuning(Formula::new(source, parameters, model, Formulation::NewtonEuler, 0.001).unwrap(), model)
}

/// On the slider, which is a mass of 1 kg.
fn on_a_mass(source: &str) -> Result<JointLoop, String> {
    let model = model("slider", &[0.25]);
    JointLoop::new(&model, &typed(source, Vec::new(), &model), 0, &model.start, 0.0)
}

fn assert_same_poles(ours: &[Pole], theirs: &[Pole]) {
    assert_eq!(ours.len(), theirs.len());
    assert!(ours.iter().zip(theirs).all(|(a, b)| (a.0 - b.0).norm() < 1e-4), "{ours:?} {theirs:?}");
}

#[test]
fn a_law_that_is_written_out_has_the_poles_that_it_had() {
    let mut model = model("rr", &[0.4, 0.9]);
    (model.robot.coordinates[1].damping, model.robot.coordinates[1].spring) = (0.7, 3.0);
    for built_in in [tuning(Pid, &model), tuning(PdGravity, &model), tuning(ComputedTorque::default(), &model)] {
        let (source, parameters) = written_out(&built_in, &model).unwrap();
        for (joint, delay) in [(0, 0.0), (1, 0.02)] {
            let [ours, theirs] = [&typed(&source, parameters.clone(), &model), &built_in]
                .map(|tuning| JointLoop::new(&model, tuning, joint, &model.start, delay).unwrap());
            assert_eq!(ours.order(), 3, "the other joint's integral is no state");
            assert_same_poles(&ours.poles().unwrap(), &theirs.poles().unwrap());
        }
    }
}

#[test]
fn a_typed_pid_has_the_built_in_ones_margins_and_root_locus() {
    let model = model("pendulum", &[-1.0]);
    let source = "e = q_ref - q\ntau = k * e + 200 * integral(e) - 12 * v";
    let ours = typed(source, vec![Parameter { name: "k".into(), shape: Shape::Scalar, values: vec![90.0] }], &model);
    let [linear, theirs] =
        [&ours, &tuning(Pid, &model)].map(|tuning| JointLoop::new(&model, tuning, 0, &model.start, 0.01).unwrap());
    let [margins, expected] = [&linear, &theirs]
        .map(|it| it.bode().unwrap())
        .map(|bode| [bode.phase_crossover.unwrap().gain_margin(), bode.gain_crossover.unwrap().phase_margin()]);
    assert!(margins.iter().zip(expected).all(|(ours, theirs)| (ours - theirs).abs() < 1e-4), "{margins:?}");

    let locus = linear.locus(500.0, |varied, value| {
        let changed = ours.formula()?.with_parameter("k", 0, value);
        varied.law = changed.linearise(&linear.joint, &model.start).ok()?;
        Some(())
    });
    let [ends, expected] = [locus, theirs.root_locus(Gain::Kp, 500.0)].map(|branches| {
        let mut ends: Vec<Pole> = branches.iter().map(|branch| branch[branch.len() - 1].1).collect();
        ends.sort_by(|a, b| (a.0.re + 0.37 * a.0.im).total_cmp(&(b.0.re + 0.37 * b.0.im)));
        ends
    });
    assert_same_poles(&ends, &expected);
}

#[test]
fn the_poles_of_a_law_with_filters_solve_its_characteristic_equation() {
    let linear = on_a_mass("unused = integral(q)\ntau = -40 * previous(q) - 9 * lowpass(derivative(q), 0.05)").unwrap();
    assert_eq!(linear.order(), 3);
    let (period, keeps) = (0.001, (-0.001_f64 / 0.05).exp());
    for Pole(s) in linear.poles().unwrap().into_iter().take(3) {
        let z: Complex<f64> = (s * period).exp();
        let held_mass = period * period * (z + 1.0) / (2.0 * (z - 1.0).powi(2));
        let law = 40.0 / z + 9.0 * (1.0 - keeps) * z / (z - keeps) * (z - 1.0) / (z * period);
        assert!((1.0 + held_mass * law).norm() < 1e-5, "{s}");
    }
}

#[test]
fn a_law_with_no_slope_at_the_pose_says_which_line_and_a_steep_one_has_its_slope() {
    for term in ["0.01 * sign(e)", "abs(v)", "where(e > 0, 1, 0)", "sign(e) * sqrt(abs(e))", "maximum(e, 0)", "1 / v"] {
        let why = on_a_mass(&format!("e = q_ref - q\nrough = {term}\ntau = 1e4 * e + rough")).unwrap_err();
        assert!(why.contains("Line 2 (`rough`)"), "{term}: {why}");
    }
    assert!(on_a_mass("tau = sin(t) - q").unwrap_err().contains("`t`"));
    for (term, slope) in [("5 * tanh(e / 0.001)", 5000.0), ("abs(e) * e * 100", 0.0), ("clip(7 * e, -1, 1)", 7.0)] {
        let law = on_a_mass(&format!("e = q_ref - q\ntau = {term} + sign(q)")).unwrap().law;
        assert!((law.stiffness + slope).abs() < 1e-2 && (law.reference - slope).abs() < 1e-2, "{term}: {law:?}");
    }
}
