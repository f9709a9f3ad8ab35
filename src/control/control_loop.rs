//! What surrounds any law: its rate, the hold between updates, the joints' effort limits, and the observer
//! that stops it on a touch.

use super::breakaway::Breakaway;
use super::feedback::Feedback;
use super::grip::Gripping;
use super::laws::{Blocks, Law};
use super::observer::Observer;
use super::{JointState, Model, ModelDynamics, Motor, RateLimiter, Reference, Signals, Tuning};

pub struct ControlLoop {
    law: Box<dyn Law>,
    blocks: Blocks,
    breakaway: Option<Breakaway>,
    gripper: Option<Gripping>,
    /// Whether the last torque was a driver's own.
    was_given: bool,
    observer: Option<Observer>,
    /// Where the arm was when the observer raised its alarm. From then on, that is the reference.
    stopped: Option<Reference>,
    updates: RateLimiter,
    last_update: Option<f64>,
    effort: Vec<f64>,
    motors: Vec<Motor>,
    asked: Vec<f64>,
    torque: Vec<f64>,
    /// What the model says that the motors can give of it, at their voltage.
    delivered: Vec<f64>,
    excess: Vec<f64>,
}

/// Where one joint's torque came from. The first four add up to what was asked for, before the clamp.
#[derive(Clone, Copy, Debug, Default)]
pub struct Parts {
    pub p: f64,
    pub i: f64,
    pub d: f64,
    pub model: f64,
    pub saturated: bool,
}

impl ControlLoop {
    pub fn new(model: &Model, tuning: &Tuning) -> Self {
        let zeros = vec![0.0; model.start.len()];
        let dynamics = ModelDynamics::formulated(model, tuning.formulation);
        Self {
            law: tuning.law.clone(),
            blocks: Blocks {
                feedback: Feedback::new(&tuning.gains, tuning.anti_windup),
                model: if tuning.breakaway { dynamics.without_dry_friction() } else { dynamics },
            },
            breakaway: tuning.breakaway.then(|| Breakaway::new(model, &tuning.gains, &tuning.law.inertias(model))),
            gripper: tuning.grip.map(|grip| Gripping::new(model, grip, tuning.rate)),
            was_given: false,
            observer: tuning.observer.as_ref().map(|settings| Observer::new(model, settings)),
            stopped: None,
            updates: RateLimiter::new(tuning.rate),
            last_update: None,
            effort: model.robot.coordinates.iter().map(|joint| joint.effort).collect(),
            motors: model.motors.clone(),
            asked: zeros.clone(),
            delivered: zeros.clone(),
            torque: zeros.clone(),
            excess: zeros,
        }
    }

    /// Runs the law, if it is due at the time `t`. If that fails, the last torque stands.
    ///
    /// A torque that is `given` stands in for the law. That then updates as soon as it has the arm back, and does not
    /// count the time that it was away.
    pub fn update(
        &mut self,
        t: f64,
        sensed: &JointState,
        reference: &Reference,
        given: Option<&[f64]>,
    ) -> Result<(), String> {
        if let Some(observer) = &mut self.observer {
            observer.observe(t, sensed, &self.delivered);
            if observer.alarm.is_some() {
                self.stopped.get_or_insert_with(|| Reference::at_rest(&sensed.q));
            }
        }
        self.was_given = given.is_some();
        if let Some(given) = given {
            self.asked.copy_from_slice(given);
            self.last_update = None;
            self.updates.restart();
        } else if self.updates.due(t) {
            let Reference { q: q_ref, v: v_ref, a: a_ref } = self.stopped.as_ref().unwrap_or(reference);
            let dt = self.last_update.replace(t).map_or(0.0, |last| t - last);
            let signals = Signals { t, dt, q: &sensed.q, v: &sensed.v, q_ref, v_ref, a_ref, excess: &self.excess };
            let for_the_law = self.gripper.as_mut().map_or(signals, |gripper| gripper.for_the_law(&signals));
            self.law.control(&for_the_law, &mut self.blocks, &mut self.asked)?;
            if let Some(breakaway) = &self.breakaway {
                breakaway.add_to(&for_the_law, &mut self.asked);
            }
            if let Some(gripper) = &self.gripper {
                gripper.add_to(&signals, &mut self.asked);
            }
        }
        for (i, &effort) in self.effort.iter().enumerate() {
            self.torque[i] = self.asked[i].clamp(-effort, effort);
            self.delivered[i] =
                self.motors.get(i).map_or(self.torque[i], |motor| motor.delivers(self.torque[i], sensed.v[i]));
            self.excess[i] = self.asked[i] - self.delivered[i];
        }
        Ok(())
    }

    /// The command, within the effort limits.
    pub fn torque(&self) -> &[f64] {
        &self.torque
    }

    /// The torque from outside on each joint. It is empty with no observer.
    pub fn residual(&self) -> &[f64] {
        self.observer.as_ref().map_or(&[], |observer| &observer.residual)
    }

    /// When the residual passed its limit, and the arm stopped.
    pub fn alarm(&self) -> Option<f64> {
        self.observer.as_ref()?.alarm
    }

    /// As it was left by its last update.
    pub fn law(&self) -> &dyn Law {
        &*self.law
    }

    pub fn payload_estimate(&self) -> Option<f64> {
        self.law.payload_estimate()
    }

    /// Whether the command is at its effort limit.
    pub fn is_saturated(&self, joint: usize) -> bool {
        self.asked[joint] != self.torque[joint]
    }

    /// Splits the last torque into its parts, for an arm at `q`.
    pub fn parts(&mut self, q: &[f64]) -> Vec<Parts> {
        let terms = if self.was_given { vec![[0.0; 3]; q.len()] } else { self.law.pid_parts(&mut self.blocks, q) };
        let joint = |(j, [p, i, d]): (usize, [f64; 3])| Parts {
            p,
            i,
            d,
            model: self.asked[j] - p - i - d,
            saturated: self.is_saturated(j),
        };
        terms.into_iter().enumerate().map(joint).collect()
    }
}
