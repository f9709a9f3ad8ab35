//! A plot or a panel, saved for a slide.

#![cfg(feature = "gui")]

use crate::support::{Folder, assert_near};

/// m·ẍ + 8·ẋ = kp·e, after a delay.
const LOOP: &str = "duration = 0.6\nworld = { engine = 'exact', ghost = false }\nreality.delay = 0.05\n\
    robot = { source = 'slider', damping = 8 }\ntask = { kind = 'step', to = 0.1 }\n\
    controller = { kind = 'pid', kp = 9, kd = 0 }\nlane = [{ name = 'soft' }, { name = 'stiff', controller.kp = 30 }]";

fn figure(part: &str, more: &[&str]) -> String {
    let folder = Folder::new();
    folder.write("s.toml", LOOP).ok(&[&["view", "s.toml", "--only", part, "--screenshot", "f.svg"], more].concat());
    folder.read("f.svg")
}

#[test]
fn a_plot_is_of_the_whole_run_with_its_axes_and_lanes_named() {
    let whole = figure("position", &[]);
    assert!(whole == figure("position", &["--at", "0.6"]) && whole != figure("position", &["--at", "0.3"]));
    for words in [">time (s)<", " position (m)<", ">soft<", ">stiff<", ">reference<"] {
        assert!(whole.contains(words), "{words}");
    }
}

#[test]
fn a_root_locus_names_its_gain_and_reaches_past_the_one_at_which_the_phase_is_180_degrees() {
    let svg = figure("root_locus", &[]);
    let number_after = |words: &str| -> f64 {
        svg.split(words).nth(1).unwrap().split([',', '<', ' ']).next().unwrap().trim_end_matches('.').parse().unwrap()
    };
    // atan(ω/8) + ω·T = π/2, where T is the delay and half a tick.
    let w = (0..100).fold(12.0, |w: f64, _| w - 5.0 * ((w / 8.0).atan() + w * 0.0505 - std::f64::consts::FRAC_PI_2));
    let ultimate = w * w.hypot(8.0);
    assert_near(number_after("unstable at kp = "), ultimate, 0.01 * ultimate);
    assert!(number_after("from 0 to ") > ultimate && number_after("× at kp = ") == 9.0 && !svg.contains("Click"));
}

#[test]
fn the_name_chooses_the_format() {
    let folder = Folder::new();
    folder.write("s.toml", LOOP);
    for (name, start) in [("f.png", &b"\x89PNG"[..]), ("f.pdf", b"%PDF"), ("f.svg", b"<svg")] {
        folder.ok(&["view", "s.toml", "--only", "torque", "--size", "400x320", "--screenshot", name]);
        assert!(std::fs::read(folder.path(name)).unwrap().starts_with(start), "{name}");
    }
    assert!(
        folder.refusal(&["view", "s.toml", "--only", "torque", "--screenshot", "f.eps"]).contains(".svg, .png or .pdf")
    );
}
