//! A built-in law as a formula, to start from.

use super::breakaway::Breakaway;
use super::laws::Parameter;
use super::{Model, Tuning};
use crate::dynamics::FRICTION_SPEED;
use crate::formula::Shape;
use crate::robot::Coordinate;

/// The formula that gives the same torque, with the gains as its parameters. `None` if no formula can.
pub fn written_out(tuning: &Tuning, model: &Model) -> Option<(String, Vec<Parameter>)> {
    let outline = tuning.law.outline();
    let torque = outline.as_formula.filter(|_| !outline.has_own_gains)?;
    if outline.is_limp {
        return Some((format!("tau = {torque}\n"), Vec::new()));
    }
    let mut parameters = Vec::from([("kp", 0), ("ki", 1), ("kd", 2)].map(|(name, which)| {
        parameter(name, tuning.gains.iter().map(|gains| [gains.kp, gains.ki, gains.kd][which]).collect())
    }));
    let mut text = String::from("e = q_ref - q\nu = kp * e + kd * (v_ref - v)\n");
    if tuning.gains.iter().all(|gains| gains.ki == 0.0) {
        parameters.remove(1);
    } else {
        text += "u += ki * integral(e)  # with no anti-windup\n";
    }
    text += &format!("tau = {torque}\n");

    // What the model knows of each joint is not in M, C or g.
    let mut add = |figure: fn(&Coordinate) -> f64, term: &str| {
        let values: Vec<f64> = model.robot.coordinates.iter().map(figure).collect();
        if values.iter().any(|value| *value != 0.0) {
            text += &format!("tau += {} * {term}\n", literal(values));
        }
    };
    if outline.cancels_inertia {
        add(|joint| joint.damping, "v  # damping");
        add(|joint| joint.spring, "q  # spring");
    }
    if tuning.breakaway {
        let wn = literal(Breakaway::new(model, &tuning.gains, &tuning.law.inertias(model)).frequency);
        add(|joint| joint.friction, &format!("clip((v_ref + {wn} * e) / {FRICTION_SPEED}, -1, 1)  # breakaway"));
    } else if outline.cancels_inertia {
        add(|joint| joint.friction, &format!("tanh(v / {FRICTION_SPEED})  # dry friction"));
    }
    Some((text, parameters))
}

/// One number stands for all, where they are the same.
fn parameter(name: &str, mut values: Vec<f64>) -> Parameter {
    let is_one = values.iter().all(|value| *value == values[0]);
    let shape = if is_one { Shape::Scalar } else { Shape::Vector(values.len()) };
    values.truncate(shape.size());
    Parameter { name: name.to_owned(), shape, values }
}

fn literal(values: Vec<f64>) -> String {
    let Parameter { shape, values, .. } = parameter("", values);
    if shape == Shape::Scalar { values[0].to_string() } else { format!("{values:?}") }
}
