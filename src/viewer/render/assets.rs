//! Making the entities that show a figure.

use bevy::camera::visibility::RenderLayers;
use bevy::ecs::system::SystemParam;
use bevy::light::NotShadowCaster;
use bevy::math::Affine2;
use bevy::prelude::*;
use bevy::render::render_resource::Face;

use super::{shapes, textures};
use crate::render::{Figure, Finish, Light, Paint};

const GHOST: Color = Color::srgba(0.0, 0.0, 0.0, 0.22);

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
    /// All lanes share one sun, so a lane's own light is mixed into its paints.
    pub light: Light,
}

impl Builder<'_, '_, '_> {
    /// An entity that can be moved as one.
    pub fn figure(&mut self, figure: &Figure) -> Entity {
        self.spawn(figure, Self::material)
    }

    /// The same, but see-through.
    pub fn ghost(&mut self, figure: &Figure) -> Entity {
        self.spawn(figure, |_, _| GHOST.into())
    }

    fn spawn(&mut self, figure: &Figure, material: fn(&mut Self, Paint) -> StandardMaterial) -> Entity {
        let group = self.assets.commands.spawn((Transform::default(), Visibility::default(), ChildOf(self.root))).id();
        for (paint, solids) in &figure.0 {
            let material = material(self, *paint);
            let Some(mesh) = shapes::mesh(solids, material.base_color_texture.is_some()) else { continue };
            let casts = material.double_sided;
            let looks = (Mesh3d(self.assets.meshes.add(mesh)), MeshMaterial3d(self.assets.materials.add(material)));
            self.assets
                .commands
                .spawn((looks, self.layer.clone(), ChildOf(group)))
                .insert_if(NotShadowCaster, || !casts);
        }
        group
    }

    fn material(&mut self, Paint { colour, finish }: Paint) -> StandardMaterial {
        let colour = Color::srgb_from_array(self.light.on(colour).min(Vec3::ONE).into());
        let plastic =
            StandardMaterial { perceptual_roughness: 0.42, double_sided: true, cull_mode: None, ..colour.into() };
        let matt = StandardMaterial { perceptual_roughness: 0.9, reflectance: 0.2, ..plastic.clone() };
        let one_sided = StandardMaterial { double_sided: false, cull_mode: Some(Face::Back), ..matt.clone() };
        match finish {
            Finish::Plastic => plastic,
            // Only half metallic, as there is no sky for it to mirror.
            Finish::Metal => StandardMaterial { metallic: 0.45, perceptual_roughness: 0.28, ..plastic },
            Finish::Matt => matt,
            Finish::Wall => StandardMaterial { emissive: colour.to_linear() * 0.3, ..one_sided },
            Finish::Wood(planks) => StandardMaterial {
                base_color_texture: Some(self.texture("wood", textures::wood)),
                uv_transform: Affine2::from_scale(planks),
                perceptual_roughness: 0.6,
                ..plastic
            },
            Finish::Ruled => StandardMaterial {
                base_color_texture: Some(self.texture("ruled", textures::ruled)),
                alpha_mode: AlphaMode::Blend,
                // Drawn before anything else that is translucent.
                depth_bias: -1e3,
                ..one_sided
            },
        }
    }

    fn texture(&mut self, name: &'static str, make: fn() -> Image) -> Handle<Image> {
        let RenderAssets { textures, images, .. } = &mut *self.assets;
        if let Some((_, made)) = textures.iter().find(|(known, _)| *known == name) {
            return made.clone();
        }
        let made = images.add(make());
        textures.push((name, made.clone()));
        made
    }
}
