//! Running a scene that was written for a new robot, to see that it does its job.

use crate::output::short_number;
use crate::scene::{Metric, Setup, Work};
use crate::sim::Simulation;

/// How a lane falls short, if it does. One with an agent is run only until its first object or goal.
pub fn shortfall(setup: &Setup) -> Option<String> {
    let job = match &setup.work {
        _ if setup.pick_place().is_some() => Some((Metric::Placed, "places no object")),
        Work::Shuttle(_) => Some((Metric::Goals, "reaches no goal")),
        Work::Task(_) => None,
    };
    let mut simulation = Simulation::from_setup(setup);
    while simulation.step() {
        if job.is_some_and(|(metric, _)| simulation.measure(metric).is_some_and(|count| count > 0.0)) {
            return None;
        }
    }
    let what = match (simulation.fault(), job) {
        (Some(fault), _) => format!("fails: {fault}"),
        _ if simulation.diverged() => "diverges".to_owned(),
        (None, Some((_, nothing))) => format!("{nothing} in {} s", short_number(setup.duration())),
        (None, None) => return None,
    };
    Some(format!("the scene was tried, and does not deliver: lane `{}` {what}. `armlab run` shows more", setup.name))
}
