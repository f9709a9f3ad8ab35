//! From what a site downloads to a row for each student.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};

use crate::support::Folder;

/// ζ = kd / 20, so it overshoots by under 5 % from kd = 13.8 on.
const EXERCISE: &str = "duration = 1\nworld = { engine = 'exact', timestep = 0.002 }\nrobot.source = 'slider'\n\
    task = { kind = 'step', to = 0.5 }\ncontroller = { kind = 'pid', kp = 100, kd = 2 }\n\
    view.slider = [{ key = 'controller.kd', min = 0, max = 30 }]\n\
    lesson.challenge = { text = 'Calm it.', at_most = { overshoot_percent = 5, peak_torque = 60 } }\n";

fn tuned(kd: u32) -> Vec<u8> {
    EXERCISE.replace("kd = 2 ", &format!("kd = {kd} ")).into()
}

fn signed(kd: u32, name: &str) -> Vec<u8> {
    [tuned(kd), format!("lesson.student.name = '{name}'").into()].concat()
}

fn zip(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

type Row = BTreeMap<String, String>;

fn graded(folder: &Folder, more: &[&str]) -> Vec<Row> {
    if !folder.path("week.toml").exists() {
        folder.write("week.toml", EXERCISE);
    }
    folder.ok(&[&["grade", "week.toml", "--out", "marks.csv"], more].concat());
    assert!(folder.read("marks.csv").starts_with('\u{feff}'));
    csv::Reader::from_path(folder.path("marks.csv")).unwrap().into_deserialize().map(Result::unwrap).collect()
}

fn marks(rows: &[Row]) -> Vec<String> {
    rows.iter().map(|row| format!("{} {} {}", row["name"], row["verdict"], row["mark"])).collect()
}

#[test]
fn moodles_zip_gives_a_row_a_student_and_the_roster_adds_the_absent() {
    let folder = Folder::new();
    let inner =
        zip(&[("work/week.toml", tuned(20)), ("work/arm.urdf", "<robot/>".into()), ("__MACOSX/a.toml", vec![0])]);
    let download = zip(&[
        ("Ann Lee_101_assignsubmission_file_/week.toml", tuned(5)),
        ("Ann Lee_101_assignsubmission_file_/week (1).toml", tuned(20)),
        ("Ann Lee_101_assignsubmission_onlinetext_/onlinetext.html", "<p>Done".into()),
        ("Ann Lee_102_assignsubmission_file_/week.toml", tuned(2)),
        ("Zoë Ng_103_assignsubmission_file_/mine.zip", inner),
        ("Bo Wu_104_assignsubmission_file_essay.docx", vec![0]),
        ("Cy Ott_105_assignsubmission_file_/week.toml", tuned(5)),
    ]);
    let rows = graded(folder.write("all.zip", download), &["all.zip"]);
    let expected = [
        "Ann Lee (101) passed 1",
        "Ann Lee (102) failed 0",
        "Bo Wu unreadable 0",
        "Cy Ott failed 0.5",
        "Zoë Ng passed 1",
    ];
    assert_eq!(marks(&rows), expected);
    assert!(rows[1]["reason"].contains("untouched") && rows[2]["reason"].contains("essay.docx"));

    let roster =
        "Identifier;Full name\nParticipant 102;Ann Lee\nParticipant 101;Ann Lee\nParticipant 9;Di Day\n;Ng, Zoë\n";
    let rows = graded(folder.write("class.csv", roster), &["all.zip", "--roster", "class.csv"]);
    let listed = [
        "Ann Lee (Participant 102) failed 0",
        "Ann Lee (Participant 101) passed 1",
        "Di Day missing 0",
        "Ng, Zoë passed 1",
    ];
    assert_eq!(marks(&rows[..4]), listed);
    assert!(rows.len() == 6 && rows[4..].iter().all(|row| row["reason"].starts_with("not on the roster")));
}

#[test]
fn blackboard_and_canvas_give_the_latest_try_whatever_the_order_of_the_files() {
    let folder = Folder::new();
    folder.write("b/Week_6_a_lee_attempt_2026-03-02-09-00-00_a.toml", tuned(20));
    folder.write("b/Week_6_a_lee_attempt_2026-03-01-12-00-00_z.toml", tuned(5));
    folder.write("b/Week_6_a_lee_attempt_2026-03-01-12-00-00.txt", "Name: Ann Lee (a_lee)");
    folder.write("b/Week_6_b_lee_attempt_2026-03-01-12-00-00_week.toml.txt", tuned(5));
    assert_eq!(marks(&graded(&folder, &["b"])), ["a_lee passed 1", "b_lee failed 0.5"]);

    folder.write("c/leeann_LATE_1234_1000_week-1.toml", tuned(20)).write("c/leeann_1234_999_week.toml", tuned(5));
    folder.write("class.csv", "Student,ID\n    Points Possible,\n\"Lee, Ann\",1234\n\"Wu, Bo\",77\n");
    assert_eq!(marks(&graded(&folder, &["c", "--roster", "class.csv"])), ["Lee, Ann passed 1", "Wu, Bo missing 0"]);
}

#[test]
fn plain_folders_and_zips_are_students_unless_they_hold_a_class() {
    let folder = Folder::new();
    let class = [
        ("week 6/ann/mine.toml", tuned(20)),
        ("week 6/ann/week.toml", tuned(2)),
        ("week 6/bo.zip", zip(&[("../../week.toml", tuned(5))])),
        ("week 6/cy.toml", signed(5, "Cy")),
        ("week 6/cy-2.toml", signed(20, "Cy")),
        ("week 6/group/di.toml", signed(20, "Di")),
        ("week 6/group/ed.toml", signed(5, "Ed")),
        ("week 6/index.html", "<p>".into()),
    ];
    let expected = ["ann passed 1", "bo failed 0.5", "cy passed 1", "di passed 1", "ed failed 0.5"];
    assert_eq!(marks(&graded(folder.write("all.zip", zip(&class)), &["all.zip"])), expected);
    for (name, bytes) in &class {
        folder.write(&format!("in/{name}"), bytes);
    }
    assert_eq!(marks(&graded(&folder, &["in"])), expected);
}

#[test]
fn a_zip_past_a_limit_or_naming_a_file_is_one_unreadable_row() {
    let folder = Folder::new();
    let open = EXERCISE.replace("text =", "may_change = ['controller'], text =");
    let deep = (0..4).fold(tuned(20), |inside, _| zip(&[("a.zip", inside)]));
    let naming = open.replace("kd = 2 ", "kd = 20, model = 'private.urdf' ");
    folder.write("week.toml", &open).write("private.urdf", "<secret");
    folder
        .write("in/big.zip", zip(&[("a.toml", vec![b' '; 5 << 20])]))
        .write("in/cut.zip", &zip(&[("a.toml", tuned(20))])[..60]);
    folder
        .write("in/deep.zip", deep)
        .write("in/naming.zip", zip(&[("a.toml", naming.into())]))
        .write("in/sound.toml", tuned(20));
    let rows = graded(&folder, &["in"]);
    for (row, cause) in rows.iter().zip(["4 MiB", "cannot be read", "one inside another", "names a file"]) {
        assert!(row["verdict"] == "unreadable" && row["reason"].contains(cause), "{row:?}");
    }
    assert_eq!(marks(&rows[4..]), ["sound passed 1"]);
}

#[test]
fn a_value_past_its_slider_earns_nothing_unless_the_teacher_allows_it() {
    let folder = Folder::new();
    let rows = graded(folder.write("a.toml", tuned(31)), &["a.toml"]);
    assert!(marks(&rows) == ["a failed 0"] && rows[0]["reason"].contains("from 0 to 30"));
    folder.write("week.toml", EXERCISE.replace("text =", "past_sliders = true, text ="));
    assert_eq!(marks(&graded(&folder, &["a.toml"])), ["a passed 1"]);
}

#[test]
fn check_and_a_sweep_find_the_share_of_the_slider_that_theory_gives() {
    let folder = Folder::new();
    let found = &folder.write("week.toml", EXERCISE).json(&["check", "week.toml"])["challenge"];
    let share = found["passed"].as_f64().unwrap() / found["sampled"].as_f64().unwrap();
    assert!((share - (30.0 - 13.8) / 30.0).abs() < 0.02, "{found}");
    let best = found["best"][0].as_str().unwrap();
    assert_eq!(folder.json(&["run", "week.toml", "--set", best])["challenge"]["verdict"], "passed");

    folder.ok(&["sweep", "week.toml", "--vary", "controller.kd=13,15", "--out", "out"]);
    let rows = csv::Reader::from_path(folder.path("out/results.csv")).unwrap().into_deserialize();
    assert_eq!(
        rows.map(|row: csv::Result<Row>| row.unwrap()["verdict"].clone()).collect::<Vec<_>>(),
        ["failed", "passed"]
    );

    folder.write("short.toml", EXERCISE.replace("max = 30", "max = 12"));
    assert_eq!(folder.json(&["check", "short.toml"])["challenge"]["can_be_met"], false);
}
