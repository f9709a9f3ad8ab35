//! What linear theory predicts for a lane, measured just as the run is.

use crate::control::Task;
use crate::control::linear::{JointLoop, Stimulus};
use crate::scene::{Engine, Setup, Work};
use crate::sim::StepResponse;

/// A longer run is not predicted, so that a prediction is always quick.
const MOST_TICKS: u64 = 60_000;

pub struct Prediction {
    /// The time and the joint's position, at every tick.
    pub curve: Vec<[f64; 2]>,
    pub step: Option<StepResponse>,
}

/// One joint's loop at `pose`. Of `[reality]`, the analysis is told only the delay. The error says why it has none.
pub fn joint_loop(setup: &Setup, joint: usize, pose: &[f64]) -> Result<JointLoop, String> {
    if setup.engine == Engine::Kinematic || !setup.servos.is_empty() {
        return Err("There is no loop to analyse: the arm is kinematic, or has servos.".into());
    }
    let delay = (setup.reality.joints[joint].delay / setup.timestep).round() * setup.timestep;
    JointLoop::new(&setup.model, &setup.tuning, joint, pose, delay)
}

/// Where a `step` or `hold` task sends the arm, and when.
fn destination(setup: &Setup) -> Option<(&[f64], f64)> {
    match &setup.work {
        // Theory knows nothing of a shaper, of learning or of stopping.
        _ if setup.shaper.is_some()
            || setup.tuning.law.payload_estimate().is_some()
            || setup.tuning.observer.is_some() =>
        {
            None
        }
        // A typed law may be quite another one on the way than it is at the destination.
        _ if setup.tuning.formula().is_some() => None,
        Work::Task(Task::Step { to, at }) => Some((to, *at)),
        Work::Task(Task::Hold) => Some((&setup.model.start, 0.0)),
        _ => None,
    }
}

/// The answer to a `step` or `hold` task and to `reality.load`, of the loop linearised at the destination.
pub fn predict(setup: &Setup, joint: usize) -> Option<Prediction> {
    let (pose, at) = destination(setup).filter(|_| setup.ticks <= MOST_TICKS)?;
    let (from, to, real) = (setup.model.start[joint], pose[joint], setup.reality.joints[joint]);
    // Its answer is from rest, and to a constant load.
    if setup.start_velocity[joint] != 0.0 || real.load_frequency != 0.0 {
        return None;
    }
    let stimulus = Stimulus { from, to, at, load: real.load, load_at: real.load_at };
    let response = joint_loop(setup, joint, pose).ok()?.response(stimulus, setup.timestep)?;
    let curve: Vec<_> = response.take(setup.ticks as usize + 1).take_while(|[_, q]| q.is_finite()).collect();
    let mut step = StepResponse::new(at, from, to);
    if let Some(step) = &mut step {
        curve.iter().for_each(|&[t, q]| step.add(t, q));
    }
    Some(Prediction { curve, step })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Metric, Scene};
    use crate::sim::Simulation;

    /// The largest gap between theory and the simulation, whose overshoots must also agree.
    fn gap(keys: &str) -> f64 {
        let setup =
            Scene::parse(&format!("duration = 2\nworld.engine = 'exact'\n{keys}")).unwrap().setup(0, &[]).unwrap();
        let (Prediction { curve, step }, mut lane) = (predict(&setup, 0).unwrap(), Simulation::from_setup(&setup));
        let gaps = curve.iter().map_while(|[_, q]| lane.step().then(|| (lane.q()[0] - q).abs()));
        let largest = gaps.fold(0.0, f64::max);
        let overshoot = step.unwrap().metric(Metric::Overshoot).unwrap();
        assert!((overshoot - lane.measure(Metric::Overshoot).unwrap()).abs() < 0.5, "{keys}");
        largest
    }

    #[test]
    fn theory_follows_a_linear_plant_under_every_law_with_hold_load_and_delay() {
        for law in ["none", "pid", "pd_gravity", "feedforward", "computed_torque"] {
            for (delay, tolerance) in [(0.0, 1e-9), (0.03, 3e-4)] {
                let gap = gap(&format!(
                    "robot = {{ source = 'slider', start = 0.3, spring = 9, damping = 2, armature = 1 }}
                    task = {{ kind = 'step', to = -0.2, at = 0.1 }}
                    controller = {{ kind = '{law}', kp = 40, ki = 30, kd = 6, rate = 50 }}
                    reality = {{ delay = {delay}, load = 3, load_at = 1 }}"
                ));
                assert!(gap < tolerance, "{law} with a delay of {delay}: {gap}");
            }
        }
    }

    #[test]
    fn theory_follows_the_laws_that_make_their_own_gains() {
        for law in ["kind = 'lqr', weights = { position = 900, torque = 0.1 }", "kind = 'impedance', zeta = 0.4"] {
            let robot = "robot = { source = 'slider', start = 0.3, spring = 9, damping = 2 }";
            let gap = gap(&format!("{robot}\ntask = {{ kind = 'step', to = -0.2 }}\ncontroller = {{ {law} }}"));
            assert!(gap < 1e-8, "{law}: {gap}");
        }
    }

    #[test]
    fn theory_follows_a_small_step_of_a_pendulum_and_its_sag() {
        for law in ["pid", "pd_gravity", "feedforward", "computed_torque"] {
            let gap = gap(&format!(
                "robot = {{ source = 'pendulum', start = -1 }}
                task = {{ kind = 'step', to = -0.9, at = 0.5 }}
                controller = {{ kind = '{law}', kp = 60, kd = 3 }}"
            ));
            assert!(gap < 1e-3, "{law}: {gap}");
        }
    }
}
