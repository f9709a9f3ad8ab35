use nalgebra::{DMatrix, Vector3};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::dynamics::Dynamics;
use crate::platform::complete;
use crate::robot::{Robot, random_tree};

const DOWN: Vector3<f64> = Vector3::new(0.0, 0.0, -9.81);

fn derived(name: &str) -> Derivation {
    complete(Derivation::new(&Robot::load(name).unwrap(), DOWN)).unwrap()
}

#[test]
fn the_two_link_arm_has_the_textbooks_terms() {
    let page = text(&derived("rr"));
    for line in [
        "x₂ = l₁·cos q₁ + c₂·cos(q₁ + q₂)",
        "M₁₁ = I₁ + I₂ + m₁·c₁² + m₂·l₁² + m₂·c₂² + 2·m₂·l₁·c₂·cos q₂",
        "M₁₂ = I₂ + m₂·c₂² + m₂·l₁·c₂·cos q₂",
        "C₁₁ = −m₂·l₁·c₂·q̇₂·sin q₂",
        "C₂₂ = 0",
        "g₂ = m₂·g·c₂·cos(q₁ + q₂)",
    ] {
        assert!(page.contains(&format!("  {line}\n")) || page.ends_with(line), "{line}\n{page}");
    }
}

#[test]
fn every_step_has_the_numbers_that_the_recursions_give_on_any_tree() {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let mut robots =
        ["slider", "pendulum", "rr", "rrr", "rpr", "wrist", "ur5"].map(|it| Robot::load(it).unwrap()).to_vec();
    robots.extend((0..12).map(|i| random_tree(rng, 1 + i % 4, i % 3 == 0)));
    for robot in robots {
        let (n, gravity) = (robot.dof(), Vector3::from_fn(|_, _| rng.random_range(-9.0..9.0)));
        let (derivation, mut dynamics) =
            (complete(Derivation::new(&robot, gravity)).unwrap(), Dynamics::new(&robot, gravity));
        let [q, v, a] = [(); 3].map(|()| (0..n).map(|_| rng.random_range(-2.0..2.0)).collect::<Vec<f64>>());
        let values = Values { parameters: &derivation.parameters, q: &q, v: &v, a: &a };
        let same = |symbols: &Expression, number: f64| {
            let numeric = symbols.with_numbers(&derivation.parameters);
            for value in [symbols.value(&values), numeric.terms().iter().map(|term| term.value(&values)).sum()] {
                assert!((value - number).abs() < 1e-8, "{}: {value} is not {number}", robot.name);
            }
        };
        let (mut mass, mut torque, mut weight) = (DMatrix::zeros(n, n), vec![0.0; n], vec![0.0; n]);
        dynamics.mass_matrix(&q, &mut mass);
        dynamics.inverse(&q, &v, &a, &mut torque);
        dynamics.gravity(&q, &mut weight);
        let coriolis = dynamics.coriolis_matrix(&q, &v);
        same(&derivation.kinetic, dynamics.energy(&q, &v).kinetic);
        for i in 0..n {
            same(&derivation.torque[i], torque[i]);
            same(&derivation.gravity[i], weight[i]);
            for j in 0..n {
                same(&derivation.mass[i][j], mass[(i, j)]);
                same(&derivation.coriolis[i][j], coriolis[(i, j)]);
            }
        }
    }
}

#[test]
fn m_c_and_g_are_the_euler_lagrange_equation_term_for_term() {
    for derivation in ["rrr", "rpr", "wrist"].map(derived) {
        for i in 0..3 {
            let gathered = |j: usize| {
                &derivation.mass[i][j] * &Expression::symbol(Symbol::Acceleration(j))
                    + &(&derivation.coriolis[i][j] * &Expression::symbol(Symbol::Velocity(j)))
            };
            assert!(
                ((0..3).map(gathered).sum::<Expression>() + &derivation.gravity[i] - &derivation.torque[i]).is_zero()
            );
        }
    }
}

#[test]
fn a_name_cannot_leave_its_comment() {
    let mut derivation = derived("pendulum");
    derivation.robot = "a\nimport os\r\\input{x}".into();
    for (page, mark) in [(python(&derivation), "#"), (matlab(&derivation), "%"), (latex(&derivation), "%")] {
        let line = page.lines().find(|line| line.contains("import os")).unwrap();
        assert!(line.trim_start().starts_with(mark) && line.contains("input"), "{line}");
    }
}

#[test]
fn seven_joints_are_refused() {
    let refusal = complete(Derivation::new(&Robot::load("panda").unwrap(), DOWN)).err().unwrap();
    assert!(refusal.to_string().contains("up to 6"), "{refusal}");
}
