//! The parts of the screen that can be shown or saved on their own, and their names.

use crate::input::did_you_mean;
use crate::scene::{Choice, Panel, Plot};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// The tiles, or one lane's.
    Arms(Option<usize>),
    Plot(Plot),
    Panel(Panel),
}

impl Part {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let others = Plot::ALL.iter().copied().map(Self::Plot).chain(Panel::ALL.iter().copied().map(Self::Panel));
        [Self::Arms(None)].into_iter().chain(others)
    }

    pub fn key(self) -> String {
        match self {
            Self::Arms(_) => "arms".into(),
            Self::Plot(plot) => plot.key(),
            Self::Panel(panel) => panel.key(),
        }
    }

    pub(super) fn name(self) -> String {
        match self {
            Self::Arms(_) => "Arms".into(),
            Self::Plot(plot) => plot.name(),
            Self::Panel(panel) => panel.name(),
        }
    }

    pub fn named(key: &str) -> std::result::Result<Self, String> {
        Self::all().find(|part| part.key() == key).ok_or_else(|| did_you_mean(key, Self::all().map(Self::key)))
    }
}
