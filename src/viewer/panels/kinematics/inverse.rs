//! The solutions for `view.target`, or why there are none.

use std::f64::consts::PI;

use bevy_egui::egui::Ui;
use nalgebra::Vector3;

use super::{PanelView, angle_unit, no_target, reading, target_from_shoulder, verdict};
use crate::kinematics::ik::{Solution, Status, Target};
use crate::kinematics::{Analysis, Kinematics};
use crate::viewer::matrix::{figures, fixed};
use crate::viewer::session::Session;
use crate::viewer::theme::Theme;
use crate::viewer::units::Unit;
use crate::viewer::widgets::{card, controls, slider};

const MOST_LISTED: usize = 8;

pub struct Inverse;

impl PanelView for Inverse {
    fn title(&self) -> &'static str {
        "Inverse kinematics"
    }

    fn is_about_one_lane(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(target) = session.target(session.lane) else { return no_target(ui, session) };
        ui.label(target_from_shoulder(session).unwrap_or_default());
        orientation(ui, session, &target);
        for lane in 0..session.runs.len() {
            let Some(solution) = session.solution(lane) else { continue };
            if let Some(q) = card(ui, |ui| answer(ui, session, lane, solution)) {
                session.pose(lane, q);
            }
        }
    }
}

fn orientation(ui: &mut Ui, session: &mut Session, target: &Target) {
    let turns: Vec<usize> = target.axes.angular().rows().collect();
    let mut counts = !turns.is_empty();
    if target.axes.linear().count() > 0
        && controls(ui, |ui| ui.checkbox(&mut counts, "The tip's orientation counts too").changed()) == Some(true)
    {
        let axes = if counts { target.axes.with_rotations() } else { target.axes.linear() };
        session.set_in_force("robot.axes", axes.names().collect::<Vec<_>>());
    }
    let mut rpy = session.shown.view.target_rpy.unwrap_or_default().map(f64::from);
    for &row in &turns {
        // In the x–z plane an angle turns from x towards z, which is against the pitch.
        let (label, sign) = if turns == [4] { ("Tip angle", -1.0) } else { (["Roll", "Pitch", "Yaw"][row - 3], 1.0) };
        let mut angle = sign * rpy[row - 3] + 0.0;
        if slider(ui, label, &mut angle, -PI..=PI, angle_unit(session), false).changed() {
            rpy[row - 3] = sign * angle;
            session.set(None, "view.target_rpy", rpy.to_vec());
        }
    }
}

/// cos q₂ = (r² − l₁² − l₂²) / (2·l₁·l₂), for an arm of two parallel hinges that is straight at q₂ = 0.
pub fn elbow_cosine(session: &Session, lane: usize) -> Option<f64> {
    let robot = &session.runs[lane].setup.model.robot;
    let arm = Kinematics::at(robot, &vec![0.0; robot.dof()]);
    let [shoulder, elbow] = arm.chain()[..] else { return None };
    let flat = |v: Vector3<f64>| v - shoulder.direction * shoulder.direction.dot(&v);
    let upper = flat(elbow.origin - shoulder.origin);
    let fore = flat(arm.world_from_tip().translation.vector - elbow.origin);
    let is_planar = robot.dof() == 2 && !shoulder.slides && !elbow.slides && flat(elbow.direction).norm() < 1e-6;
    let is_straight = upper.try_normalize(1e-9)?.dot(&fore.try_normalize(1e-9)?) > 1.0 - 1e-9;
    let r = flat(session.target(lane)?.pose.translation.vector - shoulder.origin).norm();
    let [l1, l2] = [upper.norm(), fore.norm()];
    (is_planar && is_straight).then(|| (r * r - l1 * l1 - l2 * l2) / (2.0 * l1 * l2))
}

/// Returns the solution that was clicked, if any.
fn answer(ui: &mut Ui, session: &Session, lane: usize, solution: &Solution) -> Option<Vec<f64>> {
    let (theme, setup) = (Theme::of(ui.ctx()), &session.runs[lane].setup);
    let (robot, start) = (&setup.model.robot, &setup.model.start);
    if session.runs.len() > 1 {
        verdict(ui, &setup.name, theme.lane_text(lane));
    }
    if let Some(cosine) = elbow_cosine(session, lane) {
        let angle = match cosine.abs() <= 1.0 + 1e-9 {
            true => format!("so q₂ = ±{}", reading(cosine.clamp(-1.0, 1.0).acos(), angle_unit(session)).trim()),
            false => "and no angle has that cosine".to_owned(),
        };
        ui.label(format!("cos q₂ = {}, {angle}.", fixed(cosine, 3).trim()));
    }
    if solution.status != Status::Solved {
        verdict(ui, &format!("No solution: {}", solution.status.describe()), theme.bad);
        let (distance, angle) =
            (Unit::named("cm").show(solution.miss.distance), angle_unit(session).show(solution.miss.angle));
        ui.label(match solution.status {
            Status::OrientationUnreachable => format!("The tip gets there, but is {angle} from that orientation."),
            Status::OutsideLimits => {
                format!("A joint would have to pass its stop. The closest pose is {distance} away.")
            }
            _ => format!("The closest pose is {distance} away."),
        });
        return None;
    }
    let arm = Kinematics::at(robot, &solution.q);
    let rank = Analysis::new(&arm.jacobian(), setup.model.counted_axes()).rank;
    let endless = rank < arm.chain().len() && solution.solutions.len() > 2;
    match solution.solutions.len() {
        _ if endless => verdict(ui, "Endless solutions. Some of them:", theme.good),
        1 => verdict(ui, "One solution", theme.good),
        count => verdict(ui, &format!("{count} solutions"), theme.good),
    }
    let mut clicked = None;
    let stride = if endless { solution.solutions.len().div_ceil(3) } else { 1 };
    for q in solution.solutions.iter().step_by(stride).take(MOST_LISTED) {
        let unit = |joint| if robot.slides(joint) { Unit::named("m") } else { angle_unit(session) };
        let values: String =
            q.iter().enumerate().map(|(joint, x)| format!("{:\u{2007}>7}", reading(*x, unit(joint)))).collect();
        let movement = q.iter().zip(start).map(|(new, old)| (new - old).powi(2)).sum::<f64>().sqrt();
        let line = ui.selectable_label(movement < 1e-3, figures(values));
        if line
            .on_hover_text(format!("Click to go there: {} of movement", angle_unit(session).show(movement)))
            .clicked()
        {
            clicked = Some(q.clone());
        }
    }
    clicked
}
