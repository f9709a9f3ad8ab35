//! Panels about a joint's control loop.

mod block_diagram;
mod bode;
mod formula;
mod poles;
mod root_locus;
mod s_plane;
mod state_space;
mod tuning;

use bevy_egui::egui::Ui;
use toml::Value;

use super::PanelView;
use crate::control::Gains;
use crate::control::linear::{Gain, JointLoop};
use crate::experiment::theory::joint_loop;
use crate::scene::overrides::lookup;
use crate::scene::{Override, Panel};
use crate::viewer::session::Session;

pub fn make(panel: Panel) -> Option<Box<dyn PanelView>> {
    Some(match panel {
        Panel::Loop => Box::new(block_diagram::BlockDiagram),
        Panel::Formula => Box::<formula::Editor>::default(),
        Panel::Poles => Box::new(poles::Poles),
        Panel::StateSpace => Box::new(state_space::Matrices),
        Panel::RootLocus => Box::<root_locus::RootLocus>::default(),
        Panel::Bode => Box::<bode::BodePlot>::default(),
        Panel::Tuning => Box::<tuning::TuningPanel>::default(),
        _ => return None,
    })
}

const RUN_AWAY: &str = "There is no loop to analyse: its numbers have run away.";

/// The chosen joint's loop in a lane, linearised where the arm is at the cursor, or why it has none.
fn loop_now(session: &Session, lane: usize) -> Result<JointLoop, String> {
    let run = &session.runs[lane];
    joint_loop(&run.setup, session.joint_in(lane), &run.now().state.q)
}

/// The chosen lane's. If it has none, the panel says why.
fn chosen_loop(ui: &mut Ui, session: &Session) -> Option<JointLoop> {
    loop_now(session, session.lane).map_err(|why| ui.weak(why)).ok()
}

/// Says so, if kp, ki and kd do not tune the chosen lane.
fn lacks_gains(ui: &mut Ui, session: &Session) -> bool {
    let lacks = session.run().setup.tuning.law.outline().has_own_gains;
    if lacks {
        ui.weak("This law has no kp, ki or kd to set here.");
    }
    lacks
}

/// A result of analysis, kept until the loop has changed by more than could be seen.
struct Kept<T>(Option<(JointLoop, T)>);

impl<T> Default for Kept<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Kept<T> {
    fn of(&mut self, now: &JointLoop, analyse: impl FnOnce() -> T) -> &T {
        self.0.take_if(|(old, _)| !old.is_near(now));
        &self.0.get_or_insert_with(|| (now.clone(), analyse())).1
    }
}

/// Gives the chosen joint `gains`, wherever the chosen lane gets each from. The other joints keep theirs.
fn apply(session: &mut Session, gains: Gains) {
    let (lane, mut all) = (session.lane, session.run().setup.tuning.gains.clone());
    all[session.joint] = gains;
    session.edit(|scene| {
        Gain::ALL.into_iter().try_for_each(|gain| {
            let key = format!("controller.{}", gain.name());
            let value = match all[..] {
                [only] => Value::from(gain.of(only)),
                _ => all.iter().map(|gains| gain.of(*gains)).collect::<Vec<_>>().into(),
            };
            scene.apply_to(lookup(&scene.lanes[lane].keys, "controller").map(|_| lane), Override::new(&key, value))
        })
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    #[test]
    fn applying_gains_changes_one_joint_of_one_lane() {
        let scene =
            "robot.source = 'rr'\nlane = [{ name = 'a', controller.wn = 5 }, { name = 'b', controller.wn = 6 }]";
        let mut session = Session::new(Scene::parse(scene).unwrap()).unwrap();
        let gains = Gains { kp: 7.0, ki: 8.0, kd: 9.0 };
        (session.lane, session.joint) = (1, 1);
        apply(&mut session, gains);
        let [a, b] = [5.0, 6.0].map(|wn| Gains::second_order(1.0, wn, 1.0));
        assert_eq!(session.runs[0].setup.tuning.gains, [a, a]);
        assert_eq!(session.runs[1].setup.tuning.gains, [b, gains]);
    }
}
