//! What the client is told.

use base64::prelude::{BASE64_STANDARD, Engine as _};
use serde::Serialize;
use serde_json::{Value, json};

use crate::robot::Coordinate;
use crate::scene::{Engine, Metric, Metrics, Setup, Work};
use crate::sim::{Ending, Reading, Remote, Simulation};

/// The version of the protocol. Keys may be added without changing it.
const PROTOCOL: u32 = 1;
/// The metrics that are given while the run goes on. The rest are measured on the true state, and would be a sensor
/// with no noise or latency. So is `contacts`, but it tells nothing until the harm is done, and a learner needs it.
pub const LIVE: [Metric; 3] = [Metric::Goals, Metric::FrozenTime, Metric::Contacts];

#[derive(Serialize)]
struct State<'a> {
    t: f64,
    q: &'a [f64],
    v: &'a [f64],
    tip: [f64; 3],
    goal: &'a [f64],
    reference: Reference<'a>,
    seen: Option<[f64; 3]>,
    frame: Option<Frame>,
    done: bool,
    status: Ending,
    /// What broke, in a run that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    metrics: Metrics,
}

#[derive(Serialize)]
struct Reference<'a> {
    q: &'a [f64],
    v: &'a [f64],
    a: &'a [f64],
}

#[derive(Serialize)]
struct Frame {
    taken: f64,
    /// Zeros for a hand that is not there.
    hands: Vec<[f64; 3]>,
    elbows: Vec<[f64; 3]>,
}

pub fn state(remote: &Remote) -> serde_json::Result<String> {
    let (Reading { t, sensed, tip, goal, reference, frame }, simulation) = (remote.reading(), &remote.simulation);
    let frame = frame.filter(|frame| !frame.hands.is_empty());
    serde_json::to_string(&State {
        t,
        q: &sensed.q,
        v: &sensed.v,
        tip: tip.into(),
        goal,
        reference: Reference { q: &reference.q, v: &reference.v, a: &reference.a },
        seen: frame.and_then(|frame| Some(frame.first_hand()?.centre.into())),
        frame: frame.map(|frame| Frame { taken: frame.taken, hands: frame.centres(), elbows: frame.elbows() }),
        done: simulation.finished(),
        status: Ending::of(simulation.failure()),
        reason: simulation.fault(),
        metrics: metrics(simulation),
    })
}

/// Those that the client may know yet.
pub fn metrics(simulation: &Simulation) -> Metrics {
    let told = |metric| if simulation.finished() || LIVE.contains(&metric) { simulation.measure(metric) } else { None };
    Metrics(Metric::ALL.iter().map(|&metric| (metric, told(metric))).collect())
}

pub fn picture(simulation: &mut Simulation, size @ [width, height]: [usize; 2]) -> String {
    let pixels = crate::sim::picture(simulation, size);
    json!({"width": width, "height": height, "rgb": BASE64_STANDARD.encode(pixels.as_flattened())}).to_string()
}

/// What a built-in agent is told beforehand. JSON has no infinity, so where there is no limit it has `null`.
pub fn description(setup: &Setup) -> Value {
    let robot = &setup.model.robot;
    let each = |value: fn(&Coordinate) -> f64| robot.coordinates.iter().map(value).collect::<Vec<_>>();
    let shuttle = match &setup.work {
        Work::Shuttle(shuttle) => Some(shuttle),
        Work::Task(_) => None,
    };
    json!({
        "protocol": PROTOCOL,
        "armlab": env!("CARGO_PKG_VERSION"),
        "lane": setup.name,
        "timestep": setup.timestep,
        "duration": setup.duration(),
        "kinematic": setup.engine == Engine::Kinematic,
        "servo": !setup.servos.is_empty(),
        "joints": robot.joint_names().collect::<Vec<_>>(),
        "lower": each(|joint| joint.lower),
        "upper": each(|joint| joint.upper),
        "effort": each(|joint| joint.effort),
        "speed": shuttle.map_or_else(|| each(|joint| joint.speed), |shuttle| shuttle.speed.clone()),
        "acceleration": shuttle.map(|shuttle| &shuttle.acceleration),
        "goals": shuttle.map(|shuttle| &shuttle.goals),
        "hand_radii": setup.hands.iter().map(|hand| hand.radius).collect::<Vec<_>>(),
        "forearm_radii": setup.hands.iter().map(|hand| hand.forearm).collect::<Vec<_>>(),
    })
}

/// The first key in which two runs' descriptions differ, of those that say what a request or an answer means.
pub fn difference(a: &Setup, b: &Setup) -> Option<&'static str> {
    if a.hands.len() != b.hands.len() {
        return Some("hand_radii");
    }
    let (a, b) = (description(a), description(b));
    let keys = ["joints", "timestep", "kinematic", "servo", "lower", "upper", "effort", "speed"];
    keys.into_iter().find(|&key| a[key] != b[key])
}
