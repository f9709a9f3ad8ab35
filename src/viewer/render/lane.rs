//! One lane's entities: its set, the arm's ghost, its cameras, and its people, objects and obstacles.

use std::sync::Arc;

use bevy::camera::visibility::RenderLayers;
use bevy::math::Affine3A;
use bevy::prelude::*;

use super::assets::{Builder, RenderAssets};
use super::shapes::transform_of;
use crate::looks::{self, Look, Set};
use crate::render::{Figure, Pinhole, affine_of, vec3_of, vector_of};
use crate::viewer::session::Run;

pub struct LaneEntities {
    /// What they were built from.
    set: Arc<Set>,
    root: Entity,
    links: Vec<Entity>,
    ghost: Vec<Entity>,
    payload: Entity,
    /// What comes and goes, each with an entity for each of its figures.
    props: Vec<(Look, Vec<Entity>)>,
    cameras: Vec<(Figure, Entity)>,
    layer: RenderLayers,
}

impl LaneEntities {
    /// `old`, if they still look right, or else new ones.
    pub fn refreshed(old: Option<Self>, assets: &mut RenderAssets, lane: usize, run: &Run) -> Self {
        let set = run.set(lane);
        let is_same = |old: &Arc<Set>, new: &Arc<Set>| Arc::ptr_eq(old, new) || old == new;
        match old {
            Some(entities) if is_same(&entities.set, set) && entities.ghost.is_empty() != run.setup.ghost => {
                return Self { set: Arc::clone(set), ..entities };
            }
            Some(entities) => entities.despawn(&mut assets.commands),
            None => {}
        }
        let root = assets.commands.spawn((Transform::default(), Visibility::default())).id();
        let mut builder = Builder { assets, root, layer: RenderLayers::layer(lane + 1), light: set.light };
        builder.figure(&set.fixed);
        Self {
            set: set.clone(),
            root,
            links: set.links.iter().map(|link| builder.figure(link)).collect(),
            ghost: set.links.iter().filter(|_| run.setup.ghost).map(|link| builder.ghost(link)).collect(),
            payload: builder.figure(&set.payload),
            props: Vec::new(),
            cameras: Vec::new(),
            layer: builder.layer,
        }
    }

    pub fn despawn(self, commands: &mut Commands) {
        commands.entity(self.root).despawn();
    }

    /// Puts everything where it is at the cursor.
    pub fn pose(&mut self, assets: &mut RenderAssets, run: &Run, origin: Vec3) {
        let mut places = vec![
            (self.root, Affine3A::from_translation(origin)),
            (self.payload, Affine3A::from_translation(vec3_of(&run.now().tip))),
        ];
        places.extend(
            self.links.iter().zip(0..).map(|(&entity, link)| (entity, affine_of(&run.arm.world_from_link(link)))),
        );
        if let Some(ghost) = &run.now().ghost {
            let mut arm = run.arm.clone();
            arm.update(&ghost.q);
            places.extend(
                self.ghost.iter().zip(0..).map(|(&entity, link)| (entity, affine_of(&arm.world_from_link(link)))),
            );
        }

        // What the lane's world no longer has is left over, and goes.
        let mut builder = Builder { assets, root: self.root, layer: self.layer.clone(), light: self.set.light };
        let (room, mut old_props) = (self.set.room.as_ref(), std::mem::take(&mut self.props));
        for prop in run.props() {
            let entities = taken(&mut old_props, &prop.look)
                .unwrap_or_else(|| prop.look.figures(room).iter().map(|figure| builder.figure(figure)).collect());
            places.extend(entities.iter().copied().zip(prop.places(room, self.set.hands_back)));
            self.props.push((prop.look, entities));
        }
        let mut old_cameras = std::mem::take(&mut self.cameras);
        for (figure, place) in cameras(run, &self.set) {
            let entity = taken(&mut old_cameras, &figure).unwrap_or_else(|| builder.figure(&figure));
            places.push((entity, place));
            self.cameras.push((figure, entity));
        }
        for entity in old_props.into_iter().flat_map(|old| old.1).chain(old_cameras.into_iter().map(|old| old.1)) {
            assets.commands.entity(entity).despawn();
        }
        for (entity, place) in places {
            assets.commands.entity(entity).insert(transform_of(place));
        }
    }
}

/// Takes what was made for `key` out of a list.
fn taken<K: PartialEq, V>(made: &mut Vec<(K, V)>, key: &K) -> Option<V> {
    Some(made.swap_remove(made.iter().position(|(known, _)| known == key)?).1)
}

/// The scene's own. Where an agent is only told where things are, one stands at the desk's corner, for show.
fn cameras(run: &Run, set: &Set) -> Vec<(Figure, Affine3A)> {
    let reach = run.setup.model.robot.reach() as f32;
    let mut cameras = Vec::new();
    for camera in &run.setup.cameras {
        cameras.push(match camera.link {
            Some(link) => {
                (looks::camera_body(&camera.pinhole, 0.035 * reach), affine_of(&run.arm.world_from_link(link)))
            }
            None => {
                let ground = set.room.map_or(0.0, |room| room.ground_under(&vector_of(camera.pinhole.eye())));
                (looks::camera_stand(&camera.pinhole, 0.06 * reach, ground as f32), Affine3A::IDENTITY)
            }
        });
    }
    if let Some(room) = set.room.filter(|_| cameras.is_empty() && run.report().agent.is_some()) {
        let (lens, middle) = (vec3_of(&room.lens()), vec3_of(&room.desk.centre().push(0.0)));
        let pinhole = Pinhole::new(lens, middle - lens, Vec3::Z, 1.0, [1, 1]);
        cameras.push((looks::camera_stand(&pinhole, 0.1 * reach, 0.0), Affine3A::IDENTITY));
    }
    cameras
}
