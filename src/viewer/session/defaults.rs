//! What to show of a scene whose `[view]` does not say.

use crate::control::Task;
use crate::scene::{Overlay, Plot, Setup, View, Work};

/// The joint, plots and overlays that a scene opens with.
pub fn shown(view: &View, first: &Setup) -> (usize, Vec<Plot>, Vec<Overlay>) {
    let named = view.joint.as_ref().and_then(|name| first.model.robot.coordinate_named(name).ok());
    (
        named.unwrap_or_else(|| first.busiest_joint()),
        view.plots.clone().unwrap_or_else(|| plots(first)),
        view.overlays.clone().unwrap_or_else(|| overlays(first)),
    )
}

fn plots(setup: &Setup) -> Vec<Plot> {
    match &setup.work {
        _ if super::is_still(setup) => vec![],
        Work::Shuttle(_) if !setup.hands.is_empty() => vec![Plot::Clearance, Plot::Goals],
        Work::Shuttle(_) => vec![Plot::Position, Plot::Goals],
        Work::Task(Task::Follow(_)) => vec![Plot::TipError, Plot::JointSpeed],
        _ if setup.ghost => vec![Plot::Position, Plot::Gap],
        _ if setup.tuning.is_limp() => vec![Plot::Position, Plot::Energy],
        Work::Task(_) => vec![Plot::Position, Plot::Torque],
    }
}

fn overlays(setup: &Setup) -> Vec<Overlay> {
    match &setup.work {
        _ if super::is_still(setup) => vec![Overlay::Frames],
        Work::Shuttle(_) => vec![Overlay::Reference, Overlay::Plans, Overlay::Belief],
        _ if setup.tuning.is_limp() => vec![Overlay::Trail],
        Work::Task(_) if matches!(setup.model.robot.built_in, Some("pendulum" | "rr" | "rrr")) => {
            vec![Overlay::Reference, Overlay::Trail, Overlay::Dimensions]
        }
        Work::Task(_) => vec![Overlay::Reference, Overlay::Trail],
    }
}
