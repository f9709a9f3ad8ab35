//! Pictures against the pinhole's equations, and a detector that has only the pictures.

use base64::prelude::{BASE64_STANDARD, Engine};
use parquet::file::reader::SerializedFileReader;
use parquet::record::RowAccessor;
use rand::{Rng, SeedableRng};
use serde_json::{Value, json};

use crate::serve::{Client, at};
use crate::support::{Folder, assert_near};

/// It looks along x, far from the arm, so y is to its left.
const SCENE: &str = "world.gravity = [0, 0, 0]\nrobot.source = 'slider'\ncamera = { rate = 100, latency = 0 }\n\
    cameras.front = { at = [0, 5, 1], look_at = [1, 5, 1], fov = 0.9, size = [160, 120] }\n";
const DETECTOR: &str = "--set=camera.detector=front";

fn focal() -> f64 {
    60.0 / 0.45_f64.tan()
}

fn ball(at: [f64; 3], more: &str) -> String {
    format!("{SCENE}[[object]]\nat = {at:?}\nradius = 0.08\ncolour = [1, 0, 0]\n{more}\n")
}

fn observe(scene: &str, options: &[&str], ticks: u32) -> Value {
    Client::with(scene, options).ask(json!({"ticks": ticks}))["observation"].take()
}

fn bytes(channel: &Value) -> Vec<u8> {
    BASE64_STANDARD.decode(channel.as_str().unwrap()).unwrap()
}

/// The middle of the red pixels.
fn red(pixels: &[u8]) -> [f64; 2] {
    let reds: Vec<usize> = (0..pixels.len() / 3).filter(|i| pixels[3 * i] > 100 && pixels[3 * i + 1] == 0).collect();
    let sums = reds.iter().fold([0, 0], |[columns, rows], i| [columns + i % 160, rows + i / 160]);
    sums.map(|sum| sum as f64 / reds.len() as f64 + 0.5)
}

#[test]
fn a_ball_is_where_the_pinhole_puts_it_when_the_frame_was_taken() {
    let scene = ball([1.0, 4.7, 1.1], "velocity = [0, 0.5, 0]");
    let seen = observe(&scene, &["--observe=pixels.front,depth.front", "--set=camera.latency=0.3"], 1000);
    let [u, v] = red(&bytes(&seen["pixels.front"]));
    assert_near(u, 80.0 - focal() * 0.05, 0.3);
    assert_near(v, 60.0 - focal() * 0.1, 0.3);
    let depth = f32::from_le_bytes(bytes(&seen["depth.front"]).as_chunks().0[160 * v as usize + u as usize]);
    assert_near(depth.into(), 1.0 - 0.08 / 1.0125_f64.sqrt(), 4e-3);

    let early = observe(&scene, &["--observe=pixels.front", "--set=camera.latency=0.3"], 200);
    assert_near(red(&bytes(&early["pixels.front"]))[0], 80.0 + focal() * 0.3, 0.5);
}

#[test]
fn a_camera_rides_on_its_link_and_each_copy_has_its_own_picture() {
    let mount = "--set=cameras.front={ on = 'carriage', at = [0, 0.2, 0.4], look_at = [0, 1, 0.4] }";
    let mut client = Client::with(&ball([0.5, 1.2, 0.6], ""), &["--observe=pixels.front", "--copies=2", mount]);
    let span = client.ask(json!({"describe": true}))["columns"]["observation.pixels.front"].take();
    client.ask(json!({"position": [[0.3], [0.4]], "ticks": 1500}));
    for (row, x) in client.raw.chunks(client.raw.len() / 2).zip([0.3, 0.4]) {
        assert_near(red(&row[8 * at(&span, "/0") as usize..])[0], 80.0 + focal() * (0.5 - x), 0.5);
    }
}

#[test]
fn the_detector_finds_a_cube_wherever_it_lies_and_however_it_is_turned() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    for _ in 0..8 {
        let (x, y, yaw) = (rng.random_range(0.3..0.45), rng.random_range(4.9..5.1), rng.random_range(-0.6..0.6_f64));
        let cube =
            format!("{SCENE}object = [{{ at = [{x}, {y}, 0.02], size = [0.04, 0.04, 0.04], rpy = [0, 0, {yaw}] }}]");
        let above = "--set=cameras.front={ at = [0.1, 5, 0.3], look_at = [0.35, 5, 0] }";
        let seen = observe(&cube, &["--observe=objects", DETECTOR, above], 20);
        for (axis, expected) in [x, y, 0.02].into_iter().enumerate() {
            assert_near(at(&seen, &format!("/objects/{axis}")), expected, 0.003);
        }
        assert_near(2.0 * at(&seen, "/objects/5").asin(), yaw, 0.1);
    }
}

#[test]
fn the_detector_finds_a_hand_and_the_way_of_its_forearm() {
    let scene =
        format!("{SCENE}hand = [{{ from = [0.8, 5, 1], to = [0.8, 4, 1], at = 9, radius = 0.05, forearm = 0.03 }}]");
    let above = "--set=cameras.front={ at = [0.3, 5, 1.5], look_at = [0.8, 5, 1] }";
    let seen = observe(&scene, &["--observe=hands,elbows", DETECTOR, above], 20);
    for (name, expected, tolerance) in [("hands", [0.8, 5.0, 1.0], 0.02), ("elbows", [0.8, 5.22, 1.0], 0.04)] {
        for (axis, expected) in expected.into_iter().enumerate() {
            assert_near(at(&seen, &format!("/{name}/{axis}")), expected, tolerance);
        }
    }
}

#[test]
fn the_detector_misses_what_is_hidden_or_lit_otherwise() {
    let scene = ball([1.1, 4.85, 1.1], "").replace("[1, 0, 0]", "[0.8, 0.6, 0.2]");
    assert_near(at(&observe(&scene, &["--observe=objects", DETECTOR], 20), "/objects/0"), 1.1, 0.005);
    for change in
        ["obstacle=[{ at = [0.5, 5, 1], size = [0.02, 1, 1] }]", "light.brightness=0.2", "light.colour=[1, 0.7, 0.5]"]
    {
        let seen = observe(&scene, &["--observe=objects", DETECTOR, "--set", change], 20);
        assert_eq!(seen["objects"], json!(vec![0.0; 7]), "{change}");
    }
}

#[test]
fn a_camera_that_can_take_no_picture_is_refused_by_its_key() {
    for (setting, cause) in [
        ("cameras.front.size=[5000, 10]", "at most 2048"),
        ("cameras.front.size=[0, 10]", "at least 1"),
        ("cameras.front.on=cariage", "did you mean `carriage`"),
        ("cameras.front.look_at=[0, 5, 1]", "looks nowhere"),
        ("cameras.front.up=[2, 0, 0]", "across the line of sight"),
        ("cameras.front.fov=60", "deg"),
        ("camera.detector=frnt", "did you mean `front`"),
        ("light.direction=[0, 0, 0]", "points nowhere"),
    ] {
        let message = Folder::new().write("s.toml", SCENE).refusal(&["run", "s.toml", "--set", setting]);
        assert!(message.contains(cause) && message.contains(setting.split('=').next().unwrap()), "{message}");
    }
}

#[test]
fn an_export_holds_the_pictures_that_a_program_is_given() {
    let scene = format!("duration = 0.2\n{}", ball([1.0, 4.9, 1.1], "velocity = [0, 0.5, 0]"));
    let folder = Folder::new();
    folder.write("s.toml", &scene).ok(&["export", "s.toml", "--fps", "10", "--out", "set"]);
    let info: Value = serde_json::from_str(&folder.read("set/meta/info.json")).unwrap();
    assert_eq!(info["features"]["observation.images.front"]["shape"], json!([120, 160, 3]));
    let file = std::fs::File::open(folder.path("set/data/chunk-000/file-000.parquet")).unwrap();
    let rows: Vec<_> = SerializedFileReader::new(file).unwrap().into_iter().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 3);
    let image = rows[1].get_group(rows[1].len() - 1).unwrap().get_bytes(0).unwrap();
    let mut pixels = vec![0; 120 * 160 * 3];
    png::Decoder::new(std::io::Cursor::new(image.data())).read_info().unwrap().next_frame(&mut pixels).unwrap();
    assert!(pixels == bytes(&observe(&scene, &["--observe=pixels.front"], 100)["pixels.front"]));
}
