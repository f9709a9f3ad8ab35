//! The lesson's column: what to watch, the equation, sliders, things to try, a challenge and a question.

use bevy_egui::egui::{CollapsingHeader, RichText, Ui};

use super::{live, sliders};
use crate::scene::Challenge;
use crate::viewer::equation;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, bold};
use crate::viewer::widgets::{card, section};

pub fn show(ui: &mut Ui, session: &mut Session) {
    let lesson = session.shown.lesson.clone();
    lesson.chapter.iter().for_each(|chapter| section(ui, chapter));
    ui.heading(&session.shown.title);
    prose(ui, &session.shown.about);
    sliders::show(ui, session);
    if let Some(equations) = &lesson.equation {
        ui.add_space(3.0);
        card(ui, |ui| {
            equations.trim().lines().for_each(|line| fitted_equation(ui, line, session));
            if session.runs.len() > 1 && equations.contains('{') {
                ui.label(
                    RichText::new(format!("values of “{}”; click a lane for its own", session.run().setup.name))
                        .small()
                        .weak(),
                );
            }
        });
    }
    if !lesson.things_to_try.is_empty() {
        section(ui, "Try");
    }
    for (number, thing) in lesson.things_to_try.iter().enumerate() {
        ui.horizontal_top(|ui| {
            ui.label(RichText::new(format!("{}", number + 1)).font(bold(12.5)).color(Theme::of(ui.ctx()).accent));
            ui.vertical(|ui| prose(ui, thing));
        });
    }
    lesson.challenge.iter().for_each(|challenge| show_challenge(ui, challenge, session));
    if let Some(question) = &lesson.question {
        section(ui, "Question");
        prose(ui, question);
        if let Some(answer) = &lesson.answer {
            CollapsingHeader::new("Show the answer").id_salt(question).show_unindented(ui, |ui| prose(ui, answer));
        }
    }
}

/// A blank line starts a paragraph, and any other line break is only where the file's line ended.
fn prose(ui: &mut Ui, text: &str) {
    for paragraph in text.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty()) {
        ui.label(RichText::new(paragraph.split_whitespace().collect::<Vec<_>>().join(" ")).line_height(Some(16.5)));
    }
}

/// On one line if smaller type allows. It is measured with stand-in numbers, so that its size does not flicker.
fn fitted_equation(ui: &mut Ui, line: &str, session: &Session) {
    let widest = ui.painter().layout_job(equation::set(ui, line, 14.0, |_| "−0.000".into())).size().x;
    let size = (28.0 * ui.available_width() / widest).floor().clamp(22.0, 28.0) / 2.0;
    ui.label(equation::set(ui, line, size, |field| live::text(session, field)));
}

fn show_challenge(ui: &mut Ui, challenge: &Challenge, session: &Session) {
    let (theme, lane) =
        (Theme::of(ui.ctx()), challenge.lane.as_ref().and_then(|name| session.scene.lane_named(name).ok()));
    let run = &session.runs[lane.unwrap_or(0)];
    let conditions = challenge.conditions(|metric| run.latest().metrics.get(metric));
    let judged = run.finished() && run.failed_at().is_none();
    section(ui, "Challenge");
    card(ui, |ui| {
        prose(ui, &challenge.text);
        for &(metric, sign, bound, met) in &conditions {
            let (mark, colour) = if !run.finished() {
                ("…", theme.weak)
            } else if met && judged {
                ("✔", theme.good)
            } else {
                ("✘", theme.bad)
            };
            let unit = super::scoreboard::unit(metric, session);
            let value = run.latest().metrics.get(metric).map_or("–".into(), |value| unit.number(value));
            ui.colored_label(colour, format!("{mark} {} {value} ({sign} {})", metric.label(), unit.show(bound)));
        }
        if judged && conditions.iter().all(|&(.., met)| met) {
            ui.label(RichText::new("Challenge met!").font(bold(14.0)).color(theme.good));
        }
    });
}
