//! Linear analysis against closed forms.

use std::f64::consts::{FRAC_PI_2, PI};

use nalgebra::{Complex, Vector3};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::control::laws::{ComputedTorque, Feedforward, Law, Limp, LinearJoint, PdGravity, Pid};
use crate::control::{Formulation, Gains, Model, Tuning};
use crate::robot::Robot;

/// 2a + 3v + 5x = τ.
const SLIDER: LinearJoint = LinearJoint {
    index: 0,
    inertia: 2.0,
    damping: 3.0,
    spring: 5.0,
    gravity_stiffness: 0.0,
    position: 0.0,
    weight: 0.0,
};

/// With no lag.
fn under(law: &dyn Law, joint: LinearJoint, [kp, ki, kd]: [f64; 3]) -> JointLoop {
    JointLoop {
        law: law.linearise(&joint, &[0.0]).unwrap(),
        gains: Gains { kp, ki, kd },
        joint,
        period: 0.0,
        delay: 0.0,
    }
}

fn slider(law: &dyn Law, gains: [f64; 3]) -> JointLoop {
    under(law, SLIDER, gains)
}

fn unit_mass(gains: [f64; 3], period: f64) -> JointLoop {
    let joint = LinearJoint { inertia: 1.0, damping: 0.0, spring: 0.0, ..SLIDER };
    JointLoop { joint, period, ..slider(&Pid, gains) }
}

fn stability(joint: &JointLoop) -> Stability {
    Pole::stability(&joint.poles().unwrap())
}

#[track_caller]
fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got - expected).abs() <= tolerance, "{got} is not within {tolerance} of {expected}");
}

#[test]
fn each_law_leaves_its_textbook_matrices_on_a_hanging_rod() {
    let mut robot = Robot::load("pendulum").unwrap();
    (robot.coordinates[0].damping, robot.coordinates[0].spring) = (0.5, 2.0);
    let model = Model { robot, gravity: Vector3::z() * -9.81, motors: Vec::new(), start: vec![0.0], axes: None };
    // A rod of 1 kg and 1 m has an inertia of 1/3, and gravity adds a stiffness of m·g·l/2.
    let hanging = 2.0 + 9.81 / 2.0;
    for (law, expected) in [
        (&Limp as &dyn Law, [3.0 * hanging, 1.5, 0.0]),
        (&Pid, [3.0 * (hanging + 10.0), 13.5, 30.0]),
        (&PdGravity, [36.0, 13.5, 30.0]),
        (&Feedforward, [3.0 * (hanging + 10.0), 13.5, 3.0 * (hanging + 10.0)]),
        (&ComputedTorque::default(), [10.0, 4.0, 10.0]),
    ] {
        let gains = vec![Gains { kp: 10.0, ki: 0.0, kd: 4.0 }];
        let tuning = Tuning {
            law: law.boxed(),
            gains,
            rate: 1000.0,
            observer: None,
            anti_windup: true,
            smoothing: 0.0,
            formulation: Formulation::NewtonEuler,
            breakaway: false,
            grip: None,
        };
        let StateSpace { a, b, .. } =
            JointLoop::new(&model, &tuning, 0, &[-FRAC_PI_2], 0.0).unwrap().without_lag().closed().unwrap();
        assert_eq!((a.nrows(), a[(0, 0)], a[(0, 1)], b[0]), (2, 0.0, 1.0, 0.0));
        [-a[(1, 0)], -a[(1, 1)], b[1]].into_iter().zip(expected).for_each(|(got, want)| assert_near(got, want, 1e-6));
    }
}

#[test]
fn the_dominant_pair_gives_back_the_frequency_and_damping_that_were_asked_for() {
    for zeta in [0.0, 0.3, 1.0, 2.5] {
        let poles = slider(&ComputedTorque::default(), [49.0, 0.0, 14.0 * zeta]).poles().unwrap();
        let pair = Pole::dominant_pair(&poles, 2).unwrap();
        assert_near(pair.wn, 7.0, 1e-6);
        assert_near(pair.zeta, zeta, 1e-6);
    }
}

#[test]
fn the_predicted_step_peaks_at_the_overshoot_formula() {
    let joint = slider(&ComputedTorque::default(), [25.0, 0.0, 5.0]);
    let step = Stimulus { from: 1.0, to: 2.0, ..Stimulus::default() };
    let [when, peak] = joint.response(step, 1e-4).unwrap().take(20_000).max_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
    assert_near(Pole::dominant_pair(&joint.poles().unwrap(), 2).unwrap().zeta, 0.5, 1e-9);
    assert_near(peak, 2.16303, 2e-4);
    assert_near(when, PI / (5.0 * 0.75_f64.sqrt()), 1e-3);
}

#[test]
fn an_integral_is_stable_up_to_the_routh_hurwitz_bound() {
    // 2s³ + (3 + kd)s² + (5 + kp)s + ki is stable while (3 + kd)(5 + kp) > 2·ki.
    let verdicts = [49.9, 50.0, 50.1].map(|ki| stability(&slider(&Pid, [15.0, ki, 2.0])));
    assert_eq!(verdicts, [Stability::Stable, Stability::Marginal, Stability::Unstable]);
}

#[test]
fn a_held_pd_on_a_mass_is_stable_within_jurys_bounds() {
    // kp·T/2 < kd < 2/T.
    let stable = [9.9, 10.1, 19.9, 20.1].map(|kd| stability(&unit_mass([200.0, 0.0, kd], 0.1)) == Stability::Stable);
    assert_eq!(stable, [false, true, true, false]);
    let bode = unit_mass([20.0, 0.0, 16.0], 0.1).bode().unwrap();
    assert_near(bode.phase_crossover.unwrap().gain_margin(), 20.0 / 16.0, 1e-6);
}

#[test]
fn a_brief_hold_is_dropped_and_a_long_one_is_kept() {
    assert_eq!([0.001, 0.03].map(|period| unit_mass([100.0, 0.0, 10.0], period).simplified().period), [0.0, 0.03]);
}

#[test]
fn the_poles_of_a_delayed_loop_solve_its_characteristic_equation() {
    let joint = JointLoop { delay: 0.1, ..slider(&Pid, [20.0, 10.0, 2.0]) };
    for Pole(s) in joint.poles().unwrap().into_iter().take(3) {
        let left: Complex<f64> = 2.0 * s * s + 3.0 * s + 5.0 + (20.0 + 10.0 / s + 2.0 * s) * (-0.1 * s).exp();
        assert_near(left.norm(), 0.0, 1e-6);
    }
}

#[test]
fn pd_on_a_mass_has_the_textbook_phase_margin_and_a_delay_takes_its_share() {
    let (wn, zeta) = (10.0, 0.4_f64);
    let crossover = wn * (2.0 * zeta * zeta + (4.0 * zeta.powi(4) + 1.0).sqrt()).sqrt();
    for delay in [0.0, 0.02] {
        let bode = JointLoop { delay, ..unit_mass([wn * wn, 0.0, 2.0 * zeta * wn], 0.0) }.bode().unwrap();
        let point = bode.gain_crossover.unwrap();
        assert_near(point.frequency, crossover, 1e-6);
        assert_near(
            point.phase_margin(),
            ((2.0 * zeta * crossover / wn).atan() - crossover * delay).to_degrees(),
            1e-5,
        );
        assert_eq!(bode.phase_crossover.is_some(), delay > 0.0);
    }
}

#[test]
fn scaling_any_stable_loop_by_its_gain_margin_puts_a_pole_on_the_axis() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut checked = 0;
    for law in [&Pid as &dyn Law, &PdGravity, &Feedforward, &ComputedTorque::default()].repeat(15) {
        let gains = [60.0, 40.0, 12.0].map(|most| rng.random_range(0.0..most));
        let (period, delay) = (rng.random_range(0.001..0.05), rng.random_range(0.001..0.08));
        let joint = LinearJoint { gravity_stiffness: rng.random_range(-4.0..4.0), ..SLIDER };
        let joint = JointLoop { period, delay, ..under(law, joint, gains) };
        if stability(&joint) == Stability::Stable {
            let edge = joint.bode().unwrap().phase_crossover.unwrap();
            let scaled = JointLoop { gains: slider(law, gains.map(|gain| gain * edge.gain_margin())).gains, ..joint };
            let on_axis = Complex::new(0.0, edge.frequency);
            assert!(scaled.poles().unwrap().iter().any(|pole| (pole.0 - on_axis).norm() < 1e-4), "{scaled:?}");
            checked += 1;
        }
    }
    assert!(checked > 30);
}

#[test]
fn the_locus_of_a_damped_spring_runs_straight_up() {
    let branches = slider(&Pid, [1.0, 0.0, 0.0]).root_locus(Gain::Kp, 100.0);
    assert_eq!(branches.len(), 2);
    for (branch, side) in branches.iter().zip([1.0, -1.0]) {
        assert_eq!(branch.last().unwrap().0, 100.0);
        for (kp, Pole(s)) in branch {
            assert_near((s - Complex::new(-0.75, side * ((5.0 + kp) / 2.0 - 0.5625).sqrt())).norm(), 0.0, 1e-9);
        }
    }
}

#[test]
fn absurd_numbers_give_finite_poles_or_none() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..60 {
        let mut any = || [0.0, 1.0, -1.0][rng.random_range(0..3)] * 10_f64.powf(rng.random_range(-12.0..12.0));
        let joint = JointLoop {
            joint: LinearJoint { inertia: any().abs(), gravity_stiffness: any(), ..SLIDER },
            period: any().abs().min(100.0),
            delay: any().abs().min(10.0),
            ..slider(&Pid, [any(), any(), any()])
        };
        assert!(joint.poles().unwrap_or_default().iter().all(|pole| pole.0.is_finite()));
        assert!(joint.bode().iter().flat_map(|bode| &bode.points).all(|point| point.decibels.is_finite()));
    }
}
