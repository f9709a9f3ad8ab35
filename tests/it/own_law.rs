//! The public `Controller`, and the two ways to work out the model's terms.

use armlab::{Controller, Dynamics, Scene, Signals, Simulation};

struct PdGravity(Dynamics);

impl Controller for PdGravity {
    fn control(&mut self, now: &Signals, torque: &mut [f64]) {
        self.0.gravity(now.q, torque);
        for (i, torque) in torque.iter_mut().enumerate() {
            *torque += 50.0 * (now.q_ref[i] - now.q[i]) + 5.0 * (now.v_ref[i] - now.v[i]);
        }
    }
}

struct Broken;

impl Controller for Broken {
    fn control(&mut self, now: &Signals, torque: &mut [f64]) {
        torque.fill(if now.t < 0.01 { 0.0 } else { f64::NAN });
    }
}

fn assert_same_torques(mut one: Simulation, mut other: Simulation) {
    while one.step() {
        assert!(other.step());
        assert!(one.tau().iter().zip(other.tau()).all(|(one, other)| (one - other).abs() < 1e-8), "at {}", one.t());
    }
}

#[test]
fn a_law_of_ones_own_gets_the_rate_the_limits_and_the_ghost_that_a_built_in_one_does() {
    let scene = "duration = 1\nworld.engine = 'exact'\nrobot = { source = 'rr', effort = 40 }\ntask = { kind = 'step', to = 1 }\n\
                 controller = { kind = 'pd_gravity', kp = 50, kd = 5, rate = 200 }\nreality = { payload = 0.3, delay = 0.004 }";
    let mut scene = Scene::parse(scene).unwrap();
    let built_in = Simulation::new(&scene, "main").unwrap();
    scene.set("controller.kind", "none").unwrap();
    assert_same_torques(built_in, Simulation::with_controller(&scene, "main", |_, model| PdGravity(model)).unwrap());
}

#[test]
fn a_torque_that_is_no_number_stops_the_lane_before_it_reaches_an_engine() {
    for engine in ["exact", "rapier"] {
        let scene = Scene::parse(&format!("robot.source = 'rr'\nworld.engine = '{engine}'")).unwrap();
        let mut lane = Simulation::with_controller(&scene, "main", |_, _| Broken).unwrap();
        while lane.step() {}
        assert!(lane.diverged() && lane.fault().is_none() && lane.t() == 0.01 && lane.q()[0].is_finite());
    }
}

#[test]
fn the_lagrangian_commands_what_the_recursion_does_under_every_law() {
    for law in ["pd_gravity", "feedforward", "computed_torque"] {
        let lane = |dynamics: &str| {
            let scene = format!(
                "duration = 0.2\nworld.engine = 'exact'\nrobot.source = 'panda'\n\
                 task = {{ kind = 'sine', amplitude = 0.01, frequency = 2 }}\n\
                 controller = {{ kind = '{law}', dynamics = '{dynamics}' }}"
            );
            Simulation::new(&Scene::parse(&scene).unwrap(), "main").unwrap()
        };
        assert_same_torques(lane("lagrange"), lane("newton_euler"));
    }
}
