//! Where things stand when a scene is shown in a room. The desk's top is z = 0. None of it is in the simulation.

use nalgebra::{Vector2, Vector3};

use crate::scene::Setup;

/// From the desk's top down to the floor, in metres.
pub const DESK_HEIGHT: f64 = 0.75;
/// From a person's middle to the front of their body.
const GIRTH: f64 = 0.1;

/// A level rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub low: Vector2<f64>,
    pub high: Vector2<f64>,
}

impl Area {
    /// The least that holds `points`, with `margin` all round.
    pub fn around(points: impl IntoIterator<Item = Vector3<f64>>, margin: f64) -> Self {
        let (mut low, mut high) = (Vector2::repeat(f64::MAX), Vector2::repeat(f64::MIN));
        for point in points {
            (low, high) = (low.inf(&point.xy()), high.sup(&point.xy()));
        }
        Self { low: low.add_scalar(-margin), high: high.add_scalar(margin) }
    }

    pub fn centre(&self) -> Vector2<f64> {
        (self.low + self.high) / 2.0
    }

    pub fn size(&self) -> Vector2<f64> {
        self.high - self.low
    }

    fn distance_to(&self, point: &Vector2<f64>) -> f64 {
        (point - point.sup(&self.low).inf(&self.high)).norm()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Room {
    pub desk: Area,
    /// Where the arm stands, and how far it reaches.
    pub base: Vector3<f64>,
    pub reach: f64,
}

/// How a person stands while their hand is at rest.
#[derive(Clone, Copy)]
pub struct Stance {
    /// That of the arm which reaches.
    pub shoulder: Vector3<f64>,
    /// Level, and of unit length.
    pub facing: Vector3<f64>,
    /// How far they can step forwards before they meet the desk.
    pub room_ahead: f64,
}

impl Room {
    /// The desk lies under the arm's `work`, and ends short of the people.
    pub fn around(setup: &Setup, work: &[Vector3<f64>]) -> Self {
        let robot = &setup.model.robot;
        let (base, reach) = (robot.links[0].joint.parent_from_joint.translation.vector, robot.reach());
        let reached = setup.hands.iter().filter(|hand| hand.recording.is_none()).map(|hand| hand.to);
        let desk = Area::around(work.iter().copied().chain(reached).chain([base]), (0.3 * reach).min(0.2));
        Self { desk, base, reach }
    }

    /// For a person who reaches from `home`.
    pub fn stance(&self, home: &Vector3<f64>) -> Stance {
        let facing = (self.base - home).xy().try_normalize(1e-9).unwrap_or(-Vector2::x()).push(0.0);
        let mut shoulder = home + 0.12 * facing;
        shoulder.z = (home.z + 0.04).clamp(0.24, 0.58);
        for _ in 0..100 {
            if self.desk.distance_to(&shoulder.xy()) < GIRTH {
                shoulder -= 0.02 * facing;
            }
        }
        Stance { shoulder, facing, room_ahead: (self.desk.distance_to(&shoulder.xy()) - GIRTH).max(0.0) }
    }

    /// Where the camera's lens is: on a stand at the far side of the desk.
    pub fn lens(&self) -> Vector3<f64> {
        let inset = 0.12 * self.reach;
        Vector3::new(self.desk.high.x - 3.0 * inset, self.desk.high.y - inset, 0.55 * self.reach)
    }
}
