//! Every camera frame's way through each agent, against the cycle that a control loop runs at.

use bevy_egui::egui::{Align2, FontId, Painter, Rect, ScrollArea, Sense, Ui, Vec2, pos2, remap, vec2};

use super::stages;
use crate::agents::{Chunking, Kind, PassOutcome, PipelineStage, Span};
use crate::viewer::panels::PanelView;
use crate::viewer::session::Session;
use crate::viewer::theme::{SMALLEST_TYPE, Theme, bold, lane_colour};

/// A typical robot's control cycle, in seconds.
const CYCLE: f64 = 0.01;
/// Any lower, and the labels would overlap. The chart scrolls instead.
const LOWEST_ROW: f32 = 12.5;
const LABELS: f32 = 74.0;
const HINT: &str = "Each bar is one stage's work on one camera frame, and now is at the right. The bright bars are the \
                    newest frame to have changed the motion. A grey dot is a frame dropped by a busy stage; red is a \
                    failure. Pause or slow down to follow one.";

pub struct Timeline;

/// The newest frame whose answer has reached the arm, and how long that took.
fn newest_answer(timeline: &[Span], now: f64) -> Option<(f64, f64)> {
    let answers = timeline
        .iter()
        .filter(|span| matches!(span.stage, PipelineStage::Replan | PipelineStage::Solve | PipelineStage::Inference));
    let answer = answers.rev().find(|span| span.outcome == PassOutcome::Done && span.end <= now)?;
    Some((answer.frame, answer.end - answer.frame))
}

impl PanelView for Timeline {
    fn title(&self) -> &'static str {
        "Timeline"
    }

    fn is_wide(&self) -> bool {
        true
    }

    /// Each lane has a heading, and the cycles have a row at the foot.
    fn height(&self, session: &Session) -> f32 {
        let stages = session.runs.iter().flat_map(|run| stages(run.setup.agent.kind));
        LOWEST_ROW * (1 + session.runs.len() + stages.filter(|stage| **stage != PipelineStage::TimePath).count()) as f32
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let height = ui.available_height().max(self.height(session));
        ScrollArea::vertical().show(ui, |ui| Self::chart(ui, session, vec2(ui.available_width(), height)));
    }
}

impl Timeline {
    fn chart(ui: &mut Ui, session: &Session, size: Vec2) {
        let (response, painter) = ui.allocate_painter(size, Sense::hover());
        let (area, theme, now) =
            (response.on_hover_text_at_pointer(HINT).rect, Theme::of(ui.ctx()), session.playback.t());
        // Timing the path takes no time of its own: it is part of `replan`.
        let rows_of =
            |kind| stages(kind).iter().copied().filter(|stage| *stage != PipelineStage::TimePath).collect::<Vec<_>>();
        let lanes = session.runs.iter().enumerate().filter_map(|(lane, run)| {
            run.report().agent.as_ref()?;
            Some((lane, run, &run.report().description.timeline, rows_of(run.setup.agent.kind)))
        });
        let lanes: Vec<_> = lanes.filter(|(.., rows)| !rows.is_empty()).collect();
        if lanes.is_empty() {
            painter.text(
                area.center(),
                Align2::CENTER_CENTER,
                "No agent is watching for a hand.",
                FontId::proportional(12.0),
                theme.weak,
            );
            return;
        }
        let slowest = lanes.iter().map(|(_, run, ..)| {
            let agent = &run.setup.agent;
            let thinking = match agent.kind {
                Kind::Classical => agent.detect.0 + agent.model.0 + agent.replan.0,
                Kind::Reactive => agent.detect.0 + agent.solve.0,
                _ if agent.chunking == Chunking::Latest => agent.inference.0,
                _ => agent.inference.0 + f64::from(agent.chunk) / agent.rate.0 / 2.0,
            };
            run.setup.camera.latency + thinking
        });
        let shown = (3.0 * slowest.fold(0.2, f64::max) * 5.0).ceil() / 5.0;
        let count: usize = lanes.iter().map(|(.., rows)| rows.len() + 1).sum();
        let height = (area.height() / (count + 1) as f32).min(22.0);
        let mut chart = Chart {
            painter,
            theme,
            row: Rect::from_min_size(area.min, vec2(area.width(), height)),
            from: now - shown,
            now,
        };

        for (lane, run, timeline, rows) in lanes {
            let answer = newest_answer(timeline, now);
            let took = answer.map(|(_, took)| {
                let cycles = (took / CYCLE).round();
                format!("frame to motion: {:.0} ms, {cycles} cycle{}", 1e3 * took, if cycles == 1.0 { "" } else { "s" })
            });
            chart.heading(&run.setup.name, &took.unwrap_or_default(), lane);
            for stage in rows {
                chart.stage(
                    stage,
                    timeline.iter().filter(|span| span.stage == stage),
                    answer.map(|(frame, _)| frame),
                    lane,
                );
            }
        }
        chart.cycles();
    }
}

/// Chunks that play at once are drawn one under another: each on the first rung that is free when it starts.
fn rungs(spans: &[&Span]) -> Vec<usize> {
    let mut busy_until: Vec<f64> = Vec::new();
    let mut place = |span: &&Span| {
        let rung = busy_until.iter().position(|&end| end <= span.start + 1e-9).unwrap_or(busy_until.len());
        busy_until.resize(busy_until.len().max(rung + 1), 0.0);
        busy_until[rung] = span.end;
        rung
    };
    spans.iter().map(&mut place).collect()
}

/// Drawn a row at a time, from the top.
struct Chart {
    painter: Painter,
    theme: Theme,
    row: Rect,
    from: f64,
    now: f64,
}

impl Chart {
    fn x(&self, t: f64) -> f32 {
        remap(
            t.clamp(self.from, self.now),
            self.from..=self.now,
            f64::from(self.row.min.x + LABELS)..=f64::from(self.row.max.x),
        ) as f32
    }

    /// Labels this row, moves on to the next, and returns this one's track.
    fn track(&mut self, label: &str) -> Rect {
        let (row, font) = (self.row, FontId::proportional((self.row.height() - 3.0).clamp(SMALLEST_TYPE, 11.0)));
        self.painter.text(
            pos2(row.min.x + LABELS - 5.0, row.center().y),
            Align2::RIGHT_CENTER,
            label,
            font,
            self.theme.weak,
        );
        self.row = row.translate(vec2(0.0, row.height()));
        let track = row.with_min_x(row.min.x + LABELS).shrink2(vec2(0.0, 1.0));
        self.painter.rect_filled(track, 2.0, self.theme.card);
        track
    }

    fn heading(&mut self, name: &str, note: &str, lane: usize) {
        self.painter.text(self.row.left_center(), Align2::LEFT_CENTER, name, bold(11.5), self.theme.lane_text(lane));
        self.painter.text(
            self.row.right_center(),
            Align2::RIGHT_CENTER,
            note,
            FontId::proportional(11.0),
            self.theme.text,
        );
        self.row = self.row.translate(vec2(0.0, self.row.height()));
    }

    fn stage<'a>(
        &mut self,
        stage: PipelineStage,
        spans: impl Iterator<Item = &'a Span>,
        followed: Option<f64>,
        lane: usize,
    ) {
        let track = self.track(stage.name()).shrink2(vec2(0.0, 1.5));
        let spans: Vec<&Span> = spans.filter(|span| span.end >= self.from && span.start <= self.now).collect();
        let rungs = if stage == PipelineStage::Actions { rungs(&spans) } else { vec![0; spans.len()] };
        let height = track.height() / rungs.iter().max().map_or(1.0, |top| (top + 1) as f32);
        let mut spans: Vec<(&Span, usize)> = spans.into_iter().zip(rungs).collect();
        spans.sort_by_key(|(span, _)| Some(span.frame) == followed);
        for (span, rung) in spans {
            let top = track.top() + height * rung as f32;
            let (left, right) = (self.x(span.start), self.x(span.end));
            let bar = Rect::from_x_y_ranges(left..=(right - 1.0).max(left + 2.0), top..=top + height);
            let colour = match span.outcome {
                PassOutcome::Dropped if span.end == span.start => {
                    self.painter.circle_filled(bar.center(), 1.6, self.theme.weak);
                    continue;
                }
                PassOutcome::Dropped => self.theme.weak.gamma_multiply(0.5),
                PassOutcome::Failed => self.theme.bad,
                PassOutcome::Done if Some(span.frame) == followed => lane_colour(lane),
                PassOutcome::Done => lane_colour(lane).gamma_multiply(0.3),
            };
            self.painter.rect_filled(bar, 1.5, colour);
        }
    }

    fn cycles(&mut self) {
        let track = self.track("10 ms cycle");
        let ticks = (self.from / CYCLE).ceil() as i64..=(self.now / CYCLE) as i64;
        for tick in ticks.take(400) {
            self.painter.vline(self.x(tick as f64 * CYCLE), track.y_range().shrink(2.5), (1.0, self.theme.weak));
        }
    }
}
