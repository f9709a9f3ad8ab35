//! Setting an exercise, and marking it.

use std::collections::HashMap;

use crate::support::Folder;

fn rows(folder: &Folder) -> HashMap<String, HashMap<String, String>> {
    let rows = csv::Reader::from_path(folder.path("grades.csv")).unwrap().into_deserialize();
    rows.map(Result::unwrap).map(|row: HashMap<String, String>| (row["name"].clone(), row)).collect()
}

#[test]
fn a_new_lesson_is_handed_out_without_its_answer_and_only_the_allowed_changes_are_marked() {
    let folder = Folder::new();
    folder.ok(&["new", "week.toml", "--lesson"]);
    folder.ok(&["check", "week.toml"]);
    folder.ok(&["new", "out.toml", "--from", "week.toml", "--student"]);
    let out = folder.read("out.toml");
    assert!(folder.read("week.toml").contains("slowest pole") && !out.contains("slowest pole") && !out.contains('#'));

    let tuned = out.replace("wn = 8.0", "wn = 14").replace("zeta = 0.3", "zeta = 0.8");
    let student = "[lesson.student]\nname = '=Ada'\nanswer = \"It creeps,\\n<b>slowly</b>.\"";
    folder.write("in/ada/tuned.toml", format!("{tuned}\n{student}"));
    folder.write("in/untouched.toml", &out).write("in/empty.toml", "").write("in/essay.docx", [0x50, 0x4b, 3, 4, 0, 0]);
    folder.write("in/easier.toml", out.replace("overshoot_percent = 5, settling_time = 0.5", "overshoot_percent = 99"));
    folder.write("in/oiled.toml", format!("{out}\n[reality]\ndamping = 9").replace("\"rr\"", "'gone.urdf'"));
    folder.write("in/negative.toml", out.replace("zeta = 0.3", "zeta = -1"));
    assert!(folder.ok(&["grade", "week.toml", "in", "--out", "grades.csv"]).contains("1 of 7 passed"));

    let rows = rows(&folder);
    let cells =
        |name: &str, columns: &[&str]| columns.iter().map(|column| rows[name][*column].clone()).collect::<Vec<_>>();
    let expected = ["passed", "controller.wn=14.0; controller.zeta=0.8", "", "'=Ada", "It creeps,\n<b>slowly</b>."];
    assert_eq!(cells("ada", &["verdict", "taken", "ignored", "student", "answer"]), expected);
    assert_eq!(cells("oiled", &["verdict", "ignored"]), ["failed", "robot.source; reality.damping"]);
    for name in ["oiled", "easier"] {
        assert_eq!(
            cells(name, &["verdict", "overshoot_percent"]),
            cells("untouched", &["verdict", "overshoot_percent"])
        );
    }
    assert!(
        rows["easier"]["ignored"].contains("lesson.challenge") && rows["negative"]["reason"].contains("at least 0")
    );
    assert!(["empty", "essay", "negative"].iter().all(|name| rows[*name]["verdict"] == "unreadable"));

    let run = folder.json(&["run", "in/ada/tuned.toml", "--out", "results"]);
    assert_eq!(run["challenge"]["verdict"], "passed");
    assert_eq!(run["lanes"][0]["metrics"]["settling_time"].as_f64(), rows["ada"]["settling_time"].parse().ok());
    let report = folder.read("results/report.html");
    assert!(report.contains("Challenge passed") && !report.contains("slowly") && !report.contains("Ada"));
    assert!(folder.ok(&["run", "out.toml"]).contains("Challenge failed"));
}

#[test]
fn by_default_only_the_sliders_that_act_on_the_challenged_lane_count() {
    let folder = Folder::new();
    for lesson in ["payload", "overshoot"] {
        folder.ok(&["new", &format!("{lesson}.toml"), "--from", lesson]);
    }
    folder.write("a.toml", folder.read("payload.toml").replace("kp = 100", "kp = 100\nki = 300"));
    assert!(folder.ok(&["grade", "payload", "a.toml"]).contains("ignored: controller.ki"));
    folder.write("b.toml", folder.read("overshoot.toml").replace("[1.2, 150,", "[2.8, 9,").replace("[0.1,", "[0.48,"));
    folder.ok(&["grade", "overshoot", "b.toml", "--out", "grades.csv"]);
    assert_eq!([&rows(&folder)["b"]["verdict"], &rows(&folder)["b"]["ignored"]], ["passed", "controller.kp.1"]);
    assert!(folder.refusal(&["grade", "overshoot", "b.toml", "--out", "b.toml"]).contains("ends in .csv"));
    assert!(folder.refusal(&["grade", "jacobian", "b.toml"]).contains("no challenge"));
}

#[test]
fn check_finds_a_slip_in_an_equation_a_symbol_or_a_key_that_may_change() {
    let folder = Folder::new();
    for (keys, help) in [
        ("lesson.equation = 't = {setling_time:ms}'", "`settling_time`"),
        ("lesson.equation = '{q3}'", "{q3}"),
        ("lesson.symbols = ['kp']", "no symbol `kp`"),
        ("lesson.challenge = { text = '', may_change = ['controller.kpp'] }", "`kp`"),
    ] {
        let message = folder.write("a.toml", format!("robot.source = 'rr'\n{keys}")).refusal(&["check", "a.toml"]);
        assert!(message.contains(help) && message.contains("a.toml:2"), "{message}");
    }
}

#[test]
fn the_glossary_explains_everything_and_is_the_one_in_the_docs() {
    let glossary = Folder::new().ok(&["list", "--glossary"]);
    assert!(!glossary.contains("|  |"), "{glossary}");
    assert!(glossary == include_str!("../../docs/glossary.md"), "run `armlab list --glossary > docs/glossary.md`");
}

#[test]
fn the_course_names_only_lessons_that_there_are() {
    let list = Folder::new().ok(&["list"]);
    let named: Vec<_> = include_str!("../../docs/course.md").split("?scene=").skip(1).collect();
    assert!(named.len() >= 12);
    for name in named.iter().filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next()) {
        assert!(list.contains(&format!("  {name} ")), "{name}");
    }
}

#[test]
fn a_typed_law_is_marked_on_every_case_with_only_the_names_allowed() {
    let exercise = "duration = 0.5\nworld.engine = 'exact'\nrobot = { source = 'pendulum', start = 0 }
        controller = { kind = 'formula', formula = 'tau = 0' }
        [lesson.challenge]\ntext = 'Hold it.'\nat_most = { steady_error = 1e-3 }
        may_change = ['controller.formula']\nmay_use = ['q']\ncases = [{ robot.start = 1 }]";
    let folder = Folder::new();
    folder.write("exercise.toml", exercise);
    let hand_ins = [
        ("derived", "4.905 * cos(q)", "passed", ""),
        ("one_pose", "4.905", "failed", "with robot.start = 1, steady_error is"),
        ("borrowed", "g", "failed", "may not use g"),
        ("broken", "1 / q", "failed", "line 1 of the formula"),
        ("misspelt", "cosine(q)", "unreadable", "no function `cosine`"),
    ];
    for (name, torque, ..) in hand_ins {
        // Nor does it help to drop the cases from one's own copy.
        let text = exercise.replace("tau = 0", &format!("tau = {torque}")).replace("cases =", "# cases =");
        folder.write(&format!("in/{name}.toml"), text);
    }
    folder.ok(&["grade", "exercise.toml", "in", "--out", "grades.csv"]);
    let rows = rows(&folder);
    for (name, _, verdict, reason) in hand_ins {
        assert!(rows[name]["verdict"] == verdict && rows[name]["reason"].contains(reason), "{:?}", rows[name]);
    }
    for (wrong, word) in [("may_use = ['qq']", "`q`"), ("cases = [{ robot.strat = 1 }]", "cases.0")] {
        let message = folder.refusal(&["check", "exercise.toml", "--set", &format!("lesson.challenge.{wrong}")]);
        assert!(message.contains(word), "{message}");
    }
}
