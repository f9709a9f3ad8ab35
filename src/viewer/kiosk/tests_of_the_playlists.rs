//! What the built-in playlists say is true, and can be read.

use std::path::Path;

use bevy_egui::egui::{Pos2, Rect, vec2};

use super::entry::Offer;
use super::playlist::BUILT_IN;
use super::soak::Headless;
use super::{Kiosk, Playlist};
use crate::scene::{Metric, Override, Scene};
use crate::sim::Simulation;

#[test]
fn each_built_in_levels_sentence_is_true_of_both_robots() {
    for (name, _) in BUILT_IN {
        let playlist = Playlist::load(Path::new(name)).unwrap();
        let Offer::Hand(levels) = &playlist.entries[0].offer else { panic!("the first entry is the game") };
        for (level, age) in levels.iter().zip([1.0 / 3.0, 1.0 / 5.0, 1.0 / 20.0]) {
            for setup in level.scene.setups().unwrap() {
                let mut lane = Simulation::from_setup(&setup);
                let mut ages = Vec::new();
                while lane.step() && lane.t() < 1.0 {
                    ages.extend(lane.agent().unwrap().seen.as_ref().map(|frame| lane.t() - frame.taken));
                }
                let mean = ages.iter().sum::<f64>() / ages.len() as f64;
                assert!((mean - age).abs() < 0.012, "{name}, {}: {mean}", setup.name);
            }
        }
    }
}

#[test]
fn each_built_in_slider_can_be_won_but_not_where_it_starts() {
    let [english, german] = BUILT_IN.map(|(name, _)| Playlist::load(Path::new(name)).unwrap());
    for (index, (entry, twin)) in english.entries.iter().zip(&german.entries).enumerate() {
        assert_eq!(entry.scene.keys(Some(0)), twin.scene.keys(Some(0)), "both languages stage the same");
        let Offer::Slider(dial) = &entry.offer else { continue };
        let (win, lane) = dial.win.as_ref().unwrap();
        let wins = |scene: &Scene| {
            let metrics = Simulation::from_setup(&scene.setup(*lane, &[]).unwrap()).finish().metrics;
            win.judge("", &metrics, true).is_passed()
        };
        let wins_at = |share: &f64| {
            let mut scene = entry.scene.clone();
            scene.apply_to(dial.lane, Override::new(&dial.slider.key, dial.value_at(*share))).unwrap();
            wins(&scene)
        };
        assert!(!wins(&entry.scene) && [0.5, 0.4, 0.6, 0.0].iter().any(wins_at), "entry {index}");
    }
}

#[test]
fn a_robot_that_thinks_for_longer_never_moves_more_cubes() {
    let entry = &Playlist::load(Path::new("en")).unwrap().entries[2];
    let placed = [0.0, 0.18, 0.36, 0.54, 0.72, 0.9].map(|seconds| {
        let setup = entry.scene.setup(0, &[Override::new("agent.replan", seconds)]).unwrap();
        Simulation::from_setup(&setup).finish().metrics.get(Metric::Placed).unwrap()
    });
    assert!(placed.is_sorted_by(|a, b| a >= b) && placed[0] > placed[5], "{placed:?}");
}

#[test]
fn every_word_of_a_built_in_playlist_is_its_own_and_on_the_screen_either_way_up() {
    for ((name, source), size) in BUILT_IN.into_iter().zip([vec2(1280.0, 720.0), vec2(720.0, 1280.0)]) {
        let mut stand = Headless::new(Kiosk::new(Playlist::load(Path::new(name)).unwrap(), 1, |_| {}).unwrap());
        stand.screen = Rect::from_min_size(Pos2::ZERO, size);
        for index in 0..stand.kiosk.playlist.entries.len() {
            stand.kiosk.begin(index, None);
            stand.kiosk.untouched = 0.0;
            for touched in [false, true] {
                stand.wait(1.0);
                for (text, rect) in stand.texts() {
                    let mut words = text.split(|c: char| !c.is_alphabetic());
                    assert!(words.all(|word| source.contains(word)), "{name}: {text}");
                    assert!(stand.screen.contains_rect(rect), "{name}: {text}");
                }
                let Kiosk { playlist, session, .. } = &stand.kiosk;
                let owed = session.runs.iter().filter(|run| run.setup.disclaimer().is_some()).count();
                let said = stand.texts().iter().filter(|(text, _)| *text == &*playlist.words.scripted).count();
                assert_eq!(said, owed, "{name}, entry {index}, touched: {touched}");
                stand.tap(stand.screen.center());
            }
        }
    }
}
