//! Rewrites an agent's scene for another robot: new goals or a new desk, and reaches that cross the arm's way.

use nalgebra::Vector3;
use toml_edit::{Array, DocumentMut, Item, Table, Value};

use super::desk::Desk;
use super::item::replace;
use super::swing::Swing;
use super::{HandScript, Setup, Style, Work};
use crate::agents::{PickPlaceSpec, Shuttle};
use crate::input::{Error, Result};
use crate::kinematics::Kinematics;
use crate::robot::Robot;

/// Keys that describe the robot that is being replaced.
const ROBOT_KEYS: [&str; 12] = [
    "tip", "lock", "position", "rpy", "axes", "limits", "lengths", "masses", "damping", "friction", "effort",
    "armature",
];

/// A person's reach does not grow with the robot, so reaches lengthen or shorten by no more than this.
const MOST_STRETCH: f64 = 2.0;

/// Suits `document`, whose first lane is `old`, to `robot`. Only a scene with an agent is changed.
///
/// A longer reach takes longer, so the hand keeps its speed, and the arm slows to match: the race keeps its rhythm.
pub fn adapt(document: &mut DocumentMut, old: &Setup, robot: &Robot) -> Result<()> {
    let Work::Shuttle(shuttle) = &old.work else { return Ok(()) };
    let mut robot = robot.clone();
    if shuttle.pick_place.is_some() {
        robot.pair_fingers(None);
    }
    let robot = &robot;
    let swing = Swing::of(robot).ok_or_else(|| Error::new("no joint moves this robot's tip"))?;
    let scale = robot.reach() / old.model.robot.reach();
    let stretch = scale.clamp(1.0 / MOST_STRETCH, MOST_STRETCH);
    for (table, keys) in [("robot", &ROBOT_KEYS[..]), ("view", &["target", "look_at", "joint"])] {
        if let Some(table) = document.get_mut(table).and_then(Item::as_table_like_mut) {
            for key in keys {
                table.remove(key);
            }
        }
    }
    if !robot.massless_joints().is_empty() {
        replace(&mut document["world"]["engine"], "kinematic");
    }
    replace(&mut document["duration"], round(old.duration() * stretch));
    let swing = match &shuttle.pick_place {
        Some(spec) => write_desk(document, old, spec, Desk::lay_out(spec, scale, robot, &swing)?, robot, swing),
        None => {
            write_goals(document, &swing, robot);
            swing
        }
    };
    write_pace(document, shuttle, &swing, stretch);
    for (table, hand) in tables(document, "hand").zip(&old.hands) {
        write_hand(table, hand, &swing, stretch);
    }
    for obstacle in tables(document, "obstacle") {
        for key in ["at", "radius", "size"] {
            multiply(obstacle.get_mut(key).and_then(Item::as_value_mut), scale);
        }
    }
    stretch_sliders(document, scale, stretch);
    Ok(())
}

fn pose(q: &[f64], robot: &Robot) -> Array {
    q.iter().zip(&robot.coordinates).map(|(&q, joint)| round(q).clamp(joint.lower, joint.upper)).collect()
}

fn point(point: Vector3<f64>) -> Array {
    point.iter().map(|&x| round(x)).collect()
}

fn write_goals(document: &mut DocumentMut, swing: &Swing, robot: &Robot) {
    let [there, back] = swing.ends.each_ref().map(|q| pose(q, robot));
    replace(&mut document["robot"]["start"], back.clone());
    replace(&mut document["task"]["goals"], Array::from_iter([there, back]));
}

/// Returns the swing, with the place that hands now reach for.
fn write_desk(
    document: &mut DocumentMut,
    old: &Setup,
    spec: &PickPlaceSpec,
    desk: Desk,
    robot: &Robot,
    swing: Swing,
) -> Swing {
    replace(&mut document["robot"]["start"], pose(&desk.start, robot));
    replace(&mut document["task"]["grip"], &robot.coordinates[desk.gripper.joint].name);
    if desk.yaw != 0.0 {
        replace(
            &mut document["robot"]["rpy"],
            Array::from_iter([Value::from(0), 0.into(), format!("{} deg", desk.yaw.to_degrees()).into()]),
        );
    }
    if Kinematics::new(robot).chain().iter().any(|axis| axis.coupling.coordinate == desk.gripper.joint) {
        replace(&mut document["robot"]["tip"], &robot.links[desk.gripper.palm].name);
    }
    replace(&mut document["task"]["to"], point(desk.items[0].places[0]));
    for (table, (item, old)) in tables(document, "object").zip(desk.items.iter().zip(&spec.items)) {
        replace(&mut table["at"], point(item.places[1]));
        for key in ["size", "radius"] {
            multiply(table.get_mut(key).and_then(Item::as_value_mut), item.size.x / old.size.x);
        }
    }
    let crossing =
        old.hands.first().map_or(swing.crossing, |hand| hand.to * desk.scale + Vector3::z() * robot.ground());
    Swing { crossing, outwards: Vector3::x(), along: Vector3::y(), ..swing }
}

fn write_pace(document: &mut DocumentMut, old: &Shuttle, swing: &Swing, stretch: f64) {
    let width = |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    let old_width = old.goals.iter().map(|goal| width(goal, &old.goals[0])).fold(0.0, f64::max);
    let wider = if old_width > 0.0 && old.pick_place.is_none() {
        width(&swing.ends[0], &swing.ends[1]) / old_width
    } else {
        1.0
    };
    let scaled = |values: &[f64], by: f64| round(values.iter().copied().fold(0.0, f64::max) * wider / by).max(0.01);
    replace(&mut document["task"]["speed"], scaled(&old.speed, stretch));
    replace(&mut document["task"]["acceleration"], scaled(&old.acceleration, stretch * stretch));
}

fn write_hand(table: &mut Table, old: &HandScript, swing: &Swing, stretch: f64) {
    if old.recording.is_some() {
        return;
    }
    let from = swing.crossing + swing.outwards * (old.to - old.from).norm() * stretch;
    let spread = swing.along.abs().map(|share| (share * old.spread.max()).max(old.spread.min()) * stretch);
    replace(&mut table["from"], point(from));
    replace(&mut table["to"], point(swing.crossing));
    replace(&mut table["spread"], point(spread));
    table.remove("moves");
    if old.style == Style::Natural {
        return;
    }
    let times = [("at", old.at), ("time", old.time), ("stay", old.stay), ("every", old.every)];
    for (key, time) in times.into_iter().chain([("spread_at", old.spread_at)]).filter(|(_, time)| time.is_finite()) {
        replace(&mut table[key], round(time * stretch).max(if key == "at" { 0.0 } else { time.min(0.02) }));
    }
}

fn stretch_sliders(document: &mut DocumentMut, scale: f64, stretch: f64) {
    let sliders = document.get_mut("view").and_then(|view| view.as_table_like_mut()?.get_mut("slider")?.as_array_mut());
    for slider in sliders.into_iter().flat_map(Array::iter_mut).filter_map(Value::as_inline_table_mut) {
        let factor = match slider.get("key").and_then(Value::as_str) {
            Some(key) if key.starts_with("hand.") && key.ends_with(".time") => stretch,
            Some(key) if key.starts_with("obstacle.") => scale,
            _ => continue,
        };
        for end in ["min", "max"] {
            multiply(slider.get_mut(end), factor);
        }
    }
}

fn tables<'a>(document: &'a mut DocumentMut, key: &str) -> impl Iterator<Item = &'a mut Table> {
    let tables = document.as_table_mut().get_mut(key).and_then(Item::as_array_of_tables_mut);
    tables.into_iter().flat_map(|tables| tables.iter_mut())
}

/// Scales a number, or each of a list of them.
fn multiply(value: Option<&mut Value>, factor: f64) {
    let Some(value) = value else { return };
    if let Some(list) = value.as_array_mut() {
        for value in list.iter_mut() {
            multiply(Some(value), factor);
        }
    } else if let Some(number) = value.as_float().or(value.as_integer().map(|number| number as f64)) {
        let decor = value.decor().clone();
        *value = round(number * factor).into();
        *value.decor_mut() = decor;
    }
}

fn round(value: f64) -> f64 {
    // Adding zero turns −0 into 0.
    (value * 1e3).round() / 1e3 + 0.0
}
