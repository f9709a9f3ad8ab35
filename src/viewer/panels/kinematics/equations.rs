//! The steps from the energies to M, C and g. Each term has its value under it, and lights what it comes from.

use bevy_egui::egui::{Align2, FontId, Sense, Ui, vec2};

use super::{PanelView, causes, numbers};
use crate::derive::{Derivation, Expression, Notation, Step, Term, Values};
use crate::input::Result;
use crate::platform::complete;
use crate::viewer::background::Job;
use crate::viewer::canvas::Canvas;
use crate::viewer::matrix::steady;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, bold};
use crate::viewer::widgets::{card, controls, refusal};

/// An equation shows this many terms at most: the largest. It is fewer where they are only numbers.
const MOST_TERMS: [usize; 2] = [60, 12];
/// An arm with no more bodies than this, its base included, is derived within a frame.
const FEW_BODIES: usize = 4;

pub struct Equations {
    /// `None` is the page of numbers.
    step: Option<Step>,
    /// The revision and lane that were last looked at, and all that their equations depend on.
    seen: Option<(u64, usize)>,
    subject: String,
    job: Job<String, Derived>,
    derived: Option<Result<Derived>>,
    pointed_at: Option<Term>,
}

struct Derived {
    derivation: Derivation,
    /// For each step and each of its equations: the terms that are shown, and how many are not.
    shown: Vec<Vec<(Vec<Term>, usize)>>,
}

impl Default for Equations {
    fn default() -> Self {
        let (seen, subject, job, derived, pointed_at) = Default::default();
        Self { step: Some(Step::default()), seen, subject, job, derived, pointed_at }
    }
}

impl Derived {
    fn new(derivation: Derivation) -> Self {
        let most = MOST_TERMS[usize::from(derivation.parameters.is_empty())];
        let largest = |(_, expression): (String, &Expression)| {
            let mut terms = expression.terms();
            let hidden = terms.len().saturating_sub(most);
            if hidden > 0 {
                terms.sort_by(|a, b| b.number.abs().total_cmp(&a.number.abs()));
                terms.truncate(most);
            }
            (terms, hidden)
        };
        let shown = Step::ALL.map(|step| derivation.lines(step, Notation::Text).into_iter().map(largest).collect());
        Self { shown: shown.into(), derivation }
    }

    /// Returns the term that is pointed at.
    fn show(&self, ui: &mut Ui, step: Step, session: &Session) -> Option<Term> {
        let (state, a) = (&session.run().now().state, numbers::acceleration(session.run()));
        let values = Values { parameters: &self.derivation.parameters, q: &state.q, v: &state.v, a: &a };
        ui.label(format!("{}.", step.instruction()));
        if !step.rule(Notation::Text).is_empty() {
            ui.weak(step.rule(Notation::Text));
        }
        let mut pointed_at = None;
        let lines = self.derivation.lines(step, Notation::Text);
        for ((name, whole), (terms, hidden)) in lines.into_iter().zip(&self.shown[step as usize]) {
            let row = |ui: &mut Ui| {
                ui.spacing_mut().item_spacing = vec2(2.0, 2.0);
                let total = whole.value(&values);
                chip(ui, &format!("{name} ={}", if whole.is_zero() { " 0" } else { "" }), bold(13.0), total);
                for (place, term) in terms.iter().enumerate() {
                    let text = format!("{}{}", Notation::Text.sign(term.number, place == 0), Notation::Text.term(term));
                    if chip(ui, &text, FontId::proportional(13.0), term.value(&values)) {
                        pointed_at = Some(term.clone());
                    }
                }
                if *hidden > 0 {
                    let rest = total - terms.iter().map(|term| term.value(&values)).sum::<f64>();
                    chip(ui, &format!("+ {hidden} smaller terms"), FontId::proportional(13.0), rest);
                }
            };
            card(ui, |ui| ui.horizontal_wrapped(row));
        }
        let letter = |&(symbol, value)| {
            format!("{}\u{a0}=\u{a0}{}", Notation::Text.symbol(symbol), crate::output::short_number(value))
        };
        let letters: Vec<String> = self.derivation.parameters.iter().map(letter).collect();
        ui.weak(format!("Point at a term to see what causes it. All values are in SI units.\n{}", letters.join(",  ")));
        pointed_at
    }
}

/// Symbols, with their value under them. Returns whether it is pointed at.
fn chip(ui: &mut Ui, symbols: &str, font: FontId, value: f64) -> bool {
    let theme = Theme::of(ui.ctx());
    let above = ui.painter().layout_no_wrap(symbols.to_owned(), font, theme.text);
    let (rect, response) = ui.allocate_exact_size(vec2(above.size().x.max(46.0) + 4.0, 33.0), Sense::hover());
    if response.hovered() {
        ui.painter().rect_filled(rect, 4.0, theme.accent.gamma_multiply(0.25));
    }
    ui.painter().galley(rect.center_top() + vec2(-above.size().x / 2.0, 1.0), above, theme.text);
    let font = FontId::proportional(11.0);
    // A small arm's terms would all read 0.000.
    let number =
        if (1e-9..0.01).contains(&value.abs()) { format!("{value:.1e}").replace('-', "−") } else { steady(value) };
    ui.painter().text(rect.center_bottom(), Align2::CENTER_BOTTOM, number, font, theme.accent);
    response.hovered()
}

impl Equations {
    fn keep_up(&mut self, ui: &Ui, session: &Session) {
        let now = Some((session.revision, session.lane));
        if std::mem::replace(&mut self.seen, now) != now {
            let (robot, gravity) = (session.run().setup.model.robot.clone(), session.run().setup.model.gravity);
            let joints: Vec<_> = robot.links.iter().map(|link| &link.joint).collect();
            let subject = format!("{:?}", (robot.bodies(), joints, gravity));
            if subject != self.subject {
                (self.subject, self.derived, self.job) = (subject, None, Job::default());
                let is_small = robot.bodies().len() <= FEW_BODIES;
                let work = async move { Derivation::new(&robot, gravity).await.map(Derived::new) };
                match is_small {
                    true => self.derived = Some(complete(work)),
                    false => self.job.start(self.subject.clone(), async move |_| work.await),
                }
            }
        }
        self.derived = self.job.take(ui.ctx(), &self.subject).or(self.derived.take());
    }
}

impl PanelView for Equations {
    fn title(&self) -> &'static str {
        "Equations of motion"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        self.keep_up(ui, session);
        self.pointed_at = None;
        controls(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                for step in Step::ALL {
                    ui.selectable_value(&mut self.step, Some(step), step.name()).on_hover_text(step.instruction());
                }
                ui.selectable_value(&mut self.step, None, "Numbers");
            })
        });
        match (self.step, &self.derived) {
            (None, _) => numbers::show(ui, session),
            (Some(step), Some(Ok(derived))) => self.pointed_at = derived.show(ui, step, session),
            (Some(_), Some(Err(reason))) => {
                refusal(ui, reason);
                numbers::show(ui, session);
            }
            (Some(_), None) => drop(ui.weak("Deriving…")),
        }
    }

    fn draw(&mut self, canvas: &Canvas, session: &mut Session) {
        let is_current = self.seen == Some((session.revision, canvas.lane));
        if let Some(term) = self.pointed_at.take_if(|_| is_current) {
            causes::light(canvas, session.run(), &term);
        }
    }
}
