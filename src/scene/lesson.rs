//! `[lesson]`: what a scene teaches.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::claim::{ThingToTry, texts_or_tables};
use super::{Metric, Metrics, Panel};
use crate::input::Real;

/// What the scene teaches, beside its `title` and `about`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Lesson {
    /// The chapter of the course that it is listed under.
    pub chapter: Option<String>,
    /// Its place in the whole course: lower comes first.
    pub order: Option<u32>,
    /// The syllabus's words for it, which the menu shows and searches.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub topics: Vec<String>,
    /// The limits that it is about. A run that meets one of these brings no warning of it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub limits: Vec<Limit>,
    /// One equation a line. `k_p` and `x^2` are set low and high, up to the next character that is no letter or
    /// digit, or in brackets as in `e^(−x)`. `{name}` shows a live value: a scene key, a metric, or one of `t`, `q`,
    /// `v`, `tau`, `q_ref`, `e`, `kp`, `ki`, `kd`, `inertia` for the chosen joint, `q1`, `q2`, …, `tip.x`, `tip.y`,
    /// `tip.z`, `p.x`, `p.y`, `p.z` (the tip, from the first joint), `energy`, `clearance`, `gap`, `tau_ext`,
    /// `payload_estimate`. `{name:deg}` converts it as a slider's unit does.
    pub equation: Option<String>,
    /// The equation's symbols. Each is one of the glossary's, or a symbol with its name and a line about it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub symbols: Vec<Symbol>,
    /// The few metrics that the lesson is about, for the scoreboard and `run`. Default: all that apply.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub metrics: Vec<Metric>,
    /// Beside each of those, the scoreboard shows its mean over this many seeds.
    pub seeds: Option<u32>,
    /// The panel that the lesson opens with. The others are a click away.
    pub focus: Option<Panel>,
    /// Things to try.
    #[serde(rename = "try", deserialize_with = "texts_or_tables")]
    pub things_to_try: Vec<ThingToTry>,
    pub question: Option<String>,
    /// Hidden until asked for.
    pub answer: Option<String>,
    pub challenge: Option<Challenge>,
    /// Who hands the scene in, and their answer to the question.
    pub student: Option<Student>,
}

/// What can keep a joint from doing as its controller asks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Limit {
    /// An end of its range.
    Stop,
    /// Its effort limit, or its motor's voltage.
    Effort,
    /// Its speed limit, or its servo's.
    Speed,
    /// Whatever holds it short of its reference, such as friction or an obstacle.
    Stuck,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "a symbol of the glossary, or [symbol, name, meaning]")]
pub enum Symbol {
    Usual(String),
    Own([String; 3]),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Student {
    pub name: String,
    pub answer: String,
}

/// A goal that is checked at the end of each run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Challenge {
    pub text: String,
    /// The lane that must meet it. Default: the first.
    pub lane: Option<String>,
    /// Metrics that must be no more than these.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub at_most: BTreeMap<Metric, Real>,
    /// Metrics that must be no less than these.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub at_least: BTreeMap<Metric, Real>,
    /// The keys that `grade` takes from a student's file. Default: those of the sliders that act on the lane.
    pub may_change: Option<Vec<String>>,
    /// Lets a hand-in's values lie past the ends of their sliders.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub past_sliders: bool,
    /// The names that the lane's formula may use, such as `q` and `M`. Functions are always allowed. Default: all.
    pub may_use: Option<Vec<String>>,
    /// It must also be met with each of these sets of keys, such as { "task.to" = 0.9 }.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(with = "Vec<serde_json::Map<String, serde_json::Value>>")]
    pub cases: Vec<toml::Table>,
}

/// How a run stands against a challenge.
#[derive(Clone, Debug, Serialize)]
pub struct Verdict {
    pub text: String,
    pub lane: String,
    /// `passed` or `failed`.
    pub verdict: &'static str,
    pub conditions: Vec<Condition>,
    /// What else fails it: a name that the law may not use, or a further case.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub objections: Vec<String>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Condition {
    pub metric: Metric,
    /// `at_most` or `at_least`.
    pub must_be: &'static str,
    pub bound: f64,
    pub value: Option<f64>,
    pub met: bool,
}

impl Challenge {
    /// A lane that has not run to its end fails, whatever its metrics so far.
    pub fn judge(&self, lane: &str, metrics: &Metrics, has_ended_well: bool) -> Verdict {
        let mut conditions = Vec::new();
        for (must_be, bounds, sign) in [("at_least", &self.at_least, -1.0), ("at_most", &self.at_most, 1.0)] {
            for (&metric, &Real(bound)) in bounds {
                let value = metrics.get(metric);
                let met = has_ended_well && value.is_some_and(|value| sign * value <= sign * bound);
                conditions.push(Condition { metric, must_be, bound, value, met });
            }
        }
        let passed = has_ended_well && conditions.iter().all(|condition| condition.met);
        let verdict = if passed { "passed" } else { "failed" };
        Verdict { text: self.text.clone(), lane: lane.to_owned(), verdict, conditions, objections: Vec::new() }
    }
}

impl Verdict {
    pub fn is_passed(&self) -> bool {
        self.verdict == "passed"
    }

    /// From 0 to 1. Each objection counts as one more condition that is not met.
    pub fn share_met(&self) -> f64 {
        match self.conditions.len() + self.objections.len() {
            0 => f64::from(self.is_passed()),
            all => self.conditions.iter().filter(|condition| condition.met).count() as f64 / all as f64,
        }
    }

    /// A line with the verdict, and one for each condition and objection.
    pub fn lines(&self, joint_unit: &str) -> Vec<String> {
        let line = |condition: &Condition| {
            let Condition { metric, bound, value, met, .. } = *condition;
            let (mark, heading) = (if met { '✔' } else { '✘' }, metric.heading(joint_unit));
            format!("{mark} {heading}: {}, and must be {} {bound}", metric.show(value), condition.sign())
        };
        let first = format!("Challenge {}, in lane `{}`: {}", self.verdict, self.lane, self.text);
        let objections = self.objections.iter().map(|objection| format!("✘ {objection}"));
        [first].into_iter().chain(self.conditions.iter().map(line)).chain(objections).collect()
    }
}

impl Condition {
    pub fn sign(&self) -> char {
        if self.must_be == "at_most" { '≤' } else { '≥' }
    }
}
