//! The live panels that a scene's `view.panels` asks for. Each describes the chosen lane, of any robot.

mod control;
mod kinematics;
mod race;
mod reality;

use bevy_egui::egui::Ui;

use super::canvas::Canvas;
use super::session::Session;
use super::widgets::section;
use crate::scene::Panel;

pub trait PanelView {
    fn title(&self) -> &'static str;

    /// Fills a scrolling side column about 330 points wide or, if the panel is wide, the whole of `ui`.
    fn show(&mut self, ui: &mut Ui, session: &mut Session);

    /// Whether it goes in the strip of plots, which is about 190 points tall, and not in the side column.
    fn is_wide(&self) -> bool {
        false
    }

    /// The height that a wide panel needs, to be seen whole.
    fn height(&self, _session: &Session) -> f32 {
        0.0
    }

    /// Whether it describes the chosen lane, as against all of them.
    fn is_about_one_lane(&self) -> bool {
        true
    }

    /// Draws on a lane's arm.
    fn draw(&mut self, _canvas: &Canvas, _session: &mut Session) {}
}

pub fn heading(ui: &mut Ui, panel: &dyn PanelView, session: &Session) {
    match session.runs.len() > 1 && panel.is_about_one_lane() {
        true => section(ui, &format!("{} · {}", panel.title(), session.run().setup.name)),
        false => section(ui, panel.title()),
    }
}

pub fn make(panel: Panel) -> Option<Box<dyn PanelView>> {
    [kinematics::make, control::make, reality::make, race::make].iter().find_map(|make| make(panel))
}
