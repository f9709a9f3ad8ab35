//! What every command promises of the files that it writes, and of the warnings in them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::support::Folder;

const SERVOS: &str = "duration = 2\nworld.engine = 'exact'\nrobot.source = 'pendulum'\n\
    task.kind = 'excite'\nservo.preset = 'sts3215'\n";
const STEP: &str = "duration = 0.05\nworld.engine = 'exact'\nrobot.source = 'pendulum'\nreality.delay = 0.002\n";
const ARM: &str = "convention = 'standard'\n[[joint]]\na = 0.6\nmass = 3\n";

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        found.insert(path.clone(), std::fs::read(&path).unwrap_or_default());
        if path.is_dir() {
            found.append(&mut contents(&path));
        }
    }
    found
}

#[track_caller]
fn refuses_and_changes_nothing(folder: &Folder, line: &str, cause: &str) {
    let before = contents(&folder.path(""));
    let message = folder.refusal(&words(line));
    assert!(message.contains(cause), "{line}: {message}");
    assert!(contents(&folder.path("")) == before, "{line}");
}

#[test]
fn a_command_works_twice_but_never_replaces_what_the_user_has_put_in_its_folder() {
    for (line, written) in [
        ("run s.toml --out o", &["o/main.csv", "o/summary.json", "o/scene.toml", "o/report.html"][..]),
        ("effects s.toml --out o", &["o/effects.html", "o/effects.json"]),
        ("sweep s.toml --seeds 2 --out o", &["o/results.csv", "o/means.csv", "o/report.html"]),
        ("export s.toml --out o", &["o/meta/info.json", "o/data/chunk-000/file-000.parquet"]),
        ("new n.toml", &["n.toml"]),
    ] {
        let folder = Folder::new();
        folder.write("s.toml", STEP).ok(&words(line));
        folder.ok(&words(line));
        for name in written {
            let ours = std::fs::read(folder.path(name)).unwrap();
            refuses_and_changes_nothing(folder.write(name, [&ours[..], b"\n# mine"].concat()), line, name);
            folder.write(name, ours);
        }
    }
}

#[test]
fn no_output_replaces_an_input_even_one_that_armlab_wrote() {
    let folder = Folder::new();
    folder.write("s.toml", STEP).ok(&words("run s.toml --out o"));
    folder.write("replay.toml", format!("{STEP}task = {{ kind = 'replay', log = 'o/main.csv' }}"));
    refuses_and_changes_nothing(&folder, "run replay.toml --out o/../o", "one of the inputs");
    refuses_and_changes_nothing(folder.write("arm", ARM), "workspace ./arm --out arm", "one of the inputs");
    refuses_and_changes_nothing(
        folder.write("in/ann/a.csv", "1"),
        "grade overshoot in --out in/ann/a.csv",
        "one of the inputs",
    );
}

#[test]
fn a_file_holds_what_its_extension_says() {
    let folder = Folder::new();
    folder.write("s.toml", STEP);
    for (line, extension) in [
        ("new a.urdf", ".toml"),
        ("workspace rr --out a.json", ".csv"),
        ("grade overshoot s.toml --out a.xlsx", ".csv"),
        #[cfg(feature = "gui")]
        ("view s.toml --screenshot a.jpg", ".png"),
        #[cfg(feature = "gui")]
        ("view s.toml --clip a.mp4", ".gif"),
    ] {
        refuses_and_changes_nothing(&folder, line, &format!("ends in {extension}"));
    }
}

#[test]
fn a_fit_replaces_its_own_report_but_no_other_page_and_none_of_its_logs() {
    let folder = Folder::new();
    folder.write("s.toml", SERVOS).ok(&words("export s.toml --episodes 2 --out d"));
    let line = "fit pendulum d --out twin.toml";
    refuses_and_changes_nothing(folder.write("twin.html", "<p>mine"), line, "twin.html");
    refuses_and_changes_nothing(&folder, "fit pendulum d --out d/meta/info.json", "one of the inputs");
    refuses_and_changes_nothing(&folder, "fit pendulum d --out a.urdf", "ends in .toml");
    folder.ok(&words(&format!("{line} --report twin.html")));
    folder.ok(&words(line));
}

#[test]
fn grades_may_be_kept_among_the_hand_ins() {
    let folder = Folder::new();
    folder.ok(&words("new in/ann.toml --from overshoot --student"));
    let line = words("grade overshoot in --out in/grades.csv");
    assert_eq!(folder.ok(&line), folder.ok(&line));
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_folder_as_it_was_and_no_new_one() {
    let folder = Folder::new();
    folder.write("s.toml", SERVOS);
    for command in ["export s.toml --fps 500", "run s.toml"] {
        let name = words(command)[0];
        folder.ok(&words(&format!("{command} --out {name}")));
        let before = contents(&folder.path(""));
        for out in [name, "new/folder"] {
            let script = format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" {command} --seed 7 --out {out}");
            let mut shell = std::process::Command::new("sh");
            let done = shell.args(["-c", &script, env!("CARGO_BIN_EXE_armlab")]).current_dir(folder.path("")).output();
            assert!(String::from_utf8_lossy(&done.unwrap().stderr).contains("cannot write"));
            assert!(contents(&folder.path("")) == before, "{script}");
        }
    }
}

#[test]
fn a_copy_in_another_folder_finds_its_robot_after_both_have_moved() {
    let folder = Folder::new();
    folder.write("a/arm.toml", ARM).write("a/week.toml", "duration = 0.01\nrobot.source = 'arm.toml'");
    folder.ok(&words("new a/out/copy.toml --from a/week.toml"));
    folder.ok(&words("new a/out/student.toml --from a/week.toml --student"));
    folder.ok(&words("new a/out/fresh.toml --robot a/arm.toml"));
    std::fs::rename(folder.path("a"), folder.path("b")).unwrap();
    for name in ["copy", "student", "fresh"] {
        folder.ok(&["check", &format!("b/out/{name}.toml")]);
    }
}

#[test]
fn every_report_has_the_warnings_and_nothing_private() {
    let folder = Folder::new();
    let private = "lesson = { answer = 'secret 1', student = { name = 'secret 2', answer = 'secret 3' } }";
    let scene = STEP.replace("pendulum", "arm.toml") + "controller.stiffness = 5\n" + private;
    folder.write("my secret/s.toml", scene).write("my secret/arm.toml", ARM);
    let varied = format!("robot.source={}", folder.path("my secret/arm.toml").display());
    for (command, files) in [
        (&["run"][..], &["report.html", "summary.json"][..]),
        (&["effects"], &["effects.html"]),
        (&["sweep", "--vary", &varied], &["report.html"]),
    ] {
        folder.ok(&[command, &["my secret/s.toml", "--out", command[0]]].concat());
        for file in files {
            let text = folder.read(&format!("{}/{file}", command[0]));
            assert!(text.contains("`controller.stiffness`") && !text.contains("secret"), "{command:?} {file}");
        }
    }
    for scene in ["run/scene.toml", "sweep/scene.toml"].map(|name| folder.read(name)) {
        assert!(scene.contains("\"../my secret/arm.toml\"") && scene.matches("secret").count() == 1, "{scene}");
    }
}

#[test]
fn a_handout_loses_its_comments_and_no_hash_in_a_text() {
    let folder = Folder::new();
    folder.write(
        "s.toml",
        "# kp = 900\ntitle = 'Week #6'  # is easy\nabout = '''\n# stays\n'''\nrobot.source = 'rr'\n# end",
    );
    folder.ok(&words("new h.toml --from s.toml --student"));
    assert_eq!(folder.read("h.toml"), "title = 'Week #6'\nabout = '''\n# stays\n'''\nrobot.source = 'rr'\n");
}

#[test]
fn a_sweep_says_when_a_mean_leaves_runs_out_or_the_seeds_change_nothing() {
    let folder = Folder::new();
    folder.write(
        "s.toml",
        "duration = 0.5\nworld.engine = 'exact'\nrobot.source = 'slider'\ntask = { kind = 'step', to = 0.01 }",
    );
    let table = folder.ok(&words("sweep s.toml --vary controller.wn=1,40 --seeds 2 --out o"));
    assert!(
        table.contains("(2 of 4 runs)")
            && folder.read("o/figures/settling_time-by-controller.wn.svg").contains("2 of 4")
    );
    assert!(folder.read("o/report.html").contains("every seed gave the same"));
}

#[test]
fn a_sweep_keeps_each_runs_warning_through_shards() {
    let folder = Folder::new();
    let stuck = "duration = 1\nworld.engine = 'exact'\nrobot.source = 'slider'\ntask = { kind = 'step', to = 0.1 }\n\
        controller = { kind = 'pid', kp = 100, ki = 1, kd = 20 }";
    folder.write("s.toml", stuck);
    for shard in 0..2 {
        folder.ok(&words(&format!("sweep s.toml --vary reality.friction=0,50 --shard {shard}/2 --out part{shard}")));
    }
    let alone = &folder.json(&words("run s.toml --set reality.friction=50"))["lanes"][0]["warnings"][0];
    let overview = folder.json(&words("merge part0 part1 --out all"));
    assert!(overview["warnings"][0].as_str().unwrap().contains("1 of 2 runs"), "{overview}");
    let rows = csv::Reader::from_path(folder.path("all/results.csv")).unwrap().into_deserialize();
    let rows: Vec<BTreeMap<String, String>> = rows.map(Result::unwrap).collect();
    assert!(rows[0]["warnings"].is_empty() && rows[1]["warnings"].contains(alone.as_str().unwrap()));
}
