//! ONNX networks in a lane.

use rten_onnx::onnx::*;

use crate::support::{Folder, Run, assert_near};

const ONE: &[usize] = &[1, 1];
const STEP: &str = "duration = 2\nworld.engine = 'exact'\nrobot.source = 'slider'\ntask = { kind = 'step', to = [0.2] }\n\
    agent = { kind = 'network', network = 'policy.onnx', rate = 1000, inference = 0 }\n";
const SCENE: &str = "duration = 4\nworld.engine = 'exact'\nrobot = { source = 'slider', limits = [[-50, 50]] }\n\
    task = { kind = 'shuttle', goals = [[40.0], [0.0]], speed = 2, acceleration = 1e4 }\n\
    agent = { kind = 'network', network = 'policy.onnx', rate = 50, inference = 0 }\n";

/// A node is its operator, its inputs and its output. An input or an output is its name and its shape.
fn graph(nodes: &[(&str, &[&str], &str)], weights: Vec<TensorProto>, ends: [&[(&str, &[usize])]; 2]) -> GraphProto {
    let node = |&(operator, inputs, output): &(&str, &[&str], &str)| NodeProto {
        op_type: Some(operator.into()),
        input: inputs.iter().map(|&name| name.into()).collect(),
        output: output.split(',').map(Into::into).collect(),
        ..Default::default()
    };
    let end = |&(name, shape): &(&str, &[usize])| {
        let dim = shape.iter().map(|&size| Dimension { dim_value: Some(size as i64), dim_param: None }).collect();
        let tensor = TypeProtoTensor { elem_type: Some(DataType::FLOAT), shape: Some(TensorShapeProto { dim }) };
        ValueInfoProto {
            name: Some(name.into()),
            r#type: Some(TypeProto { tensor_type: Some(tensor), sequence: None }),
        }
    };
    let [input, output] = ends.map(|ends| ends.iter().map(end).collect());
    GraphProto { node: nodes.iter().map(node).collect(), initializer: weights, input, output, ..Default::default() }
}

fn tensor(name: &str, shape: &[usize], values: &[f32]) -> TensorProto {
    TensorProto {
        name: Some(name.into()),
        dims: shape.iter().map(|&size| size as i64).collect(),
        data_type: Some(DataType::FLOAT),
        float_data: values.to_vec(),
        ..Default::default()
    }
}

fn file(graph: GraphProto) -> Vec<u8> {
    let opset_import = vec![OperatorSetIdProto { domain: None, version: Some(17) }];
    ModelProto { ir_version: Some(8), graph: Some(graph), opset_import, ..Default::default() }.write_buf().unwrap()
}

/// action = `operator`(observation·weights, bias),  where the bias has this `shape`.
fn layer(operator: &str, weights: &[f32], bias: f32, shape: &[usize]) -> GraphProto {
    graph(
        &[("MatMul", &["observation", "weights"], "sum"), (operator, &["sum", "bias"], "action")],
        vec![
            tensor("weights", &[weights.len(), 1], weights),
            tensor("bias", shape, &vec![bias; shape.iter().product()]),
        ],
        [&[("observation", &[1, weights.len()])], &[("action", shape)]],
    )
}

fn onnx(operator: &str, weights: &[f32], bias: f32, shape: &[usize]) -> Vec<u8> {
    file(layer(operator, weights, bias, shape))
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
    let settings = [hand, "camera.rate=10"];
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
fn a_stored_network_runs_as_it_did_with_or_without_elbows_and_its_scenes_key_still_opens() {
    for (width, forearm, key) in [(10, 0.04, false), (13, 0.0, true)] {
        let folder = folder(&onnx("Add", &vec![0.0; width], 0.25, ONE));
        let scene = SCENE.replace("rate = 50", &format!("rate = 50, elbows = {key}"));
        folder.write(
            "scene.toml",
            format!("{scene}hand = [{{ from = [3, 4, 5], to = [2, 4, 5], forearm = {forearm} }}]"),
        );
        assert_near(Run::of(folder, "scene.toml", &[]).trace("main")["q_ref.x"][4000], 0.5 * 4.0, 1e-3);
    }
}

#[test]
fn a_network_of_torques_on_a_step_overshoots_as_its_spring_and_damper_do() {
    let nodes: &[(&str, &[&str], &str)] = &[
        ("Sub", &["goal", "q"], "e"),
        ("Mul", &["e", "kp"], "p"),
        ("Mul", &["v", "kd"], "d"),
        ("Sub", &["p", "d"], "torque"),
    ];
    // On 1 kg: ωn = 10 and ζ = 0.5.
    let gains = vec![tensor("kp", ONE, &[100.0]), tensor("kd", ONE, &[10.0])];
    let network = file(graph(nodes, gains, [&[("v", ONE), ("goal", ONE), ("q", ONE)], &[("e", ONE), ("torque", ONE)]]));
    let refused =
        folder(&network).write("step.toml", STEP.replace("exact", "kinematic")).refusal(&["run", "step.toml"]);
    assert!(refused.contains("a torque cannot move"), "{refused}");
    let folder = folder(&network);
    folder.write("step.toml", STEP);
    let textbook = 100.0 * (-std::f64::consts::PI * 0.5 / 0.75_f64.sqrt()).exp();
    assert_near(Run::of(folder, "step.toml", &[]).metric("main", "overshoot_percent"), textbook, 0.5);
}

#[test]
fn a_recurrent_network_gets_its_state_back() {
    // With no weights, a GRU's update gate is ½, so h ← (h + tanh(bias)) / 2.
    let weights = vec![
        tensor("lift", &[1, 1, 1], &[0.0]),
        tensor("w", &[1, 3, 1], &[0.0; 3]),
        tensor("b", &[1, 6], &[0.0, 0.0, 0.3, 0.0, 0.0, 0.0]),
    ];
    let nodes: &[(&str, &[&str], &str)] = &[
        ("Mul", &["q", "lift"], "x"),
        ("GRU", &["x", "w", "w", "b", "", "h_in"], "all,h_out"),
        ("Identity", &["h_out"], "position"),
    ];
    let state: &[usize] = &[1, 1, 1];
    let mut network = graph(nodes, weights, [&[("q", ONE), ("h_in", state)], &[("h_out", state), ("position", state)]]);
    let whole = |name: &str| AttributeProto { name: Some(name.into()), i: Some(1), ..Default::default() };
    network.node[1].attribute = vec![whole("hidden_size"), whole("linear_before_reset")];
    let folder = folder(&file(network));
    folder.write("step.toml", STEP);
    let trace = Run::of(folder, "step.toml", &["agent.rate=10"]).trace("main");
    for call in 1..8 {
        assert_near(trace["q_ref.x"][100 * call - 50], 0.3_f64.tanh() * (1.0 - 0.5_f64.powi(call as i32)), 1e-6);
    }
}

#[test]
fn weights_are_read_from_the_models_own_folder_and_no_other() {
    let stored_in = |location: &str| {
        let mut network = layer("Add", &[0.0; 6], 0.0, ONE);
        let entry =
            |key: &str, value: &str| StringStringEntryProto { key: Some(key.into()), value: Some(value.into()) };
        let bias = &mut network.initializer[1];
        bias.float_data.clear();
        bias.data_location = Some(DataLocation::EXTERNAL);
        bias.external_data = vec![entry("location", location), entry("offset", "0"), entry("length", "4")];
        let folder = folder(&file(network));
        folder.write("policy.onnx.data", 0.25_f32.to_le_bytes()).write("inner/policy.onnx.data", [0; 4]);
        folder
    };
    assert_near(Run::of(stored_in("policy.onnx.data"), "scene.toml", &[]).trace("main")["q_ref.x"][4000], 2.0, 1e-3);
    let elsewhere = stored_in("policy.onnx.data");
    for (location, cause) in [
        ("absent.data", "no such file"),
        ("inner/policy.onnx.data", "not in its own folder"),
        ("../policy.onnx.data", "not in its own folder"),
        (elsewhere.path("policy.onnx.data").to_str().unwrap(), "not in its own folder"),
    ] {
        let message = stored_in(location).refusal(&["run", "scene.toml"]);
        assert!(message.contains(cause), "{message}");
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
        (onnx("RandomNormalLike", &[0.0; 6], 0.0, &[1, 1]), "RandomNormalLike"),
        (
            file(graph(
                &[("Add", &["q", "gaol"], "position")],
                vec![],
                [&[("q", ONE), ("gaol", ONE)], &[("position", ONE)]],
            )),
            "`gaol`",
        ),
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
