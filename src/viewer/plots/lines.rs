//! Which curves each plot has.

use bevy_egui::egui::Color32;

use super::legend::{self, Entry};
use crate::scene::{Plot, Work};
use crate::sim::{Quantity, Signal};
use crate::viewer::matrix::fixed;
use crate::viewer::session::{Plotted, Session};
use crate::viewer::theme::{Theme, lane_colour, part_colour};
use crate::viewer::units::Unit;

pub struct Curve {
    /// Empty where the colour is a lane's.
    pub name: &'static str,
    pub lane: usize,
    pub signal: Plotted,
    pub colour: Color32,
    pub text: Color32,
    /// A reference or a ghost: drawn thin, and not read out.
    pub thin: bool,
    /// Whether the run before the last edit is drawn behind it.
    pub compared: bool,
}

impl Curve {
    /// For a figure's legend.
    pub fn entry(&self, session: &Session, theme: Theme) -> Entry {
        let (lane, is_alone) = (&session.runs[self.lane].setup.name, session.runs.len() == 1);
        let has_log = session.runs[self.lane].setup.work.measured().is_some();
        let beside = |what: &str| if is_alone { what.to_owned() } else { format!("{lane}: {what}") };
        let (name, index) = match self.signal {
            Plotted::Split(_, part) => (beside(self.name.trim()), part % 4),
            _ if !self.thin && is_alone && lane == "main" => ("simulated".to_owned(), 0),
            _ if !self.thin => (lane.clone(), self.lane),
            Plotted::Signal(Signal::Reference, _) if self.colour == theme.weak => ("reference".to_owned(), 0),
            Plotted::Signal(Signal::Reference, _) => (beside("reference"), self.lane),
            Plotted::Signal(Signal::AppliedTorque, _) => (beside("applied"), self.lane),
            _ => (beside(if has_log { "the real arm" } else { "ideal model" }), self.lane + 2),
        };
        Entry { name, colour: self.colour, width: if self.thin { 1.0 } else { 1.8 }, dashes: legend::dashes(index) }
    }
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
        let (name, slides) = (&setup.model.robot.coordinates[joint].name, setup.model.robot.slides(joint));
        let curve = |lane, signal| Curve {
            name: "",
            lane,
            signal,
            colour: lane_colour(lane),
            text: theme.lane_text(lane),
            thin: false,
            compared: true,
        };
        let each = |signal| {
            (0..session.runs.len()).map(|lane| curve(lane, Plotted::Signal(signal, joint))).collect::<Vec<_>>()
        };
        let split = |names: &[&'static str], first: usize| {
            let part = |(k, name): (usize, &&'static str)| Curve {
                name,
                compared: false,
                colour: part_colour(k),
                text: theme.readable(part_colour(k)),
                ..curve(session.lane, Plotted::Split(joint, first + k))
            };
            names.iter().enumerate().map(part).collect()
        };
        let of_torque =
            |usual| if theme.is_figure { format!("{name} {}", if slides { "force" } else { "torque" }) } else { usual };
        let signal = Signal::ALL.iter().copied().find(|signal| signal.plot() == Some(plot));
        let (title, unit, curves) = match (signal, plot) {
            (Some(signal), _) => {
                let unit = match signal.quantity() {
                    Quantity::Position => units.position,
                    Quantity::Velocity => units.velocity,
                    Quantity::Torque => units.torque,
                    Quantity::Si("m") => Unit::named(if plot == Plot::Gap { "mm" } else { "cm" }),
                    Quantity::Si(unit) => Unit::named(unit),
                };
                let (title, behind) = match plot {
                    Plot::Position if theme.is_figure => (format!("{name} position"), guides(session, theme)),
                    Plot::Position => (name.clone(), guides(session, theme)),
                    Plot::Torque => (signal.title(name, slides), applied_torques(session)),
                    _ => (signal.title(name, slides), Vec::new()),
                };
                (title, unit, behind.into_iter().chain(each(signal)).collect())
            }
            (None, Plot::Parts) => {
                (of_torque(format!("{name} parts")), units.torque, split(&["P ", "I ", "D ", "model "], 0))
            }
            (None, Plot::Terms) => (of_torque(name.clone()), units.torque, split(&["M·a ", "C·v ", "g "], 4)),
            (None, _) => (format!("Velocity ({}) against position", units.velocity.name), units.position, Vec::new()),
        };
        let first = curves.last().and_then(|curve: &Curve| curve.signal.of(&session.runs[curve.lane].history.rows[0]));
        let floor = match (plot, first.unwrap_or(0.0) * unit.scale) {
            (Plot::Goals, _) => [0.0, 3.0],
            (Plot::Position | Plot::Energy, first) => [first - 0.005, first + 0.005],
            _ => [0.0, 0.01],
        };
        let mut title = if unit.name.is_empty() { title } else { format!("{title} ({})", unit.name) };
        if plot == Plot::Position && super::marks::predicted(session).is_some() && !theme.is_figure {
            title += "   ╌ theory";
        }
        Self { title, unit, curves, floor }
    }

    /// A value, with decimals that do not jump about as it changes.
    pub fn reading(&self, si: f64) -> String {
        match si * self.unit.scale {
            value if self.unit.name.is_empty() => fixed(value, 0),
            value if value.abs() >= 1e5 => format!("{value:.0e}"),
            value if value.abs() >= 10.0 => fixed(value, 1),
            value => fixed(value, 2),
        }
    }
}

fn guide(lane: usize, signal: Plotted, colour: Color32) -> Curve {
    Curve { name: "", lane, signal, colour, text: colour, thin: true, compared: false }
}

fn applied_torques(session: &Session) -> Vec<Curve> {
    let applied = |lane| Plotted::Signal(Signal::AppliedTorque, session.joint_in(lane));
    let lanes = (0..session.runs.len()).filter(|&lane| session.runs[lane].setup.alters_torque());
    lanes.map(|lane| guide(lane, applied(lane), lane_colour(lane).gamma_multiply(0.6))).collect()
}

/// What positions are compared with: the reference, once if the lanes share it, and each ghost.
fn guides(session: &Session, theme: Theme) -> Vec<Curve> {
    let mut guides = Vec::new();
    for (lane, run) in session.runs.iter().enumerate() {
        let (joint, own) = (session.joint_in(lane), &session.scene.lanes[lane].keys);
        let shared = !own.contains_key("task") && own.get("robot").is_none_or(|robot| robot.get("start").is_none());
        if !run.setup.tuning.is_limp() && matches!(run.setup.work, Work::Task(_)) {
            let colour = if shared { theme.weak } else { lane_colour(lane).gamma_multiply(0.6) };
            if !guides.iter().any(|drawn: &Curve| shared && drawn.colour == colour) {
                guides.push(guide(lane, Plotted::Signal(Signal::Reference, joint), colour));
            }
        }
        guides.extend(run.setup.ghost.then(|| guide(lane, Plotted::Signal(Signal::GhostPosition, joint), theme.text)));
    }
    guides
}
