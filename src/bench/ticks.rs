//! Timing whole ticks.

use super::{Figures, best};
use crate::input::Result;
use crate::scene::{Override, Scene, Setup};
use crate::sim::Simulation;

/// Ticks that are timed together.
const SLICE: u64 = 20;

/// Microseconds a tick, over a whole run.
fn per_tick(setup: &Setup) -> f64 {
    let slice = |lane: &mut Simulation, _| {
        for _ in 0..SLICE {
            lane.step();
        }
    };
    best((setup.ticks / SLICE) as usize, || Simulation::from_setup(setup), slice) / setup.ticks as f64
}

/// Computed torque and metrics on a sine about the middle of each joint's range, and Rapier alone on the same arm.
pub fn ticks(source: &str) -> Result<Figures> {
    let mut scene = Scene::parse("task = { kind = 'sine', amplitude = 0.01, frequency = 0.5 }")?;
    scene.apply(Override::new("robot.source", source))?;
    let joints = scene.setup(0, &[])?.model.robot.coordinates;
    // A long chain's tick takes milliseconds.
    scene.apply(Override::new("duration", if joints.len() > 20 { 0.1 } else { 2.0 }))?;
    let middle =
        joints.iter().map(|joint| joint.lower.midpoint(joint.upper)).map(|q| if q.is_finite() { q } else { 0.0 });
    scene.apply(Override::new("robot.start", middle.collect::<Vec<_>>()))?;
    let (rapier, exact) = (scene.setup(0, &[])?, scene.setup(0, &[Override::new("world.engine", "exact")])?);
    let started = || {
        let mut lane = Simulation::from_setup(&rapier);
        // The second tick sets the motors.
        lane.step();
        lane.step();
        lane
    };
    let bare = best((rapier.ticks / SLICE) as usize, started, |lane, _| lane.step_rapier_alone(SLICE));
    let exact_tick = per_tick(&exact);
    let mut figures = vec![
        ("exact_tick_us", exact_tick),
        ("rapier_tick_us", per_tick(&rapier)),
        ("rapier_one_substep_tick_us", per_tick(&Setup { substeps: 1, ..rapier.clone() })),
        ("rapier_bare_us", bare / rapier.ticks as f64),
    ];
    // On the quicker engine, the difference is not lost in the noise. A long chain is refused.
    let by_energies = [Override::new("world.engine", "exact"), Override::new("controller.dynamics", "lagrange")];
    if let Ok(lagrange) = scene.setup(0, &by_energies) {
        figures.push(("lagrange_extra_us", per_tick(&lagrange) - exact_tick));
    }
    Ok(figures)
}
