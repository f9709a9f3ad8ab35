//! Fitting a lane's model to a log of its own run.

use crate::fit::{Fit, Log, fit, fitted_urdf};
use crate::input::{Error, Result};
use crate::robot::{Robot, urdf_text};
use crate::scene::{Engine, Scene, Setup, robot_source};
use crate::sim::Simulation;

/// A longer run is logged only this far.
const MOST_ROWS: usize = 100_000;

pub struct Identified {
    pub fit: Fit,
    /// A value for `controller.model`.
    pub urdf: String,
}

/// Runs a lane, and fits its model to what its own software saw.
pub fn identify(scene: &Scene, lane: usize) -> Result<Identified> {
    let setup = scene.setup(lane, &[])?;
    let fit = fit(&setup.model.robot, setup.model.gravity, &[log(&setup)?])?;
    let source = robot_source(&scene.keys(Some(lane)))?;
    let (text, folder) = urdf_text(source.clone())?;
    let urdf = fitted_urdf(&text, &Robot::load_without_shapes(source)?, &fit.robot, [&folder, &folder])?;
    Ok(Identified { fit, urdf })
}

/// Encoder readings and torque commands, which are all that a real arm could log.
fn log(setup: &Setup) -> Result<Log> {
    if setup.engine == Engine::Kinematic {
        return Err(Error::new("the kinematic engine has no torques to fit"));
    }
    let mut simulation = Simulation::from_setup(&Setup { ghost: false, ..setup.clone() });
    let joints = vec![Vec::new(); setup.model.start.len()];
    let mut log = Log { name: setup.name.clone(), q: joints.clone(), tau: joints, held: true, ..Log::default() };
    while log.t.len() < MOST_ROWS && simulation.step() {
        log.t.push(simulation.t());
        log.q.iter_mut().zip(simulation.readings()).for_each(|(column, &q)| column.push(q));
        log.tau.iter_mut().zip(simulation.tau()).for_each(|(column, &tau)| column.push(tau));
    }
    if simulation.diverged() { Err(Error::new("the run diverges, so its log is of no use")) } else { Ok(log) }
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
        scene.apply(Override::new("controller.model", identify(&scene, 0).unwrap().urdf)).unwrap();
        assert!(gap(&scene) < before / 10.0, "from {before} to {}", gap(&scene));
        scene.set("reality.payload", "0").unwrap();
        assert!(gap(&scene) > before / 4.0);
    }
}
