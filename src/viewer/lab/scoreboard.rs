//! Each lane's metrics so far, with the best of each row marked. Those that each joint has are the chosen joint's.

use bevy_egui::egui::{self, Align2, FontId, Rect, Sense, Ui, pos2, vec2};

use crate::control::Task;
use crate::scene::{Metric, Work};
use crate::viewer::matrix::rounded;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, bold};
use crate::viewer::units::Unit;

const LABELS: f32 = 122.0;
/// The width of a mean over many seeds, beside each value.
const MEANS: f32 = 38.0;

/// The metrics that the scene is about.
fn metrics(session: &Session) -> Vec<Metric> {
    if !session.shown.lesson.metrics.is_empty() {
        return session.shown.lesson.metrics.clone();
    }
    let mut metrics = Vec::new();
    for setup in session.runs.iter().map(|run| &run.setup) {
        let of_task: &[Metric] = match &setup.work {
            _ if setup.work.is_episodic() => &[Metric::Success, Metric::SuccessTime],
            _ if setup.pick_place().is_some() => &[Metric::Placed, Metric::Dropped, Metric::FrozenTime],
            Work::Shuttle(_) => &[Metric::Goals, Metric::FrozenTime, Metric::Replans],
            _ if setup.tuning.is_limp() => &[],
            Work::Task(Task::Step { .. }) => {
                &[Metric::Overshoot, Metric::RiseTime, Metric::SettlingTime, Metric::SteadyError]
            }
            Work::Task(Task::Hold) => &[Metric::SteadyError, Metric::RmsError],
            Work::Task(Task::Follow(_)) => &[Metric::TipError],
            Work::Task(_) if setup.engine == crate::scene::Engine::Kinematic => &[],
            Work::Task(_) if setup.model.start.len() > 1 => &[Metric::RmsError, Metric::TipError],
            Work::Task(_) => &[Metric::RmsError],
        };
        metrics.extend(of_task);
        if setup.tuning.observer.as_ref().is_some_and(|it| it.limits.iter().any(|limit| limit.is_finite())) {
            metrics.push(Metric::AlarmTime);
        }
        if !setup.hands.is_empty() {
            metrics.extend([
                Metric::Contacts,
                Metric::MinClearance,
                Metric::ImpactSpeed,
                Metric::ImpactForce,
                Metric::ImpactLimit,
                Metric::ReactionTime,
            ]);
        }
        metrics.extend((!setup.obstacles.is_empty() && setup.training.is_some()).then_some(Metric::Knocks));
        metrics.extend(setup.work.measured().map(|_| Metric::LogError));
        metrics.extend(setup.ghost.then_some([Metric::Gap, Metric::MaxGap]).into_iter().flatten());
    }
    let challenge = session.shown.lesson.challenge.iter();
    metrics.extend(challenge.flat_map(|challenge| challenge.at_most.keys().chain(challenge.at_least.keys())));
    metrics.sort_by_key(|metric| {
        (*metric != Metric::Contacts, !matches!(metric, Metric::Goals | Metric::Placed), *metric)
    });
    metrics.dedup();
    metrics
}

fn column_width(ui: &Ui, name: &str, session: &Session) -> f32 {
    let least = if session.shown.lesson.seeds.is_some() { 48.0 + MEANS } else { 48.0 };
    (ui.painter().layout_no_wrap(name.to_owned(), bold(10.5), egui::Color32::WHITE).size().x + 9.0).clamp(least, 104.0)
}

/// 0 when there is nothing to score.
pub fn width(ui: &Ui, session: &Session) -> f32 {
    if metrics(session).is_empty() {
        0.0
    } else {
        LABELS + session.runs.iter().map(|run| column_width(ui, &run.setup.name, session)).sum::<f32>()
    }
}

/// The height that suits it.
pub fn height(session: &Session) -> f32 {
    24.0 * (metrics(session).len() + 1 + usize::from(session.shown.lesson.seeds.is_some())) as f32
}

pub fn unit(metric: Metric, session: &Session) -> Unit<'static> {
    match (metric, metric.unit("joint")) {
        (Metric::MinClearance, _) => Unit::named("cm"),
        (Metric::ReactionTime, _) => Unit::named("ms"),
        (_, "m") => Unit::named("mm"),
        (Metric::PeakTorque | Metric::PeakAppliedTorque, _) => session.units(session.joint).torque,
        (_, "joint") => session.units(session.joint).position,
        (_, name) => Unit { name, scale: 1.0 },
    }
}

pub fn show(ui: &mut Ui, session: &Session) {
    let tally = &session.tally;
    let (area, theme, metrics) = (ui.max_rect(), Theme::of(ui.ctx()), metrics(session));
    let (height, painter) = ((24.0 * area.height() / self::height(session)).min(26.0), ui.painter());
    let row =
        |index: usize| Rect::from_min_size(area.min + vec2(0.0, height * index as f32), vec2(area.width(), height));
    let joints = &session.run().setup.model.robot.coordinates;
    if joints.len() > 1 && metrics.iter().any(|metric| Metric::PER_JOINT.contains(metric)) {
        let (place, name) = (row(0).left_center() + vec2(4.0, 0.0), format!("joint: {}", joints[session.joint].name));
        let corner = painter.with_clip_rect(row(0).with_max_x(area.min.x + LABELS));
        corner.text(place, Align2::LEFT_CENTER, name, FontId::proportional(10.5), theme.weak);
    }
    let squeeze = ((area.width() - LABELS) / (width(ui, session) - LABELS)).min(1.0);
    let mut edges = vec![area.min.x + LABELS];
    for (lane, run) in session.runs.iter().enumerate() {
        let width = column_width(ui, &run.setup.name, session) * squeeze;
        let mut name =
            egui::text::LayoutJob::simple(run.setup.name.clone(), bold(10.5), theme.lane_text(lane), width - 8.0);
        (name.wrap.max_rows, name.halign) = (if height >= 24.0 { 2 } else { 1 }, egui::Align::RIGHT);
        let name = painter.layout_job(name);
        edges.push(edges[lane] + width);
        if session.runs.len() > 1 {
            painter.galley(pos2(edges[lane + 1] - 3.0, row(0).center().y - name.size().y / 2.0), name, theme.text);
        }
    }
    for (index, &metric) in metrics.iter().enumerate() {
        let (row, unit) = (row(index + 1), unit(metric, session));
        if index % 2 == 0 {
            painter.rect_filled(row, 3.0, theme.card);
        }
        let label = painter.text(
            row.left_center() + vec2(4.0, 0.0),
            Align2::LEFT_CENTER,
            if unit.name == "N" { metric.label().replace("torque", "force") } else { metric.label().to_owned() },
            FontId::proportional(11.5),
            theme.text,
        );
        painter.text(
            label.right_center() + vec2(4.0, 0.0),
            Align2::LEFT_CENTER,
            unit.name,
            FontId::proportional(10.5),
            theme.weak,
        );
        ui.interact(row, ui.id().with(index), Sense::hover()).on_hover_text_at_pointer(metric.meaning());

        // A race's score goes with the cursor. Any other sums up the whole of what is plotted.
        let value = |lane: usize| {
            let run = &session.runs[lane];
            let report = if run.setup.hands.is_empty() { run.latest() } else { run.report() };
            let is_per_joint = Metric::PER_JOINT.contains(&metric);
            if is_per_joint { report.joints.get(session.joint_in(lane))? } else { &report.metrics }.get(metric)
        };
        let values: Vec<Option<f64>> = (0..session.runs.len()).map(value).collect();
        let texts: Vec<String> =
            values.iter().map(|value| value.map_or("–".into(), |value| digits(metric, value * unit.scale))).collect();
        let best = best(metric, &values).filter(|&best| texts.iter().any(|text| *text != texts[best] && text != "–"));
        for (lane, text) in texts.iter().enumerate() {
            let (font, colour) = if best.is_some_and(|best| texts[best] == *text) {
                (bold(12.0), theme.good)
            } else {
                (FontId::proportional(12.0), theme.text)
            };
            let mut end = pos2(edges[lane + 1] - 3.0, row.center().y);
            if tally.seeds() > 0 && session.shown.lesson.seeds.is_some() {
                let mean = tally.mean(lane, metric).map_or("–".into(), |mean| two_figures(mean * unit.scale));
                painter.text(end, Align2::RIGHT_CENTER, format!("({mean})"), FontId::proportional(10.5), theme.weak);
                end.x -= MEANS * squeeze;
            }
            painter.text(end, Align2::RIGHT_CENTER, text, font, colour);
        }
    }
    if let Some(wanted) = session.shown.lesson.seeds.filter(|_| tally.seeds() > 0) {
        let so_far = if tally.seeds() < wanted as usize { format!("{} of ", tally.seeds()) } else { String::new() };
        let words = format!("In brackets: the mean of {so_far}{wanted} seeds");
        let place = row(metrics.len() + 1).right_center();
        painter.text(place, Align2::RIGHT_CENTER, words, FontId::proportional(10.5), theme.weak);
    }
}

fn two_figures(value: f64) -> String {
    match value.abs() {
        size if size >= 9.95 => rounded(value, 0),
        size if size >= 0.995 || size == 0.0 => rounded(value, 1),
        _ => rounded(value, 2),
    }
}

fn digits(metric: Metric, value: f64) -> String {
    match value.abs() {
        size if size >= 1e5 => format!("{value:.0e}"),
        size if metric.is_count() || size >= 100.0 => rounded(value, 0),
        size if size >= 10.0 => rounded(value, 1),
        size if !(5e-4..0.1).contains(&size) => rounded(value, 2),
        _ => rounded(value, 3),
    }
}

/// The lane that does best. More replans, or a later alarm, are neither better nor worse.
fn best(metric: Metric, values: &[Option<f64>]) -> Option<usize> {
    let sign = match metric {
        Metric::Replans | Metric::AlarmTime | Metric::ImpactLimit => return None,
        Metric::Goals | Metric::Placed | Metric::Success | Metric::MinClearance | Metric::PassRate => -1.0,
        _ => 1.0,
    };
    let scored = values.iter().enumerate().filter_map(|(lane, value)| Some((lane, sign * (*value)?)));
    scored.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(lane, _)| lane)
}
