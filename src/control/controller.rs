//! What a controller is given, and what it gives back.

/// A control law. [`Simulation::with_controller`](crate::Simulation::with_controller) runs yours in any scene.
pub trait Controller: Send + Sync {
    /// Writes a torque for each joint, or a force for one that slides. It is clamped to the joint's effort, and held
    /// until the next call, which comes `controller.rate` times a second.
    fn control(&mut self, signals: &Signals, torque: &mut [f64]);
}

/// All that a controller knows at one update. Each slice has a value for each joint.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Signals<'a> {
    /// The simulated time, in seconds.
    pub t: f64,
    /// The time since this controller's last update. It is 0 at the first, and after another has had the arm.
    pub dt: f64,
    /// The positions that the encoders read.
    pub q: &'a [f64],
    /// The velocities that the encoders give.
    pub v: &'a [f64],
    /// The wanted positions.
    pub q_ref: &'a [f64],
    /// The wanted velocities.
    pub v_ref: &'a [f64],
    /// The wanted accelerations.
    pub a_ref: &'a [f64],
    /// What the effort limits cut off the last torques: 0 unless a motor is flat out.
    pub excess: &'a [f64],
}

/// A controller that can show where its torque came from.
pub trait Explained: Controller {
    /// The P, I and D parts of each joint's last torque, for an arm at `q`.
    fn pid_parts(&mut self, q: &[f64]) -> Vec<[f64; 3]> {
        vec![[0.0; 3]; q.len()]
    }

    /// The mass at the tip that it has learned of, if it learns one.
    fn payload_estimate(&self) -> Option<f64> {
        None
    }
}

/// A controller of which nothing more is known.
pub struct Opaque<C>(pub C);

impl<C: Controller> Controller for Opaque<C> {
    fn control(&mut self, signals: &Signals, torque: &mut [f64]) {
        self.0.control(signals, torque);
    }
}

impl<C: Controller> Explained for Opaque<C> {}
