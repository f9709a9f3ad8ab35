//! Scenes that name a twin, and a lane's own `vary`.

use crate::support::{Folder, assert_near, columns};

/// The elbow of this twin was locked.
const TWIN: &str = "robot = { source = 'rrr', lock = ['elbow'] }
    servo = { preset = 'sts3215_12v', resistance = 1, gain = [2, 4] }
    uncertainty = { gain = [0.2], resistance = [0.2, 0], 'gain.wrist' = [0, 0.3] }";
const STEP: &str = "duration = 0.05\nworld.engine = 'exact'\nrobot = { source = 'rrr', effort = 0, start = [0, 0, 0] }
    task = { kind = 'step', to = 0.05 }\n";

#[test]
fn a_named_twin_gives_each_joint_its_own_figures_from_any_folder() {
    let folder = Folder::new();
    let lanes = "lane = [{ name = 'named', servo = { preset = '../twin.toml', kt = 2 } },
        { name = 'typed', servo = { preset = 'sts3215_12v', resistance = 1, gain = [2, 3, 4], kt = 2 } }]";
    folder.write("twin.toml", TWIN).write("my/s.toml", format!("{STEP}{lanes}")).ok(&[
        "run",
        "my/s.toml",
        "--out",
        "out",
    ]);
    assert_eq!(folder.read("out/named.csv"), folder.read("out/typed.csv"));

    folder.write("s.toml", STEP).write("ring.toml", "servo.preset = 'ring.toml'");
    folder.write("old.toml", "servo.preset = 'sts3215'");
    for (setting, cause) in [
        ("servo.preset=sts3251", "did you mean `sts3215`"),
        ("servo.preset=s.toml", "no twin"),
        ("servo.preset=ring.toml", "no twin"),
        ("vary=gone.toml", "gone.toml"),
        ("vary=old.toml", "fit it again"),
        ("vary={'reality.delay'='normal(1)'}", "normal(mean, sd)"),
        ("vary={'reality.dealy'=[0,1]}", "`delay`"),
    ] {
        let message = folder.refusal(&["run", "s.toml", "--set", setting]);
        assert!(message.contains(cause), "{setting}: {message}");
    }
    let other =
        ["run", "s.toml", "--set", "robot.source=so101", "--set", "robot.start=0", "--set", "servo.preset=twin.toml"];
    assert!(folder.refusal(&other).contains("another robot"));
}

#[test]
fn a_twins_figures_are_drawn_together_by_the_seed_for_one_lane() {
    let folder = Folder::new();
    let scene = "duration = 0.01\nworld = { engine = 'exact', gravity = [0, 0, 0] }\nrobot = { source = 'rrr', effort = 0, start = [0, 0, 0] }
        task = { kind = 'step', to = 0.05 }\nservo = { preset = 'twin.toml', speed = 0, acceleration = 0, delay = 0 }
        lane = [{ name = 'twin' }, { name = 'drawn', vary = 'twin.toml' }]";
    folder.write("twin.toml", TWIN).write("s.toml", scene);
    // At rest the torque goes as gain / resistance, and these two are drawn alike but for the wrist's own gain.
    let ratios = |seed: &str| {
        folder.ok(&["run", "s.toml", "--seed", seed, "--out", "out"]);
        let [twin, drawn] = ["twin", "drawn"].map(|lane| columns(&folder.path(&format!("out/{lane}.csv"))));
        let first = twin["tau.wrist"].iter().position(|&tau| tau != 0.0).unwrap();
        ["tau.shoulder", "tau.wrist"].map(|column| drawn[column][first] / twin[column][first])
    };
    let [first, second, again] = ["1", "2", "1"].map(ratios);
    assert_near(first[0], 1.0, 0.01);
    assert_near(second[0], 1.0, 0.01);
    assert!(first == again && (first[1] - second[1]).abs() > 0.02, "{first:?} and {second:?}");
}

#[test]
fn a_lanes_own_draws_are_those_of_a_sweep_and_leave_its_neighbour_alone() {
    let folder = Folder::new();
    let lanes = "lane = [{ name = 'plain' }, { name = 'drawn', vary = { reality.payload = 'uniform(0, 2)' } }]";
    folder.write("s.toml", format!("{STEP}{lanes}"));
    let errors = |out: &str, more: &[&str]| {
        folder.ok(&[&["sweep", "s.toml", "--seeds", "4", "--out", out], more].concat());
        columns(&folder.path(&format!("{out}/results.csv")))["rms_error"].clone()
    };
    let (drawn, plain) = (errors("a", &["--lane", "drawn"]), errors("b", &["--lane", "plain"]));
    assert_eq!(drawn, errors("c", &["--lane", "plain", "--vary", "reality.payload=uniform(0, 2)"]));
    assert!(drawn[0] != drawn[1] && plain[0] == plain[1]);
    assert_eq!(errors("d", &["--lane", "drawn", "--vary", "reality.payload=0"]), plain);
}
