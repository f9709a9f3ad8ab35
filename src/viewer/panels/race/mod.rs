//! Panels about agents and their pipelines.

mod c_space;
mod pipeline;
mod timeline;

use super::PanelView;
use crate::agents::{Kind, PipelineStage};
use crate::scene::Panel;

pub fn make(panel: Panel) -> Option<Box<dyn PanelView>> {
    Some(match panel {
        Panel::Timeline => Box::new(timeline::Timeline),
        Panel::Pipeline => Box::new(pipeline::Pipeline),
        Panel::CSpace => Box::new(c_space::ConfigurationSpace::default()),
        _ => return None,
    })
}

/// What a camera frame goes through on its way to the arm.
fn stages(kind: Kind) -> &'static [PipelineStage] {
    match kind {
        Kind::Blind => &[],
        Kind::Classical => &[
            PipelineStage::Camera,
            PipelineStage::Detect,
            PipelineStage::Model,
            PipelineStage::Replan,
            PipelineStage::TimePath,
            PipelineStage::Execute,
        ],
        Kind::Reactive => &[PipelineStage::Camera, PipelineStage::Detect, PipelineStage::Solve],
        Kind::Policy | Kind::Network => &[PipelineStage::Camera, PipelineStage::Inference, PipelineStage::Actions],
        Kind::Hybrid => {
            &[PipelineStage::Camera, PipelineStage::Inference, PipelineStage::Actions, PipelineStage::Safety]
        }
    }
}
