//! Where the arm has been, and where it is wanted.

use bevy_egui::egui::{Stroke, vec2};
use nalgebra::Vector3;

use crate::control::Task;
use crate::kinematics::Kinematics;
use crate::robot::Robot;
use crate::scene::Work;
use crate::viewer::canvas::Canvas;
use crate::viewer::session::Session;
use crate::viewer::theme::lane_colour;

/// Seconds of the tip's past that are drawn.
const TRAIL: f64 = 6.0;

pub fn trail(canvas: &Canvas, session: &mut Session) {
    let tips = session.runs[canvas.lane].recent(TRAIL, 600).map(|sample| sample.tip);
    canvas.path(tips, (1.6, lane_colour(canvas.lane).lerp_to_gamma(canvas.theme.text, 0.25)));
}

/// The line from the first joint through each later one to the tip, for the pose that `arm` is in.
pub fn skeleton(robot: &Robot, arm: &Kinematics) -> Vec<Vector3<f64>> {
    let chain = std::iter::successors(Some(robot.tip), |&link| robot.links[link].parent);
    let corners = chain.filter(|&link| link == robot.tip || robot.links[link].joint.coupling().is_some());
    corners.map(|link| arm.world_from_link(link).translation.vector).collect()
}

pub fn reference(canvas: &Canvas, session: &mut Session) {
    let (run, theme) = (&session.runs[canvas.lane], canvas.theme);
    let (mut arm, faint) = (run.arm.clone(), Stroke::new(1.3, theme.text.gamma_multiply(0.75)));
    match &run.setup.work {
        // Its trays show where things go.
        Work::Shuttle(shuttle) if shuttle.pick_place.is_some() => {}
        Work::Shuttle(shuttle) => {
            for (index, goal) in shuttle.goals.iter().enumerate() {
                arm.update(goal);
                let tip = arm.world_from_tip().translation.vector;
                if run.report().agent.as_ref().is_some_and(|agent| agent.goal == index) {
                    canvas.ring(&tip, 9.0, (2.5, theme.good));
                    canvas.label(&tip, vec2(0.0, 21.0), "goal", theme.good);
                } else {
                    canvas.ring(&tip, 6.0, (1.3, theme.weak));
                }
            }
        }
        Work::Task(Task::Follow(follow)) => {
            canvas.dashed((0..=96).map(|k| follow.path.at(follow.path.time() * f64::from(k) / 96.0).0), faint);
            run.now().target.iter().for_each(|target| canvas.ring(target, 7.0, (2.5, theme.good)));
        }
        Work::Task(_) => {
            arm.update(&run.now().wanted.q);
            let line = skeleton(&run.setup.model.robot, &arm);
            canvas.ring(&line[0], 6.0, (2.0, theme.good));
            canvas.dashed(line, faint);
        }
    }
}
