//! Driving the tip by keyboard or mouse, in the world's axes or the tool's.

use bevy_egui::egui::{Grid, Key, Ui};
use nalgebra::{Isometry3, UnitQuaternion, Vector3, Vector6};

use super::{PanelView, frame_time, held};
use crate::kinematics::Kinematics;
use crate::kinematics::ik::{Status, Target};
use crate::viewer::canvas::Canvas;
use crate::viewer::matrix::fixed;
use crate::viewer::overlays::triad;
use crate::viewer::session::Session;
use crate::viewer::theme::{AXES, Theme};
use crate::viewer::widgets::{controls, hint};

/// Backwards and forwards along x, y and z.
const KEYS: [([Key; 2], &str); 3] =
    [([Key::ArrowDown, Key::ArrowUp], "↓ ↑"), ([Key::ArrowLeft, Key::ArrowRight], "← →"), ([Key::S, Key::W], "S W")];
/// As a share of the arm's reach each second, and in rad/s.
const SPEED: f64 = 0.2;
const TURN_SPEED: f64 = 0.7;

#[derive(Default)]
pub struct Jog {
    tool_axes: bool,
    blocked: Option<Status>,
}

impl Jog {
    /// Moves the tip by a shift and a turn, both in the world's axes.
    fn shift(&mut self, session: &mut Session, by: Vector3<f64>, turn: Vector3<f64>) {
        let model = &session.run().setup.model;
        let (from, start) = (Kinematics::at(&model.robot, &model.start).world_from_tip(), model.start.clone());
        let pose =
            Isometry3::from_parts((from.translation.vector + by).into(), UnitQuaternion::new(turn) * from.rotation);
        self.blocked = session.nudge(&Target { pose, axes: model.counted_axes() }, &start).err();
    }

    fn axes(&self, session: &Session) -> UnitQuaternion<f64> {
        if self.tool_axes { session.run().arm.world_from_tip().rotation } else { UnitQuaternion::identity() }
    }
}

/// What the keys ask for: −1, 0 or 1 along and about each axis.
fn keyboard(ui: &Ui) -> Vector6<f64> {
    let (mut requests, typing) = (Vector6::zeros(), ui.ctx().egui_wants_keyboard_input());
    ui.input(|input| {
        for (axis, ([back, forth], _)) in KEYS.iter().enumerate().filter(|_| !typing && !input.modifiers.command) {
            let row = if input.modifiers.shift { axis + 3 } else { axis };
            requests[row] = f64::from(input.key_down(*forth)) - f64::from(input.key_down(*back));
        }
    });
    requests
}

impl PanelView for Jog {
    fn title(&self) -> &'static str {
        "Jog"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let (theme, mut requests) = (Theme::of(ui.ctx()), keyboard(ui));
        let (tip, counted) = (session.run().now().tip, session.run().setup.model.counted_axes());
        controls(ui, |ui| {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut self.tool_axes, false, "World axes");
                ui.selectable_value(&mut self.tool_axes, true, "Tool axes");
            })
        });
        Grid::new("buttons").min_col_width(10.0).show(ui, |ui| {
            for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
                ui.colored_label(theme.readable(AXES[axis]), name);
                for (row, texts) in [(axis, ["−", "+"]), (axis + 3, ["↻", "↺"])] {
                    for (text, sign) in texts.into_iter().zip([-1.0, 1.0]) {
                        requests[row] +=
                            sign * f64::from(ui.add_enabled_ui(counted.has(row), |ui| held(ui, text, 36.0)).inner);
                    }
                }
                hint(ui, KEYS[axis].1);
                ui.label(format!("{} m", fixed(tip[axis], 3)));
                ui.end_row();
            }
        });
        if requests != Vector6::zeros() {
            let (step, axes) = (requests * frame_time(ui), self.axes(session));
            let by = step.xyz() * SPEED * session.run().setup.model.robot.reach();
            self.shift(session, axes * by, axes * (step.fixed_rows::<3>(3) * TURN_SPEED));
        }
        match self.blocked {
            None => hint(ui, "Hold a button or a key; with Shift, the keys turn the tool. Or drag the tip."),
            Some(Status::NotConverged) => {
                ui.colored_label(theme.bad, "Stopped: to go on, the joints would have to jump.");
            }
            Some(reason) => drop(ui.colored_label(theme.bad, format!("Stopped: that would be {}.", reason.describe()))),
        };
    }

    fn draw(&mut self, canvas: &Canvas, session: &mut Session) {
        if canvas.lane != session.lane {
            return;
        }
        let (tip, reach) = (session.run().now().tip, session.run().setup.model.robot.reach());
        triad(canvas, &Isometry3::from_parts(tip.into(), self.axes(session)), 0.22, Some(""));
        if let Some(to) = canvas.drag("jog", &tip, 18.0, "Drag the tip").filter(|to| (to - tip).norm() > 1e-4 * reach) {
            self.shift(session, (to - tip).cap_magnitude(0.03 * reach), Vector3::zeros());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    #[test]
    fn jogging_goes_in_a_straight_line_without_turning_and_stops_at_the_edge_of_the_workspace() {
        let (mut session, mut jog) = (Session::new(Scene::load("jog").unwrap()).unwrap(), Jog::default());
        let from = session.run().arm.world_from_tip();
        let steps = (0..200).take_while(|_| {
            jog.shift(&mut session, Vector3::x() * 0.01, Vector3::zeros());
            jog.blocked.is_none()
        });
        let steps = steps.count();
        let moved = crate::kinematics::displacement(&from, &session.run().arm.world_from_tip());
        assert!((10..100).contains(&steps), "{steps}");
        assert!((moved - Vector6::x() * 0.01 * steps as f64).norm() < 1e-4, "{moved}");
    }
}
