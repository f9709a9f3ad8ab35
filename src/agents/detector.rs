//! A classical detector: it finds things by their colour, and tells where they are by their depth.
//!
//! threshold on colour → connected components → choose one by its size → back-project it → fit the known shape
//!
//! It is told the picture, where the camera is, and the colour and size of each thing under the default light. So it
//! misses what is hidden, and what another light has turned to another colour.

use glam::{Vec2, Vec3};
use nalgebra::{Isometry3, Vector3};

use super::Frame;
use crate::planning::{Forearm, Limb};
use crate::render::{Colour, Picture, Pinhole, vector_of};

/// How far a pixel's chromaticity, (r, g, b) / (r + g + b), may be from the thing's. Shading does not change that.
const CHROMATICITY: f32 = 0.04;
/// How bright it may be, as a share of the thing's colour. The side that is turned from the lamp has 0.63.
const BRIGHTNESS: std::ops::RangeInclusive<f32> = 0.5..=1.15;
/// How much of a thing may be in view, as a share of the square of its largest size.
const AREA: std::ops::RangeInclusive<f32> = 0.05..=2.0;
const FEWEST_PIXELS: usize = 3;
/// What is lower than this is taken for the desk, m.
const DESK: f32 = 0.003;

/// What it is told of the things to look for.
#[derive(Clone, Debug, Default)]
pub struct Detector {
    pub hands: Vec<KnownHand>,
    pub objects: Vec<KnownObject>,
    /// Of several things that could be a hand, it takes the nearest to the arm's base.
    pub base: Vec3,
}

#[derive(Clone, Debug)]
pub struct KnownHand {
    pub skin: Colour,
    pub sleeve: Colour,
    pub radius: f32,
    /// Its radius and its length. The radius is 0 for none.
    pub forearm: [f32; 2],
}

#[derive(Clone, Debug)]
pub struct KnownObject {
    pub colour: Colour,
    /// A ball's is its diameter, three times.
    pub size: Vec3,
    pub is_ball: bool,
}

/// Neighbouring pixels of one colour, as points in the world.
struct Blob {
    points: Vec<Vec3>,
    centroid: Vec3,
    /// As the camera sees it, m².
    area: f32,
}

impl Detector {
    pub fn detect(&self, taken: f64, picture: &Picture, pinhole: &Pinhole) -> Frame {
        let mut frame = Frame { taken, ..Frame::default() };
        for hand in &self.hands {
            frame.hands.push(self.find_hand(hand, picture, pinhole));
        }
        for (index, object) in self.objects.iter().enumerate() {
            let mut blobs = blobs(picture, pinhole, object.colour, object.size.max_element());
            blobs.retain(|blob| blob.could_be(object.size.max_element()));
            // It cannot tell things of one colour apart, so the first of them is taken to be the largest blob.
            blobs.sort_by(|one, other| other.area.total_cmp(&one.area));
            let earlier = self.objects[..index].iter().filter(|other| other.colour == object.colour).count();
            frame.objects.push(blobs.get(earlier).map(|blob| object.fit(blob, pinhole.eye())));
        }
        frame
    }

    fn find_hand(&self, hand: &KnownHand, picture: &Picture, pinhole: &Pinhole) -> Option<Limb> {
        let from_base = |blob: &Blob| blob.centroid.distance(self.base);
        let candidates = blobs(picture, pinhole, hand.skin, hand.radius).into_iter();
        let candidates = candidates.filter(|blob| blob.could_be(2.0 * hand.radius));
        let skin = candidates.min_by(|one, other| from_base(one).total_cmp(&from_base(other)))?;
        // A hand is flat, so its middle is not far behind its skin.
        let centre = skin.behind(pinhole.eye(), 0.25 * hand.radius);

        // The forearm lies the way of the sleeve that is near the hand.
        let [radius, length] = hand.forearm;
        let mut way = Vec3::ZERO;
        if radius > 0.0 {
            for point in blobs(picture, pinhole, hand.sleeve, hand.radius).iter().flat_map(|blob| &blob.points) {
                let on_the_axis = point + 0.8 * radius * (point - pinhole.eye()).normalize();
                if on_the_axis.distance(centre) < length {
                    way += on_the_axis - centre;
                }
            }
        }
        let forearm =
            way.try_normalize().map(|way| Forearm { elbow: vector_of(centre + length * way), radius: radius.into() });
        Some(Limb { centre: vector_of(centre), radius: hand.radius.into(), forearm })
    }
}

impl KnownObject {
    fn fit(&self, blob: &Blob, eye: Vec3) -> Isometry3<f64> {
        if self.is_ball {
            // Over a ball's disc, its surface is on average ⅔ of its radius in front of its centre.
            return vector_of(blob.behind(eye, self.size.x / 3.0)).into();
        }
        // A box is taken to stand upright. Its yaw is the one at which the least of the blob sticks out of it, and
        // otherwise the blob's bounds are tightest.
        let axes = |yaw: f32| [Vec2::from_angle(yaw).extend(0.0), Vec2::from_angle(yaw).perp().extend(0.0), Vec3::Z];
        let misfit = |yaw: f32| {
            let lengths = Vec3::from(axes(yaw).map(|axis| blob.bounds(axis)).map(|(low, high)| high - low));
            lengths.x * lengths.y + (lengths - self.size).max(Vec3::ZERO).truncate().dot(self.size.truncate())
        };
        let widest = if self.size.x == self.size.y { 45 } else { 90 };
        let yaws = (-widest..widest).map(|degrees: i8| f32::from(degrees).to_radians());
        let yaw = yaws.map(|yaw| (misfit(yaw), yaw)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1);

        let mut centre = Vec3::ZERO;
        for (axis, length) in axes(yaw).into_iter().zip(self.size.to_array()) {
            // A face that is turned to the camera is in view, and the box goes on behind it.
            let (low, high) = blob.bounds(axis);
            centre += axis
                * match eye.dot(axis) {
                    seen_from if seen_from > high + length => high - length / 2.0,
                    seen_from if seen_from < low - length => low + length / 2.0,
                    _ => (low + high) / 2.0,
                };
        }
        Isometry3::new(vector_of(centre), Vector3::z() * f64::from(yaw))
    }
}

impl Blob {
    fn could_be(&self, size: f32) -> bool {
        self.points.len() >= FEWEST_PIXELS && AREA.contains(&(self.area / (size * size)))
    }

    fn behind(&self, eye: Vec3, distance: f32) -> Vec3 {
        self.centroid + distance * (self.centroid - eye).normalize()
    }

    fn bounds(&self, axis: Vec3) -> (f32, f32) {
        let along = self.points.iter().map(|point| point.dot(axis));
        along.fold((f32::MAX, f32::MIN), |(low, high), place| (low.min(place), high.max(place)))
    }
}

/// The connected components of the pixels that have `colour`. A `step` in depth parts two neighbours.
fn blobs(picture: &Picture, pinhole: &Pinhole, colour: Colour, step: f32) -> Vec<Blob> {
    let ([width, height], depths) = (pinhole.size, &picture.depths);
    let point = |i: usize| pinhole.unproject(Vec2::new((i % width) as f32, (i / width) as f32) + 0.5, depths[i]);
    let is_wanted = |i: usize| depths[i] > 0.0 && has_colour(picture.colours[i], colour) && point(i).z > DESK;
    let mut unvisited: Vec<bool> = (0..depths.len()).map(is_wanted).collect();
    let mut blobs = Vec::new();
    for seed in 0..unvisited.len() {
        if !unvisited[seed] {
            continue;
        }
        unvisited[seed] = false;
        let (mut frontier, mut points, mut area) = (vec![seed], Vec::new(), 0.0);
        while let Some(i) = frontier.pop() {
            points.push(point(i));
            area += (depths[i] / pinhole.focal).powi(2);
            let (column, row) = (i % width, i / width);
            let around =
                [(column.wrapping_sub(1), row), (column + 1, row), (column, row.wrapping_sub(1)), (column, row + 1)];
            for (column, row) in around.into_iter().filter(|&(column, row)| column < width && row < height) {
                let next = row * width + column;
                if unvisited[next] && (depths[next] - depths[i]).abs() < step {
                    unvisited[next] = false;
                    frontier.push(next);
                }
            }
        }
        blobs.push(Blob { centroid: points.iter().sum::<Vec3>() / points.len() as f32, points, area });
    }
    blobs
}

fn has_colour(pixel: [u8; 3], colour: Colour) -> bool {
    let (seen, known) = (Vec3::from(pixel.map(f32::from)) / 255.0, Vec3::from(colour));
    BRIGHTNESS.contains(&(seen.element_sum() / known.element_sum()))
        && (seen / seen.element_sum()).distance_squared(known / known.element_sum()) < CHROMATICITY * CHROMATICITY
}
