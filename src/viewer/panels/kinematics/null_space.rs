//! Moving the joints and leaving the tip where it is.

use bevy_egui::egui::Ui;
use nalgebra::DVector;

use super::{PanelView, frame_time, held, verdict};
use crate::kinematics::ik::{Objective, Target};
use crate::kinematics::{Analysis, JointRange, Kinematics};
use crate::viewer::matrix;
use crate::viewer::session::Session;
use crate::viewer::theme::Theme;
use crate::viewer::widgets::{card, hint};

/// In rad/s.
const SPEED: f64 = 0.9;

#[derive(Default)]
pub struct NullSpace {
    /// The motion that was last shown. A null vector's sign is arbitrary, so the next is turned to agree with it.
    heading: DVector<f64>,
}

/// Takes a step in joint space, and then undoes the little that a straight step moves the tip.
fn slide(session: &mut Session, step: &DVector<f64>) -> bool {
    let model = &session.run().setup.model;
    let pose = Kinematics::at(&model.robot, &model.start).world_from_tip();
    let guess: Vec<f64> = model.start.iter().zip(step).map(|(q, step)| q + step).collect();
    session.nudge(&Target { pose, axes: model.counted_axes() }, &guess).is_ok()
}

impl PanelView for NullSpace {
    fn title(&self) -> &'static str {
        "Null space"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let (theme, model) = (Theme::of(ui.ctx()), &session.run().setup.model);
        let analysis = Analysis::new(&Kinematics::at(&model.robot, &model.start).jacobian(), model.counted_axes());
        let (joints, spare) = (model.start.len(), analysis.null_space());
        let words = format!("{joints} joints − rank {} = {} to spare", analysis.rank, spare.len());
        verdict(ui, &words, if spare.is_empty() { theme.text } else { theme.good });
        if analysis.near_singular() {
            ui.colored_label(theme.bad, "Singular: the tip has lost a direction, and the joints have gained one.");
        }
        let Some(first) = spare.first() else { return drop(ui.weak("Every motion of the joints moves the tip.")) };
        let kept = (self.heading.len() == joints).then(|| analysis.in_null_space(&self.heading).try_normalize(0.1));
        self.heading = kept.flatten().unwrap_or_else(|| first.clone());
        card(ui, |ui| {
            matrix::line(ui, "null", |ui| {
                matrix::named(ui, "n", &self.heading);
                matrix::named(ui, "  J·n", &(&analysis.jacobian * &self.heading));
            });
        });

        let pull =
            analysis.in_null_space(&Objective::AwayFromLimits.pull(&model.start, &JointRange::all(&model.robot)));
        let choices = [
            ("◀ −n", 60.0, -&self.heading),
            ("+n ▶", 60.0, self.heading.clone()),
            ("Away from the limits", 150.0, (pull * 3.0).cap_magnitude(1.0)),
        ];
        let chosen = ui.horizontal(|ui| choices.map(|(text, width, speeds)| held(ui, text, width).then_some(speeds)));
        let chosen = chosen.inner.into_iter().flatten().next();
        match chosen.is_none_or(|speeds| slide(session, &(speeds * SPEED * frame_time(ui)))) {
            true => hint(ui, "Hold a button down, and watch the tip."),
            false => drop(ui.colored_label(theme.bad, "A joint is at its limit.")),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    #[test]
    fn sliding_away_from_the_limits_centres_the_joints_and_leaves_the_tip_where_it_was() {
        let mut session = Session::new(Scene::load("redundancy").unwrap()).unwrap();
        let ranges = JointRange::all(&session.run().setup.model.robot);
        let pull = |session: &Session| Objective::AwayFromLimits.pull(&session.run().now().state.q, &ranges);
        let (tip, off_centre) = (session.run().now().tip, pull(&session).norm());
        for _ in 0..150 {
            let step = session.run().analysis().in_null_space(&pull(&session)) * 0.1;
            assert!(slide(&mut session, &step));
        }
        assert!((session.run().now().tip - tip).norm() < 1e-5);
        assert!(pull(&session).norm() < 0.9 * off_centre);
        assert!(session.run().analysis().in_null_space(&pull(&session)).norm() < 1e-2, "it has come to rest");
    }
}
