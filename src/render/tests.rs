//! Pictures against rays, which are cast in closed form.

use glam::{Affine3A, Quat, Vec2, Vec3, vec3};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const LIGHT: Light = Light { brightness: 1.0, colour: [1.0; 3], direction: Vec3::NEG_Z };
const SIZE: [usize; 2] = [64, 48];

fn picture(pinhole: Pinhole, light: Light, solids: impl IntoIterator<Item = Solid>) -> Picture {
    let mut raster = Raster::new(pinhole, light, [0.0; 3]);
    raster.draw(&Figure::of([0.8, 0.4, 0.2], Finish::Matt, solids), Affine3A::IDENTITY);
    raster.finish()
}

/// For each pixel, the step along its ray that is one metre of depth.
fn rays(pinhole: Pinhole) -> impl Iterator<Item = Vec3> {
    let centre = |index: usize| Vec2::new((index % SIZE[0]) as f32, (index / SIZE[0]) as f32) + 0.5;
    (0..SIZE[0] * SIZE[1]).map(move |index| pinhole.unproject(centre(index), 1.0) - pinhole.eye())
}

#[test]
fn the_depth_of_any_box_is_that_of_a_ray_through_its_slabs_even_if_it_passes_the_camera() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut point = |size: f32| Vec3::from_array(std::array::from_fn(|_| rng.random_range(-size..size)));
    let (mut hits, mut wrong) = (0, 0);
    for _ in 0..200 {
        let pinhole = Pinhole::new(point(1.0), point(1.0), Vec3::Z, 1.2, SIZE);
        let place = Affine3A::from_rotation_translation(Quat::from_scaled_axis(point(3.0)), point(1.0));
        let solid = block(Vec3::ZERO, point(3.0).abs() + 0.05).moved(place);
        let form_from_world = solid.figure_from_form.inverse();
        let eye = form_from_world.transform_point3(pinhole.eye());
        for (ray, depth) in rays(pinhole).zip(picture(pinhole, LIGHT, [solid]).depths) {
            let [low, high] = [-1.0, 1.0].map(|face| (face - eye) / form_from_world.transform_vector3(ray));
            let (enters, leaves) = (low.min(high).max_element(), low.max(high).min_element());
            let expected = if enters < leaves && enters > 2e-3 { enters } else { 0.0 };
            hits += usize::from(expected > 0.0);
            wrong += usize::from((depth - expected).abs() > 1e-3 * expected);
        }
    }
    // Rounding may put a pixel's centre on either side of an outline.
    assert!(hits > 50_000 && wrong < 20, "{wrong} of {hits}");
}

#[test]
fn a_ball_is_as_large_as_perspective_makes_it() {
    let pinhole = Pinhole::new(Vec3::ZERO, Vec3::X, Vec3::Z, 0.9, SIZE);
    let depths = picture(pinhole, LIGHT, [egg(2.0 * Vec3::X, Vec3::splat(0.7))]).depths;
    let radius = pinhole.focal * (0.7_f32 / 2.0).asin().tan();
    let area = depths.iter().filter(|&&depth| depth > 0.0).count() as f32;
    // Its triangles fall short of it by up to a quarter of a pixel, which is 7 mm.
    assert!((area / (std::f32::consts::PI * radius * radius) - 1.0).abs() < 0.5 / radius, "{area}");
    assert!((depths[24 * 64 + 32] - 1.3).abs() < 0.01);
}

#[test]
fn a_surface_is_lit_by_lamberts_law_and_a_sheet_is_unseen_from_below() {
    let floor = || [sheet(Vec3::ZERO, Vec2::splat(100.0))];
    let slanted = Light { brightness: 0.5, colour: [1.0, 1.0, 0.5], direction: vec3(0.8, 0.0, -0.6) };
    let above = picture(Pinhole::new(Vec3::Z, Vec3::NEG_Z, Vec3::X, 1.0, SIZE), slanted, floor());
    let light = (0.5_f32 * (0.4 + 0.6 * 0.6)).sqrt();
    let expected = [0.8, 0.4, 0.1].map(|part: f32| (255.0 * part * light).round() as u8);
    assert!(above.colours.iter().all(|&colour| colour == expected));
    let below = picture(Pinhole::new(Vec3::NEG_Z, Vec3::Z, Vec3::X, 1.0, SIZE), LIGHT, floor());
    assert!(below.depths.iter().all(|&depth| depth == 0.0));
}
