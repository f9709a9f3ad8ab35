//! Checking that a `pick_place` task can be done.

use nalgebra::{Isometry3, Vector3};

use super::check::{Checked, blame, invalid, optional};
use super::object::{Form, Object};
use crate::agents::{IN_PLACE, Item, PickPlaceSpec};
use crate::control::Model;
use crate::input::Real;
use crate::output::short_number;
use crate::planning::Gripper;
use crate::robot::Robot;

/// The gripper that `task.grip` names, or else the last that the robot has.
fn gripper(robot: &Robot, grip: Option<&str>) -> Checked<Gripper> {
    let Some(grip) = grip else {
        return Gripper::find(robot)
            .map_err(|cause| invalid("task.grip", format!("finds no gripper on this robot: {cause}")));
    };
    let joint = robot.coordinate_named(grip).map_err(blame("task.grip"))?;
    Gripper::of(robot, joint).map_err(|cause| {
        invalid(
            "task.grip",
            format!("must name a gripper's joint, and `{}` is none: {cause}", robot.coordinates[joint].name),
        )
    })
}

/// The task, and the poses that it will go through if nothing is moved.
pub fn resolve(
    model: &Model,
    objects: &[Object],
    to: Vector3<f64>,
    grip: Option<&str>,
    squeeze: Option<Real>,
    is_episodic: bool,
) -> Checked<(PickPlaceSpec, Vec<Vec<f64>>)> {
    let first =
        objects.first().ok_or_else(|| invalid("task.kind", "is \"pick_place\", which needs an `[[object]]`"))?;
    let way = to - first.world_from_object.translation.vector;
    if way.xy().norm() < 2.0 * IN_PLACE {
        return Err(invalid(
            "task.to",
            format!("must be at least {} m to the side of the first object", 2.0 * IN_PLACE),
        ));
    }
    let item = |object: &Object| {
        let size = match object.form {
            Form::Ball { radius } => Vector3::repeat(2.0 * radius),
            Form::Box { size } => size,
        };
        let from = object.world_from_object.translation.vector;
        let mut to = from + way;
        to.z = to.z.max(object.form.depth(&object.world_from_object.rotation));
        Item { size, places: [to, from] }
    };
    let items: Vec<Item> = objects.iter().map(item).collect();
    let mut spec = PickPlaceSpec {
        gripper: gripper(&model.robot, grip)?,
        lift: PickPlaceSpec::lift_for(&items, model.robot.reach()),
        items,
        squeeze: optional("task.squeeze", squeeze, 1e-3..=1e4)?.unwrap_or(5.0),
        home: model.start.clone(),
        is_episodic,
    };
    let mut goals = Vec::new();
    for (index, object) in objects.iter().enumerate() {
        let Item { size, places } = spec.items[index].clone();
        if 1.25 * size.min() > spec.gripper.span() {
            let span = short_number(spec.gripper.span());
            return Err(invalid(&format!("object.{index}"), format!("is too wide for jaws that open to {span} m")));
        }
        let (start, end) = (format!("object.{index}.at"), "task.to".to_owned());
        for (key, pose) in [(start, object.world_from_object), (end, Isometry3::from(places[0]))] {
            let grasp = spec.grasp(index, &pose, false).ok_or_else(|| {
                let mut wrong =
                    invalid(&key, format!("puts object {index} where the gripper cannot take it from above"));
                wrong.error = wrong.error.help("move it, or start the arm with its gripper pointing down");
                wrong
            })?;
            // The fingertips go closer to the floor than an agent's capsules otherwise would.
            let lower = spec.grasp(index, &(Isometry3::translation(0.0, 0.0, -spec.lift / 2.0) * pose), false);
            goals.extend([grasp.above, grasp.down].into_iter().chain(lower.map(|grasp| grasp.down)));
        }
    }
    Ok((spec, goals))
}
