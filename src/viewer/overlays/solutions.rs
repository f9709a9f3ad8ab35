//! `view.target`, and the poses that reach it.

use bevy_egui::egui::{Color32, vec2};
use nalgebra::{Isometry3, Vector3};

use super::frames::triad;
use super::{OverlayView, skeleton};
use crate::kinematics::ik::Status;
use crate::kinematics::{Axes, JointRange, Kinematics};
use crate::viewer::canvas::Canvas;
use crate::viewer::session::Session;

/// Of an endless family, this many are drawn.
const MOST_DRAWN: usize = 12;

/// Everything that decides which poses are solutions. The tip's place at one fixed pose stands for the arm's shape.
type Question = (Isometry3<f64>, Axes, Vec<JointRange>, Isometry3<f64>);

#[derive(Default)]
pub struct Solutions {
    answered: Option<Question>,
}

/// Draws the target, and lets it be dragged.
pub fn target(canvas: &Canvas, session: &mut Session, colour: Color32) {
    let Some(target) = session.target(canvas.lane) else { return };
    let point = target.pose.translation.vector;
    match target.axes.angular().count() {
        0 => {}
        1 => canvas.arrow(&point, &(point + target.pose * Vector3::x() * 0.22 * canvas.size), 2.5, colour),
        _ => triad(canvas, &target.pose, 0.15, None),
    }
    canvas.ring(&point, 9.0, (2.5, colour));
    if let Some(to) = canvas.drag("view.target", &point, 16.0, "Drag the target") {
        session.aim(&to);
    }
}

impl Solutions {
    /// An arm with nothing else to do goes to the best pose whenever the question changes, and only then.
    fn follow(&mut self, lane: usize, session: &mut Session) {
        let (Some(target), model) = (session.target(lane), &session.runs[lane].setup.model) else { return };
        let shape = Kinematics::at(&model.robot, &vec![1.0; model.start.len()]).world_from_tip();
        let question = (target.pose, target.axes, JointRange::all(&model.robot), shape);
        let changed = self.answered.replace(question.clone()).is_some_and(|old| old != question);
        if let Some(solution) = session.solution(lane).filter(|_| changed && session.is_still())
            && solution.q.iter().zip(&model.start).any(|(new, old)| (new - old).abs() > 1e-4)
        {
            session.pose(lane, solution.q.clone());
        }
    }
}

impl OverlayView for Solutions {
    fn draw(&mut self, canvas: &Canvas, session: &mut Session) {
        self.follow(canvas.lane, session);
        let (Some(wanted), Some(solution)) = (session.target(canvas.lane), session.solution(canvas.lane)) else {
            return;
        };
        let (run, theme, point) = (&session.runs[canvas.lane], canvas.theme, wanted.pose.translation.vector);
        let (mut arm, count) = (run.arm.clone(), solution.solutions.len());
        for q in solution.solutions.iter().step_by(count.div_ceil(MOST_DRAWN).max(1)) {
            arm.update(q);
            let (line, colour) = (skeleton(&run.setup.model.robot, &arm), theme.good.gamma_multiply(0.8));
            line.iter().for_each(|corner| canvas.dot(corner, 2.5, colour));
            canvas.dashed(line, (if count > 2 { 1.0 } else { 1.6 }, colour));
        }
        let colour = if solution.status == Status::Solved { theme.good } else { theme.bad };
        if solution.status != Status::Solved {
            arm.update(&solution.q);
            canvas.dashed([arm.world_from_tip().translation.vector, point], (1.5, colour));
        }
        let words = if solution.status == Status::Solved { "target" } else { solution.status.describe() };
        canvas.label(&point, vec2(0.0, 23.0), words, colour);
        target(canvas, session, colour);
    }
}
