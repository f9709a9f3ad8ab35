//! Teaching by hand. A try is led a row at a time, and if it is kept, it joins the scene's `learn.shown`.
//!
//! Time runs only while the arm is being moved. A pause would be learned as "here, stay", and the pupil would stop there.

use nalgebra::Vector3;
use toml::{Table, Value};

use super::Session;
use super::leader::Leader;
use crate::input::{Error, Real, Result, Seconds};
use crate::kinematics::plane_of;
use crate::scene::overrides::{flatten, lookup};
use crate::scene::{Override, Scene, Setup, Shown};

const KEY: &str = "learn.shown";
/// Seconds between the rows of a demonstration.
const ROW: f64 = 0.05;
/// A demonstration ends with this many seconds at rest, from which the pupil learns to stop.
const REST: f64 = 0.5;
/// A person may take this many times the scene's duration.
const PATIENCE: f64 = 3.0;

/// A try that has been neither kept nor discarded.
pub struct Attempt {
    pub(super) lane: usize,
    pub(super) shown: Shown,
    /// When the run ends.
    until: f64,
    leader: Leader,
}

impl Attempt {
    pub fn has_moved(&self) -> bool {
        self.end() > self.shown.from.0
    }

    /// Whether the arm is still catching up with the pointer.
    pub fn is_moving(&self) -> bool {
        self.leader.can_fill(ROW) && self.has_time()
    }

    pub fn is_correction(&self) -> bool {
        self.shown.from.0 > 0.0
    }

    /// The way that the tip has been sent, and has yet to go.
    pub fn way_ahead(&self) -> impl Iterator<Item = Vector3<f64>> {
        self.leader.way_ahead()
    }

    pub(super) fn end(&self) -> f64 {
        self.shown.end()
    }

    fn has_time(&self) -> bool {
        self.end() + ROW <= self.until + 1e-9
    }

    fn add_row(&mut self) {
        self.leader.step(ROW);
        self.shown.moves.push(row(self.end() + ROW, &self.leader.q));
    }

    /// A lane of the scene, as it is in this try.
    pub(super) fn setup(&self, scene: &Scene, lane: usize) -> Result<Setup> {
        let seed = Override::new("seed", self.shown.seed as i64);
        let setup = scene.setup(lane, &[flatten(&self.shown.set), vec![seed]].concat())?;
        Ok(Setup { ticks: (self.until / setup.timestep).round() as u64, ..setup })
    }

    /// As a `[[learn.shown]]`.
    fn finish(mut self) -> Result<Value> {
        while !self.leader.has_arrived() && self.has_time() {
            self.add_row();
        }
        self.shown.moves.push(row(self.end() + REST, &self.leader.q));
        Value::try_from(&self.shown).map_err(Error::new)
    }
}

/// Rounded as it will be saved, so that what is led is just what is replayed.
fn row(t: f64, q: &[f64]) -> Vec<Real> {
    [t].iter().chain(q).map(|x| Real((x * 1e4).round() / 1e4 + 0.0)).collect()
}

impl Session {
    /// The lane that learns from demonstrations: the chosen one if it does, or else the first that does.
    pub fn taught_lane(&self) -> Option<usize> {
        let mut lanes = [self.lane].into_iter().chain(0..self.runs.len());
        self.attempt().map(|attempt| attempt.lane).or_else(|| lanes.find(|&lane| self.runs[lane].shown.is_some()))
    }

    /// Makes the chosen lane one that learns, and has been shown nothing yet.
    pub fn teach_by_hand(&mut self) {
        let lane = (self.runs.len() > 1).then_some(self.lane);
        self.edit(|scene| {
            scene.unset(lane, "agent.network");
            scene.apply_to(lane, Override::new("agent.kind", "network"))?;
            scene.apply_to(lane, Override::new(KEY, Vec::<Value>::new()))
        });
    }

    /// The tip's path in each.
    pub fn demonstrations(&self) -> &[Vec<Vector3<f64>>] {
        self.taught_lane().map_or(&[], |lane| self.runs[lane].demonstrations())
    }

    /// Whether there is anything to learn from.
    pub fn can_learn(&self) -> bool {
        self.taught_lane().and_then(|lane| self.runs[lane].training()).is_none_or(|training| !training.is_empty())
    }

    pub fn forget_demonstrations(&mut self) {
        self.change_demonstrations(Vec::clear);
        self.restart();
    }

    pub fn attempt(&self) -> Option<&Attempt> {
        self.attempt.as_ref()
    }

    /// Starts the lanes afresh with `set`, on a seed for each demonstration. They wait to be led.
    pub fn begin_attempt(&mut self, set: Vec<Override>) {
        self.begin(self.demonstrations().len() as u64, set, Vec::new());
    }

    /// Corrects the policy from the cursor on. What it has commanded so far is replayed, and not learned from.
    pub fn take_over(&mut self) {
        let Some(lane) = self.taught_lane() else { return };
        let (history, rows) = (&self.runs[lane].history, (self.runs[lane].now().t / ROW + 1e-6) as u32);
        if self.is_waiting_to_learn() || self.is_untrained() || history.span()[0] > 0.0 {
            return self.begin_attempt(Vec::new());
        }
        let commanded = |t| row(t, &history.rows[history.index_at(t)].sample.wanted.q);
        self.begin(0, Vec::new(), (0..=rows).map(|k| commanded(f64::from(k) * ROW)).collect());
    }

    /// On the seed that is `later` than the scene's, and after `moves`, if there are any.
    fn begin(&mut self, later: u64, changes: Vec<Override>, mut moves: Vec<Vec<Real>>) {
        let Some(lane) = self.taught_lane().filter(|_| !self.is_watching()) else { return };
        let mut set = Table::new();
        let setup = self.scene.setup(lane, &changes).and_then(|setup| {
            // It must replay from where it began, wherever the scene starts by then.
            let start = Override::new("robot.start", setup.model.start.clone());
            changes.iter().chain([&start]).try_for_each(|change| change.apply(&mut set)).map(|()| setup)
        });
        let setup = match setup {
            Ok(setup) => setup,
            Err(error) => return self.refuse(error, None),
        };
        moves.extend(moves.is_empty().then(|| row(0.0, &setup.model.start)));
        let last: Vec<f64> = moves[moves.len() - 1].iter().map(|number| number.0).collect();
        let (from, leader) = (last[0], Leader::new(&setup, last[1..].to_vec()));
        let shown = Shown { seed: setup.seed + later, set, from: Seconds(from), moves };
        self.restart();
        self.attempt = Some(Attempt { lane, shown, until: from + (PATIENCE * setup.duration()).ceil(), leader });
        self.cancel_training();
        self.rerun();
        self.playback.cursor = from;
    }

    /// A point of the plane that the tip is led in, and its normal: a planar arm's own, or else a level one.
    pub fn leading_plane(&self) -> (Vector3<f64>, Vector3<f64>) {
        let run = &self.runs[self.taught_lane().unwrap_or(self.lane)];
        let (point, plane) = match &self.attempt {
            Some(Attempt { leader, .. }) => (leader.destination(), leader.plane),
            None => (run.now().tip, plane_of(&run.setup.model.robot)),
        };
        (point, plane.unwrap_or(Vector3::z()))
    }

    /// Sends the tip on to this point, after all those before it.
    pub fn lead(&mut self, to: Vector3<f64>) {
        self.with_leader(|leader| leader.send_tip(to));
    }

    /// The same, but it leaves out those that it has not got to.
    pub fn lead_straight_to(&mut self, to: Vector3<f64>) {
        self.with_leader(Leader::stop);
        self.lead(to);
    }

    /// Whether the tip can leave that plane.
    pub fn can_lift(&self) -> bool {
        self.taught_lane().is_some_and(|lane| plane_of(&self.runs[lane].setup.model.robot).is_none())
    }

    pub fn lift(&mut self, metres: f64) {
        self.with_leader(|leader| leader.send_tip(leader.destination() + metres * Vector3::z()));
    }

    pub fn has_gripper(&self) -> bool {
        self.taught_lane().is_some_and(|lane| self.runs[lane].setup.pick_place().is_some())
    }

    pub fn toggle_gripper(&mut self) {
        if let Some(grip) = self.taught_lane().and_then(|lane| Some(self.runs[lane].setup.pick_place()?.grip())) {
            self.with_leader(|leader| leader.toggle_gripper(grip.joint, [grip.closed, grip.open]));
        }
    }

    fn with_leader(&mut self, command: impl FnOnce(&mut Leader)) {
        if self.attempt.is_none() {
            self.take_over();
        }
        if let Some(attempt) = &mut self.attempt {
            command(&mut attempt.leader);
            self.playback.playing = true;
        }
    }

    /// Adds the try to the demonstrations. Nothing is trained until [`Session::learn`].
    pub fn keep_attempt(&mut self) {
        let Some(attempt) = self.attempt.take_if(|attempt| attempt.has_moved()) else { return };
        self.lane = attempt.lane;
        match attempt.finish() {
            Ok(shown) => self.change_demonstrations(|all| all.push(shown)),
            Err(error) => self.refuse(error, None),
        }
        self.restart();
        self.cancel_training();
    }

    pub fn discard_attempt(&mut self) {
        self.restart();
    }

    fn change_demonstrations(&mut self, change: impl FnOnce(&mut Vec<Value>)) {
        let Some(lane) = self.taught_lane() else { return };
        let keys = self.scene.keys(Some(lane));
        let mut all = lookup(&keys, KEY).and_then(Value::as_array).cloned().unwrap_or_default();
        change(&mut all);
        self.lane = lane;
        self.end_gesture();
        self.set_in_force(KEY, all);
        self.end_gesture();
    }

    /// Moves the cursor on by `elapsed` real seconds, but no further than the arm has been led.
    pub(super) fn lead_on(&mut self, elapsed: f64) {
        let Some(attempt) = &mut self.attempt else { return };
        let (run, wanted) = (&mut self.runs[attempt.lane], self.playback.cursor + elapsed * self.playback.speed);
        while attempt.end() < wanted && attempt.is_moving() && !run.finished() {
            attempt.add_row();
        }
        run.led = Some(attempt.shown.commands());
        self.playback.cursor = wanted.min(attempt.end());
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::scene::Metric;
    use crate::sim::Simulation;

    /// Leads the tip through these points, and keeps that.
    fn show(session: &mut Session, way: &[Vector3<f64>]) {
        way.iter().for_each(|&point| session.lead(point));
        while session.attempt().is_some_and(Attempt::is_moving) {
            session.advance(0.1, Duration::MAX);
        }
        session.keep_attempt();
    }

    #[test]
    fn what_is_led_is_learned_and_a_correction_joins_it_and_the_saved_scene_gives_the_same_run() {
        let mut session = Session::new(Scene::load("two_ways").unwrap()).unwrap();
        let goal = session.run().first_goal().unwrap();
        let beside_the_post = Vector3::new(0.27, 0.0, goal.z);
        session.forget_demonstrations();
        assert!(!session.can_learn());
        show(&mut session, &[beside_the_post, goal]);
        session.learn();
        session.run_to(0.5);
        session.take_over();
        assert!(session.attempt().is_some_and(Attempt::is_correction));
        show(&mut session, &[beside_the_post, goal]);
        assert_eq!(session.demonstrations().len(), 2);

        session.learn();
        session.run_to(session.duration());
        let metrics = &session.run().latest().metrics;
        assert_eq!([Metric::Goals, Metric::Knocks].map(|metric| metrics.get(metric)), [Some(1.0), Some(0.0)]);
        let saved = Scene::parse(&session.scene.for_results(None).unwrap()).unwrap();
        assert_eq!(&Simulation::new(&saved, "both ways").unwrap().finish().metrics, metrics);
    }
}
