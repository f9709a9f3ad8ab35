//! What surrounds any controller: its rate, the hold between updates, the joints' effort limits, and the observer
//! that stops it on a touch.

use super::controller::{Controller, Explained, Signals};
use super::observer::Observer;
use super::{JointState, Model, RateLimiter, Reference, Tuning};

pub struct ControlLoop {
    controller: Box<dyn Explained>,
    /// Another program's torques. While there are any, they stand in for the controller, at every tick.
    given: Option<GivenTorque>,
    observer: Option<Observer>,
    /// Where the arm was when the observer raised its alarm. From then on, that is the reference.
    stopped: Option<Reference>,
    updates: RateLimiter,
    last_update: Option<f64>,
    effort: Vec<f64>,
    asked: Vec<f64>,
    torque: Vec<f64>,
    excess: Vec<f64>,
}

struct GivenTorque(Vec<f64>);

impl Controller for GivenTorque {
    fn control(&mut self, _: &Signals, torque: &mut [f64]) {
        torque.copy_from_slice(&self.0);
    }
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
        Self {
            controller: tuning.controller(model),
            given: None,
            observer: tuning.observer.as_ref().map(|settings| Observer::new(model, settings)),
            stopped: None,
            updates: RateLimiter::new(tuning.rate),
            last_update: None,
            effort: model.robot.coordinates.iter().map(|joint| joint.effort).collect(),
            asked: zeros.clone(),
            torque: zeros.clone(),
            excess: zeros,
        }
    }

    /// Runs the controller, if it is due at the time `t`.
    pub fn update(&mut self, t: f64, sensed: &JointState, wanted: &Reference) {
        if let Some(observer) = &mut self.observer {
            observer.observe(t, sensed, &self.torque);
            if observer.alarm.is_some() {
                self.stopped.get_or_insert_with(|| Reference::at_rest(&sensed.q));
            }
        }
        let wanted = self.stopped.as_ref().unwrap_or(wanted);
        let (controller, last_update): (&mut dyn Controller, _) = match &mut self.given {
            Some(given) => (given, None),
            None if self.updates.due(t) => (&mut *self.controller, self.last_update.replace(t)),
            None => return,
        };
        let signals = Signals {
            t,
            dt: last_update.map_or(0.0, |last| t - last),
            q: &sensed.q,
            v: &sensed.v,
            q_ref: &wanted.q,
            v_ref: &wanted.v,
            a_ref: &wanted.a,
            excess: &self.excess,
        };
        controller.control(&signals, &mut self.asked);
        for (i, &effort) in self.effort.iter().enumerate() {
            self.torque[i] = self.asked[i].clamp(-effort, effort);
            self.excess[i] = self.asked[i] - self.torque[i];
        }
    }

    /// The command, within the effort limits.
    pub fn torque(&self) -> &[f64] {
        &self.torque
    }

    /// The torque from outside on each joint. It is empty with no observer.
    pub fn felt(&self) -> &[f64] {
        self.observer.as_ref().map_or(&[], |observer| &observer.felt)
    }

    /// When the arm felt too much, and stopped.
    pub fn alarm(&self) -> Option<f64> {
        self.observer.as_ref()?.alarm
    }

    pub fn payload_estimate(&self) -> Option<f64> {
        self.controller.payload_estimate()
    }

    pub fn is_saturated(&self, joint: usize) -> bool {
        self.excess[joint] != 0.0
    }

    /// Commands `torque` from now on, or with `None` gives the arm back to the controller. That then updates at once,
    /// and does not count the time that it was away.
    pub fn hand_over(&mut self, torque: Option<Vec<f64>>) {
        if torque.is_some() {
            self.last_update = None;
            self.updates.restart();
        }
        self.given = torque.map(GivenTorque);
    }

    pub fn is_handed_over(&self) -> bool {
        self.given.is_some()
    }

    /// Splits the last torque into its parts, for an arm at `q`.
    pub fn parts(&mut self, q: &[f64]) -> Vec<Parts> {
        let terms = if self.given.is_some() { vec![[0.0; 3]; q.len()] } else { self.controller.pid_parts(q) };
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
