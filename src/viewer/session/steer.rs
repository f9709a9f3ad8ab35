//! Steering a run with the mouse. Each move is also a row in the scene, so it can be saved and run again headless.

use nalgebra::Vector3;
use toml::Value;

use super::Session;
use crate::control::{Moves, Task};
use crate::scene::overrides::lookup;
use crate::scene::{Override, Setup, Work};

/// Something that the user can take hold of, in all lanes at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Handle {
    Hand(usize),
    /// A `follow` task's target.
    Target,
    /// A force on the tip.
    Push,
}

/// What is held, and its moves so far.
pub struct Grip {
    handle: Handle,
    moves: Moves,
}

impl Handle {
    fn key(self) -> String {
        match self {
            Self::Hand(index) => format!("hand.{index}.moves"),
            Self::Target => "task.moves".into(),
            Self::Push => "reality.pushes".into(),
        }
    }

    /// `None` in a lane that has no such thing.
    fn moves(self, setup: &Setup) -> Option<&Moves> {
        match (self, &setup.work) {
            (Self::Hand(index), _) => setup.hands.get(index).map(|hand| &hand.moves),
            (Self::Target, Work::Task(Task::Follow(follow))) => Some(&follow.moves),
            (Self::Target, _) => None,
            (Self::Push, _) => Some(&setup.reality.pushes),
        }
    }
}

impl Session {
    /// Sends `handle` to `to`, from now on. Whatever it had been going to do after this moment is forgotten.
    pub fn steer(&mut self, handle: Handle, to: Vector3<f64>) {
        if self.is_watching() {
            return;
        }
        if self.grip.as_ref().is_none_or(|grip| grip.handle != handle) {
            self.take_hold(handle);
        }
        let (Some(grip), to) = (&mut self.grip, to.map(|x| (x.clamp(-1e4, 1e4) * 1e4).round() / 1e4)) else { return };
        if grip.moves.0.last().is_some_and(|(_, last)| *last == to) {
            return;
        }
        // Just after the newest row of any lane, so that every lane meets the move as it will when it is run again.
        let newest = self.runs.iter().map(|run| run.history.span()[1]).fold(self.playback.cursor, f64::max);
        let t = ((newest * 1e5).round() + 1.0) / 1e5;
        grip.moves.send(t, to);
        for simulation in self.runs.iter_mut().filter_map(|run| run.simulation.as_mut()) {
            match handle {
                Handle::Hand(index) => simulation.send_hand(index, t, to),
                Handle::Target => simulation.send_target(t, to),
                Handle::Push => simulation.push(t, to),
            }
        }
    }

    fn take_hold(&mut self, handle: Handle) {
        self.release();
        if self.is_at_end() {
            self.restart();
        }
        let playback = &mut self.playback;
        playback.cursor = playback.replay_until.take().unwrap_or(playback.cursor);
        (playback.playing, playback.replayed) = (true, true);
        let now = playback.cursor;
        let setups = self.scene.setups().unwrap_or_default();
        let mut moves = setups.iter().find_map(|setup| handle.moves(setup)).cloned().unwrap_or_default();
        moves.0.retain(|(t, _)| *t <= now);
        if self.runs.iter().any(|run| run.history.span()[1] > now + 1e-9) {
            self.playback.horizon = now;
            self.rebuild(setups, false);
        }
        self.grip = Some(Grip { handle, moves });
    }

    /// Writes the moves into the scene. The lanes have already made them, so they need not run again.
    pub(super) fn release(&mut self) {
        if self.grip.as_ref().is_some_and(|grip| grip.handle == Handle::Push) {
            self.steer(Handle::Push, Vector3::zeros());
        }
        let Some(Grip { handle, moves }) = self.grip.take() else { return };
        let rows: Vec<Vec<f64>> = moves.0.iter().map(|(t, to)| vec![*t, to.x, to.y, to.z]).collect();
        let (change, mut scene) = (Override::new(&handle.key(), Value::from(rows)), self.scene.clone());
        let table = change.key.split('.').next().unwrap_or_default().to_owned();
        let having: Vec<usize> =
            (0..self.runs.len()).filter(|&lane| handle.moves(&self.runs[lane].setup).is_some()).collect();
        let shared = having.len() == self.runs.len() && scene.lanes.iter().all(|lane| !lane.keys.contains_key(&table));
        let written = match shared {
            true => scene.apply(change),
            false => having.iter().try_for_each(|&lane| scene.apply_to(Some(lane), change.clone())),
        };
        if written.is_ok() {
            let old = std::mem::replace(&mut self.scene, scene);
            self.remember(old);
        }
    }

    /// The keys that hold the user's moves, each with its lane.
    fn move_keys(&self) -> Vec<(Option<usize>, String)> {
        let hands = self.runs.iter().map(|run| run.setup.hands.len()).max().unwrap_or(0);
        let keys: Vec<String> =
            (0..hands).map(Handle::Hand).chain([Handle::Target, Handle::Push]).map(Handle::key).collect();
        let lanes = self.scene.lanes.iter().enumerate().map(|(index, lane)| (Some(index), &lane.keys));
        let tables = lanes.chain([(None, self.scene.base())]);
        tables
            .flat_map(|(lane, table)| {
                let is_moved = move |key: &&String| {
                    lookup(table, key).is_some_and(|moves| Some(moves) != self.scripted(lane, key))
                };
                keys.iter().filter(is_moved).map(move |key| (lane, key.clone()))
            })
            .collect()
    }

    /// The moves that are part of a built-in lesson, and not the user's.
    fn scripted(&self, lane: Option<usize>, key: &str) -> Option<&Value> {
        lookup(self.lesson.as_ref().filter(|_| lane.is_none())?.base(), key)
    }

    pub fn has_moves(&self) -> bool {
        !self.move_keys().is_empty()
    }

    /// Gives hands and targets back to their scripts.
    pub fn forget_moves(&mut self) {
        self.release();
        let keys = self.move_keys().into_iter().map(|(lane, key)| (self.scripted(lane, &key).cloned(), lane, key));
        let keys: Vec<_> = keys.collect();
        self.edit(|scene| {
            for (scripted, lane, key) in keys {
                match scripted {
                    Some(moves) => scene.apply(Override::new(&key, moves))?,
                    None => scene.unset(lane, &key),
                }
            }
            Ok(())
        });
        self.restart();
    }
}
