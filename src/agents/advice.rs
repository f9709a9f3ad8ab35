//! A teacher's label: where a scripted agent would take the arm from here, wherever a pupil has brought it.
//!
//! A new agent is rolled out from rest, with no thinking time, while each hand goes on as it was last seen going. So the
//! label depends on nothing but the sensors. On an episodic task it has no goals, so `teacher.rs` sets one.

use super::agent::Inputs;
use super::goals::GoalSequence;
use super::sag::SagCompensation;
use super::supervisor::{Supervisor, new_agent};
use super::teacher::next_pose;
use super::{AgentConfig, Chunking, Frame, Settings};
use crate::control::Reference;
use crate::input::{Real, Seconds};

/// How far ahead a label is, s. A position that is any nearer would be followed with the brakes on.
pub const LEAD: f64 = 0.2;
const STEPS: u32 = 20;
const STEP: f64 = LEAD / STEPS as f64;

pub fn advise(supervisor: &Supervisor, config: &AgentConfig, t: f64, q: &[f64], frame: Option<&Frame>) -> Vec<f64> {
    let seen = |later| frame.map(|frame| Frame { taken: later, ..supervisor.tracker.carry_on(frame, later) });
    let Some(spec) = config.shuttle.pick_place.as_ref().filter(|spec| spec.is_episodic) else {
        let mut reference = roll_out(config, supervisor.goals(), q, seen);
        supervisor.work_gripper(t + LEAD, &mut reference);
        return reference.q;
    };
    let objects: Option<Vec<_>> = frame.and_then(|frame| frame.objects.iter().copied().collect());
    let pose = objects.and_then(|objects| next_pose(&mut spec.clone(), q, &objects));
    let mut goal = pose.unwrap_or_else(|| spec.home.clone());
    // The jaws are told where to go at once, and do not hold up the arm.
    let (grip, mut goals) = (spec.gripper.joint, GoalSequence::new(config));
    let jaws = goal[grip];
    goal[grip] = q[grip];
    goals.add(&goal, true);
    goals.skip_to_last();
    let mut advice = roll_out(config, &goals, q, seen).q;
    advice[grip] = jaws;
    advice
}

fn roll_out(config: &AgentConfig, goals: &GoalSequence, q: &[f64], seen: impl Fn(f64) -> Option<Frame>) -> Reference {
    let none = Seconds(0.0);
    let settings = Settings {
        detect: none,
        model: none,
        replan: none,
        solve: none,
        inference: none,
        reliability: Real(1.0),
        // It thinks again at every step, so no more of a chunk would be played.
        chunk: 2,
        chunking: Chunking::Latest,
        rate: Settings::default().rate,
        ..config.settings.clone()
    };
    let mut reference = Reference::at_rest(q);
    goals.keep_inside_limits(&mut reference);
    let camera = AgentConfig { camera_period: STEP, camera_latency: 0.0, ..*config };
    let mut teacher = new_agent(&AgentConfig { start: &reference.q, settings: &settings, timestep: STEP, ..camera });
    for step in 0..=STEPS {
        let now = f64::from(step) * STEP;
        teacher.decide(&Inputs { t: now, goals, is_following: true, frames: seen(now).as_slice() }, &mut reference);
        goals.keep_inside_limits(&mut reference);
    }
    SagCompensation::new(config).apply(&mut reference);
    goals.keep_inside_limits(&mut reference);
    reference
}
