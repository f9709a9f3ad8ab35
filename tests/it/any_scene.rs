//! No valid scene panics or hangs, however wild its numbers. `SCENES=5000` tries more than the usual few.

use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use armlab::{Robot, Scene, Simulation};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::Folder;

const BUILT_IN: [&str; 9] = ["slider", "pendulum", "rr", "rrr", "rpr", "wrist", "so101", "ur5", "panda"];
/// An arm that starts inside an obstacle, which it can leave only in a direction that it cannot move in.
const ONCE_FAILED: [u64; 1] = [3554];
const TICKS: f64 = 150.0;

/// Writes a random scene. Its numbers are ordinary, but for a share that lie anywhere in the range that is allowed.
struct Dice {
    rng: ChaCha8Rng,
    wild: f64,
    dof: usize,
    text: String,
}

impl Dice {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices.choose(&mut self.rng).unwrap()
    }

    /// Within a factor of ten of `usual`, or else anywhere from `least` to `most`, and often at one end.
    fn size(&mut self, usual: f64, [least, most]: [f64; 2]) -> f64 {
        let wild = self.rng.random_bool(self.wild);
        let value = match self.rng.random_range(0..5) {
            0 if wild => least,
            1 if wild => most,
            _ if wild => usual * 10.0_f64.powf(self.rng.random_range(-9.0..9.0)),
            _ => usual * 10.0_f64.powf(self.rng.random_range(-1.0..1.0)),
        };
        value.clamp(least, most)
    }

    fn signed(&mut self, count: usize, usual: f64, most: f64) -> Vec<f64> {
        (0..count).map(|_| self.size(usual, [0.0, most]) * if self.rng.random() { 1.0 } else { -1.0 }).collect()
    }

    fn line(&mut self, line: impl std::fmt::Display) {
        writeln!(self.text, "{line}").unwrap();
    }

    /// Gives each key, with the chance `often`, its usual size and its range.
    fn some(&mut self, often: f64, keys: &[(&str, f64, [f64; 2])]) {
        for &(key, usual, range) in keys {
            if self.rng.random_bool(often) {
                let value = self.size(usual, range);
                self.line(format_args!("{key} = {value:?}"));
            }
        }
    }

    fn point(&mut self, key: &str) {
        let point = self.signed(3, 0.2, 1e4);
        self.line(format_args!("{key} = {point:?}"));
    }

    /// A tree with sliding, endless and mimic joints, whose links may be specks or boulders.
    fn urdf(&mut self) -> String {
        let mut urdf = String::from("<robot name='random'><link name='l0'/>");
        for i in 1..=self.rng.random_range(1..6) {
            let (mass, side) = (self.size(1.0, [1e-9, 1e6]), self.size(0.05, [1e-6, 100.0]));
            let (moment, limit) = (mass * side * side / 6.0, self.size(1.0, [1e-9, 1e6]));
            let [at, centre, axis] = [0.1, 0.03, 1.0]
                .map(|usual| format!("{:?}", self.signed(3, usual, 100.0)).replace(['[', ']', ','], ""));
            let (kind, parent) = (self.pick(&["revolute", "continuous", "prismatic"]), self.rng.random_range(0..i));
            let ratio = self.signed(1, 1.0, 1e3)[0];
            let mimics = i > 1 && self.rng.random_bool(0.2);
            let mimic = if mimics { format!("<mimic joint='j1' multiplier='{ratio}'/>") } else { String::new() };
            write!(
                urdf,
                "<link name='l{i}'><inertial><origin xyz='{centre}'/><mass value='{mass}'/>\
                 <inertia ixx='{moment}' iyy='{moment}' izz='{moment}'/></inertial>\
                 <collision><geometry><box size='{side} {side} {side}'/></geometry></collision></link>\
                 <joint name='j{i}' type='{kind}'><parent link='l{parent}'/><child link='l{i}'/><origin xyz='{at}'/>\
                 <axis xyz='{axis}'/><limit lower='-{limit}' upper='{limit}'/>{mimic}</joint>"
            )
            .unwrap();
        }
        urdf + "</robot>"
    }

    fn task(&mut self, robot: &Robot) {
        let kind = self.pick(&["hold", "step", "sine", "waypoints", "follow", "excite", "shuttle", "shuttle"]);
        self.line(format_args!("[task]\nkind = '{kind}'"));
        let [a, b] = [(); 2].map(|()| self.signed(self.dof, 0.3, 1e12));
        match kind {
            "step" => self.line(format_args!("to = {a:?}")),
            "sine" => {
                self.line(format_args!("amplitude = {a:?}"));
                self.some(1.0, &[("frequency", 2.0, [0.0, 1e6])]);
            }
            "waypoints" => {
                self.line(format_args!("points = {:?}", [a, b]));
                self.some(1.0, &[("time", 0.05, [1e-3, 1e6])]);
            }
            "follow" => {
                self.point("to");
                let (gain, rate) = (("gain", 5.0, [0.0, 1e6]), ("rate", 100.0, [0.01, 1e6]));
                self.some(0.5, &[gain, rate, ("damping", 0.01, [0.0, 1e3]), ("null_space", 1.0, [0.0, 1e3])]);
            }
            "excite" => self.some(0.5, &[("share", 0.5, [1e-3, 1.0]), ("frequency", 2.0, [1e-3, 1e3])]),
            "shuttle" => self.shuttle(robot),
            _ => {}
        }
    }

    fn shuttle(&mut self, robot: &Robot) {
        let start = robot.default_pose();
        let mut goal = start.clone();
        goal[0] += self.signed(1, 0.1, 1.5)[0];
        self.line(format_args!("goals = {:?}", [goal, start]));
        self.some(0.5, &[("speed", 2.0, [1e-3, 1e3]), ("acceleration", 20.0, [1e-3, 1e6])]);
        let kind = self.pick(&["blind", "classical", "policy", "hybrid"]);
        self.line(format_args!("[agent]\nkind = '{kind}'"));
        let stages = ["detect", "model", "replan", "inference"].map(|stage| (stage, 0.005, [0.0, 10.0]));
        self.some(0.6, &stages);
        self.some(0.3, &[("margin", 0.03, [0.0, 10.0]), ("reliability", 0.9, [0.0, 1.0])]);
        self.line("[camera]");
        let (rate, latency) = (("rate", 100.0, [0.01, 1e6]), ("latency", 0.01, [0.0, 10.0]));
        self.some(0.6, &[rate, latency, ("noise", 0.005, [0.0, 10.0]), ("dropout", 0.1, [0.0, 1.0])]);
    }

    fn arm(&mut self) {
        const ANY: [f64; 2] = [0.0, 1e12];
        let joint = [("damping", 0.1, ANY), ("friction", 0.1, ANY), ("armature", 0.02, ANY)];
        self.some(0.25, &joint);
        self.some(0.25, &[("spring", 5.0, ANY), ("effort", 50.0, ANY)]);
        if self.rng.random_bool(0.2) {
            self.line("[motor]");
            self.some(1.0, &["kt", "resistance", "voltage"].map(|key| (key, 1.0, [1e-12, 1e12])));
            self.some(0.5, &[("gear", 10.0, [1e-3, 1e5]), ("inertia", 1e-4, [0.0, 1e3])]);
        }
        let law = self.pick(&["none", "pid", "pd_gravity", "feedforward", "computed_torque"]);
        self.line(format_args!("[controller]\nkind = '{law}'"));
        for (gain, usual) in [("kp", 100.0), ("ki", 100.0), ("kd", 5.0)] {
            if self.rng.random_bool(0.3) {
                let gains = self.signed(self.dof, usual, 1e12);
                self.line(format_args!("{gain} = {gains:?}"));
            }
        }
        self.some(0.2, &[("wn", 20.0, [0.0, 1e6]), ("zeta", 1.0, ANY), ("rate", 200.0, [0.01, 1e6])]);
        self.line("[reality]");
        self.some(0.25, &joint);
        self.some(0.25, &["backlash", "delay", "encoder", "noise"].map(|key| (key, 0.005, [0.0, 10.0])));
        let (payload, scale) = (("payload", 0.3, [0.0, 1e6]), ("mass_scale", 1.0, [1e-3, 1e3]));
        self.some(0.25, &[payload, scale, ("flex", 500.0, ANY), ("load", 1.0, ANY)]);
    }

    fn surroundings(&mut self, duration: f64) {
        while self.rng.random_bool(0.35) {
            self.line("[[hand]]");
            self.point("from");
            self.point("to");
            self.some(1.0, &[("at", duration / 10.0, [0.0, 1e12]), ("time", duration / 2.0, [0.01, 1e4])]);
            self.some(
                0.4,
                &[("radius", 0.06, [0.002, 10.0]), ("every", 0.1, [0.02, 1e9]), ("spread", 0.05, [0.0, 1e3])],
            );
        }
        while self.rng.random_bool(0.35) {
            self.line("[[obstacle]]");
            self.point("at");
            let size = [(); 3].map(|()| self.size(0.1, [1e-4, 1e4]));
            let ball = self.rng.random();
            self.line(if ball { format!("radius = {:?}", size[0]) } else { format!("size = {size:?}") });
        }
    }

    fn objects(&mut self) {
        let [floor, itself] = [(); 2].map(|()| self.rng.random_bool(0.3));
        self.text = self.text.replace("[world]", &format!("[world]\nfloor = {floor}\nself_collision = {itself}"));
        while self.rng.random_bool(0.4) {
            let radius = self.size(0.1, [1e-4, 1e3]);
            let at = [self.rng.random_range(-0.5..0.5), 0.0, radius + self.rng.random::<f64>()];
            self.line(format_args!("[[object]]\nat = {at:?}\nradius = {radius:?}"));
            self.some(0.5, &[("mass", 0.1, [1e-4, 1e4]), ("friction", 0.5, [0.0, 10.0])]);
        }
    }
}

/// `None` if the random robot is not a valid one.
fn scene(seed: u64, folder: &Folder) -> Option<String> {
    let wild = [0.0, 0.1, 0.5][seed as usize % 3];
    let mut dice = Dice { rng: ChaCha8Rng::seed_from_u64(seed), wild, dof: 0, text: String::new() };
    let source = if dice.rng.random() {
        dice.pick(&BUILT_IN).to_owned()
    } else {
        folder.write("random.urdf", dice.urdf()).path("random.urdf").display().to_string()
    };
    let robot = Robot::load(&source).ok()?;
    dice.dof = robot.dof();
    let (timestep, gravity) = (dice.size(0.002, [1e-6, 0.1]), dice.signed(3, 3.0, 1e4));
    let (duration, engine) = (TICKS * timestep, dice.pick(&["exact", "exact", "rapier", "rapier", "kinematic"]));
    dice.line(format_args!("seed = {seed}\nduration = {duration:?}"));
    dice.line(format_args!("[world]\nengine = '{engine}'\ntimestep = {timestep:?}\ngravity = {gravity:?}"));
    dice.line(format_args!("[robot]\nsource = '{source}'"));
    dice.arm();
    dice.task(&robot);
    dice.surroundings(duration);
    if engine == "rapier" {
        dice.objects();
    }
    Some(dice.text)
}

/// Whether it ended early, by diverging or by starting in an obstacle, or `None` if it was refused.
fn run(text: &str) -> Option<bool> {
    let mut lane = Simulation::new(&Scene::parse(text).ok()?, "main").ok()?;
    let mut rows = 0.0;
    while lane.step() {
        rows += 1.0;
        let finite = lane.q().iter().chain(lane.v()).all(|x| x.is_finite());
        assert!(finite, "a state that is not finite goes unreported at {}", lane.t());
    }
    if lane.fault().is_some_and(|fault| fault.contains("starts in the obstacle")) {
        return Some(true);
    }
    assert_eq!(lane.fault(), None);
    assert!(rows == TICKS + 1.0 || lane.diverged(), "it stopped after {rows} rows");
    Some(lane.diverged())
}

#[test]
fn a_random_scene_runs_to_its_end_or_is_reported_as_diverged() {
    let count = std::env::var("SCENES").map_or(240, |count| count.parse().unwrap());
    let (folder, mut failures, mut outcomes) = (Folder::new(), Vec::new(), Vec::new());
    for seed in (0..count).chain(ONCE_FAILED) {
        let Some(text) = scene(seed, &folder) else { continue };
        match catch_unwind(AssertUnwindSafe(|| run(&text))) {
            Ok(outcome) => outcomes.extend(outcome),
            Err(_) => failures.push(text),
        }
    }
    assert!(failures.is_empty(), "{} scenes failed:\n\n{}", failures.len(), failures.join("\n"));
    assert!(outcomes.len() as u64 > count / 2, "only {} scenes were valid", outcomes.len());
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}

#[test]
fn a_random_scene_gets_its_traces_and_report_written() {
    let folder = Folder::new();
    let count = std::env::var("SCENES").map_or(24, |count| count.parse::<u64>().unwrap() / 10);
    for text in (0..count).filter_map(|seed| scene(1_000_000 + seed, &folder)) {
        let done = folder.write("scene.toml", &text).armlab(&["run", "scene.toml", "--out", "out"]);
        assert_eq!(done.status, run(&text).map_or(2, i32::from), "{}\n{text}", done.stderr);
    }
}
