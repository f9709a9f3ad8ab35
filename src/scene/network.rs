//! `agent.network`.

use std::sync::Arc;

use super::Work;
use super::check::{Checked, blame, required};
use super::file::SceneFile;
use crate::agents::{Chunking, Kind, Onnx, observation_size};
use crate::robot::Robot;

/// The network that drives the arm, if one does.
pub fn load(file: &SceneFile, work: &Work, robot: &mut Robot) -> Checked<Option<Arc<Onnx>>> {
    let agent = &file.agent;
    if agent.kind != Kind::Network || !matches!(work, Work::Shuttle(_)) {
        return Ok(None);
    }
    let source = required("agent.network", agent.network.as_ref())?;
    let (joints, hands) = (robot.dof(), file.hand.len());
    let network = Onnx::load(source, observation_size(joints, hands, agent.elbows), joints).map_err(|error| {
        blame("agent.network")(error.help(format!(
            "an observation is q, v, tip and goal for {joints} joints; and with hands, a frame's age and {hands} × \
             (x, y, z), then as many again if `agent.elbows` is true"
        )))
    })?;
    if !network.gives_chunks && agent.chunking != Chunking::Latest {
        robot.warnings.push(format!("`agent.chunking` does nothing, as `{source}` gives one action at a time"));
    }
    Ok(Some(Arc::new(network)))
}
