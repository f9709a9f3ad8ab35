//! Each lesson on a world that moves shows what its text claims.

use std::collections::HashMap;

use crate::support::{Folder, Run, assert_near, columns};

/// A scene's metrics over several seeds.
struct Seeds {
    lanes: Vec<String>,
    metrics: HashMap<String, Vec<f64>>,
}

impl Seeds {
    fn of(scene: &str, count: u32, settings: &[&str]) -> Self {
        let (folder, count) = (Folder::new(), count.to_string());
        let mut arguments = vec!["sweep", scene, "--seeds", &count, "--out", "out"];
        arguments.extend(settings.iter().flat_map(|setting| ["--set", setting]));
        folder.ok(&arguments);
        let table = folder.read("out/results.csv");
        let lanes = table.lines().skip(1).map(|row| row.split(',').next().unwrap().to_owned()).collect();
        Self { lanes, metrics: columns(&folder.path("out/results.csv")) }
    }

    fn each(&self, lane: &str, metric: &str) -> Vec<f64> {
        let rows = self.lanes.iter().zip(&self.metrics[metric]).filter(|(name, _)| *name == lane);
        let values: Vec<f64> = rows.map(|(_, value)| *value).collect();
        assert!(!values.is_empty(), "there is no lane {lane}");
        values
    }

    fn total(&self, lane: &str, metric: &str) -> f64 {
        self.each(lane, metric).iter().sum()
    }

    /// The runs in which the arm moved into a hand.
    fn strikes(&self, lane: &str) -> usize {
        let struck = self.each(lane, "strikes").into_iter().filter(|strikes| *strikes > 0.0).count();
        assert_eq!(struck, self.each(lane, "impact_speed").into_iter().filter(|speed| *speed > 0.05).count());
        struck
    }
}

#[test]
fn the_policy_wins_the_hand_race_and_loses_it_when_the_latencies_are_traded() {
    let race = Seeds::of("hand_race", 8, &[]);
    assert!(race.total("classical", "contacts") >= f64::max(4.0, 3.0 * race.total("policy", "contacts")));
    assert!(race.total("policy", "goals") > race.total("classical", "goals"));
    assert!(race.total("classical", "frozen_time") > race.total("policy", "frozen_time"));

    let traded =
        Seeds::of("hand_race", 8, &["agent.detect=0", "agent.model=0", "agent.replan=0", "agent.inference=0.5"]);
    assert!(traded.total("policy", "contacts") > traded.total("classical", "contacts"));

    let [slow_planner, slow_camera] =
        ["agent.replan=0.5", "camera.latency=0.3"].map(|it| Seeds::of("hand_race", 8, &[it]));
    assert!(slow_planner.total("classical", "goals") < race.total("classical", "goals"));
    assert!(slow_camera.total("classical", "contacts") > race.total("classical", "contacts"));

    let cautious = Seeds::of("hand_race", 8, &["agent.predict=0.45"]);
    assert!(cautious.strikes("classical") < race.strikes("classical"));
    assert!(cautious.total("classical", "frozen_time") > race.total("classical", "frozen_time"));
}

#[test]
fn the_believed_hand_is_behind_by_its_speed_times_the_age_of_the_frame() {
    let run = Run::built_in("latency", &["duration=2"]);
    // Camera, detect and model; and the longest wait for the next frame to come through.
    for (lane, least, wait) in [("10 ms", 0.007, 0.005), ("190 ms", 0.09, 0.034), ("500 ms", 0.2, 0.1)] {
        let trace = run.trace(lane);
        let (hand, seen) = (&trace["hand.x"], &trace["seen.x"]);
        let row = hand.iter().position(|x| *x < 0.5).unwrap();
        let then = hand.iter().position(|x| *x <= seen[row] + 1e-9).unwrap();
        let age = trace["t"][row] - trace["t"][then];
        assert!((least - 0.002..=least + wait + 0.002).contains(&age), "{lane}: {age}");
    }
    let seeds = Seeds::of("latency", 6, &[]);
    assert!(seeds.strikes("10 ms") < seeds.strikes("500 ms"));
    assert!(seeds.total("10 ms", "goals") > seeds.total("500 ms", "goals"));
}

#[test]
fn six_stages_that_each_work_95_times_in_100_give_74_passes_in_100() {
    let seeds = Seeds::of("brittle_pipeline", 4, &["world.engine=kinematic"]);
    // About 2,000 passes, so the standard error is 0.01.
    assert_near(seeds.total("brittle", "pass_rate") / 4.0, 0.95_f64.powi(6), 0.035);
    let perfect = Seeds::of("brittle_pipeline", 4, &["world.engine=kinematic", "agent.reliability=1"]);
    assert_eq!(perfect.each("brittle", "pass_rate"), [1.0; 4]);
    assert!(seeds.total("brittle", "frozen_time") > perfect.total("brittle", "frozen_time"));
}

#[test]
fn the_planner_gets_out_of_the_pocket_that_holds_the_policy() {
    let seeds = Seeds::of("static_obstacle", 3, &[]);
    assert!(seeds.each("classical", "goals").iter().all(|goals| *goals >= 2.0));
    assert_eq!(seeds.total("policy", "goals"), 0.0);
    assert!(Run::built_in("static_obstacle", &["obstacle.0.at.0=0.6"]).metric("policy", "goals") >= 1.0);
    let turns = &Run::built_in("static_obstacle", &[]).trace("classical")["q_ref.shoulder_pan"];
    assert!(turns.iter().any(|q| (q + 1.1).abs() < 1e-6), "it lands on the goal");
}

#[test]
fn the_path_through_configuration_space_keeps_the_tip_out_of_the_ball_until_a_wall_closes_it() {
    let run = Run::built_in("c_space", &[]);
    let trace = run.trace("main");
    let nearest = trace["tip.x"].iter().zip(&trace["tip.z"]).map(|(x, z)| f64::hypot(x - 0.75, z - 3.25));
    assert!(nearest.fold(f64::INFINITY, f64::min) > 0.18);
    assert!(run.metric("main", "goals") >= 2.0);
    assert_eq!(Run::built_in("c_space", &["obstacle.0.at=[0.6, 0, 2.4]"]).metric("main", "goals"), 0.0);
}

#[test]
fn the_hybrid_strikes_no_hand_even_when_its_policy_is_slow_and_stands_still_when_blind() {
    let seeds = Seeds::of("hybrid", 6, &[]);
    assert!(seeds.strikes("blind") >= 3 && seeds.strikes("hybrid") == 0);
    assert!(seeds.total("hybrid", "goals") >= 0.5 * seeds.total("blind", "goals"));
    let slow = Seeds::of("hybrid", 6, &["agent.inference=0.4"]);
    assert!(slow.strikes("policy") > 0 && slow.strikes("hybrid") == 0);
    let shaped = Seeds::of("hybrid", 20, &[&QUICK[..], &["task.shaper={ wn = 5, zeta = 0.1 }"]].concat());
    assert_eq!(shaped.strikes("hybrid"), 0);
    assert_eq!(Run::built_in("hybrid", &["camera.dropout=1", "duration=3"]).metric("hybrid", "goals"), 0.0);
}

#[test]
fn a_race_made_for_any_arm_has_goals_that_it_reaches_and_a_hand_that_gets_in_its_way() {
    for robot in ["rr", "rrr", "ur5", "panda"] {
        let folder = Folder::new();
        folder.ok(&["new", "race.toml", "--from", "hand_race", "--robot", robot]);
        let scene = folder.read("race.toml") + "\n[[lane]]\nname = 'blind'\nagent.kind = 'blind'\n";
        let run = Run::text(&scene, &[]);
        assert!(run.metric("blind", "contacts") >= 1.0, "{robot}");
        assert!(["classical", "policy"].iter().all(|lane| run.metric(lane, "goals") >= 1.0), "{robot}");
    }
}

/// Many seeds of an arm that follows perfectly, on long ticks, cost no more than a few of the real one.
const QUICK: [&str; 2] = ["world.engine=kinematic", "world.timestep=0.004"];

#[test]
fn at_one_latency_goals_tie_and_only_the_arm_that_stops_to_plan_is_touched_more() {
    let even = Seeds::of("rivals", 20, &QUICK);
    let [classical, reactive, policy] = ["classical", "reactive", "policy"].map(|lane| even.total(lane, "contacts"));
    assert!(classical > 2.0 * reactive.max(policy) && reactive <= policy + 3.0, "{classical} {reactive} {policy}");
    for lane in ["classical", "reactive"] {
        assert_near(even.total(lane, "goals") / even.total("policy", "goals"), 1.0, 0.05);
    }
    let usual =
        Seeds::of("rivals", 6, &[&QUICK[..], &["agent.detect=0.05", "agent.model=0.04", "agent.replan=0.2"]].concat());
    assert!(usual.total("classical", "goals") < 0.9 * usual.total("policy", "goals"));
    assert!(usual.total("reactive", "goals") > 0.95 * usual.total("policy", "goals"));
}

#[test]
fn a_real_person_is_touched_most_by_the_blind_arm_and_never_struck_by_the_hybrid() {
    let seeds = Seeds::of("real_people", 10, &QUICK);
    for lane in ["classical", "reactive", "policy", "hybrid"] {
        assert!(seeds.total(lane, "contacts") < seeds.total("blind", "contacts"), "{lane}");
    }
    assert_eq!(seeds.strikes("hybrid"), 0);
    let slow = Seeds::of("real_people", 10, &[&QUICK[..], &["task.speed=0.6", "agent.hand_speed=2"]].concat());
    assert!(slow.total("blind", "impact_force") > 0.5 * seeds.total("blind", "impact_force"));
    assert!(slow.total("hybrid", "frozen_time") < 0.5 * seeds.total("hybrid", "frozen_time"));
}

#[test]
fn the_arm_that_waits_for_its_chunks_stands_longest_and_short_chunks_see_sooner() {
    let long = Seeds::of("chunks", 8, &QUICK);
    let short = Seeds::of("chunks", 8, &[&QUICK[..], &["agent.chunk=10"]].concat());
    assert!(long.total("wait", "frozen_time") > 2.0 * long.total("async", "frozen_time"));
    // With nobody there, it is never under way for more than chunk/rate of each chunk/rate + inference.
    let alone = Run::built_in("chunks", &[&QUICK[..], &["agent.chunk=10", "hand.at=99"]].concat());
    assert!(alone.metric("wait", "goals") <= 12.0 * (0.333 / 0.542) / (2.2 / 1.2));
    assert!(alone.metric("wait", "goals") < alone.metric("async", "goals"));
    let contacts =
        |seeds: &Seeds| ["wait", "async", "ensemble"].map(|lane| seeds.total(lane, "contacts")).iter().sum::<f64>();
    assert!(contacts(&short) < contacts(&long));
}

#[test]
fn the_trained_network_dodges_a_hand_that_comes_and_only_then_and_fails_from_above() {
    let unseen = [&QUICK[..], &["seed=1000000"]].concat();
    let front = Seeds::of("learned", 10, &unseen);
    assert!(front.total("trained", "contacts") <= 2.0 && front.total("trained", "goals") >= 45.0);
    let above =
        Seeds::of("learned", 10, &[&unseen[..], &["hand.from=[0.3, 0, 0.65]", "hand.to=[0.27, 0, 0.27]"]].concat());
    assert!(above.total("trained", "contacts") >= 5.0 + above.total("scripted", "contacts"));

    let strays = |settings: &[&str]| {
        let z = &Run::built_in("learned", settings).trace("trained")["tip.z"];
        z.iter().fold(0.0, |most, now| (now - z[0]).abs().max(most))
    };
    assert!(strays(&["hand.at=99"]) < 0.3 * strays(&[]), "it makes no fixed detour");
}
