//! The convex shape that a mesh is felt as.

use bevy_rapier3d::rapier::prelude::{Pose, SharedShape, Vector};

use crate::robot::Mesh;

/// How many vertices in a row share a bounding box. Those that follow each other in a file lie close together.
const IN_A_BOX: usize = 32;

/// The hull of the mesh's outermost vertex in each of 200 directions, which is within about 1 % of the mesh's size of
/// the true hull, and far quicker to query. A mesh with no volume is felt as its bounding box.
pub fn hull(mesh: &Mesh) -> (Pose, SharedShape) {
    const DIRECTIONS: usize = 200;
    let points: Vec<Vector> = mesh.vertices.iter().map(|&vertex| Vector::from_array(vertex)).collect();
    let boxes: Vec<[Vector; 2]> = points.chunks(IN_A_BOX).map(bounds).collect();
    let [low, high] = bounds(boxes.as_flattened());
    let half = ((high - low) / 2.0).max(Vector::splat(1e-4));
    let corner = |k: usize| {
        // A Fibonacci spiral, stretched so that a long part's sides get as many directions as its ends.
        let (z, turn) = (1.0 - (2 * k + 1) as f32 / DIRECTIONS as f32, 2.399_963 * k as f32);
        let direction = Vector::new(turn.cos(), turn.sin(), z / (1.0 - z * z).sqrt()) / half;
        outermost(&points, &boxes, direction)
    };
    let mut chosen: Vec<usize> = (0..DIRECTIONS).map(corner).collect();
    chosen.sort_unstable();
    chosen.dedup();
    let corners: Vec<Vector> = chosen.iter().map(|&index| points[index]).collect();
    let solid = corners.len() >= 4 && half.min_element() > 1e-4;
    match solid.then(|| SharedShape::convex_hull(&corners)).flatten() {
        Some(hull) => (Pose::IDENTITY, hull),
        None => (Pose::from_translation((low + high) / 2.0), SharedShape::cuboid(half.x, half.y, half.z)),
    }
}

fn bounds(points: &[Vector]) -> [Vector; 2] {
    points.iter().fold([Vector::MAX, Vector::MIN], |[low, high], &point| [low.min(point), high.max(point)])
}

/// The index of the first of the points that reach farthest along `direction`.
fn outermost(points: &[Vector], boxes: &[[Vector; 2]], direction: Vector) -> usize {
    // No point reaches farther than a corner of its box does.
    let is_upwards = direction.cmpgt(Vector::ZERO);
    let reach_of_box = |&[low, high]: &[Vector; 2]| Vector::select(is_upwards, high, low).dot(direction);
    // Any point will do to start from, and a good one rules out most boxes.
    let mut at_least = f32::MIN;
    for point in points.iter().step_by(IN_A_BOX) {
        at_least = at_least.max(point.dot(direction));
    }
    let (mut best, mut farthest) = (0, f32::MIN);
    for (number, (inside, its_box)) in points.chunks(IN_A_BOX).zip(boxes).enumerate() {
        if reach_of_box(its_box) < at_least || reach_of_box(its_box) <= farthest {
            continue;
        }
        for (index, point) in inside.iter().enumerate() {
            if point.dot(direction) > farthest {
                (best, farthest) = (number * IN_A_BOX + index, point.dot(direction));
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn passing_boxes_by_finds_the_point_that_looking_at_all_does() {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut random = || Vector::from_array([(); 3].map(|()| rng.random_range(-1.0..1.0)));
        let mut points = vec![Vector::ZERO];
        for step in 0..1000 {
            points.push(points[step] + random());
        }
        let boxes: Vec<_> = points.chunks(IN_A_BOX).map(bounds).collect();
        for _ in 0..100 {
            let direction = random();
            let farthest = points.iter().map(|point| point.dot(direction)).fold(f32::MIN, f32::max);
            assert_eq!(points[outermost(&points, &boxes, direction)].dot(direction), farthest);
        }
    }
}
