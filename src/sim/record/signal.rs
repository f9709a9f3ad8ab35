//! The one table of what can be read from a row. Traces, reports and the window's plots all take theirs from here.

use super::row::Sample;
use crate::control::Task;
use crate::scene::{Plot, Setup, Work};

/// A joint's own units depend on whether it turns or slides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Position,
    Velocity,
    Torque,
    Si(&'static str),
}

/// A trace's columns of one signal: each one's name, and the index to read it with.
type Columns = Vec<(String, usize)>;

macro_rules! signals {
    (|$setup:ident, $row:ident, $i:ident| $($name:ident, $label:literal, $quantity:expr, $plot:expr, $columns:expr, $value:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Signal { $($name,)* }

        impl Signal {
            /// In the order of a trace's columns.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// One that each joint has is in lower case, to follow the joint's name.
            pub fn label(self) -> &'static str {
                match self { $(Self::$name => $label,)* }
            }

            pub fn quantity(self) -> Quantity {
                use Quantity::*;
                match self { $(Self::$name => $quantity,)* }
            }

            /// The plot that shows it, if one does.
            pub fn plot(self) -> Option<Plot> {
                match self { $(Self::$name => $plot,)* }
            }

            /// None for one that the lane does not have, or that follows from other columns.
            pub fn columns(self, $setup: &Setup) -> Columns {
                match self { $(Self::$name => $columns,)* }
            }

            /// The index is a joint's, or counts through x, y and z of each point in turn.
            #[inline]
            pub fn read(self, $row: &Sample, $i: usize) -> Option<f64> {
                Some(match self { $(Self::$name => $value,)* })
            }
        }
    };
}

signals! {
    |setup, row, i|
    Time, "Time", Si("s"), None,
        one("t"), row.t;
    Position, "position", Position, Some(Plot::Position),
        joints("q", setup), *row.state.q.get(i)?;
    Velocity, "velocity", Velocity, Some(Plot::Velocity),
        joints("v", setup), *row.state.v.get(i)?;
    Torque, "torque", Torque, Some(Plot::Torque),
        joints("tau", setup), *row.torque.get(i)?;
    Reference, "reference", Position, None,
        joints("q_ref", setup), *row.wanted.q.get(i)?;
    Tip, "Tip", Si("m"), None,
        points("tip", [0]), row.tip[i];
    Energy, "Energy", Si("J"), Some(Plot::Energy),
        one("energy"), row.energy;
    Hand, "Hand", Si("m"), None,
        points("hand", 0..setup.hands.len()), row.hands[i / 3]?.centre[i % 3];
    Seen, "Seen hand", Si("m"), None,
        when(!setup.hands.is_empty(), points("seen", [0])), row.seen?[i];
    Clearance, "Gap to the hand", Si("m"), Some(Plot::Clearance),
        when(!setup.hands.is_empty(), one("clearance")), row.clearance?;
    Target, "Target", Si("m"), None,
        when(matches!(setup.work, Work::Task(Task::Follow(_))), points("target", [0])), row.target?[i];
    Gap, "Gap to the ghost", Si("m"), Some(Plot::Gap),
        when(setup.ghost, one("gap")), row.ghost.as_ref()?.gap;
    Object, "Object", Si("m"), None,
        points("object", 0..setup.objects.len()), row.objects[i / 3][i % 3];
    ContactForce, "Contact force", Si("N"), None,
        when(setup.has_contact(), points("force", [0])), row.force?[i];
    Residual, "estimated external torque", Torque, Some(Plot::Residual),
        when(setup.tuning.observer.is_some(), joints("tau_ext", setup)), *row.residual.get(i)?;
    Payload, "Learned payload", Si("kg"), Some(Plot::Payload),
        when(setup.tuning.law.payload_estimate().is_some(), one("payload_estimate")), row.payload_estimate?;
    Elbow, "Elbow", Si("m"), None,
        points("elbow", (0..setup.hands.len()).filter(|&hand| setup.hands[hand].forearm > 0.0)),
        row.hands[i / 3]?.forearm?.elbow[i % 3];
    Reading, "reading", Position, None,
        when(setup.has_readings(), joints("reading", setup)), *row.readings.get(i)?;
    Measured, "measured position", Position, None,
        when(setup.work.measured().is_some(), joints("measured", setup)), *row.measured.get(i)?;
    AppliedTorque, "applied torque", Torque, None,
        when(setup.alters_torque(), joints("tau_applied", setup)), *row.applied.get(i)?;

    Error, "error", Position, Some(Plot::Error),
        vec![], row.wanted.q.get(i)? - row.state.q[i];
    GhostPosition, "ghost's position", Position, None,
        vec![], *row.ghost.as_ref()?.q.get(i)?;
    JointSpeed, "Fastest joint", Velocity, Some(Plot::JointSpeed),
        vec![], row.state.v.iter().fold(0.0, |most, v| v.abs().max(most));
    TipError, "Tip to target", Si("m"), Some(Plot::TipError),
        vec![], row.tip_error();
    TipOffset, "Tip to reference", Si("m"), Some(Plot::TipOffset),
        vec![], (row.reference_tip - row.tip).norm();
    Force, "Force on the arm", Si("N"), Some(Plot::Force),
        vec![], (row.force.unwrap_or_default() + row.push).norm();
    SeenError, "Seen hand to true", Si("m"), Some(Plot::SeenError),
        vec![], row.seen_error()?;
    Goals, "Goals reached", Si(""), Some(Plot::Goals),
        vec![], row.goals.into();
}

impl Signal {
    pub fn is_per_joint(self) -> bool {
        self.label().starts_with(char::is_lowercase)
    }

    /// Its label, as a title for a joint that slides or turns.
    pub fn title(self, joint: &str, slides: bool) -> String {
        match self.is_per_joint() {
            true if slides => format!("{joint}: {}", self.label().replace("torque", "force")),
            true => format!("{joint}: {}", self.label()),
            false => self.label().to_owned(),
        }
    }
}

impl Quantity {
    pub fn unit(self, slides: bool) -> &'static str {
        match (self, slides) {
            (Self::Position, false) => "rad",
            (Self::Position, true) => "m",
            (Self::Velocity, false) => "rad/s",
            (Self::Velocity, true) => "m/s",
            (Self::Torque, false) => "N·m",
            (Self::Torque, true) => "N",
            (Self::Si(unit), _) => unit,
        }
    }
}

fn when(is_there: bool, columns: Columns) -> Columns {
    if is_there { columns } else { Vec::new() }
}

fn one(name: &str) -> Columns {
    vec![(name.to_owned(), 0)]
}

fn joints(name: &str, setup: &Setup) -> Columns {
    setup.model.robot.joint_names().enumerate().map(|(i, joint)| (format!("{name}.{joint}"), i)).collect()
}

/// `object.x`, `object.y`, `object.z`, `object2.x` and so on.
fn points(name: &str, which: impl IntoIterator<Item = usize>) -> Columns {
    let mut columns = Vec::new();
    for point in which {
        let number = if point == 0 { String::new() } else { (point + 1).to_string() };
        for (i, axis) in ["x", "y", "z"].iter().enumerate() {
            columns.push((format!("{name}{number}.{axis}"), 3 * point + i));
        }
    }
    columns
}
