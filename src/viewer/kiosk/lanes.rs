//! The words and numbers on each lane's tile.

use bevy_egui::egui::{Color32, FontId, Pos2, Rect, Vec2, pos2, vec2};

use super::entry::{Entry, Score};
use super::playlist::{Phrase, Words};
use super::type_setting::{fitted, number, origin, write};
use super::{Phase, catches, diverged};
use crate::agents::Activity;
use crate::scene::Overlay;
use crate::viewer::session::{Run, Session};
use crate::viewer::stage::Canvas;
use crate::viewer::theme::{bold, lane_colour};

pub struct Captions<'a> {
    pub entry: &'a Entry,
    pub words: &'a Words,
    pub phase: Phase,
    pub unit: f32,
}

impl Captions<'_> {
    pub fn draw(&self, canvas: &Canvas, session: &Session) {
        let (run, tile) = (&session.runs[canvas.lane], canvas.lens.tile);
        if diverged(run, session).is_some() {
            let room = vec2(0.85, 0.3) * tile.size();
            plate(canvas, tile.center(), room, &self.words.diverged, bold(30.0 * self.unit), canvas.theme.bad);
        } else {
            self.belief(canvas, session);
        }
        self.scores(canvas, run);
        // Last, so that nothing can cover the words that must be there.
        self.name(canvas, session);
    }

    /// The lane's name, and under it whatever a visitor must know so as not to be misled.
    fn name(&self, canvas: &Canvas, session: &Session) {
        let (run, tile, theme, unit) = (&session.runs[canvas.lane], canvas.lens.tile, canvas.theme, self.unit);
        let stripe = Rect::from_min_size(tile.min, vec2(tile.width(), 5.0 * unit));
        canvas.painter.rect_filled(stripe, 0.0, lane_colour(canvas.lane));
        let mut top = tile.top() + 10.0 * unit;
        let mut line = |words: &str, font: FontId, colour| {
            let room = vec2(tile.width() - 40.0 * unit, 1.3 * font.size);
            plate(canvas, pos2(tile.center().x, top + room.y / 2.0), room, words, font, colour);
            top += room.y + 4.0 * unit;
        };
        line(&self.entry.names[canvas.lane], bold(30.0 * unit), theme.lane_text(canvas.lane));
        let notes = [
            run.setup.disclaimer().map(|_| &self.words.scripted),
            self.words.ghost.as_ref().filter(|_| run.setup.ghost),
            self.words.replay.as_ref().filter(|_| session.playback.is_replaying()),
        ];
        notes.into_iter().flatten().for_each(|note| line(note, FontId::proportional(20.0 * unit), theme.text));
    }

    /// What the agent is doing, by its tip, and where it believes the hand to be.
    fn belief(&self, canvas: &Canvas, session: &Session) {
        let (run, theme, unit) = (&session.runs[canvas.lane], canvas.theme, self.unit);
        let Some(agent) = &run.report().agent else { return };
        let room = vec2(0.7 * canvas.lens.tile.width(), 32.0 * unit);
        let seen = agent.seen.as_ref().and_then(|frame| frame.first_hand());
        if let Some((words, seen)) = self.words.belief.as_ref().zip(seen)
            && let Some(at) = canvas.lens.project(&seen.centre).filter(|_| session.overlays.contains(&Overlay::Belief))
        {
            let below = at + vec2(0.0, canvas.points_for(seen.radius, &seen.centre) + 18.0 * unit);
            plate(canvas, below, room, words, FontId::proportional(17.0 * unit), theme.belief);
        }
        let doing = match agent.activity {
            Activity::Planning => &self.words.planning,
            Activity::Waiting(_) | Activity::Held => &self.words.waiting,
            Activity::Dodging => &self.words.dodging,
            _ => &None,
        };
        if let Some((words, tip)) = doing.as_ref().zip(canvas.lens.project(&run.now().tip)) {
            plate(canvas, tip - vec2(0.0, 64.0 * unit), room, words, bold(22.0 * unit), theme.text);
        }
    }

    /// In the bottom corners, clear of a hand that comes from the visitor's side.
    fn scores(&self, canvas: &Canvas, run: &Run) {
        let measured = |Score { metric, unit, .. }: &Score| match run.report().metrics.get(*metric) {
            Some(value) => number(value, unit.as_deref(), self.words),
            None => "–".to_owned(),
        };
        let scores: Vec<(String, &Phrase)> = match self.phase {
            Phase::Round | Phase::Score => vec![(catches(run).to_string(), &self.words.catches)],
            _ => self.entry.scores.iter().map(|score| (measured(score), &score.label)).collect(),
        };
        let (room, theme, unit) = (canvas.lens.tile.shrink(10.0 * self.unit), canvas.theme, self.unit);
        let size = vec2((170.0 * unit).min(0.48 * room.width()), (104.0 * unit).min(0.4 * room.height()));
        for ((value, label), left) in scores.into_iter().zip([room.left(), room.right() - size.x]) {
            let card = Rect::from_min_size(pos2(left, room.bottom() - size.y), size);
            canvas.painter.rect_filled(card, 10.0 * unit, theme.card.gamma_multiply(0.8));
            let (upper, lower) = card.shrink(6.0 * unit).split_top_bottom_at_fraction(0.68);
            // With a no-break space, the unit stays on its number's line.
            let value = value.replace(' ', "\u{a0}");
            let size = if value.chars().all(|c| c.is_ascii_digit()) { 54.0 } else { 36.0 };
            write(&canvas.painter, upper, &value, bold(size * unit), theme.lane_text(canvas.lane));
            write(&canvas.painter, lower, label, FontId::proportional(20.0 * unit), theme.text);
        }
    }
}

/// Words on a plate, as near to `centre` as the tile allows.
fn plate(canvas: &Canvas, centre: Pos2, room: Vec2, words: &str, font: FontId, colour: Color32) {
    let margin = vec2(0.4, 0.08) * font.size;
    let galley = fitted(&canvas.painter, words, font, colour, room);
    let inside = canvas.lens.tile.shrink2(galley.size() / 2.0 + margin);
    let rect = Rect::from_center_size(centre.max(inside.min).min(inside.max), galley.size());
    canvas.painter.rect_filled(rect.expand2(margin), margin.x, canvas.theme.card.gamma_multiply(0.75));
    canvas.painter.galley(origin(&galley, rect.center()), galley, colour);
}
