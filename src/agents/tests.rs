//! The agents, on an ideal arm that is wherever its reference is.

use nalgebra::Vector3;

use super::*;
use crate::control::{JointState, Reference, minimum_jerk};
use crate::input::{Real, Seconds};
use crate::interface::{Action, ActionKind};
use crate::planning::{Ball, Limb, Obstacle, Space};
use crate::robot::Robot;

const TICK: f64 = 1e-3;
/// The camera's period and latency, in ticks.
const PERIOD: u32 = 20;
const LATENCY: u32 = 80;
const SEEING: [Kind; 4] = [Kind::Classical, Kind::Reactive, Kind::Policy, Kind::Hybrid];

/// The two-link arm swings up and down at a steady speed. A hand may reach into its way and stay there.
struct Trial {
    settings: Settings,
    goals: Vec<Vec<f64>>,
    obstacles: Vec<Obstacle>,
    /// Where the hand goes, from the shoulder; when it sets off; and how long it takes.
    reach: Option<([f64; 2], f64, f64)>,
    /// How far the shoulder hangs below its reference.
    sag: f64,
    /// A program's position, in place of the agent.
    command: Option<Vec<f64>>,
    duration: f64,
}

struct Outcome {
    status: Status,
    timeline: Vec<Span>,
    warnings: Vec<String>,
    /// The reference at each tick.
    trace: Vec<Reference>,
    /// The least gap to the hand or an obstacle, and the greatest joint speed while touching the hand.
    clearance: f64,
    touching_speed: f64,
    /// The first tick that reacted to a frame taken after the hand set off.
    reacted: Option<usize>,
}

fn place([x, z]: [f64; 2]) -> Vector3<f64> {
    let mut space = Space::new(&Robot::load("rr").unwrap(), &[]);
    space.place(&[0.0, 0.0]);
    space.base() + Vector3::new(x, 0.0, z)
}

impl Trial {
    fn of(kind: Kind) -> Self {
        let goals = vec![vec![1.0, 0.3], vec![-0.8, 0.3]];
        Self {
            settings: Settings { kind, ..Settings::default() },
            goals,
            obstacles: vec![],
            reach: None,
            sag: 0.0,
            command: None,
            duration: 8.0,
        }
    }

    /// Runs the trial, checking on every tick that the reference is continuous and within its limits.
    fn run(&self) -> Outcome {
        let (robot, start) = (Robot::load("rr").unwrap(), [-0.8, 0.3]);
        let shuttle = Shuttle {
            pick_place: None,
            goals: self.goals.clone(),
            speed: vec![1.0; 2],
            acceleration: vec![8.0; 2],
            tolerance: vec![0.03; 2],
        };
        let mut agent = Supervisor::new(&AgentConfig {
            robot: &robot,
            gravity: Vector3::zeros(),
            servos: &[],
            shaper_delay: 0.0,
            start: &start,
            shuttle: &shuttle,
            obstacles: &self.obstacles,
            settings: &self.settings,
            camera_period: f64::from(PERIOD) * TICK,
            camera_latency: f64::from(LATENCY) * TICK,
            camera_noise: 0.0,
            timestep: TICK,
            seed: 0,
        });
        let reach = self.reach.map(|(to, at, time)| (place([to[0] + 1.2, to[1]]), place(to), at, time));
        let hand = |t: f64| {
            reach.map(|(from, to, at, time)| Limb {
                centre: from.lerp(&to, minimum_jerk(t - at, time)[0]),
                radius: 0.06,
                forearm: None,
            })
        };
        let action = self.command.clone().map(|values| Action { kind: ActionKind::Position, values });
        let (mut space, mut now) = (Space::new(&robot, &[]), Reference::at_rest(&start));
        let (mut trace, mut clearance, mut touching_speed, mut reacted) = (Vec::new(), f64::MAX, 0.0_f64, None);
        for tick in 0..(self.duration / TICK) as u32 {
            let taken = tick.checked_sub(LATENCY).filter(|tick| tick % PERIOD == 0).map(|tick| f64::from(tick) * TICK);
            let frame = taken.map(|taken| Frame { taken, hands: vec![hand(taken)], objects: Vec::new() });
            let (t, last) = (f64::from(tick) * TICK, now.clone());
            let readings = JointState { q: vec![last.q[0] - self.sag, last.q[1]], v: last.v.clone() };
            let external = action.as_ref().map(|action| (action, Decision::default()));
            agent.tick(t, &readings, frame.as_slice(), external, &mut now);
            // The trim is no part of the reference's velocity.
            for j in usize::from(self.sag > 0.0)..2 {
                assert!(now.v[j].abs() < 1.0 + 1e-6 && now.a[j].abs() < 8.0 + 1e-6, "{now:?} at {t}");
                assert!((now.v[j] - last.v[j]).abs() < 8.0 * TICK + 1e-6, "{now:?} at {t}");
                assert!((now.q[j] - last.q[j] - last.v[j] * TICK).abs() < 8.0 * TICK * TICK, "{now:?} at {t}");
            }
            space.place(&now.q);
            let gap = space.gap_to_hands(&Vec::from_iter(hand(t).into_iter().flat_map(Limb::capsules)));
            clearance = clearance.min(gap).min(space.gap_to_obstacles(&self.obstacles));
            if gap <= 0.0 {
                touching_speed = touching_speed.max(now.v[0].abs()).max(now.v[1].abs());
            }
            if agent.status().reacted_on.zip(self.reach).is_some_and(|(taken, (_, at, _))| taken > at) {
                reacted.get_or_insert(trace.len());
            }
            trace.push(now.clone());
        }
        let timeline = agent.describe(self.duration).timeline;
        Outcome {
            status: agent.status().clone(),
            timeline,
            warnings: agent.warnings(),
            trace,
            clearance,
            touching_speed,
            reacted,
        }
    }
}

#[test]
fn a_blind_arm_takes_the_trapezoids_time_for_each_leg_and_never_stands() {
    let status = Trial { duration: 20.0, ..Trial::of(Kind::Blind) }.run().status;
    assert_eq!(status.goals, (20.0 / (1.8 / 1.0 + 1.0 / 8.0)) as u32);
    assert!(status.frozen_time < 0.01);
}

#[test]
fn with_nothing_in_the_way_every_agent_keeps_up_with_the_blind_arm() {
    for kind in SEEING {
        assert_eq!(Trial { duration: 20.5, ..Trial::of(kind) }.run().status.goals, 10, "{kind:?}");
    }
}

#[test]
fn only_the_blind_arm_hits_a_hand_that_came_early() {
    let run = |kind| Trial { reach: Some(([1.5, 0.7], 0.0, 0.6)), ..Trial::of(kind) }.run();
    assert!(run(Kind::Blind).clearance < 0.0);
    for kind in SEEING {
        assert!(run(kind).clearance > 0.02, "{kind:?}");
    }
    assert!(run(Kind::Classical).status.goals >= 2);
}

#[test]
fn the_motion_first_changes_on_the_tick_of_the_reaction_and_only_after_the_latency() {
    for (kind, lag) in [(Kind::Classical, 0.12), (Kind::Reactive, 0.12), (Kind::Policy, 0.09), (Kind::Hybrid, 0.09)] {
        let run = |at| Trial { reach: Some(([1.7, -0.2], at, 0.05)), duration: 2.0, ..Trial::of(kind) }.run();
        let (surprised, left_alone) = (run(0.4), run(99.0));
        let departs = surprised.trace.iter().zip(&left_alone.trace).position(|(one, other)| one.a != other.a).unwrap();
        assert_eq!(surprised.reacted, Some(departs), "{kind:?}");
        assert!(departs as f64 * TICK >= 0.4 + lag, "{kind:?}");
    }
}

#[test]
fn the_classical_arm_says_when_its_goal_is_taken_or_cut_off() {
    let at_goal = Trial { reach: Some(([0.54, 0.84], 0.0, 0.6)), duration: 2.0, ..Trial::of(Kind::Classical) }.run();
    assert_eq!(at_goal.status.activity, Activity::Waiting(Wait::HandAtGoal));
    let obstacles = vec![Obstacle::Ball(Ball { centre: place([0.5, 0.0]), radius: 0.1 })];
    let cut_off = Trial { obstacles, duration: 0.5, ..Trial::of(Kind::Classical) }.run();
    assert_eq!(cut_off.status.activity, Activity::Waiting(Wait::NoPath));
}

#[test]
fn a_search_gets_round_a_shelf_that_traps_the_policy() {
    let shelf = Obstacle::Box { centre: place([1.6, 0.3]), size: Vector3::new(0.8, 1.0, 0.1) };
    let run = |kind| Trial { obstacles: vec![shelf], duration: 10.0, ..Trial::of(kind) }.run();
    let (classical, policy) = (run(Kind::Classical), run(Kind::Policy));
    assert!(classical.status.goals >= 1 && classical.clearance > 0.04);
    assert!(policy.status.goals == 0 && policy.clearance > 0.03);
    assert_eq!(policy.status.activity, Activity::Waiting(Wait::Trapped));
}

#[test]
fn six_stages_that_each_work_95_times_in_100_pass_74() {
    let mut trial = Trial { duration: 60.0, ..Trial::of(Kind::Classical) };
    (trial.settings.reliability, trial.settings.jitter) = (Real(0.95), Real(0.5));
    let Outcome { status: Status { counts, goals, .. }, timeline, .. } = trial.run();
    assert!((f64::from(counts.passes_ok) / f64::from(counts.passes) - 0.95_f64.powi(6)).abs() < 0.03);
    assert!(goals > 20 && timeline.iter().all(|span| span.end > 45.0));
}

#[test]
fn the_hybrid_is_at_rest_whenever_a_hand_within_its_assumed_speed_reaches_it() {
    let mut touched = 0;
    for step in 0..12_u32 {
        // 1.2 m in 1.15 s peaks at 1.96 m/s. The arm can retreat from the first place, but not from its own shoulder.
        let reach = Some(([[0.5, 0.1], [0.05, 0.0]][step as usize % 2], 0.1 * f64::from(step), 1.15));
        let outcome = Trial { reach, duration: 2.5, ..Trial::of(Kind::Hybrid) }.run();
        assert!(outcome.touching_speed < 1e-9);
        touched += u32::from(outcome.clearance <= 0.0);
    }
    assert!(touched > 0);
}

#[test]
fn a_policy_whose_chunk_is_shorter_than_its_inference_stutters() {
    let frozen = |chunk| {
        let mut trial = Trial { duration: 1.8, ..Trial::of(Kind::Policy) };
        (trial.settings.inference, trial.settings.chunk) = (Seconds(0.4), chunk);
        trial.run().status.frozen_time
    };
    assert!(frozen(5) > frozen(25) + 0.3);
}

#[test]
fn a_slow_policy_plans_beyond_its_goal_and_does_not_stand_there_for_an_inference() {
    let mut trial = Trial::of(Kind::Policy);
    (trial.settings.inference, trial.settings.chunk) = (Seconds(0.4), 50);
    let status = trial.run().status;
    // It stands only for the camera and the first inference.
    assert!(status.goals >= 3 && status.frozen_time < 0.08 + 0.4 + 0.15, "{status:?}");
}

#[test]
fn a_lone_goal_counts_once() {
    for kind in SEEING.into_iter().chain([Kind::Blind]) {
        let status = Trial { goals: vec![vec![0.0, 0.0]; 2], duration: 3.0, ..Trial::of(kind) }.run().status;
        assert_eq!((status.goals, status.activity), (1, Activity::Done), "{kind:?}");
    }
}

#[test]
fn a_goal_is_judged_on_the_readings_whatever_is_commanded() {
    for (command, is_reached) in [(1.0, false), (1.035, false), (1.045, true), (1.09, true)] {
        let trial = Trial { sag: 0.07, command: Some(vec![command, 0.3]), duration: 7.5, ..Trial::of(Kind::Blind) };
        let outcome = trial.run();
        assert_eq!(outcome.status.goals, u32::from(is_reached), "{command}");
        assert!(outcome.warnings[0].contains("got no nearer"), "{:?}", outcome.warnings);
    }
}

#[test]
fn every_scripted_agent_trims_away_a_sag_that_it_was_not_told_of() {
    for kind in SEEING.into_iter().chain([Kind::Blind]) {
        let outcome = Trial { sag: 0.07, ..Trial::of(kind) }.run();
        assert!(outcome.status.goals >= 3 && outcome.warnings.is_empty(), "{kind:?}");
    }
}

#[test]
fn a_goal_within_two_tolerances_of_the_last_is_passed_over_with_a_warning() {
    let goals = vec![vec![-0.3, 0.3], vec![-0.25, 0.3], vec![-0.8, 0.3]];
    let outcome = Trial { goals, duration: 1.0, ..Trial::of(Kind::Blind) }.run();
    assert_eq!((outcome.status.goals, outcome.status.goal), (1, 2));
    assert!(outcome.warnings[0].contains("`task.goals.1` is passed over"));
}
