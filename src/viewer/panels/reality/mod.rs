//! Panels about the gap between the model and the plant.

mod bars;
mod effects;
mod fit;
mod twin;

use super::PanelView;
use crate::scene::Panel;

pub fn make(panel: Panel) -> Option<Box<dyn PanelView>> {
    match panel {
        Panel::Effects => Some(Box::<effects::EffectsPanel>::default()),
        Panel::Fit => Some(Box::<fit::FitPanel>::default()),
        _ => None,
    }
}
