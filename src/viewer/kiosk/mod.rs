//! The screen for a stand: a playlist in a loop, which any touch takes over and which idleness resets.
//!
//! Each turn, of the loop or of a visitor, gets a new [`Session`] made from the entry's own scene. So nothing that a
//! visitor does outlasts the visit, and nothing piles up over a day.

mod entry;
mod frame;
mod lanes;
mod playlist;
mod soak;
#[cfg(test)]
mod tests;
mod touch;
mod type_setting;

use std::time::Duration;

use bevy_egui::egui::{Key, Modifiers, Ui, UiBuilder};
use entry::{Entry, Offer};
use frame::Layout;
pub use playlist::Playlist;
pub use soak::soak;

use super::app::{Requests, Screen};
use super::session::{Run, Session};
use super::stage::Stage;
use super::theme;
use crate::input::{Error, Result};

/// Real seconds for which the end of a run stays up.
const REST: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    /// Nobody is there, and the loop plays.
    Attract,
    /// The visitor has the slider, and has last put it here.
    Slide(Option<f64>),
    /// The visitor has the hand.
    Round,
    /// The round's score is up.
    Score,
}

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
    /// Each entry's best score since the stand was switched on.
    best: Vec<usize>,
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
        let session = session_for(&playlist, index, Phase::Attract)?;
        let mut stage = Stage::new(&session);
        stage.hands_on = false;
        let (age, untouched, rested, logged, slid, budget) = Default::default();
        let (phase, best, log) = (Phase::Attract, vec![0; count], Box::new(log));
        Ok(Self { playlist, index, session, stage, phase, age, untouched, rested, logged, slid, best, budget, log })
    }

    fn entry(&self) -> &Entry {
        &self.playlist.entries[self.index]
    }

    /// Starts an entry afresh. One that has lost a file since it was checked is logged and passed over.
    fn begin(&mut self, index: usize, phase: Phase) {
        let count = self.playlist.entries.len();
        let others = (1..count).map(|ahead| ((index + ahead) % count, Phase::Attract));
        for (index, phase) in [(index, phase)].into_iter().chain(others) {
            match session_for(&self.playlist, index, phase) {
                Ok(session) => {
                    (self.index, self.phase, self.session) = (index, phase, session);
                    self.stage.reframe(&self.session);
                    break;
                }
                Err(error) => (self.log)(&format!("passing over entry {}: {error}", index + 1)),
            }
        }
        (self.age, self.untouched, self.rested, self.logged, self.slid) = Default::default();
    }

    /// Goes to the entry `by` places further round the loop.
    fn turn(&mut self, by: isize) {
        let index = (self.index as isize + by).rem_euclid(self.playlist.entries.len() as isize);
        self.begin(index as usize, Phase::Attract);
    }

    /// Plays the run again as it now is. The lanes share one clock, so they all start again together.
    fn play_again(&mut self) {
        self.session.restart();
        (self.rested, self.logged) = Default::default();
    }

    /// The visitor's score so far: the catches in all lanes.
    fn score(&self) -> usize {
        self.session.runs.iter().map(catches).sum()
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

fn session_for(playlist: &Playlist, index: usize, phase: Phase) -> Result<Session> {
    let entry = &playlist.entries[index];
    let mut session = match (&entry.offer, phase) {
        (Offer::Hand(round), Phase::Round) => Session::new(round.clone())?,
        _ => Session::new(entry.scene.clone())?,
    };
    session.plots.clear();
    session.playback.looping = false;
    // Slow motion with no word to explain it would look like a fault.
    session.playback.replay_contacts = phase == Phase::Attract && playlist.words.replay.is_some();
    Ok(session)
}

fn catches(run: &Run) -> usize {
    run.history.contacts.len()
}

/// When a lane diverged, if the screen has got that far.
fn diverged(run: &Run, session: &Session) -> Option<f64> {
    run.failed_at().filter(|t| session.playback.t() >= t - run.setup.timestep)
}

impl Screen for Kiosk {
    fn advance(&mut self, elapsed: f64, budget: Duration) {
        (self.age, self.untouched, self.budget) = (self.age + elapsed, self.untouched + elapsed, budget);
        self.session.advance(elapsed, budget);
        let diverged = self.note_divergence();
        let finished = self.session.is_at_end() && self.session.runs.iter().all(Run::finished);
        self.rested = if diverged || finished || self.session.is_still() { self.rested + elapsed } else { 0.0 };
        match self.phase {
            Phase::Attract if self.rested > REST && self.age >= self.playlist.stay => self.turn(1),
            Phase::Round if finished && !diverged => {
                self.best[self.index] = self.best[self.index].max(self.score());
                (self.phase, self.age, self.untouched) = (Phase::Score, 0.0, 0.0);
            }
            phase if phase != Phase::Attract && self.untouched > self.playlist.idle => self.turn(0),
            Phase::Round if self.rested > REST => {
                let untouched = self.untouched;
                self.begin(self.index, Phase::Round);
                self.untouched = untouched;
            }
            Phase::Attract | Phase::Slide(_) if self.rested > REST => self.play_again(),
            _ => {}
        }
    }

    fn show(&mut self, ui: &mut Ui) -> Requests {
        theme::fit_to_window(ui.ctx(), 1280.0);
        let layout = Layout::new(ui.available_rect_before_wrap());
        self.take_touch(ui.ctx(), &layout);
        self.draw_frame(ui.painter(), &layout);
        let (entry, words) = (&self.playlist.entries[self.index], &self.playlist.words);
        let captions = lanes::Captions { entry, words, phase: self.phase, unit: layout.unit };
        let mut stage = ui.new_child(UiBuilder::new().max_rect(layout.stage));
        self.stage.show(&mut stage, &mut self.session, |canvas, session| captions.draw(canvas, session));
        let quit = ui.input_mut(|input| input.consume_key(Modifiers::CTRL | Modifiers::SHIFT, Key::Q));
        Requests { full_screen: None, busy: true, quit, capture: None }
    }

    fn filmed(&mut self) -> (&mut Session, &mut Stage) {
        (&mut self.session, &mut self.stage)
    }
}
