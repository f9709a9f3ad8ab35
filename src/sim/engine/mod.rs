//! The engines. Each moves the same entities on by one timestep, under the joints' torques.

mod always_close;
mod contacts;
mod exact;
mod guard;
mod kinematic;
mod multibody;
mod objects;
mod rapier;
mod runge_kutta;
mod thin_bodies;

pub use contacts::Contacts;
#[cfg(feature = "bench")]
pub use rapier::step_alone;

use bevy::prelude::*;

use super::blueprint::Blueprint;
use crate::scene::Engine;

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    match lane.setup.engine {
        Engine::Rapier => app.add_plugins(rapier::plugin),
        Engine::Exact => app.add_plugins(exact::plugin),
        Engine::Kinematic => app.add_plugins(kinematic::plugin),
    };
}
