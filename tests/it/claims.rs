//! What a lesson tells a student to expect is what then happens.

use crate::support::Folder;

const STEP: &str = "duration = 2\nworld.engine = 'exact'\nrobot.source = 'slider'\ntask = { kind = 'step', to = [0.2] }\n\
                    controller = { kind = 'computed_torque', wn = 10, zeta = 1 }\n";

#[test]
fn every_claim_of_every_built_in_lesson_holds() {
    let (folder, mut claims, mut wrong) = (Folder::new(), 0, Vec::new());
    for scene in folder.json(&["list"])["scenes"].as_array().unwrap() {
        let name = scene["name"].as_str().unwrap();
        let done = folder.armlab(&["check", name]);
        assert!(done.status < 2 && done.stderr.is_empty(), "{name}: {}", done.stderr);
        claims += done.stdout.matches("✔ Try").count();
        wrong.extend(done.stdout.lines().filter(|line| line.starts_with('✘')).map(|line| format!("{name}: {line}")));
    }
    assert!(wrong.is_empty() && claims > 100, "{claims} hold, but not {wrong:#?}");
}

#[test]
fn a_teachers_claim_is_run_from_the_lesson_as_it_opens() {
    // ζ = 0.2 overshoots by 100·exp(−πζ/√(1 − ζ²)) = 52.7 %, and ζ = 1 not at all.
    for (bound, status) in [(52, 0), (54, 1)] {
        let items = format!(
            "lesson.try = ['Look.', \
             {{ text = 'a', set.controller.zeta = 0.2, then = [{{ metric = 'overshoot_percent', at_least = {bound} }}] }}, \
             {{ text = 'b', set.controller.wn = 12, then = [{{ metric = 'overshoot_percent', at_most = 0.1, seeds = 2 }}] }}]"
        );
        let done = Folder::new().write("a.toml", format!("{STEP}{items}")).armlab(&["check", "a.toml"]);
        assert!(done.status == status && done.stdout.contains("✔ Try 3"), "{}{}", done.stdout, done.stderr);
    }
}

#[test]
fn a_slip_in_a_thing_to_try_is_refused_with_its_cause() {
    let slips = [
        ("sett = {}", "sett"),
        ("set.controller.zetta = 1", "zetta"),
        ("lane = 'mian'", "mian"),
        ("then = [{ metric = 'overshoot', at_most = 1 }]", "overshoot"),
        ("then = [{ metric = 'goals' }]", "at_most"),
        ("then = [{ metric = 'goals', at_most = 1, seeds = 0 }]", "seeds"),
    ];
    for (slip, cause) in slips {
        let scene = format!("{STEP}[[lesson.try]]\ntext = 'a'\n{slip}");
        let message = Folder::new().write("a.toml", scene).refusal(&["check", "a.toml"]);
        assert!(message.contains(cause) && message.contains("item 1"), "{slip}: {message}");
    }
}

#[test]
fn a_race_ends_on_who_won_and_prints_its_lessons_metrics_alone() {
    let printed = Folder::new().ok(&["run", "static_obstacle"]);
    assert!(printed.trim_end().lines().last().unwrap().starts_with("`classical` wins this run: goals"), "{printed}");
    assert!(printed.contains("Time frozen") && !printed.contains("Pass rate") && !printed.contains("Replans"));
}
