//! Stepping a lane, and asking how it is going.

use std::sync::Arc;

use bevy::ecs::component::Mutable;
use bevy::prelude::*;
use nalgebra::Vector3;

use super::act::Held;
use super::assemble;
use super::blueprint::Blueprint;
use super::control::Control;
use super::decide::{ActiveAgent, ActiveTask};
use super::drive::Push;
use super::failure::{Failed, Failure};
use super::network::ActiveNetwork;
use super::people::{Dragged, Person};
use super::record::{self, GhostSample, Recorder, Sample, StepResponse, Summary};
use super::scenery;
use super::sensors::{Frames, Sensed};
use super::tick::{Act, Clock, Sense};
use crate::agents::{Description, Frame, Status};
use crate::control::Parts;
use crate::control::laws::Formula;
use crate::interface::{Action, ActionKind};
use crate::looks::Prop;
use crate::scene::{Metric, Setup};

/// One lane of a scene, running. The same scene and seed always give the same numbers.
///
/// ```
/// # fn main() -> armlab::Result<()> {
/// let scene = armlab::Scene::parse("duration = 1\nrobot.source = 'pendulum'\ntask = { kind = 'step', to = [0.5] }")?;
/// let mut lane = armlab::Simulation::new(&scene, "main")?;
/// while lane.step() {}
/// assert!((lane.q()[0] - 0.5).abs() < 1e-3);
/// # Ok(())
/// # }
/// ```
pub struct Simulation {
    pub(super) setup: Arc<Setup>,
    pub(super) world: World,
    pub(super) arm: Entity,
    sense: Schedule,
    act: Schedule,
    /// The rows made so far.
    rows: u64,
    /// Whether the first half of the next tick has been run.
    has_sensed: bool,
    failure: Option<Failure>,
    has_succeeded: bool,
    /// The same controller and task on the ideal model, stepped beside the real arm.
    pub(super) ghost: Option<Box<Self>>,
}

impl Simulation {
    /// A lane whose network is yet to be trained holds still.
    pub(super) fn build(setup: &Setup) -> Self {
        let (setup, robot) = (Arc::new(setup.clone()), Arc::new(setup.reality.link_side()));
        let mut app = App::empty();
        let arm = app.world_mut().spawn_empty().id();
        let links = robot.links.iter().map(|_| app.world_mut().spawn_empty().id()).collect();
        app.insert_resource(Blueprint { setup: setup.clone(), robot, arm, links });
        app.add_plugins(assemble::plugin);
        app.insert_resource(Clock::new(setup.timestep)).init_resource::<Failed>();
        // An `App` cannot move to another thread, and finding a schedule by its label would slow each tick.
        let mut world = std::mem::take(app.world_mut());
        world.remove_resource::<Blueprint>();
        let mut schedules = world.resource_mut::<Schedules>();
        let (sense, act) = (schedules.remove(Sense).unwrap_or_default(), schedules.remove(Act).unwrap_or_default());
        // Where a log has a real arm, that is the ghost.
        let ghost = (setup.ghost && setup.work.measured().is_none()).then(|| Box::new(Self::build(&setup.ideal())));
        Self { setup, world, arm, sense, act, rows: 0, has_sensed: false, failure: None, has_succeeded: false, ghost }
    }

    /// Runs one tick, which makes the next row of the trace: the first is at t = 0. Returns `false`, and makes no
    /// row, once the run has reached its duration, succeeded, diverged or failed.
    pub fn step(&mut self) -> bool {
        self.sense();
        if self.finished() {
            return false;
        }
        self.act.run(&mut self.world);
        self.failure = self.world.resource_mut::<Failed>().0.take();
        self.has_succeeded = self.setup.work.is_episodic() && self.measure(Metric::SuccessTime).is_some();
        self.has_sensed = false;
        self.rows += 1;
        self.step_ghost();
        true
    }

    /// Runs the first half of the next tick, unless that has been done.
    pub(super) fn sense(&mut self) {
        if self.has_sensed || self.finished() {
            return;
        }
        self.has_sensed = true;
        self.world.resource_mut::<Clock>().tick = self.rows;
        self.sense.run(&mut self.world);
        self.failure = self.world.resource_mut::<Failed>().0.take();
    }

    fn step_ghost(&mut self) {
        let Some(ghost) = &mut self.ghost else { return };
        let mut arm = self.world.entity_mut(self.arm);
        let Some(mut recorder) = arm.get_mut::<Recorder>() else { return };
        if !ghost.step() {
            recorder.sample.ghost = None;
            return;
        }
        let (ideal, real) = (ghost.row(), &mut recorder.sample);
        let gap = (ideal.tip - real.tip).norm();
        let seen = real.ghost.get_or_insert_with(GhostSample::default);
        seen.q.clone_from(&ideal.state.q);
        seen.gap = gap;
        recorder.gap.add(gap);
    }

    /// The time of the newest row, in seconds.
    pub fn t(&self) -> f64 {
        self.row().t
    }

    /// The joints' true positions in the newest row.
    pub fn q(&self) -> &[f64] {
        &self.row().state.q
    }

    /// The joints' true velocities in the newest row.
    pub fn v(&self) -> &[f64] {
        &self.row().state.v
    }

    /// The torque commanded in the newest row, after the clamp. With a servo, that of its motor.
    pub fn tau(&self) -> &[f64] {
        &self.row().torque
    }

    /// Whether the run has stopped because its state is not finite, or a joint has passed 10⁴ rad/s.
    pub fn diverged(&self) -> bool {
        self.failure == Some(Failure::Diverged)
    }

    /// What broke, if the run has stopped for any other reason than its duration or divergence.
    pub fn fault(&self) -> Option<&str> {
        self.failure.as_ref()?.fault()
    }

    /// A metric of the run so far, by its name in `summary.json`. `None` if there is none, or it does not apply.
    pub fn metric(&self, name: &str) -> Option<f64> {
        self.measure(Metric::named(name)?)
    }

    pub(crate) fn measure(&self, metric: Metric) -> Option<f64> {
        record::metric(&self.setup, self.world.entity(self.arm), metric)
    }

    pub(crate) fn failure(&self) -> Option<&Failure> {
        self.failure.as_ref()
    }

    pub(crate) fn finished(&self) -> bool {
        self.failure.is_some() || self.has_succeeded || self.rows > self.setup.ticks
    }

    pub(crate) fn rows(&self) -> u64 {
        self.rows
    }

    pub(crate) fn setup(&self) -> &Setup {
        &self.setup
    }

    /// A component that every lane's arm has.
    pub(super) fn part<C: Component>(&self) -> &C {
        self.world.get(self.arm).expect("every lane's arm has this component")
    }

    pub(super) fn part_mut<C: Component<Mutability = Mutable>>(&mut self) -> &mut C {
        self.world.get_mut::<C>(self.arm).expect("every lane's arm has this component").into_inner()
    }

    fn row(&self) -> &Sample {
        &self.part::<Recorder>().sample
    }

    /// The joints' positions in the newest row, as the encoders read them.
    pub(crate) fn readings(&self) -> &[f64] {
        &self.part::<Sensed>().0.q
    }

    /// The newest frame to have come out of the camera.
    pub(crate) fn frame(&self) -> Option<&Frame> {
        self.part::<Frames>().newest.as_ref()
    }

    /// The newest row.
    pub(crate) fn sample(&mut self) -> &Sample {
        self.part_mut::<Recorder>().complete()
    }

    /// All there is to draw besides the arm: either what is `fixed`, or what can move.
    pub(crate) fn props(&mut self, fixed: bool) -> Vec<Prop> {
        self.world.run_system_cached_with(scenery::survey, fixed).unwrap_or_default()
    }

    /// Steps to the end, and sums the run up.
    pub(crate) fn finish(mut self) -> Summary {
        while self.step() {}
        self.summary()
    }

    pub(crate) fn summary(&self) -> Summary {
        Summary::of(&self.setup, self.world.entity(self.arm), self.failure())
    }

    /// What the agent is doing, if the task has one.
    pub(crate) fn agent(&self) -> Option<&Status> {
        Some(self.world.get::<ActiveAgent>(self.arm)?.0.status())
    }

    /// What it believes and intends.
    pub(crate) fn describe_agent(&self) -> Description {
        let agent = self.world.get::<ActiveAgent>(self.arm);
        let mut description = agent.map(|agent| agent.0.describe(self.t())).unwrap_or_default();
        if let Some(active) = self.world.get_resource::<ActiveNetwork>() {
            description.timeline.extend(active.network.timeline());
        }
        description
    }

    pub(crate) fn step_response(&self, joint: usize) -> Option<StepResponse> {
        self.part::<Recorder>().tracking[joint].step
    }

    /// Where each joint's newest torque came from.
    pub(crate) fn torque_parts(&mut self) -> Vec<Parts> {
        let q = self.q().to_vec();
        self.part_mut::<Control>().0.parts(&q)
    }

    /// Of a typed law: the first `most` numbers of each line, at its last update.
    pub(crate) fn line_values(&self, most: usize) -> Vec<Vec<f64>> {
        let Some(Formula { program, .. }) = Formula::of(self.part::<Control>().0.law()) else { return Vec::new() };
        program.lines.iter().map(|line| line.slot.range().take(most).map(|at| program.numbers[at]).collect()).collect()
    }

    /// Takes over with `action`, until the next. The ghost is given the same, so that it shows what the model expects.
    pub(crate) fn obey(&mut self, action: Option<&Action>) {
        if let (Some(action), Some(active)) = (action, self.world.get_resource::<ActiveNetwork>())
            && (action.kind != ActionKind::Torque || active.network.action.kind == ActionKind::Torque)
        {
            self.world.remove_resource::<ActiveNetwork>();
        }
        self.part_mut::<Held>().take(action);
        if let Some(ghost) = &mut self.ghost {
            ghost.obey(action);
        }
    }

    /// Sends a hand somewhere from the time `t` on, just as a row of its `moves` does.
    pub(crate) fn send_hand(&mut self, hand: usize, t: f64, to: Vector3<f64>) {
        for (person, mut dragged) in self.world.query::<(&Person, &mut Dragged)>().iter_mut(&mut self.world) {
            if person.index == hand {
                dragged.0.send(t, to);
            }
        }
        if let Some(ghost) = &mut self.ghost {
            ghost.send_hand(hand, t, to);
        }
    }

    /// Pushes the tip with `force` from the time `t` on, just as a row of `reality.pushes` does.
    pub(crate) fn push(&mut self, t: f64, force: Vector3<f64>) {
        self.part_mut::<Push>().forces.send(t, force);
    }

    /// Moves a `follow` task's target from the time `t` on, just as a row of its `moves` does.
    pub(crate) fn send_target(&mut self, t: f64, to: Vector3<f64>) {
        if let Some(mut task) = self.world.get_mut::<ActiveTask>(self.arm) {
            task.generator.send_target(t, to);
        }
        if let Some(ghost) = &mut self.ghost {
            ghost.send_target(t, to);
        }
    }

    /// Steps Rapier with nothing of ours, for a benchmark. The lane is of no use afterwards.
    #[cfg(feature = "bench")]
    pub(crate) fn step_rapier_alone(&mut self, steps: u64) {
        super::engine::step_alone(&mut self.world, steps);
    }
}
