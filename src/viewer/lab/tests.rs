//! The window shows the numbers that a headless run gives, whatever the user does in it.

use std::time::Duration;

use nalgebra::Vector3;

use super::*;
use crate::scene::built_in;
use crate::sim::Simulation;
use crate::viewer::Offscreen;
use crate::viewer::session::Handle;

const FRAME: Duration = Duration::from_millis(17);
const SCENE: &str = "duration = 1\nrobot.source = 'rr'\ntask = { kind = 'step', to = 0.4 }\ncontroller.wn = 9\n\
                     hand = [{ from = [2, 0, 2.5] }]\nlane = [{ name = 'a' }, { name = 'b', world.engine = 'exact' }]";

/// Plays to the end, and compares every lane's last row with that of the saved scene run afresh.
fn assert_same_as_headless(session: &mut Session) {
    session.end_gesture();
    session.run_to(session.duration());
    let saved = Scene::parse(&session.scene.to_toml().unwrap()).unwrap();
    for run in &session.runs {
        let mut headless = Simulation::new(&saved, &run.setup.name).unwrap();
        while headless.step() {}
        let last = headless.sample();
        assert_eq!((&last.state, last.clearance), (&run.now().state, run.now().clearance));
    }
}

#[test]
fn an_edit_in_the_middle_of_a_run_gives_the_headless_numbers_and_undo_gives_the_old_ones() {
    let mut session = Session::new(Scene::parse(SCENE).unwrap()).unwrap();
    session.run_to(0.4);
    let before = session.run().now().state.clone();
    assert!(session.set(None, "controller.zeta", 0.3));
    assert_same_as_headless(&mut session);
    assert!(!session.set(None, "controller.zeta", -1.0), "a bad value is refused");
    session.undo();
    session.run_to(0.4);
    assert_eq!(session.run().now().state, before);
}

#[test]
fn a_dragged_hand_and_a_push_are_saved_and_replay_exactly_even_after_going_back_in_time() {
    let mut session = Session::new(Scene::parse(SCENE).unwrap()).unwrap();
    for (from, handle) in [(0.5, Handle::Hand(0)), (0.1, Handle::Hand(0)), (0.3, Handle::Push)] {
        session.run_to(from);
        for frame in 0..12 {
            session.steer(handle, Vector3::new(1.5 - 0.01 * f64::from(frame), 0.0, 2.3));
            session.advance(FRAME.as_secs_f64(), Duration::MAX);
        }
        assert_same_as_headless(&mut session);
    }
    assert!(session.run().now().hands[0].unwrap().centre.x < 1.6, "the hand went where it was sent");
    session.forget_moves();
    assert!(!session.has_moves());
}

#[test]
fn a_hand_brought_in_and_sent_away_is_drawn_only_in_between_and_replays_exactly() {
    let mut session = Session::new(Scene::parse(SCENE).unwrap()).unwrap();
    session.run_to(0.2);
    session.add_hand();
    session.run_to(0.4);
    session.remove_hand();
    assert!(session.error.is_none());
    assert_same_as_headless(&mut session);
    let drawn = [0.1, 0.3, 0.5].map(|t| {
        session.run_to(t);
        session.run().props().count()
    });
    assert_eq!(drawn, [1, 2, 1]);
}

#[test]
fn every_built_in_scene_plays_with_a_value_for_each_slider_and_each_field_of_its_equation() {
    let mut window = Offscreen::new([1280.0, 720.0]);
    for entry in built_in::course() {
        let mut lab = Lab::new(Scene::load(entry.name).unwrap(), Vec::new()).unwrap();
        (0..3).for_each(|_| window.frame(&mut lab, FRAME, Vec::new()));
        let (session, lesson) = (&lab.session, &lab.session.shown.lesson);
        let told = !session.shown.about.is_empty() && lesson.things_to_try.len() >= 2 && lesson.answer.is_some();
        assert!(told && lesson.order.is_some() && lesson.equation.is_some(), "{} is no whole lesson", entry.name);
        session.scene.check_lesson(&session.scene.setups().unwrap()).unwrap();
        for slider in &session.shown.view.slider {
            let lane = slider.lane.as_ref().map(|name| session.scene.lane_named(name).unwrap());
            assert!(session.number(lane, &slider.key).is_some(), "{}: {} has no value", entry.name, slider.key);
        }
        for field in lesson
            .equation
            .iter()
            .flat_map(|text| text.split('{').skip(1))
            .filter_map(|rest| rest.split(['}', ':']).next())
        {
            assert!(
                crate::scene::Metric::named(field).is_some() || live::value(session, field).is_some(),
                "{}: {field}",
                entry.name
            );
        }
    }
}

#[test]
fn every_preset_of_every_scene_is_taken_after_any_other() {
    for entry in built_in::course() {
        let mut session = Session::new(Scene::load(entry.name).unwrap()).unwrap();
        let presets = session.shown.view.preset.clone();
        for preset in presets.iter().flat_map(|first| presets.iter().flat_map(move |second| [first, second])) {
            assert!(session.apply_preset(preset), "{}, {}: {:?}", entry.name, preset.name, session.error);
        }
    }
}

#[test]
fn every_panel_overlay_and_plot_works_on_every_robot_and_leaves_the_scene_alone() {
    use crate::scene::{Overlay, Plot};
    let mut window = Offscreen::new([1280.0, 720.0]);
    for robot in crate::formats::BUILT_IN {
        let text = format!("robot.source = '{}'\nworld.engine = 'exact'\nview.target = [0.2, 0, 0.3]", robot.name);
        let mut lab = Lab::new(Scene::parse(&text).unwrap(), Vec::new()).unwrap();
        lab.session.set_plots(Plot::ALL.to_vec());
        (lab.session.shown.view.panels, lab.session.overlays) = (Panel::ALL.to_vec(), Overlay::ALL.to_vec());
        (0..2).for_each(|_| window.frame(&mut lab, FRAME, Vec::new()));
        assert_eq!(lab.panels.len(), Panel::ALL.len());
        assert!(!lab.session.scene.is_edited() && lab.session.error.is_none(), "{}", robot.name);
    }
}

#[test]
fn still_arms_follow_the_target_and_one_undo_takes_it_all_back() {
    let mut window = Offscreen::new([1280.0, 720.0]);
    let mut lab = Lab::new(Scene::load("inverse_kinematics").unwrap(), Vec::new()).unwrap();
    let (from, to) = (lab.session.run().now().tip, Vector3::new(0.9, 0.0, 3.0));
    let mut tips_after = |change: &dyn Fn(&mut Session), wanted: Vector3<f64>| {
        change(&mut lab.session);
        (0..2).for_each(|_| window.frame(&mut lab, FRAME, Vec::new()));
        assert!(lab.session.runs.iter().all(|run| (run.now().tip - wanted).norm() < 1e-5));
    };
    tips_after(&|_| (), from);
    tips_after(&|session| session.aim(&to), to);
    tips_after(&Session::undo, from);
    assert!(!lab.session.scene.is_edited() && lab.session.can_redo());
}

#[test]
fn a_changed_file_is_reloaded_and_a_broken_one_leaves_the_old_scene_running() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    std::fs::write(&path, SCENE).unwrap();
    let mut session = Session::new(Scene::load(&path).unwrap()).unwrap();
    std::fs::write(&path, SCENE.replace("duration = 1", "duration = 2")).unwrap();
    assert!(session.edit(|scene| scene.reload(&[])));
    std::fs::write(&path, "duration = ").unwrap();
    assert!(!session.edit(|scene| scene.reload(&[])));
    assert!(session.error.as_ref().is_some_and(|error| error.to_string().contains("scene.toml:1")));
    assert_eq!(session.duration(), 2.0);
}
