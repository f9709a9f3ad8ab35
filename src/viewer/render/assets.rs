//! Making the things of one lane's picture.

use bevy::camera::visibility::RenderLayers;
use bevy::ecs::system::SystemParam;
use bevy::light::NotShadowCaster;
use bevy::prelude::*;

#[derive(SystemParam)]
pub struct RenderAssets<'w, 's> {
    pub commands: Commands<'w, 's>,
    pub images: ResMut<'w, Assets<Image>>,
    meshes: ResMut<'w, Assets<Mesh>>,
    materials: ResMut<'w, Assets<StandardMaterial>>,
    /// Each is made once, by its name.
    textures: Local<'s, Vec<(&'static str, Handle<Image>)>>,
}

pub struct Builder<'a, 'w, 's> {
    pub assets: &'a mut RenderAssets<'w, 's>,
    pub root: Entity,
    pub layer: RenderLayers,
}

impl Builder<'_, '_, '_> {
    /// Something to hang meshes on, which can be moved as one.
    pub fn group(&mut self, parent: Entity) -> Entity {
        self.assets.commands.spawn((Transform::default(), Visibility::default(), ChildOf(parent))).id()
    }

    pub fn add(&mut self, parent: Entity, mesh: impl Into<Option<Mesh>>, material: StandardMaterial) {
        let Some(mesh) = mesh.into() else { return };
        let casts = material.alpha_mode == AlphaMode::Opaque && material.double_sided;
        let looks = (Mesh3d(self.assets.meshes.add(mesh)), MeshMaterial3d(self.assets.materials.add(material)));
        self.assets.commands.spawn((looks, self.layer.clone(), ChildOf(parent))).insert_if(NotShadowCaster, || !casts);
    }

    pub fn texture(&mut self, name: &'static str, make: fn() -> Image) -> Handle<Image> {
        let RenderAssets { textures, images, .. } = &mut *self.assets;
        if let Some((_, made)) = textures.iter().find(|(known, _)| *known == name) {
            return made.clone();
        }
        let made = images.add(make());
        textures.push((name, made.clone()));
        made
    }
}

/// Smooth, with a soft shine.
pub fn plastic(colour: Color) -> StandardMaterial {
    let opaque = colour.alpha() == 1.0;
    let cull_mode = (!opaque).then_some(bevy::render::render_resource::Face::Back);
    StandardMaterial { perceptual_roughness: 0.42, double_sided: opaque, cull_mode, ..colour.into() }
}

/// Only half metallic, as there is no sky for it to mirror.
pub fn metal(colour: Color) -> StandardMaterial {
    StandardMaterial { metallic: 0.45, perceptual_roughness: 0.28, ..plastic(colour) }
}

/// Cloth, skin and paper.
pub fn matt(colour: Color) -> StandardMaterial {
    StandardMaterial { perceptual_roughness: 0.9, reflectance: 0.2, ..plastic(colour) }
}
