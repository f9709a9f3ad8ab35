//! The tracks that the poles follow as one gain rises. A click on a track sets that gain.

use bevy_egui::egui::Ui;
use egui_plot::{Line, PlotPoint};

use super::{Kept, PanelView, apply, chosen_loop, lacks_gains, s_plane};
use crate::control::Gains;
use crate::control::linear::{Gain, JointLoop, Pole};
use crate::output::short_number;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, lane_colour};

type Branch = Vec<(f64, Pole)>;

#[derive(Default)]
pub struct RootLocus {
    gain: Gain,
    /// Where the tracks end.
    most: f64,
    branches: Kept<Vec<Branch>>,
}

impl PanelView for RootLocus {
    fn title(&self) -> &'static str {
        "Root locus"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(linear) = chosen_loop(ui, session) else { return };
        if session.run().setup.tuning.is_limp() {
            ui.weak("A limp arm has no gain to raise.");
            return;
        }
        if lacks_gains(ui, session) {
            return;
        }
        let before = (self.gain, self.most);
        ui.horizontal(|ui| {
            Gain::ALL.into_iter().for_each(|gain| drop(ui.selectable_value(&mut self.gain, gain, gain.name())));
            self.most = most(session, &linear, self.gain);
            ui.weak(format!("from 0 to {}. Click a track.", short_number(self.most)));
        });
        if before != (self.gain, self.most) {
            self.branches = Kept::default();
        }
        // The tracks do not depend on the gain that is being varied.
        let varied = JointLoop { gains: self.gain.with(linear.gains, self.most), ..linear.clone() };
        let branches = self.branches.of(&varied, || varied.root_locus(self.gain, self.most));
        let own = || branches.iter().take(varied.order()).flatten();
        let (poles, track) = (linear.poles().unwrap_or_default(), Theme::of(ui.ctx()).weak);
        let framed: Vec<Pole> = own().map(|(_, pole)| *pole).collect();
        let shown = s_plane::show(ui, 170.0, &framed, |plot| {
            for branch in branches {
                let points: Vec<_> = branch.iter().map(|(_, pole)| [pole.0.re, pole.0.im]).collect();
                plot.line(Line::new("", points).color(track).width(1.5).allow_hover(false));
            }
            s_plane::crosses(plot, &poles, lane_colour(session.lane));
            plot.pointer_coordinate()
        });
        if let Some(PlotPoint { x, y }) = shown.inner.filter(|_| shown.response.clicked()) {
            let distance = |(_, pole): &&(f64, Pole)| (pole.0.re - x).hypot(pole.0.im - y);
            let nearest = own().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            nearest.into_iter().for_each(|(value, _)| apply(session, self.gain.with(linear.gains, *value)));
        }
    }
}

/// The end of the gain's slider or, with none, a round number well past the gain and past what would matter.
fn most(session: &Session, linear: &JointLoop, gain: Gain) -> f64 {
    let (key, Gains { kp, .. }) = (format!("controller.{}", gain.name()), linear.gains);
    let slider = session.shown.view.slider.iter().find(|slider| slider.key.starts_with(&key));
    let inertia = linear.joint.inertia / linear.law.scale;
    let wn = (kp.abs() / inertia).sqrt().max(1.0);
    let typical = gain.of(Gains { ki: inertia * wn.powi(3), ..Gains::second_order(inertia, wn, 1.0) });
    let round = 10_f64.powf((2.0 * typical.max(gain.of(linear.gains))).log10().ceil());
    slider.map(|slider| slider.max.0).filter(|most| *most >= gain.of(linear.gains) && *most > 0.0).unwrap_or(round)
}
