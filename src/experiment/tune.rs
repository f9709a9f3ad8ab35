//! Ziegler and Nichols's experiment: raise one joint's proportional gain until the plant rings steadily.

use std::f64::consts::TAU;
use std::fmt;

use super::stepping::step;
use super::swings::Swings;
use super::theory::joint_loop;
use crate::control::laws::{LinearJoint, Pid};
use crate::control::{Gains, Task, Ultimate};
use crate::input::{self, Error};
use crate::output::short_number;
use crate::platform::Progress;
use crate::scene::{Engine, Setup, Work};
use crate::sim::Simulation;

/// The first trial's gain would make the bare inertia ring at this, in rad/s.
const FIRST_FREQUENCY: f64 = 4.0;
/// The gain is multiplied or divided by this until the edge of stability lies between two trials.
const STRIDE: f64 = 4.0;
const MOST_RAISES: usize = 14;
const MOST_CUTS: usize = 4;
/// These leave the gain known to 0.07 %.
const BISECTIONS: usize = 11;
const MOST_TICKS: u64 = 100_000;
/// A trial ends after this many turns of the joint, and judges by the later half, when other motions have died away.
const TURNS: usize = 12;
/// The step that starts a trial, in rad or m, unless the motor is too weak or the sensor too coarse for it.
const NUDGE: f64 = 0.05;
/// After this many seconds, the other joints should be slower than this, in rad/s or m/s.
const SETTLING: f64 = 3.0;
const BRISK: f64 = 0.5;

/// Why a loop has no ultimate gain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoUltimate {
    /// It still rings at this gain, the lowest tried.
    AlwaysRings(f64),
    /// It is still calm at this gain, the highest tried.
    NeverRings(f64),
    /// It rings at this gain, but not once the timestep is halved.
    OnlyTheTimestep(f64),
    /// Another joint shakes the arm.
    Shaken,
}

impl fmt::Display for NoUltimate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "This loop has no ultimate gain: ")?;
        match *self {
            Self::AlwaysRings(gain) => write!(
                out,
                "it rings at every gain tried, down to {}, as nothing damps it. Choose gains with \
                 `controller.wn` and `controller.zeta`, or give the joint its `robot.damping` if the law is `pid`.",
                short_number(gain)
            ),
            Self::NeverRings(gain) => write!(out, "it did not ring at any gain up to {}.", short_number(gain)),
            Self::Shaken => {
                write!(out, "another joint will not keep still. Lower its gains, or add it to `robot.lock`.")
            }
            Self::OnlyTheTimestep(gain) => write!(
                out,
                "it rings at {} only because each torque is held for one timestep, and a shorter timestep calms \
                 it. Give it the lag of the real loop, with `reality.delay` or `controller.rate`.",
                short_number(gain)
            ),
        }
    }
}

/// The experiment on one joint. It owns all that it needs, so it can be sent to a thread.
pub struct Tuner {
    setup: Setup,
    joint: usize,
    at_start: LinearJoint,
}

impl Tuner {
    /// The joint keeps its lane's law, and the other joints keep their gains and hold the start pose.
    pub fn new(lane: &Setup, joint: usize) -> input::Result<Self> {
        if lane.engine == Engine::Kinematic {
            let help = "set `world.engine` to \"exact\" or \"rapier\"";
            return Err(Error::new("a kinematic arm has no control loop to tune").help(help));
        }
        if !lane.servos.is_empty() {
            let help = "sweep `servo.gain`, or take `[servo]` away";
            return Err(Error::new("a servo runs its own loop, which has no PID gains to tune").help(help));
        }
        if lane.tuning.law.outline().has_own_gains {
            return Err(Error::new("this law makes its own gains, so it has no kp to raise")
                .help("set `controller.kind = \"pid\"`"));
        }
        // Rapier's own loss of energy would pass for damping.
        let mut setup = Setup { engine: Engine::Exact, ghost: false, ticks: MOST_TICKS, ..lane.clone() };
        setup.hands.clear();
        setup.objects.clear();
        setup.start_velocity.fill(0.0);
        for joint in &mut setup.reality.joints {
            joint.load = 0.0;
        }
        // The experiment is of proportional feedback alone.
        setup.tuning.breakaway = false;
        setup.tuning.observer = None;
        setup.shaper = None;
        if setup.tuning.is_limp() {
            setup.tuning.law = Box::new(Pid);
            setup.tuning.gains.fill(Gains::default());
        }
        let at_start = joint_loop(&setup, joint, &setup.model.start).map_err(Error::new)?.joint;
        Ok(Self { setup, joint, at_start })
    }

    /// `progress` counts trials.
    pub async fn find(&self, progress: &Progress) -> Result<Ultimate, NoUltimate> {
        progress.expect(BISECTIONS as u64 + 5);
        if self.is_shaken().await {
            return Err(NoUltimate::Shaken);
        }
        let (mut calm, mut ringing) = self.bracket(progress).await?;
        for _ in 0..BISECTIONS {
            let gain = (calm * ringing.gain).sqrt();
            match self.trial(gain, progress).await {
                Some(found) => ringing = found,
                None => calm = gain,
            }
        }
        // If the tick is the only lag, halving it doubles the ultimate gain, which then says nothing about the arm.
        match self.with_half_the_timestep().trial(1.6 * ringing.gain, progress).await {
            Some(_) => Ok(ringing),
            None => Err(NoUltimate::OnlyTheTimestep(ringing.gain)),
        }
    }

    /// Whether another joint is still moving briskly long after this one was nudged under gentle, damped control.
    async fn is_shaken(&self) -> bool {
        let gentle = Gains::second_order(self.inertia(), FIRST_FREQUENCY, 1.0);
        let ticks = Progress::default();
        let mut lane = Simulation::from_setup(&self.nudged(gentle, self.nudge(gentle.kp)));
        let brisk = |(i, v): (usize, &f64)| i != self.joint && v.abs() > BRISK;
        while lane.t() < 2.0 * SETTLING && step(&mut lane, &ticks).await {
            if lane.t() > SETTLING && lane.v().iter().enumerate().any(brisk) {
                return true;
            }
        }
        lane.diverged() && lane.v().iter().enumerate().any(brisk)
    }

    /// A gain at which the loop is calm, and the next one up, at which it rings.
    async fn bracket(&self, progress: &Progress) -> Result<(f64, Ultimate), NoUltimate> {
        let mut gain = self.inertia() * FIRST_FREQUENCY.powi(2);
        let Some(mut ringing) = self.trial(gain, progress).await else {
            for _ in 0..MOST_RAISES {
                match self.trial(gain * STRIDE, progress).await {
                    Some(ringing) => return Ok((gain, ringing)),
                    None => gain *= STRIDE,
                }
            }
            return Err(NoUltimate::NeverRings(gain));
        };
        for _ in 0..MOST_CUTS {
            match self.trial(ringing.gain / STRIDE, progress).await {
                Some(lower) => ringing = lower,
                None => return Ok((ringing.gain / STRIDE, ringing)),
            }
        }
        Err(NoUltimate::AlwaysRings(ringing.gain))
    }

    /// Nudges the joint under proportional control alone. `None` if its swings die away.
    async fn trial(&self, gain: f64, progress: &Progress) -> Option<Ultimate> {
        progress.advance(1);
        let nudge = self.nudge(gain);
        let setup = self.nudged(Gains { kp: gain, ki: 0.0, kd: 0.0 }, nudge);
        let natural_period = TAU * (self.inertia() / gain).sqrt();
        let patience = 5.0 * (natural_period + setup.reality.joints[self.joint].delay + 1.0 / setup.tuning.rate);
        // Against a stiff spring, a low gain moves the joint by only a part of the nudge.
        let held_back = self.at_start.stiffness().abs() / self.stiffness(gain);
        let mut swings = Swings::new(setup.model.start[self.joint], 0.02 * nudge.abs() / (1.0 + held_back));
        let ticks = Progress::default();
        let mut lane = Simulation::from_setup(&setup);
        while swings.turns.len() <= TURNS && !swings.have_grown() && step(&mut lane, &ticks).await {
            swings.add(lane.t(), lane.q()[self.joint]);
            if lane.t() > swings.last_turn() + patience {
                return None;
            }
        }
        let rings = lane.diverged() || swings.have_grown() || swings.are_steady();
        rings.then(|| Ultimate { gain, period: swings.period().unwrap_or(natural_period) })
    }

    fn nudged(&self, gains: Gains, nudge: f64) -> Setup {
        let (mut setup, mut to) = (self.setup.clone(), self.setup.model.start.clone());
        to[self.joint] += nudge;
        setup.work = Work::Task(Task::Step { to, at: 0.0 });
        setup.tuning.gains[self.joint] = gains;
        setup
    }

    /// A step towards the side with more room: too small to saturate the motor, but large enough to be sensed.
    fn nudge(&self, gain: f64) -> f64 {
        let Setup { model, reality, .. } = &self.setup;
        let (limits, real) = (&model.robot.coordinates[self.joint], &reality.joints[self.joint]);
        let strongest = model.motors.get(self.joint).map_or(limits.effort, |motor| motor.stall.min(limits.effort));
        let size = NUDGE.min(0.25 * strongest / self.stiffness(gain)).max(20.0 * (real.encoder + real.noise));
        let (above, below) = (limits.upper - model.start[self.joint], model.start[self.joint] - limits.lower);
        if above >= below { size.min(above / 4.0) } else { -size.min(below / 4.0) }
    }

    /// The torque that a gain gives for a unit error.
    fn stiffness(&self, gain: f64) -> f64 {
        gain * self.at_start.inertia / self.inertia()
    }

    /// What the gain pushes on.
    fn inertia(&self) -> f64 {
        self.setup.tuning.law.inertias(&self.setup.model)[self.joint]
    }

    fn with_half_the_timestep(&self) -> Self {
        let mut setup = self.setup.clone();
        if setup.tuning.rate >= 1.0 / setup.timestep {
            setup.tuning.rate *= 2.0;
        }
        setup.timestep /= 2.0;
        setup.ticks *= 2;
        Self { setup, ..*self }
    }
}
