//! What a scene's `view.overlays` draws on each lane's arm. Each works for any robot.

mod dimensions;
mod frames;
mod jacobian;
mod mechanisms;
mod race;
mod solutions;
mod task;
mod workspace;

pub use frames::triad;
pub use jacobian::ARROW_TIME;
pub use mechanisms::mechanisms;
pub use solutions::target;
pub use task::skeleton;

use super::canvas::Canvas;
use super::session::Session;
use crate::scene::Overlay;

/// One overlay on one lane, which is `canvas.lane`.
pub trait OverlayView {
    fn draw(&mut self, canvas: &Canvas, session: &mut Session);
}

/// An overlay with no state of its own is a plain function.
impl<F: Fn(&Canvas, &mut Session)> OverlayView for F {
    fn draw(&mut self, canvas: &Canvas, session: &mut Session) {
        self(canvas, session);
    }
}

pub fn make(overlay: Overlay) -> Box<dyn OverlayView> {
    match overlay {
        Overlay::Trail => Box::new(task::trail),
        Overlay::Reference => Box::new(task::reference),
        Overlay::Belief => Box::new(race::belief),
        Overlay::Plans => Box::new(race::plans),
        Overlay::Frames => Box::new(frames::frames),
        Overlay::Dimensions => Box::new(dimensions::dimensions),
        Overlay::Masses => Box::new(frames::masses),
        Overlay::Solutions => Box::<solutions::Solutions>::default(),
        Overlay::Workspace => Box::<workspace::Cloud>::default(),
        Overlay::Columns => Box::new(jacobian::columns),
        Overlay::VelocityEllipse => Box::new(jacobian::velocity_ellipse),
        Overlay::ForceEllipse => Box::new(jacobian::force_ellipse),
        Overlay::LostDirection => Box::new(jacobian::lost_direction),
    }
}
