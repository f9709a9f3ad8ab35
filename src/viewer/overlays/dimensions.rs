//! A planar arm's angles and lengths, as a textbook's figure marks them.

use bevy_egui::egui::Vec2;
use nalgebra::{UnitQuaternion, Vector3};

use crate::output::short_number;
use crate::viewer::canvas::Canvas;
use crate::viewer::matrix::rounded;
use crate::viewer::session::Session;

const SUBSCRIPTS: [char; 4] = ['₁', '₂', '₃', '₄'];

pub fn dimensions(canvas: &Canvas, session: &mut Session) {
    let (run, theme) = (&session.runs[canvas.lane], canvas.theme);
    let chain = run.arm.chain();
    if chain.iter().any(|joint| !joint.slides && joint.direction.cross(&chain[0].direction).norm() > 1e-6) {
        return;
    }
    for ((i, joint), subscript) in chain.iter().enumerate().zip(SUBSCRIPTS) {
        let link: Vector3<f64> = chain.get(i + 1).map_or(run.now().tip, |next| next.origin) - joint.origin;
        if joint.slides || link.norm() < 1e-6 {
            continue;
        }
        // The angle is from where the link would point at q = 0.
        let q = joint.coupling.value(&run.now().state.q);
        let angle = q - std::f64::consts::TAU * (q / std::f64::consts::TAU).trunc();
        let at = |back: f64, share: f64| joint.origin + UnitQuaternion::new(-joint.direction * back) * link * share;
        canvas.dashed([joint.origin, at(angle, 0.42)], (1.0, theme.weak));
        canvas.path((0..=24).map(|k| at(angle * f64::from(k) / 24.0, 0.3)), (1.6, theme.accent));
        canvas.label(
            &at(angle / 2.0, 0.48),
            Vec2::ZERO,
            format!("q{subscript} = {}°", rounded(q.to_degrees(), 0)),
            theme.accent,
        );
        let length = format!("l{subscript} = {} m", short_number(link.norm()));
        canvas.label(&at(-0.3_f64.copysign(angle), 0.65), Vec2::ZERO, length, theme.weak);
    }
}
