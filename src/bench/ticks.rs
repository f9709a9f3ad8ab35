//! Timing whole ticks.

use std::path::Path;

use super::{Figures, best, microseconds};
use crate::control::Formulation;
use crate::input::Result;
use crate::scene::{Override, Scene, Setup};
use crate::sim::Simulation;

/// Microseconds a tick, over a whole run.
fn per_tick(setup: &Setup) -> f64 {
    let once = || {
        let mut simulation = Simulation::from_setup(setup);
        microseconds(|| while simulation.step() {}) / simulation.rows() as f64
    };
    best(once)
}

/// Computed torque and metrics on a sine about the middle of each joint's range, and Rapier alone on the same arm.
pub fn ticks(source: &Path) -> Result<Figures> {
    let mut scene = Scene::parse("duration = 3\ntask = { kind = 'sine', amplitude = 0.01, frequency = 0.5 }")?;
    scene.apply(Override::new("robot.source", source.to_string_lossy().as_ref()))?;
    let joints = scene.setup(0, &[])?.model.robot.coordinates;
    let middle =
        joints.iter().map(|joint| joint.lower.midpoint(joint.upper)).map(|q| if q.is_finite() { q } else { 0.0 });
    scene.apply(Override::new("robot.start", middle.collect::<Vec<_>>()))?;
    let (rapier, exact) = (scene.setup(0, &[])?, scene.setup(0, &[Override::new("world.engine", "exact")])?);
    let bare = || {
        let mut lane = Simulation::from_setup(&rapier);
        // The second tick sets the motors.
        lane.step();
        lane.step();
        microseconds(|| lane.step_rapier_alone(rapier.ticks)) / rapier.ticks as f64
    };
    // On the quicker engine, the difference is not lost in the noise.
    let mut lagrange = exact.clone();
    lagrange.tuning.formulation = Formulation::Lagrange;
    let exact_tick = per_tick(&exact);
    Ok(vec![
        ("exact_tick_us", exact_tick),
        ("lagrange_extra_us", per_tick(&lagrange) - exact_tick),
        ("rapier_tick_us", per_tick(&rapier)),
        ("rapier_one_substep_tick_us", per_tick(&Setup { substeps: 1, ..rapier.clone() })),
        ("rapier_bare_us", best(bare)),
    ])
}

/// The slowest lane of the scenes with people in them, as a multiple of real time.
pub fn race() -> Result<Figures> {
    let slowest = |scenes: &[&str]| -> Result<f64> {
        let mut least = f64::INFINITY;
        for scene in scenes {
            for setup in Scene::load(scene)?.setups()? {
                least = least.min(1e6 * setup.timestep / per_tick(&setup));
            }
        }
        Ok(least)
    };
    Ok(vec![
        ("race_times_real_time", slowest(&["hand_race"])?),
        ("people_times_real_time", slowest(&["real_people", "rivals", "chunks", "learned"])?),
        ("desk_times_real_time", slowest(&["desk", "grip"])?),
    ])
}
