use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use bevy_egui::egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Shape, vec2};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::frame::Layout;
use super::soak::{FRAME, Headless, button, key, mischief};
use super::{Kiosk, Phase, Playlist};
use crate::input::{Result, Text};
use crate::scene::Metric;

/// An arm that holds still, level along x, beside a hand that stays well above it.
const STILL: &str = "duration = 2\nworld = { engine = 'exact', timestep = 0.005 }\nrobot.source = 'rr'\n\
    [[hand]]\nfrom = [0.6, 0, 2.7]\nto = [0.6, 0, 2.4]\n[[lane]]\nname = 'a'\n[[lane]]\nname = 'b'";
/// A step under PD. With much damping, a controller that runs at this rate is unstable.
const STEP: &str = "duration = 2\nworld = { engine = 'exact', timestep = 0.005 }\n\
    robot = { source = 'slider', effort = 1e12, limits = [[-1e9, 1e9]] }\n\
    task = { kind = 'step', to = [0.5] }\ncontroller = { kind = 'pid', kp = 20, kd = 10 }";
pub(super) const HAND_ENTRY: &str =
    "[[entry]]\nscene = 'still.toml'\ntitle = 'T'\ncaption = 'C'\nlanes = { b = 'B', a = 'A' }\n";
pub(super) const SLIDER_ENTRY: &str = "[[entry]]\nscene = 'step.toml'\ntitle = 'T'\ncaption = 'C'\nlanes.main = 'M'\n\
    slider = { key = 'controller.kd', min = 1, max = 1e4, log = true }\n";
const WORDS: &str = "words = { scripted = 's', diverged = 'lost', invite_hand = 'h', invite_slider = 'i', \
    round_title = 't', round_caption = 'c', catches = 'n', time_up = 'u', score = 'yours', best = 'best', again = 'a', \
    webcam = { private = 'private', timing = 'takes', invite = 'raise', round_caption = 'push', again = 'lower', \
    no_camera = 'none', refused = 'refused', unplugged = 'unplugged', failed = 'failed' } }";

/// A playlist whose entries start on line 6, in a folder with its scenes.
fn playlist(entries: &str) -> Result<Playlist> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("still.toml"), STILL).unwrap();
    std::fs::write(folder.path().join("step.toml"), STEP).unwrap();
    let text = Text::new("p.toml", format!("version = 1\nstay = 5\nround = 4\nidle = 6\n{WORDS}\n{entries}"));
    Playlist::from_text(&text, folder.path())
}

pub(super) fn stand(entries: &str) -> Headless {
    let mut stand = Headless::new(Kiosk::new(playlist(entries).unwrap(), 1, |_| {}).unwrap());
    stand.frame(vec![]);
    stand
}

impl Headless {
    pub(super) fn wait(&mut self, seconds: f64) {
        for _ in 0..(seconds / FRAME) as usize {
            self.frame(vec![]);
        }
    }

    /// As a touch screen reports it, all in one frame.
    pub(super) fn tap(&mut self, at: Pos2) {
        let [down, up] = [true, false].map(|pressed| button(at, PointerButton::Primary, pressed));
        self.frame(vec![Event::PointerMoved(at), down, up, Event::PointerGone]);
    }

    /// Each text on the screen, and where it is.
    pub(super) fn texts(&self) -> Vec<(&str, Rect)> {
        let texts = self.shapes.iter().filter_map(|clipped| match &clipped.shape {
            Shape::Text(text) => Some((text.galley.text(), text.visual_bounding_rect())),
            _ => None,
        });
        texts.collect()
    }

    pub(super) fn says(&self, words: &str) -> bool {
        self.texts().iter().any(|(text, _)| text.contains(words))
    }

    fn kd(&self) -> f64 {
        self.kiosk.session.runs[0].setup.tuning.gains[0].kd
    }
}

#[test]
fn the_loop_plays_whole_runs_until_the_stay_is_over_and_comes_round_again() {
    let mut stand = stand(&[HAND_ENTRY, SLIDER_ENTRY].concat());
    assert_eq!(stand.kiosk.session.scene.lane_names().collect::<Vec<_>>(), ["b", "a"]);
    // A run and its rest take 4 s, so a stay of 5 s is two of them.
    for (seconds, index) in [(7.0, 0), (2.0, 1), (6.0, 1), (3.0, 0)] {
        stand.wait(seconds);
        assert_eq!(stand.kiosk.index, index, "at {} s", stand.time);
    }
    stand.tap(Layout::new(stand.screen, false).arrows[0].center());
    assert_eq!((stand.kiosk.index, stand.kiosk.phase), (1, Phase::Attract));
}

#[test]
fn a_touch_in_one_lane_leads_the_hand_to_the_finger_in_all() {
    let mut stand = stand(HAND_ENTRY);
    let above_the_arm = stand.kiosk.session.run().shoulder() + nalgebra::Vector3::new(0.7, 0.0, 0.6);
    stand.tap(stand.kiosk.stage.lenses[1].project(&above_the_arm).unwrap());
    stand.wait(2.0);
    assert_eq!(stand.kiosk.phase, Phase::Round);
    for run in &stand.kiosk.session.runs {
        assert!((run.now().hands[0].unwrap().centre - above_the_arm).norm() < 1e-3, "{:?}", run.now().hands[0]);
    }
}

#[test]
fn a_tap_on_an_arm_catches_it_at_any_height() {
    for height in [0.05, 0.4] {
        let mut stand = stand(&format!(
            "[[entry]]\nscene = 'desk'\ntitle = 't'\ncaption = 'c'\nlanes = {{ policy = 'p' }}\n\
             set.task = {{ speed = 0.001 }}\nset.hand = [{{ from = [0.55, 0, 0.2], to = [0.25, 0, {height}], radius = 0.04 }}]"
        ));
        let run = stand.kiosk.session.run();
        let wrist = run.arm.world_from_link(run.setup.model.robot.coordinates[3].link).translation.vector;
        stand.tap(stand.kiosk.stage.lenses[0].project(&wrist).unwrap());
        stand.wait(2.5);
        assert_eq!(stand.kiosk.session.run().history.contacts.len(), 1, "{height}");
    }
}

#[test]
fn a_round_scores_each_catch_once_and_keeps_the_best() {
    let mut stand = stand(HAND_ENTRY);
    let (run, lens) = (stand.kiosk.session.run(), stand.kiosk.stage.lenses[0]);
    let on_the_arm =
        run.now().tip.lerp(&run.arm.world_from_link(run.setup.model.robot.coordinates[1].link).translation.vector, 0.7);
    let [on, off] = [on_the_arm, run.setup.hands[0].from].map(|point| lens.project(&point).unwrap());
    for at in [on, off, on, off] {
        stand.tap(at);
        stand.wait(0.75);
    }
    stand.wait(0.5);
    assert_eq!(stand.kiosk.phase, Phase::Score);
    for run in &stand.kiosk.session.runs {
        assert_eq!((run.history.contacts.len(), run.latest().metrics.get(Metric::Contacts)), (2, Some(2.0)));
    }
    stand.tap(off);
    assert!(stand.says("yours 4") && stand.says("best 4"), "a late tap must not wipe the score");
    stand.wait(2.0);
    stand.tap(off);
    stand.wait(4.5);
    assert!(stand.says("yours 0") && stand.says("best 4"), "{:?}", stand.texts());
}

#[test]
fn a_game_counts_down_adds_up_its_levels_and_replays_the_catch_of_the_hardest() {
    let levels = "level = [{ name = 'one', why = 'slow' }, { name = 'two', why = 'quick', set.seed = 7 }, { name = 'three', why = 'quickest' }]";
    let mut stand = stand(&format!("{HAND_ENTRY}{levels}"));
    let (run, lens) = (stand.kiosk.session.run(), stand.kiosk.stage.lenses[0]);
    let [on, off] =
        [run.now().tip.lerp(&run.shoulder(), 0.3), run.setup.hands[0].from].map(|it| lens.project(&it).unwrap());
    stand.tap(off);
    for (name, at) in [("one", on), ("two", on), ("three", off)] {
        assert!(stand.kiosk.phase == Phase::Countdown && stand.says(name) && stand.says("3"), "{:?}", stand.texts());
        let mut cheered = false;
        while stand.kiosk.phase == Phase::Countdown {
            assert_eq!(stand.kiosk.session.playback.t(), 0.0);
            stand.tap(at);
        }
        while stand.kiosk.phase == Phase::Round {
            stand.tap(at);
            cheered |= stand.says("+1");
        }
        assert_eq!(cheered, at == on);
    }
    assert!(stand.says("yours 4") && stand.says("quick") && !stand.says("quickest"), "{:?}", stand.texts());
    let caught_at = stand.kiosk.session.run().history.contacts[0];
    for _ in 0..20 {
        stand.frame(vec![]);
        assert!(stand.kiosk.session.run().setup.seed == 7 && stand.kiosk.session.playback.t() < caught_at + 0.4);
    }
}

#[test]
fn a_slider_wins_only_with_a_setting_that_meets_the_goal() {
    let mut stand = stand(&format!("{SLIDER_ENTRY}win = {{ text = 'calm', at_most.overshoot_percent = 5 }}"));
    let track = Layout::new(stand.screen, false).track;
    // With 1 kg and kp = 20, kd = 1 rings, and kd = 10 is past critical damping.
    for (share, wins) in [(0.0, false), (0.25, true)] {
        stand.tap(track.lerp_inside(vec2(share, 0.5)));
        assert!(stand.says("calm") && stand.kiosk.has_won().is_none());
        stand.wait(3.0);
        assert_eq!(stand.kiosk.has_won(), Some(wins));
    }
}

#[test]
fn a_run_that_outlasts_the_idle_time_gets_its_clock_its_verdict_and_a_hint() {
    let goal = "set.duration = 9\nwin = { text = 'calm', at_most.overshoot_percent = 5 }\nhint = 'more damping'";
    let mut stand = stand(&format!("{SLIDER_ENTRY}{goal}"));
    stand.tap(Layout::new(stand.screen, false).track.left_center());
    stand.wait(8.0);
    assert!(stand.says("8.0") && !stand.says("more damping"), "{:?}", stand.texts());
    stand.wait(2.0);
    assert!(stand.kiosk.has_won() == Some(false) && stand.says("more damping"));
    stand.wait(6.0);
    assert_eq!(stand.kiosk.phase, Phase::Attract);
}

#[test]
fn a_resting_finger_does_not_block_the_slider() {
    use bevy_egui::egui::{TouchDeviceId, TouchId, TouchPhase};
    let mut stand = stand(&format!("{SLIDER_ENTRY}win = {{ text = 'calm', at_most.overshoot_percent = 5 }}"));
    let at = |share| Layout::new(stand.screen, false).track.lerp_inside(vec2(share, 0.5));
    let [rest, down, up] = [0.0, 0.1, 0.25].map(at);
    let touch = |id, phase, pos| Event::Touch { device_id: TouchDeviceId(0), id: TouchId(id), phase, pos, force: None };
    stand.frame(vec![touch(1, TouchPhase::Start, rest), button(rest, PointerButton::Primary, true)]);
    stand.frame(vec![touch(2, TouchPhase::Start, down)]);
    stand.frame(vec![touch(2, TouchPhase::Move, up), touch(1, TouchPhase::Move, rest), Event::PointerMoved(rest)]);
    stand.frame(vec![touch(2, TouchPhase::End, up)]);
    stand.wait(3.0);
    assert!(stand.kd() > 9.0 && stand.kiosk.has_won() == Some(true));
}

#[test]
fn a_score_is_rounded_away_from_its_goal() {
    let words = playlist(SLIDER_ENTRY).unwrap().words;
    let shown = |metres| super::type_setting::rounded(metres, Some("cm"), &words, f64::ceil);
    assert_eq!([0.0296, 0.03, 0.0301].map(shown), ["3 cm", "3 cm", "3.1 cm"]);
}

#[test]
fn an_idle_stand_forgets_the_visitor_even_with_a_button_stuck_down() {
    let mut stand = stand(SLIDER_ENTRY);
    // The middle of a logarithmic slider is the geometric mean of its ends.
    stand.frame(vec![button(stand.screen.center(), PointerButton::Primary, true)]);
    assert!((stand.kd() - 100.0).abs() < 1e-9);
    stand.wait(5.5);
    assert!(matches!(stand.kiosk.phase, Phase::Slide(_)));
    stand.wait(1.0);
    assert_eq!((stand.kiosk.phase, stand.kd()), (Phase::Attract, 10.0));
}

#[test]
fn a_diverged_lane_is_named_logged_once_and_started_again() {
    let log = Rc::new(RefCell::new(Vec::new()));
    let keep = Rc::clone(&log);
    let kiosk = Kiosk::new(playlist(SLIDER_ENTRY).unwrap(), 1, move |line| keep.borrow_mut().push(line.to_owned()));
    let mut stand = Headless::new(kiosk.unwrap());
    stand.tap(Layout::new(stand.screen, false).track.right_center());
    stand.wait(2.0);
    assert!(stand.says("lost"));
    assert!(matches!(&log.borrow()[..], [line] if line.contains("`main` diverged")), "{log:?}");
    stand.wait(1.0);
    assert_eq!(log.borrow().len(), 2, "run again with the same gain, it diverges again");
    stand.wait(5.0);
    assert!(!stand.says("lost") && stand.kiosk.session.run().failed_at().is_none());
}

#[test]
fn only_the_chord_quits_and_mischief_leaves_nothing_behind() {
    let (mut stand, mut rng) = (stand(&[HAND_ENTRY, SLIDER_ENTRY].concat()), ChaCha8Rng::seed_from_u64(1));
    for modifiers in [Modifiers::NONE, Modifiers::ALT, Modifiers::CTRL, Modifiers::SHIFT] {
        assert!(!stand.frame(Key::ALL.iter().map(|&any| key(any, modifiers, true)).collect()));
    }
    assert!((0..600).all(|_| !stand.frame(mischief(&mut rng, stand.screen))));
    stand.wait(11.0);
    let Kiosk { phase, session, .. } = &stand.kiosk;
    assert!(*phase == Phase::Attract && !session.has_moves() && !session.can_undo());
    assert!(stand.frame(vec![key(Key::Q, Modifiers::CTRL | Modifiers::SHIFT, true)]));
}

#[test]
fn a_bad_playlist_is_refused_with_its_cause_and_place() {
    let cases = [
        ("title = 'T'", "titel = 'T'", "did you mean `title`", "p.toml:8:"),
        ("title = 'T'", "title = ' '", "blank", "p.toml:8:"),
        ("step.toml", "gone.toml", "no such file", "p.toml:7:"),
        ("lanes.main", "lanes.mian", "did you mean `main`", "p.toml:10:"),
        ("controller.kd", "controller.kdd", "unknown key", "p.toml:11:"),
        ("min = 1,", "min = 0,", "above 0", "p.toml:11:"),
        ("min = 1, max = 1e4, log = true", "min = -1, max = 1e13", "controller.kd", "p.toml:11:"),
        ("slider = ", "set.duration = -1\nslider = ", "duration", "p.toml:11:"),
        ("slider = ", "# ", "no hand", "p.toml:6:"),
    ];
    for (old, new, cause, place) in cases {
        let error = playlist(&SLIDER_ENTRY.replace(old, new)).err().unwrap().to_string();
        assert!(error.contains(cause) && error.contains(place), "{new}: {error}");
    }
    let refusal = |text: &str| Playlist::from_text(&Text::new("p", text), Path::new("")).err().unwrap().to_string();
    assert!(refusal("version = 2\nnew = 1").contains("reads version 1"));
    assert!(refusal(&format!("version = 1\nentry = []\n{WORDS}")).contains("from 1 to"));
    assert!(refusal(&format!("version = 1\n{}", WORDS.replace("scripted = 's',", ""))).contains("words.scripted"));
}
