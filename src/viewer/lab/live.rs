//! The values that a lesson's equation shows live.

use crate::scene::Metric;
use crate::sim::Signal;
use crate::viewer::matrix::steady;
use crate::viewer::session::Session;
use crate::viewer::units::Unit;

/// The text for `{name}` or `{name:unit}`, in the chosen lane at the cursor.
pub fn text(session: &Session, field: &str) -> String {
    let (name, unit) = field.split_once(':').unwrap_or((field, ""));
    let (value, unit) = (value(session, name), Unit::named(unit));
    let is_constant = ["kp", "ki", "kd", "inertia"].contains(&name)
        || name.contains('.') && !name.starts_with("tip.") && !name.starts_with("p.");
    match value {
        Some(count) if Metric::named(name).is_some_and(Metric::is_count) => format!("{count:>2.0}"),
        _ if !is_constant => steady(value.unwrap_or(f64::NAN) * unit.scale) + &unit.suffix(),
        Some(value) => unit.show(value).replace('-', "−"),
        None => "–".into(),
    }
}

pub fn value(session: &Session, name: &str) -> Option<f64> {
    let (run, joint) = (session.run(), session.joint);
    let signal = match name {
        "t" => return Some(run.now().t),
        "tip.x" => return Some(run.now().tip.x),
        "tip.y" => return Some(run.now().tip.y),
        "tip.z" => return Some(run.now().tip.z),
        "p.x" => return Some((run.now().tip - run.shoulder()).x),
        "p.y" => return Some((run.now().tip - run.shoulder()).y),
        "p.z" => return Some((run.now().tip - run.shoulder()).z),
        "kp" => return Some(run.setup.tuning.gains[joint].kp),
        "ki" => return Some(run.setup.tuning.gains[joint].ki),
        "kd" => return Some(run.setup.tuning.gains[joint].kd),
        "inertia" => return Some(run.setup.model.inertias()[joint]),
        "q" => Signal::Position,
        "v" => Signal::Velocity,
        "tau" => Signal::Torque,
        "q_ref" => Signal::Reference,
        "e" => Signal::Error,
        "tau_ext" => Signal::Residual,
        "payload_estimate" => Signal::Payload,
        "energy" => Signal::Energy,
        "clearance" => Signal::Clearance,
        "gap" => Signal::Gap,
        _ => match (name.strip_prefix('q').and_then(|number| number.parse::<usize>().ok()), Metric::named(name)) {
            (Some(number), _) => return Signal::Position.read(run.now(), number.checked_sub(1)?),
            (_, Some(metric)) => return run.latest().metrics.get(metric),
            _ => return session.number(Some(session.lane), name),
        },
    };
    signal.read(run.now(), joint)
}
