//! The numbers that sum up a run.

use schemars::JsonSchema;
use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

macro_rules! metrics {
    ($($name:ident, $key:literal, $label:literal, $unit:expr, $meaning:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
        pub enum Metric {
            $(#[doc = $meaning] #[serde(rename = $key)] $name,)*
        }

        impl Metric {
            /// In the order of a result's columns.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// Its name in files.
            pub fn key(self) -> &'static str {
                match self { $(Self::$name => $key,)* }
            }

            pub fn label(self) -> &'static str {
                match self { $(Self::$name => $label,)* }
            }

            fn kind(self) -> Unit {
                match self { $(Self::$name => $unit,)* }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Self::$name => $meaning,)* }
            }
        }
    };
}

#[derive(PartialEq)]
enum Unit {
    Count,
    /// The joint's own: radians, or metres if it slides.
    Joint,
    /// The joint's own too: N·m, or N if it slides.
    Effort,
    Of(&'static str),
}

metrics! {
    Overshoot, "overshoot_percent", "Overshoot", Unit::Of("%"), "How far a step goes past its target, as a share of the step.";
    RiseTime, "rise_time", "Rise time", Unit::Of("s"), "The time from 10 % to 90 % of a step.";
    SettlingTime, "settling_time", "Settling time", Unit::Of("s"), "The time from a step until the joint stays within 2 % of it. There is none unless the run goes on long enough to show that.";
    SteadyError, "steady_error", "Steady error", Unit::Joint, "The mean of |q_ref − q| over the last tenth of the run.";
    RmsError, "rms_error", "RMS error", Unit::Joint, "The root mean square of q_ref − q over the whole run, in the worst joint. To compare whole arms, see the tip error.";
    Contacts, "contacts", "Contacts", Unit::Count, "Times that the clearance fell to 0. A contact lasts until it is above 5 mm again.";
    Strikes, "strikes", "Strikes", Unit::Count, "Contacts in which the arm itself moved towards the person at more than 5 cm/s. In the others, it was touched.";
    MinClearance, "min_clearance", "Least clearance", Unit::Of("m"), "The smallest gap between the arm and a hand.";
    ImpactSpeed, "impact_speed", "Impact speed", Unit::Of("m/s"), "The arm's own greatest speed towards a hand as a contact begins.";
    ReactionTime, "reaction_time", "Reaction time", Unit::Of("s"), "From the hand's start until the agent first acts on a frame that shows it moved.";
    FrozenTime, "frozen_time", "Time frozen", Unit::Of("s"), "Time spent stopped short of a goal.";
    Goals, "goals", "Goals", Unit::Count, "Goals reached.";
    Replans, "replans", "Replans", Unit::Count, "Plans made after the first.";
    PassRate, "pass_rate", "Pass rate", Unit::Of(""), "The share of the agent's passes that got through every stage.";
    TipError, "tip_error", "Tip error", Unit::Of("m"), "The root mean square distance from the tip to where it should be: a follow task's target, or else where the reference puts it.";
    Gap, "gap", "Gap to ghost", Unit::Of("m"), "The root mean square distance from the tip to the ghost's.";
    MaxGap, "max_gap", "Largest gap", Unit::Of("m"), "The largest distance from the tip to the ghost's.";
    PeakTorque, "peak_torque", "Peak torque", Unit::Effort, "The largest torque commanded of any joint.";
    PeakAppliedTorque, "peak_applied_torque", "Peak applied torque", Unit::Effort, "The largest torque that any `[motor]` gave, which its voltage may keep below the command.";
    AlarmTime, "alarm_time", "Alarm", Unit::Of("s"), "When the observer's residual passed `controller.stop_at`, and stopped the arm.";
    LogError, "log_error", "Error to the log", Unit::Joint, "The root mean square of reading − measured, over all joints of a replay.";
    ImpactForce, "impact_force", "Impact force", Unit::Of("N"), "The peak force of the contact that is furthest past its limit, or nearest to it, by the energy model of ISO/TS 15066: the larger of the two estimates below. It is no safety assessment.";
    ImpactLimit, "impact_limit", "Its limit", Unit::Of("N"), "That standard's limit for a passing blow to the part that was hit: 280 N for a hand, and 320 N for a forearm.";
    ImpactForceReflected, "impact_force_reflected", "… by reflected mass", Unit::Of("N"), "That contact's force, with the mass that the arm presents at that point and in that direction.";
    ImpactForceIso, "impact_force_iso", "… by M/2 + payload", Unit::Of("N"), "That contact's force, with the standard's mass for the arm: half of all that moves, and the payload.";
    Placed, "placed", "Placed", Unit::Count, "Objects that were carried, and set down within 2 cm of their place.";
    Dropped, "dropped", "Dropped", Unit::Count, "Times that an object was lifted, and came down anywhere else, or fell.";
    Success, "success", "Success", Unit::Count, "On an episodic task: 1 once every object has lain still within 3 cm of its place for 0.2 s, with the arm not touching it; else 0.";
    SuccessTime, "success_time", "Time to success", Unit::Of("s"), "How long an episode took to succeed, if it did.";
    Knocks, "knocks", "Knocks", Unit::Count, "Times that a link came within 1 mm of an obstacle, from beyond 5 mm. It is looked for every 10 ms.";
}

impl Metric {
    /// The metrics that each joint has its own value of.
    pub const PER_JOINT: &[Self] =
        &[Self::Overshoot, Self::RiseTime, Self::SettlingTime, Self::SteadyError, Self::RmsError, Self::LogError];

    /// Those whose value for a lane is that of its worst joint.
    pub const OF_WORST_JOINT: &[Self] = &[
        Self::Overshoot,
        Self::RiseTime,
        Self::SettlingTime,
        Self::SteadyError,
        Self::RmsError,
        Self::PeakTorque,
        Self::PeakAppliedTorque,
    ];

    pub fn named(key: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|metric| metric.key() == key)
    }

    pub fn is_count(self) -> bool {
        self.kind() == Unit::Count
    }

    /// Its unit, given that of the robot's joints.
    pub fn unit(self, joint_unit: &str) -> &str {
        match self.kind() {
            Unit::Count => "",
            Unit::Joint => joint_unit,
            Unit::Effort => match joint_unit {
                "rad" => "N·m",
                "m" => "N",
                _ => "N·m or N",
            },
            Unit::Of(unit) => unit,
        }
    }

    /// Its label, with the unit in brackets if it has one.
    pub fn heading(self, joint_unit: &str) -> String {
        match self.unit(joint_unit) {
            "" => self.label().to_owned(),
            unit => format!("{} ({unit})", self.label()),
        }
    }

    /// A value as people read it, without its unit.
    pub fn show(self, value: Option<f64>) -> String {
        match value {
            None => "–".to_owned(),
            Some(count) if self.is_count() => format!("{count:.0}"),
            Some(value) => crate::output::short_number(value),
        }
    }
}

/// Values of metrics. One that does not apply has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Metrics(pub Vec<(Metric, Option<f64>)>);

impl Metrics {
    pub fn get(&self, metric: Metric) -> Option<f64> {
        self.0.iter().find(|(which, _)| *which == metric).and_then(|(_, value)| *value)
    }
}

impl Serialize for Metrics {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut map = out.serialize_map(Some(self.0.len()))?;
        for &(metric, value) in &self.0 {
            if metric.is_count() {
                map.serialize_entry(metric.key(), &value.map(|count| count as u64))?;
            } else {
                map.serialize_entry(metric.key(), &value)?;
            }
        }
        map.end()
    }
}
