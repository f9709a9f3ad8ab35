//! Every lane's poles, and the overshoot that theory predicts beside the one that was measured.

use bevy_egui::egui::{Grid, RichText, Ui};

use super::{PanelView, RUN_AWAY, loop_now, s_plane};
use crate::control::linear::{Pole, Stability};
use crate::output::short_number;
use crate::scene::Metric;
use crate::sim::StepResponse;
use crate::viewer::equation;
use crate::viewer::matrix::rounded;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, lane_colour};

pub struct Poles;

impl PanelView for Poles {
    fn title(&self) -> &'static str {
        "Poles"
    }

    fn is_about_one_lane(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        // The loop's own poles, without those that stand for the delay.
        let own_poles = |lane| {
            let linear = loop_now(session, lane).ok()?.simplified();
            Some((lane, linear.poles()?.into_iter().take(linear.order()).collect()))
        };
        let lanes: Vec<(usize, Vec<Pole>)> = (0..session.runs.len()).filter_map(own_poles).collect();
        for (lane, run) in session.runs.iter().enumerate().filter(|(lane, _)| lanes.iter().all(|it| it.0 != *lane)) {
            let why = loop_now(session, lane).err().unwrap_or(RUN_AWAY.into());
            ui.weak(if session.runs.len() > 1 { format!("{}: {why}", run.setup.name) } else { why });
        }
        if lanes.is_empty() {
            return;
        }
        let theme = Theme::of(ui.ctx());
        let all: Vec<Pole> = lanes.iter().flat_map(|(_, poles)| poles.clone()).collect();
        s_plane::show(ui, 160.0, &all, |plot| {
            lanes.iter().for_each(|(lane, poles)| {
                s_plane::crosses(plot, poles, lane_colour(*lane), s_plane::mark(*lane, theme).0)
            });
        });
        Grid::new("poles").spacing([12.0, 0.0]).min_col_width(24.0).min_row_height(15.0).show(ui, |ui| {
            ui.label("");
            for heading in ["ω_n", "ζ", "overshoot", "theory"] {
                ui.label(equation::set(ui, heading, 11.0, str::to_owned));
            }
            ui.end_row();
            lanes.iter().for_each(|(lane, poles)| row(ui, session, *lane, poles));
        });
    }
}

fn row(ui: &mut Ui, session: &Session, lane: usize, poles: &[Pole]) {
    let (theme, run, joint) = (Theme::of(ui.ctx()), &session.runs[lane], session.joint_in(lane));
    let pair = Pole::dominant_pair(poles, poles.len());
    let overshoot = |step: Option<StepResponse>| {
        let percent = step.and_then(|step| step.metric(Metric::Overshoot)).filter(|percent| *percent < 1e4);
        percent.map(|percent| format!("{percent:.1} %"))
    };
    let mut cells = vec![
        pair.map(|pair| short_number(pair.wn)),
        pair.map(|pair| rounded(pair.zeta, 2)),
        overshoot(run.latest().steps[joint]),
    ];
    let unstable = Pole::stability(poles) == Stability::Unstable;
    cells.extend((!unstable).then(|| overshoot(run.predicted(joint).and_then(|theory| theory.step))));
    let mark = if theme.is_figure { format!("{} ", s_plane::mark(lane, theme).1) } else { String::new() };
    ui.label(RichText::new(mark + &run.setup.name).size(11.5).color(theme.lane_text(lane)));
    for cell in cells {
        ui.label(cell.as_deref().unwrap_or("–"));
    }
    if unstable {
        ui.label(RichText::new("unstable").size(11.5).color(theme.bad));
    }
    ui.end_row();
}
