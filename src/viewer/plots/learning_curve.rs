//! How well the lanes do over many seeds, against the episodes that each learned from. One that learns nothing is a flat line.

use bevy_egui::egui::{RichText, Ui};
use egui_plot::{GridMark, HLine, LineStyle, Points};

use super::{frame, styled};
use crate::output::short_number;
use crate::scene::Metric;
use crate::viewer::session::{Run, Session};
use crate::viewer::theme::{Theme, bold, lane_colour};

/// Fills `ui`. Each gain takes several times the data of the last, so the episodes' axis is logarithmic.
pub fn show(ui: &mut Ui, session: &Session) {
    let (theme, setup) = (Theme::of(ui.ctx()), &session.run().setup);
    let usual = if setup.work.is_episodic() { Metric::Success } else { Metric::Goals };
    let metric = session.shown.lesson.metrics.first().copied().unwrap_or(usual);
    let title = format!("{}, mean of {} seeds", metric.heading(setup.joint_unit()), session.tally.seeds());
    let places: Vec<Option<f64>> = session.runs.iter().map(|run| Some(episodes(run)?.log10())).collect();
    let marks: Vec<GridMark> = places.iter().flatten().map(|&value| GridMark { value, step_size: 100.0 }).collect();
    let mut plot = frame(ui, "learning curve")
        .include_y(0.0)
        .include_y(1.0)
        .x_axis_formatter(|mark, _| short_number(10_f64.powf(mark.value).round()));
    for mark in &marks {
        plot = plot.include_x(mark.value - 0.2).include_x(mark.value + 0.2);
    }
    if theme.is_figure {
        plot = plot.x_axis_label("episodes").y_axis_label(title);
    } else {
        ui.label(RichText::new(format!("{title}, by episodes")).font(bold(11.5)));
    }
    plot.x_grid_spacer(move |_| marks.clone()).show(ui, |plot| {
        let mut curve = Vec::new();
        for (lane, place) in places.iter().enumerate() {
            match (place, session.tally.mean(lane, metric)) {
                (Some(x), Some(mean)) => curve.push(([*x, mean], lane)),
                (None, Some(mean)) => plot
                    .hline(HLine::new("", mean).color(lane_colour(lane)).width(2.0).style(LineStyle::dashed_loose())),
                (_, None) => {}
            }
        }
        curve.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        plot.line(styled(curve.iter().map(|(point, _)| *point).collect(), theme.weak, false));
        for (point, lane) in curve {
            plot.points(Points::new("", vec![point]).color(lane_colour(lane)).radius(6.0));
        }
    });
}

/// Those of a data set count only if the scene says how many.
fn episodes(run: &Run) -> Option<f64> {
    let learn = &run.training()?.learn;
    let recorded = learn.dataset.as_ref().and(learn.episodes).unwrap_or(0);
    Some(f64::from(learn.taught_episodes() + recorded) + learn.shown().len() as f64).filter(|&count| count > 0.0)
}
