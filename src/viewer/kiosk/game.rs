//! One visitor's game: the levels so far, and the catch to show again.

use crate::viewer::session::Session;

/// The best catch is played from this long before it until this long after, at this speed.
const REPLAY: [f64; 2] = [0.7, 0.25];
const REPLAY_SPEED: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    /// Nobody is there, and the loop plays.
    Attract,
    /// The visitor has the slider, and has last put it here.
    Slide(Option<f64>),
    /// A level is about to begin.
    Countdown,
    /// The visitor has the hand.
    Round,
    /// The game's score is up.
    Score,
    Teach(Stint),
}

/// How far a visitor has got with teaching the robot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stint {
    /// It waits for a finger to come down.
    Asking,
    Showing,
    /// The demonstration has reached the goal.
    Shown,
    Learning,
    Trying,
}

#[derive(Default)]
pub struct Game {
    pub level: usize,
    /// Whether a hand at the webcam began it.
    pub is_touchless: bool,
    /// For each lane, in the levels that have ended.
    earlier: Vec<usize>,
    pub best: Option<Catch>,
    /// The run that the best catch was in, until it is shown.
    pub best_run: Option<Session>,
}

/// The best is the first in the hardest level that had any.
#[derive(Clone, Copy)]
pub struct Catch {
    pub level: usize,
    t: f64,
}

impl Game {
    /// Counts the catches of a level that has ended. Says whether the best is among them.
    pub fn end_level(&mut self, session: &Session) -> bool {
        self.earlier.resize(session.runs.len(), 0);
        for (total, run) in self.earlier.iter_mut().zip(&session.runs) {
            *total += run.history.contacts.len();
        }
        let first = |lane: usize| Some(Catch { level: self.level, t: *session.runs[lane].history.contacts.first()? });
        let best = (0..session.runs.len()).filter_map(first).min_by(|a, b| a.t.total_cmp(&b.t));
        self.best = best.or(self.best);
        best.is_some()
    }

    /// A lane's catches so far.
    pub fn catches(&self, lane: usize, phase: Phase, session: &Session) -> usize {
        let now = if phase == Phase::Round { session.runs[lane].history.contacts.len() } else { 0 };
        self.earlier.get(lane).unwrap_or(&0) + now
    }

    pub fn score(&self) -> usize {
        self.earlier.iter().sum()
    }

    /// The lane that was caught more than any other.
    pub fn easiest(&self) -> Option<usize> {
        let beats_all = |&lane: &usize| self.earlier.iter().filter(|&&other| other >= self.earlier[lane]).count() == 1;
        (0..self.earlier.len()).find(beats_all).filter(|_| self.earlier.len() > 1)
    }
}

impl Catch {
    /// Keeps `session`, which it is in, going slowly round the moment.
    pub fn replay(&self, session: &mut Session) {
        if session.is_at_end() || session.playback.t() > self.t + REPLAY[1] {
            session.seek(self.t - REPLAY[0]);
            (session.playback.playing, session.playback.speed) = (true, REPLAY_SPEED);
        }
    }
}
