//! Where things stand when a scene is shown in a room. The desk's top is z = 0.

use nalgebra::{Vector2, Vector3};

use crate::kinematics::Kinematics;
use crate::scene::{Setup, Work};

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

    pub fn distance_to(&self, point: &Vector2<f64>) -> f64 {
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
    /// The height of the desk, or beside it that of the floor.
    pub fn ground_under(&self, point: &Vector3<f64>) -> f64 {
        if self.desk.distance_to(&point.xy()) > 0.0 { -DESK_HEIGHT } else { 0.0 }
    }

    /// If the lane is in one. The desk lies under the arm's work, and ends short of the people.
    pub fn of(setup: &Setup) -> Option<Self> {
        if !setup.has_room {
            return None;
        }
        let robot = &setup.model.robot;
        let (base, reach) = (robot.links[0].joint.parent_from_joint.translation.vector, robot.reach());
        let mut work = vec![base, base - 0.1 * reach * Vector3::x()];
        match &setup.work {
            Work::Shuttle(shuttle) if shuttle.pick_place.is_none() => {
                let poses: Vec<_> = std::iter::once(&setup.model.start).chain(shuttle.goals.iter().take(100)).collect();
                for (leg, share) in poses.windows(2).flat_map(|leg| (0..=8).map(move |k| (leg, f64::from(k) / 8.0))) {
                    let q: Vec<f64> = leg[0].iter().zip(leg[1]).map(|(from, to)| from + share * (to - from)).collect();
                    work.push(Kinematics::at(robot, &q).world_from_tip().translation.vector);
                }
            }
            // With room on both sides, so that the desk's edge does not tell a camera where an object has started.
            Work::Shuttle(_) => {
                for place in setup.pick_place().iter().flat_map(|spec| &spec.items).map(|item| item.places[0]) {
                    let (ahead, aside) = (0.2 * reach, (place.y - base.y).abs() + 0.1 * reach);
                    work.extend([-aside, aside].map(|aside| Vector3::new(place.x + ahead, base.y + aside, 0.0)));
                    work.push(place);
                }
            }
            Work::Task(_) => work.extend([-0.7, 0.7].map(|share| base.add_scalar(share * reach))),
        }
        work.extend(setup.objects.iter().map(|object| object.world_from_object.translation.vector));
        work.extend(setup.hands.iter().filter(|hand| hand.recording.is_none()).map(|hand| hand.to));
        Some(Self { desk: Area::around(work, (0.3 * reach).min(0.2)), base, reach })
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
