//! The engines. Each moves the same entities on by one timestep, under the joints' torques.

mod always_close;
mod contacts;
mod exact;
mod kinematic;
mod multibody;
mod rapier;
mod runge_kutta;

pub use contacts::Contacts;
#[cfg(feature = "bench")]
pub use rapier::step_alone;

use super::lane::Lane;
use crate::scene::Engine;

pub fn plugin(lane: &mut Lane) {
    match lane.setup.engine {
        Engine::Rapier => rapier::plugin(lane),
        Engine::Exact => exact::plugin(lane),
        Engine::Kinematic => kinematic::plugin(lane),
    }
}
