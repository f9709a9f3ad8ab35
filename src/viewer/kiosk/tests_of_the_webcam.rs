//! The stand, with the news that a page would give of its webcam.

use super::Phase;
use super::soak::Headless;
use super::tests::{HAND_ENTRY, SLIDER_ENTRY, stand};
use crate::viewer::webcam::{Palm, State};

const DESK: &str =
    "[[entry]]\nscene = 'desk'\ntitle = 't'\ncaption = 'c'\nlanes = { policy = 'p' }\nset.task.speed = 0.001\n";

impl Headless {
    fn hold_up(&mut self, palm: Option<Palm>, seconds: f64) {
        (self.kiosk.webcam.state, self.kiosk.webcam.palm) = (State::Watching, palm);
        self.wait(seconds);
    }

    fn hand(&self) -> nalgebra::Vector3<f64> {
        self.kiosk.session.run().now().hands[0].unwrap().centre
    }
}

#[test]
fn a_raised_hand_plays_a_whole_game_from_any_entry_and_must_be_lowered_for_the_next() {
    let (mut stand, raised) = (stand(&[SLIDER_ENTRY, HAND_ENTRY].concat()), Some(Palm(0.0, 0.0, 0.0)));
    stand.hold_up(raised, 0.5);
    stand.hold_up(None, 0.5);
    assert!(stand.kiosk.phase == Phase::Attract && stand.says("private"), "one that passes by starts nothing");
    stand.hold_up(raised, 1.0);
    assert!((stand.kiosk.index, stand.kiosk.phase) == (1, Phase::Round) && stand.says("push"));
    stand.hold_up(raised, 8.0);
    assert!(stand.kiosk.phase == Phase::Score && stand.says("lower"));
    stand.hold_up(None, 0.5);
    stand.hold_up(raised, 1.0);
    assert_eq!(stand.kiosk.phase, Phase::Round);
}

#[test]
fn the_hand_follows_the_palm_as_in_a_mirror_and_withdraws_when_it_leaves() {
    let mut stand = stand(DESK);
    let mut place_of = |palm, seconds| {
        stand.hold_up(palm, seconds);
        (stand.hand(), stand.kiosk.stage.lenses[0].project(&stand.hand()).unwrap())
    };
    let (rest, middle) = place_of(Some(Palm(0.0, 0.0, 0.0)), 1.0);
    let [right, up] = [Palm(0.5, 0.0, 0.0), Palm(0.0, 0.5, 0.0)].map(|palm| place_of(Some(palm), 0.75).1 - middle);
    assert!(right.x > 10.0 * right.y.abs() && -up.y > 5.0 * up.x.abs(), "{right} {up}");
    let lowest = place_of(Some(Palm(0.0, -1.0, 1.0)), 0.75).0;
    assert!(lowest.z > 0.035, "a hand of 4 cm rests on the desk, but is at {lowest}");
    assert!((place_of(None, 1.25).0 - rest).norm() < 0.01);
}

#[test]
fn a_touch_has_the_hand_before_the_webcam_and_plays_on_when_that_is_unplugged() {
    let mut stand = stand(HAND_ENTRY);
    stand.hold_up(Some(Palm(-1.0, 0.0, 0.0)), 1.0);
    for (height, state) in [(0.8, State::Watching), (1.0, State::Unplugged)] {
        let webcam = &mut stand.kiosk.webcam;
        (webcam.state, webcam.palm) = (state, webcam.palm.filter(|_| state == State::Watching));
        let place = stand.kiosk.session.run().shoulder() + nalgebra::Vector3::new(0.7, 0.0, height);
        stand.tap(stand.kiosk.stage.lenses[0].project(&place).unwrap());
        stand.wait(1.0);
        assert!((stand.hand() - place).norm() < 1e-3, "{state:?}");
    }
    assert!(stand.says("unplugged") && !stand.says("push"));
}
