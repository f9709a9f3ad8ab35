//! The editor, driven by clicks and keys.

use bevy_egui::egui::{Context, Event, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, Shape as Drawn, vec2};

use super::*;
use crate::scene::Scene;
use crate::viewer::theme;

struct Window {
    context: Context,
    editor: Editor,
    session: Session,
    /// Each text of the last frame, and its middle.
    texts: Vec<(String, Pos2)>,
}

impl Window {
    fn new(scene: Scene) -> Self {
        let (context, session) = (Context::default(), Session::new(scene).unwrap());
        theme::install(&context, false);
        let mut window = Self { context, editor: Editor::default(), session, texts: Vec::new() };
        window.frames(Vec::new());
        window
    }

    /// One with `events`, and two to settle.
    fn frames(&mut self, events: Vec<Event>) {
        for events in [events, Vec::new(), Vec::new()] {
            let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(350.0, 900.0)));
            let input = RawInput { screen_rect, events, ..RawInput::default() };
            let mut output = self.context.run_ui(input, |ui| self.editor.show(ui, &mut self.session));
            output.textures_delta.clear();
            self.session.end_gesture();
            let text = |shape: &Drawn| match shape {
                Drawn::Text(text) => Some((text.galley.text().to_owned(), text.visual_bounding_rect().center())),
                _ => None,
            };
            self.texts = output.shapes.iter().filter_map(|it| text(&it.shape)).collect();
        }
    }

    fn shows(&self, words: &str) -> bool {
        self.texts.iter().any(|(text, _)| text.contains(words))
    }

    fn click(&mut self, words: &str) {
        let pos = self.texts.iter().find(|(text, _)| text.contains(words)).expect(words).1;
        let button =
            |pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE };
        self.frames(vec![Event::PointerMoved(pos)]);
        self.frames(vec![button(true), button(false)]);
    }

    /// Pastes over the whole formula.
    fn write(&mut self, formula: &str) {
        self.click("tau");
        let all =
            Event::Key { key: Key::A, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::COMMAND };
        self.frames(vec![all, Event::Paste(formula.into())]);
    }

    fn running(&self) -> &str {
        &self.session.run().setup.tuning.formula().unwrap().source
    }
}

#[test]
fn a_mistake_is_explained_while_the_last_good_law_runs_on_and_an_unknown_name_can_become_a_slider() {
    let scene = "robot.source = 'slider'\ntask = { kind = 'step', to = 0.5 }\ncontroller = { kind = 'formula', formula = 'tau = 0' }";
    let mut window = Window::new(Scene::parse(scene).unwrap());
    window.write("e = q_ref - q\ntau = e^2");
    assert!(window.shows("Line 2") && window.shows("`**`") && window.running() == "tau = 0");

    window.write("e = q_ref - q\ntau = 3 * gain * e");
    window.click("Make gain a parameter");
    assert_eq!((window.running(), window.session.run().now().torque[0]), ("e = q_ref - q\ntau = 3 * gain * e", 1.5));
    assert!(window.shows("0.500") && window.shows("1.500"), "each line's value is beside it");
    assert!(window.texts.iter().any(|(text, _)| text == "gain"), "it has a slider");

    window.write("tau = 2 * ");
    window.click("a_ref");
    assert_eq!(window.running(), "tau = 2 * a_ref");
    window.session.undo();
    window.frames(Vec::new());
    assert!(window.shows("3 * gain * e"));
}

#[test]
fn a_built_in_law_that_is_edited_as_a_formula_moves_the_arm_as_it_did() {
    for law in
        ["kind = 'none'", "kind = 'pid'", "kind = 'pd_gravity', wn = [9, 7]", "wn = 9", "kp = 80, ki = 9, kd = 5"]
    {
        let scene = format!(
            "duration = 0.2\nworld.engine = 'exact'\ncontroller = {{ {law} }}
            robot = {{ source = 'rr', damping = [0.3, 0.1], spring = 2, friction = 0.2, armature = 0.1, effort = 0 }}
            task = {{ kind = 'sine', amplitude = 0.3, frequency = 1 }}"
        );
        let mut window = Window::new(Scene::parse(&scene).unwrap());
        window.session.run_to(0.2);
        let before = window.session.run().now().state.q.clone();
        window.click("Edit as a formula");
        window.session.run_to(0.2);
        let run = window.session.run();
        assert!(window.running().contains("tau") && run.setup.warnings().is_empty(), "{law}");
        assert!(run.now().state.q.iter().zip(before).all(|(now, before)| (now - before).abs() < 1e-9), "{law}");
    }
}

#[test]
fn the_window_holds_a_law_to_the_challenges_names_and_cases() {
    let scene = "duration = 1\nworld.engine = 'exact'\nrobot = { source = 'pendulum', start = 0 }
        controller = { kind = 'formula', formula = 'tau = 0' }
        [lesson.challenge]\ntext = 'Hold it.'\nat_most = { steady_error = 1e-3 }\nmay_use = ['q']
        cases = [{ 'robot.start' = 1 }]";
    let mut window = Window::new(Scene::parse(scene).unwrap());
    assert!(!window.shows("q_ref"), "only the names allowed are on offer");
    for (formula, objection) in
        [("tau = g", Some("may not use g")), ("tau = 4.905", Some("robot.start = 1")), ("tau = 4.905 * cos(q)", None)]
    {
        window.write(formula);
        window.session.run_to(1.0);
        let (verdict, _) = window.session.verdict().unwrap();
        assert!(verdict.conditions[0].met && verdict.is_passed() == objection.is_none(), "{formula}");
        assert!(objection.is_none_or(|words| verdict.objections[0].contains(words)), "{verdict:?}");
    }
}
