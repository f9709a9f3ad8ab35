//! Rendering each tile of the stage with a Bevy camera, into a texture that egui then shows.

mod assets;
mod lane;
mod quality;
mod shapes;
mod textures;

use assets::RenderAssets;
use bevy::camera::RenderTarget;
use bevy::camera::visibility::RenderLayers;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::ecs::system::SystemParam;
use bevy::light::{CascadeShadowConfig, CascadeShadowConfigBuilder};
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureFormat};
use bevy_egui::{EguiTextureHandle, EguiUserTextures, egui};
use lane::LaneEntities;
pub use quality::Quality;

use super::lens::{FIELD, Lens};
use super::session::Session;
use super::stage::Stage;
use crate::looks::BACKDROP;
use crate::render::vec3_of;

/// Lanes stand this many scene sizes apart, so that one sun can light them all and no shadow strays next door.
const SPACING: f32 = 60.0;
const WARM: Color = Color::srgb(1.0, 0.95, 0.86);
const LARGEST_IMAGE: f32 = 4096.0;

pub fn plugin(app: &mut App) {
    app.init_resource::<Tiles>().init_resource::<Quality>().add_systems(Startup, light);
    app.insert_resource(GlobalAmbientLight { brightness: 480.0, ..default() });
}

#[derive(Component)]
pub struct Sun;

/// WebGL2 draws only one directional light, so there is no other.
fn light(mut commands: Commands) {
    let every_lane = RenderLayers::from_layers(&Vec::from_iter(0..16));
    commands.spawn((Sun, DirectionalLight { illuminance: 2200.0, color: WARM, ..default() }, every_lane));
}

/// A camera and its entities for each tile.
#[derive(Resource, Default)]
pub struct Tiles {
    all: Vec<Tile>,
}

struct Tile {
    camera: Entity,
    image: Handle<Image>,
    texture: egui::TextureId,
    entities: Option<LaneEntities>,
}

type SunParts = (&'static mut DirectionalLight, &'static mut CascadeShadowConfig, &'static mut Transform);

#[derive(SystemParam)]
pub struct Renderer<'w, 's> {
    tiles: ResMut<'w, Tiles>,
    pub quality: ResMut<'w, Quality>,
    assets: RenderAssets<'w, 's>,
    textures: ResMut<'w, EguiUserTextures>,
    sun: Single<'w, 's, SunParts, With<Sun>>,
}

impl Renderer<'_, '_> {
    /// Makes the 3D world match what the stage has just laid out.
    pub fn render(&mut self, stage: &mut Stage, session: &Session, pixels_per_point: f32) {
        self.keep_tiles(stage.lenses.len().min(session.runs.len()));
        let size = stage.orbit.size() as f32;
        let mut distance = size;
        for (lane, (tile, lens)) in self.tiles.all.iter_mut().zip(&stage.lenses).enumerate() {
            let (run, origin) = (&session.runs[lane], Vec3::X * SPACING * size.max(0.2) * lane as f32);
            let entities = LaneEntities::refreshed(tile.entities.take(), &mut self.assets, lane, run);
            tile.entities.insert(entities).pose(&mut self.assets, run, origin);

            let pixels = lens.tile.size() * pixels_per_point * self.quality.resolution();
            let pixels = (pixels * (LARGEST_IMAGE / pixels.max_elem()).min(1.0)).round().max(egui::Vec2::splat(1.0));
            let extent = Extent3d { width: pixels.x as u32, height: pixels.y as u32, depth_or_array_layers: 1 };
            if self.assets.images.get(&tile.image).is_some_and(|image| image.texture_descriptor.size != extent)
                && let Some(mut image) = self.assets.images.get_mut(&tile.image)
            {
                image.resize(extent);
            }
            distance = (lens.eye - stage.orbit.centre).norm() as f32;
            let sky = Color::srgb_from_array(run.setup.light.on(BACKDROP).min(Vec3::ONE).into());
            aim(self.assets.commands.entity(tile.camera), lens, origin, distance, sky, self.quality.antialiasing());
        }
        stage.textures = self.tiles.all.iter().map(|tile| tile.texture).collect();

        let (sun, cascades, place) = &mut *self.sun;
        (sun.shadow_maps_enabled, sun.shadow_depth_bias) = (self.quality.shadows(), 0.008 * size);
        **place = Transform::default().looking_to(session.run().setup.light.direction, Vec3::Z);
        let (minimum_distance, maximum_distance) = ((distance - 2.5 * size).max(0.01 * size), distance + 3.0 * size);
        **cascades =
            CascadeShadowConfigBuilder { num_cascades: 1, minimum_distance, maximum_distance, ..default() }.build();
    }

    fn keep_tiles(&mut self, count: usize) {
        let (tiles, commands) = (&mut self.tiles.all, &mut self.assets.commands);
        for tile in tiles.drain(count.min(tiles.len())..) {
            commands.entity(tile.camera).despawn();
            tile.entities.into_iter().for_each(|entities| entities.despawn(commands));
            self.textures.remove_image(&tile.image);
        }
        for lane in tiles.len()..count {
            let image = self.assets.images.add(Image::new_target_texture(8, 8, TextureFormat::Rgba8UnormSrgb, None));
            let camera = (Camera3d::default(), Camera { order: -1 - lane as isize, ..default() }, Tonemapping::None);
            let camera =
                commands.spawn((camera, RenderTarget::from(image.clone()), RenderLayers::layer(lane + 1))).id();
            let texture = self.textures.add_image(EguiTextureHandle::Strong(image.clone()));
            tiles.push(Tile { camera, image, texture, entities: None });
        }
    }
}

fn aim(mut camera: EntityCommands, lens: &Lens, origin: Vec3, distance: f32, sky: Color, antialiasing: Msaa) {
    let (near, far, aspect_ratio) = (0.02 * distance, 30.0 * distance, lens.tile.aspect_ratio());
    let near_clip_plane = Vec4::new(0.0, 0.0, -1.0, -near);
    let projection = PerspectiveProjection { fov: FIELD as f32, near, far, aspect_ratio, near_clip_plane };
    let place = Transform::from_translation(origin + vec3_of(&lens.eye)).looking_to(vec3_of(&lens.forward), Vec3::Z);
    camera.insert((place, Projection::from(projection), antialiasing));
    camera.entry::<Camera>().and_modify(move |mut camera| camera.clear_color = sky.into());
}
