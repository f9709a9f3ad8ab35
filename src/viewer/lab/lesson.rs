//! The lesson's column: what to watch, one thing to try or the question, its sliders, the equation and a challenge.

use bevy_egui::egui::{Align, Button, CollapsingHeader, FontId, Label, RichText, TextEdit, TextFormat, Ui};

use super::{live, sliders};
use crate::scene::{Condition, Lesson, Metric, ThingToTry, symbols};
use crate::viewer::equation;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, bold};
use crate::viewer::widgets::{card, room_below};

/// The characters of `about` that a lesson opens with, unless its first sentence is longer.
const OPENING: usize = 170;

/// How far the student has got in the column.
#[derive(Default)]
pub struct Reading {
    /// Which thing to try. After the last comes the question.
    step: usize,
    has_whole_text: bool,
    has_all_sliders: bool,
    /// Its button has been clicked.
    pub is_handing_in: bool,
}

impl Reading {
    pub fn open_the_question(&mut self) {
        self.step = usize::MAX;
    }

    /// With little room, `about` comes after what there is to do.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.heading(&session.shown.title);
        self.about(ui, session);
        self.task(ui, session);
        equations(ui, &session.shown.lesson.clone(), session);
        symbols(ui, &session.shown.lesson);
    }

    /// On a phone the task comes first, and this after it. It has the lanes' captions, for which the tiles are too small.
    pub fn background(&mut self, ui: &mut Ui, session: &mut Session) {
        self.about(ui, session);
        for setup in session.runs.iter().map(|run| &run.setup).filter(|_| session.runs.len() > 1) {
            setup.caption.iter().for_each(|caption| prose(ui, &format!("{}: {caption}", setup.name)));
        }
        equations(ui, &session.shown.lesson.clone(), session);
        symbols(ui, &session.shown.lesson);
    }

    /// The thing to try, and its sliders.
    pub fn task(&mut self, ui: &mut Ui, session: &mut Session) {
        let lesson = session.shown.lesson.clone();
        let has_question = lesson.question.is_some() || lesson.challenge.is_some();
        if has_question || !lesson.things_to_try.is_empty() {
            self.step = self.step.min(lesson.things_to_try.len() - usize::from(!has_question));
            card(ui, |ui| self.steps(ui, &lesson, has_question, session));
        }
        match lesson.things_to_try.is_empty() {
            true => sliders::show(ui, session),
            false => sliders::show_few(ui, session, lesson.things_to_try.get(self.step), &mut self.has_all_sliders),
        }
    }

    fn about(&mut self, ui: &mut Ui, session: &Session) {
        let whole = session.shown.about.trim();
        let opening = if session.shown.lesson.things_to_try.is_empty() { whole } else { opening(whole) };
        prose(ui, if self.has_whole_text { whole } else { opening });
        if opening.len() < whole.len() {
            self.has_whole_text ^= ui.link(if self.has_whole_text { "Read less" } else { "Read more" }).clicked();
        }
    }

    fn steps(&mut self, ui: &mut Ui, lesson: &Lesson, has_question: bool, session: &mut Session) {
        let things = &lesson.things_to_try;
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let tab = |ui: &mut Ui, words: &str, is_open| {
                ui.add(Button::new(RichText::new(words).font(bold(12.5))).selected(is_open))
            };
            for index in 0..things.len() {
                let word = if index == 0 || things.len() <= 3 { "Try " } else { "" };
                let tab = tab(ui, &format!("{word}{}", index + 1), self.step == index);
                if tab.on_hover_text("Starts from the lesson as it opens. Undo brings your edits back.").clicked() {
                    self.step = index;
                    session.try_out(&ThingToTry::default());
                }
            }
            let name = if lesson.question.is_some() { "Question" } else { "To hand in" };
            if has_question && tab(ui, name, self.step == things.len()).clicked() {
                self.step = things.len();
            }
        });
        let Some(thing) = things.get(self.step) else {
            self.is_handing_in = question(ui, lesson, session);
            return;
        };
        ui.label(RichText::new(one_line(&thing.text)).size(14.0).line_height(Some(18.5)));
        if !thing.set.is_empty() && ui.button("▶ Set it for me").clicked() {
            session.try_out(thing);
        }
    }
}

/// The first few sentences of the first paragraph.
fn opening(text: &str) -> &str {
    let text = text.split("\n\n").next().unwrap_or(text);
    let ends = text.match_indices(['.', '?', '!']).map(|(at, _)| at + 1);
    let mut ends = ends.filter(|&end| text[end..].chars().next().is_none_or(char::is_whitespace));
    let first = ends.next().unwrap_or(text.len());
    &text[..ends.take_while(|&end| text[..end].chars().count() <= OPENING).last().unwrap_or(first)]
}

/// Returns whether the student asks to hand in.
fn question(ui: &mut Ui, lesson: &Lesson, session: &mut Session) -> bool {
    prose(ui, lesson.question.as_deref().unwrap_or_default());
    write_in(ui, session);
    let hand_in =
        ui.button("Hand in").on_hover_text("Saves a file for your teacher, with your settings, name and answer.");
    if let Some((question, answer)) = lesson.question.as_ref().zip(lesson.answer.as_ref()) {
        CollapsingHeader::new("Show the answer").id_salt(question).show_unindented(ui, |ui| prose(ui, answer));
    }
    hand_in.clicked()
}

fn equations(ui: &mut Ui, lesson: &Lesson, session: &Session) {
    let Some(equations) = &lesson.equation else { return };
    ui.add_space(3.0);
    card(ui, |ui| {
        equations.trim().lines().for_each(|line| fitted_equation(ui, line, session));
        if session.runs.len() > 1 && equations.contains('{') {
            let whose = format!("values of “{}”; click a lane for its own", session.run().setup.name);
            ui.label(RichText::new(whose).small().weak());
        }
    });
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn symbols(ui: &mut Ui, lesson: &Lesson) {
    if lesson.symbols.is_empty() {
        return;
    }
    let fits = room_below(ui) > 30.0 + 36.0 * lesson.symbols.len() as f32;
    CollapsingHeader::new("What the symbols mean").id_salt(("symbols", fits)).default_open(fits).show_unindented(
        ui,
        |ui| {
            for [symbol, name, meaning] in lesson.symbols.iter().filter_map(symbols::explain) {
                let mut line = equation::set(ui, &format!("{symbol}   "), 14.0, str::to_owned);
                for (words, font) in
                    [(format!("{name}. "), bold(12.0)), (meaning.to_owned(), FontId::proportional(12.0))]
                {
                    let format =
                        TextFormat { valign: Align::Center, ..TextFormat::simple(font, Theme::of(ui.ctx()).text) };
                    line.append(&words, 0.0, format);
                }
                ui.label(line);
            }
        },
    );
}

/// A student's answer and name, which are saved with the scene.
fn write_in(ui: &mut Ui, session: &mut Session) {
    ui.visuals_mut().extreme_bg_color = Theme::of(ui.ctx()).chosen;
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
        ui.label(RichText::new(one_line(paragraph)).line_height(Some(16.5)));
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
    let (heading, colour) = match (run.finished() && !session.is_marking(), verdict.is_passed()) {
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
            let value = value.map_or("–".into(), |value| unit.number_beside(value, bound));
            let line = format!("{mark} {}: {value} ({} {})", metric.label(), condition.sign(), unit.limit(bound));
            ui.add(Label::new(RichText::new(line).color(colour)).truncate());
        }
        if let Some(first) = verdict.objections.first() {
            ui.label(RichText::new(format!("✘ {first}")).color(theme.bad)).on_hover_text(verdict.objections.join("\n"));
        } else if let Some(cases) = session.shown.lesson.challenge.as_ref().map(|it| it.cases.len()).filter(|n| *n > 0)
        {
            ui.label(RichText::new(format!("It is also tried on {cases} more cases.")).small().weak());
        }
    });
}
