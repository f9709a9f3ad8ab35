//! Lighting the masses, lengths and joints that a term of the equations of motion is made of.

use bevy_egui::egui::vec2;
use nalgebra::Vector3;

use crate::derive::{Notation, Symbol, Term};
use crate::viewer::canvas::Canvas;
use crate::viewer::session::Run;

pub fn light(canvas: &Canvas, run: &Run, term: &Term) {
    let (model, colour) = (&run.setup.model, canvas.theme.accent);
    let bodies = model.robot.bodies();
    let origin = |link: usize| run.arm.world_from_link(link).translation.vector;
    let joint = |body: usize| origin(bodies[body].link);
    let centre = |body: usize| bodies[body].inertia.transformed(&run.arm.world_from_link(bodies[body].link)).centre;
    let stretch = |from: Vector3<f64>, to: Vector3<f64>| {
        canvas.path([from, to], (7.0, colour.gamma_multiply(0.85)));
        (from + to) / 2.0
    };

    let mut symbols = term.symbols.clone();
    symbols.extend(term.wave.angles().map(|(coordinate, _)| Symbol::Position(coordinate)));
    symbols.sort();
    symbols.dedup();
    for symbol in symbols {
        let mut name = Notation::Text.symbol(symbol);
        let (place, offset) = match symbol {
            Symbol::Share(body) => {
                name.clone_from(&model.robot.links[bodies[body].link].name);
                stretch(joint(body), centre(body));
                canvas.dot(&centre(body), 11.0, colour);
                (centre(body), vec2(0.0, 24.0))
            }
            Symbol::Mass(body) => {
                canvas.dot(&centre(body), 11.0, colour);
                (centre(body), vec2(0.0, 24.0))
            }
            Symbol::Inertia(body) => {
                canvas.ring(&centre(body), 20.0, (4.0, colour));
                (centre(body), vec2(0.0, 33.0))
            }
            Symbol::Length(body) => (stretch(joint(body), joint(body + 1)), vec2(0.0, 18.0)),
            Symbol::Centre(body) => (stretch(joint(body), centre(body)), vec2(0.0, 18.0)),
            Symbol::Gravity => {
                let Some(&Symbol::Mass(body)) = term.symbols.first() else { continue };
                let end = centre(body) + model.gravity.normalize() * 0.3 * canvas.size;
                canvas.arrow(&centre(body), &end, 3.0, colour);
                (end, vec2(14.0, 0.0))
            }
            Symbol::Position(i) | Symbol::Velocity(i) | Symbol::Acceleration(i) => {
                let place = origin(model.robot.coordinates[i].link);
                canvas.ring(&place, 13.0, (3.0, canvas.theme.good));
                (place, vec2(if symbol.is_rate() { 14.0 } else { -14.0 }, -24.0))
            }
        };
        canvas.label(&place, offset, name, canvas.theme.text);
    }
}
