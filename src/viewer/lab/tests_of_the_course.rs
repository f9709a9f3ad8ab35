//! The window as a student and a teacher use it.

use std::time::Duration;

use bevy_egui::egui::epaint::TextShape;
use bevy_egui::egui::{Event, Key, Modifiers, PointerButton, Shape};

use super::*;
use crate::scene::{Plot, Student, built_in};
use crate::viewer::Offscreen;

const FRAME: Duration = Duration::from_millis(17);

fn lesson(name: &str) -> Lab {
    Lab::new(Scene::load(name).unwrap(), Vec::new()).unwrap()
}

fn settle(window: &mut Offscreen, lab: &mut Lab) {
    for _ in 0..3 {
        window.frame(lab, FRAME, Vec::new());
    }
}

fn press(window: &mut Offscreen, lab: &mut Lab, key: Key) {
    let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE };
    window.frame(lab, FRAME, vec![event(true), event(false)]);
    settle(window, lab);
}

/// The texts that are wholly in view.
fn texts(window: &Offscreen) -> Vec<&TextShape> {
    let texts = window
        .shapes
        .iter()
        .filter_map(|it| if let Shape::Text(text) = &it.shape { Some((it.clip_rect, text)) } else { None });
    texts
        .filter(|(clip, text)| clip.expand(1.0).contains_rect(text.visual_bounding_rect()))
        .map(|(_, text)| text)
        .collect()
}

#[test]
fn a_lesson_and_a_scene_of_ones_own_keep_their_edits_and_ticks_when_the_page_is_turned() {
    let (mut window, mut lab) = (Offscreen::new([1280.0, 720.0]), lesson("damping"));
    lab.session.set(Some(0), "robot.damping", 8.0);
    lab.session.type_in(Student { name: "Ada".into(), answer: "It drags.".into() });
    lab.session.run_to(5.5);
    settle(&mut window, &mut lab);
    let edited = lab.session.scene.to_toml();
    press(&mut window, &mut lab, Key::PageDown);
    assert!(lab.session.scene.text().name != "damping" && lab.course.notebook.book.met.iter().eq(["damping"]));
    press(&mut window, &mut lab, Key::PageUp);
    assert_eq!(lab.session.scene.to_toml(), edited);
    lab.start_afresh();
    settle(&mut window, &mut lab);
    assert!(lab.course.notebook.book.versions.is_empty() && lab.session.shown.lesson.student.is_some());
    lab.session.undo();
    assert_eq!(lab.session.scene.to_toml(), edited);

    lab.open(Scene::parse("robot.source = 'rr'"));
    lab.session.set(None, "seed", 7);
    press(&mut window, &mut lab, Key::PageDown);
    press(&mut window, &mut lab, Key::PageUp);
    assert_eq!(lab.session.run().setup.seed, 7);
}

#[test]
fn undo_leaves_a_written_answer_alone() {
    let mut session = lesson("damping").session;
    session.set(None, "seed", 7);
    session.sign(Student { name: String::new(), answer: "Mine".into() });
    session.undo();
    assert_eq!((session.run().setup.seed, session.shown.lesson.student.unwrap().answer.as_str()), (0, "Mine"));
}

#[test]
fn an_edit_while_paused_draws_the_whole_run_and_leaves_the_cursor() {
    let mut session = lesson("damping").session;
    session.run_to(0.5);
    session.set(Some(0), "robot.damping", 8.0);
    session.advance(0.0, Duration::MAX);
    assert!(session.verdict().unwrap().0.is_passed() && session.playback.t() == 0.5);
}

#[test]
fn a_lessons_own_pushes_are_not_the_users_to_forget() {
    let mut session = lesson("impedance").session;
    assert!(!session.has_moves());
    session.steer(crate::viewer::session::Handle::Push, nalgebra::Vector3::x());
    session.end_gesture();
    assert!(session.has_moves());
    session.forget_moves();
    assert!(!session.scene.is_edited());
}

#[test]
fn every_challenge_is_in_view_and_no_type_is_under_14_pixels_while_presenting() {
    for (size, is_presenting) in [([1280.0, 720.0], false), ([1024.0, 768.0], true)] {
        let mut window = Offscreen::new(size);
        for name in built_in::names() {
            let mut lab = lesson(name);
            lab.present(is_presenting);
            lab.tab = small::Tab::Panels;
            settle(&mut window, &mut lab);
            let texts = texts(&window);
            let conditions = lab.session.verdict().map_or(0, |(verdict, _)| verdict.conditions.len());
            assert_eq!(texts.iter().filter(|text| text.galley.text().starts_with("… ")).count(), conditions, "{name}");
            for section in texts.iter().flat_map(|text| &text.galley.job.sections).filter(|_| is_presenting) {
                assert!(section.format.font_id.size * window.zoom() >= 14.0, "{name}: {:?}", section.format.font_id);
            }
        }
    }
}

#[test]
fn every_lesson_opens_with_its_task_its_slider_and_one_wide_plot_in_view_and_with_no_warning() {
    for size in [[1366.0, 650.0], [390.0, 750.0]] {
        let mut window = Offscreen::new(size);
        for name in built_in::names() {
            let mut lab = lesson(name);
            settle(&mut window, &mut lab);
            let is_seen = |words: &str| texts(&window).iter().any(|text| text.galley.text().contains(words));
            let first = &lab.session.shown.lesson.things_to_try[0];
            assert!(is_seen(&first.text) && is_seen("Question"), "{name} at {size:?}");
            let keys: Vec<_> = crate::scene::overrides::flatten(&first.set).into_iter().map(|it| it.key).collect();
            let slider = lab.session.shown.view.slider.iter().find(|slider| keys.contains(&slider.key));
            let label = slider.and_then(|slider| slider.label.as_ref()?.split('_').next());
            assert!(label.is_none_or(is_seen), "{name} at {size:?}: {label:?}");
            assert!(lab.session.is_still() || lab.shown_parts().len() == 1, "{name}");
            assert_eq!(warnings::of(&lab.session), Vec::<String>::new(), "{name}");
        }
    }
}

#[test]
fn a_hand_that_is_dragged_to_a_cube_pushes_it_and_stays_on_the_desk() {
    let mut scene = Scene::load("desk").unwrap();
    scene.lanes.truncate(1);
    scene.set("task.speed", "0.001").unwrap();
    let (mut window, mut lab) = (Offscreen::new([1366.0, 768.0]), Lab::new(scene, Vec::new()).unwrap());
    settle(&mut window, &mut lab);
    let (lens, now) = (lab.stage.lenses[0], lab.session.run().now().clone());
    let (hand, cube) = (now.hands[0].unwrap(), now.objects[1]);
    let [from, to] = [hand.centre, cube].map(|point| lens.project(&point).unwrap());
    let press =
        Event::PointerButton { pos: from, button: PointerButton::Primary, pressed: true, modifiers: Modifiers::NONE };
    window.frame(&mut lab, FRAME, vec![Event::PointerMoved(from)]);
    window.frame(&mut lab, FRAME, vec![press]);
    let way = (0..=30_u8).map(|k| from.lerp(to, f32::from(k) / 30.0));
    for pointer in way.chain([to; 15]).chain([lens.tile.center_bottom(); 15]) {
        window.frame(&mut lab, FRAME, vec![Event::PointerMoved(pointer)]);
        assert!(lab.session.run().now().hands[0].unwrap().centre.z > hand.radius - 1e-3);
    }
    assert!((lab.session.run().now().objects[1] - cube).norm() > 0.01);
}

#[test]
fn a_live_value_keeps_its_width_whatever_it_is() {
    let (mut window, mut widths) = (Offscreen::new([1280.0, 720.0]), Vec::new());
    for start in [0.0, -0.3, 1.7, -42.0, 123.0, -4321.0, 77_000.0] {
        let keys = format!(
            "robot = {{ source = 'pendulum', start = {start:?}, limits = [[-1e6, 1e6]] }}\nworld.engine = 'kinematic'"
        );
        let mut lab =
            Lab::new(Scene::parse(&format!("{keys}\nlesson.equation = 'here {{q}} |'")).unwrap(), Vec::new()).unwrap();
        settle(&mut window, &mut lab);
        widths.extend(
            texts(&window)
                .iter()
                .filter(|text| text.galley.text().starts_with("here"))
                .map(|text| text.galley.size().x),
        );
    }
    assert!(widths.len() == 7 && widths.iter().all(|width| (width - widths[0]).abs() < 1.1), "{widths:?}");
}

#[test]
fn every_warning_of_every_lane_is_on_the_screen() {
    let folder = tempfile::tempdir().unwrap();
    let (urdf, scene) = (folder.path().join("arm.urdf"), folder.path().join("scene.toml"));
    let rr = crate::formats::urdf_text("rr").unwrap().0.content;
    std::fs::write(urdf, rr.replace("<inertial>", "<inertail/><colision/><inertial>")).unwrap();
    std::fs::write(&scene, "robot.source = 'rr'\nlane = [{ name = 'a' }, { name = 'b', robot.source = 'arm.urdf' }]")
        .unwrap();
    let (mut window, mut lab) = (Offscreen::new([1280.0, 720.0]), lesson(scene.to_str().unwrap()));
    settle(&mut window, &mut lab);
    let owed = lab.session.runs[1].setup.warnings();
    assert!(owed.len() > 1, "{owed:?}");
    for warning in owed {
        let line = format!("b: {}", warning.replace('`', ""));
        assert!(texts(&window).iter().any(|text| text.galley.text() == line), "{line}");
    }
}

#[test]
fn escape_closes_one_thing_at_a_time() {
    let (mut window, mut lab) = (Offscreen::new([1280.0, 720.0]), lesson("overshoot"));
    press(&mut window, &mut lab, Key::P);
    (lab.help, lab.maximised) = (true, Some(Part::Plot(Plot::Position)));
    for expected in [[false, true, true], [false, false, true], [false; 3]] {
        press(&mut window, &mut lab, Key::Escape);
        assert_eq!([lab.help, lab.maximised.is_some(), lab.is_presenting], expected);
    }
}

#[test]
fn the_syllabus_words_find_their_lessons() {
    let found = |words| {
        built_in::course()
            .into_iter()
            .filter(|entry| menu::matches(entry, words))
            .map(|entry| entry.name)
            .collect::<Vec<_>>()
    };
    assert!(found("pid").contains(&"overshoot") && found("Inverse KINEMATICS").contains(&"ik_methods"));
    assert_eq!(found("ziegler-nichols"), ["ziegler_nichols"]);
}

#[test]
fn a_plot_or_a_panel_is_saved_as_a_drawing_in_which_a_lanes_name_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.svg");
    for part in ["position", "terms", "poles", "bode", "c_space", "equations"] {
        let scene =
            "robot.source = 'rr'\ntask = { kind = 'step', to = 0.4 }\nlane = [{ name = '<a> & b' }, { name = 'c' }]";
        let mut lab = Lab::new(Scene::parse(scene).unwrap(), Vec::new()).unwrap();
        lab.save_figure(Part::named(part).unwrap(), Some(0.5), [1280, 720], &path).unwrap();
        let svg = std::fs::read_to_string(&path).unwrap();
        let document = roxmltree::Document::parse(&svg).unwrap();
        assert!(
            document.descendants().any(|node| node.text().is_some_and(|text| text.to_lowercase().contains("<a> & b"))),
            "{part}"
        );
        assert!(!svg.contains("Lessons") && !svg.contains("NaN") && document.descendants().count() > 40, "{part}");
    }
}

#[test]
fn a_hand_in_needs_a_name_and_keeps_it_and_a_handout_has_none() {
    use super::files::FileAction;
    let folder = tempfile::tempdir().unwrap();
    let mut lab = Lab::new(Scene::load("damping").unwrap(), Vec::new()).unwrap();
    lab.ask(FileAction::HandIn);
    assert!(!lab.files.is_asking());
    let student = Student { name: "Ada".into(), answer: "It drags.".into() };
    lab.session.type_in(student.clone());
    for (action, expected) in [(FileAction::HandIn, Some(student)), (FileAction::SaveForStudents, None)] {
        let path = folder.path().join(format!("{}.toml", expected.is_some()));
        lab.run_file_action(action, &path);
        assert_eq!(Scene::load(&path).unwrap().presentation().unwrap().lesson.student, expected);
    }
}
