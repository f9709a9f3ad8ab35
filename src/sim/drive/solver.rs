//! The torques that depend on how a joint is about to move: dry friction, stops, a motor's back-EMF, gear teeth.
//!
//! Each is a constraint of one form, between its torque τ and a speed w at the *end* of the tick:
//!
//! ```text
//! w + softness·τ = target,   as far as   least ≤ τ ≤ most   allows
//! ```
//!
//! Each τ changes every speed, by the Delassus matrix W. With the other torques as they are, w = free + W·τ, and so
//!
//! ```text
//! τ = clamp((target − free) / (W + softness), least, most)
//! ```
//!
//! Doing that for each constraint in turn until nothing changes is the Gauss–Seidel method. Because it is implicit, no
//! stiffness and no light link makes it unstable, and because it ends in plain torques, it serves both engines.
//!
//! A held torque takes a whole tick h to stop a joint, which meanwhile travels half a tick at its present speed. So
//! friction, stops and rigid teeth all act on where the joint *would come to rest*, q + h·v/2. Acting on q itself would
//! let it sink in, and then throw it back out.

use bevy::prelude::*;

use super::next_velocity::{NextVelocity, Part};
use crate::control::JointState;
use crate::robot::Robot;
use crate::scene::Setup;
use crate::sim::arm::{Joint, gather};
use crate::sim::blueprint::Blueprint;
use crate::sim::failure::{Failed, Failure};

const MOST_SWEEPS: usize = 200;
/// Sweeps end when none changes a speed by more than this.
const SETTLED: f64 = 1e-9;
/// The share of its drift that a stuck joint, or one that is past its stop, takes back each tick.
pub const PULL_BACK: f64 = 0.2;

/// What a constraint's torque acts on, and so which speed is its w.
#[derive(Clone, Copy)]
pub enum On {
    /// On the link.
    Stop,
    Shaft,
    /// On the shaft too, as a part of its motor's torque.
    Motor,
    /// On the link, and the other way on the rotor. w is the link's speed less the rotor's.
    Teeth,
}

/// The default has no torque.
#[derive(Clone, Copy, Default)]
pub struct Constraint {
    pub target: f64,
    pub softness: f64,
    pub least: f64,
    pub most: f64,
}

/// An effect's own place among the constraints.
#[derive(Clone, Copy)]
pub struct Slot(usize);

struct Unknown {
    constraint: Constraint,
    joint: usize,
    kind: On,
    on: Part,
    against: Option<Part>,
    /// As last solved, which is the next tick's first guess.
    torque: f64,
}

#[derive(Component)]
pub struct Solver {
    unknowns: Vec<Unknown>,
    /// Whether any constraint has been stated this tick. If none has, there is nothing to solve.
    has_constraints: bool,
    /// The part of each actuator's torque that is known beforehand.
    pub driving: Vec<f64>,
    /// All of each actuator's torque, and whether each joint's stop is pushing, as last solved.
    pub applied: Vec<f64>,
    pub is_stopped: Vec<bool>,
    /// What contacts did to each joint in the last step. The engine will do it again, so it is not passed on.
    pub contact: Vec<f64>,
    /// What each link asked of its shaft, as last solved: C·v + g, less what acts on it from outside.
    pub(super) load: Vec<f64>,
    pub(super) next: NextVelocity,
    links: JointState,
    /// What the drive train passes to each link.
    passed: Vec<f64>,
}

impl Slot {
    pub fn new(app: &mut App, joint: usize, kind: On) -> Self {
        let lane = Blueprint::of(app);
        let mut arm = app.world_mut().entity_mut(lane.arm);
        let mut solver = arm.get_mut::<Solver>().expect("the drive train adds its solver before any effect");
        let (on, against) = match kind {
            On::Stop => (Part::Link(joint), None),
            On::Shaft | On::Motor => (solver.next.shaft(joint), None),
            On::Teeth => (Part::Link(joint), Some(Part::Rotor(joint))),
        };
        solver.unknowns.push(Unknown { constraint: Constraint::default(), joint, kind, on, against, torque: 0.0 });
        Self(solver.unknowns.len() - 1)
    }
}

impl Solver {
    pub fn new(robot: &Robot, setup: &Setup) -> Self {
        let zeros = vec![0.0; robot.dof()];
        Self {
            unknowns: Vec::new(),
            has_constraints: false,
            driving: zeros.clone(),
            applied: zeros.clone(),
            is_stopped: vec![false; robot.dof()],
            contact: zeros.clone(),
            load: zeros.clone(),
            next: NextVelocity::new(robot, setup),
            links: JointState::at_rest(&zeros),
            passed: zeros,
        }
    }

    /// Once an effect has stated its constraint on a tick, it must do so on every tick on which anything is solved.
    pub fn state(&mut self, slot: Slot, constraint: Constraint) {
        self.unknowns[slot.0].constraint = constraint;
        self.has_constraints = true;
    }

    pub fn has_constraints(&self) -> bool {
        self.has_constraints
    }

    /// As last solved.
    pub fn torque(&self, slot: Slot) -> f64 {
        self.unknowns[slot.0].torque
    }

    fn sweep_until_settled(&mut self) {
        for unknown in &self.unknowns {
            unknown.apply(unknown.torque, &mut self.next);
        }
        for _ in 0..MOST_SWEEPS {
            let mut largest_change = 0.0_f64;
            for unknown in &mut self.unknowns {
                largest_change = largest_change.max(unknown.relax(&mut self.next));
            }
            if largest_change < SETTLED {
                break;
            }
        }
    }
}

impl Unknown {
    /// Solves this constraint with all other torques as they are. Returns how much that changed its speed.
    fn relax(&mut self, next: &mut NextVelocity) -> f64 {
        let Constraint { target, softness, least, most } = self.constraint;
        let w = next.speed(self.on) - self.against.map_or(0.0, |rotor| next.speed(rotor));
        let delassus = next.delassus(self.on) + self.against.map_or(0.0, |rotor| next.delassus(rotor));
        let free = w - delassus * self.torque;
        let torque = ((target - free) / (delassus + softness)).max(least).min(most);
        let change = torque - self.torque;
        self.torque = torque;
        self.apply(change, next);
        (delassus * change).abs()
    }

    fn apply(&self, torque: f64, next: &mut NextVelocity) {
        if torque != 0.0 {
            next.apply(self.on, torque);
            if let Some(rotor) = self.against {
                next.apply(rotor, -torque);
            }
        }
    }
}

/// Adds what the drive train passes on to each joint's torque, which so far is its load.
pub fn solve(solver: Single<&mut Solver>, mut joints: Query<&mut Joint>, mut failed: ResMut<Failed>) {
    let solver = solver.into_inner().into_inner();
    solver.applied.copy_from_slice(&solver.driving);
    solver.is_stopped.fill(false);
    if !std::mem::take(&mut solver.has_constraints) {
        for mut joint in joints {
            joint.torque += solver.driving[joint.index];
        }
        return;
    }
    gather(&joints, &mut solver.links);
    if !solver.next.set_free(&solver.links) {
        failed.0 = Some(Failure::Diverged);
        return;
    }
    for joint in &joints {
        let (i, shaft) = (joint.index, solver.next.shaft(joint.index));
        solver.load[i] = solver.next.bias[i] - joint.torque - solver.contact[i];
        solver.next.apply(Part::Link(i), joint.torque + solver.contact[i]);
        solver.next.apply(shaft, solver.driving[i]);
        solver.passed[i] = if matches!(shaft, Part::Link(_)) { solver.driving[i] } else { 0.0 };
    }
    solver.sweep_until_settled();
    for unknown in &solver.unknowns {
        if let Part::Link(i) = unknown.on {
            solver.passed[i] += unknown.torque;
        }
        match unknown.kind {
            On::Motor => solver.applied[unknown.joint] += unknown.torque,
            On::Stop => solver.is_stopped[unknown.joint] |= unknown.torque != 0.0,
            On::Shaft | On::Teeth => {}
        }
    }
    for mut joint in &mut joints {
        joint.torque += solver.passed[joint.index];
    }
}
