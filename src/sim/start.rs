//! Starting a lane. One that has a `[learn]` is trained first, unless that has been done.

use super::remote::Remote;
use super::simulation::Simulation;
use super::training::train_now;
use crate::control::Controller;
use crate::dynamics::Dynamics;
use crate::interface::Channels;
use crate::robot::Robot;
use crate::scene::{Scene, Setup};

impl Simulation {
    /// Checks the lane called `lane` and makes it ready to step. A scene with no lanes has one, `main`.
    pub fn new(scene: &Scene, lane: &str) -> crate::Result<Self> {
        Ok(Self::from_setup(&scene.setup(scene.lane_named(lane)?, &[])?))
    }

    /// As [`new`](Self::new), with a law of your own in place of the scene's `controller.kind`. `make` is given the
    /// model, which knows nothing of `[reality]`. It may be called more than once: the ghost has a controller too.
    ///
    /// `examples/own_law.rs` shows one.
    pub fn with_controller<C: Controller + 'static>(
        scene: &Scene,
        lane: &str,
        make: impl Fn(&Robot, Dynamics) -> C + Send + Sync + 'static,
    ) -> crate::Result<Self> {
        let mut setup = scene.setup(scene.lane_named(lane)?, &[])?;
        if !setup.servos.is_empty() {
            return Err(crate::Error::new("a servo takes a goal position, so no controller's torque can drive it"));
        }
        let model = setup.model.clone();
        setup.tuning.use_own(move || make(&model.robot, Dynamics::new(&model.robot, model.gravity)));
        Ok(Self::from_setup(&setup))
    }

    /// If the lane's training fails, so does the lane, on its first tick.
    pub(crate) fn from_setup(setup: &Setup) -> Self {
        train_now(setup);
        Self::build(setup)
    }
}

impl Remote {
    pub fn new(setup: &Setup, channels: Channels) -> Self {
        Self::of(Simulation::from_setup(setup), channels)
    }
}
