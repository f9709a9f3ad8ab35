//! Which curves each plot has.

use bevy_egui::egui::Color32;

use crate::scene::{Plot, Work};
use crate::viewer::matrix::fixed;
use crate::viewer::session::{Session, Signal};
use crate::viewer::theme::{Theme, lane_colour, part_colour};
use crate::viewer::units::Unit;

pub struct Curve {
    /// Empty where the colour is a lane's.
    pub name: &'static str,
    pub lane: usize,
    pub signal: Signal,
    pub colour: Color32,
    pub text: Color32,
    /// A reference or a ghost: drawn thin, and not read out.
    pub thin: bool,
    /// Whether the run before the last edit is drawn behind it.
    pub compared: bool,
}

pub struct Chart {
    pub title: String,
    pub unit: Unit<'static>,
    pub curves: Vec<Curve>,
    /// Values that the y axis always includes, so that rounding noise does not fill the plot.
    pub floor: [f64; 2],
}

impl Chart {
    pub fn of(plot: Plot, session: &Session, theme: Theme) -> Self {
        let (joint, units, setup) = (session.joint, session.units(session.joint), &session.run().setup);
        let name = &setup.model.robot.coordinates[joint].name;
        let torque = if setup.model.robot.slides(joint) { "force" } else { "torque" };
        let curve = |lane, signal| Curve {
            name: "",
            lane,
            signal,
            colour: lane_colour(lane),
            text: theme.lane_text(lane),
            thin: false,
            compared: true,
        };
        let each = |signal: Signal| (0..session.runs.len()).map(|lane| curve(lane, signal)).collect::<Vec<_>>();
        let split = |names: &[&'static str], first: usize| {
            let part = |(k, name): (usize, &&'static str)| Curve {
                name,
                compared: false,
                colour: part_colour(k),
                text: theme.readable(part_colour(k)),
                ..curve(session.lane, Signal::Split(joint, first + k))
            };
            names.iter().enumerate().map(part).collect()
        };
        let (title, unit, curves) = match plot {
            Plot::Position => (
                name.clone(),
                units.position,
                guides(session, theme).into_iter().chain(each(Signal::Position(joint))).collect(),
            ),
            Plot::Velocity => (format!("{name} velocity"), units.velocity, each(Signal::Velocity(joint))),
            Plot::Torque => (format!("{name} {torque}"), units.torque, each(Signal::Torque(joint))),
            Plot::Error => (format!("{name} error"), units.position, each(Signal::Error(joint))),
            Plot::Phase => (format!("Velocity ({}) against position", units.velocity.name), units.position, Vec::new()),
            Plot::Parts => (format!("{name} parts"), units.torque, split(&["P ", "I ", "D ", "model "], 0)),
            Plot::Terms => (name.clone(), units.torque, split(&["M·a ", "C·v ", "g "], 4)),
            Plot::Energy => ("Energy".into(), Unit::named("J"), each(Signal::Energy)),
            Plot::TipError => ("Tip to target".into(), Unit::named("cm"), each(Signal::TipError)),
            Plot::TipOffset => ("Tip to reference".into(), Unit::named("cm"), each(Signal::TipOffset)),
            Plot::Force => ("Force on the arm".into(), Unit::named("N"), each(Signal::Force)),
            Plot::Felt => (format!("{name}: felt {torque}"), units.torque, each(Signal::Felt(joint))),
            Plot::Payload => ("Learned payload".into(), Unit::named("kg"), each(Signal::Payload)),
            Plot::JointSpeed => ("Fastest joint".into(), units.velocity, each(Signal::JointSpeed)),
            Plot::Gap => ("Tip to the ghost's".into(), Unit::named("mm"), each(Signal::Gap)),
            Plot::Clearance => ("Gap to the hand".into(), Unit::named("cm"), each(Signal::Clearance)),
            Plot::SeenError => ("Seen hand to true".into(), Unit::named("cm"), each(Signal::SeenError)),
            Plot::Goals => ("Goals reached".into(), Unit::named(""), each(Signal::Goals)),
        };
        let first = curves.last().and_then(|curve: &Curve| curve.signal.of(&session.runs[curve.lane].history.rows[0]));
        let floor = match (plot, first.unwrap_or(0.0) * unit.scale) {
            (Plot::Goals, _) => [0.0, 3.0],
            (Plot::Position | Plot::Energy, first) => [first - 0.005, first + 0.005],
            _ => [0.0, 0.01],
        };
        let mut title = if unit.name.is_empty() { title } else { format!("{title} ({})", unit.name) };
        if plot == Plot::Position && super::marks::predicted(session).is_some() {
            title += "   ╌ theory";
        }
        Self { title, unit, curves, floor }
    }

    /// A value, with decimals that do not jump about as it changes.
    pub fn reading(&self, si: f64) -> String {
        match si * self.unit.scale {
            value if self.unit.name.is_empty() => format!("{value:.0}"),
            value if value.abs() >= 1e5 => format!("{value:.0e}"),
            value if value.abs() >= 10.0 => fixed(value, 1),
            value => fixed(value, 2),
        }
    }
}

/// What positions are compared with: the reference, once if the lanes share it, and each ghost.
fn guides(session: &Session, theme: Theme) -> Vec<Curve> {
    let guide =
        |lane, signal, colour| Curve { name: "", lane, signal, colour, text: colour, thin: true, compared: false };
    let mut guides = Vec::new();
    for (lane, run) in session.runs.iter().enumerate() {
        let (joint, own) = (session.joint_in(lane), &session.scene.lanes[lane].keys);
        let shared = !own.contains_key("task") && own.get("robot").is_none_or(|robot| robot.get("start").is_none());
        if !run.setup.tuning.is_limp() && matches!(run.setup.work, Work::Task(_)) {
            let colour = if shared { theme.weak } else { lane_colour(lane).gamma_multiply(0.6) };
            if !guides.iter().any(|drawn: &Curve| shared && drawn.colour == colour) {
                guides.push(guide(lane, Signal::Reference(joint), colour));
            }
        }
        guides.extend(run.setup.ghost.then(|| guide(lane, Signal::GhostPosition(joint), theme.text)));
    }
    guides
}
