//! Every warning of every lane, over the tiles.

use bevy_egui::egui::{Align2, Area, Button, Frame, Rect, RichText, ScrollArea, TextWrapMode, Ui, vec2};

use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, bold};

/// Each once, with the names of its lanes unless all have it.
pub fn of(session: &Session) -> Vec<String> {
    let mut found: Vec<(&String, Vec<&str>)> = Vec::new();
    for run in &session.runs {
        for warning in &run.latest().warnings {
            match found.iter_mut().find(|(known, _)| *known == warning) {
                Some((_, lanes)) => lanes.push(&run.setup.name),
                None => found.push((warning, vec![&run.setup.name])),
            }
        }
    }
    let line = |(warning, lanes): (&String, Vec<&str>)| match lanes.len() < session.runs.len() {
        true => format!("{}: {warning}", lanes.join(", ")),
        false => warning.clone(),
    };
    found.into_iter().map(line).collect()
}

/// In the top right corner of `area`. Folded, it is only their number.
pub fn show(ui: &Ui, area: Rect, session: &Session, is_folded: &mut bool) {
    let (warnings, theme) = (of(session), Theme::of(ui.ctx()));
    let heading = match warnings.len() {
        0 => return,
        1 => "⚠ 1 warning".to_owned(),
        count => format!("⚠ {count} warnings"),
    };
    let contents = |ui: &mut Ui| {
        let heading =
            RichText::new(heading + if *is_folded { " ▾" } else { " ▴" }).font(bold(11.5)).color(theme.belief);
        *is_folded ^= ui.add(Button::new(heading).frame(false).wrap_mode(TextWrapMode::Extend)).clicked();
        if !*is_folded {
            ui.set_width((area.width() - 40.0).min(420.0));
            let height = 0.5 * area.height();
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                for warning in &warnings {
                    ui.label(warning.replace('`', ""));
                }
            });
        }
    };
    let place = Area::new("warnings".into()).pivot(Align2::RIGHT_TOP).fixed_pos(area.right_top() + vec2(-6.0, 34.0));
    place.show(ui.ctx(), |ui| Frame::popup(ui.style()).stroke((1.0, theme.belief)).show(ui, contents));
}
