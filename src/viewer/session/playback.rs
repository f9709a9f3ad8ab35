//! The time cursor. The wall clock decides how far the lanes have been run, and never what they do.

use std::time::Duration;

use super::Session;
use crate::platform::Instant;

/// Simulated seconds that every lane is run for between looks at the wall clock.
const SLICE: f64 = 0.01;
/// Real seconds that the end of a run stays up before it plays again.
const REST: f64 = 2.0;
/// A contact is replayed from this long before it until this long after, at this speed.
const REPLAY: [f64; 2] = [0.45, 0.2];
const REPLAY_SPEED: f64 = 0.25;

pub struct Playback {
    pub playing: bool,
    pub speed: f64,
    /// Play again from the start at the end.
    pub looping: bool,
    /// Show each run's first contact again, slowly.
    pub replay_contacts: bool,
    /// Whether any real time has passed.
    pub has_played: bool,
    /// The time that the user wants to see.
    pub(super) cursor: f64,
    /// How far the lanes are to be run, so that plots are as long after an edit as before.
    pub(super) horizon: f64,
    /// The cursor, or as near as the lanes have got.
    shown: f64,
    rested: f64,
    /// When the slow replay that is under way ends.
    pub(super) replay_until: Option<f64>,
    pub(super) replayed: bool,
    /// Real seconds for which the lanes have been behind the cursor.
    behind: f64,
}

impl Playback {
    pub(super) fn new(speed: f64) -> Self {
        let (cursor, horizon, shown, rested, replay_until, replayed, behind) = Default::default();
        let speed = speed.clamp(0.01, 100.0);
        Self {
            playing: true,
            speed,
            looping: true,
            replay_contacts: true,
            has_played: false,
            cursor,
            horizon,
            shown,
            rested,
            replay_until,
            replayed,
            behind,
        }
    }

    /// The time on the screen.
    pub fn t(&self) -> f64 {
        self.shown
    }

    pub fn is_replaying(&self) -> bool {
        self.replay_until.is_some()
    }

    /// Whether the simulation is too slow for the speed that is asked.
    pub fn is_slowed(&self) -> bool {
        self.playing && self.behind > 0.5
    }
}

impl Session {
    /// Moves the cursor on by `elapsed` real seconds, and runs the lanes after it for at most about `budget`.
    pub fn advance(&mut self, elapsed: f64, budget: Duration) {
        self.playback.has_played |= elapsed > 0.0;
        self.train(budget);
        if self.playback.playing && !self.is_still() && self.has_reached(self.playback.cursor) {
            if self.attempt.is_some() { self.lead_on(elapsed) } else { self.play(elapsed) }
        }
        let end = if self.is_still() { 0.0 } else { self.attempt().map_or(self.duration(), |attempt| attempt.end()) };
        self.playback.cursor = self.playback.cursor.min(end);
        self.playback.horizon = self.playback.horizon.max(self.playback.cursor).min(end);
        self.catch_up(budget);
        self.mark(budget);

        let behind = !self.has_reached(self.playback.cursor);
        self.playback.behind = (self.playback.behind + if behind { elapsed } else { -elapsed / 2.0 }).clamp(0.0, 1.0);
        self.playback.shown = if behind { self.reached() } else { self.playback.cursor };
        self.runs.iter_mut().for_each(|run| run.look_at(self.playback.shown));
    }

    /// Whether the next frame will differ even if the user does nothing.
    pub fn is_busy(&self) -> bool {
        let waits = self.attempt().is_some_and(|attempt| !attempt.is_moving() && self.playback.cursor >= attempt.end());
        let is_moving = self.playback.playing && !self.is_still() && !waits;
        is_moving || !self.has_reached(self.playback.horizon) || self.is_marking() || self.is_training()
    }

    pub fn is_at_end(&self) -> bool {
        self.playback.cursor >= self.end() - 1e-9
    }

    /// Pauses at the time `t`.
    pub fn seek(&mut self, t: f64) {
        self.playback.playing = false;
        self.go_to(t);
    }

    /// Plays from the start, with empty plots. A try that was being led is dropped.
    pub fn restart(&mut self) {
        self.release();
        self.attempt = None;
        self.rerun();
        let playback = &mut self.playback;
        (playback.cursor, playback.horizon, playback.rested) = (0.0, 0.0, 0.0);
        (playback.playing, playback.replay_until, playback.replayed) = (true, None, false);
    }

    pub fn toggle_playing(&mut self) {
        self.playback.playing ^= true;
        if self.playback.playing && self.is_at_end() {
            self.again();
        }
    }

    fn go_to(&mut self, t: f64) {
        let playback = &mut self.playback;
        (playback.cursor, playback.rested, playback.replay_until) = (t.max(0.0), 0.0, None);
        if self.runs.iter().any(|run| t.max(0.0) < run.history.span()[0]) {
            self.playback.horizon = t;
            self.rerun();
        }
    }

    /// A race is run afresh, so that its score starts from nothing and the hand can be taken at once.
    fn again(&mut self) {
        if self.runs.iter().any(|run| !run.setup.hands.is_empty()) { self.restart() } else { self.go_to(0.0) }
    }

    fn play(&mut self, elapsed: f64) {
        if self.is_at_end() {
            self.playback.rested += elapsed;
            self.playback.playing = self.playback.looping;
            if self.playback.rested > REST && !self.is_watching() {
                self.again();
            }
            return;
        }
        let first_contact = self.runs.iter().filter_map(|run| run.history.contacts.first().copied()).reduce(f64::min);
        let playback = &mut self.playback;
        let before = playback.cursor;
        playback.cursor += elapsed * playback.speed * if playback.is_replaying() { REPLAY_SPEED } else { 1.0 };
        playback.replay_until.take_if(|until| playback.cursor >= *until);
        if let Some(contact) = first_contact.filter(|_| playback.replay_contacts && !playback.replayed)
            && (contact + REPLAY[1]..contact + 1.0).contains(&before)
        {
            (playback.replayed, playback.replay_until) = (true, Some(before));
            playback.cursor = (contact - REPLAY[0]).max(0.0);
        }
    }

    fn catch_up(&mut self, budget: Duration) {
        let (began, horizon) = (Instant::now(), self.playback.horizon);
        if self.has_reached(horizon) {
            return;
        }
        loop {
            let step = self.runs.iter().map(|run| run.setup.timestep).fold(0.0, f64::max);
            let next = (self.reached() + step.max(SLICE.min(100.0 * step))).min(horizon);
            self.runs.iter_mut().for_each(|run| run.run_to(next));
            if self.has_reached(horizon) || began.elapsed() > budget {
                break;
            }
        }
        self.runs.iter_mut().for_each(super::Run::sum_up);
    }

    fn has_reached(&self, t: f64) -> bool {
        self.runs.iter().all(|run| run.has_reached(t))
    }

    /// How far the slowest lane that is still running has got.
    fn reached(&self) -> f64 {
        self.runs.iter().filter(|run| !run.finished()).map(|run| run.history.span()[1]).fold(self.duration(), f64::min)
    }

    /// The duration, or sooner if every lane has diverged.
    fn end(&self) -> f64 {
        self.runs.iter().map(|run| run.failed_at().unwrap_or(run.setup.duration())).fold(0.0, f64::max)
    }
}
