//! The built-in "Teach the robot", played with a finger.

use std::f64::consts::PI;
use std::path::Path;

use bevy_egui::egui::{Event, PointerButton};
use nalgebra::Vector3;

use super::entry::Offer;
use super::game::Stint;
use super::soak::{Headless, button};
use super::{Kiosk, Phase, Playlist};

fn stand() -> Headless {
    let playlist = Playlist::load(Path::new("en")).unwrap();
    let index = playlist.entries.iter().position(|entry| matches!(entry.offer, Offer::Teach(_))).unwrap();
    let mut stand = Headless::new(Kiosk::new(playlist, index + 1, |_| {}).unwrap());
    stand.frame(vec![]);
    stand.tap(stand.screen.center());
    stand
}

impl Headless {
    /// Drags the tip to the goal, along an arc that passes the post at this distance from the arm's foot.
    fn show_the_way(&mut self, past: f64) {
        assert_eq!(self.kiosk.phase, Phase::Teach(Stint::Asking));
        let (run, lens) = (self.kiosk.session.run(), self.kiosk.stage.lenses[0]);
        let (from, to) = (run.now().tip, run.first_goal().unwrap());
        let bulge = Vector3::x() * (past - (from.x + to.x) / 2.0);
        let at = |share: f64| lens.project(&(from.lerp(&to, share) + bulge * (PI * share).sin())).unwrap();
        self.frame(vec![Event::PointerMoved(at(0.0)), button(at(0.0), PointerButton::Primary, true)]);
        for step in 1..=10 {
            self.frame(vec![Event::PointerMoved(at(f64::from(step) / 10.0))]);
        }
        self.frame(vec![button(at(1.0), PointerButton::Primary, false)]);
        while matches!(self.kiosk.phase, Phase::Teach(Stint::Showing | Stint::Shown)) {
            self.frame(vec![]);
        }
    }

    fn verdict(&mut self) -> bool {
        assert!(self.kiosk.phase == Phase::Teach(Stint::Learning) && self.says("How wrong it is"));
        while self.kiosk.has_won().is_none() {
            assert!(matches!(self.kiosk.phase, Phase::Teach(_)), "watching it learn and try is no idleness");
            self.frame(vec![]);
        }
        self.kiosk.has_won() == Some(true)
    }
}

#[test]
fn shown_three_times_round_either_side_it_gets_there_from_a_new_place() {
    for past in [0.27, 0.13] {
        let mut stand = stand();
        let mut starts = Vec::new();
        for _ in 0..3 {
            starts.push(stand.kiosk.session.run().now().tip);
            stand.show_the_way(past);
        }
        assert!(stand.verdict() && stand.says("You did it!"), "{past}");
        let own = stand.kiosk.session.run().history.rows[0].sample.tip;
        assert!(starts.iter().all(|start| (start - own).norm() > 0.02));
    }
}

#[test]
fn shown_the_way_into_the_post_it_learns_that_and_the_next_visitor_starts_afresh() {
    let mut stand = stand();
    (0..3).for_each(|_| stand.show_the_way(0.215));
    assert!(!stand.verdict() && stand.says("only knows what you showed it"));
    stand.wait(3.0);
    stand.tap(stand.screen.center());
    assert!(stand.kiosk.phase == Phase::Teach(Stint::Asking) && stand.kiosk.session.demonstrations().is_empty());
    stand.wait(16.0);
    assert_eq!(stand.kiosk.phase, Phase::Attract);
}
