//! The words on a tile: the lane's name and engine, what its arm is doing, and a flash on contact.

use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{Align2, Color32, FontId, Rect, Shape, StrokeKind, TextFormat, vec2};

use crate::agents::Activity;
use crate::scene::{Metric, Metrics};
use crate::sim::{Ending, Failure};
use crate::viewer::canvas::Canvas;
use crate::viewer::session::Session;
use crate::viewer::theme::{bold, lane_colour};

/// Simulated seconds for which a contact flashes.
const FLASH: f64 = 0.5;
/// The width of the corner that names the engine.
const ENGINE_ROOM: f32 = 104.0;

/// Reserves the arm and the hands, so that no label covers them.
pub fn keep_off_the_action(canvas: &Canvas, session: &Session) {
    let run = &session.runs[canvas.lane];
    let thickness = 0.04 * run.setup.model.robot.reach();
    let along = run.along_the_arm(4).into_iter().skip(1).map(|point| (point, thickness));
    for (centre, radius) in along.chain(run.now().hands.iter().flatten().map(|hand| (hand.centre, hand.radius))) {
        if let Some(at) = canvas.lens.project(&centre) {
            canvas.take(Rect::from_center_size(at, vec2(2.0, 2.0) * canvas.points_for(radius, &centre)));
        }
    }
}

/// `pictures` is the width that the cameras take from the bottom right corner.
pub fn show(canvas: &Canvas, session: &Session, pictures: f32) {
    let (run, theme, tile) = (&session.runs[canvas.lane], canvas.theme, canvas.lens.tile);
    let small = || FontId::proportional(11.0);
    let has_room = canvas.is_roomy();
    let mut name = Vec::new();
    if session.runs.len() > 1 {
        name.push((run.setup.name.clone(), bold(15.0), theme.lane_text(canvas.lane)));
        let chosen = canvas.lane == session.lane && session.describes_one_lane();
        let bar = Rect::from_min_size(tile.min, vec2(tile.width(), if chosen { 6.0 } else { 2.0 }));
        canvas.painter.rect_filled(bar, 0.0, lane_colour(canvas.lane));
    }
    name.extend(
        run.setup
            .caption
            .clone()
            .filter(|_| has_room || (run.setup.hands.is_empty() && tile.height() > 200.0))
            .map(|caption| (caption, small(), theme.text)),
    );
    name.extend(
        run.setup.disclaimer().or(run.setup.network_note()).map(|words| (words.to_owned(), small(), theme.weak)),
    );
    let ghost = if run.setup.work.measured().is_some() { "the real arm" } else { "the ghost, what the model expected" };
    name.extend(run.setup.ghost.then(|| (format!("translucent: {ghost}"), small(), theme.weak)));
    name.extend(worst_blow(&run.report().metrics).filter(|_| has_room).map(|words| (words, small(), theme.text)));
    plate(canvas, Align2::LEFT_TOP, 0.0, name);

    let mut state = Vec::new();
    let has_room = has_room && tile.width() - pictures > 220.0;
    if let Some(t) = run.failed_at().filter(|t| session.playback.t() >= *t) {
        let cause = run.failure().and_then(Failure::fault).unwrap_or("the loop is unstable: a joint ran away");
        state.push((format!("{} at {t:.3} s", Ending::of(run.failure()).word()), bold(14.0), theme.bad));
        state.push((cause.to_owned(), small(), theme.text));
    } else if run.setup.has_no_network_yet() {
        let is_led = session.attempt().is_some() && session.taught_lane() == Some(canvas.lane);
        state.push((if is_led { "led by hand" } else { "not trained yet" }.to_owned(), bold(14.0), theme.text));
    } else if let Some(agent) = &run.report().agent {
        let frozen = |ago: f64| run.history.report_at(run.now().t - ago).metrics.get(Metric::FrozenTime).unwrap_or(0.0);
        let (word, why) = match agent.activity {
            Activity::Moving if frozen(0.0) - frozen(0.5) > 0.4 => ("standing", "it gets no nearer"),
            activity => activity.words(),
        };
        // Nobody knows where a network is going.
        let has_room = has_room && (run.setup.wiring().is_none() || agent.activity != Activity::Moving);
        state.push((word.to_owned(), bold(14.0), theme.text));
        state.extend(has_room.then(|| (why.to_owned(), small(), theme.weak)));
    }
    // An engine that all lanes share is named once.
    let names_engine = canvas.lane + 1 == session.runs.len().min(super::MOST_TILES)
        || session.runs.iter().any(|other| other.setup.engine != run.setup.engine);
    plate(canvas, Align2::LEFT_BOTTOM, pictures.max(if names_engine { ENGINE_ROOM } else { 0.0 }), state);

    let mut engine =
        Vec::from_iter(session.playback.is_replaying().then(|| ("slow replay".to_owned(), bold(12.0), theme.accent)));
    engine.extend(names_engine.then(|| (format!("{} engine", run.setup.engine.name()), small(), theme.weak)));
    plate(canvas, Align2::RIGHT_BOTTOM, 0.0, engine);
}

fn worst_blow(metrics: &Metrics) -> Option<String> {
    let (force, limit) = (metrics.get(Metric::ImpactForce)?, metrics.get(Metric::ImpactLimit)?);
    (force >= 0.5).then(|| format!("worst blow about {force:.0} N, limit {limit:.0} N (no safety assessment)"))
}

pub fn contact(canvas: &Canvas, session: &Session) {
    let run = &session.runs[canvas.lane];
    let Some(since) = run.history.contacts.iter().map(|began| run.now().t - began).rfind(|since| *since >= 0.0) else {
        return;
    };
    if since < FLASH {
        let (colour, tile) =
            (canvas.theme.bad.gamma_multiply((1.0 - (since / FLASH).powi(2)) as f32), canvas.lens.tile);
        canvas.painter.rect(tile, 0.0, colour.gamma_multiply(0.12), (6.0, colour), StrokeKind::Inside);
        for hand in run.now().hands.iter().flatten() {
            canvas.ring(
                &hand.centre,
                canvas.points_for(hand.radius * (1.0 + 1.5 * since), &hand.centre),
                (3.0, colour),
            );
        }
    }
}

/// Lines of text on a plate in a corner of the tile, which leaves a width `kept_free` beside it.
fn plate(canvas: &Canvas, corner: Align2, kept_free: f32, lines: Vec<(String, FontId, Color32)>) {
    let mut room = canvas.lens.tile.shrink2(vec2(12.0, 12.0));
    let mut job = LayoutJob::default();
    job.wrap.max_width = room.width() - kept_free;
    // In a narrow tile there is no room for both, so this plate goes above the other.
    if job.wrap.max_width < ENGINE_ROOM {
        job.wrap.max_width = room.width();
        room.max.y -= if kept_free <= ENGINE_ROOM { 24.0 } else { 0.0 };
    }
    for (i, (text, font, colour)) in lines.into_iter().enumerate() {
        job.append(&if i == 0 { text } else { format!("\n{text}") }, 0.0, TextFormat::simple(font, colour));
    }
    if !job.is_empty() {
        let galley = canvas.painter.layout_job(job);
        let rect = corner.align_size_within_rect(galley.size(), room);
        let plate = rect.expand2(vec2(6.0, 4.0));
        let fill = canvas.theme.card.gamma_multiply(0.95);
        canvas.take(plate);
        canvas.draw_on_top([Shape::rect_filled(plate, 5.0, fill), Shape::galley(rect.min, galley, canvas.theme.text)]);
    }
}
