//! Each agent as a chain of boxes, and how often a pass gets through all of them.

use bevy_egui::egui::{Align2, FontId, Rect, RichText, Sense, StrokeKind, Ui, vec2};

use super::stages;
use crate::agents::{Kind, PassOutcome, PipelineStage, Span, Status};
use crate::viewer::equation;
use crate::viewer::panels::PanelView;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, bold, lane_colour};
use crate::viewer::widgets::card;

/// Seconds for which a stage that failed stays red.
const BLUSH: f64 = 0.25;
const ACROSS: usize = 3;

pub struct Pipeline;

impl PanelView for Pipeline {
    fn title(&self) -> &'static str {
        "Pipelines"
    }

    fn is_about_one_lane(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let theme = Theme::of(ui.ctx());
        for (lane, run) in session.runs.iter().enumerate() {
            let (settings, Some(agent)) = (&run.setup.agent, &run.report().agent) else { continue };
            card(ui, |ui| {
                ui.label(RichText::new(&run.setup.name).font(bold(12.5)).color(theme.lane_text(lane)));
                boxes(ui, stages(settings.kind), &run.report().description.timeline, run.now().t, lane);
                match settings.kind {
                    Kind::Blind => ui.weak("It looks at nothing."),
                    Kind::Classical => pass_rate(ui, settings.reliability.0, agent),
                    Kind::Reactive => ui.weak("It finds the hand, and optimises the next half second of motion."),
                    Kind::Network => ui.weak("Observation in, action out, through a neural network."),
                    Kind::Policy | Kind::Hybrid => ui.weak(
                        "Observation in, action out, in one step. A trained network would go here, and would make \
                         mistakes of its own. This is a script.",
                    ),
                }
            });
        }
        if session.runs.iter().all(|run| run.report().agent.is_none()) {
            ui.weak("Only a shuttle task has an agent.");
        }
    }
}

fn boxes(ui: &mut Ui, stages: &[PipelineStage], timeline: &[Span], now: f64, lane: usize) {
    let (theme, size) = (Theme::of(ui.ctx()), vec2(ui.available_width() / ACROSS as f32, 32.0));
    let (response, painter) =
        ui.allocate_painter(size * vec2(ACROSS as f32, stages.len().div_ceil(ACROSS) as f32), Sense::hover());
    for (i, &stage) in stages.iter().enumerate() {
        let corner = response.rect.min + size * vec2((i % ACROSS) as f32, (i / ACROSS) as f32);
        let rect = Rect::from_min_size(corner, size - vec2(16.0, 6.0));
        let failed = timeline.iter().any(|span| {
            span.stage == stage && span.outcome == PassOutcome::Failed && (0.0..BLUSH).contains(&(now - span.end))
        });
        let colour = if failed { theme.bad } else { lane_colour(lane) };
        painter.rect(
            rect,
            4.0,
            colour.gamma_multiply(if failed { 0.7 } else { 0.15 }),
            (1.2, colour),
            StrokeKind::Inside,
        );
        painter.text(rect.center(), Align2::CENTER_CENTER, stage.name(), FontId::proportional(11.0), theme.text);
        if i + 1 < stages.len() {
            painter.text(
                rect.right_center() + vec2(8.0, 0.0),
                Align2::CENTER_CENTER,
                "→",
                FontId::proportional(12.0),
                theme.weak,
            );
        }
    }
}

fn pass_rate(ui: &mut Ui, reliability: f64, agent: &Status) -> bevy_egui::egui::Response {
    let count = stages(Kind::Classical).len() as i32;
    let expected = format!("expected: {reliability:.2}^{count} = {{{:.0} %}}", 100.0 * reliability.powi(count));
    let share = 100.0 * f64::from(agent.counts.passes_ok) / f64::from(agent.counts.passes.max(1));
    let measured = format!("measured: {} of {} passes = {{{share:.0} %}}", agent.counts.passes_ok, agent.counts.passes);
    ui.label(equation::set(ui, &format!("{expected}\n{measured}"), 12.5, str::to_owned))
}
