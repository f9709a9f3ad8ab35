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
    /// What the effort limits and the motors' voltage cut off the last torques: 0 unless a motor is flat out.
    pub excess: &'a [f64],
}
