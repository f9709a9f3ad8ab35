//! A picture of a lane with no display and no graphics card: a ray for each pixel, cast at the shapes that touch.
//!
//! It shows the true state, for people to look at. No controller or agent is given it.

use bevy_rapier3d::parry::query::{Ray, RayIntersection};
use bevy_rapier3d::rapier::prelude::{Pose, SharedShape, Vector};

use super::Simulation;
use super::scenery::{Look, Prop};
use super::shapes::{collider, solid, solids, to_pose, to_vector};
use crate::kinematics::Kinematics;
use crate::platform::parallel;
use crate::robot::Geometry;

/// Red, green and blue, from 0 to 1.
type Colour = Vector;

const SKY: Colour = Vector::new(0.93, 0.95, 0.98);
const TILES: [Colour; 2] = [Vector::new(0.86, 0.86, 0.85), Vector::new(0.79, 0.79, 0.78)];
const ARM: Colour = Vector::new(0.25, 0.52, 0.92);
const SKIN: Colour = Vector::new(0.93, 0.68, 0.54);
const OBSTACLE: Colour = Vector::new(0.55, 0.55, 0.58);
/// Unit vectors.
const TOWARDS_THE_SUN: Vector = Vector::new(0.36, -0.48, 0.8);
const LINE_OF_SIGHT: Vector = Vector::new(-0.48, 0.8, -0.36);
/// The share of the light that also reaches a shadow.
const AMBIENT: f32 = 0.55;
/// From the eye to the arm, and half of what is seen there, in lengths of the arm.
const DISTANCE: f32 = 4.0;
const HALF_SEEN: f32 = 1.1;

struct Thing {
    place: Pose,
    shape: SharedShape,
    colour: Colour,
    /// The centre and radius of a ball round it, which most rays miss.
    ball: (Vector, f32),
}

struct View {
    things: Vec<Thing>,
    eye: Vector,
    /// The arm's reach.
    size: f32,
}

/// The pixels, row by row from the top left. The camera stands still all through a run.
pub fn picture(simulation: &mut Simulation, [width, height]: [usize; 2]) -> Vec<[u8; 3]> {
    let view = View::of(simulation);
    let right = LINE_OF_SIGHT.cross(Vector::Z).normalize();
    let down = LINE_OF_SIGHT.cross(right);
    let pixel_size = 2.0 * HALF_SEEN / DISTANCE / width.min(height) as f32;
    let off_centre = |pixel: usize, count: usize| (pixel as f32 + 0.5 - count as f32 / 2.0) * pixel_size;
    let mut pixels = vec![[0; 3]; width * height];
    parallel::each_mut(&mut pixels, |index, pixel| {
        let through =
            LINE_OF_SIGHT + right * off_centre(index % width, width) + down * off_centre(index / width, height);
        let colour = view.colour_along(&Ray::new(view.eye, through.normalize()));
        *pixel = colour.to_array().map(|part| (255.0 * part).round() as u8);
    });
    pixels
}

impl View {
    fn of(simulation: &mut Simulation) -> Self {
        let props = [simulation.props(true), simulation.props(false)].concat();
        let robot = &simulation.setup().model.robot;
        let links = Kinematics::at(robot, simulation.q());
        let mut things = Vec::new();
        for link in 0..robot.links.len() {
            for (link_from_shape, shape) in solids(robot, link) {
                things.push(Thing::new(to_pose(&links.world_from_link(link)) * link_from_shape, shape, ARM));
            }
        }
        for shape in robot.in_the_world(&robot.scenery.solids).filter(Geometry::is_above_ground) {
            let (place, shape) = solid(&shape);
            things.push(Thing::new(place, shape, OBSTACLE));
        }
        things.extend(props.iter().flat_map(Thing::of_prop));

        let size = robot.reach() as f32;
        let shoulder = to_vector(&links.chain().first().map(|joint| joint.origin).unwrap_or_default());
        let centre = shoulder.with_z(shoulder.z.max(0.3 * size));
        Self { things, eye: centre - LINE_OF_SIGHT * DISTANCE * size, size }
    }

    /// Lambert's law: a surface is as bright as the cosine of its angle to the sun, unless it is in shadow.
    fn colour_along(&self, ray: &Ray) -> Colour {
        let to_floor = if ray.dir.z < 0.0 { -ray.origin.z / ray.dir.z } else { f32::INFINITY };
        let (distance, normal, colour) = match self.first_hit(ray) {
            Some((hit, colour)) => (hit.time_of_impact, hit.normal, colour),
            None if to_floor.is_finite() => (to_floor, Vector::Z, self.tile_at(ray.point_at(to_floor))),
            None => return SKY,
        };
        let just_above = ray.point_at(distance) + normal * 2e-3 * self.size;
        let is_shaded = self.first_hit(&Ray::new(just_above, TOWARDS_THE_SUN)).is_some();
        let sunlight = if is_shaded { 0.0 } else { normal.dot(TOWARDS_THE_SUN).max(0.0) };
        let haze = (distance / (DISTANCE * self.size) - 1.3).clamp(0.0, 1.0);
        (colour * (AMBIENT + (1.0 - AMBIENT) * sunlight)).lerp(SKY, haze)
    }

    fn tile_at(&self, point: Vector) -> Colour {
        let tile = (point / (0.25 * self.size)).floor();
        TILES[usize::from((tile.x + tile.y).rem_euclid(2.0) > 0.5)]
    }

    /// The floor hides nothing, as an arm may pass through it.
    fn first_hit(&self, ray: &Ray) -> Option<(RayIntersection, Colour)> {
        let mut first: Option<(RayIntersection, Colour)> = None;
        for thing in &self.things {
            let (centre, radius) = thing.ball;
            if (centre - ray.origin).cross(ray.dir).length_squared() > radius * radius {
                continue;
            }
            let nearest = first.map_or(f32::MAX, |(hit, _)| hit.time_of_impact);
            if let Some(hit) = thing.shape.cast_ray_and_get_normal(&thing.place, ray, nearest, true) {
                first = Some((hit, thing.colour));
            }
        }
        first
    }
}

impl Thing {
    fn new(place: Pose, shape: SharedShape, colour: Colour) -> Self {
        let ball = shape.compute_bounding_sphere(&place);
        Self { place, shape, colour, ball: (ball.center(), ball.radius()) }
    }

    fn of_prop(&Prop { look, place, elbow }: &Prop) -> Vec<Self> {
        let place = Pose::from_parts(place.translation, place.rotation);
        match look {
            Look::Object { form, colour } => vec![Self::new(place, collider(form).raw, colour.into())],
            Look::Obstacle { form } => vec![Self::new(place, collider(form).raw, OBSTACLE)],
            Look::Hand { radius, forearm, .. } => {
                let mut parts = vec![Self::new(place, SharedShape::ball(radius as f32), SKIN)];
                if let Some(elbow) = elbow.filter(|_| forearm > 0.0) {
                    let shape = SharedShape::capsule(place.translation, to_vector(&elbow), forearm as f32);
                    parts.push(Self::new(Pose::IDENTITY, shape, SKIN));
                }
                parts
            }
        }
    }
}
