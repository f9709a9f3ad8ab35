//! The words and numbers on each lane's tile.

use bevy_egui::egui::{Align2, Color32, FontId, Pos2, Rect, Shape, Vec2, pos2, vec2};

use super::diverged;
use super::entry::{Entry, Offer, Score};
use super::game::{Game, Phase};
use super::phrase::Phrase;
use super::playlist::Words;
use super::type_setting::{fitted, origin, rounded, write};
use crate::agents::Activity;
use crate::scene::Overlay;
use crate::viewer::canvas::Canvas;
use crate::viewer::session::{Run, Session};
use crate::viewer::stage::teach;
use crate::viewer::theme::{bold, lane_colour};

/// Simulated seconds for which a catch is cheered.
const CHEER: f64 = 0.9;

pub struct Captions<'a> {
    pub entry: &'a Entry,
    pub words: &'a Words,
    pub phase: Phase,
    pub game: &'a Game,
    pub is_replaying: bool,
    pub unit: f32,
}

impl Captions<'_> {
    /// What must be there comes first, and the rest finds room round it.
    pub fn draw(&self, canvas: &Canvas, session: &Session) {
        let (run, tile) = (&session.runs[canvas.lane], canvas.lens.tile);
        self.name(canvas, run);
        self.scores(canvas, session);
        if diverged(run, session).is_some() {
            let room = vec2(0.85, 0.3) * tile.size();
            plate(canvas, tile.center(), room, &self.words.diverged, bold(30.0 * self.unit), canvas.theme.bad);
        } else {
            self.belief(canvas, session);
        }
        if self.is_game() {
            self.cheer(canvas, run);
        }
        if matches!(self.entry.offer, Offer::Teach(_)) {
            self.lesson(canvas, session);
        }
    }

    /// The ways that the arm was shown, and while it is being shown, a ring on its tip.
    fn lesson(&self, canvas: &Canvas, session: &Session) {
        let (run, unit) = (&session.runs[canvas.lane], self.unit);
        teach::ways(canvas, session, 2.5 * unit);
        if session.attempt().is_some() {
            teach::ring(canvas, &run.now().tip, 1.5 * unit);
        }
    }

    fn is_game(&self) -> bool {
        matches!(self.phase, Phase::Countdown | Phase::Round | Phase::Score)
    }

    /// The lane's name, and under it whatever a visitor must know so as not to be misled.
    fn name(&self, canvas: &Canvas, run: &Run) {
        let (tile, theme, unit) = (canvas.lens.tile, canvas.theme, self.unit);
        let stripe = Rect::from_min_size(tile.min, vec2(tile.width(), 5.0 * unit));
        canvas.painter.rect_filled(stripe, 0.0, lane_colour(canvas.lane));
        let mut corner = tile.min + vec2(8.0, 12.0) * unit;
        let mut line = |words: &str, font: FontId, colour| {
            let margin = vec2(0.4, 0.08) * font.size;
            let galley =
                fitted(&canvas.painter, words, font.clone(), colour, vec2(tile.width() - 50.0 * unit, 1.3 * font.size));
            let rect = Rect::from_min_size(corner, galley.size() + 2.0 * margin);
            canvas.take(rect);
            canvas.draw_on_top([
                card(canvas, rect, margin.x),
                Shape::galley(origin(&galley, rect.center()), galley, colour),
            ]);
            corner.y = rect.bottom() + 3.0 * unit;
        };
        line(&self.entry.names[canvas.lane], bold(30.0 * unit), theme.lane_text(canvas.lane));
        let notes = [
            run.setup.disclaimer().map(|_| &self.words.scripted),
            self.words.ghost.as_ref().filter(|_| run.setup.ghost),
            self.words.replay.as_ref().filter(|_| self.is_replaying),
        ];
        for note in notes.into_iter().flatten() {
            line(note, FontId::proportional(18.0 * unit), theme.text);
        }
        let is_easiest = self.phase == Phase::Score && self.game.easiest() == Some(canvas.lane);
        if let Some(easier) = self.words.easier.as_ref().filter(|_| is_easiest) {
            line(easier, bold(26.0 * unit), theme.good);
        }
    }

    /// What the agent is doing, by its tip, and where it believes the hand to be.
    fn belief(&self, canvas: &Canvas, session: &Session) {
        let (run, theme, unit) = (&session.runs[canvas.lane], canvas.theme, self.unit);
        let Some(agent) = run.report().agent.as_ref().filter(|_| self.phase != Phase::Countdown) else { return };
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
        let highest = run.arm.chain().iter().map(|joint| joint.origin).max_by(|a, b| a.z.total_cmp(&b.z));
        if let Some((words, top)) = doing.as_ref().zip(highest.and_then(|point| canvas.lens.project(&point))) {
            plate(canvas, top - vec2(0.0, 44.0 * unit), room, words, bold(22.0 * unit), theme.text);
        }
    }

    /// A ring keeps the visitor's hand in sight behind the arm, and a "+1" rises from each catch.
    fn cheer(&self, canvas: &Canvas, run: &Run) {
        let (theme, unit) = (canvas.theme, self.unit);
        if let Some(Some(hand)) = run.now().hands.first() {
            canvas.ring(&hand.centre, canvas.points_for(1.2 * hand.radius, &hand.centre), (3.0 * unit, Color32::WHITE));
        }
        for &t in &run.history.contacts {
            let share = ((run.now().t - t) / CHEER) as f32;
            let hand = run.history.rows[run.history.index_at(t)].sample.hands.first().copied().flatten();
            let Some(at) =
                hand.and_then(|hand| canvas.lens.project(&hand.centre)).filter(|_| (0.0..1.0).contains(&share))
            else {
                continue;
            };
            let colour = theme.good.gamma_multiply(1.0 - share.powi(4));
            for spark in 0..10_u8 {
                let way = Vec2::angled(f32::from(spark) * std::f32::consts::TAU / 10.0);
                canvas.painter.circle_filled(
                    at + way * (30.0 + 90.0 * share.sqrt()) * unit,
                    7.0 * (1.0 - share) * unit,
                    colour,
                );
            }
            let risen = at - vec2(0.0, (70.0 + 50.0 * share) * unit);
            canvas.painter.circle_filled(risen, 36.0 * unit, colour);
            canvas.painter.text(risen, Align2::CENTER_CENTER, "+1", bold((34.0 * unit).floor()), theme.card);
        }
    }

    /// A score's number and its label. It is rounded away from a goal, so that it meets that just when the run does.
    fn measured<'a>(&self, score: &'a Score, run: &Run) -> (String, &'a Phrase) {
        let Some(value) = run.report().metrics.get(score.metric) else { return ("–".to_owned(), &score.label) };
        let win = if let Offer::Slider(dial) = &self.entry.offer { dial.win.as_ref() } else { None };
        let round = match win {
            Some((win, _)) if win.at_most.contains_key(&score.metric) => f64::ceil,
            Some((win, _)) if win.at_least.contains_key(&score.metric) => f64::floor,
            _ => f64::round,
        };
        let shown = rounded(value, score.unit.as_deref(), self.words, round);
        let label = score.singular.as_ref().filter(|_| shown == "1").unwrap_or(&score.label);
        (shown, label)
    }

    /// One above another, in the bottom right corner.
    fn scores(&self, canvas: &Canvas, session: &Session) {
        let scores: Vec<(String, &Phrase)> = if self.is_game() {
            vec![(self.game.catches(canvas.lane, self.phase, session).to_string(), &self.words.catches)]
        } else {
            self.entry.scores.iter().map(|score| self.measured(score, &session.runs[canvas.lane])).collect()
        };
        let (room, theme, unit) = (canvas.lens.tile.shrink(8.0 * self.unit), canvas.theme, self.unit);
        let size = vec2((150.0 * unit).min(0.48 * room.width()), (84.0 * unit).min(0.3 * room.height()));
        for ((value, label), up) in scores.into_iter().zip([1.0, 2.05]) {
            let rect = Rect::from_min_size(pos2(room.right() - size.x, room.bottom() - up * size.y), size);
            canvas.take(rect);
            canvas.painter.add(card(canvas, rect, 10.0 * unit));
            let (upper, lower) = rect.shrink(4.0 * unit).split_top_bottom_at_fraction(0.68);
            // With a no-break space, the unit stays on its number's line.
            let value = value.replace(' ', "\u{a0}");
            let size = if value.chars().all(|c| c.is_ascii_digit()) { 46.0 } else { 34.0 };
            write(&canvas.painter, upper, &value, bold(size * unit), theme.lane_text(canvas.lane));
            write(&canvas.painter, lower, label, FontId::proportional(20.0 * unit), theme.text);
        }
    }
}

fn card(canvas: &Canvas, rect: Rect, rounding: f32) -> Shape {
    Shape::rect_filled(rect, rounding, canvas.theme.card.gamma_multiply(0.95))
}

/// Words on a plate, as near to `centre` as is free.
fn plate(canvas: &Canvas, centre: Pos2, room: Vec2, words: &str, font: FontId, colour: Color32) {
    let margin = vec2(0.4, 0.08) * font.size;
    let galley = fitted(&canvas.painter, words, font, colour, room);
    let rect = canvas.free_place(centre, galley.size() + 2.0 * margin);
    canvas.draw_on_top([card(canvas, rect, margin.x), Shape::galley(origin(&galley, rect.center()), galley, colour)]);
}
