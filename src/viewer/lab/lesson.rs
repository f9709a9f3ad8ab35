//! The lesson's column: what to watch, the equation, sliders, things to try, a question and a challenge.

use bevy_egui::egui::{Align, CollapsingHeader, FontId, Label, RichText, TextEdit, TextFormat, Ui};

use super::{live, sliders};
use crate::scene::{Condition, Lesson, Metric, symbols};
use crate::viewer::equation;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, bold};
use crate::viewer::widgets::{card, section};

pub fn show(ui: &mut Ui, session: &mut Session) {
    let lesson = session.shown.lesson.clone();
    if let Some(chapter) = &lesson.chapter {
        section(ui, chapter);
    }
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
    symbols(ui, &lesson);
    if !lesson.things_to_try.is_empty() {
        section(ui, "Try");
    }
    for (number, thing) in lesson.things_to_try.iter().enumerate() {
        ui.horizontal_top(|ui| {
            ui.label(RichText::new(format!("{}", number + 1)).font(bold(12.5)).color(Theme::of(ui.ctx()).accent));
            ui.vertical(|ui| prose(ui, thing));
        });
    }
    if let Some(question) = &lesson.question {
        section(ui, "Question");
        prose(ui, question);
        write_in(ui, session);
        if let Some(answer) = &lesson.answer {
            CollapsingHeader::new("Show the answer").id_salt(question).show_unindented(ui, |ui| prose(ui, answer));
        }
    } else if lesson.challenge.is_some() {
        section(ui, "To hand in");
        write_in(ui, session);
    }
}

fn symbols(ui: &mut Ui, lesson: &Lesson) {
    if lesson.symbols.is_empty() {
        return;
    }
    CollapsingHeader::new("What the symbols mean").show_unindented(ui, |ui| {
        for [symbol, name, meaning] in lesson.symbols.iter().filter_map(symbols::explain) {
            let mut line = equation::set(ui, &format!("{symbol}   "), 14.0, str::to_owned);
            for (words, font) in [(format!("{name}. "), bold(12.0)), (meaning.to_owned(), FontId::proportional(12.0))] {
                let format = TextFormat { valign: Align::Center, ..TextFormat::simple(font, Theme::of(ui.ctx()).text) };
                line.append(&words, 0.0, format);
            }
            ui.label(line);
        }
    });
}

/// A student's answer and name, which are saved with the scene.
fn write_in(ui: &mut Ui, session: &mut Session) {
    let mut student = session.shown.lesson.student.clone().unwrap_or_default();
    let answer = TextEdit::multiline(&mut student.answer).id_salt("answer").hint_text("Your answer").desired_rows(2);
    let answer = ui.add(answer.desired_width(f32::INFINITY));
    let name = TextEdit::singleline(&mut student.name).id_salt("name").hint_text("Your name, to hand this in");
    if (answer | ui.add(name.desired_width(f32::INFINITY))).changed() {
        session.type_in(student);
    }
}

/// A blank line starts a paragraph, and any other line break is only where the file's line ended.
fn prose(ui: &mut Ui, text: &str) {
    for paragraph in text.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty()) {
        ui.label(RichText::new(paragraph.split_whitespace().collect::<Vec<_>>().join(" ")).line_height(Some(16.5)));
    }
}

/// On one line if smaller type allows. A live value keeps its width, so neither the size nor the line breaks change.
fn fitted_equation(ui: &mut Ui, line: &str, session: &Session) {
    let set = |ui: &Ui, size| equation::set(ui, line, size, |field| live::text(session, field));
    let width = ui.painter().layout_job(set(ui, 14.0)).size().x;
    let size = (27.0 * ui.available_width() / width).floor().clamp(23.0, 28.0) / 2.0;
    ui.label(set(ui, size));
}

/// The challenge and its verdict, if the scene has one.
pub fn challenge(ui: &mut Ui, session: &Session) {
    let Some((verdict, run)) = session.verdict() else { return };
    let theme = Theme::of(ui.ctx());
    let (heading, colour) = match (run.finished(), verdict.is_passed()) {
        (false, _) => ("Challenge", theme.text),
        (true, true) => ("Challenge met!", theme.good),
        (true, false) => ("Challenge: not met yet", theme.text),
    };
    card(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.label(RichText::new(heading).font(bold(13.0)).color(colour));
        prose(ui, &verdict.text);
        let is_per_joint = verdict.conditions.iter().any(|it| Metric::PER_JOINT.contains(&it.metric));
        if is_per_joint && run.setup.model.start.len() > 1 {
            ui.label(RichText::new("The worst joint counts.").small().weak());
        }
        for condition in &verdict.conditions {
            let Condition { metric, bound, value, met, .. } = *condition;
            let (mark, colour) = match (run.finished(), met) {
                (false, _) => ("…", theme.weak),
                (true, true) => ("✔", theme.good),
                (true, false) => ("✘", theme.bad),
            };
            let unit = super::scoreboard::unit(metric, session);
            let value = value.map_or("–".into(), |value| unit.number(value));
            let line = format!("{mark} {}: {value} ({} {})", metric.label(), condition.sign(), unit.show(bound));
            ui.add(Label::new(RichText::new(line).color(colour)).truncate());
        }
    });
}
