//! What an agent believes and intends.

use bevy_egui::egui::vec2;

use crate::viewer::canvas::Canvas;
use crate::viewer::session::Session;
use crate::viewer::theme::lane_colour;

/// The true ball of each hand, where the agent last saw it, where it expects it, and how far out it is.
pub fn belief(canvas: &Canvas, session: &mut Session) {
    let (run, theme) = (&session.runs[canvas.lane], canvas.theme);
    for hand in run.now().hands.iter().flatten() {
        canvas.ring(&hand.centre, canvas.points_for(hand.radius, &hand.centre), (1.0, theme.text.gamma_multiply(0.3)));
    }
    let Some(agent) = &run.report().agent else { return };
    let Some(frame) = &agent.seen else { return };
    let in_sight = frame.hands.iter().zip(&run.now().hands).filter_map(|(seen, hand)| Some(((*seen)?, hand)));
    for (index, (seen, hand)) in in_sight.enumerate() {
        let radius = canvas.points_for(seen.radius, &seen.centre);
        canvas.dot(&seen.centre, radius, theme.belief.gamma_multiply(0.1));
        canvas.ring(&seen.centre, radius, (2.0, theme.belief));
        if let Some(forearm) = seen.forearm {
            let width = 2.0 * canvas.points_for(forearm.radius, &forearm.elbow);
            canvas.path([seen.centre, forearm.elbow], (width, theme.belief.gamma_multiply(0.1)));
        }
        if let Some(expected) =
            run.report().description.swept.get(index).filter(|way| (way.b - seen.centre).norm() > 0.3 * seen.radius)
        {
            canvas.arrow(&seen.centre, &expected.b, 1.5, theme.belief.gamma_multiply(0.8));
        }
        let Some(hand) = hand else {
            canvas.label(
                &seen.centre,
                vec2(0.0, radius + 20.0),
                "where it thinks the hand is\nbut it has gone",
                theme.belief,
            );
            continue;
        };
        canvas.dashed([seen.centre, hand.centre], (1.5, theme.belief));
        let (behind, age) = (100.0 * (seen.centre - hand.centre).norm(), 1e3 * (run.now().t - frame.taken));
        let words = format!("where it thinks the hand is\n{age:.0} ms old, {behind:.0} cm out");
        canvas.label(&seen.centre, vec2(0.0, radius + 20.0), words, theme.belief);
    }
}

pub fn plans(canvas: &Canvas, session: &mut Session) {
    let run = &session.runs[canvas.lane];
    let (description, mut arm) = (&run.report().description, run.arm.clone());
    let mut tip = |q: &Vec<f64>| {
        arm.update(q);
        arm.world_from_tip().translation.vector
    };
    for plan in &description.discarded {
        canvas.dashed(plan.iter().map(&mut tip), (1.2, canvas.theme.bad.gamma_multiply(0.55)));
    }
    let colour = lane_colour(canvas.lane).lerp_to_gamma(canvas.theme.text, 0.35);
    canvas.path(description.plan.iter().map(tip), (2.5, colour));
}
