//! Each link's frame, and its centre of mass.

use bevy_egui::egui::vec2;
use nalgebra::{Isometry3, Vector3};

use crate::output::short_number;
use crate::viewer::canvas::Canvas;
use crate::viewer::session::Session;
use crate::viewer::theme::AXES;

/// A frame's three axes, `share` of the scene's size long. Each is labelled with its letter and `suffix`, if given.
pub fn triad(canvas: &Canvas, frame: &Isometry3<f64>, share: f64, suffix: Option<&str>) {
    let origin = frame.translation.vector;
    for (axis, colour) in AXES.into_iter().enumerate() {
        let arm = frame.rotation * Vector3::ith(axis, share * canvas.size);
        canvas.arrow(&origin, &(origin + arm), 2.0, colour);
        // An axis that points at the camera has no room for a letter.
        if let Some(suffix) = suffix.filter(|_| arm.normalize().dot(&canvas.lens.forward).abs() < 0.9) {
            let letter = format!("{}{suffix}", ["x", "y", "z"][axis]);
            canvas.label(&(origin + 1.3 * arm), vec2(0.0, 0.0), letter, canvas.theme.readable(colour));
        }
    }
}

pub fn frames(canvas: &Canvas, session: &mut Session) {
    let run = &session.runs[canvas.lane];
    let joints = run.setup.model.robot.coordinates.iter();
    let mut frames: Vec<_> = joints.map(|joint| run.arm.world_from_link(joint.link)).collect();
    // Frames that share an origin, as a wrist's do, would be a tangle. The first stands for them.
    frames.dedup_by(|a, b| (a.translation.vector - b.translation.vector).norm() < 1e-3 * canvas.size);
    frames.iter().for_each(|frame| triad(canvas, frame, 0.1, None));
    triad(canvas, &run.arm.world_from_tip(), 0.2, Some(""));
}

/// A dot's area follows its mass. The ring round it is the radius of gyration about the joint's axis: 0 for a point.
pub fn masses(canvas: &Canvas, session: &mut Session) {
    let (run, theme) = (&session.runs[canvas.lane], canvas.theme);
    let links = &run.setup.model.robot.links;
    let moving = || {
        links
            .iter()
            .enumerate()
            .filter(|(i, link)| link.inertia.mass > 0.0 && run.arm.joints_above(*i).next().is_some())
    };
    let heaviest = moving().map(|(_, link)| link.inertia.mass).fold(0.0, f64::max);
    for (index, link) in moving() {
        let (inertia, axis) = (link.inertia, link.joint.axis);
        let centre = inertia.transformed(&run.arm.world_from_link(index)).centre;
        let gyration = (axis.dot(&(inertia.about_centre * *axis)) / inertia.mass).max(0.0).sqrt();
        canvas.ring(&centre, canvas.points_for(gyration, &centre), (1.2, theme.belief.gamma_multiply(0.7)));
        canvas.dot(&centre, 2.0 + 5.0 * (inertia.mass / heaviest).sqrt() as f32, theme.belief);
        canvas.label(&centre, vec2(0.0, -19.0), format!("{} kg", short_number(inertia.mass)), theme.belief);
    }
}
