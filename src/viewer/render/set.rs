//! The things in one lane's picture: floor, arm, ghost, hands, objects and obstacles.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use bevy::camera::visibility::RenderLayers;
use bevy::ecs::system::SystemParam;
use bevy::light::NotShadowCaster;
use bevy::prelude::*;

use super::{colour_of, floor, hand, shapes, transform_of, vec3_of};
use crate::robot::{Geometry, Robot, Shape};
use crate::scene::{Form, Setup};
use crate::sim::Look;
use crate::viewer::session::Run;
use crate::viewer::stage::Orbit;
use crate::viewer::theme::{Theme, lane_colour};

const SKIN: Color = Color::srgb(0.83, 0.6, 0.45);
const SLEEVE: Color = Color::srgb(0.42, 0.36, 0.58);
const OBSTACLE: Color = Color::srgb(0.62, 0.64, 0.68);

#[derive(SystemParam)]
pub struct Workshop<'w, 's> {
    pub commands: Commands<'w, 's>,
    pub images: ResMut<'w, Assets<Image>>,
    meshes: ResMut<'w, Assets<Mesh>>,
    materials: ResMut<'w, Assets<StandardMaterial>>,
    floor: Local<'s, Option<Handle<Image>>>,
}

pub struct Set {
    /// A hash of all that it was built from.
    design: u64,
    root: Entity,
    links: Vec<Entity>,
    ghost: Vec<Entity>,
    /// What stands for each of the lane's hands, objects and obstacles, and how it is turned in that one's frame.
    props: Vec<(Look, Entity, Quat)>,
    layer: RenderLayers,
}

impl Set {
    /// `old`, if it still looks right, or else a new set.
    pub fn refreshed(
        old: Option<Self>,
        shop: &mut Workshop,
        lane: usize,
        setup: &Setup,
        theme: Theme,
        orbit: &Orbit,
    ) -> Self {
        let square = floor::square(orbit.size() as f32);
        let design = design(setup, theme, square);
        match old {
            Some(set) if set.design == design => return set,
            Some(set) => set.strike(&mut shop.commands),
            None => {}
        }
        let root = shop.commands.spawn((Transform::default(), Visibility::default())).id();
        let mut builder = Builder { shop, root, layer: RenderLayers::layer(lane + 1) };
        builder.floor(square, theme, &setup.model.robot);
        let (robot, paint) = (&setup.model.robot, colour_of(lane_colour(lane)));
        let ghost = colour_of(theme.text).with_alpha(0.22);
        Self {
            design,
            root,
            links: builder.arm(robot, |own| own.unwrap_or(paint)),
            ghost: if setup.ghost { builder.arm(robot, |_| ghost) } else { Vec::new() },
            props: Vec::new(),
            layer: builder.layer,
        }
    }

    pub fn strike(self, commands: &mut Commands) {
        commands.entity(self.root).despawn();
    }

    /// Puts the arm and its ghost where they are at the cursor.
    pub fn pose(&self, commands: &mut Commands, run: &Run, origin: Vec3) {
        let mut place = |entity, transform: Transform| {
            commands.entity(entity).insert(transform);
        };
        place(self.root, Transform::from_translation(origin));
        for (link, &entity) in self.links.iter().enumerate() {
            place(entity, transform_of(&run.arm.world_from_link(link)));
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
    pub fn place_props(&mut self, shop: &mut Workshop, run: &Run, orbit: &Orbit) {
        let mut unused = std::mem::take(&mut self.props);
        let mut builder = Builder { shop, root: self.root, layer: self.layer.clone() };
        for prop in run.props() {
            let (entity, turn) = match unused.iter().position(|(look, ..)| *look == prop.look) {
                Some(index) => {
                    let (_, entity, turn) = unused.swap_remove(index);
                    (entity, turn)
                }
                None => builder.prop(prop.look, orbit),
            };
            builder.shop.commands.entity(entity).insert(prop.place * Transform::from_rotation(turn));
            self.props.push((prop.look, entity, turn));
        }
        for (_, entity, _) in unused {
            shop.commands.entity(entity).despawn();
        }
    }
}

fn design(setup: &Setup, theme: Theme, square: f32) -> u64 {
    let mut hasher = DefaultHasher::new();
    let mut add = |numbers: &[f64]| numbers.iter().for_each(|x| x.to_bits().hash(&mut hasher));
    for link in &setup.model.robot.links {
        add(link.joint.parent_from_joint.translation.vector.as_slice());
        for geometry in link.looks() {
            add(geometry.link_from_shape.to_homogeneous().as_slice());
            add(&geometry.colour.unwrap_or_default().map(f64::from));
            match &geometry.shape {
                Shape::Box { size } => add(size.as_slice()),
                Shape::Cylinder { radius, length } => add(&[*radius, *length]),
                Shape::Sphere { radius } => add(&[*radius]),
                Shape::Mesh(mesh) => add(&[Arc::as_ptr(mesh).addr() as f64]),
            }
        }
    }
    (setup.ghost, theme.dark, square.to_bits()).hash(&mut hasher);
    hasher.finish()
}

struct Builder<'a, 'w, 's> {
    shop: &'a mut Workshop<'w, 's>,
    root: Entity,
    layer: RenderLayers,
}

impl Builder<'_, '_, '_> {
    fn group(&mut self) -> Entity {
        self.shop.commands.spawn((Transform::default(), Visibility::default(), ChildOf(self.root))).id()
    }

    fn add(&mut self, parent: Entity, mesh: Option<Mesh>, material: StandardMaterial) {
        let Some(mesh) = mesh else { return };
        let solid = material.alpha_mode == AlphaMode::Opaque;
        let looks = (Mesh3d(self.shop.meshes.add(mesh)), MeshMaterial3d(self.shop.materials.add(material)));
        self.shop.commands.spawn((looks, self.layer.clone(), ChildOf(parent))).insert_if(NotShadowCaster, || !solid);
    }

    fn floor(&mut self, square: f32, theme: Theme, robot: &Robot) {
        let Workshop { floor: texture, images, .. } = &mut self.shop;
        let texture = texture.get_or_insert_with(|| images.add(floor::texture())).clone();
        let foot = vec3_of(&robot.links[0].joint.parent_from_joint.translation.vector).with_z(-0.002 * square);
        let plane =
            Plane3d::new(Vec3::Z, Vec2::splat(square * floor::SQUARES / 2.0)).mesh().build().translated_by(foot);
        let material = StandardMaterial {
            base_color_texture: Some(texture),
            alpha_mode: AlphaMode::Blend,
            reflectance: 0.0,
            // Drawn before anything else that is translucent.
            depth_bias: -1e3,
            ..paint(colour_of(theme.floor))
        };
        self.add(self.root, Some(plane), material);
    }

    /// An entity a link. `colour` is given the colour that a shape keeps in every lane, if it has one.
    fn arm(&mut self, robot: &Robot, colour: impl Fn(Option<Color>) -> Color) -> Vec<Entity> {
        let link = |index: usize| {
            let (entity, bones) = (self.group(), robot.bones(index));
            let mut by_colour: Vec<(Color, Vec<Mesh>)> = Vec::new();
            for geometry in robot.links[index].looks().iter().chain(&bones) {
                let (colour, mesh) = (colour(kept_colour(geometry)), shapes::mesh(geometry));
                match by_colour.iter_mut().find(|(known, _)| *known == colour) {
                    Some((_, meshes)) => meshes.push(mesh),
                    None => by_colour.push((colour, vec![mesh])),
                }
            }
            by_colour.into_iter().for_each(|(colour, meshes)| self.add(entity, shapes::merged(meshes), paint(colour)));
            entity
        };
        (0..robot.links.len()).map(link).collect()
    }

    fn prop(&mut self, look: Look, orbit: &Orbit) -> (Entity, Quat) {
        let entity = self.group();
        let (form, colour) = match look {
            Look::Hand { radius, pointing } => {
                let sized = |mesh: Option<Mesh>| Some(mesh?.scaled_by(Vec3::splat(radius as f32)));
                self.add(entity, sized(hand::skin()), StandardMaterial { perceptual_roughness: 0.75, ..paint(SKIN) });
                self.add(
                    entity,
                    sized(hand::sleeve()),
                    StandardMaterial { perceptual_roughness: 1.0, ..paint(SLEEVE) },
                );
                return (entity, hand_rotation(vec3_of(&pointing), orbit));
            }
            Look::Object { form, colour } => (form, Color::srgb_from_array(colour)),
            Look::Obstacle { form } => (form, OBSTACLE),
        };
        let mesh = match form {
            Form::Ball { radius } => Sphere::new(radius as f32).mesh().uv(32, 20),
            Form::Box { size } => Cuboid::from_size(vec3_of(&size)).into(),
        };
        self.add(entity, Some(mesh), paint(colour));
        (entity, Quat::IDENTITY)
    }
}

/// A hand points `along` its reach, with its back turned up and, beside a planar arm, towards the viewer.
fn hand_rotation(along: Vec3, orbit: &Orbit) -> Quat {
    let back = Vec3::Z - 2.0 * orbit.plane.map_or(Vec3::ZERO, |normal| vec3_of(&normal).with_z(0.0));
    let side = back.cross(along).normalize_or(along.any_orthonormal_vector());
    Quat::from_mat3(&Mat3::from_cols(along, side, along.cross(side)))
}

/// Greys stay as the file has them. Anything colourful takes the lane's colour, so that an arm matches its plots.
fn kept_colour(geometry: &Geometry) -> Option<Color> {
    let [r, g, b, _] = geometry.colour?;
    (r.max(g).max(b) - r.min(g).min(b) < 0.15).then_some(Color::srgb(r, g, b))
}

fn paint(colour: Color) -> StandardMaterial {
    let opaque = colour.alpha() == 1.0;
    let cull_mode = (!opaque).then_some(bevy::render::render_resource::Face::Back);
    StandardMaterial { perceptual_roughness: 0.5, double_sided: opaque, cull_mode, ..colour.into() }
}
