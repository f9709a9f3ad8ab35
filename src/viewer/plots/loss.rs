//! How each lane's loss fell as its network was trained.

use bevy_egui::egui::{Align2, FontId, RichText, Ui};
use egui_plot::{GridInput, GridMark};

use super::{frame, legend, styled, unless_cut};
use crate::output::short_number;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, bold, lane_colour};

const TITLE: &str = "Loss";

/// Fills `ui`. The loss falls through several powers of ten, so its axis is logarithmic.
pub fn show(ui: &mut Ui, session: &Session) {
    let theme = Theme::of(ui.ctx());
    let lanes = (0..session.runs.len()).map(|lane| (lane, session.losses(lane)));
    let lanes: Vec<_> = lanes.filter(|(_, losses)| !losses.is_empty()).collect();
    let steps = session.runs.iter().filter_map(|run| Some(run.training()?.learn.steps));
    let mut plot = frame(ui, "loss")
        .include_x(0.0)
        .include_x(steps.max().unwrap_or(1))
        .include_y(0.0)
        .include_y(-2.0)
        .y_axis_min_width(40.0)
        .y_grid_spacer(powers_of_ten)
        .y_axis_formatter(|mark, _| short_number(10_f64.powf(mark.value)))
        .x_axis_formatter(|mark, range| unless_cut(mark, range, short_number(mark.value)));
    let dashes = |lane| legend::dashes(lane).filter(|_| theme.is_figure);
    if theme.is_figure {
        let entry = |&(lane, _): &(usize, _)| {
            let name = session.runs[lane].setup.name.clone();
            legend::Entry { name, colour: lane_colour(lane), width: 1.8, dashes: dashes(lane) }
        };
        legend::show(ui, &Vec::from_iter(lanes.iter().map(entry)));
        plot = plot.x_axis_label("training step").y_axis_label(TITLE);
    } else {
        ui.label(RichText::new(format!("{TITLE} at each training step")).font(bold(11.5)));
    }
    let shown = plot.show(ui, |plot| {
        for (lane, losses) in &lanes {
            let points = losses.iter().map(|&[step, loss]| [step, loss.max(1e-12).log10()]).collect();
            plot.line(styled(points, lane_colour(*lane), false).style(legend::style(dashes(*lane))));
        }
    });
    if lanes.is_empty() {
        let (middle, font) = (shown.response.rect.center(), FontId::proportional(12.5));
        ui.painter().text(middle, Align2::CENTER_CENTER, "Nothing has been learned yet", font, theme.weak);
    }
}

fn powers_of_ten(GridInput { bounds: (low, high), .. }: GridInput) -> Vec<GridMark> {
    let powers = (low.ceil() as i32..=high.floor() as i32).step_by(((high - low) / 5.0).ceil().max(1.0) as usize);
    powers.map(|power| GridMark { value: power.into(), step_size: 100.0 }).collect()
}
