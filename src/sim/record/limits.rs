//! Saying when a stop, an effort limit or a speed limit shaped a run, which is then not the loop's own response.

use bevy::prelude::*;

use super::row::Recorder;
use super::signal::Quantity;
use crate::control::Task;
use crate::dynamics::Servo;
use crate::output::short_number;
use crate::robot::Coordinate;
use crate::scene::{Limit, Setup, Work};
use crate::sim::arm::Joint;
use crate::sim::blueprint::Blueprint;
use crate::sim::control::Control;
use crate::sim::drive::Solver;
use crate::sim::tick::{Act, ActSystems, Clock};

/// A joint is named once it has spent this long at a limit of effort or speed, in seconds. Any blow on a stop counts.
const NOTICEABLE: f64 = 0.01;
/// A joint that rests on its stop is not held back by it, if it is this near to its reference and this slow.
const NEAR: f64 = 1e-3;
const SLOW: f64 = 1e-2;
/// An agent plans within each joint's range, and may well go right up to a stop. Only being this far off its plan counts.
const OFF_PLAN: f64 = 0.02;
/// A servo's ramp and duty are told from its motion, so this share of a limit counts as all of it.
const ALL_BUT: f64 = 0.99;

#[derive(Component)]
pub struct LimitsMet {
    joints: Vec<Watched>,
    /// A `follow` task keeps the reference itself within each joint's range.
    clamps_reference: bool,
    is_planned: bool,
}

struct Watched {
    limits: Coordinate,
    servo: Option<Servo>,
    spent: Spent,
}

/// Seconds.
#[derive(Clone, Copy, Default)]
struct Spent {
    on_stop: f64,
    at_effort: f64,
    at_voltage: f64,
    at_speed: f64,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let mut joints = Vec::new();
    for (i, limits) in lane.robot.coordinates.iter().enumerate() {
        let servo = lane.setup.servos.get(i).copied();
        joints.push(Watched { limits: limits.clone(), servo, spent: Spent::default() });
    }
    let clamps_reference = matches!(lane.setup.work, Work::Task(Task::Follow(_)));
    let is_planned = matches!(lane.setup.work, Work::Shuttle(_));
    lane.give_arm(app, LimitsMet { joints, clamps_reference, is_planned });
    app.add_systems(Act, watch.in_set(ActSystems::Score));
}

fn watch(
    clock: Res<Clock>,
    arm: Single<(&Recorder, &Control, Option<&Solver>, &mut LimitsMet)>,
    joints: Query<&Joint>,
) {
    let (recorder, Control(control), solver, met) = arm.into_inner();
    let LimitsMet { joints: watched, clamps_reference, is_planned } = met.into_inner();
    let count = |seconds: &mut f64, is_so: bool| *seconds += if is_so { clock.timestep } else { 0.0 };
    for &Joint { index: i, q, v, command, .. } in joints {
        let Watched { limits, servo, spent } = &mut watched[i];
        let (q_ref, v_ref) = (recorder.sample.wanted.q[i], recorder.sample.wanted.v[i]);
        let is_at_an_end = |q: f64| q <= limits.lower || q >= limits.upper;
        let is_stopped = solver.map_or(is_at_an_end(q), |solver| solver.is_stopped[i]);
        let error = (q_ref - q).abs();
        let is_held_back = is_stopped && if *is_planned { error > OFF_PLAN } else { error > NEAR || v.abs() > SLOW };
        count(&mut spent.on_stop, is_held_back || (*clamps_reference && is_at_an_end(q_ref)));

        let is_at_speed = (v_ref.abs() - limits.speed).abs() < 1e-6 * v_ref.abs();
        count(
            &mut spent.at_speed,
            is_at_speed || servo.is_some_and(|it| it.speed > 0.0 && v.abs() > ALL_BUT * it.speed),
        );

        // A kinematic arm has no solver, and takes no notice of torque.
        let Some(applied) = solver.map(|solver| solver.applied[i]) else { continue };
        if let Some(servo) = servo {
            let stall = servo.torque_at_rest(f64::INFINITY);
            count(&mut spent.at_effort, applied.abs() >= limits.effort);
            count(&mut spent.at_voltage, (applied + servo.back_emf() * v).abs() > ALL_BUT * stall);
        } else {
            count(&mut spent.at_effort, control.is_saturated(i));
            count(&mut spent.at_voltage, applied != command);
        }
    }
}

/// One warning for each way in which joints met a limit, but for the limits that the lesson is about.
pub fn warnings(setup: &Setup, arm: EntityRef) -> Vec<String> {
    let Some(met) = arm.get::<LimitsMet>() else { return Vec::new() };
    let mut warnings = Vec::new();
    let mut warn = |limit, headline: &str, seconds: fn(Spent) -> f64, figure: &dyn Fn(&Watched, bool) -> String| {
        let least = if limit == Limit::Stop { f64::MIN_POSITIVE } else { NOTICEABLE - 1e-9 };
        let mut joints = Vec::new();
        for (i, joint) in met.joints.iter().enumerate() {
            // A gripper is meant to press, and to open as far and as quickly as it can.
            let is_gripper = setup.tuning.grip.is_some_and(|grip| grip.joint == i);
            if seconds(joint.spent) >= least && !is_gripper {
                let (name, figure) = (&joint.limits.name, figure(joint, setup.model.robot.slides(i)));
                joints.push(format!("`{name}`{figure} for {} s", short_number(seconds(joint.spent))));
            }
        }
        if !joints.is_empty() && !setup.lesson_limits.contains(&limit) {
            warnings.push(format!("{headline}: {}", joints.join(", ")));
        }
    };
    let at = |value, quantity: Quantity, slides| format!(" at {} {}", short_number(value), quantity.unit(slides));
    warn(Limit::Stop, "a joint's stop shaped the run", |spent| spent.on_stop, &|_, _| " was on its stop".into());
    warn(Limit::Effort, "an effort limit shaped the run", |spent| spent.at_effort, &|joint, slides| {
        format!(" saturated{}", at(joint.limits.effort, Quantity::Torque, slides))
    });
    warn(Limit::Effort, "a motor's voltage limit shaped the run", |spent| spent.at_voltage, &|_, _| {
        " was at full voltage".into()
    });
    warn(Limit::Speed, "a speed limit shaped the run", |spent| spent.at_speed, &|joint, slides| {
        let ramp = joint.servo.map(|servo| servo.speed).filter(|&speed| speed > 0.0).unwrap_or(f64::INFINITY);
        format!(" was held{}", at(joint.limits.speed.min(ramp), Quantity::Velocity, slides))
    });
    warnings
}
