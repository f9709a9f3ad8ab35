//! What a lane has recorded, for plots and for going back in time.

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};

use crate::agents::{Description, Frame, Status};
use crate::control::{ModelDynamics, Parts};
use crate::looks::Prop;
use crate::output::Thinned;
use crate::scene::{Engine, Metrics, Setup};
use crate::sim::{Sample, Signal, Simulation, StepResponse, Summary};

/// The newest rows that are kept, for an arm of up to six joints. It bounds memory however long the run is.
const MOST_ROWS: usize = 40_000;
/// Simulated seconds between reports.
const REPORT_PERIOD: f64 = 0.025;
const BUCKETS: usize = 400;
/// Enough for the mass matrix of seven joints.
const MOST_OF_A_LINE: usize = 49;

/// One tick.
pub struct Row {
    pub sample: Sample,
    /// The hands and objects, to draw.
    pub props: Vec<Prop>,
    /// The newest to have arrived, in a lane whose cameras take pictures.
    pub frame: Option<Frame>,
    /// For each joint, if a plot wants them: the torque's P, I, D and model parts, and then M·a, C·v and g.
    pub split: Vec<[f64; 7]>,
}

/// What is too large to keep for every tick.
#[derive(Clone)]
pub struct Report {
    pub t: f64,
    pub agent: Option<Status>,
    pub description: Description,
    pub metrics: Metrics,
    /// Of joints that are stuck.
    pub warnings: Vec<String>,
    /// For each joint.
    pub joints: Vec<Metrics>,
    pub parts: Vec<Parts>,
    /// The values of a typed law's lines, each cut to [`MOST_OF_A_LINE`].
    pub lines: Vec<Vec<f64>>,
    pub steps: Vec<Option<StepResponse>>,
}

/// A number that can be plotted. The index is a joint's, where one is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Plotted {
    Signal(Signal, usize),
    /// A joint, and an entry of [`Row::split`].
    Split(usize, usize),
}

impl Plotted {
    pub fn of(self, row: &Row) -> Option<f64> {
        match self {
            Self::Signal(signal, joint) => signal.read(&row.sample, joint),
            Self::Split(joint, entry) => Some(row.split.get(joint)?[entry]),
        }
    }
}

pub struct History {
    /// Never empty once [`History::record`] has been called.
    pub rows: VecDeque<Row>,
    most_rows: usize,
    /// How many older rows have been let go.
    dropped: usize,
    reports: VecDeque<Report>,
    newest: Option<Report>,
    /// When each contact began.
    pub contacts: Vec<f64>,
    /// Only if torques are to be split.
    model: Option<ModelDynamics>,
    /// Each signal that has been plotted, and how many rows have gone into it.
    curves: RefCell<HashMap<Plotted, (Thinned, usize)>>,
}

impl History {
    pub fn new(setup: &Setup, split_torques: bool) -> Self {
        Self {
            rows: VecDeque::new(),
            most_rows: MOST_ROWS * 6 / setup.model.start.len().max(6),
            dropped: 0,
            reports: VecDeque::new(),
            newest: None,
            contacts: Vec::new(),
            model: split_torques.then(|| ModelDynamics::new(&setup.model)),
            curves: RefCell::default(),
        }
    }

    /// Takes the row that `simulation` has just made.
    pub fn record(&mut self, simulation: &mut Simulation) {
        let sample = simulation.sample().clone();
        if sample.clearance.is_some_and(|gap| gap <= 0.0)
            && simulation
                .measure(crate::scene::Metric::Contacts)
                .is_some_and(|count| count as usize > self.contacts.len())
        {
            self.contacts.push(sample.t);
        }
        if self.reports.back().is_none_or(|last| sample.t >= last.t + REPORT_PERIOD - 1e-9) {
            self.reports.push_back(report(simulation));
        }
        let split = self.split(simulation, &sample);
        self.rows.push_back(Row {
            frame: simulation.frame().filter(|_| !simulation.setup().cameras.is_empty()).cloned(),
            props: if sample.hands.is_empty() && sample.objects.is_empty() {
                Vec::new()
            } else {
                simulation.props(false)
            },
            sample,
            split,
        });
        if self.rows.len() > self.most_rows {
            self.rows.pop_front();
            self.dropped += 1;
            let oldest = self.rows[0].sample.t;
            self.reports.pop_front_if(|report| report.t < oldest - REPORT_PERIOD);
        }
    }

    /// Brings the newest report up to the newest row. Call it after a batch of rows.
    pub fn sum_up(&mut self, simulation: &mut Simulation) {
        self.newest = Some(report(simulation));
    }

    fn split(&mut self, simulation: &mut Simulation, Sample { state, wanted, .. }: &Sample) -> Vec<[f64; 7]> {
        let Some(model) = &mut self.model else { return Vec::new() };
        let (n, setup) = (state.q.len(), simulation.setup());
        let a: Vec<f64> = match self.rows.back().filter(|_| setup.engine != Engine::Kinematic) {
            Some(last) => state.v.iter().zip(&last.sample.state.v).map(|(v, was)| (v - was) / setup.timestep).collect(),
            None => wanted.a.clone(),
        };
        let [rest, mut gravity, mut moving, mut whole] = std::array::from_fn(|_| vec![0.0; n]);
        model.rigid.gravity(&state.q, &mut gravity);
        model.rigid.inverse(&state.q, &state.v, &rest, &mut moving);
        model.rigid.inverse(&state.q, &state.v, &a, &mut whole);
        let joint = |(j, Parts { p, i, d, model, .. })| {
            [p, i, d, model, whole[j] - moving[j], moving[j] - gravity[j], gravity[j]]
        };
        simulation.torque_parts().into_iter().enumerate().map(joint).collect()
    }

    /// Simulated seconds that can be recorded with room to spare, so that no row near the cursor is let go.
    pub fn room(&self, timestep: f64) -> f64 {
        timestep * (self.most_rows / 2) as f64
    }

    /// The times of the oldest and newest rows that are kept.
    pub fn span(&self) -> [f64; 2] {
        [self.rows.front(), self.rows.back()].map(|row| row.map_or(0.0, |row| row.sample.t))
    }

    /// The index of the last row at or before `t`, or else of the first.
    pub fn index_at(&self, t: f64) -> usize {
        self.rows.partition_point(|row| row.sample.t <= t + 1e-9).saturating_sub(1)
    }

    pub fn report_at(&self, t: f64) -> &Report {
        let earlier = self.reports.partition_point(|report| report.t <= t + 1e-9).saturating_sub(1);
        self.newest.as_ref().filter(|newest| newest.t <= t + 1e-9).unwrap_or(&self.reports[earlier])
    }

    /// A signal against time, thinned without losing its peaks, and in more detail for a short `window`.
    pub fn curve(&self, signal: Plotted, window: Option<[f64; 2]>) -> Vec<[f64; 2]> {
        let add = |curve: &mut Thinned, row: &Row| curve.push(row.sample.t, signal.of(row).unwrap_or(f64::NAN));
        if let Some([from, to]) = window.filter(|[from, _]| self.dropped == 0 || *from >= self.span()[0]) {
            let mut curve = Thinned::new(BUCKETS);
            let last = (self.index_at(to) + 1).min(self.rows.len() - 1);
            self.rows.range(self.index_at(from).min(last)..=last).for_each(|row| add(&mut curve, row));
            return curve.points();
        }
        let mut curves = self.curves.borrow_mut();
        let (curve, taken) = curves.entry(signal).or_insert_with(|| (Thinned::new(BUCKETS), 0));
        self.rows.range(taken.saturating_sub(self.dropped)..).for_each(|row| add(curve, row));
        *taken = self.dropped + self.rows.len();
        curve.points()
    }
}

fn report(simulation: &mut Simulation) -> Report {
    let Summary { metrics, joints, warnings, .. } = simulation.summary();
    Report {
        t: simulation.t(),
        agent: simulation.agent().cloned(),
        description: simulation.describe_agent(),
        metrics,
        warnings,
        joints: joints.into_iter().map(|(_, metrics)| metrics).collect(),
        parts: simulation.torque_parts(),
        lines: simulation.line_values(MOST_OF_A_LINE),
        steps: (0..simulation.q().len()).map(|joint| simulation.step_response(joint)).collect(),
    }
}
