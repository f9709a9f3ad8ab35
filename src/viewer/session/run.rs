//! One lane in the window: its simulation, its history, and how it looks at the cursor.

use std::cell::OnceCell;
use std::sync::Arc;

use nalgebra::Vector3;

use super::history::{History, Report, Row};
use crate::experiment::theory::{Prediction, predict};
use crate::interface::{Action, ActionKind};
use crate::kinematics::ik::Solution;
use crate::kinematics::{Analysis, Kinematics};
use crate::learn::Demonstration;
use crate::looks::{Prop, Set};
use crate::output::PALETTE;
use crate::scene::{Setup, Training, Work};
use crate::sim::{Failure, Sample, Simulation};

pub struct Run {
    pub setup: Setup,
    /// The lane as it will be, while it holds still for want of its network.
    pub(super) to_train: Option<Setup>,
    /// If it learns by hand: the tip's path in each demonstration.
    pub(super) shown: Option<Vec<Vec<Vector3<f64>>>>,
    /// The commands so far, while a person leads it.
    pub(super) led: Option<Demonstration>,
    /// `None` where another program steps the lane.
    pub(super) simulation: Option<Simulation>,
    pub history: History,
    /// What there is to draw that never moves.
    fixed: Vec<Prop>,
    set: OnceCell<Arc<Set>>,
    /// The run before the last edit, which plots show faintly.
    pub previous: Option<History>,
    /// The arm at the cursor.
    pub arm: Kinematics,
    row: usize,
    /// For each joint, once it has been asked for.
    predictions: Vec<OnceCell<Option<Prediction>>>,
    /// For `view.target`, once it has been asked for.
    pub(super) solution: OnceCell<Solution>,
}

impl Run {
    pub(super) fn new(setup: Setup, split_torques: bool, led: Option<Demonstration>) -> Self {
        let shown = tip_paths(&setup);
        let (setup, to_train) = match setup.needs_training() {
            true => (setup.before_training(), Some(setup)),
            false => (setup, None),
        };
        let (mut simulation, mut history) = (Simulation::from_setup(&setup), History::new(&setup, split_torques));
        step(&mut simulation, led.as_ref());
        history.record(&mut simulation);
        let arm = Kinematics::new(&setup.model.robot);
        let predictions = setup.model.start.iter().map(|_| OnceCell::new()).collect();
        let fixed = simulation.props(true);
        let (simulation, solution) = (Some(simulation), OnceCell::new());
        let mut run = Self {
            setup,
            to_train,
            shown,
            led,
            simulation,
            history,
            fixed,
            set: OnceCell::new(),
            previous: None,
            arm,
            row: 0,
            predictions,
            solution,
        };
        run.look_at(0.0);
        run
    }

    /// That of its network, whether or not it has been done.
    pub fn training(&self) -> Option<&Training> {
        self.to_train.as_ref().unwrap_or(&self.setup).training.as_deref()
    }

    /// The tip's path in each of those that were shown by hand.
    pub fn demonstrations(&self) -> &[Vec<Vector3<f64>>] {
        self.shown.as_deref().unwrap_or_default()
    }

    /// Where the tip is at a shuttle's first goal.
    pub fn first_goal(&self) -> Option<Vector3<f64>> {
        let Work::Shuttle(shuttle) = &self.setup.work else { return None };
        Some(Kinematics::at(&self.setup.model.robot, shuttle.goals.first()?).world_from_tip().translation.vector)
    }

    pub fn row(&self) -> &Row {
        &self.history.rows[self.row]
    }

    /// The row at the cursor.
    pub fn now(&self) -> &Sample {
        &self.row().sample
    }

    /// Where the first joint is, which is what textbooks measure from.
    pub fn shoulder(&self) -> Vector3<f64> {
        self.arm.chain().first().map_or_else(Vector3::zeros, |joint| joint.origin)
    }

    /// Points from the first joint to the tip, `per_link` to each link.
    pub fn along_the_arm(&self, per_link: u32) -> Vec<Vector3<f64>> {
        let mut joints: Vec<_> = self.arm.chain().iter().map(|joint| joint.origin).collect();
        joints.push(self.now().tip);
        let mut points = vec![joints[0]];
        for link in joints.windows(2) {
            points.extend((1..=per_link).map(|k| link[0].lerp(&link[1], f64::from(k) / f64::from(per_link))));
        }
        points
    }

    /// The rows of the Jacobian that count, at the cursor.
    pub fn analysis(&self) -> Analysis {
        Analysis::new(&self.arm.jacobian(), self.setup.model.counted_axes())
    }

    /// The agent, metrics and torque parts at the cursor.
    pub fn report(&self) -> &Report {
        self.history.report_at(self.now().t)
    }

    /// The same, as far as the run has got.
    pub fn latest(&self) -> &Report {
        self.history.report_at(f64::INFINITY)
    }

    /// The rows of the last `seconds` before the cursor, no more than about `most` of them.
    pub fn recent(&self, seconds: f64, most: usize) -> impl Iterator<Item = &Sample> {
        let first = self.history.index_at(self.now().t - seconds).min(self.row);
        // A stride that is a power of two, counted from the start, keeps the chosen rows from flickering.
        let stride = ((self.row - first) / most).next_power_of_two();
        let rows = (first.next_multiple_of(stride)..self.row).step_by(stride).chain([self.row]);
        rows.map(|row| &self.history.rows[row].sample)
    }

    /// What linear theory expects of a joint. It has nothing to say of a lane that another program drives.
    pub fn predicted(&self, joint: usize) -> Option<&Prediction> {
        self.simulation.as_ref()?;
        self.predictions.get(joint)?.get_or_init(|| predict(&self.setup, joint)).as_ref()
    }

    pub fn finished(&self) -> bool {
        self.simulation.as_ref().is_some_and(Simulation::finished)
    }

    /// Why it stopped before its time, if it has.
    pub fn failure(&self) -> Option<&Failure> {
        self.simulation.as_ref()?.failure()
    }

    /// When it did so.
    pub fn failed_at(&self) -> Option<f64> {
        self.failure().map(|_| self.history.span()[1])
    }

    /// All there is to draw at the cursor, besides the arm.
    pub fn props(&self) -> impl Iterator<Item = &Prop> {
        self.props_in(self.row())
    }

    pub fn props_in<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a Prop> {
        self.fixed.iter().chain(&row.props)
    }

    /// The arm is in the colour of its `lane`, unless cameras look at it.
    pub fn set(&self, lane: usize) -> &Arc<Set> {
        let livery = PALETTE[lane % PALETTE.len()].map(|part| f32::from(part) / 255.0);
        self.set.get_or_init(|| Arc::new(Set::new(&self.setup, self.setup.cameras.is_empty().then_some(livery))))
    }

    /// Whether the next row would be later than `t`, or there is none to come.
    pub(super) fn has_reached(&self, t: f64) -> bool {
        self.simulation.is_none() || self.finished() || self.history.span()[1] + self.setup.timestep > t + 1e-9
    }

    pub(super) fn run_to(&mut self, t: f64) {
        while !self.has_reached(t) {
            if let Some(simulation) = &mut self.simulation
                && step(simulation, self.led.as_ref())
            {
                self.history.record(simulation);
            }
        }
    }

    pub(super) fn sum_up(&mut self) {
        if let Some(simulation) = &mut self.simulation {
            self.history.sum_up(simulation);
        }
    }

    pub(super) fn look_at(&mut self, t: f64) {
        self.row = self.history.index_at(t);
        self.arm.update(&self.history.rows[self.row].sample.state.q);
    }
}

/// A person's commands are sent at the agent's rate, just as they are when a training replays them.
fn step(simulation: &mut Simulation, led: Option<&Demonstration>) -> bool {
    let (tick, Setup { agent, timestep, .. }) = (simulation.rows(), simulation.setup());
    if let Some(led) = led.filter(|_| tick.is_multiple_of((agent.period(*timestep) / timestep).round() as u64)) {
        let values = led.action_at(tick as f64 * timestep).collect();
        simulation.obey(Some(&Action { kind: ActionKind::Position, values }));
    }
    simulation.step()
}

/// The way that the tip was sent in each of a lane's demonstrations, from where the person took over.
fn tip_paths(setup: &Setup) -> Option<Vec<Vec<Vector3<f64>>>> {
    const PIECES: u8 = 100;
    let (mut arm, mut paths) = (Kinematics::new(&setup.model.robot), Vec::new());
    for shown in setup.training.as_ref()?.learn.shown.as_ref()? {
        let (commands, from, mut path) = (shown.commands(), shown.from.0, Vec::new());
        for piece in 0..=PIECES {
            let t = from + (shown.end() - from) * f64::from(piece) / f64::from(PIECES);
            arm.update(&Vec::from_iter(commands.action_at(t)));
            path.push(arm.world_from_tip().translation.vector);
        }
        paths.push(path);
    }
    Some(paths)
}
