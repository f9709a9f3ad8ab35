//! Default gains move any sound joint, and one that stays stuck is named with its cause.

use crate::support::{Folder, Run};

const STEP: &str = "duration = 2\nrobot.source = 'slider'\ntask = { kind = 'step', to = 0.1 }";

#[test]
fn default_gains_move_light_joints_with_heavy_friction_and_do_not_chatter() {
    let scene = "duration = 3\nrobot = { source = 'so101', friction = 0.8 }\ntask = { kind = 'step', to = 0.2 }";
    for law in ["pd_gravity", "feedforward", "computed_torque"] {
        for engine in ["world.engine=exact", "world.engine=rapier"] {
            let run = Run::text(scene, &[engine, &format!("controller.kind={law}")]);
            assert!(run.metric("main", "steady_error") < 2e-3, "{law}, {engine}");
            for (_, torque) in run.trace("main").iter().filter(|(column, _)| column.starts_with("tau.")) {
                assert!(torque[2700..].windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.01), "{law}, {engine}");
            }
        }
    }
}

#[test]
fn a_stuck_joint_is_named_with_what_holds_it() {
    let folder = Folder::new();
    folder.write("step.toml", STEP);
    let said = |settings: &[&str]| {
        let settings = settings.iter().flat_map(|setting| ["--set", setting]);
        folder.armlab(&["run", "step.toml"].into_iter().chain(settings).collect::<Vec<_>>()).stderr
    };
    assert_eq!(said(&["robot.friction=50"]), "");
    assert!(said(&["robot.friction=50", "controller.kp=4"]).contains("controller.breakaway"));
    assert!(said(&["reality.friction=50", "controller.wn=2"]).contains("dry friction of 50 N"));
    assert!(said(&["robot.friction=50", "robot.effort=10"]).contains("effort limit of 10 N"));
    assert!(said(&["obstacle=[{ at = [0.3, 0, 0.1], size = [0.2, 1, 1] }]"]).contains("pressed against"));
}
