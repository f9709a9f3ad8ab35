//! "Teach the robot": a visitor shows it the way a few times, it learns while they watch, and it tries from a new place.

use std::cmp::Ordering;

use bevy_egui::egui::{Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, vec2};

use super::entry::{Offer, Teaching};
use super::frame::{Layout, bar, invitation};
use super::game::Stint;
use super::type_setting::write;
use super::{Kiosk, Phase};
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, bold};

/// A tip that is this share of the arm's reach from the goal is led the rest of the way.
const NEAR: f64 = 0.09;
/// Real seconds for which a demonstration that has reached the goal stays up.
const PRAISE: f64 = 1.0;
/// And for which the loss does at least, as a training may be over too soon to be seen.
const LOSS: f64 = 3.0;

impl Teaching {
    pub(super) fn caption(&self, stint: Stint) -> &str {
        match stint {
            Stint::Asking | Stint::Showing | Stint::Shown => &self.show,
            Stint::Learning => &self.learning,
            Stint::Trying => &self.win.text,
        }
    }
}

impl Kiosk {
    fn teaching(&self) -> Option<&Teaching> {
        if let Offer::Teach(teaching) = &self.entry().offer { Some(teaching) } else { None }
    }

    pub(super) fn start_teaching(&mut self) {
        let Some(Ok(mut session)) = self.teaching().map(|teaching| Session::new(teaching.blank.clone())) else {
            return;
        };
        session.plots.clear();
        (session.playback.looping, session.playback.replay_contacts) = (false, false);
        (self.session, self.untouched, self.rested) = (session, 0.0, 0.0);
        self.ask_for_a_demonstration();
    }

    /// Or learns, if there have been enough.
    fn ask_for_a_demonstration(&mut self) {
        let count = self.session.demonstrations().len();
        let stint = match self.teaching().and_then(|teaching| teaching.shows.get(count).cloned()) {
            Some(changes) => {
                self.session.begin_attempt(changes);
                Stint::Asking
            }
            None => {
                self.session.learn();
                self.session.playback.playing = false;
                Stint::Learning
            }
        };
        (self.phase, self.age, self.is_watching) = (Phase::Teach(stint), 0.0, stint == Stint::Learning);
    }

    /// A finger anywhere leads the tip, which needs no aiming.
    pub(super) fn lead_tip(&mut self, pointer: Pos2) {
        self.untouched = 0.0;
        if let Some(lens) = self.stage.lenses.first().filter(|lens| lens.tile.contains(pointer)) {
            let (point, normal) = self.session.leading_plane();
            self.session.lead(lens.unproject(pointer, &point, Some(normal)));
            self.phase = Phase::Teach(Stint::Showing);
        }
    }

    pub(super) fn go_on_teaching(&mut self, stint: Stint) {
        let run = self.session.run();
        // It is where the tip has been sent that counts, so that a way which gets stuck on the post ends too.
        let (goal, sent) =
            (run.first_goal().unwrap_or_default(), self.session.attempt().and_then(|it| it.way_ahead().next()));
        match stint {
            Stint::Showing if sent.is_some_and(|tip| (tip - goal).norm() < NEAR * run.setup.model.robot.reach()) => {
                // A pupil that was taught to stop anywhere near would often stop short.
                self.session.lead_straight_to(goal);
                (self.phase, self.age) = (Phase::Teach(Stint::Shown), 0.0);
            }
            Stint::Showing if run.finished() => self.ask_for_a_demonstration(),
            Stint::Shown if self.age > PRAISE => {
                self.session.keep_attempt();
                self.ask_for_a_demonstration();
            }
            Stint::Learning if self.age > LOSS && self.session.training().is_none() => {
                self.play_again();
                (self.phase, self.is_watching) = (Phase::Teach(Stint::Trying), true);
            }
            _ => {}
        }
    }

    /// Between the arrows.
    pub(super) fn teaching_footer(&self, painter: &Painter, layout: &Layout, teaching: &Teaching, beating: Color32) {
        let theme = Theme::of(painter.ctx());
        match self.phase {
            Phase::Teach(Stint::Learning) => {
                let share = self.session.training().unwrap_or(1.0);
                write(
                    painter,
                    layout.legend(),
                    &format!("{:.0} %", 100.0 * share),
                    bold(34.0 * layout.unit),
                    theme.text,
                );
                bar(painter, layout.track, share.into(), theme.good);
            }
            Phase::Teach(Stint::Trying) if !self.takes_presses() => {
                bar(painter, layout.track, self.session.playback.t() / self.session.duration(), theme.good);
            }
            Phase::Teach(Stint::Trying) => invitation(painter, layout, &self.playlist.words.again, beating),
            Phase::Teach(stint) => {
                let done = self.session.demonstrations().len() + usize::from(stint == Stint::Shown);
                for number in 0..teaching.shows.len() {
                    let along = number as f32 - (teaching.shows.len() - 1) as f32 / 2.0;
                    let radius =
                        f32::min(38.0 * layout.unit, layout.controls.width() / (3 * teaching.shows.len()) as f32);
                    let centre = layout.controls.center() + vec2(2.8 * radius * along, 0.0);
                    let (fill, rim, ink) = match number.cmp(&done) {
                        Ordering::Less => (theme.good, theme.good, theme.card),
                        Ordering::Equal => (theme.panel, beating, theme.text),
                        Ordering::Greater => (theme.panel, theme.weak, theme.weak),
                    };
                    painter.circle(centre, radius, fill, (5.0 * layout.unit, rim));
                    let room = Rect::from_center_size(centre, vec2(1.6, 1.6) * radius);
                    write(painter, room, &(number + 1).to_string(), bold(radius), ink);
                }
            }
            _ => invitation(painter, layout, &teaching.invite, beating),
        }
    }

    /// The training's own loss, from 0 to 1, in a corner of the lanes.
    pub(super) fn draw_loss(&self, painter: &Painter, layout: &Layout) {
        let Some(teaching) = self.teaching().filter(|_| self.phase == Phase::Teach(Stint::Learning)) else { return };
        let (theme, unit, losses) = (Theme::of(painter.ctx()), layout.unit, self.session.losses(0));
        let size = vec2(360.0, 220.0) * unit;
        let card = Rect::from_min_size(layout.stage.right_bottom() - size - vec2(4.0, 4.0) * unit, size);
        painter.rect_filled(card, 14.0 * unit, theme.card);
        let (label, plot) = card.shrink(16.0 * unit).split_top_bottom_at_fraction(0.22);
        write(painter, label, &teaching.loss, FontId::proportional(24.0 * unit), theme.text);
        painter.line(vec![plot.left_top(), plot.left_bottom(), plot.right_bottom()], (2.0 * unit, theme.weak));
        let steps = self.session.run().training().map_or(1.0, |training| training.learn.steps.into());
        let point =
            |&[step, loss]: &[f64; 2]| plot.lerp_inside(vec2((step / steps) as f32, 1.0 - loss.min(1.0) as f32));
        painter.add(Shape::line(losses.iter().map(point).collect(), Stroke::new(5.0 * unit, theme.good)));
    }
}
