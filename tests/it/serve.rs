//! `armlab serve`.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use base64::prelude::{BASE64_STANDARD, Engine};
use rand::{Rng, SeedableRng};
use serde_json::{Value, json};

use crate::support::{Folder, Run, assert_near, columns, command};

const SINE: &str = "duration = 0.3\nworld.engine = 'exact'\nrobot.source = 'pendulum'\n\
    task = { kind = 'sine', amplitude = 0.3, frequency = 2 }\ncontroller = { kind = 'pid', kp = 30, kd = 2 }\n\
    reality = { noise = 1e-4, delay = '3 ms' }\n";
const SHUTTLE: &str = "duration = 3\nworld.engine = 'kinematic'\nrobot = { source = 'rr', start = [0.5, 0] }\n\
    task = { kind = 'shuttle', goals = [[1.5, 0.5], [0.5, 0]], speed = 2, acceleration = 10 }\n\
    camera = { rate = 50, latency = 0.1 }\n[[hand]]\nfrom = [3, 5, 0]\nto = [0, 5, 0]\nat = 0\ntime = 1\n";

pub struct Client {
    /// The bytes that followed the last answer's line.
    pub raw: Vec<u8>,
    server: Child,
    answers: BufReader<ChildStdout>,
    _folder: Folder,
}

impl Client {
    fn new(scene: &str) -> Self {
        Self::with(scene, &[])
    }

    pub fn with(scene: &str, options: &[&str]) -> Self {
        let folder = Folder::new();
        let path = folder.write("scene.toml", scene).path("scene.toml");
        let mut server = command()
            .arg("serve")
            .arg(path)
            .args(options)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        Self { raw: Vec::new(), answers: BufReader::new(server.stdout.take().unwrap()), server, _folder: folder }
    }

    fn send(&mut self, line: &[u8]) -> Value {
        self.server.stdin.as_ref().unwrap().write_all(&[line, b"\n"].concat()).unwrap();
        let mut answer = String::new();
        self.answers.read_line(&mut answer).unwrap();
        let mut answer: Value = serde_json::from_str(&answer).unwrap();
        if let Some(count) = answer["bytes"].as_u64() {
            self.raw = vec![0; count as usize];
            self.answers.read_exact(&mut self.raw).unwrap();
            answer["table"] = self.raw.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
        }
        answer
    }

    pub fn ask(&mut self, request: Value) -> Value {
        let answer = self.send(request.to_string().as_bytes());
        assert!(answer.get("error").is_none(), "{answer}");
        answer
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        assert!(self.server.wait().unwrap().success() || std::thread::panicking());
    }
}

pub fn at(answer: &Value, pointer: &str) -> f64 {
    answer.pointer(pointer).and_then(Value::as_f64).unwrap_or_else(|| panic!("no {pointer} in {answer}"))
}

#[test]
fn a_client_that_computes_the_built_in_law_gets_its_result_through_noise_and_delay() {
    let mut client = Client::new(SINE);
    let mut now = client.ask(json!({"reset": 4}));
    while now["done"] == false {
        let error = |part: &str| at(&now, &format!("/reference/{part}/0")) - at(&now, &format!("/{part}/0"));
        assert!(now["metrics"]["rms_error"].is_null(), "the true error would be a perfect sensor");
        now = client.ask(json!({"torque": [30.0 * error("q") + 2.0 * error("v")]}));
    }
    assert_eq!(now["t"], 0.3);
    assert_near(at(&now, "/metrics/rms_error"), Run::text(SINE, &["seed=4"]).metric("main", "rms_error"), 1e-12);
    assert_eq!(client.ask(json!({"torque": [1]})), now);
}

#[test]
fn looking_changes_nothing() {
    let scene = format!("{SHUTTLE}[agent]\nkind = 'policy'\n")
        .replace(", 5, 0]", ", 0, 1]")
        .replace("0.1 }", "0.1, noise = 0.01 }");
    let mut client = Client::new(&scene);
    let last = (0..).map(|k| client.ask(json!({"ticks": k % 9}))).find(|now| now["done"] == true).unwrap();
    assert_eq!(last["metrics"], Run::text(&scene, &[]).lane("main")["metrics"]);
}

#[test]
fn the_tip_is_where_the_encoders_put_it_and_the_hand_is_where_it_was() {
    let mut client = Client::new(&format!(
        "reality.encoder = 0.3\nrobot.lengths = [1, 1]\n{}",
        SHUTTLE.replace("robot = { source = 'rr', start = [0.5, 0] }", "robot.source = 'rr'\nrobot.start = [0.5, 0]")
    ));
    let start = client.ask(json!({"reset": 0}));
    assert_eq!((&start["q"], &start["seen"]), (&json!([0.6, 0.0]), &Value::Null));
    assert_near(at(&start, "/tip/0"), 2.0 * 0.6_f64.cos(), 1e-9);
    let later = client.ask(json!({"velocity": [0, 0], "ticks": 610}));
    assert_eq!(later["frame"]["taken"], 0.5);
    assert_near(at(&later, "/seen/0"), 1.5, 1e-9);
    assert!(later["metrics"]["min_clearance"].is_null());
}

#[test]
fn an_object_is_seen_where_it_was_when_the_frame_was_taken() {
    let scene = "robot.source = 'rr'\ncamera = { rate = 1000, latency = 0.2 }\n\
        object = [{ at = [5, 0, 3], size = [0.1, 0.1, 0.1], rpy = [0, 0, 0.6] }]";
    let mut client = Client::with(scene, &["--observe=objects,age"]);
    assert_eq!(client.ask(json!({"describe": true}))["channels"]["objects"]["shape"], json!([7]));
    let early = client.ask(json!({"ticks": 100}));
    assert_eq!(early["observation"], json!({"objects": vec![0.0; 7], "age": [-1.0]}));
    let now = client.ask(json!({"ticks": 500}));
    assert_near(at(&now, "/observation/objects/2"), 3.0 - 9.81 * 0.4 * 0.4 / 2.0, 0.005);
    assert_near(at(&now, "/observation/objects/5").abs(), 0.3_f64.sin(), 1e-5);
    assert_near(at(&now, "/observation/age/0"), 0.2, 1e-9);
}

#[test]
fn an_episode_gives_a_program_no_goal_and_no_help_with_the_gripper_but_its_advice_does_the_job() {
    for (works_the_gripper, success) in [(true, 1), (false, 0)] {
        let mut client = Client::with(include_str!("../../scenes/cube.toml"), &["--observe=advice"]);
        let ticks = (0.04 / at(&client.ask(json!({"describe": true})), "/timestep")).round() as u32;
        let mut now = client.ask(json!({"ticks": 0}));
        while now["done"] == false {
            assert_eq!(now["goal"], json!([0.0, 0.0, 0.0, 0.0, 0.0, 0.0]));
            let mut position = now["observation"]["advice"].take();
            if !works_the_gripper {
                position[5] = json!(0.6);
            }
            now = client.ask(json!({"position": position, "ticks": ticks}));
        }
        assert_eq!(now["metrics"]["success"], success);
    }
}

#[test]
fn advice_leads_to_the_goal_from_wherever_a_pupil_has_got_to() {
    for kind in ["blind", "classical", "policy", "reactive", "hybrid"] {
        let mut client = Client::with(SHUTTLE, &["--observe=advice", "--set", &format!("agent.kind={kind}")]);
        let mut now = client.ask(json!({"position": [0.2, -0.4], "ticks": 700}));
        // From rest at 10 rad/s², the joint with furthest to go makes 0.2 rad in 0.2 s.
        assert!((0.3..=0.4 + 1e-9).contains(&at(&now, "/observation/advice/0")), "{kind}: {now}");
        while now["metrics"]["goals"] == 0 {
            assert_eq!(now["done"], false, "{kind}");
            now = client.ask(json!({"position": now["observation"]["advice"], "ticks": 50}));
        }
    }
}

#[test]
fn going_straight_for_each_goal_takes_the_trapezoids_time_and_counts() {
    let mut client = Client::new(SHUTTLE);
    let mut now = client.ask(json!({"reset": 0}));
    while now["metrics"]["goals"] == 0 {
        now = client.ask(json!({"position": now["goal"]}));
    }
    // One radian at 2 rad/s, with 0.2 s to start or stop, less the √(2d/a) that the last 0.03 rad takes.
    assert_near(at(&now, "/t"), 0.5 + 0.2 - f64::sqrt(2.0 * 0.03 / 10.0), 0.02);
    assert_eq!(now["goal"], json!([0.5, 0.0]));
}

#[test]
fn no_steering_breaks_a_shuttles_speed_or_acceleration() {
    let (mut client, mut rng) = (Client::new(SHUTTLE), rand_chacha::ChaCha8Rng::seed_from_u64(0));
    let (mut before, mut fastest) = (client.ask(json!({"reset": 0})), 0.0_f64);
    for _ in 0..20 {
        let kind = if rng.random() { "position" } else { "velocity" };
        let request = json!({kind: [rng.random_range(-9.0..9.0), rng.random_range(-9.0..9.0)], "ticks": 10});
        for _ in 0..rng.random_range(1..25) {
            let now = client.ask(request.clone());
            for v in ["/v/0", "/v/1"] {
                assert!((at(&now, v) - at(&before, v)).abs() <= 10.0 * 0.01 + 1e-9);
                fastest = fastest.max(at(&now, v).abs());
            }
            before = now;
        }
    }
    assert_near(fastest, 2.0, 1e-9);
}

#[test]
fn a_velocity_replaces_the_task_whose_goal_goes_on() {
    let mut client = Client::new(&SINE.replace("exact", "kinematic").replace("1e-4", "0"));
    let start = at(&client.ask(json!({"reset": 0})), "/q/0");
    let now = client.ask(json!({"velocity": [-2], "ticks": 125}));
    assert_near(at(&now, "/q/0") - start, -0.25, 1e-9);
    assert_near(at(&now, "/goal/0") - start, 0.3, 1e-9);
}

#[test]
fn the_integral_does_not_count_the_time_that_a_program_had_the_arm() {
    let mut client =
        Client::new("duration = 9\nrobot.source = 'slider'\ncontroller = { kind = 'pid', kp = 0, ki = 1000 }");
    for (torque, ticks) in [(2, 100), (-2, 100), (0, 4000)] {
        client.ask(json!({"torque": [torque], "ticks": ticks}));
    }
    // It stands 2 cm out. In the time t, the integral alone gives 1 kg a speed of ki·e·t²/2m.
    client.ask(json!({"ticks": 0}));
    assert_near(at(&client.ask(json!({"ticks": 50})), "/v/0"), -1000.0 * 0.02 * 0.05 * 0.05 / 2.0, 1e-3);
}

#[test]
fn a_run_that_diverges_is_done_and_can_be_reset() {
    let mut client = Client::new(&SINE.replace("'pendulum'", "'pendulum'\nrobot.effort = 0"));
    let now = client.ask(json!({"torque": [1e9], "ticks": 1e18}));
    assert_eq!((&now["done"], &now["status"]), (&json!(true), &json!("diverged")));
    assert!(at(&now, "/q/0").is_finite() && at(&now, "/t") < 0.3);
    assert_eq!(client.ask(json!({"reset": 0}))["status"], "ok");
}

#[test]
fn each_bad_line_gets_one_error_and_changes_nothing() {
    let mut client = Client::new(SINE);
    let before = client.ask(json!({"ticks": 5}));
    let (long, deep) = (vec![b' '; 1 << 20], vec![b'['; 60_000]);
    let lines: [(&[u8], &str); 11] = [
        (b"", "not JSON"),
        (b"\xff\xfe", "not JSON"),
        (b"[0]", "object"),
        (br#"{"torque": [NaN]}"#, "NaN"),
        (br#"{"torque": [1, 2]}"#, "list of 1"),
        (br#"{"torqe": [1]}"#, "did you mean `torque`"),
        (br#"{"torque": [1], "position": [1]}"#, "only one"),
        (br#"{"position": [1], "ticks": -1}"#, "whole number"),
        (br#"{"reset": 0.5}"#, "seed"),
        (&long, "longer than"),
        (&deep, "not JSON"),
    ];
    for (line, cause) in lines {
        let answer = client.send(line);
        assert!(answer["error"].as_str().unwrap().contains(cause), "{answer}");
    }
    assert_eq!(client.send(b"\xef\xbb\xbf{\"ticks\": 0}\r"), before);
}

/// The `rms_error` of each copy that has ended.
fn errors(answer: &Value) -> Vec<f64> {
    answer["ended"].as_array().unwrap().iter().map(|copy| at(copy, "/metrics/rms_error")).collect()
}

#[test]
fn copies_meet_the_draws_and_the_noise_that_a_sweep_does() {
    let vary = "--vary=reality.payload=uniform(0, 1)";
    let folder = Folder::new();
    folder.write("sine.toml", SINE).ok(&["sweep", "sine.toml", vary, "--seed=5", "--seeds=4", "--out=out"]);
    let swept = &columns(&folder.path("out/results.csv"))["rms_error"];
    let mut client = Client::with(SINE, &[vary, "--copies=4"]);
    client.ask(json!({"reset": 5}));
    assert_eq!(errors(&client.ask(json!({"ticks": 100}))), [0.0; 0], "the true error would be a perfect sensor");
    assert_eq!(&errors(&client.ask(json!({"ticks": 200}))), swept);
    assert_eq!(errors(&client.ask(json!({"reset": [null, 8, null, null]}))), [swept[0], swept[2], swept[3]]);
    assert_eq!(errors(&client.ask(json!({"ticks": 300}))), [swept[0], swept[3], swept[2], swept[3]]);
}

#[test]
fn each_copy_obeys_its_own_row_whether_listed_or_packed_and_a_bad_request_changes_none() {
    let mut copies = Client::with(SHUTTLE, &["--copies=2"]);
    let rows = [[1.0_f64, 0.5], [-0.25, 2.0]];
    let packed = BASE64_STANDARD.encode(rows.as_flattened().iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>());
    copies.ask(json!({"velocity": rows, "ticks": 100}));
    let now = copies.ask(json!({"velocity": packed, "ticks": 100}));
    let columns = copies.ask(json!({"describe": true}))["columns"].take();
    for (copy, row) in rows.iter().enumerate() {
        let mut single = Client::with(SHUTTLE, &[&format!("--seed={copy}")]);
        let alone = single.ask(json!({"velocity": row, "ticks": 200}));
        let row =
            now["table"].as_array().unwrap().chunks(at(&columns, "/metrics.contacts/1") as usize).nth(copy).unwrap();
        for (name, pointer) in [("q", "/q"), ("reference.a", "/reference/a"), ("frame.hands", "/seen")] {
            let [first, end] = [0, 1].map(|i| at(&columns[name], &format!("/{i}")) as usize);
            assert_eq!(Some(&json!(row[first..end])), alone.pointer(pointer));
        }
    }
    for (bad, cause) in [
        (json!({"velocity": [1, 2]}), "2 rows"),
        (json!({"velocity": [[1, 2], [3]]}), "2 rows"),
        (json!({"velocity": packed[..packed.len() - 12]}), "2 rows"),
        (json!({"velocity": "?"}), "2 rows"),
        (json!({"velocity": [[1, 2], [3, "4"]]}), "copy 1"),
        (json!({"reset": [1]}), "each of the 2 copies"),
        (json!({"reset": [1, -1]}), "takes a seed"),
        (json!({"picture": {"width": 8, "height": 8, "copy": 2}}), "no copy 2"),
        (json!({"picture": {"width": 0, "height": 8}}), "from 1 to"),
    ] {
        let answer = copies.send(bad.to_string().as_bytes());
        assert!(answer["error"].as_str().is_some_and(|error| error.contains(cause)), "{bad}: {answer}");
    }
    assert_eq!(copies.ask(json!({"ticks": 0})), now);
}

#[test]
fn channels_and_copies_that_one_description_cannot_cover_are_refused() {
    for (options, cause) in [
        (["--copies=2", "--vary=robot.source=rr,rrr"], "`joints`"),
        (["--copies=2", "--vary=world.timestep=0.001,0.002"], "`timestep`"),
        (["--copies=2", "--vary=reality.payload=0,1,2"], "3 combinations"),
        (["--observe=q,tpi", "--seed=1"], "did you mean `tip`"),
        (["--copies=0", "--seed=1"], "from 1 to"),
    ] {
        let message =
            Folder::new().write("s.toml", "robot.source = 'rr'").refusal(&["serve", "s.toml", options[0], options[1]]);
        assert!(message.contains(cause), "{message}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn copies_that_do_not_fit_in_memory_are_refused() {
    let script = r#"ulimit -v 1500000; exec "$0" serve desk --copies 4096"#;
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script]).arg(command().get_program()).env("RAYON_NUM_THREADS", "2").stdin(Stdio::null());
    let done = shell.output().unwrap();
    let said = String::from_utf8_lossy(&done.stderr);
    assert!(done.status.code() == Some(2) && said.contains("fewer copies"), "{said}");
}

#[test]
fn a_ball_in_a_picture_is_as_large_as_perspective_makes_it() {
    // The arm is 1 m long, so the eye is 4 m from its joint, and sees 1.1 m to either side of it.
    let arm = "world.engine = 'kinematic'\nrobot = { source = 'pendulum', start = [0] }\n";
    let joint = [0.0, 0.0, at(&Client::new(arm).ask(json!({"ticks": 0})), "/tip/2")];
    let scene = format!("{arm}[[obstacle]]\nat = {joint:?}\nradius = 1.05\n");
    let answer = Client::new(&scene).ask(json!({"picture": {"width": 200, "height": 100}}));
    let pixels = BASE64_STANDARD.decode(answer["rgb"].as_str().unwrap()).unwrap();
    assert_eq!(pixels.len(), 3 * 200 * 100);
    // It is a cool grey, and all behind it is warm.
    let ball = pixels.chunks(3).filter(|rgb| rgb[2] > rgb[0]).count();
    let radius = 50.0 / 1.1 * 4.0 * f64::asin(1.05 / 4.0).tan();
    assert_near(ball as f64 / (std::f64::consts::PI * radius * radius), 1.0, 0.05);
}
