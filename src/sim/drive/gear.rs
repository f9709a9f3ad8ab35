//! Backlash and flex: the teeth between a rotor and its link.
//!
//! With twist = rotor − link, the teeth pass nothing while |twist| < play. Beyond that they are a spring, which acts
//! at the twist that it will have a time `lead` from now:
//!
//! ```text
//! compliance·τ = (twist ∓ play) − lead·w,   where w is the link's speed less the rotor's
//! ```
//!
//! Half a tick of lead gives its mean twist over the tick. Any more is damping, of stiffness × time.

use bevy::prelude::*;

use super::solver::{Constraint, On, Slot, Solver};
use crate::sim::arm::{Joint, Rotor};
use crate::sim::blueprint::Blueprint;
use crate::sim::tick::{Act, ActSystems, Clock};

/// The damping ratio of a flexing joint's own material.
const FLEX_DAMPING: f64 = 0.05;

/// Rigid teeth undo an overlap over this many ticks. In one, they would overshoot on a light link that is heavily damped,
/// which moves further in a tick than the solver expects.
const RIGID_LEAD: f64 = 2.0;

#[derive(Component)]
pub struct Gear {
    /// Half of the backlash.
    play: f64,
    /// 1 / flex: 0 for teeth that do not bend.
    compliance: f64,
    lead: f64,
    /// There is no spring, or the timestep is too long to follow its ringing, which is then damped out.
    is_rigid: bool,
    /// Teeth can only push, so each flank has a constraint of its own.
    forwards: Slot,
    backwards: Slot,
}

impl Gear {
    pub fn energy(&self, joint: &Joint, rotor: &Rotor) -> f64 {
        let bend = ((rotor.angle - joint.q).abs() - self.play).max(0.0);
        if self.compliance > 0.0 { bend * bend / self.compliance / 2.0 } else { 0.0 }
    }
}

pub fn plugin(app: &mut App) {
    let lane = Blueprint::of(app);
    let h = lane.setup.timestep;
    let any = lane.give_joints(app, |app, joint, real| {
        let rotor = real.rotor?;
        let frequency = (real.flex * (1.0 / rotor.inertia + 1.0 / rotor.link_inertia)).sqrt();
        let is_rigid = real.flex == 0.0 || frequency * h >= 1.0;
        Some(Gear {
            play: real.backlash / 2.0,
            compliance: if real.flex > 0.0 { 1.0 / real.flex } else { 0.0 },
            lead: if is_rigid { RIGID_LEAD * h } else { h / 2.0 + 2.0 * FLEX_DAMPING / frequency },
            is_rigid,
            forwards: Slot::new(app, joint, On::Teeth),
            backwards: Slot::new(app, joint, On::Teeth),
        })
    });
    if any {
        app.add_systems(Act, apply_backlash.in_set(ActSystems::Backlash));
    }
}

fn apply_backlash(clock: Res<Clock>, gears: Query<(&Joint, &Rotor, &Gear)>, mut solver: Single<&mut Solver>) {
    let h = clock.timestep;
    for (joint, rotor, gear) in gears {
        let mut twist = rotor.angle - joint.q;
        if gear.is_rigid {
            twist += h * (rotor.speed - joint.v) / 2.0;
        }
        // Teeth that will not meet within this tick pass nothing, however quickly they are closing.
        let lead = if twist.abs() < gear.play { gear.lead.min(h) } else { gear.lead };
        let flank = |play: f64| Constraint {
            target: (twist - play) / lead,
            softness: gear.compliance / lead,
            ..Constraint::default()
        };
        solver.state(gear.forwards, Constraint { most: f64::INFINITY, ..flank(gear.play) });
        solver.state(gear.backwards, Constraint { least: f64::NEG_INFINITY, ..flank(-gear.play) });
    }
}
