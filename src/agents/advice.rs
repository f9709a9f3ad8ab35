//! A teacher's label: where a scripted agent would take the arm from here, wherever a pupil has brought it.
//!
//! A new agent is rolled out from rest, with no thinking time, and with all that it sees staying as last seen. So the
//! label depends on nothing that a pupil cannot observe.

use super::agent::Inputs;
use super::sag::SagCompensation;
use super::supervisor::{Supervisor, new_agent};
use super::{AgentConfig, Frame, Settings};
use crate::control::Reference;
use crate::input::{Real, Seconds};

/// The roll-out's steps, which come to 0.2 s. A position that is any nearer would be followed with the brakes on.
const STEP: f64 = 0.01;
const STEPS: u32 = 20;

pub fn advise(supervisor: &Supervisor, config: &AgentConfig, t: f64, q: &[f64], frame: Option<&Frame>) -> Vec<f64> {
    let (goals, none) = (supervisor.goals(), Seconds(0.0));
    let settings = Settings {
        detect: none,
        model: none,
        replan: none,
        solve: none,
        inference: none,
        reliability: Real(1.0),
        ..config.settings.clone()
    };
    let mut reference = Reference::at_rest(q);
    goals.keep_inside_limits(&mut reference);
    let camera = AgentConfig { camera_period: STEP, camera_latency: 0.0, ..*config };
    let mut teacher = new_agent(&AgentConfig { start: &reference.q, settings: &settings, timestep: STEP, ..camera });
    for step in 0..=STEPS {
        let now = f64::from(step) * STEP;
        let seen = frame.map(|frame| Frame { taken: now, ..frame.clone() });
        teacher.decide(&Inputs { t: now, goals, is_following: true, frames: seen.as_slice() }, &mut reference);
        goals.keep_inside_limits(&mut reference);
    }
    SagCompensation::new(config).apply(&mut reference);
    goals.keep_inside_limits(&mut reference);
    supervisor.work_gripper(t + f64::from(STEPS) * STEP, &mut reference);
    reference.q
}
