//! The numbers that sum up a run so far.

use bevy::prelude::*;
use serde::{Serialize, Serializer};

use super::deliveries::Deliveries;
use super::impact::Impact;
use super::race::Race;
use super::row::Recorder;
use super::success::Success;
use super::tracking::Tracking;
use super::{doubts, limits, overlap, stuck};
use crate::scene::{Limit, Metric, Metrics, Setup};
use crate::sim::control::Control;
use crate::sim::decide::ActiveAgent;
use crate::sim::failure::{Ending, Failure};

/// A lane's entry in `summary.json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Summary {
    pub name: String,
    #[serde(rename = "status")]
    pub ending: Ending,
    /// What broke, in a lane that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub metrics: Metrics,
    /// For each metric that is one joint's, whose it is. It is empty for an arm of one joint.
    #[serde(serialize_with = "as_map")]
    pub worst_joint: Vec<(Metric, String)>,
    #[serde(serialize_with = "as_map")]
    pub joints: Vec<(String, Metrics)>,
    /// That the policy is a script, or a network, where there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<&'static str>,
    /// All that a user should be told: what was doubtful before the run, and then what it showed.
    pub warnings: Vec<String>,
}

fn as_map<S: Serializer>(pairs: &[(impl Serialize, impl Serialize)], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

impl Summary {
    pub(in crate::sim) fn of(setup: &Setup, arm: EntityRef, failure: Option<&Failure>) -> Self {
        let tracking = arm.get::<Recorder>().map_or(&[][..], |recorder| &recorder.tracking);
        let joint = |(name, tracking): (&str, &Tracking)| {
            let metrics = Metric::PER_JOINT.iter().map(|&metric| (metric, tracking.metric(metric)));
            (name.to_owned(), Metrics(metrics.collect()))
        };
        let worst = |&which: &Metric| {
            metric(setup, arm, which).filter(|&value| value > 0.0 && tracking.len() > 1)?;
            Some((which, setup.model.robot.coordinates[Tracking::worst(tracking, which)?.0].name.clone()))
        };
        let may_stall = setup.lesson_limits.contains(&Limit::Stuck) || setup.has_no_network_yet();
        Self {
            name: setup.name.clone(),
            ending: Ending::of(failure),
            reason: failure.and_then(Failure::fault).map(str::to_owned),
            metrics: Metrics(Metric::ALL.iter().map(|&which| (which, metric(setup, arm, which))).collect()),
            worst_joint: Metric::OF_WORST_JOINT.iter().filter_map(worst).collect(),
            joints: setup.model.robot.joint_names().zip(tracking).map(joint).collect(),
            note: setup.disclaimer().or(setup.network_note()),
            warnings: [
                setup.warnings(),
                stuck::warnings(setup, arm),
                arm.get::<ActiveAgent>().filter(|_| !may_stall).map(|agent| agent.0.warnings()).unwrap_or_default(),
                limits::warnings(setup, arm),
                doubts::warnings(setup, arm, failure),
            ]
            .concat(),
        }
    }

    /// What a user should be told that `setup` did not already say, each with the lane's name.
    pub fn remarks(&self, setup: &Setup) -> impl Iterator<Item = String> {
        let known = setup.warnings();
        let new = self.warnings.iter().filter(move |warning| !known.contains(warning));
        self.reason.iter().chain(new).map(|remark| format!("lane `{}`: {remark}", self.name))
    }
}

pub fn metric(setup: &Setup, arm: EntityRef, metric: Metric) -> Option<f64> {
    let recorder = arm.get::<Recorder>()?;
    let race = arm.get::<Race>();
    let agent = arm.get::<ActiveAgent>().map(|agent| agent.0.status());
    let value = match metric {
        Metric::PeakAppliedTorque if setup.model.motors.is_empty() || !setup.alters_torque() => return None,
        Metric::Overshoot
        | Metric::RiseTime
        | Metric::SettlingTime
        | Metric::SteadyError
        | Metric::RmsError
        | Metric::PeakTorque
        | Metric::PeakAppliedTorque => Tracking::worst(&recorder.tracking, metric)?.1,
        Metric::Contacts => race?.contacts.into(),
        Metric::Strikes => race?.strikes.into(),
        Metric::Knocks => overlap::knocks(setup, arm)?.into(),
        Metric::MinClearance => race?.min_clearance?,
        Metric::ImpactSpeed => race?.impact_speed,
        Metric::ImpactForce => arm.get::<Impact>()?.worst.force(),
        Metric::ImpactLimit => arm.get::<Impact>()?.worst.limit,
        Metric::ImpactForceReflected => arm.get::<Impact>()?.worst.reflected,
        Metric::ImpactForceIso => arm.get::<Impact>()?.worst.iso,
        Metric::Placed => arm.get::<Deliveries>()?.placed.into(),
        Metric::Dropped => arm.get::<Deliveries>()?.dropped.into(),
        Metric::Success => u8::from(arm.get::<Success>()?.time.is_some()).into(),
        Metric::SuccessTime => arm.get::<Success>()?.time?,
        Metric::ReactionTime => race?.reaction_time?,
        Metric::FrozenTime => agent?.frozen_time,
        Metric::Goals => agent?.goals.into(),
        Metric::Replans => agent?.counts.plans.saturating_sub(1).into(),
        Metric::PassRate => f64::from(agent?.counts.passes_ok) / f64::from(agent?.counts.passes),
        Metric::LogError => {
            let squares = recorder.tracking.iter().map(|joint| Some(joint.off_the_log.rms()?.powi(2)));
            (squares.sum::<Option<f64>>()? / recorder.tracking.len() as f64).sqrt()
        }
        Metric::TipError => recorder.tip_error.rms()?,
        Metric::Gap => recorder.gap.rms()?,
        Metric::MaxGap => recorder.gap.largest()?,
        Metric::AlarmTime => arm.get::<Control>()?.0.alarm()?,
    };
    value.is_finite().then_some(value)
}
