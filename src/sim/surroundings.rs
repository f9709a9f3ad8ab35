//! The floor, fixed obstacles and free objects.

use bevy::prelude::*;
use bevy_rapier3d::prelude::{
    CoefficientCombineRule, Collider, ColliderMassProperties, Friction, RigidBody, Sleeping, Velocity,
};

use super::blueprint::Blueprint;
use super::scenery::Fixed;
use super::shapes::{Layer, collider, solid, to_pose, to_transform, to_vector};
use super::tick::Stream;
use crate::looks::Look;
use crate::planning::Obstacle;
use crate::scene::Form;

/// A free body.
#[derive(Component)]
pub struct Object {
    /// Its place among the scene's objects.
    pub index: usize,
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let setup = &lane.setup;
    if (setup.floor || !setup.objects.is_empty())
        && let Some(below) = Collider::halfspace(Vec3::Z)
    {
        app.world_mut().spawn((below, Layer::Floor.groups(setup), placed(Transform::IDENTITY)));
    }
    for obstacle in &setup.obstacles {
        let (centre, form) = match *obstacle {
            Obstacle::Ball(ball) => (ball.centre, Form::Ball { radius: ball.radius }),
            Obstacle::Box { centre, size } => (centre, Form::Box { size }),
            Obstacle::Scenery { .. } => continue,
        };
        let place = placed(Transform::from_translation(to_vector(&centre)));
        app.world_mut().spawn((Look::Obstacle { form }, Fixed, place, collider(form), Layer::Obstacle.groups(setup)));
    }
    let robot = &setup.model.robot;
    for shape in robot.in_the_world(&robot.scenery.solids) {
        let (place, shape) = solid(&shape);
        app.world_mut().spawn((placed(to_transform(&place)), Collider::from(shape), Layer::Obstacle.groups(setup)));
    }
    let mut rng = Stream::Objects.of(setup.seed);
    for (index, object) in setup.objects.iter().enumerate() {
        app.world_mut().spawn((
            Object { index },
            Look::Object { form: object.form, colour: object.colour },
            placed(to_transform(&to_pose(&object.draw_start(&mut rng)))),
            RigidBody::Dynamic,
            Sleeping::disabled(),
            Velocity::linear(to_vector(&object.velocity)),
            collider(object.form),
            ColliderMassProperties::Mass(object.mass as f32),
            prevailing(object.friction as f32),
            Layer::Object.groups(setup),
        ));
    }
}

/// Rapier takes a new body's place from its `GlobalTransform`, and no system in a lane derives that.
pub fn placed(place: Transform) -> (Transform, GlobalTransform) {
    (place, place.into())
}

/// A friction that holds against whatever it touches. All but objects have Rapier's default, so the larger or the
/// smaller of the two is this one. The engine sees to the friction between two objects.
fn prevailing(coefficient: f32) -> Friction {
    let is_larger = coefficient > Friction::default().coefficient;
    let combine_rule = if is_larger { CoefficientCombineRule::Max } else { CoefficientCombineRule::Min };
    Friction { coefficient, combine_rule }
}
