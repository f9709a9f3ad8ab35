//! Where a visitor's hand goes in the scene.

use nalgebra::Vector3;
use serde::Deserialize;

use crate::viewer::session::{Handle, Run, Session};
use crate::viewer::stage::Stage;

/// The hand stays this far from the arm's base, as a share of how near the scene's own hand comes. A base cannot
/// dodge, so slapping it would say nothing about any lane.
const NEAREST: f64 = 0.7;
/// A full reach, as a share of the scene's own.
const FULL_REACH: f64 = 1.3;
/// How far the hand goes to either side, and up or down, as shares of the way from the base to where it reaches.
const ACROSS: f64 = 0.9;
const UPWARDS: f64 = 0.6;

/// As in a mirror, from −1 to 1: right, and up. Then how far it has reached towards the camera, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub struct Palm(pub f64, pub f64, pub f64);

impl Palm {
    /// From where the first hand rests: right and up as they are on the screen, and in along that hand's own reach.
    pub(super) fn in_the_scene(self, run: &Run, stage: &Stage) -> Option<Vector3<f64>> {
        let (Self(right, up, reach), hand, lens) = (self, run.setup.hands.first()?, stage.lenses.first()?);
        let base = run.shoulder();
        // A hand that only waits has no reach of its own.
        let to = if (hand.to - hand.from).norm() > hand.radius { hand.to } else { hand.from.lerp(&base, 0.4) };
        let (size, upwards) = ((to - base).norm(), stage.orbit.plane.map_or(Vector3::z(), |_| lens.up));
        let aside = size * (ACROSS * right * lens.right + UPWARDS * up * upwards);
        let aside = stage.orbit.plane.map_or(aside, |normal| aside - normal * aside.dot(&normal));
        Some(hand.from.lerp(&to, FULL_REACH * reach) + aside)
    }
}

/// Sends the first hand towards `point`. It is kept off the base, above the desk, and not much further out than it rests.
pub fn send_hand(session: &mut Session, stage: &Stage, point: Vector3<f64>) {
    let (run, normal) = (session.run(), stage.orbit.plane.unwrap_or(Vector3::z()));
    let Some(hand) = run.setup.hands.first() else { return };
    let level_with = |other: Vector3<f64>| run.shoulder() + normal * (other - run.shoulder()).dot(&normal);
    let [reached, resting] = [hand.to, hand.from].map(|place| (place - level_with(place)).norm());
    let reached = if (hand.to - hand.from).norm() > hand.radius { reached } else { 0.6 * resting };
    let out = point - level_with(point);
    let Some(outwards) = out.try_normalize(1e-9) else { return };
    let mut to = level_with(point) + outwards * out.norm().clamp(NEAREST * reached, 1.5 * resting.max(reached));
    if stage.orbit.room.is_some() {
        to.z = to.z.max(hand.radius);
    }
    session.steer(Handle::Hand(0), to);
}
