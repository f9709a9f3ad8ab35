//! The `armlab` commands in the manual's `sh` blocks, run as a reader would: in order, and each page in a new folder.

// Other systems always have a display, and would open windows.
#![cfg(all(feature = "gui", target_os = "linux"))]

use std::fs;
use std::path::Path;

use crate::support::{Folder, columns, command};

const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

/// An SO-101 on its servos, to stand in for a real one.
const SERVO_ARM: &str = "
    duration = 2
    world = { engine = 'exact', ghost = false }
    robot.source = 'so101'
    servo = { preset = 'sts3215', gain = 2 }
    task = { kind = 'excite', share = 0.4 }";

/// A page's fenced blocks in one language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// The arguments of a page's commands, with `~` as the folder `home`. One that says `SCENE` is only a synopsis.
fn commands(page: &str) -> Vec<Vec<String>> {
    let script = blocks(page, "sh").concat().replace("\\\n", "").replace("~/", "home/");
    let lines = script.lines().filter_map(|line| line.strip_prefix("armlab ")).filter(|line| !line.contains("SCENE"));
    lines.map(|line| shlex::split(line).expect(line)).collect()
}

/// Fewer and shorter runs, and nothing sent to a cluster.
fn shorten(words: &mut Vec<String>) {
    for i in 1..words.len() {
        if ["--seeds", "--episodes"].contains(&words[i - 1].as_str()) {
            words[i] = "2".to_owned();
        }
    }
    if ["sweep", "effects", "export"].contains(&words[0].as_str()) && !words.contains(&"--successes".to_owned()) {
        words.splice(2..2, ["--set", "duration=0.1"].map(String::from));
    }
    if let Some(i) = words.iter().position(|word| word == "--slurm") {
        words.insert(i, "--dry-run".to_owned());
    }
}

/// A built-in robot as a file of the reader's, whose tip has ROS's usual name.
fn write_robot(folder: &Folder, name: &str, built_in: &str) {
    let built_in = format!("{built_in}.xacro");
    for (from, to) in [(built_in.as_str(), name), ("parts.xacro", "parts.xacro"), ("planar.xacro", "planar.xacro")] {
        let text = fs::read_to_string(Path::new(REPOSITORY).join("assets/robots").join(from)).unwrap();
        folder.write(to, text.replace("\"tool\"", "\"tool0\""));
    }
}

/// A log of another program's: some columns of a trace, each renamed and scaled.
fn write_log(folder: &Folder, name: &str, trace: &str, picked: &[(String, String, f64)]) {
    let trace = columns(&folder.path(trace));
    let mut log = csv::Writer::from_path(folder.path(name)).unwrap();
    log.write_record(picked.iter().map(|(name, ..)| name)).unwrap();
    for row in (0..trace["t"].len()).step_by(10) {
        log.write_record(picked.iter().map(|(_, from, scale)| (scale * trace[from][row]).to_string())).unwrap();
    }
}

/// If a word names a file that the manual takes the reader to have, makes one.
fn supply(folder: &Folder, page: &str, word: &str) {
    match word {
        "my.urdf" => write_robot(folder, word, "so101"),
        "arm.urdf" => write_robot(folder, word, "rr"),
        "poses.csv" => {
            folder.write(word, "x,y,z\n0.4,0.2,0.3\n0.3,-0.3,0.5\n");
        }
        "handed_in/" => {
            folder.write("handed_in/first.toml", folder.read("handout.toml"));
        }
        "my_lerobot_folder" | "home/.cache/huggingface/lerobot/me/pick" => {
            folder.write("real.toml", SERVO_ARM).ok(&["export", "real.toml", "--episodes", "2", "--out", word]);
        }
        "monday.csv" | "tuesday.csv" => {
            let scene = "duration = 4\nworld.engine = 'exact'\nrobot.source = 'rr'\ntask.kind = 'excite'";
            let seed = if word == "monday.csv" { "1" } else { "2" };
            folder.write("real.toml", scene).ok(&["run", "real.toml", "--seed", seed, "--out", "real"]);
            let mut picked = vec![("time".to_owned(), "t".to_owned(), 1.0)];
            for (number, joint) in (1..).zip(["shoulder", "elbow"]) {
                picked.push((format!("pos{number}"), format!("q.{joint}"), 1.0));
                picked.push((format!("torque{number}"), format!("tau.{joint}"), 1.0));
            }
            write_log(folder, word, "real/main.csv", &picked);
        }
        "a.csv" | "b.csv" => {
            let seed = if word == "a.csv" { "1" } else { "2" };
            folder.write("real.toml", SERVO_ARM).ok(&["run", "real.toml", "--seed", seed, "--out", "real"]);
            let mut picked = vec![("t".to_owned(), "t".to_owned(), 1.0)];
            for (number, joint) in
                (1..).zip(["shoulder_pan", "shoulder_lift", "elbow_flex", "wrist_flex", "wrist_roll"])
            {
                picked.push((format!("g{number}"), format!("q_ref.{joint}"), 1.0_f64.to_degrees()));
                picked.push((format!("r{number}"), format!("reading.{joint}"), 1.0_f64.to_degrees()));
            }
            write_log(folder, word, "real/main.csv", &picked);
        }
        "recorded.toml" => {
            folder.write(word, blocks(page, "toml").into_iter().find(|scene| scene.contains("0.csv")).unwrap());
            let header = "t,right_hand.x,right_hand.y,right_hand.z,right_elbow.x,right_elbow.y,right_elbow.z";
            for number in [0, 2, 4, 6, 8] {
                let rows = "0,1.5,0,0.3,1.7,0,0.3\n1,1.3,0,0.3,1.5,0,0.3";
                folder.write(&format!("{number}.csv"), format!("{header}\n{rows}\n"));
            }
        }
        _ => {}
    }
}

/// Runs a page's commands, and gives their number. One that needs a window must get as far as asking for it.
fn follow(path: &Path) -> usize {
    let page = fs::read_to_string(path).unwrap();
    let folder = Folder::new();
    let commands = commands(&page);
    for mut words in commands.clone() {
        let typed = words.join(" ");
        let redirected = words.iter().position(|word| word == ">").map(|i| words.split_off(i).remove(1));
        for word in words.iter().filter(|word| !folder.path(word).exists()) {
            supply(&folder, &page, word);
        }
        shorten(&mut words);

        let mut armlab = command();
        armlab.args(&words).current_dir(folder.path("")).env("XDG_STATE_HOME", folder.path("state")).env("PATH", "");
        let output = armlab.output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let is_done = output.status.success() || said.contains("no display to open a window on");
        assert!(is_done, "{}: `armlab {typed}` gave {}\n{said}", path.display(), output.status);
        if let Some(file) = redirected {
            folder.write(&file, output.stdout);
        }
    }
    commands.len()
}

#[test]
fn the_commands_in_the_manual_work() {
    let root = Path::new(REPOSITORY);
    let mut pages = vec![root.join("README.md"), root.join("python/README.md")];
    let files = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    pages.extend(files.filter(|path| path.extension().is_some_and(|extension| extension == "md")));

    let count: usize = pages.iter().map(|page| follow(page)).sum();
    assert!(count >= 30, "only {count} commands were found");
}
