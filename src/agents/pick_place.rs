//! The `pick_place` task: it turns what the camera sees of the objects into goals, and works the gripper.
//!
//! above → down → (close) → lift → over → lower → (open) → up → above the next …
//!
//! The agent only gets the arm from goal to goal, just as on a shuttle. The task looks twice on each trip: that the object
//! is still there before it goes down, and that it has come along before it lowers it. An attempt that fails is given
//! up. The next is on another object if there is one, or else takes hold in another way.

use nalgebra::{Isometry3, Vector3};

use super::goals::GoalSequence;
use super::jaws::Jaws;
use super::judge::Arrival;
use super::pick_place_spec::{Grasp, IN_PLACE, PickPlaceSpec};
use super::{Activity, AgentConfig, Frame, Wait};
use crate::control::Reference;
use crate::planning::MotionLimits;

/// What comes after a goal is decided this many seconds before it is reached, so that an agent can plan ahead.
const NOTICE: f64 = 0.45;
/// With nothing that it can reach, it looks again after this many seconds.
const LOOK_AGAIN: f64 = 0.25;
/// After this many attempts on an object, it is left for another round.
const ATTEMPTS: usize = 3;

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

/// What is to happen about the present goal.
pub enum Next {
    KeepGoing,
    Wait(Activity),
    Advance { scores: bool },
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
    pub jaws: Jaws,
    /// Where each object is believed to be, and over how many frames that is the mean.
    believed: Vec<(Isometry3<f64>, f64)>,
    /// An object that is seen further than this from there has moved, m.
    jump: f64,
    /// Which of their two places the objects are bound for, and the attempts on each in this round.
    round: usize,
    attempts: Vec<usize>,
    trip: Option<Trip>,
    /// One for each of the goals.
    steps: Vec<Step>,
    /// Nothing is decided before this time, which lets the camera catch up.
    look_at: f64,
    camera_lag: f64,
    /// Whether the jaws are closing or opening at a goal.
    is_gripping: bool,
    /// Why each attempt since the last delivery failed.
    failures: Vec<&'static str>,
}

impl PickPlace {
    pub fn new(config: &AgentConfig, spec: &PickPlaceSpec) -> Self {
        Self {
            spec: spec.clone(),
            jaws: Jaws::new(&spec.gripper, config.start[spec.gripper.joint]),
            believed: Vec::new(),
            jump: 0.002 + 5.0 * config.camera_noise,
            round: 0,
            attempts: vec![0; spec.items.len()],
            trip: None,
            steps: vec![Step::Rest],
            look_at: 0.0,
            camera_lag: config.camera_latency + config.camera_period,
            is_gripping: false,
            failures: Vec::new(),
        }
    }

    /// Averages the frames for as long as an object lies still, so that the camera's noise dies away.
    pub fn see(&mut self, frame: &Frame) {
        self.believed.resize(frame.objects.len(), (Isometry3::identity(), 0.0));
        for ((believed, frames), seen) in self.believed.iter_mut().zip(&frame.objects) {
            let Some(seen) = seen else { continue };
            let innovation = seen.translation.vector - believed.translation.vector;
            *frames = if innovation.norm() > self.jump { 1.0 } else { (*frames + 1.0).min(12.0) };
            believed.translation.vector += innovation / *frames;
            believed.rotation = seen.rotation;
        }
    }

    /// Adds goals, if the last is nearly reached by `reference`.
    pub fn plan(&mut self, t: f64, reference: &Reference, goals: &mut GoalSequence) {
        let step = self.steps[goals.index()];
        let way =
            (0..reference.q.len()).map(|i| if i == self.joint() { 0.0 } else { goals.goal()[i] - reference.q[i] });
        let is_near = step == Step::Rest || MotionLimits::load(way, &goals.limits.speed) <= NOTICE;
        if goals.index() + 1 < self.steps.len() || !is_near || t < self.look_at || self.believed.is_empty() {
            return;
        }
        let moved = |trip: &Trip| self.believed[trip.item].0.translation.vector - trip.from;
        let next = match (step, &self.trip) {
            (Step::Above, Some(trip)) if moved(trip).norm() < 0.2 * self.spec.items[trip.item].size.min() => {
                self.attempts[trip.item] += 1;
                vec![(Step::Down, &trip.pick.down), (Step::Lift, &trip.pick.above), (Step::Over, &trip.place.above)]
            }
            (Step::Over, Some(trip)) if moved(trip).z > self.spec.lift / 3.0 => {
                vec![(Step::Lower, &trip.place.down), (Step::Up, &trip.place.above)]
            }
            (Step::Over, _) => {
                self.failures.push("the object did not come along in the gripper");
                return self.begin_trip(t, goals);
            }
            _ => return self.begin_trip(t, goals),
        };
        for (step, pose) in next {
            self.steps.push(step);
            goals.add(pose, matches!(step, Step::Down | Step::Lower));
        }
    }

    /// Works the gripper at a goal, and finds a way out for an arm that is stuck.
    ///
    /// A blocked arm goes on from where it is, unless it was to take hold. A stalled one keeps waiting only where it has
    /// been before or holds an object, for then a person is in its way.
    pub fn next(&mut self, t: f64, arrival: Arrival, goals: &mut GoalSequence) -> Next {
        match (arrival, self.steps[goals.index()]) {
            _ if self.is_gripping => self.leave_goal(t, goals),
            (Arrival::Blocked, Step::Down) => self.give_up(t, goals, "something stopped the gripper above the object"),
            (Arrival::Stalled, Step::Above | Step::Down) => {
                self.give_up(t, goals, "the agent found no way to the object")
            }
            (Arrival::OnTheWay | Arrival::Stalled | Arrival::Lagging, _) => Next::KeepGoing,
            (Arrival::Reached, Step::Above | Step::Down | Step::Lower) => Next::KeepGoing,
            (_, Step::Lower) => {
                if !self.jaws.hold_something() {
                    self.failures.push("the object fell from the gripper");
                } else if arrival == Arrival::Blocked {
                    self.failures.push("something stopped the object above its place");
                } else {
                    self.failures.clear();
                }
                self.leave_goal(t, goals)
            }
            _ => self.leave_goal(t, goals),
        }
    }

    fn leave_goal(&mut self, t: f64, goals: &GoalSequence) -> Next {
        let step = self.steps[goals.index()];
        if let (Step::Down | Step::Lower, Some(trip)) = (step, &self.trip) {
            self.jaws.move_to(t, if step == Step::Down { self.spec.gripper.closed } else { trip.pick.open });
            self.is_gripping = !self.jaws.have_stopped(t);
            if self.is_gripping {
                return Next::Wait(Activity::Gripping);
            }
        }
        if goals.index() + 1 == self.steps.len() {
            let has_looked = !self.believed.is_empty() && self.trip.is_none();
            return Next::Wait(Activity::Waiting(if has_looked { Wait::Object } else { Wait::Camera }));
        }
        if step == Step::Lift {
            self.look_at = t + self.camera_lag;
        }
        Next::Advance { scores: step == Step::Lower && self.failures.is_empty() }
    }

    /// Drops the rest of the trip. The arm backs straight up, if it had begun to go down.
    fn give_up(&mut self, t: f64, goals: &mut GoalSequence, why: &'static str) -> Next {
        self.failures.push(why);
        if let Some(trip) = &self.trip {
            if self.steps[goals.index()] == Step::Down {
                self.steps.push(Step::Up);
                goals.add(&trip.pick.above, false);
            } else {
                self.attempts[trip.item] += 1;
                self.begin_trip(t, goals);
            }
        }
        goals.skip_to_last();
        Next::KeepGoing
    }

    fn begin_trip(&mut self, t: f64, goals: &mut GoalSequence) {
        self.trip = self.choose_trip();
        // With this round over, the objects go back, unless the task is episodic. If none does, it is tried again.
        for _ in 0..2 {
            if self.trip.is_none() {
                self.round = if self.spec.is_episodic { 0 } else { 1 - self.round };
                self.attempts.fill(0);
                self.trip = self.choose_trip();
            }
        }
        let is_resting = self.steps[goals.index()] == Step::Rest;
        if let Some(trip) = &self.trip {
            self.steps.push(Step::Above);
            goals.add(&trip.pick.above, false);
            self.jaws.move_to(t, trip.pick.open);
        } else {
            self.look_at = t + LOOK_AGAIN;
            if !is_resting {
                self.steps.push(Step::Rest);
                goals.add(&self.spec.home, false);
            }
        }
        if is_resting {
            goals.skip_to_last();
        }
    }

    /// Of the objects that the arm can take to where this round wants them, the one that it has tried least.
    fn choose_trip(&mut self) -> Option<Trip> {
        let mut items: Vec<usize> = (0..self.believed.len()).filter(|&item| self.attempts[item] < ATTEMPTS).collect();
        // One that has never been seen is the mean of no frames.
        items.retain(|&item| self.believed[item].1 > 0.0);
        items.sort_by_key(|&item| self.attempts[item]);
        items.into_iter().find_map(|item| {
            let (lies, place) = (self.believed[item].0, self.spec.items[item].places[self.round]);
            let from = lies.translation.vector;
            if (from - place).xy().norm() < IN_PLACE || self.is_taken(&place, item) {
                return None;
            }
            let pick = self.spec.other_grasp(item, &lies, false, self.attempts[item])?;
            Some(Trip { item, from, pick, place: self.spec.grasp(item, &place.into(), true)? })
        })
    }

    /// Whether another object lies where `item` is to go.
    fn is_taken(&self, place: &Vector3<f64>, item: usize) -> bool {
        let half_width = |item: usize| self.spec.items[item].size.min() / 2.0;
        (0..self.believed.len()).filter(|&other| other != item).any(|other| {
            (self.believed[other].0.translation.vector - place).norm() < 0.8 * (half_width(item) + half_width(other))
        })
    }

    /// Where this round takes each object.
    pub fn places(&self) -> impl Iterator<Item = Vector3<f64>> {
        self.spec.items.iter().map(|item| item.places[self.round])
    }

    pub fn joint(&self) -> usize {
        self.spec.gripper.joint
    }

    /// Says why, if it keeps failing.
    pub fn warning(&self) -> Option<String> {
        let [_, .., why] = self.failures.as_slice() else { return None };
        Some(format!("its last {} attempts to carry an object failed. In the last, {why}", self.failures.len()))
    }
}
