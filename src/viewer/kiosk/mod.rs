//! The screen for a stand: a playlist in a loop, which any touch takes over and which idleness resets.
//!
//! Each turn, of the loop or of a visitor, gets a new [`Session`] made from the entry's own scene. So nothing that a
//! visitor does outlasts the visit, and nothing piles up over a day.

mod entry;
mod frame;
mod game;
mod lanes;
mod phrase;
mod playlist;
mod raised_hand;
mod scores;
mod soak;
mod teach;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_teaching;
#[cfg(test)]
mod tests_of_the_playlists;
#[cfg(test)]
mod tests_of_the_webcam;
mod touch;
mod type_setting;

use std::time::Duration;

use bevy_egui::egui::{Key, Modifiers, TouchId, Ui, UiBuilder};
use entry::{Entry, Level, Offer};
use frame::Layout;
use game::{Catch, Game, Phase, Stint};
pub use playlist::Playlist;
use raised_hand::RaisedHand;
use scores::Scores;
pub use soak::soak;

use super::app::{Requests, Screen};
use super::session::{Handle, Run, Session};
use super::stage::Stage;
use super::theme;
use super::webcam::Webcam;
use crate::input::{Error, Result};

/// Real seconds for which the end of a run stays up.
const REST: f64 = 2.0;
/// And that a visitor's verdict does, and that are counted down before a level.
const VERDICT: f64 = 4.0;
const COUNTDOWN: f64 = 3.0;

pub struct Kiosk {
    playlist: Playlist,
    index: usize,
    session: Session,
    stage: Stage,
    phase: Phase,
    /// Real seconds since the phase began, since the last touch, and since the run ended.
    age: f64,
    untouched: f64,
    rested: f64,
    /// Whether the run's divergence has been logged.
    logged: bool,
    /// Whether the slider has moved since the finger came down.
    slid: bool,
    /// Whether the visitor is waiting to see how their setting ends. That is no idleness, however slow the machine is.
    is_watching: bool,
    /// The finger that came down last, while it stays.
    finger: Option<TouchId>,
    webcam: Webcam,
    raised: RaisedHand,
    game: Game,
    scores: Scores,
    /// The time that a frame may spend on simulation.
    budget: Duration,
    log: Box<dyn FnMut(&str)>,
}

impl Kiosk {
    /// Starts the loop at the entry `first`, counted from 1. `log` takes a line for the staff.
    pub fn new(playlist: Playlist, first: usize, log: impl FnMut(&str) + 'static) -> Result<Self> {
        let count = playlist.entries.len();
        let index = first.checked_sub(1).filter(|&index| index < count);
        let index = index.ok_or_else(|| Error::new(format!("there is no entry {first}: choose from 1 to {count}")))?;
        let session = session_for(&playlist, index, None)?;
        let mut stage = Stage::new(&session);
        stage.hands_on = false;
        let (age, untouched, rested, logged, slid, game, scores, budget) = Default::default();
        let (phase, log) = (Phase::Attract, Box::new(log));
        Ok(Self {
            playlist,
            index,
            session,
            stage,
            phase,
            age,
            untouched,
            rested,
            logged,
            slid,
            is_watching: false,
            finger: None,
            webcam: Webcam::default(),
            raised: RaisedHand::default(),
            game,
            scores,
            budget,
            log,
        })
    }

    /// With the day's best scores from before a restart, and storing new ones.
    pub fn keeping_scores(self) -> Self {
        Self { scores: Scores::kept(), ..self }
    }

    fn entry(&self) -> &Entry {
        &self.playlist.entries[self.index]
    }

    fn levels(&self) -> &[Level] {
        match &self.entry().offer {
            Offer::Hand(levels) => levels,
            Offer::Slider(_) | Offer::Teach(_) => &[],
        }
    }

    /// Starts an entry afresh: its loop, or a level of its game. One that has lost a file since it was checked is logged
    /// and passed over. Returns the session that was on the screen.
    fn begin(&mut self, index: usize, level: Option<usize>) -> Option<Session> {
        (self.age, self.rested, self.logged, self.slid, self.is_watching) = Default::default();
        if level.is_none_or(|level| level == 0) {
            self.game = Game::default();
        }
        let count = self.playlist.entries.len();
        let others = (1..count).map(|ahead| ((index + ahead) % count, None));
        for (index, level) in [(index, level)].into_iter().chain(others) {
            match session_for(&self.playlist, index, level) {
                Ok(session) => {
                    let old = std::mem::replace(&mut self.session, session);
                    self.index = index;
                    self.phase = if level.is_some() { Phase::Countdown } else { Phase::Attract };
                    self.game.level = level.unwrap_or(0);
                    self.stage.reframe(&self.session);
                    return Some(old);
                }
                Err(error) => (self.log)(&format!("passing over entry {}: {error}", index + 1)),
            }
        }
        self.phase = Phase::Attract;
        None
    }

    fn start_game(&mut self, index: usize) {
        // The tiles are where they were, until they are drawn again.
        let lenses = self.stage.lenses.clone();
        self.begin(index, Some(0));
        (self.untouched, self.stage.lenses) = (0.0, lenses);
        // A round with no levels has no countdown.
        if self.phase == Phase::Countdown && self.levels()[0].words.is_none() {
            self.start_round();
        }
    }

    /// The hand is the visitor's from the first tick, before its script can move it.
    fn start_round(&mut self) {
        self.phase = Phase::Round;
        let rest = self.session.run().setup.hands[0].from;
        self.session.steer(Handle::Hand(0), rest);
    }

    fn end_level(&mut self) {
        let has_best = self.game.end_level(&self.session);
        if self.game.level + 1 < self.levels().len() {
            let ended = self.begin(self.index, Some(self.game.level + 1));
            if has_best {
                self.game.best_run = ended;
            }
            return;
        }
        if let Some(best_run) = self.game.best_run.take().filter(|_| !has_best) {
            self.session = best_run;
        }
        if let Err(cause) = self.scores.enter(&self.playlist.entries[self.index].title, self.game.score()) {
            (self.log)(&format!("the scores will not last through a restart: {cause}"));
        }
        (self.phase, self.age, self.untouched) = (Phase::Score, 0.0, 0.0);
    }

    /// The catch that the end screen shows again. A round with no levels has no words to explain one.
    fn replayed(&self) -> Option<Catch> {
        self.game.best.filter(|best| self.phase == Phase::Score && self.levels()[best.level].words.is_some())
    }

    /// Whether the visitor's setting or pupil has won, once its run has ended.
    fn has_won(&self) -> Option<bool> {
        let goal = match (&self.entry().offer, self.phase) {
            (Offer::Slider(dial), Phase::Slide(Some(_))) => dial.win.as_ref().map(|(win, lane)| (win, *lane)),
            (Offer::Teach(teaching), Phase::Teach(Stint::Trying)) => Some((&teaching.win, 0)),
            _ => None,
        };
        let (win, lane) = goal.filter(|_| self.rested > 0.0 && !self.slid)?;
        let run = &self.session.runs[lane];
        Some(win.judge(&run.setup.name, &run.latest().metrics, run.failure().is_none()).is_passed())
    }

    /// Goes to the entry `by` places further round the loop.
    fn turn(&mut self, by: isize) {
        let index = (self.index as isize + by).rem_euclid(self.playlist.entries.len() as isize);
        self.begin(index as usize, None);
        self.untouched = 0.0;
    }

    /// Plays the run again as it now is. The lanes share one clock, so they all start again together.
    fn play_again(&mut self) {
        self.session.restart();
        (self.rested, self.logged) = Default::default();
    }

    /// Logs each lane that has diverged, once a run. Returns whether there is one.
    fn note_divergence(&mut self) -> bool {
        let session = &self.session;
        let diverged = session
            .runs
            .iter()
            .filter_map(|run| Some((&run.setup.name, diverged(run, session)?, run.failure()?.fault())));
        let mut any = false;
        for (lane, t, fault) in diverged {
            any = true;
            if !self.logged {
                let (entry, scene) = (self.index + 1, &session.scene.text().name);
                let what = fault.map_or("diverged".to_owned(), |fault| format!("failed ({fault})"));
                (self.log)(&format!("entry {entry} ({scene}): lane `{lane}` {what} at {t:.3} s, and starts again"));
            }
        }
        self.logged |= any;
        any
    }
}

fn session_for(playlist: &Playlist, index: usize, level: Option<usize>) -> Result<Session> {
    let entry = &playlist.entries[index];
    let mut session = match (&entry.offer, level) {
        (Offer::Hand(levels), Some(level)) => Session::new(levels[level].scene.clone())?,
        _ => Session::new(entry.scene.clone())?,
    };
    session.plots.clear();
    (session.playback.looping, session.playback.playing) = (false, level.is_none());
    // Slow motion with no word to explain it would look like a fault.
    session.playback.replay_contacts = level.is_none() && playlist.words.replay.is_some();
    Ok(session)
}

/// When a lane diverged, if the screen has got that far.
fn diverged(run: &Run, session: &Session) -> Option<f64> {
    run.failed_at().filter(|t| session.playback.t() >= t - run.setup.timestep)
}

impl Screen for Kiosk {
    fn advance(&mut self, elapsed: f64, budget: Duration) {
        (self.age, self.untouched, self.budget) = (self.age + elapsed, self.untouched + elapsed, budget);
        self.follow_the_webcam(elapsed);
        if let Some(catch) = self.replayed() {
            catch.replay(&mut self.session);
        }
        self.session.advance(elapsed, budget);
        let diverged = self.note_divergence();
        let finished = self.session.is_at_end() && self.session.runs.iter().all(Run::finished);
        self.rested = if diverged || finished || self.session.is_still() { self.rested + elapsed } else { 0.0 };
        if self.is_watching {
            (self.untouched, self.is_watching) = (0.0, self.rested == 0.0);
        }
        match self.phase {
            Phase::Attract if self.rested > REST && self.age >= self.playlist.stay => self.turn(1),
            Phase::Round if finished && !diverged => self.end_level(),
            phase if phase != Phase::Attract && self.untouched > self.playlist.idle => self.turn(0),
            Phase::Teach(stint) => self.go_on_teaching(stint),
            Phase::Countdown if self.age >= COUNTDOWN => self.start_round(),
            Phase::Round if self.rested > REST => drop(self.begin(self.index, Some(self.game.level))),
            Phase::Attract | Phase::Slide(_) if self.rested > self.has_won().map_or(REST, |_| VERDICT) => {
                self.play_again()
            }
            _ => {}
        }
    }

    fn show(&mut self, ui: &mut Ui) -> Requests {
        theme::fit_to_window(ui.ctx(), 1280.0);
        let layout = Layout::new(ui.available_rect_before_wrap(), self.webcam.is_wanted());
        self.take_touch(ui.ctx(), &layout);
        self.draw_frame(ui.painter(), &layout);
        self.draw_webcam(ui.painter(), &layout);
        let (entry, words) = (&self.playlist.entries[self.index], &self.playlist.words);
        let is_replaying = self.replayed().is_some() || self.session.playback.is_replaying();
        let captions =
            lanes::Captions { entry, words, phase: self.phase, game: &self.game, is_replaying, unit: layout.unit };
        self.stage.flashes = matches!(self.phase, Phase::Attract | Phase::Slide(_));
        let mut stage = ui.new_child(UiBuilder::new().max_rect(layout.stage));
        self.stage.show(&mut stage, &mut self.session, |canvas, session| captions.draw(canvas, session));
        self.draw_countdown(ui.painter(), &layout);
        self.draw_loss(ui.painter(), &layout);
        let quit = ui.input_mut(|input| input.consume_key(Modifiers::CTRL | Modifiers::SHIFT, Key::Q));
        Requests { full_screen: None, busy: true, quit, capture: None }
    }

    fn session_and_stage(&mut self) -> (&mut Session, &mut Stage) {
        (&mut self.session, &mut self.stage)
    }
}
