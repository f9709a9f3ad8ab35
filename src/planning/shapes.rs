//! The simple solids that planning works with, and the gaps between them.

use nalgebra::{Isometry3, Point3, Vector3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ball {
    pub centre: Vector3<f64>,
    pub radius: f64,
}

/// A hand, which is a ball, and the forearm behind it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limb {
    pub centre: Vector3<f64>,
    pub radius: f64,
    pub forearm: Option<Forearm>,
}

/// A capsule from a hand's centre to its elbow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forearm {
    pub elbow: Vector3<f64>,
    pub radius: f64,
}

/// Something fixed and known. A box is aligned with the world's axes, and `size` is its full width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    Ball(Ball),
    Box {
        centre: Vector3<f64>,
        size: Vector3<f64>,
    },
    /// The box round a shape that the robot's file stands beside it. It may be turned any way.
    Scenery {
        world_from_box: Isometry3<f64>,
        size: Vector3<f64>,
    },
}

/// Every point within `radius` of the segment from `a` to `b`: a piece of a link, or the space a hand will sweep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capsule {
    pub a: Vector3<f64>,
    pub b: Vector3<f64>,
    pub radius: f64,
}

/// Where a capsule comes closest to something else.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// Surface to surface; negative when they overlap.
    pub distance: f64,
    /// The nearest point of the capsule's axis.
    pub point: Vector3<f64>,
    /// From the other thing towards `point`, of any length.
    offset: Vector3<f64>,
}

impl Gap {
    fn between(point: Vector3<f64>, other: Vector3<f64>, radii: f64) -> Self {
        let offset = point - other;
        Self { distance: offset.norm() - radii, point, offset }
    }

    /// The direction in which moving the capsule opens the gap fastest.
    pub fn away(&self) -> Vector3<f64> {
        self.offset.try_normalize(1e-12).unwrap_or_else(Vector3::z)
    }
}

impl From<Ball> for Capsule {
    fn from(ball: Ball) -> Self {
        Self { a: ball.centre, b: ball.centre, radius: ball.radius }
    }
}

impl Limb {
    /// The hand, and then the forearm if there is one.
    pub fn capsules(self) -> impl Iterator<Item = Capsule> {
        let hand = Capsule { a: self.centre, b: self.centre, radius: self.radius };
        let forearm = self.forearm.map(|Forearm { elbow, radius }| Capsule { a: self.centre, b: elbow, radius });
        std::iter::once(hand).chain(forearm)
    }
}

impl Capsule {
    /// The point of the axis that is nearest to `point`.
    pub fn nearest(&self, point: &Vector3<f64>) -> Vector3<f64> {
        let axis = self.b - self.a;
        self.a + axis * share((point - self.a).dot(&axis), axis.norm_squared())
    }

    /// The closest points of two segments, as in Ericson, Real-Time Collision Detection, section 5.1.9.
    pub fn gap_to(&self, other: &Self) -> Gap {
        let (u, v, w) = (self.b - self.a, other.b - other.a, self.a - other.a);
        let (uu, uv, vv, uw, vw) = (u.dot(&u), u.dot(&v), v.dot(&v), u.dot(&w), v.dot(&w));
        let on_lines = share(uv * vw - vv * uw, uu * vv - uv * uv);
        let t = share(uv * on_lines + vw, vv);
        let s = share(uv * t - uw, uu);
        Gap::between(self.a + u * s, other.a + v * t, self.radius + other.radius)
    }

    pub fn gap_to_obstacle(&self, obstacle: &Obstacle) -> Gap {
        match obstacle {
            Obstacle::Ball(ball) => Gap::between(self.nearest(&ball.centre), ball.centre, self.radius + ball.radius),
            Obstacle::Box { centre, size } => self.gap_to_box(centre, &(size / 2.0)),
            Obstacle::Scenery { world_from_box, size } => {
                let [a, b] = [self.a, self.b].map(|end| world_from_box.inverse_transform_point(&end.into()).coords);
                let gap = Self { a, b, ..*self }.gap_to_box(&Vector3::zeros(), &(size / 2.0));
                Gap {
                    point: (world_from_box * Point3::from(gap.point)).coords,
                    offset: world_from_box * gap.offset,
                    ..gap
                }
            }
        }
    }

    /// The floor is the plane z = 0.
    pub fn gap_to_floor(&self) -> Gap {
        let point = if self.a.z < self.b.z { self.a } else { self.b };
        Gap { distance: point.z - self.radius, point, offset: Vector3::z() }
    }

    /// The signed distance to a box is convex along a segment, so bisecting on its slope finds the minimum.
    fn gap_to_box(&self, centre: &Vector3<f64>, half: &Vector3<f64>) -> Gap {
        let axis = self.b - self.a;
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..12 {
            let middle = (low + high) / 2.0;
            let outwards = out_of_box(&(self.a + axis * middle - centre), half).0;
            *(if outwards.dot(&axis) > 0.0 { &mut high } else { &mut low }) = middle;
        }
        let point = self.a + axis * ((low + high) / 2.0);
        let (offset, depth) = out_of_box(&(point - centre), half);
        Gap { distance: depth.map_or_else(|| offset.norm(), |depth| -depth) - self.radius, point, offset }
    }
}

/// The way out from a box centred on the origin and, for a point inside it, the depth.
fn out_of_box(point: &Vector3<f64>, half: &Vector3<f64>) -> (Vector3<f64>, Option<f64>) {
    let beyond = point.abs() - half;
    if beyond.x > 0.0 || beyond.y > 0.0 || beyond.z > 0.0 {
        return (beyond.zip_map(point, |beyond, side| beyond.max(0.0).copysign(side)), None);
    }
    let face = beyond.imax();
    (Vector3::ith(face, point[face].signum()), Some(-beyond[face]))
}

/// `part / whole` within 0 to 1, and 0 for a segment of no length.
fn share(part: f64, whole: f64) -> f64 {
    if whole > 1e-18 { (part / whole).clamp(0.0, 1.0) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn point(rng: &mut ChaCha8Rng) -> Vector3<f64> {
        Vector3::from_fn(|_, _| rng.random_range(-1.0..1.0))
    }

    fn least_along(capsule: &Capsule, distance: impl Fn(Vector3<f64>) -> f64) -> f64 {
        (0..=1000).map(|i| distance(capsule.a.lerp(&capsule.b, f64::from(i) / 1000.0))).fold(f64::MAX, f64::min)
    }

    #[test]
    fn the_gap_between_capsules_is_the_least_of_all_their_points() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        for case in 0..200 {
            let one = Capsule { a: point(rng), b: point(rng), radius: 0.1 };
            let a = point(rng);
            let b = [point(rng), a, a + (one.b - one.a) * 0.7][case % 3];
            let other = Capsule { a, b, radius: 0.05 };
            let expected = least_along(&one, |p| (p - other.nearest(&p)).norm()) - 0.15;
            assert!((one.gap_to(&other).distance - expected).abs() < 2e-3, "case {case}");
            assert!((other.gap_to(&one).distance - expected).abs() < 2e-3, "case {case}");
        }
    }

    #[test]
    fn the_gap_to_a_box_is_the_least_signed_distance_along_the_capsule() {
        let rng = &mut ChaCha8Rng::seed_from_u64(2);
        for _ in 0..200 {
            let capsule = Capsule { a: point(rng), b: point(rng), radius: 0.1 };
            let (centre, size) = (point(rng) / 2.0, point(rng).abs());
            let expected = least_along(&capsule, |p| {
                let beyond = (p - centre).abs() - size / 2.0;
                beyond.sup(&Vector3::zeros()).norm() + beyond.max().min(0.0)
            });
            assert!((capsule.gap_to_obstacle(&Obstacle::Box { centre, size }).distance + 0.1 - expected).abs() < 2e-3);
            let turn = Isometry3::new(point(rng), point(rng));
            let [a, b] = [capsule.a, capsule.b].map(|end| (turn * Point3::from(end)).coords);
            let turned = Obstacle::Scenery { world_from_box: turn * Isometry3::from(centre), size };
            assert!((Capsule { a, b, radius: 0.1 }.gap_to_obstacle(&turned).distance + 0.1 - expected).abs() < 2e-3);
        }
    }
}
