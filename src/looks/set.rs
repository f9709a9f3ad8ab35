//! All of a lane that keeps its shape, and pictures of it.

use glam::{Affine3A, Vec3};

use super::prop::{OBSTACLE, Prop};
use super::room_layout::Room;
use super::{arm, room};
use crate::kinematics::{Kinematics, plane_of};
use crate::render::{Colour, Figure, Finish, Light, Picture, Pinhole, Raster, Solid, affine_of, vec3_of};
use crate::robot::Geometry;
use crate::scene::Setup;

#[derive(Clone, Debug, PartialEq)]
pub struct Set {
    pub room: Option<Room>,
    /// The room or the floor, and what the robot's file stands round the arm.
    pub fixed: Figure,
    /// Each in its own frame.
    pub links: Vec<Figure>,
    pub payload: Figure,
    /// The way that the back of a hand faces. Beside a planar arm, it turns towards the viewer.
    pub hands_back: Vec3,
    pub light: Light,
}

impl Set {
    pub fn new(setup: &Setup, livery: Option<Colour>) -> Self {
        let (robot, room) = (&setup.model.robot, Room::of(setup));
        let mut fixed = room.as_ref().map_or_else(|| room::floor(robot), |layout| room::room(layout, setup));
        for geometry in robot.in_the_world(robot.scenery.looks()).filter(Geometry::is_above_ground) {
            let colour = geometry.colour.map_or(OBSTACLE, |[red, green, blue, _]| [red, green, blue]);
            fixed.add(colour, Finish::Plastic, [Solid::of(&geometry)]);
        }
        Self {
            room,
            fixed,
            links: (0..robot.links.len()).map(|link| arm::link(robot, link, livery)).collect(),
            payload: arm::payload(setup.reality.payload as f32, robot.reach() as f32),
            hands_back: Vec3::Z - 2.0 * plane_of(robot).map_or(Vec3::ZERO, |normal| vec3_of(&normal).with_z(0.0)),
            light: setup.light,
        }
    }

    /// With the `arm` and the `props` where they are.
    pub fn picture<'a>(
        &self,
        pinhole: Pinhole,
        arm: &Kinematics,
        props: impl IntoIterator<Item = &'a Prop>,
    ) -> Picture {
        let mut raster = Raster::new(pinhole, self.light, room::BACKDROP);
        raster.draw(&self.fixed, Affine3A::IDENTITY);
        for (link, figure) in self.links.iter().enumerate() {
            raster.draw(figure, affine_of(&arm.world_from_link(link)));
        }
        raster.draw(&self.payload, Affine3A::from_translation(vec3_of(&arm.world_from_tip().translation.vector)));
        for prop in props {
            let places = prop.places(self.room.as_ref(), self.hands_back);
            for (figure, place) in prop.look.figures(self.room.as_ref()).iter().zip(places) {
                raster.draw(figure, place);
            }
        }
        raster.finish()
    }
}
