//! Wraps a rigid body's shapes in a few capsules, which are far quicker to measure from than its triangles.

use std::f64::consts::PI;

use nalgebra::{Matrix3, Vector3};

use super::Capsule;
use super::surface::Surface;
use crate::robot::{Geometry, Shape};

/// A body is halved at most this often, so it gets up to four capsules.
const HALVINGS: u32 = 2;
/// Two capsules replace one only if they take up less than this share of its volume.
const WORTH_SPLITTING: f64 = 0.85;
/// Cells along each side of the grid that thins a body's vertices.
const CELLS: usize = 12;

/// Capsules that together contain every surface of `solids`.
pub fn enclose(solids: &[Geometry]) -> Vec<Capsule> {
    let mut surface = Surface::default();
    let mut balls = Vec::new();
    for solid in solids {
        if let Shape::Sphere { radius } = solid.shape {
            let centre = solid.link_from_shape.translation.vector;
            balls.push(Capsule { a: centre, b: centre, radius });
        }
        surface.add(solid);
    }
    let mut capsules = if surface.triangles.is_empty() { Vec::new() } else { around_triangles(surface) };
    balls.retain(|ball| !capsules.iter().any(|capsule| outside(capsule, &ball.a) + ball.radius <= 0.0));
    capsules.append(&mut balls);
    capsules
}

/// The axes are chosen from a thinned set of points, then the radii grow until each triangle is inside one capsule.
fn around_triangles(mut surface: Surface) -> Vec<Capsule> {
    let (low, high) = bounds(surface.points.iter().copied());
    surface.subdivide((high - low).max() / 8.0);
    let points = thinned(&surface, &low, &high);
    let mut capsules = split(&points, around_points(&points), HALVINGS);
    // Most triangles need no closer look than this.
    let holders = holders(&surface.points, &capsules);
    for &[a, b, c] in &surface.triangles {
        if holders[a as usize] & holders[b as usize] & holders[c as usize] != 0 {
            continue;
        }
        let corners = [a, b, c].map(|corner| surface.points[corner as usize]);
        let excess = |capsule: &Capsule| corners.iter().map(|corner| outside(capsule, corner)).fold(0.0, f64::max);
        if capsules.iter().all(|capsule| excess(capsule) > 0.0)
            && let Some(nearest) = capsules.iter_mut().min_by(|a, b| excess(a).total_cmp(&excess(b)))
        {
            nearest.radius += excess(nearest);
        }
    }
    capsules
}

/// For each point, a bit for each capsule that it is well inside.
fn holders(points: &[Vector3<f64>], capsules: &[Capsule]) -> Vec<u8> {
    let mut holders = vec![0; points.len()];
    for &Capsule { a, b, radius } in capsules {
        let per_length = (b - a) / (b - a).norm_squared().max(1e-30);
        for (bits, point) in holders.iter_mut().zip(points) {
            let nearest = a + (b - a) * (point - a).dot(&per_length).clamp(0.0, 1.0);
            *bits = 2 * *bits + u8::from((point - nearest).norm_squared() < 0.9999 * radius * radius);
        }
    }
    holders
}

fn outside(capsule: &Capsule, point: &Vector3<f64>) -> f64 {
    (point - capsule.nearest(point)).norm() - capsule.radius
}

/// One point from each cell of a grid, so that finely meshed details count for no more than plain faces. It is the
/// one that is farthest from the middle.
fn thinned(surface: &Surface, low: &Vector3<f64>, high: &Vector3<f64>) -> Vec<Vector3<f64>> {
    let scale = (high - low).map(|width| CELLS as f64 / width.max(1e-9));
    let middle = (low + high) / 2.0;
    let mut farthest = vec![(None, -1.0); CELLS.pow(3)];
    for corner in surface.corners() {
        let point = &surface.points[corner as usize];
        let along =
            |axis: usize| (((point[axis] - low[axis]) * scale[axis]) as i32).clamp(0, CELLS as i32 - 1) as usize;
        let (cell, distance) = ((along(0) * CELLS + along(1)) * CELLS + along(2), (point - middle).norm_squared());
        if distance > farthest[cell].1 {
            farthest[cell] = (Some(point), distance);
        }
    }
    farthest.into_iter().filter_map(|(point, _)| point.copied()).collect()
}

fn bounds(points: impl Iterator<Item = Vector3<f64>>) -> (Vector3<f64>, Vector3<f64>) {
    points.fold((Vector3::repeat(f64::MAX), Vector3::repeat(f64::MIN)), |(low, high), p| (low.inf(&p), high.sup(&p)))
}

/// The points' principal axes, as columns.
fn principal_axes(points: &[Vector3<f64>]) -> Matrix3<f64> {
    let mean = points.iter().sum::<Vector3<f64>>() / points.len() as f64;
    let spread: Matrix3<f64> = points.iter().map(|p| (p - mean) * (p - mean).transpose()).sum();
    spread.try_symmetric_eigen(1e-12, 100).map_or_else(Matrix3::identity, |eigen| eigen.eigenvectors)
}

/// The smallest of the capsules that lie along a principal axis of the points or an axis of their link.
fn around_points(points: &[Vector3<f64>]) -> Capsule {
    let candidates = [principal_axes(points), Matrix3::identity()].map(|axes| {
        let (low, high) = bounds(points.iter().map(|point| axes.tr_mul(point)));
        along(points, axes * (low + high) / 2.0, axes.column((high - low).imax()).into())
    });
    candidates[usize::from(volume(&candidates[1]) < volume(&candidates[0]))]
}

/// The thinnest capsule on a given line that holds the points, with its ends drawn in as far as they will go.
fn along(points: &[Vector3<f64>], centre: Vector3<f64>, axis: Vector3<f64>) -> Capsule {
    let off_axis = |point: &Vector3<f64>| (point - centre).cross(&axis).norm_squared();
    let radius_squared = points.iter().map(off_axis).fold(0.0, f64::max);
    let (mut low, mut high) = (f64::MAX, f64::MIN);
    for point in points {
        let (place, cap) = ((point - centre).dot(&axis), (radius_squared - off_axis(point)).sqrt());
        (low, high) = (low.min(place + cap), high.max(place - cap));
    }
    Capsule { a: centre + axis * low.min(high), b: centre + axis * high, radius: radius_squared.sqrt() }
}

fn volume(capsule: &Capsule) -> f64 {
    PI * capsule.radius.powi(2) * ((capsule.b - capsule.a).norm() + capsule.radius * 4.0 / 3.0)
}

/// Tries cutting the points across each principal axis, and keeps the best cut if it fits better than `whole`.
fn split(points: &[Vector3<f64>], whole: Capsule, halvings: u32) -> Vec<Capsule> {
    if halvings == 0 {
        return vec![whole];
    }
    let axes = principal_axes(points);
    let (low, high) = bounds(points.iter().map(|point| axes.tr_mul(point)));
    let longest = (high - low).imax();
    let cuts = [(0, 0.5), (1, 0.5), (2, 0.5), (longest, 0.25), (longest, 0.75)].into_iter().filter_map(|(axis, at)| {
        let plane = low[axis] + at * (high[axis] - low[axis]);
        let halves: (Vec<_>, Vec<_>) = points.iter().partition(|point| axes.column(axis).dot(point) < plane);
        let parts = <[_; 2]>::from(halves);
        parts.iter().all(|part| !part.is_empty()).then(|| parts.map(|part| (around_points(&part), part)))
    });
    let total = |parts: &[(Capsule, Vec<Vector3<f64>>); 2]| volume(&parts[0].0) + volume(&parts[1].0);
    let Some(best) = cuts.min_by(|a, b| total(a).total_cmp(&total(b))) else { return vec![whole] };
    let pieces: Vec<_> = best.iter().flat_map(|(capsule, part)| split(part, *capsule, halvings - 1)).collect();
    if pieces.iter().map(volume).sum::<f64>() < WORTH_SPLITTING * volume(&whole) { pieces } else { vec![whole] }
}

#[cfg(test)]
mod tests {
    use nalgebra::{Isometry3, Point3};
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn solid(shape: Shape, link_from_shape: Isometry3<f64>) -> Geometry {
        Geometry { link_from_shape, shape, colour: None }
    }

    #[test]
    fn a_rod_gets_one_capsule_of_nearly_its_own_radius() {
        let tilted = Isometry3::new(Vector3::new(0.1, 0.2, 0.3), Vector3::new(0.4, 0.5, 0.0));
        let capsules = enclose(&[solid(Shape::Cylinder { radius: 0.03, length: 0.5 }, tilted)]);
        assert_eq!(capsules.len(), 1);
        assert!((0.03..0.036).contains(&capsules[0].radius), "{capsules:?}");
    }

    #[test]
    fn a_bent_link_gets_several_thin_capsules() {
        let bar = |x, y, size| solid(Shape::Box { size }, Isometry3::translation(x, y, 0.0));
        let capsules =
            enclose(&[bar(0.2, 0.0, Vector3::new(0.4, 0.04, 0.04)), bar(0.0, 0.2, Vector3::new(0.04, 0.4, 0.04))]);
        assert!(capsules.len() > 1 && capsules.iter().all(|capsule| capsule.radius < 0.07), "{capsules:?}");
    }

    #[test]
    fn every_point_on_a_pile_of_boxes_is_inside_a_capsule() {
        let rng = &mut ChaCha8Rng::seed_from_u64(3);
        let mut vector = |scale: f64| Vector3::from_fn(|_, _| rng.random_range(-scale..scale));
        for _ in 0..10 {
            let boxes = [(); 3].map(|()| (vector(0.3).abs(), Isometry3::new(vector(0.2), vector(2.0))));
            let capsules = enclose(&boxes.map(|(size, pose)| solid(Shape::Box { size }, pose)));
            for (size, pose) in boxes.iter().cycle().take(600) {
                let direction = vector(1.0);
                let point = pose * Point3::from((direction / direction.amax()).component_mul(size) / 2.0);
                assert!(capsules.iter().any(|capsule| outside(capsule, &point.coords) < 1e-9));
            }
        }
    }
}
