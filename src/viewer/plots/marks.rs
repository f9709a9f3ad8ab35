//! Marking a plot with the metrics that it explains.

use bevy_egui::egui::{Align2, RichText, Stroke};
use egui_plot::{HLine, Line, LineStyle, MarkerShape, PlotPoint, PlotUi, Points, Polygon, Text};

use crate::experiment::theory::Prediction;
use crate::scene::Metric;
use crate::sim::{Signal, StepResponse};
use crate::viewer::session::{Plotted, Session};
use crate::viewer::theme::{Theme, lane_colour};

/// What linear theory predicts for the chosen lane's step, dashed. Where a ghost shows what was expected, it is left out.
pub fn theory(plot: &mut PlotUi, session: &Session, theme: Theme) {
    let (run, scale) = (session.run(), session.units(session.joint).position.scale);
    let Some(theory) = predicted(session) else { return };
    let (Some(step), so_far) = (theory.step, run.history.span()[1]) else { return };
    // Theory knows of no stops, so an unstable loop's curve would flatten the real one.
    let near = |[t, q]: &&[f64; 2]| *t <= so_far && (q - step.to).abs() < 3.0 * (step.to - step.from).abs();
    let points = theory.curve.iter().step_by(theory.curve.len().div_ceil(600).max(1)).take_while(near);
    let points: Vec<_> = points.map(|[t, q]| [*t, q * scale]).collect();
    plot.line(Line::new("", points).color(theme.text).width(1.0).style(LineStyle::dashed_dense()).allow_hover(false));
}

/// The prediction that is drawn, if there is one.
pub fn predicted(session: &Session) -> Option<&Prediction> {
    session.run().predicted(session.joint).filter(|theory| theory.step.is_some() && !session.run().setup.ghost)
}

/// The chosen lane's overshoot, rise time, settling band and steady error, beside theory's.
pub fn step(plot: &mut PlotUi, session: &Session, theme: Theme) {
    let (unit, end) = (session.units(session.joint).position, session.duration());
    let (lane, run) = (session.lane, session.run());
    let Some(step) = run.latest().steps[session.joint_in(lane)] else { return };
    let level = |share: f64| (step.from + share * (step.to - step.from)) * unit.scale;
    let (colour, rising) = (theme.lane_text(lane), step.to > step.from);
    let expected = predicted(session);
    let theory = |metric, decimals: usize| {
        let value = expected.and_then(|theory| theory.step?.metric(metric)).filter(|value| *value < 1e4);
        value.map_or(String::new(), |value| format!(" (theory {value:.decimals$})"))
    };
    let write = |plot: &mut PlotUi, [t, y]: [f64; 2], anchor: Align2, words: String| {
        let anchor = if rising { anchor } else { Align2([anchor.x(), anchor.y().flip()]) };
        plot.text(
            Text::new("", PlotPoint::new(t, y), RichText::new(words).size(10.5).background_color(theme.card))
                .color(colour)
                .anchor(anchor),
        );
    };
    if let Some((t, share)) = step.peak.filter(|(_, share)| (1.0 + StepResponse::BAND..1e3).contains(share)) {
        plot.line(
            Line::new("", vec![[t, level(1.0)], [t, level(share)]]).color(colour).style(LineStyle::dotted_dense()),
        );
        // Beside the peak, as there may be no room above it.
        let anchor = if t > 0.75 * end { Align2::RIGHT_CENTER } else { Align2::LEFT_CENTER };
        write(
            plot,
            [t + if t > 0.75 * end { -0.03 } else { 0.03 } * end, level(share)],
            anchor,
            format!("{:.0} % over{}", 100.0 * (share - 1.0), theory(Metric::Overshoot, 0)),
        );
    }
    let [low, high] = [1.0 - StepResponse::BAND, 1.0 + StepResponse::BAND].map(level);
    let band = vec![[step.at, low], [end, low], [end, high], [step.at, high]];
    plot.polygon(Polygon::new("", band).fill_color(theme.good.gamma_multiply(0.25)).stroke(Stroke::NONE));
    if let ([Some(first), Some(last)], Some(rise)) = (step.passed, step.metric(Metric::RiseTime)) {
        let corner = vec![[first, level(0.1)], [last, level(0.1)], [last, level(0.9)]];
        plot.line(Line::new("", corner).color(colour).style(LineStyle::dotted_dense()));
        write(
            plot,
            [last, level(0.1)],
            Align2::LEFT_BOTTOM,
            format!(" rise {rise:.2} s{}", theory(Metric::RiseTime, 2)),
        );
    }
    let settling = step.metric(Metric::SettlingTime).filter(|_| run.finished());
    if let (Some(t), Some(settling)) = (step.settled(), settling) {
        plot.points(Points::new("", [t, level(1.0)]).color(colour).shape(MarkerShape::Diamond).radius(5.0));
        write(
            plot,
            [t, level(0.85)],
            if t > 0.5 * end { Align2::RIGHT_TOP } else { Align2::LEFT_TOP },
            format!("settled in {settling:.2} s{}", theory(Metric::SettlingTime, 2)),
        );
    } else if let Some(last) = run.history.rows.back().filter(|_| run.finished() && run.failed_at().is_none()) {
        let (t, q) = (0.97 * end, last.sample.state.q[session.joint]);
        plot.line(
            Line::new("", vec![[t, level(1.0)], [t, q * unit.scale]]).color(colour).style(LineStyle::dotted_dense()),
        );
        let off = |q: f64| (q - step.to).abs();
        let theory = expected.and_then(|theory| theory.curve.last());
        let theory = theory.map_or(String::new(), |[_, q]| format!(" (theory {})", unit.number(off(*q))));
        write(plot, [t, level(0.5)], Align2::RIGHT_TOP, format!("not settled: ends {} off{theory}", unit.show(off(q))));
    }
}

/// The effort limit, on whichever side the torque has met it.
pub fn effort(plot: &mut PlotUi, session: &Session, theme: Theme) {
    let (run, joint) = (session.run(), session.joint);
    let effort = run.setup.model.robot.coordinates[joint].effort;
    let torques = run.history.curve(Plotted::Signal(Signal::Torque, joint), None);
    for limit in [-effort, effort].into_iter().filter(|limit| torques.iter().any(|[_, torque]| torque == limit)) {
        plot.hline(HLine::new("", limit).color(theme.bad).style(LineStyle::dashed_dense()));
    }
}

pub fn contacts(plot: &mut PlotUi, session: &Session, theme: Theme) {
    for (lane, run) in session.runs.iter().enumerate() {
        let points: Vec<[f64; 2]> = run.history.contacts.iter().map(|&t| [t, 0.0]).collect();
        plot.points(Points::new("", points.clone()).color(theme.bad).radius(6.0));
        plot.points(Points::new("", points).color(lane_colour(lane)).radius(3.5));
    }
}

/// The torque at which each lane stops, and when it did.
pub fn alarm(plot: &mut PlotUi, session: &Session, theme: Theme) {
    let mut highest = 0.0_f64;
    for (lane, run) in session.runs.iter().enumerate() {
        let limit = run.setup.tuning.observer.as_ref().map_or(f64::INFINITY, |it| it.limits[session.joint_in(lane)]);
        for limit in [-limit, limit].into_iter().filter(|limit| limit.is_finite()) {
            plot.hline(HLine::new("", limit).color(theme.bad).style(LineStyle::dashed_dense()));
            highest = highest.max(limit);
        }
        let alarm = run.latest().metrics.get(Metric::AlarmTime).map(|t| [t, 0.0]);
        plot.points(
            Points::new("", Vec::from_iter(alarm)).color(lane_colour(lane)).shape(MarkerShape::Diamond).radius(5.0),
        );
    }
    // A hard push is a hundred times the limit, and would flatten all that happens near it.
    if highest > 0.0 {
        plot.set_plot_bounds_y(-2.5 * highest..=2.5 * highest);
    }
}
