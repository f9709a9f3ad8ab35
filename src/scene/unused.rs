//! Keys that are given and do nothing, which a user must be told of. `tests/it/every_key.rs` holds this to the runs.

use std::collections::BTreeMap;

use toml::{Table, Value};

use super::file::SceneFile;
use super::overrides::{flatten, lookup, merge};
use super::{Engine, LearnTable, Override, Setup, Work};
use crate::agents::Kind;

/// Dotted keys, each with why it does nothing in a lane.
pub type Unused = BTreeMap<String, String>;

/// The agents that read each key of `[agent]`.
const READ_BY: [(&str, &[&str]); 15] = [
    ("detect", &["classical", "reactive", "hybrid"]),
    ("model", &["classical"]),
    ("replan", &["classical"]),
    ("jitter", &["classical"]),
    ("reliability", &["classical"]),
    ("predict", &["classical"]),
    ("budget", &["classical"]),
    ("solve", &["reactive"]),
    ("network", &["network"]),
    ("chunking", &["policy", "hybrid", "network"]),
    ("inference", &["policy", "hybrid", "network"]),
    ("rate", &["policy", "hybrid", "network"]),
    ("chunk", &["policy", "hybrid"]),
    ("anticipate", &["policy", "hybrid", "reactive"]),
    ("hand_speed", &["hybrid"]),
];

/// The keys of `file` that the lane made of it does not read. One at its default counts only if it is being `varied`.
pub(super) fn find(file: &SceneFile, setup: &Setup, varied: &[Override]) -> Unused {
    let defaults = SceneFile { learn: Some(LearnTable::default()), ..SceneFile::default() };
    let [keys, defaults] = [file, &defaults].map(|file| Table::try_from(file).unwrap_or_default());
    let lane = Lane { keys: &keys, setup, varied };
    let mut unused = Unused::new();
    for (table, given) in &keys {
        for (name, value) in given.as_table().into_iter().flatten() {
            let key = format!("{table}.{name}");
            if (Some(value) != lookup(&defaults, &key) || varied.iter().any(|change| change.key == key))
                && let Some(why) = lane.why_unused(table, name)
            {
                unused.insert(key, why);
            }
        }
    }
    let is_steered_round = matches!(setup.work, Work::Shuttle(_)) || lane.word("task.kind") == "excite";
    if lane.has("obstacle") && setup.engine != Engine::Rapier && !is_steered_round {
        unused.insert("obstacle".into(), "but show, with no contact on this engine and no agent to go round".into());
    }
    unused
}

/// The keys that were set for the whole scene, and that a lane with the keys `own` replaces.
pub(super) fn overridden(changes: &[Override], scene: &Table, own: &Table) -> Unused {
    let mut merged = scene.clone();
    merge(&mut merged, own);
    let is_replaced = |key: &String| {
        lookup(scene, key).is_some_and(|value| lookup(own, key).is_some() || lookup(&merged, key) != Some(value))
    };
    let set =
        changes.iter().flat_map(|change| flatten(&Table::from_iter([(change.key.clone(), change.value.clone())])));
    set.map(|change| change.key).filter(is_replaced).map(|key| (key, "where a lane has its own".to_owned())).collect()
}

/// The keys that do nothing in any of the lanes, each with one of its reasons, whatever their order.
pub fn in_all(lanes: impl IntoIterator<Item = Unused>) -> Unused {
    let both = |mut all: Unused, next: Unused| {
        all.retain(|key, _| next.contains_key(key));
        for (key, why) in &mut all {
            *why = why.clone().min(next[key].clone());
        }
        all
    };
    lanes.into_iter().reduce(both).unwrap_or_default()
}

/// A warning for each reason.
pub fn warnings(unused: &Unused) -> Vec<String> {
    let mut by_reason: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (key, why) in unused {
        by_reason.entry(why).or_default().push(key);
    }
    let warning = |(why, keys): (&str, Vec<&str>)| {
        format!("`{}` {} nothing {why}", keys.join("`, `"), if keys.len() == 1 { "does" } else { "do" })
    };
    by_reason.into_iter().map(warning).collect()
}

/// A teacher takes no time to think, so few of its keys count.
fn is_read_by_advice(name: &str, teacher: &str) -> bool {
    let is_read = READ_BY.iter().any(|(key, kinds)| *key == name && kinds.contains(&teacher));
    (name == "margin" && !["", "blind"].contains(&teacher))
        || (is_read && ["budget", "hand_speed", "anticipate", "predict"].contains(&name))
}

fn is_rounded_away(setup: &Setup) -> bool {
    let longest = setup.reality.joints.iter().map(|joint| joint.delay).fold(0.0, f64::max);
    longest > 0.0 && (longest / setup.timestep).round() == 0.0
}

struct Lane<'a> {
    varied: &'a [Override],
    keys: &'a Table,
    setup: &'a Setup,
}

impl Lane<'_> {
    fn has(&self, key: &str) -> bool {
        lookup(self.keys, key).is_some()
    }

    fn word(&self, key: &str) -> &str {
        lookup(self.keys, key).and_then(Value::as_str).unwrap_or_default()
    }

    fn has_agent(&self) -> bool {
        matches!(self.setup.work, Work::Shuttle(_)) || self.setup.agent.kind == Kind::Network
    }

    /// The end of the sentence "`table.name` does nothing …".
    fn why_unused(&self, table: &str, name: &str) -> Option<String> {
        let setup = self.setup;
        let (is_kinematic, has_servos) = (setup.engine == Engine::Kinematic, !setup.servos.is_empty());
        let replaced_by_servo = || self.has("servo.preset") || self.has(&format!("servo.{name}"));
        let why = match (table, name) {
            ("reality", "encoder" | "noise") => return None,
            ("controller" | "motor" | "servo" | "reality", _)
            | ("robot", "damping" | "friction" | "effort" | "start_velocity")
            | ("world", "ghost")
                if is_kinematic =>
            {
                "on the `kinematic` engine, where the arm is wherever its reference is"
            }
            ("world", "substeps") if setup.engine != Engine::Rapier => "on any engine but `rapier`",

            ("controller", "model") => return None,
            ("controller", "smoothing") if has_servos && self.has_agent() => return None,
            ("controller" | "motor", _) if has_servos => "with `[servo]`, which has its own motor and loop",
            ("robot", "damping" | "friction" | "armature") if has_servos && replaced_by_servo() => {
                "with `[servo]`, whose own figure takes its place"
            }
            ("task", "squeeze") if has_servos => "with `[servo]`, which is told a position and no force",
            ("controller", _) => return self.why_controller_ignores(name),

            ("motor", "gear") if !self.has("motor.inertia") && setup.model.motors.is_empty() => {
                "without `motor.inertia`, `damping`, `voltage` or `drive`"
            }
            ("motor", "kt" | "resistance") if !self.has("motor.voltage") && self.word("motor.drive") != "voltage" => {
                "without `motor.voltage` or `drive`"
            }
            ("reality", "load_at" | "load_frequency") if !self.has("reality.load") => "without `reality.load`",
            ("reality", "delay") if is_rounded_away(setup) => "when it is under half a tick",
            ("task", "time") if self.has("task.to") => "when the target is one point",
            ("task", "shaper") if self.word("task.kind") == "hold" && !self.has_agent() => {
                "when the arm only holds still"
            }

            ("agent", _) => return self.why_agent_ignores(name),
            ("learn", _) if setup.agent.kind != Kind::Network => "unless `agent.kind` is `network`",
            ("learn", _) if setup.training.is_none() => "with `agent.network`, which is trained already",
            ("learn", "dagger" | "vary") if !self.has("learn.teacher") => "without `learn.teacher`",
            ("learn", "episodes") if !self.has("learn.teacher") && !self.has("learn.dataset") => {
                "without `learn.teacher` or `learn.dataset`"
            }
            ("camera", "noise") if setup.detector.is_some() => "with a detector, which makes its own errors",
            ("camera", _) if !setup.cameras.is_empty() => return None,
            ("camera", _) if setup.hands.is_empty() && !self.has_agent() => "with no hand to see, and no agent",
            ("camera", _) if self.has_agent() && self.word("agent.kind") == "blind" && setup.pick_place().is_none() => {
                "for a `blind` agent, unless a program takes over"
            }
            ("camera", "noise") if setup.hands.is_empty() && setup.pick_place().is_none() => {
                "with no hand or object to see"
            }
            _ => return None,
        };
        Some(why.to_owned())
    }

    /// Which gains a law reads is for `[controller]` itself to say.
    fn why_controller_ignores(&self, name: &str) -> Option<String> {
        let (setup, law) = (self.setup, self.setup.tuning.law.outline());
        let takes_gains = !law.has_own_gains;
        let why = match name {
            "kp" | "ki" | "kd" | "wn" | "zeta" | "rate" | "anti_windup" | "breakaway" if law.is_limp => "under `none`",
            "wn" if takes_gains && self.has("controller.kp") && self.has("controller.kd") => {
                "when `kp` and `kd` are given"
            }
            "zeta" if takes_gains && self.has("controller.kd") => "when `kd` is given",
            "anti_windup" if setup.tuning.gains.iter().all(|gains| gains.ki == 0.0) => "with no integral gain",
            "breakaway" if setup.model.robot.coordinates.iter().all(|joint| joint.friction == 0.0) => {
                "when the model has no dry friction"
            }
            "smoothing" if setup.reality.joints.iter().all(|joint| joint.encoder == 0.0 && joint.noise == 0.0) => {
                "without `reality.encoder` or `reality.noise`"
            }
            _ => return None,
        };
        Some(why.to_owned())
    }

    fn why_agent_ignores(&self, name: &str) -> Option<String> {
        let kind = self.word("agent.kind");
        if !self.has_agent() {
            return Some(format!("on a `{}` task, which has no agent", self.word("task.kind")));
        }
        let is_read = match READ_BY.iter().find(|(key, _)| *key == name) {
            _ if self.setup.training.is_some() && is_read_by_advice(name, self.word("learn.teacher")) => {
                let is_varied = self.varied.iter().any(|change| change.key == format!("agent.{name}"));
                return is_varied
                    .then(|| "when it is varied, as only the keys of `[learn]` train a network again".into());
            }
            Some((_, kinds)) => kinds.contains(&kind),
            None => name != "margin" || !["blind", "network"].contains(&kind),
        };
        (!is_read).then(|| format!("for a `{kind}` agent"))
    }
}
