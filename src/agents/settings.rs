//! A scene's `[agent]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::{Real, Seconds};

/// How the arm gets between the goals of a shuttle task.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "AgentKind")]
pub enum Kind {
    /// Goes straight to each goal, whatever is in the way.
    #[default]
    Blind,
    /// Detects the hand, models the scene and plans a path, one stage after another.
    Classical,
    /// A scripted rule that stands in for a learned policy. It is not trained.
    Policy,
    /// The scripted policy inside speed and separation monitoring. It is no certified safety function.
    Hybrid,
    /// Classical and quick: on each frame it optimises the next half second of motion.
    Reactive,
    /// A neural network, from an ONNX file or trained by `[learn]`. It can drive any task.
    Network,
}

/// How the chunks of actions that a policy infers are played.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Chunking {
    /// Infers without a pause. Each chunk replaces the last.
    #[default]
    Latest,
    /// Plays the whole chunk, and then stands still while the next is inferred.
    Wait,
    /// Asks when half the chunk is left, drops the actions that are past when the next arrives, and blends the overlap.
    Async,
    /// Infers without a pause, and averages every chunk that covers now.
    Ensemble,
}

/// What drives a shuttle task. Each kind reads the keys that it needs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "Agent")]
pub struct Settings {
    /// Which agent drives the arm.
    pub kind: Kind,
    /// Classical, reactive and the hybrid's safety layer: the time taken to find the hands in a frame, s.
    pub detect: Seconds,
    /// Classical: the time taken to update the model of the scene, s.
    pub model: Seconds,
    /// Classical: the time taken to find a path and time it, s.
    pub replan: Seconds,
    /// Classical: each stage's time varies at random by up to this share, from 0 to 1.
    pub jitter: Real,
    /// Classical: the chance that each of the six stages works, on each pass.
    pub reliability: Real,
    /// Classical: how far past a frame a tracking filter predicts the hand, s. With 0 there is no prediction.
    pub predict: Seconds,
    /// Classical: the most random samples that one search may use.
    pub budget: u32,
    /// Reactive: the time taken to optimise the motion, s.
    pub solve: Seconds,
    /// Network: an ONNX file, relative to the scene, or the built-in `dodger`.
    pub network: Option<String>,
    /// Policy, hybrid and network: how chunks of actions are played.
    pub chunking: Chunking,
    /// Policy, hybrid and network: the time from an observation to its actions, s.
    pub inference: Seconds,
    /// Policy, hybrid and network: actions a second, and the most inferences a second.
    pub rate: Real,
    /// Policy and hybrid: how many actions each inference gives. The arm stops if they run out.
    pub chunk: u32,
    /// Policy, hybrid and reactive: how far past a frame it carries on the hand's motion, s.
    pub anticipate: Seconds,
    /// Hybrid: the greatest speed of a hand that the safety layer allows for, m/s.
    pub hand_speed: Real,
    /// The distance kept from hands and obstacles, m.
    pub margin: Real,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            kind: Kind::Blind,
            detect: Seconds(0.03),
            model: Seconds(0.01),
            replan: Seconds(0.10),
            jitter: Real(0.0),
            reliability: Real(1.0),
            predict: Seconds(0.0),
            budget: 1000,
            solve: Seconds(0.01),
            network: None,
            chunking: Chunking::Latest,
            inference: Seconds(0.01),
            rate: Real(50.0),
            chunk: 25,
            anticipate: Seconds(0.25),
            hand_speed: Real(2.0),
            margin: Real(0.05),
        }
    }
}

impl Settings {
    /// The time from one of a network's actions to the next: a whole number of ticks, as a step of Gymnasium's is.
    pub fn period(&self, timestep: f64) -> f64 {
        (1.0 / self.rate.0 / timestep).round().max(1.0) * timestep
    }

    /// The first key that is out of range, and why.
    pub fn validate(&self) -> Result<(), (&'static str, String)> {
        let ranges = [
            ("detect", self.detect.0, 0.0, 60.0, " s"),
            ("model", self.model.0, 0.0, 60.0, " s"),
            ("replan", self.replan.0, 0.0, 60.0, " s"),
            ("jitter", self.jitter.0, 0.0, 1.0, ""),
            ("reliability", self.reliability.0, 0.0, 1.0, ""),
            ("predict", self.predict.0, 0.0, 10.0, " s"),
            ("budget", f64::from(self.budget), 1.0, 100_000.0, " samples"),
            ("solve", self.solve.0, 0.0, 60.0, " s"),
            ("inference", self.inference.0, 0.0, 60.0, " s"),
            ("rate", self.rate.0, 1.0, 1000.0, " Hz"),
            ("chunk", f64::from(self.chunk), 1.0, 1000.0, " actions"),
            ("anticipate", self.anticipate.0, 0.0, 10.0, " s"),
            ("hand_speed", self.hand_speed.0, 0.0, 100.0, " m/s"),
            ("margin", self.margin.0, 0.0, 10.0, " m"),
        ];
        match ranges.into_iter().find(|(_, value, low, high, _)| !(low..=high).contains(&value)) {
            Some((key, value, low, high, unit)) => {
                Err((key, format!("must be from {low} to {high}{unit}, not {value}")))
            }
            None => Ok(()),
        }
    }
}
