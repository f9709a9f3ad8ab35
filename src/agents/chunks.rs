//! When a policy infers a chunk of actions, and which action the arm then takes: the four kinds of [`Chunking`].

use std::collections::VecDeque;

use super::timeline::Timeline;
use super::worker::{INSTANT, Job, Worker};
use super::{Chunking, PassOutcome, PipelineStage, Settings, Span};

/// Under `async`, the new chunk's share where it overlaps the old, as in LeRobot's client.
const NEW_SHARE: f64 = 0.7;
/// Under `ensemble`, chunk i has the weight exp(−DECAY·i), and the oldest is 0 (Zhao et al., 2023).
const DECAY: f64 = 0.01;

/// What one inference gives.
#[derive(Clone, Default)]
pub struct Chunk {
    /// When the frame that it saw was taken.
    pub frame: f64,
    /// When its first action begins.
    pub start: f64,
    /// End to end.
    pub actions: Vec<f64>,
}

pub struct Player {
    chunking: Chunking,
    /// How many numbers an action has.
    width: usize,
    /// The length of one action.
    pub step: f64,
    /// How long an inference takes, in whole ticks.
    pub inference: f64,
    /// The soonest that the next inference may start.
    pub next_inference: f64,
    pub worker: Worker<Chunk>,
    /// Those that count now, oldest first.
    playing: VecDeque<Chunk>,
    played: Timeline,
}

impl Player {
    pub fn new(settings: &Settings, timestep: f64, chunking: Chunking, step: f64, width: usize) -> Self {
        let ticks = (settings.inference.0 / timestep - 1e-6).ceil().max(0.0);
        Self::with_inference(ticks * timestep, chunking, step, width)
    }

    fn with_inference(inference: f64, chunking: Chunking, step: f64, width: usize) -> Self {
        let (worker, played) = (Worker::new(PipelineStage::Inference), Timeline::new(PipelineStage::Actions));
        Self { chunking, width, step, inference, next_inference: 0.0, worker, playing: VecDeque::new(), played }
    }

    /// Whether an inference should start at `t`.
    pub fn is_due(&self, t: f64) -> bool {
        let played = self.playing.back().map_or(1.0, |chunk| (t + INSTANT - chunk.start) / self.length(chunk));
        let is_wanted = match self.chunking {
            Chunking::Latest | Chunking::Ensemble => true,
            Chunking::Async => played >= 0.5,
            Chunking::Wait => played >= 1.0,
        };
        is_wanted && self.worker.job.is_none() && t + INSTANT >= self.next_inference
    }

    /// Whether a chunk's first action is for the moment that it arrives, and not for the moment that it was asked for.
    pub fn starts_on_arrival(&self) -> bool {
        matches!(self.chunking, Chunking::Latest | Chunking::Wait)
    }

    /// Holds back the result of an inference that starts at `t` until it would be ready.
    pub fn infer(&mut self, t: f64, frame: f64, actions: Vec<f64>) {
        let ready = t + self.inference;
        // Only as many actions are past as the arm has played meanwhile.
        let played = self.playing.back().map_or(0.0, |chunk| chunk.start + self.length(chunk) - t);
        let past = if self.starts_on_arrival() { 0.0 } else { played.clamp(0.0, self.inference) };
        self.worker.start(t, Job { frame, ready, result: Some(Chunk { frame, start: ready - past, actions }) });
        self.next_inference = t + self.step;
    }

    /// Starts on the coming chunk if it is ready, and says whether it was.
    pub fn receive(&mut self, t: f64) -> bool {
        let Some(Job { result: Some(chunk), .. }) = self.worker.finish(t) else { return false };
        if self.starts_on_arrival() {
            self.playing.clear();
            self.played.cut_short(t, PassOutcome::Done);
        }
        while self.playing.front().is_some_and(|oldest| self.index(oldest, t).is_none()) {
            self.playing.pop_front();
        }
        self.played.add(chunk.frame, [t, (chunk.start + self.length(&chunk)).max(t)], PassOutcome::Done);
        self.playing.push_back(chunk);
        true
    }

    pub fn newest(&self) -> Option<&Chunk> {
        self.playing.back()
    }

    /// Which of a chunk's actions is for the time `t`.
    pub fn index(&self, chunk: &Chunk, t: f64) -> Option<usize> {
        let index = ((t - chunk.start + INSTANT) / self.step) as usize;
        (index < chunk.actions.len() / self.width).then_some(index)
    }

    /// Writes the action for the time `t`, and gives the time at which it ends. With none left, it is zeros.
    pub fn action(&self, t: f64, blend: &mut [f64]) -> Option<f64> {
        blend.fill(0.0);
        let (mut end, mut total) = (None, 0.0);
        let covering = self.playing.iter().filter_map(|chunk| Some((chunk, self.index(chunk, t)?)));
        for (i, (chunk, index)) in covering.enumerate() {
            // A running mean, in which each chunk takes this share from all those before it.
            let weight = (-DECAY * i as f64).exp();
            total += weight;
            let share = if self.chunking == Chunking::Async && i > 0 { NEW_SHARE } else { weight / total };
            for (mean, action) in blend.iter_mut().zip(&chunk.actions[index * self.width..]) {
                *mean += share * (action - *mean);
            }
            end = Some(chunk.start + (index + 1) as f64 * self.step);
        }
        end
    }

    pub fn timeline(&self) -> Vec<Span> {
        [self.worker.timeline.spans.as_slice(), &self.played.spans].concat()
    }

    fn length(&self, chunk: &Chunk) -> f64 {
        (chunk.actions.len() / self.width) as f64 * self.step
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The action on each of 200 ticks of 10 ms. A chunk has ten actions of 10 ms and takes 30 ms to infer, and each
    /// of its actions is what `value` makes of the chunk's number and its own.
    fn play(chunking: Chunking, value: fn(f64, f64) -> f64) -> Vec<Option<f64>> {
        let mut player = Player::with_inference(0.03, chunking, 0.01, 1);
        let (mut chunks, mut actions) = (0.0, Vec::new());
        for t in (0..200).map(|tick| f64::from(tick) * 0.01) {
            player.receive(t);
            if player.is_due(t) {
                player.infer(t, t, (0..10).map(|action| value(chunks, action.into())).collect());
                chunks += 1.0;
            }
            let mut blend = [0.0];
            actions.push(player.action(t, &mut blend).map(|_| blend[0]));
        }
        actions
    }

    #[test]
    fn waiting_plays_every_action_and_then_stands_for_the_inference() {
        for (tick, action) in play(Chunking::Wait, |_, action| action).into_iter().enumerate() {
            assert_eq!(action, (tick % 13).checked_sub(3).map(|index| index as f64));
        }
    }

    #[test]
    fn async_drops_the_actions_that_are_past_and_blends_the_overlap() {
        // The second chunk is asked for on tick 8, when five actions are left, and comes on tick 11.
        let actions = play(Chunking::Async, |chunk, action| 100.0 * chunk + action);
        assert_eq!(actions[10], Some(7.0));
        assert!((actions[11].unwrap() - (0.3 * 8.0 + 0.7 * 103.0)).abs() < 1e-9);
        assert_eq!(actions[13], Some(105.0));
        assert!(actions[3..].iter().all(Option::is_some));
    }

    #[test]
    fn an_ensemble_weighs_the_oldest_chunk_most() {
        // On tick 9 the chunks that came on ticks 3, 6 and 9 all cover now.
        let weights = [1.0, (-0.01_f64).exp(), (-0.02_f64).exp()];
        let expected = (weights[1] + 2.0 * weights[2]) / weights.iter().sum::<f64>();
        assert!((play(Chunking::Ensemble, |chunk, _| chunk)[9].unwrap() - expected).abs() < 1e-12);
    }
}
