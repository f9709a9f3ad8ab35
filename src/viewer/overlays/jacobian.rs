//! What the Jacobian says of a pose, drawn at the tip.

use std::f64::consts::TAU;

use bevy_egui::egui::{Color32, vec2};
use nalgebra::Vector3;

use crate::kinematics::{Analysis, z_onto};
use crate::viewer::canvas::Canvas;
use crate::viewer::session::{Run, Session};
use crate::viewer::theme::part_colour;

/// A velocity is drawn as the way that it would go in this many seconds.
pub const ARROW_TIME: f64 = 0.4;

/// Each joint's lever, and the tip velocity that a unit speed of that joint alone makes.
pub fn columns(canvas: &Canvas, session: &mut Session) {
    let run = &session.runs[canvas.lane];
    let (tip, jacobian) = (run.now().tip, run.arm.jacobian());
    for joint in run.arm.chain().iter().filter(|joint| !joint.slides) {
        let foot = joint.origin + joint.direction * joint.direction.dot(&(tip - joint.origin));
        canvas.dashed([foot, tip], (1.2, part_colour(joint.coupling.coordinate)));
    }
    for (joint, column) in jacobian.column_iter().enumerate().filter(|(_, column)| column.xyz().norm() > 1e-6) {
        let (end, colour) = (tip + ARROW_TIME * column.xyz(), part_colour(joint));
        canvas.arrow(&tip, &end, 2.5, colour);
        canvas.label(&end, vec2(0.0, -13.0), format!("column {}", joint + 1), canvas.theme.readable(colour));
    }
}

pub fn velocity_ellipse(canvas: &Canvas, session: &mut Session) {
    ellipsoid(canvas, &session.runs[canvas.lane], "velocity", canvas.theme.accent, |sigma| ARROW_TIME * sigma);
}

/// Towards a singularity it grows without bound, so it is cut off at the size of the scene.
pub fn force_ellipse(canvas: &Canvas, session: &mut Session) {
    let run = &session.runs[canvas.lane];
    let scale = 0.07 * run.setup.model.robot.reach().powi(2);
    ellipsoid(canvas, run, "force", canvas.theme.bad, |sigma| (scale / sigma).min(canvas.size));
}

/// The ellipse through each pair of principal directions of the linear rows. `half_axis` gives a length for each σ.
fn ellipsoid(canvas: &Canvas, run: &Run, name: &str, colour: Color32, half_axis: impl Fn(f64) -> f64) {
    let (tip, analysis) = (run.now().tip, Analysis::new(&run.arm.jacobian(), run.setup.model.counted_axes().linear()));
    let sigmas = analysis.singular_values.iter().copied().chain(std::iter::repeat(0.0));
    let axes: Vec<Vector3<f64>> =
        analysis.directions.iter().zip(sigmas).map(|(direction, sigma)| direction.xyz() * half_axis(sigma)).collect();
    for (i, a) in axes.iter().enumerate() {
        axes[..i].iter().for_each(|b| canvas.path(ellipse(tip, *a, *b), (1.6, colour)));
    }
    if let Some(longest) = axes.iter().max_by(|a, b| a.norm().total_cmp(&b.norm())) {
        let end = tip + longest * 1.0_f64.copysign(longest.x + 0.1 * longest.z);
        canvas.label(&end, vec2(30.0, 0.0), name, colour);
    }
}

fn ellipse(centre: Vector3<f64>, a: Vector3<f64>, b: Vector3<f64>) -> impl Iterator<Item = Vector3<f64>> {
    (0..=64).map(|k| (TAU * f64::from(k) / 64.0).sin_cos()).map(move |(sin, cos)| centre + a * cos + b * sin)
}

/// A double arrow for the part of it that is a shift, and a ring for the part that is a turn.
pub fn lost_direction(canvas: &Canvas, session: &mut Session) {
    let run = &session.runs[canvas.lane];
    let (tip, analysis) = (run.now().tip, run.analysis());
    let Some(direction) = analysis.weakest_direction() else { return };
    let (words, width, colour) = match (analysis.condition().is_infinite(), analysis.near_singular()) {
        (true, _) => ("lost", 3.5, canvas.theme.bad),
        (false, true) => ("nearly lost", 3.5, canvas.theme.bad),
        (false, false) => ("hardest to move", 1.6, canvas.theme.text),
    };
    let [shift, turn] = [0, 3].map(|row| direction.fixed_rows::<3>(row) * 0.3 * canvas.size);
    for end in [tip + shift, tip - shift] {
        canvas.arrow(&tip, &end, width, colour);
    }
    if let Some(axis) = turn.try_normalize(0.03 * canvas.size) {
        let [a, b] = [Vector3::x(), Vector3::y()].map(|across| z_onto(&axis) * across * 0.6 * turn.norm());
        canvas.path(ellipse(tip, a, b), (width * 0.7, colour));
    }
    canvas.label(&(tip + shift * 1.0_f64.copysign(shift.z)), vec2(0.0, -15.0), words, colour);
}
