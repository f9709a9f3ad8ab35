//! The `pick_place` task: it turns what the camera sees of the objects into goals, and works the gripper.
//!
//! above → down → (close) → lift → over → lower → (open) → up → above the next …
//!
//! The agent only gets the arm from goal to goal, just as on a shuttle. The task looks twice on each trip: that the object
//! is still there before it goes down, and that it has come along before it lowers it.

use nalgebra::{Isometry3, Vector3};

use super::goals::GoalSequence;
use super::pick_place_spec::{Grasp, IN_PLACE, PickPlaceSpec};
use super::{AgentConfig, Frame};
use crate::control::{Reference, minimum_jerk};
use crate::planning::MotionLimits;

/// The seconds that the gripper takes to close or open, and for which the arm waits for it.
const STROKE: f64 = 0.2;
const PAUSE: f64 = 0.28;
/// What comes after a goal is decided this many seconds before it is reached, so that an agent can plan ahead.
const NOTICE: f64 = 0.45;
/// With nothing that it can reach, it looks again after this many seconds.
const PATIENCE: f64 = 0.25;

/// What a goal is for.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Above,
    Down,
    Lift,
    Over,
    Lower,
    Up,
    Rest,
}

/// One object's journey.
struct Trip {
    item: usize,
    from: Vector3<f64>,
    pick: Grasp,
    place: Grasp,
}

pub struct PickPlace {
    spec: PickPlaceSpec,
    /// Where each object is believed to be, and over how many frames that is the mean.
    believed: Vec<(Isometry3<f64>, f64)>,
    /// An object that is seen further than this from there has moved, m.
    jump: f64,
    /// Which of their two places the objects are bound for.
    round: usize,
    trip: Option<Trip>,
    /// One for each of the goals.
    steps: Vec<Step>,
    /// Nothing is decided before this time, which lets the camera catch up.
    look_at: f64,
    camera_lag: f64,
    /// Until when the arm waits at this goal.
    waits_until: Option<f64>,
    /// The gripper's stroke: when it began, and from where to where.
    stroke: (f64, f64, f64),
}

impl PickPlace {
    pub fn new(config: &AgentConfig, spec: &PickPlaceSpec) -> Self {
        let start = config.start[spec.gripper.joint];
        Self {
            spec: spec.clone(),
            believed: Vec::new(),
            jump: 0.002 + 5.0 * config.camera_noise,
            round: 0,
            trip: None,
            steps: vec![Step::Rest],
            look_at: 0.0,
            camera_lag: config.camera_latency + config.camera_period,
            waits_until: None,
            stroke: (0.0, start, start),
        }
    }

    /// Averages the frames for as long as an object lies still, so that the camera's noise dies away.
    pub fn see(&mut self, frame: &Frame) {
        self.believed.resize(frame.objects.len(), (Isometry3::identity(), 0.0));
        for ((believed, frames), seen) in self.believed.iter_mut().zip(&frame.objects) {
            let innovation = seen.translation.vector - believed.translation.vector;
            *frames = if innovation.norm() > self.jump { 1.0 } else { (*frames + 1.0).min(12.0) };
            believed.translation.vector += innovation / *frames;
            believed.rotation = seen.rotation;
        }
    }

    /// Adds goals, if the last is nearly reached by `reference`.
    pub fn plan(&mut self, t: f64, reference: &Reference, goals: &mut GoalSequence) {
        let to_go =
            MotionLimits::load(reference.q.iter().zip(goals.goal()).map(|(q, goal)| goal - q), &goals.limits.speed);
        if goals.index() + 1 < self.steps.len() || to_go > NOTICE || t < self.look_at || self.believed.is_empty() {
            return;
        }
        let lies = |trip: &Trip| self.believed[trip.item].0.translation.vector - trip.from;
        let next = match (self.steps[goals.index()], &self.trip) {
            (Step::Above, Some(trip)) if lies(trip).norm() < 0.2 * self.spec.items[trip.item].size.min() => {
                vec![(Step::Down, &trip.pick.down), (Step::Lift, &trip.pick.above), (Step::Over, &trip.place.above)]
            }
            (Step::Over, Some(trip)) if lies(trip).z > self.spec.lift / 3.0 => {
                vec![(Step::Lower, &trip.place.down), (Step::Up, &trip.place.above)]
            }
            _ => return self.begin_trip(t, goals),
        };
        for (step, pose) in next {
            self.steps.push(step);
            goals.add(pose, matches!(step, Step::Down | Step::Lower));
        }
    }

    fn begin_trip(&mut self, t: f64, goals: &mut GoalSequence) {
        self.trip = self.choose_trip().or_else(|| {
            self.round = 1 - self.round;
            self.choose_trip()
        });
        if let Some(trip) = &self.trip {
            self.steps.push(Step::Above);
            goals.add(&trip.pick.above, false);
            self.work_gripper(t, trip.pick.open);
            return;
        }
        self.look_at = t + PATIENCE;
        if self.steps[goals.index()] != Step::Rest {
            self.steps.push(Step::Rest);
            goals.add(&self.spec.home, false);
        }
    }

    /// The first object that is not where this round takes it, and that the arm can get at.
    fn choose_trip(&mut self) -> Option<Trip> {
        (0..self.believed.len()).find_map(|item| {
            let (lies, place) = (self.believed[item].0, self.spec.items[item].places[self.round]);
            let from = lies.translation.vector;
            if (from - place).xy().norm() < IN_PLACE {
                return None;
            }
            let pick = self.spec.grasp(item, &lies, false)?;
            Some(Trip { item, from, pick, place: self.spec.grasp(item, &place.into(), true)? })
        })
    }

    /// For an arm that is at the present goal: whether it may go on. It waits for the gripper, and for a next goal.
    pub fn may_advance(&mut self, t: f64, goals: &GoalSequence) -> bool {
        let step = self.steps[goals.index()];
        if matches!(step, Step::Down | Step::Lower) && self.waits_until.is_none() {
            self.waits_until = Some(t + PAUSE);
            let open = self.trip.as_ref().filter(|_| step == Step::Lower).map(|trip| trip.pick.open);
            self.work_gripper(t, open.unwrap_or(self.spec.gripper.closed));
        }
        if self.waits_until.is_some_and(|until| t < until) || goals.index() + 1 == self.steps.len() {
            return false;
        }
        if step == Step::Lift {
            self.look_at = t + self.camera_lag;
        }
        self.waits_until = None;
        true
    }

    /// Whether the present goal is the one at which an object is set down.
    pub fn delivers(&self, goals: &GoalSequence) -> bool {
        self.steps[goals.index()] == Step::Lower
    }

    /// Where this round takes each object.
    pub fn places(&self) -> impl Iterator<Item = Vector3<f64>> {
        self.spec.items.iter().map(|item| item.places[self.round])
    }

    pub fn is_idle(&self) -> bool {
        self.trip.is_none()
    }

    fn work_gripper(&mut self, t: f64, to: f64) {
        if to != self.stroke.2 {
            self.stroke = (t, self.gripper_at(t)[0], to);
        }
    }

    pub fn joint(&self) -> usize {
        self.spec.gripper.joint
    }

    /// The gripper's position, velocity and acceleration.
    pub fn gripper_at(&self, t: f64) -> [f64; 3] {
        let (began, from, to) = self.stroke;
        let [done, speed, acceleration] = minimum_jerk(t - began, STROKE);
        [from + (to - from) * done, (to - from) * speed, (to - from) * acceleration]
    }
}
