//! Running a lane's network. It reads channels and takes over, just as a program does. With no network yet, the arm
//! holds still.

use bevy::prelude::*;

use super::act::Held;
use super::blueprint::Blueprint;
use super::failure::{Failed, Failure};
use super::observer::Observer;
use super::sensors::Frames;
use super::tick::{Act, ActSystems, Clock};
use crate::agents::{Kind, Network};
use crate::interface::{Action, ActionKind};

#[derive(Resource)]
pub struct ActiveNetwork {
    pub network: Network,
    observer: Observer,
    arm: Entity,
}

pub fn plugin(app: &mut App) {
    let Blueprint { setup, arm, .. } = Blueprint::of(app);
    let outcome = setup.training.as_ref().and_then(|training| training.outcome.get());
    if let Some(Err(error)) = outcome {
        let fault = Failure::Fault(error.in_one_line());
        app.add_systems(
            Act,
            (move |mut failed: ResMut<Failed>| failed.0 = Some(fault.clone())).before(ActSystems::Decide),
        );
    }
    let Some(wiring) = setup.wiring() else {
        if setup.agent.kind == Kind::Network {
            let motion = Some(Action { kind: ActionKind::Position, values: setup.model.start.clone() });
            app.world_mut().entity_mut(arm).insert(Held { motion, ..Held::default() });
        }
        return;
    };
    let network = Network::new(wiring, &setup.agent, &setup.model.start, setup.timestep);
    app.insert_resource(ActiveNetwork { network, observer: Observer::new(&setup, wiring.channels.clone()), arm });
    app.add_systems(Act, run_network.before(ActSystems::Decide));
}

fn run_network(world: &mut World) {
    world.try_resource_scope(|world, active: Mut<ActiveNetwork>| {
        let ActiveNetwork { network, observer, arm } = active.into_inner();
        let frame = world.get::<Frames>(*arm).and_then(|frames| frames.newest.as_ref());
        let decision = network.tick(world.resource::<Clock>().t(), frame, || observer.observe(world, *arm));
        if let Err(fault) = &decision {
            world.resource_mut::<Failed>().0 = Some(Failure::Fault(fault.clone()));
        }
        let Some(mut held) = world.get_mut::<Held>(*arm) else { return };
        held.decision = decision.ok();
        // A program's torque stays over a network's motion, as it does over an agent's.
        match network.action.kind {
            ActionKind::Torque => held.take(Some(&network.action)),
            _ => held.motion = Some(network.action.clone()),
        }
    });
}
