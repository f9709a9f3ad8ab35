//! Networks that are trained: what they follow from, what they can do on seeds that they never met, and what is refused.

use serde_json::Value;

use crate::support::{Folder, Run, assert_near, columns, command};

/// A two-link arm that is taught to go to one pose.
const REACH: &str = "
    duration = 2
    world = { engine = 'kinematic', timestep = 0.01 }
    robot = { source = 'rr', start = [0, 0.5] }
    task = { kind = 'shuttle', goals = [[1, 1]], tolerance = 0.05 }
    agent = { kind = 'network', rate = 20 }
    [learn]
    layers = [32, 32]
    chunk = 2
    steps = 600
";

fn taught() -> String {
    format!("{REACH}teacher = 'blind'\nepisodes = 6")
}

/// For each lane of a built-in, and each of five trainings: a metric's mean over some seeds.
fn over_five_trainings(scene: &str, metric: &str, seeds: usize) -> Vec<[f64; 5]> {
    let folder = Folder::new();
    folder.ok(&["sweep", scene, "--vary=learn.seed=0,1,2,3,4", &format!("--seeds={seeds}"), "--out=out"]);
    let values = &columns(&folder.path("out/results.csv"))[metric];
    let mut means = vec![[0.0; 5]; values.len() / seeds / 5];
    for (run, value) in values.iter().enumerate() {
        let lane = run / 5 % means.len();
        means[lane][run % 5] += value / seeds as f64;
    }
    means
}

#[test]
fn more_data_makes_a_better_grasp_whatever_the_training_seed() {
    let [script, few, some, many] = over_five_trainings("more_data", "success", 10)[..] else { panic!() };
    for k in 0..5 {
        assert!(few[k] < 0.25 && some[k] < many[k] && many[k] > 0.65 && script[k] > 0.95, "{few:?} {some:?} {many:?}");
    }
}

#[test]
fn dagger_beats_a_clone_with_as_many_episodes_whatever_the_training_seed() {
    let [clone, dagger] = over_five_trainings("drift", "goals", 10)[..] else { panic!() };
    assert!((0..5).all(|k| dagger[k] > clone[k] + 0.5 && dagger[k] > 5.0), "{clone:?} {dagger:?}");
}

#[test]
fn the_mean_of_two_ways_hits_the_post_whatever_the_training_seed() {
    let [both, one] = over_five_trainings("two_ways", "knocks", 1)[..] else { panic!() };
    assert!(both.iter().all(|&knocks| knocks >= 1.0) && one == [0.0; 5], "{both:?} {one:?}");
}

#[test]
fn only_a_randomised_pupil_copes_with_a_wrong_arm_whatever_the_training_seed() {
    let [ideal, wrong, randomised] = over_five_trainings("randomise", "goals", 1)[..] else { panic!() };
    assert!(
        (0..5).all(|k| ideal[k] >= 5.0 && wrong[k] < randomised[k] && randomised[k] >= 4.0),
        "{ideal:?} {wrong:?} {randomised:?}"
    );
}

#[test]
fn the_file_that_train_writes_gives_the_lanes_own_run() {
    let folder = Folder::new();
    let printed = folder.write("s.toml", taught()).ok(&["train", "s.toml", "--out", "p.onnx", "--seeds", "2"]);
    assert!(printed.contains("pupil") && folder.read("p.html").contains("<svg"), "{printed}");
    let (own, network) = (Run::text(&taught(), &[]), format!("agent.network={}", folder.path("p.onnx").display()));
    assert_eq!(own.metric("main", "goals"), 1.0);
    assert_eq!(own.trace("main")["q.elbow"], Run::text(&taught(), &[&network]).trace("main")["q.elbow"]);
}

#[test]
fn the_weights_follow_from_the_training_and_not_from_threads_the_runs_seed_or_reality() {
    let folder = Folder::new();
    folder.write("s.toml", taught().replace("kinematic", "exact") + "\ndagger = 1");
    let weights = |threads: &str, setting: &str| {
        let mut train = command();
        train.args(["train", "s.toml", "--out=p.onnx", "--seeds=1", "--set", setting]).current_dir(folder.path(""));
        assert!(train.env("RAYON_NUM_THREADS", threads).output().unwrap().status.success());
        std::fs::read(folder.path("p.onnx")).unwrap()
    };
    let first = weights("1", "seed=4");
    assert!(first == weights("3", "reality.payload=1") && first != weights("1", "learn.seed=1"));
}

#[test]
fn a_data_set_and_a_persons_moves_both_teach() {
    let folder = Folder::new();
    folder.write("s.toml", taught()).ok(&["export", "s.toml", "--set=agent.kind=blind", "--out=demos"]);
    folder.write("d.toml", format!("{REACH}dataset = 'demos'"));
    folder.write("h.toml", format!("{REACH}shown = [{{ moves = [[0, 0, 0.5], [1.2, 1, 1], [1.7, 1, 1]] }}]"));
    for scene in ["d.toml", "h.toml"] {
        let summary: Value = folder.json(&["run", scene]);
        assert_eq!(summary["lanes"][0]["metrics"]["goals"], 1.0, "{scene}");
    }
    let with_a_hand = ["run", "d.toml", "--set=hand=[{ from = [3, 0, 3], to = [3, 0, 2.9] }]"];
    assert!(folder.refusal(&with_a_hand).contains("`observation.environment_state` has no `hand.x`"));
}

#[test]
fn a_training_that_cannot_be_done_is_refused_with_its_cause() {
    let refusals = [
        ("learn.steps=1000000000", "hours"),
        ("learn.episodes=1000000", "GB"),
        ("learn.dagger=6", "7 rounds"),
        ("learn.observe=['qq']", "`q`"),
        ("learn.teacher=network", "scripted"),
        ("learn.vary={ 'reality.dealy' = [0, 1] }", "delay"),
        ("learn.vary={ 'agent.rate' = [5, 50] }", "cannot draw `agent.rate`"),
        ("learn.shown=[{ moves = [[0, 0, 0], [1, 90, 45]] }]", "row 2"),
    ];
    for (setting, cause) in refusals {
        let folder = Folder::new();
        let message = folder.write("s.toml", taught()).refusal(&["train", "s.toml", "--out=p.onnx", "--set", setting]);
        assert!(message.contains(cause) && !folder.path("p.onnx").exists(), "{setting}: {message}");
    }
}

#[test]
fn a_knock_is_counted_once_for_each_pass_through_an_obstacle_on_every_engine() {
    let scene = "duration = 3.5\nrobot.source = 'pendulum'\ntask = { kind = 'sine', amplitude = 0.6, frequency = 0.5 }";
    let tip = Run::text(scene, &["world.engine=kinematic"]).trace("main");
    let ball =
        |row: usize| format!("obstacle=[{{ at = [{}, 0, {}], radius = 0.02 }}]", tip["tip.x"][row], tip["tip.z"][row]);
    // The swing has its crests at 0.5 s and 2.5 s.
    for engine in ["kinematic", "exact", "rapier"] {
        let run = Run::text(scene, &[&format!("world.engine={engine}"), &ball(500)]);
        let knocks = run.metric("main", "knocks");
        assert!(knocks == 2.0 || (engine == "rapier" && knocks > 2.0), "{engine}: {knocks}");
    }
    assert_eq!(Run::text(scene, &["obstacle=[{ at = [0, 1, 0], radius = 0.1 }]"]).metric("main", "knocks"), 0.0);
}

#[test]
fn a_network_is_judged_by_the_task_and_not_by_its_own_commands() {
    let scene = "duration = 1\nworld.engine = 'exact'\nrobot.source = 'slider'\ntask = { kind = 'step', to = 0.2 }
        agent.kind = 'network'\nlearn.shown = []";
    for metric in ["rms_error", "steady_error", "tip_error"] {
        assert_near(Run::text(scene, &[]).metric("main", metric), 0.2, 1e-6);
    }
}
