//! Sample and hold: for an export, the arm is sent one position a frame, as LeRobot sends them. So the actions that are
//! recorded are the ones that made the states.

use bevy::prelude::*;

use super::act::Held;
use super::blueprint::Blueprint;
use super::decide::ActiveReference;
use super::tick::{Act, ActSystems, Clock, Sense, SenseSystems};
use crate::control::Reference;
use crate::interface::ActionKind;

#[derive(Component)]
struct Sampler {
    fps: u32,
    frames: u32,
    has_servos: bool,
    sample: Vec<f64>,
    /// What was asked for, before it was held.
    unsampled: Reference,
}

/// The tick nearest to a frame's time.
pub fn tick_of_frame(frame: u32, fps: u32, timestep: f64) -> u64 {
    (f64::from(frame) / f64::from(fps) / timestep).round() as u64
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let (Some(fps), start) = (lane.setup.sampled_at, &lane.setup.model.start) else { return };
    let (has_servos, unsampled) = (!lane.setup.servos.is_empty(), Reference::at_rest(start));
    lane.give_arm(app, Sampler { fps, frames: 0, has_servos, sample: start.clone(), unsampled });
    app.add_systems(Sense, restore.in_set(SenseSystems::People));
    app.add_systems(Act, hold.after(ActSystems::Shape).before(ActSystems::Control));
}

/// A velocity is integrated from the last reference as it was asked for.
fn restore(arm: Single<(&Sampler, &mut ActiveReference)>) {
    let (sampler, mut reference) = arm.into_inner();
    reference.0.copy_from(&sampler.unsampled);
}

fn hold(clock: Res<Clock>, arm: Single<(&mut Sampler, &Held, &mut ActiveReference)>) {
    let (mut sampler, held, mut reference) = arm.into_inner();
    sampler.unsampled.copy_from(&reference.0);
    if clock.tick >= tick_of_frame(sampler.frames, sampler.fps, clock.timestep) {
        sampler.frames += 1;
        let for_the_bus =
            held.motion.as_ref().filter(|action| sampler.has_servos && action.kind == ActionKind::Position);
        sampler.sample.copy_from_slice(for_the_bus.map_or(&reference.0.q, |action| &action.values));
    }
    reference.0.hold(&sampler.sample);
}
