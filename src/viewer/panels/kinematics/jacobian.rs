//! The Jacobian: from joint speeds to a point's velocity, and from a force on it to joint torques.

use bevy_egui::egui::{ComboBox, RichText, Ui, vec2};
use nalgebra::{DVector, Matrix6xX, Vector3};

use super::PanelView;
use crate::output::short_number;
use crate::viewer::canvas::Canvas;
use crate::viewer::matrix::{self, fixed};
use crate::viewer::overlays::ARROW_TIME;
use crate::viewer::session::{Run, Session};
use crate::viewer::theme::{Theme, part_colour};
use crate::viewer::units::Unit;
use crate::viewer::widgets::{card, controls, slider};

/// In newtons.
const LARGEST_FORCE: f64 = 10.0;

#[derive(Default)]
pub struct Jacobian {
    /// The link whose centre of mass is the point. By default the point is the tip.
    link: Option<usize>,
    forces: bool,
    speeds: DVector<f64>,
    force: Option<Vector3<f64>>,
}

impl Jacobian {
    fn point(&self, run: &Run) -> (Vector3<f64>, Matrix6xX<f64>) {
        let robot = &run.setup.model.robot;
        match self.link.filter(|&link| link < robot.links.len()) {
            Some(link) => run.arm.centre_of_mass_jacobian(robot, link),
            None => (run.now().tip, run.arm.jacobian()),
        }
    }

    fn choose_point(&mut self, ui: &mut Ui, run: &Run) {
        let robot = &run.setup.model.robot;
        let name = |link: Option<usize>| match link.and_then(|link| robot.links.get(link)) {
            Some(link) => format!("of {}'s centre of mass", link.name),
            None => "of the tip".to_owned(),
        };
        if Theme::of(ui.ctx()).is_figure {
            return drop(ui.label(name(self.link)));
        }
        ComboBox::from_id_salt("point").selected_text(name(self.link)).show_ui(ui, |ui| {
            for link in [None].into_iter().chain(robot.coordinates.iter().map(|joint| Some(joint.link))) {
                ui.selectable_value(&mut self.link, link, name(link));
            }
        });
    }
}

impl PanelView for Jacobian {
    fn title(&self) -> &'static str {
        "Jacobian"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let (run, theme) = (session.run(), Theme::of(ui.ctx()));
        self.choose_point(ui, run);
        let (axes, (_, whole)) = (run.setup.model.counted_axes(), self.point(run));
        let (jacobian, names) = (axes.pick(&whole), axes.names().collect::<Vec<_>>());
        let (rows, joints) = jacobian.shape();
        card(ui, |ui| {
            matrix::line(ui, "jacobian", |ui| {
                matrix::sign(ui, rows, "J =");
                matrix::bracketed(ui, "J", [rows, joints], |row, joint| {
                    let entry = fixed(jacobian[(row, joint)], if joints > 4 { 2 } else { 3 });
                    RichText::new(entry).color(theme.readable(part_colour(joint)))
                });
                if rows == joints && joints < 4 {
                    matrix::sign(ui, rows, &format!(" det ={}", fixed(jacobian.determinant(), 3)));
                }
            });
            ui.small(format!("Rows: {}. A column for each joint.", names.join(", ")));
            if self.link.is_none() {
                let difference = (run.arm.finite_difference_jacobian(&run.now().state.q, 1e-5) - &whole).amax();
                ui.small(format!("Nudging each joint and measuring agrees to {difference:.0e}."));
            }
        });
        controls(ui, |ui| {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut self.forces, false, "Speeds: ṗ = J·v");
                ui.selectable_value(&mut self.forces, true, "Forces: τ = Jᵀ·F");
            })
        });
        if self.forces {
            let force = self.force.get_or_insert(Vector3::new(0.0, 0.0, 5.0));
            for (row, name) in axes.linear().rows().zip(names) {
                slider(
                    ui,
                    &format!("F_{name}"),
                    &mut force[row],
                    -LARGEST_FORCE..=LARGEST_FORCE,
                    Unit::named("N"),
                    false,
                );
            }
            let torques = whole.fixed_rows::<3>(0).tr_mul(force);
            card(ui, |ui| matrix::line(ui, "torques", |ui| matrix::named(ui, "τ", &torques)));
            ui.small("The torques, in N·m, with which the arm pushes with F.");
        } else {
            if self.speeds.len() != joints {
                self.speeds = DVector::from_fn(joints, |joint, _| [0.5, -1.0].get(joint).copied().unwrap_or(0.0));
            }
            for (joint, speed) in self.speeds.iter_mut().enumerate() {
                let unit = Unit::named(if run.setup.model.robot.slides(joint) { "m/s" } else { "rad/s" });
                slider(ui, &format!("v_{}", joint + 1), speed, -1.5..=1.5, unit, false);
            }
            card(ui, |ui| matrix::line(ui, "velocity", |ui| matrix::named(ui, "ṗ", &(&jacobian * &self.speeds))));
        }
    }

    fn draw(&mut self, canvas: &Canvas, session: &mut Session) {
        let (point, jacobian) = self.point(&session.runs[canvas.lane]);
        let (arrow, words) = match self.force.filter(|_| self.forces) {
            Some(force) => (force * 0.5 * canvas.size / LARGEST_FORCE, format!("F: {} N", short_number(force.norm()))),
            None if self.speeds.len() == jacobian.ncols() => {
                let velocity = (jacobian * &self.speeds).xyz();
                (ARROW_TIME * velocity, format!("ṗ: {:.2} m/s", velocity.norm()))
            }
            None => return,
        };
        canvas.dot(&point, 3.5, canvas.theme.text);
        canvas.arrow(&point, &(point + arrow), 3.0, canvas.theme.text);
        canvas.label(&(point + arrow), vec2(0.0, -14.0), words, canvas.theme.text);
    }
}
