//! τ = M(q)·a + C(q, v)·v + g(q), with the numbers at the cursor.

use bevy_egui::egui::{RichText, Ui};
use nalgebra::{DMatrix, DVector};

use crate::dynamics::Dynamics;
use crate::scene::Engine;
use crate::viewer::matrix::{self, fixed};
use crate::viewer::session::{Run, Session};
use crate::viewer::theme::{Theme, part_colour};
use crate::viewer::widgets::card;

/// The joints' accelerations at the cursor.
pub fn acceleration(run: &Run) -> Vec<f64> {
    let (now, timestep) = (run.now(), run.setup.timestep);
    match run.recent(timestep, 2).next().filter(|_| run.setup.engine != Engine::Kinematic) {
        Some(before) => now.state.v.iter().zip(&before.state.v).map(|(v, was)| (v - was) / timestep).collect(),
        None => now.wanted.a.clone(),
    }
}

/// The terms of the rigid bodies alone.
struct Terms {
    mass: DMatrix<f64>,
    coriolis: DMatrix<f64>,
    /// M·a, C·v and g.
    torques: [DVector<f64>; 3],
    /// Ṁ − 2C, with Ṁ found by moving a little along v.
    skew: DMatrix<f64>,
}

impl Terms {
    fn at(run: &Run, dynamics: &mut Dynamics) -> Self {
        const NUDGE: f64 = 1e-6;
        let (now, n) = (run.now(), run.now().state.q.len());
        let [q, v] = [&now.state.q, &now.state.v].map(|values| DVector::from_column_slice(values));
        let a = DVector::from_vec(acceleration(run));
        let [behind, mass, ahead] = [-NUDGE, 0.0, NUDGE].map(|time| {
            let mut mass = DMatrix::zeros(n, n);
            dynamics.mass_matrix((&q + &v * time).as_slice(), &mut mass);
            mass
        });
        let (coriolis, mut gravity) = (dynamics.coriolis_matrix(q.as_slice(), v.as_slice()), DVector::zeros(n));
        dynamics.gravity(q.as_slice(), gravity.as_mut_slice());
        let skew = (ahead - behind) / (2.0 * NUDGE) - &coriolis * 2.0;
        Self { torques: [&mass * a, &coriolis * v, gravity], mass, coriolis, skew }
    }
}

pub fn show(ui: &mut Ui, session: &Session) {
    let (run, theme) = (session.run(), Theme::of(ui.ctx()));
    let terms = Terms::at(run, &mut Dynamics::new(&run.setup.model.robot, run.setup.model.gravity));
    let n = terms.mass.nrows();
    card(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 7.0;
        matrix::line(ui, "mass", |ui| matrix::named(ui, "M", &terms.mass));
        matrix::line(ui, "coriolis", |ui| matrix::named(ui, "C", &terms.coriolis));
        matrix::line(ui, "skew", |ui| matrix::named(ui, "dM/dt − 2C", &terms.skew));
    });
    card(ui, |ui| {
        ui.small("M·a + C·v + g = τ, in N·m");
        matrix::line(ui, "torques", |ui| {
            for (part, (name, after)) in [("Ma", "+"), ("Cv", "+"), ("g", "=")].into_iter().enumerate() {
                let colour = theme.readable(part_colour(part));
                let entry = |joint: usize, _| {
                    RichText::new(format!("{:>6}", fixed(terms.torques[part][joint], 2))).color(colour)
                };
                matrix::bracketed(ui, name, [n, 1], entry);
                matrix::sign(ui, n, after);
            }
            let sum = |joint: usize, _| format!("{:>6}", fixed(terms.torques.iter().map(|part| part[joint]).sum(), 2));
            matrix::bracketed(ui, "tau", [n, 1], sum);
        });
    });
    let link = &run.setup.model.robot.links[run.setup.model.robot.coordinates[session.joint].link];
    let about = |inertia: nalgebra::Matrix3<f64>| link.joint.axis.dot(&(inertia * *link.joint.axis));
    let (own, whole) = (about(link.inertia.about_centre), about(link.inertia.about(&nalgebra::Vector3::zeros())));
    card(ui, |ui| {
        ui.small(format!("Parallel axes: “{}” about its joint, in kg·m²", link.name));
        ui.label(format!("Ic + m·r² ={} +{} ={}", fixed(own, 3), fixed(whole - own, 3), fixed(whole, 3)));
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    #[test]
    fn the_terms_add_up_to_the_torque_that_moved_the_arm_and_m_dot_minus_2c_is_skew() {
        let mut session = Session::new(Scene::load("equations_of_motion").unwrap()).unwrap();
        session.run_to(1.3);
        for run in &session.runs {
            let terms = Terms::at(run, &mut Dynamics::new(&run.setup.model.robot, run.setup.model.gravity));
            let sum: DVector<f64> = terms.torques.iter().sum();
            assert!((sum - DVector::from_column_slice(&run.now().torque)).amax() < 0.1);
            assert!(terms.skew.amax() > 0.1 && (&terms.skew + terms.skew.transpose()).amax() < 1e-8);
        }
    }
}
