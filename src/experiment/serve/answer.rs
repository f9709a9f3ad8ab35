//! What the client is told.

use base64::prelude::{BASE64_STANDARD, Engine as _};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::interface::{Channels, Observation};
use crate::looks::Set;
use crate::robot::Coordinate;
use crate::scene::{Engine, Metric, Metrics, Setup, Work};
use crate::sim::{Ending, Remote, Simulation};

/// The channels that every answer has, under their own names or in its `frame`.
pub const ALWAYS: [&str; 4] = ["q", "v", "tip", "goal"];
pub const IN_FRAME: [&str; 2] = ["hands", "elbows"];
/// The version of the protocol. Keys may be added without changing it.
const PROTOCOL: u32 = 1;
/// The metrics that are given while the run goes on. The rest are measured on the true state, and would be a sensor
/// with no noise or latency. So is `contacts`, but it tells nothing until the harm is done, and a learner needs it.
pub const LIVE: [Metric; 3] = [Metric::Goals, Metric::FrozenTime, Metric::Contacts];

#[derive(Serialize)]
struct State<'a> {
    t: f64,
    #[serde(flatten)]
    always: Named<'a>,
    reference: Named<'a>,
    seen: Option<[f64; 3]>,
    frame: Option<Frame<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    observation: Option<Observed<'a>>,
    done: bool,
    status: Ending,
    /// What broke, in a run that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    metrics: Metrics,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Frame<'a> {
    taken: f64,
    hands: &'a [[f64; 3]],
    elbows: &'a [[f64; 3]],
}

/// An object of lists.
struct Named<'a>(Vec<(&'a str, &'a [f64])>);

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().copied())
    }
}

/// Some channels by name: numbers as a list, and a picture as base64 of its bytes.
struct Observed<'a>(&'a Observation, &'a Channels);

impl Serialize for Observed<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut map = out.serialize_map(None)?;
        for name in self.1.iter().map(|channel| &channel.name) {
            match self.0.picture(name) {
                Some((_, bytes)) => map.serialize_entry(name, &BASE64_STANDARD.encode(bytes))?,
                None => map.serialize_entry(name, self.0.get(name))?,
            }
        }
        map.end()
    }
}

/// `observed` are the channels that the client asked for.
pub fn state(remote: &Remote, observed: &Channels) -> serde_json::Result<String> {
    let (simulation, observation, reference) = (&remote.simulation, remote.observation(), remote.reference());
    let [hands, elbows] = IN_FRAME.map(|name| observation.get(name).as_chunks().0);
    let frame = simulation.frame().filter(|_| !hands.is_empty());
    serde_json::to_string(&State {
        t: remote.t(),
        always: Named(ALWAYS.map(|name| (name, observation.get(name))).into()),
        reference: Named(vec![("q", &reference.q), ("v", &reference.v), ("a", &reference.a)]),
        seen: frame.and_then(|frame| Some(frame.first_hand()?.centre.into())),
        frame: frame.map(|frame| Frame { taken: frame.taken, hands, elbows }),
        observation: (observed.iter().len() > 0).then_some(Observed(observation, observed)),
        done: simulation.finished(),
        status: Ending::of(simulation.failure()),
        reason: simulation.fault(),
        metrics: metrics(simulation),
        warnings: if simulation.finished() { simulation.summary().warnings } else { Vec::new() },
    })
}

/// Those that the client may know yet.
pub fn metrics(simulation: &Simulation) -> Metrics {
    let told = |metric| if simulation.finished() || LIVE.contains(&metric) { simulation.measure(metric) } else { None };
    Metrics(Metric::ALL.iter().map(|&metric| (metric, told(metric))).collect())
}

pub fn picture(simulation: &mut Simulation, set: &Set, size @ [width, height]: [usize; 2]) -> String {
    let pixels = crate::sim::picture(simulation, set, size);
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
        "speed": setup.top_speeds(),
        "acceleration": shuttle.map(|shuttle| &shuttle.acceleration),
        "goals": shuttle.map(|shuttle| &shuttle.goals),
        "hand_radii": setup.hands.iter().map(|hand| hand.radius).collect::<Vec<_>>(),
        "forearm_radii": setup.hands.iter().map(|hand| hand.forearm).collect::<Vec<_>>(),
        "channels": channels(&setup.channels()),
        "warnings": setup.warnings(),
    })
}

fn channels(offered: &Channels) -> Map<String, Value> {
    let mut channels = Map::new();
    for channel in offered.iter() {
        let about = json!({"shape": channel.shape(), "dtype": channel.dtype().0, "unit": channel.unit.symbol()});
        channels.insert(channel.name.clone(), about);
    }
    channels
}

/// The first key in which a run's description differs from `first`, of those that say what a request or an answer means.
pub fn difference(first: &Value, run: &Setup) -> Option<&'static str> {
    let this = description(run);
    let keys = ["joints", "timestep", "kinematic", "servo", "lower", "upper", "effort", "speed", "channels"];
    keys.into_iter().find(|&key| first[key] != this[key])
}
