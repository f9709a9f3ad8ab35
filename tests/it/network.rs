//! ONNX networks in a lane.

use crate::support::{Folder, Run, assert_near};

const SCENE: &str = "duration = 4\nworld.engine = 'exact'\nrobot = { source = 'slider', limits = [[-50, 50]] }\n\
    task = { kind = 'shuttle', goals = [[40.0], [0.0]], speed = 2, acceleration = 1e4 }\n\
    agent = { kind = 'network', network = 'policy.onnx', rate = 50, inference = 0 }\n";

fn varint(value: usize) -> Vec<u8> {
    if value < 128 { vec![value as u8] } else { [vec![value as u8 | 128], varint(value >> 7)].concat() }
}

/// A protobuf field that holds a number.
fn number(field: usize, value: usize) -> Vec<u8> {
    [varint(field << 3), varint(value)].concat()
}

/// A protobuf field that holds text or a message.
fn nested(field: usize, parts: &[Vec<u8>]) -> Vec<u8> {
    [varint(field << 3 | 2), varint(parts.concat().len()), parts.concat()].concat()
}

/// The ONNX file of  action = `operator`(observation·weights, bias),  where the bias has this `shape`.
fn onnx(operator: &str, weights: &[f32], bias: f32, shape: &[usize]) -> Vec<u8> {
    let text = |field, text: &str| nested(field, &[text.into()]);
    let tensor = |name, shape: &[usize], values: &[f32]| {
        let sizes = shape.iter().flat_map(|&size| number(1, size)).collect();
        nested(
            5,
            &[sizes, number(2, 1), text(8, name), nested(9, &[values.iter().flat_map(|x| x.to_le_bytes()).collect()])],
        )
    };
    let end = |field, name, shape: &[usize]| {
        let sizes: Vec<_> = shape.iter().map(|&size| nested(1, &[number(1, size)])).collect();
        nested(field, &[text(1, name), nested(2, &[nested(1, &[number(1, 1), nested(2, &sizes)])])])
    };
    let graph = [
        nested(1, &[text(1, "observation"), text(1, "weights"), text(2, "sum"), text(4, "MatMul")]),
        nested(1, &[text(1, "sum"), text(1, "bias"), text(2, "action"), text(4, operator)]),
        tensor("weights", &[weights.len(), 1], weights),
        tensor("bias", shape, &vec![bias; shape.iter().product()]),
        end(11, "observation", &[1, weights.len()]),
        end(12, "action", shape),
    ];
    [number(1, 8), nested(7, &graph), nested(8, &[number(2, 17)])].concat()
}

fn folder(network: &[u8]) -> Folder {
    let folder = Folder::new();
    folder.write("scene.toml", SCENE).write("policy.onnx", network);
    folder
}

#[test]
fn each_entry_of_the_observation_reaches_the_action() {
    let hand = "hand=[{ from = [3, 4, 5], to = [2, 4, 5], at = 9, forearm = 0.04 }]";
    // q, v, the tip, the goal, the frame's age, the hand and its elbow.
    let weights = [-0.1, 0.02, 0.03, 0.0, 0.4, 0.01, 0.5, 0.01, 0.02, -0.03, 0.04, 0.0, 0.0];
    let settings = [hand, "agent.elbows=true", "camera.rate=10"];
    let trace = Run::of(folder(&onnx("Add", &weights, 0.0, &[1, 1])), "scene.toml", &settings).trace("main");
    for row in (0..3000).step_by(20) {
        let (q, v, age) = (trace["q.x"][row], trace["v.x"][row], 0.05 + 1e-3 * ((row + 50) % 100) as f64);
        let seen = if row < 50 { [-1.0, 0.0, 0.0, 0.0, 0.0] } else { [age, 3.0, 4.0, 5.0, 3.22] };
        let observation = [q, v, q, 0.0, 0.2, 40.0].into_iter().chain(seen);
        let action: f64 = observation.zip(weights).map(|(x, weight)| x * f64::from(weight)).sum();
        assert_near((trace["q_ref.x"][row + 15] - trace["q_ref.x"][row + 5]) / 0.01, 2.0 * action.min(1.0), 1e-4);
    }
}

#[test]
fn waiting_for_a_chunk_costs_its_inference_and_overlapping_costs_nothing() {
    for (chunking, share) in [("wait", 0.4 / 0.5), ("async", 1.0), ("ensemble", 1.0), ("latest", 1.0)] {
        let settings = ["agent.inference=0.1", &format!("agent.chunking={chunking}")];
        let q = &Run::of(folder(&onnx("Add", &[0.0; 6], 0.5, &[1, 20, 1])), "scene.toml", &settings).trace("main")["q_ref.x"];
        assert_near(q[4000] - q[1000], 3.0 * share, 1e-3);
    }
}

#[test]
fn a_lone_action_is_held_until_the_next() {
    let run = Run::of(folder(&onnx("Add", &[0.0; 6], 0.5, &[1, 1])), "scene.toml", &["agent.inference=0.13"]);
    assert_near(run.trace("main")["q_ref.x"][4000], 4.0 - 0.13, 1e-3);
}

#[test]
fn a_network_that_does_not_fit_is_refused_by_name_and_one_that_breaks_stops_its_lane() {
    for (network, cause) in [
        (onnx("Add", &[0.0; 7], 0.0, &[1, 1]), "[1, 7], but this scene's observation is [1, 6]"),
        (onnx("Add", &[0.0; 6], 0.0, &[1, 3]), "the shape [1, 3]"),
        (onnx("Frobnicate", &[0.0; 6], 0.0, &[1, 1]), "Frobnicate"),
        (b"not a network".to_vec(), "cannot be read as ONNX"),
    ] {
        let message = folder(&network).refusal(&["run", "scene.toml"]);
        assert!(
            message.contains(cause) && message.contains("policy.onnx") && message.contains("scene.toml:"),
            "{message}"
        );
    }
    let run = Run::of(folder(&onnx("Div", &[1.0; 6], 0.0, &[1, 1])), "scene.toml", &[]);
    assert_eq!(run.lane("main")["status"], "failed");
    assert!(run.lane("main")["reason"].as_str().unwrap().contains("not finite"));
}

#[test]
fn no_damage_to_a_network_makes_armlab_panic() {
    let sound = onnx("Add", &[0.0; 6], 0.5, &[1, 1]);
    for at in (0..sound.len()).step_by(5) {
        let mut damaged = sound.clone();
        damaged[at] ^= 1 << (at % 8);
        assert!(folder(&damaged).armlab(&["run", "scene.toml", "--set", "duration=0.05"]).status <= 2);
    }
}
