//! One lane's picture: its floor or room, the arm, its ghost and load, people, objects and obstacles.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use bevy::camera::visibility::RenderLayers;
use bevy::prelude::*;

use super::assets::{Builder, RenderAssets, plastic};
use super::person::Person;
use super::shapes::{colour_of, transform_of, vec3_of};
use super::{arm, floor, room};
use crate::robot::Shape;
use crate::scene::{Form, Setup, Work};
use crate::sim::{Look, Prop};
use crate::viewer::session::Run;
use crate::viewer::stage::Orbit;
use crate::viewer::theme::{Theme, lane_colour};

const OBSTACLE: Color = Color::srgb(0.62, 0.64, 0.68);

pub struct LaneEntities {
    /// A hash of all that it was built from.
    design: u64,
    root: Entity,
    links: Vec<Entity>,
    ghost: Vec<Entity>,
    payload: Option<Entity>,
    props: Vec<Drawn>,
    layer: RenderLayers,
}

/// What stands for one of the lane's hands, objects and obstacles.
struct Drawn {
    look: Look,
    entity: Entity,
    person: Option<Person>,
}

impl LaneEntities {
    /// `old`, if they still look right, or else new ones.
    pub fn refreshed(
        old: Option<Self>,
        assets: &mut RenderAssets,
        lane: usize,
        setup: &Setup,
        theme: Theme,
        orbit: &Orbit,
    ) -> Self {
        let design = design(setup, theme, orbit);
        match old {
            Some(entities) if entities.design == design => return entities,
            Some(entities) => entities.despawn(&mut assets.commands),
            None => {}
        }
        let root = assets.commands.spawn((Transform::default(), Visibility::default())).id();
        let (robot, payload) = (&setup.model.robot, setup.reality.payload as f32);
        let mut builder = Builder { assets, root, layer: RenderLayers::layer(lane + 1) };
        match &orbit.room {
            Some(room) => room::build(&mut builder, room, setup),
            None => floor::build(&mut builder, floor::square(orbit.size() as f32), theme, robot),
        }
        arm::scenery(&mut builder, robot, OBSTACLE);
        let ghost = if orbit.room.is_some() { Color::BLACK } else { colour_of(theme.text) }.with_alpha(0.22);
        Self {
            design,
            root,
            links: arm::build(&mut builder, robot, colour_of(lane_colour(lane))),
            ghost: if setup.ghost { arm::build(&mut builder, robot, ghost) } else { Vec::new() },
            payload: (payload > 0.0).then(|| arm::payload(&mut builder, payload, robot.reach() as f32)),
            props: Vec::new(),
            layer: builder.layer,
        }
    }

    pub fn despawn(self, commands: &mut Commands) {
        commands.entity(self.root).despawn();
    }

    /// Puts the arm, its load and its ghost where they are at the cursor.
    pub fn pose(&self, commands: &mut Commands, run: &Run, origin: Vec3) {
        let mut place = |entity, transform: Transform| {
            commands.entity(entity).insert(transform);
        };
        place(self.root, Transform::from_translation(origin));
        for (link, &entity) in self.links.iter().enumerate() {
            place(entity, transform_of(&run.arm.world_from_link(link)));
        }
        if let Some(payload) = self.payload {
            place(payload, Transform::from_translation(vec3_of(&run.now().tip)));
        }
        if let Some(ghost) = &run.now().ghost {
            let mut arm = run.arm.clone();
            arm.update(&ghost.q);
            for (link, &entity) in self.ghost.iter().enumerate() {
                place(entity, transform_of(&arm.world_from_link(link)));
            }
        }
    }

    /// Draws whatever the lane's world had at the cursor, and takes away what it no longer has.
    pub fn place_props(&mut self, assets: &mut RenderAssets, run: &Run, orbit: &Orbit) {
        let mut unused = std::mem::take(&mut self.props);
        let mut builder = Builder { assets, root: self.root, layer: self.layer.clone() };
        for prop in run.props() {
            let drawn = match unused.iter().position(|drawn| drawn.look == prop.look) {
                Some(index) => unused.swap_remove(index),
                None => Drawn::build(&mut builder, prop.look, orbit),
            };
            drawn.pose(&mut builder.assets.commands, prop, orbit);
            self.props.push(drawn);
        }
        for drawn in unused {
            assets.commands.entity(drawn.entity).despawn();
        }
    }
}

impl Drawn {
    fn build(builder: &mut Builder, look: Look, orbit: &Orbit) -> Self {
        let entity = builder.group(builder.root);
        let (form, colour) = match look {
            Look::Hand { index, radius, forearm, home } => {
                let stance = orbit.room.map(|room| room.stance(&home));
                let person = Person::build(builder, entity, index, [radius as f32, forearm as f32], stance);
                return Self { look, entity, person: Some(person) };
            }
            Look::Object { form, colour } => (form, Color::srgb_from_array(colour)),
            Look::Obstacle { form } => (form, OBSTACLE),
        };
        let mesh: Mesh = match form {
            Form::Ball { radius } => Sphere::new(radius as f32).mesh().uv(32, 20),
            Form::Box { size } => Cuboid::from_size(vec3_of(&size)).into(),
        };
        builder.add(entity, mesh, plastic(colour));
        Self { look, entity, person: None }
    }

    fn pose(&self, commands: &mut Commands, prop: &Prop, orbit: &Orbit) {
        if let (Some(person), Some(elbow), Look::Hand { radius, .. }) = (&self.person, prop.elbow, prop.look) {
            // Beside a planar arm, the back of the hand turns towards the viewer.
            let back = Vec3::Z - 2.0 * orbit.plane.map_or(Vec3::ZERO, |normal| vec3_of(&normal).with_z(0.0));
            person.pose(commands, prop.place.translation, radius as f32, vec3_of(&elbow), back);
        } else {
            commands.entity(self.entity).insert(prop.place);
        }
    }
}

fn design(setup: &Setup, theme: Theme, orbit: &Orbit) -> u64 {
    let mut hasher = DefaultHasher::new();
    let mut add = |numbers: &[f64]| numbers.iter().for_each(|x| x.to_bits().hash(&mut hasher));
    let robot = &setup.model.robot;
    let scenery: Vec<_> = robot.in_the_world(robot.scenery.looks()).collect();
    for link in &robot.links {
        add(link.joint.parent_from_joint.translation.vector.as_slice());
    }
    for geometry in robot.links.iter().flat_map(|link| link.looks()).chain(&scenery) {
        add(geometry.link_from_shape.to_homogeneous().as_slice());
        add(&geometry.colour.unwrap_or_default().map(f64::from));
        match &geometry.shape {
            Shape::Box { size } => add(size.as_slice()),
            Shape::Cylinder { radius, length } => add(&[*radius, *length]),
            Shape::Sphere { radius } => add(&[*radius]),
            Shape::Mesh(mesh) => add(&[Arc::as_ptr(mesh).addr() as f64]),
        }
    }
    if let Some(room) = &orbit.room {
        add(&[room.desk.low.x, room.desk.low.y, room.desk.high.x, room.desk.high.y]);
    }
    if let Work::Shuttle(shuttle) = &setup.work {
        shuttle.goals.iter().for_each(|goal| add(goal));
    }
    add(&[setup.reality.payload, floor::square(orbit.size() as f32).into()]);
    (setup.ghost, theme.dark).hash(&mut hasher);
    hasher.finish()
}
