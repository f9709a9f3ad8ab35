//! A control law of your own, run in a built-in scene: sliding-mode control, against a payload that it does not know of.
//!
//!     cargo run --release --example own_law

use armlab::{Controller, Dynamics, Scene, Signals, Simulation};

/// τ = ID(q, v, a_ref + λ·ė + k·tanh(s / width)), where s = ė + λ·e. It drives s to 0, and there e dies away as exp(−λt).
struct SlidingMode {
    model: Dynamics,
}

impl Controller for SlidingMode {
    fn control(&mut self, now: &Signals, torque: &mut [f64]) {
        let (lambda, k, width) = (20.0, 150.0, 0.5);
        let mut acceleration = now.a_ref.to_vec();
        for (i, acceleration) in acceleration.iter_mut().enumerate() {
            let error = now.q_ref[i] - now.q[i];
            let error_rate = now.v_ref[i] - now.v[i];
            let s = error_rate + lambda * error;
            *acceleration += lambda * error_rate + k * (s / width).tanh();
        }
        self.model.inverse(now.q, now.v, &acceleration, torque);
    }
}

fn main() -> armlab::Result<()> {
    let mut scene = Scene::load("tracking")?;
    scene.set("reality.payload", "0.5")?;
    let built_in = Simulation::new(&scene, "computed")?;
    let own = Simulation::with_controller(&scene, "computed", |_robot, model| SlidingMode { model })?;
    for (name, mut lane) in [("computed torque", built_in), ("sliding mode", own)] {
        while lane.step() {}
        println!("{name}: RMS error {:.4} rad", lane.metric("rms_error").unwrap_or(f64::NAN));
    }
    Ok(())
}
