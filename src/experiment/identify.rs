//! Fitting a lane's model to a log of its own run.

use super::stepping::step;
use crate::fit::{Assumed, Fit, fit, fitted_urdf};
use crate::formats::log::Log;
use crate::input::{Error, Result};
use crate::platform::Progress;
use crate::scene::{Engine, Scene, Setup, robot_as_urdf};
use crate::sim::{Losses, Simulation, train};

/// A longer run is logged only this far.
const MOST_ROWS: usize = 100_000;

pub struct Identified {
    pub fit: Fit,
    /// A value for `controller.model`.
    pub urdf: String,
}

/// Runs a lane, and fits its model to what its own software saw.
pub async fn identify(scene: &Scene, lane: usize, progress: &Progress) -> Result<Identified> {
    let setup = scene.setup(lane, &[])?;
    let (given, logs) = (&setup.model.robot, [log(&setup, progress).await?]);
    let fit = fit(given, setup.model.gravity, &logs, &Assumed::default())?;
    let (given, text, folder) = robot_as_urdf(&scene.keys(Some(lane)))?;
    let urdf = fitted_urdf(&text, &given, &fit.robot, [&folder, &folder])?;
    Ok(Identified { fit, urdf })
}

/// Encoder readings and torque commands, which are all that a real arm could log.
async fn log(setup: &Setup, progress: &Progress) -> Result<Log> {
    if setup.engine == Engine::Kinematic {
        return Err(Error::new("the kinematic engine has no torques to fit"));
    }
    if !setup.servos.is_empty() {
        return Err(Error::new("a servo is fitted to a real arm's log").help("replay one, with `task.measured`"));
    }
    train(setup, progress, &Losses::default()).await?;
    let mut simulation = Simulation::from_setup(&Setup { ghost: false, ..setup.clone() });
    let joints = vec![Vec::new(); setup.model.start.len()];
    let mut log = Log { name: setup.name.clone(), q: joints.clone(), tau: joints, held: true, ..Log::default() };
    progress.expect(setup.ticks.min(MOST_ROWS as u64));
    while log.t.len() < MOST_ROWS && step(&mut simulation, progress).await {
        log.t.push(simulation.t());
        for joint in 0..log.q.len() {
            log.q[joint].push(simulation.readings()[joint]);
            log.tau[joint].push(simulation.tau()[joint]);
        }
    }
    match simulation.failure() {
        None => Ok(log),
        Some(failure) => Err(Error::new(failure.fault().unwrap_or("the run diverges, so its log is of no use"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Override;

    fn gap(scene: &Scene) -> f64 {
        let mut lane = Simulation::new(scene, "given").unwrap();
        while lane.step() {}
        lane.metric("gap").unwrap()
    }

    #[test]
    fn a_fit_to_noisy_readings_closes_the_gap_until_the_payload_changes() {
        let mut scene = Scene::load("identification").unwrap();
        scene.set("reality.noise", "1e-4").unwrap();
        let before = gap(&scene);
        scene
            .apply(Override::new(
                "controller.model",
                crate::platform::complete(identify(&scene, 0, &Progress::default())).unwrap().urdf,
            ))
            .unwrap();
        assert!(gap(&scene) < before / 10.0, "from {before} to {}", gap(&scene));
        scene.set("reality.payload", "0").unwrap();
        assert!(gap(&scene) > before / 4.0);
    }
}
