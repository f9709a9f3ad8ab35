//! The tip's orientation, written three ways.

use bevy_egui::egui::{Grid, RichText, Ui};

use super::{PanelView, angle_unit, reading, verdict};
use crate::kinematics::euler_zyx;
use crate::kinematics::ik::{Solver, Target};
use crate::viewer::matrix::{self, fixed};
use crate::viewer::session::Session;
use crate::viewer::theme::{AXES, Theme};
use crate::viewer::widgets::{button, card};

/// Below this cos(pitch), yaw and roll turn about nearly the same line.
const LOCKED: f64 = 0.02;

pub struct Rotation;

impl PanelView for Rotation {
    fn title(&self) -> &'static str {
        "The tip's rotation"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let (run, theme, unit) = (session.run(), Theme::of(ui.ctx()), angle_unit(session));
        let pose = run.arm.world_from_tip();
        let (entries, angles) = (pose.rotation.to_rotation_matrix(), euler_zyx(&pose.rotation, 0.0));
        card(ui, |ui| {
            ui.small("As a matrix. Its columns are the tip's x, y and z axes.");
            matrix::line(ui, "matrix", |ui| {
                matrix::sign(ui, 3, "R =");
                matrix::bracketed(ui, "R", [3, 3], |row, axis| {
                    RichText::new(fixed(entries[(row, axis)], 3)).color(theme.readable(AXES[axis]))
                });
            });
        });
        card(ui, |ui| {
            ui.small("As Euler angles. Two sets give the same rotation.");
            Grid::new("angles").min_col_width(70.0).spacing([6.0, 0.0]).show(ui, |ui| {
                ["  yaw", "  pitch", "  roll"].into_iter().for_each(|name| drop(ui.weak(name)));
                for set in angles {
                    ui.end_row();
                    set.iter().for_each(|angle| drop(ui.label(reading(*angle, unit))));
                }
            });
            let pitch = angles[0][1];
            if pitch.cos() < LOCKED {
                let fixed_part = if pitch > 0.0 { "yaw − roll" } else { "yaw + roll" };
                verdict(ui, &format!("Gimbal lock: only {fixed_part} counts"), theme.bad);
            }
        });
        card(ui, |ui| {
            let angle = reading(pose.rotation.angle(), unit);
            ui.small(format!("As a quaternion (w, x, y, z): one turn of{angle} about an axis."));
            let parts = [3, 0, 1, 2].map(|i| fixed(pose.rotation[i] * 1.0_f64.copysign(pose.rotation.w), 3));
            ui.label(format!("({} )", parts.join(", ")));
        });
        if button(ui, "Same rotation, another pose") {
            let found = Solver::new(&run.setup.model.robot).solve_all(&Target::pose(pose), &run.now().state.q);
            found.solutions.into_iter().nth(1).into_iter().for_each(|q| session.pose(session.lane, q));
        }
    }
}
