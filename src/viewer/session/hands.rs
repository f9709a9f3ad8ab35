//! Bringing a hand in and sending one away. Each is an edit of the scene, so it can be undone, saved and run headless.

use nalgebra::Vector3;
use toml::{Table, Value};

use super::Session;
use crate::scene::Override;
use crate::scene::overrides::lookup;

impl Session {
    /// A hand appears now, beyond the tip, and reaches for where the tip is.
    pub fn add_hand(&mut self) {
        if self.is_at_end() {
            self.restart();
        }
        let (run, t) = (self.run(), (self.playback.t() * 1e3).floor() / 1e3);
        let (tip, reach) = (run.now().tip, run.setup.model.robot.reach());
        let outwards = (tip - run.shoulder()).try_normalize(1e-9).unwrap_or(Vector3::x());
        let in_mm = |x: f64| (x * 1e3).round() / 1e3;
        let point = |point: Vector3<f64>| Value::from(point.map(in_mm).as_slice().to_vec());
        let hand = Table::from_iter([
            ("from".to_owned(), point(tip + 0.6 * reach * outwards)),
            ("to".to_owned(), point(tip)),
            ("radius".to_owned(), in_mm((0.1 * reach).clamp(0.04, 0.06)).into()),
            ("appears".to_owned(), t.into()),
            ("at".to_owned(), in_mm(t + 0.5).into()),
        ]);
        self.end_gesture();
        self.edit(|scene| {
            // A lane that lists hands of its own gets it too.
            let lanes =
                (0..scene.lanes.len()).filter(|&lane| scene.lanes[lane].keys.get("hand").is_some_and(Value::is_array));
            for lane in lanes.map(Some).chain([None]).collect::<Vec<_>>() {
                let keys = lane.map_or(scene.base(), |lane| &scene.lanes[lane].keys);
                let mut hands = lookup(keys, "hand").and_then(Value::as_array).cloned().unwrap_or_default();
                hands.push(hand.clone().into());
                scene.apply_to(lane, Override::new("hand", hands))?;
            }
            Ok(())
        });
    }

    /// The last of the hands that are there at the cursor.
    pub fn newest_hand(&self) -> Option<usize> {
        self.run().now().hands.iter().rposition(Option::is_some)
    }

    /// That hand leaves now.
    pub fn remove_hand(&mut self) {
        if let Some(index) = self.newest_hand() {
            self.end_gesture();
            self.set_in_force(&format!("hand.{index}.leaves"), self.run().now().t);
        }
    }
}
