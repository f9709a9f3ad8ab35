//! `armlab sweep` and `armlab merge`.

use std::f64::consts::PI;
use std::fs::File;

use crate::support::{Done, Folder, assert_near, columns, command};

const STEP: &str = "duration = 1.5\nworld.engine = 'exact'\nrobot.source = 'pendulum'\n\
    task = { kind = 'step', to = [0.2] }\ncontroller = { wn = 6, zeta = 0.5 }\n";
const GRID: &str = "sweep step.toml --vary controller.zeta=0.3,0.6 --vary reality.noise=uniform(0,1e-4) --seeds 5";

fn bench() -> Folder {
    let folder = Folder::new();
    folder.write("step.toml", STEP);
    folder
}

fn urdf(mass: u32) -> String {
    format!(
        "<robot name='r'>\n<link name='a'/><link name='b'><inertial><mass value='{mass}'/>\
         <inertia ixx='1' iyy='1' izz='1' ixy='0' ixz='0' iyz='0'/></inertial></link>\n\
         <joint name='j' type='continuous'><parent link='a'/><child link='b'/></joint></robot>"
    )
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

fn grid(folder: &Folder, more: &str) -> Done {
    let done = folder.armlab(&words(&format!("{GRID} {more}")));
    assert_eq!(done.status, 0, "{}", done.stderr);
    done
}

#[track_caller]
fn refuses(folder: &Folder, line: &str, cause: &str) {
    let message = folder.refusal(&words(line));
    assert!(message.contains(cause), "{line}: {message}");
}

#[test]
fn a_varied_key_wins_over_the_lanes_and_gives_the_textbook_overshoot() {
    let folder = bench();
    folder.write("step.toml", format!("{STEP}[[lane]]\nname = 'own'\ncontroller.zeta = 2"));
    folder.ok(&words("sweep step.toml --vary controller.zeta=linspace(0.2,0.6,3) --out out"));
    let table = columns(&folder.path("out/results.csv"));
    assert_eq!(table["controller.zeta"], [0.2, 0.4, 0.6]);
    for (zeta, overshoot) in table["controller.zeta"].iter().zip(&table["overshoot_percent"]) {
        assert_near(*overshoot, 100.0 * (-PI * zeta / (1.0 - zeta * zeta).sqrt()).exp(), 0.5);
    }
}

#[test]
fn a_row_with_its_drawn_value_is_what_run_gives() {
    let folder = bench();
    grid(&folder, "--seed 10 --out out");
    let table = columns(&folder.path("out/results.csv"));
    let [seed, zeta, noise] = ["seed", "controller.zeta", "reality.noise"].map(|column| table[column][7]);
    assert_eq!(seed, 13.0);
    let line = format!("run step.toml --seed {seed} --set controller.zeta={zeta} --set reality.noise={noise:e}");
    assert_eq!(folder.json(&words(&line))["lanes"][0]["metrics"]["rms_error"], table["rms_error"][7]);
}

#[test]
fn hands_and_lists_can_be_varied() {
    let folder = bench();
    folder.write("step.toml", format!("{STEP}[[hand]]\nfrom = [0, 5, 0]\nto = [0, 4, 0]\nat = 0"));
    folder.ok(&words("sweep step.toml --vary hand.0.to=[0,40,0],[0,3,0] --vary hand.radius=0.1,0.3 --out out"));
    let clearance = &columns(&folder.path("out/results.csv"))["min_clearance"];
    assert_near(clearance[2] - clearance[3], 0.2, 1e-9);
    assert!(clearance[0] > clearance[2] + 1.5);
    assert!(folder.read("out/results.csv").contains("main,0,\"[0, 3, 0]\",0.3,ok,"));
}

#[test]
fn threads_shards_and_the_reports_own_command_give_the_same_files() {
    let folder = bench();
    grid(&folder, "--jobs 1 --out one");
    grid(&folder, "--jobs 3 --out three");
    (0..3).for_each(|k| drop(grid(&folder, &format!("--shard {k}/3 --out part{k}"))));
    folder.ok(&words("merge part2 part0 part1 --out merged"));
    let page = folder.read("one/report.html").replace("&#39;", "");
    let command = page.split("<pre>armlab ").nth(1).unwrap().split('<').next().unwrap();
    folder.ok(&words(&command.replace("scene.toml", "one/scene.toml")));
    for other in ["three", "merged", "again"] {
        for file in ["results.csv", "means.csv", "figures/rms_error-by-controller.zeta.svg"] {
            assert_eq!(folder.read(&format!("{other}/{file}")), folder.read(&format!("one/{file}")), "{other}/{file}");
        }
    }
    assert_eq!(folder.read("merged/report.html"), folder.read("one/report.html"));
}

#[test]
fn merge_refuses_missing_and_foreign_shards_and_writes_nothing() {
    let folder = bench();
    grid(&folder, "--shard 0/2 --out first");
    grid(&folder, "--shard 1/2 --set duration=1 --out foreign");
    refuses(&folder, "merge first first --out all", "5 of the 10 runs are missing, from shard 1/2");
    refuses(&folder, "merge first foreign --out all", "not the same experiment");
    refuses(&folder, "merge first nowhere --out all", "nowhere");
    assert!(!folder.path("all").exists());
}

#[test]
fn torn_and_damaged_records_are_run_again_and_no_others() {
    let folder = bench();
    grid(&folder, "--out out");
    let whole = folder.read("out/results.csv");
    let mut bytes = std::fs::read(folder.path("out/runs.bin")).unwrap();
    bytes[20] ^= 1;
    folder.write("out/runs.bin", &bytes[..bytes.len() * 3 / 4]).write("out/results.csv", "");
    assert!(grid(&folder, "--out out").stderr.contains("6 of the 10 runs are already done"));
    assert_eq!(folder.read("out/results.csv"), whole);
}

#[test]
fn a_folder_of_another_experiment_or_process_is_refused_and_left_alone() {
    let folder = bench();
    folder.write("step.toml", STEP.replace("pendulum", "r.urdf")).write("r.urdf", urdf(1));
    grid(&folder, "--out out");
    let (results, manifest) = (folder.read("out/results.csv"), folder.read("out/sweep.json"));
    for (more, cause) in [("--seed 1", "its seeds"), ("--set duration=1", "its scene"), ("--shard 0/2", "the whole")] {
        refuses(&folder, &format!("{GRID} {more} --out out"), cause);
    }
    let again = format!("{GRID} --out out");
    refuses(folder.write("r.urdf", urdf(2)), &again, "other contents in `r.urdf`");
    folder.write("r.urdf", urdf(1));
    let older = manifest.replace(&format!("\"{}\"", env!("CARGO_PKG_VERSION")), "\"0.0.1\"");
    refuses(folder.write("out/sweep.json", older), &again, "version 0.0.1");
    refuses(folder.write("out/sweep.json", manifest.replace("\"format\": 3", "\"format\": 4")), &again, "format 4");
    let held = File::open(folder.write("out/sweep.json", manifest).path("out/runs.bin")).unwrap();
    held.lock().unwrap();
    refuses(&folder, &again, "another armlab");
    assert_eq!(folder.read("out/results.csv"), results);
    refuses(folder.write("mine/report.html", "mine"), &format!("{GRID} --out mine"), "would be replaced");
}

/// A scene that reads a file of every kind, each with a `0.2` in it.
fn files_of_every_kind() -> [(&'static str, String); 6] {
    let top = "<robot name='r' xmlns:xacro='http://ros.org/wiki/xacro'><xacro:include filename='part.xacro'/>\n\
        <link name='a'/><joint name='j' type='continuous'><parent link='a'/><child link='b'/><origin xyz='0 0 0.2'/>\
        <dynamics damping='$(optenv ARMLAB_TEST_DAMPING 0)'/></joint></robot>";
    let part = "<robot xmlns:xacro='http://ros.org/wiki/xacro'><link name='b'>\n\
        <inertial><mass value=\"${xacro.load_yaml('size.yaml')['mass']}\"/>\
        <inertia ixx='0.2' iyy='0.2' izz='0.2' ixy='0' ixz='0' iyz='0'/></inertial>\
        <collision><geometry><mesh filename='package://arm/b.obj'/></geometry></collision></link></robot>";
    [
        ("top.xacro", top.to_owned()),
        ("part.xacro", part.to_owned()),
        ("size.yaml", "mass: 0.2\n".to_owned()),
        ("b.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 0.2\nf 1 3 -3\nf 1 -3 4\nf 1 4 3\nf -3 3 4\n".to_owned()),
        ("model.urdf", urdf(2).replace("'2'", "'0.2'")),
        ("log.csv", (0..50).fold("t,q.j\n".to_owned(), |log, i| log + &format!("{i}e-1,0.2\n"))),
    ]
}

#[test]
fn a_change_in_any_file_is_named_and_a_move_is_no_change() {
    let scene = "duration = 0.1\nworld.engine = 'exact'\nrobot.source = 'top.xacro'\n\
        controller.model = 'model.urdf'\ntask = { kind = 'replay', log = 'log.csv' }";
    let folder = Folder::new();
    folder.write("arm/s.toml", scene).write("moved/arm-main/s.toml", scene);
    // Only the moved robot needs its package.xml to find its mesh.
    folder.write("moved/arm-main/package.xml", "<name>arm</name>");
    for (name, text) in files_of_every_kind() {
        folder.write(&format!("moved/arm-main/{name}"), text.replace('\n', "\r\n")).write(&format!("arm/{name}"), text);
    }
    let again = "sweep arm/s.toml --seeds 2 --out out";
    folder.ok(&words(again));
    for (name, text) in files_of_every_kind() {
        let path = format!("arm/{name}");
        refuses(folder.write(&path, text.replace("0.2", "0.3")), again, &format!("other contents in `{name}`"));
        folder.write(&path, text);
    }
    let damped = command().args(words(again)).current_dir(folder.path("")).env("ARMLAB_TEST_DAMPING", "1").output();
    assert!(String::from_utf8_lossy(&damped.unwrap().stderr).contains("`$ARMLAB_TEST_DAMPING`"));
    std::fs::rename(folder.path("out"), folder.path("moved/out")).unwrap();
    let moved = folder.armlab(&words("sweep moved/arm-main/s.toml --seeds 2 --jobs 1 --out moved/out"));
    assert!(moved.status == 0 && moved.stderr.contains("2 of the 2 runs are already done"), "{}", moved.stderr);
}

#[test]
fn two_varied_files_that_swap_their_contents_are_a_change() {
    let folder = bench();
    let line = "sweep step.toml --vary robot.source=a.urdf,b.urdf --out out";
    folder.write("a.urdf", urdf(1)).write("b.urdf", urdf(2)).ok(&words(line));
    refuses(folder.write("a.urdf", urdf(2)).write("b.urdf", urdf(1)), line, "other contents in `a.urdf`");
}

#[test]
fn a_sweep_that_version_0_1_0_stored_is_merged_and_reported_but_not_carried_on() {
    let folder = bench();
    folder.write("old/sweep.json", include_str!("released/sweep.json"));
    folder.write("old/runs.bin", include_bytes!("released/runs.bin"));
    refuses(&folder, "sweep step.toml --out old", "version 0.1.0 began this sweep");
    folder.ok(&words("merge old --out merged"));
    assert_eq!(folder.read("merged/results.csv"), include_str!("released/results.csv"));
    assert!(folder.read("merged/report.html").contains("controller.zeta"));
}

#[test]
fn every_value_is_checked_before_anything_is_written() {
    let folder = bench();
    for (options, cause) in [
        ("--vary controller.zetta=1", "did you mean `zeta`"),
        ("--vary reality.payload=0,1,-1", "--vary reality.payload=0,1,-1"),
        ("--vary reality.payload=normal(2,1) --seeds 500", "as drawn for seed"),
        ("--vary duration=1,,2", "missing"),
        ("--vary duration=1 --vary duration=2", "twice"),
        ("--vary duration=linspace(1,2,1e18)", "at most 1000"),
        ("--vary duration=1,2 --seeds 18446744073709551615", "at most 10000000"),
        ("--vary seed=1,2", "--seeds"),
        ("--lane mian", "did you mean `main`"),
    ] {
        refuses(&folder, &format!("sweep step.toml {options} --out out"), cause);
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn a_diverged_run_is_a_row_and_is_left_out_of_the_means() {
    let folder = bench();
    let line =
        "sweep step.toml --set robot.effort=0 --set robot.limits=[[-1e6,1e6]] --vary controller.wn=6,9000 --out o";
    let lane = &folder.json(&words(line))["lanes"][0];
    assert!(folder.read("o/results.csv").contains("main,0,9000,diverged,"));
    assert_eq!(lane["diverged"], 1);
    assert_eq!(lane["metrics"]["rms_error"]["mean"], columns(&folder.path("o/results.csv"))["rms_error"][0]);
}

#[test]
fn the_interval_is_students_over_the_seeds() {
    let folder = bench();
    let overview = folder.json(&words(&format!("{GRID} --out out")));
    let errors = &columns(&folder.path("out/results.csv"))["rms_error"];
    let seeds: Vec<f64> = errors.chunks(2).map(|pair| (pair[0] + pair[1]) / 2.0).collect();
    let mean = seeds.iter().sum::<f64>() / 5.0;
    let deviation = (seeds.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 4.0).sqrt();
    let high = overview["lanes"][0]["metrics"]["rms_error"]["high"].as_f64().unwrap();
    assert_near((high - mean) / (deviation / 5_f64.sqrt()), 2.776, 1e-3);
}

#[test]
fn a_paired_difference_is_the_mean_of_each_seeds_and_is_free_of_what_the_seeds_share() {
    let folder = bench();
    folder.write("step.toml", format!("{STEP}[[lane]]\nname = 'a'\n[[lane]]\nname = 'b'\ncontroller.wn = 7"));
    let line = "sweep step.toml --vary task.to=0.1,0.2 --vary controller.zeta=uniform(0.3,0.9) --seeds 5 --out out";
    let overview = folder.json(&words(line));
    let errors = &columns(&folder.path("out/results.csv"))["rms_error"];
    let seeds: Vec<f64> = errors.chunks(4).map(|runs| (runs[2] + runs[3] - runs[0] - runs[1]) / 2.0).collect();
    let mean = seeds.iter().sum::<f64>() / 5.0;
    let deviation = (seeds.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 4.0).sqrt();
    let end = |kind: &str, metric: &str, end: &str| overview["lanes"][1][kind][metric][end].as_f64().unwrap();
    assert_near(end("differences", "rms_error", "mean"), mean, 1e-12);
    assert_near((end("differences", "rms_error", "high") - mean) / (deviation / 5_f64.sqrt()), 2.776, 1e-3);
    let width = |kind| end(kind, "rms_error", "high") - end(kind, "rms_error", "low");
    assert!(width("differences") < 0.3 * width("metrics"));
    assert!(overview["lanes"][0]["differences"].is_null());
}

#[test]
fn no_success_in_ten_has_wilsons_interval_and_not_one_of_zero() {
    let folder = Folder::new();
    let overview = folder.json(&words("sweep cube --set duration=0.01 --seeds 10 --out out"));
    let success = &overview["lanes"][0]["metrics"]["success"];
    assert_near(success["low"].as_f64().unwrap(), 0.0, 1e-12);
    assert_near(success["high"].as_f64().unwrap(), 1.96_f64.powi(2) / (10.0 + 1.96_f64.powi(2)), 1e-4);
}

#[test]
fn a_report_leads_with_what_was_asked_and_many_draws_get_no_charts_of_their_own() {
    let folder = bench();
    let draws = ["payload", "noise", "friction", "damping"].map(|key| format!("--vary reality.{key}=uniform(0,1e-4)"));
    let line = format!("sweep step.toml {} --seeds 2 --out out --metric peak_torque,success", draws.join(" "));
    assert!(folder.armlab(&words(&line)).stderr.contains("--metric success has no effect"));
    assert!(folder.read("out/report.html").split("<h2>").nth(1).unwrap().starts_with("Peak torque"));
    let mut figures = std::fs::read_dir(folder.path("out/figures")).unwrap();
    assert!(figures.all(|file| file.unwrap().file_name().to_string_lossy().ends_with("-by-lane.svg")));
    refuses(&folder, "merge out --out again --metric sucess", "`success`");
}

#[test]
fn a_lanes_name_stays_text_in_the_table_the_page_and_the_heat_maps_file() {
    let folder = bench();
    folder.write("step.toml", format!("{STEP}[[lane]]\nname = '=<b>/../x'"));
    folder.ok(&words("sweep step.toml --vary controller.zeta=0.3,0.6 --vary controller.wn=5,6 --out out"));
    assert!(folder.read("out/results.csv").contains("\n'=<b>/../x,0,"));
    assert!(!folder.read("out/report.html").contains("<b>"));
    assert!(folder.read("out/figures/rms_error-map-=%3Cb%3E%2F..%2Fx.svg").contains("=&lt;b&gt;/../x"));
}

#[cfg(unix)]
#[test]
fn a_dry_run_writes_nothing_and_its_script_keeps_awkward_names_as_text() {
    let folder = bench();
    let (lane, out) = ("it's $(touch lane) `x`", "o u\n't $(touch folder)");
    folder.write("step.toml", format!("{STEP}[[lane]]\nname = \"{lane}\""));
    let script = folder.ok(&["sweep", "step.toml", "--slurm", "1", "--dry-run", "--out", out, "--", "--time=5"]);
    assert!(script.contains("--time=5") && !folder.path(out).exists());
    folder.write("job.sh", script).write(&format!("{out}/slurm/scene.toml"), folder.read("step.toml"));
    for job in ["shard", "merge"] {
        let mut shell = std::process::Command::new("sh");
        assert!(
            shell
                .arg(folder.path("job.sh"))
                .arg(job)
                .env("SLURM_ARRAY_TASK_ID", "0")
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    assert!(folder.read(&format!("{out}/results.csv")).contains(lane));
    assert!(!folder.path("lane").exists() && !folder.path("folder").exists());
}
