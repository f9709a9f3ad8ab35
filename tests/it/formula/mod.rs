//! Laws that are typed.

mod exercises;

use armlab::nalgebra::{DMatrix, DVector, Vector3};
use armlab::{Dynamics, Kinematics, Robot, Scene, Simulation};

use crate::support::{Folder, Run, assert_near};

fn lane(keys: &str, formula: &str) -> Simulation {
    let scene = format!("world.engine = 'exact'\n{keys}\n[controller]\nkind = 'formula'\nformula = '''{formula}'''");
    Simulation::new(&Scene::parse(&scene).unwrap(), "main").unwrap()
}

#[test]
fn the_models_names_are_what_the_library_gives() {
    let keys = "duration = 0.05\nrobot = { source = 'ur5', start = 0.4, effort = 0 }
        task = { kind = 'sine', amplitude = 0.2, frequency = 1 }";
    let formula = "w = [1, -2, 3, 0.5, 2, -1]\ntau = M @ w + C @ w + C.T @ v + C @ v + 0.5 * g + J.T @ (p + 2 * p_ref)";
    let (mut lane, robot) = (lane(keys, formula), Robot::load("ur5").unwrap());
    while lane.step() {}

    let (q, v) = (lane.q(), DVector::from_column_slice(lane.v()));
    let w = DVector::from_vec(vec![1.0, -2.0, 3.0, 0.5, 2.0, -1.0]);
    let (mut dynamics, mut arm) = (Dynamics::new(&robot, Vector3::z() * -9.81), Kinematics::new(&robot));
    let (mut mass, mut gravity) = (DMatrix::zeros(6, 6), DVector::zeros(6));
    dynamics.mass_matrix(q, &mut mass);
    dynamics.gravity(q, gravity.as_mut_slice());
    let coriolis = dynamics.coriolis_matrix(q, v.as_slice());
    arm.update(&[0.4 + 0.2 * (std::f64::consts::TAU * lane.t()).sin(); 6]);
    let wanted_tip = arm.world_from_tip().translation.vector;
    arm.update(q);
    let pull = arm.jacobian().fixed_rows::<3>(0).tr_mul(&(arm.world_from_tip().translation.vector + 2.0 * wanted_tip));
    let expected = mass * &w + &coriolis * (&w + &v) + coriolis.tr_mul(&v) + 0.5 * gravity + pull;
    assert!(v.norm() > 0.1);
    lane.tau().iter().zip(&expected).for_each(|(got, expected)| assert_near(*got, *expected, 1e-9));
}

#[test]
fn a_typed_computed_torque_law_with_an_integral_moves_the_arm_as_the_built_in_one_does() {
    let keys = "duration = 0.3\nrobot = { source = 'rr', effort = 0 }\nreality.payload = 0.5
        task = { kind = 'sine', amplitude = 0.3, frequency = 1 }";
    let formula = "e = q_ref - q\ntau = M @ (a_ref + 90 * e + 70 * integral(e) + 12 * (v_ref - v)) + C @ v + g";
    let built_in = format!("world.engine = 'exact'\n{keys}\ncontroller = {{ kp = 90, ki = 70, kd = 12, rate = 250 }}");
    let mut theirs = Simulation::new(&Scene::parse(&built_in).unwrap(), "main").unwrap();
    let mut ours = lane(keys, &format!("{formula}'''\nrate = 250\n# "));
    while theirs.step() && ours.step() {
        ours.tau().iter().zip(theirs.tau()).for_each(|(ours, theirs)| assert_near(*ours, *theirs, 1e-9));
    }
    assert_near(ours.t(), 0.3, 1e-9);
}

#[test]
fn a_law_may_divide_by_dt_on_its_first_update() {
    let mut lane = lane("robot.source = 'slider'", "tau = (t - previous(t)) / dt");
    for expected in [0.0, 1.0, 1.0] {
        assert!(lane.step());
        assert_near(lane.tau()[0], expected, 1e-9);
    }
}

#[test]
fn a_torque_that_is_no_number_fails_the_lane_and_names_the_line_even_on_the_last_tick() {
    for duration in [1.0, 0.101] {
        let keys = format!("duration = {duration}\nrobot.source = 'slider'");
        let mut lane = lane(&keys, "# It ends.\nroot = sqrt(0.1005 - t)\ntau = root");
        while lane.step() {}
        assert!(lane.fault().unwrap().contains("line 2 of the formula makes `root`"));
        assert_near(lane.t(), 0.101, 1e-9);
    }
}

#[test]
fn a_parameter_is_a_key_like_any_other() {
    let scene = "duration = 0.01\nrobot.source = 'rr'
        controller = { kind = 'formula', formula = 'tau = k * w', parameters = { k = 2, w = [1, 3], spare = 0 } }";
    let run = Run::text(scene, &["controller.parameters.k=5", "controller.parameters.w.1=4"]);
    assert_eq!(["tau.shoulder", "tau.elbow"].map(|column| run.trace("main")[column][0]), [5.0, 20.0]);
    assert!(run.lane("main")["warnings"].to_string().contains("controller.parameters.spare"));
}

#[test]
fn a_mistake_is_refused_with_its_file_its_line_and_advice() {
    let folder = Folder::new();
    folder.write("s.toml", "robot.source = 'rr'\n[controller]\nkind = 'formula'\nformula = '''\ne = q\ntau = M * e'''");
    let message = folder.refusal(&["check", "s.toml"]);
    for part in ["s.toml:4", "line 2", "tau = M * e", "      ^^^^^", "`@`"] {
        assert!(message.contains(part), "{message}");
    }
    assert!(folder.refusal(&["check", "s.toml", "--set", "controller.parameters.g=9.81"]).contains("another name"));
}
