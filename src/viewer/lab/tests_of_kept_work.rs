//! Nothing that a student has done is lost: to a link, to another window, or to closing this one.

use std::cell::RefCell;
use std::rc::Rc;

use super::Lab;
use super::notebook::Storage;
use crate::scene::link::{self, Link};
use crate::scene::{Scene, Student};

type Shared = Rc<RefCell<Option<String>>>;

impl Storage for RefCell<Option<String>> {
    fn read(&self) -> Result<Option<String>, String> {
        Ok(self.borrow().clone())
    }

    fn write(&self, text: &str) -> Result<(), String> {
        self.replace(Some(text.to_owned()));
        Ok(())
    }
}

const HANDOUT: &str = "robot.source = 'rr'\nlesson = { question = 'Why?', answer = 'Because.' }";

fn window(scene: Scene, storage: &Shared) -> Lab {
    let lab = Lab::new(scene, Vec::new()).unwrap().remembering_in(storage.clone());
    assert!(lab.session.error.is_none(), "{:?}", lab.session.error);
    lab
}

fn visit(address: &str, storage: &Shared) -> Lab {
    window(Link::parse(address).scene().unwrap(), storage)
}

impl Lab {
    fn set_seed(&mut self, seed: i64) {
        self.session.set(None, "seed", seed);
        self.session.end_gesture();
        self.keep_work();
    }

    fn write_answer(&mut self, answer: &str) {
        self.session.type_in(Student { name: "Ada".into(), answer: answer.into() });
        self.keep_work();
    }

    fn work(&self) -> (u64, &str) {
        (self.session.run().setup.seed, self.session.shown.lesson.student.as_ref().map_or("", |it| &it.answer))
    }

    fn address(&self) -> String {
        link::write("", &self.session.scene).unwrap()
    }

    fn choose(&mut self, is_own: bool) {
        let version = self.other_versions().find(|version| version.is_own == is_own).cloned();
        self.open_version(&version.unwrap());
    }
}

#[test]
fn a_teachers_link_is_kept_beside_the_students_edits_and_answer() {
    let mut teacher = visit("?scene=overshoot", &Shared::default());
    teacher.set_seed(9);
    for address in [teacher.address(), "?scene=overshoot&set=seed=9".to_owned()] {
        let storage = Shared::default();
        let mut first = visit("?scene=overshoot", &storage);
        first.set_seed(7);
        first.write_answer("Mine");

        let mut lab = visit(&address, &storage);
        assert!(lab.work() == (9, "Mine") && lab.course.is_choosing);
        lab.turn_page(1);
        lab.turn_page(-1);
        assert!(lab.work() == (7, "Mine") && lab.course.is_choosing);
        lab.choose(false);
        assert_eq!(lab.work(), (9, "Mine"));
        lab.set_seed(10);
        lab.choose(true);
        assert_eq!(lab.work(), (7, "Mine"));
    }
}

#[test]
fn a_reload_goes_on_with_the_same_version_and_has_both_answers_though_the_address_has_neither() {
    let handout = link::write("", &Scene::parse(HANDOUT).unwrap()).unwrap();
    for address in ["?scene=overshoot", &handout] {
        let storage = Shared::default();
        let mut lab = visit(address, &storage);
        lab.write_answer("Mine");
        for seed in 1..4 {
            lab.set_seed(seed);
            let before = lab.session.scene.to_toml();
            lab = visit(&lab.address(), &storage);
            assert!(lab.session.scene.to_toml() == before && !lab.course.is_choosing);
        }
        assert_eq!(visit(address, &storage).work(), (3, "Mine"));
    }
    let storage = Shared::default();
    let mut teacher = visit("", &storage);
    teacher.open(Scene::parse(HANDOUT));
    teacher.set_seed(1);
    assert_eq!(visit(&teacher.address(), &storage).session.shown.lesson.answer.unwrap(), "Because.");
}

#[test]
fn two_windows_on_one_lesson_do_not_undo_each_others_work() {
    let storage = Shared::default();
    visit("?scene=overshoot", &storage).set_seed(1);
    let [mut one, mut other, mut idle] = [(); 3].map(|()| visit("?scene=overshoot", &storage));
    one.set_seed(2);
    one.write_answer("Mine");
    other.set_seed(3);
    idle.turn_page(1);
    let mut lab = visit("?scene=overshoot", &storage);
    assert_eq!((lab.work(), lab.other_versions().count()), ((3, "Mine"), 1));
    lab.choose(true);
    assert_eq!(lab.work(), (2, "Mine"));
}

#[test]
fn a_handout_keeps_its_answer_through_closing_saving_and_correcting_but_a_hand_in_has_its_own() {
    let (storage, folder) = (Shared::default(), tempfile::tempdir().unwrap());
    let path = folder.path().join("handout.toml");
    let open = |text: &str| {
        std::fs::write(&path, text).unwrap();
        window(Scene::load(&path).unwrap(), &storage)
    };
    let mut lab = open(HANDOUT);
    lab.set_seed(7);
    lab.write_answer("Mine");
    assert_eq!(open(HANDOUT).work(), (7, "Mine"));
    assert_eq!(open(HANDOUT).session.scene.path(), Some(path.as_path()));
    assert_eq!(open(&format!("seed = 2\n{HANDOUT}")).work(), (2, "Mine"));

    let saved = lab.session.scene.to_text(folder.path()).unwrap();
    open(&saved).write_answer("Mine, and more");
    assert_eq!(open(&saved).work(), (7, "Mine, and more"));
    assert_eq!(open(&saved.replace("Mine", "Theirs")).work(), (7, "Theirs"));

    open("robot.source = 'rr'").set_seed(7);
    assert_eq!(open("robot.source = 'rr'").work(), (0, ""), "a scene that sets no work opens as it is written");
}

#[test]
fn a_course_that_is_saved_as_a_file_opens_on_another_machine() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("course.json");
    let mut home = visit("?scene=overshoot", &Shared::default());
    home.set_seed(7);
    home.write_answer("Mine");
    home.run_file_action(super::files::FileAction::SaveCourse, &path);
    let storage = Shared::default();
    visit("?scene=damping", &storage).open_files(Ok(vec![path]));
    assert_eq!(visit("?scene=overshoot", &storage).work(), (7, "Mine"));
}

#[test]
fn a_damaged_notebook_is_left_as_it_is() {
    let storage = Shared::new(RefCell::new(Some("{ damaged".into())));
    let mut lab = Lab::new(Scene::load("overshoot").unwrap(), Vec::new()).unwrap().remembering_in(storage.clone());
    assert!(lab.session.error.is_some());
    lab.set_seed(7);
    assert_eq!(storage.borrow().as_deref(), Some("{ damaged"));
}

#[test]
fn each_thing_to_try_starts_afresh_and_leaves_the_students_own_edits_stored() {
    let storage = Shared::default();
    let mut lab = visit("?scene=overshoot", &storage);
    lab.set_seed(7);
    lab.write_answer("Mine");
    let things = lab.session.shown.lesson.things_to_try.clone();
    for thing in [&things[0], &things[1], &things[0]] {
        lab.session.try_out(thing);
        lab.keep_work();
        let from_scratch = Scene::load("overshoot").unwrap().trying(thing).unwrap();
        assert_eq!(lab.session.scene.clone().unsigned().to_toml(), from_scratch.to_toml());
    }
    assert_eq!((lab.work(), visit("?scene=overshoot", &storage).work()), ((0, "Mine"), (7, "Mine")));
}
