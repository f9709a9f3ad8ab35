//! `[view]`: what the window shows of a scene. None of it changes a result.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::check::Point;
use crate::input::{Angle, Real};

/// What the window shows.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct View {
    /// Where the camera starts, round the z axis. At 0 it looks along +y, with x to the right.
    pub yaw: Option<Angle>,
    /// How far above level the camera starts.
    pub pitch: Option<Angle>,
    /// Above 1 is closer than the view that frames the whole scene.
    pub zoom: Option<Real>,
    /// The point that the camera orbits.
    pub look_at: Option<Point>,
    /// Stands the arm on a desk in a room, with whole people. Cameras see that too, and objects can fall off the desk.
    /// Default: where an agent drives an arm that is not planar.
    pub room: Option<bool>,
    /// Simulated seconds a second. Default: 1.
    pub speed: Option<Real>,
    /// The joint that plots and panels show. Default: the first that the task moves.
    pub joint: Option<String>,
    /// The plots, left to right. Default: those that suit the task.
    pub plots: Option<Vec<Plot>>,
    /// What is drawn on the arm. Default: what suits the task.
    pub overlays: Option<Vec<Overlay>>,
    /// The live panels beside the arm.
    pub panels: Vec<Panel>,
    /// A point for the tip, which can be dragged: used by the `solutions` overlay and the IK and workspace panels.
    pub target: Option<Point>,
    /// The target's roll, pitch and yaw. They count if `robot.axes` has a rotation. Default: zeros.
    pub target_rpy: Option<[Angle; 3]>,
    /// The keys that get sliders.
    pub slider: Vec<Slider>,
    /// Buttons that set several keys at once.
    pub preset: Vec<Preset>,
}

/// A slider for a number in the scene.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Slider {
    /// As `--set` takes it, such as `controller.kp` or `robot.lengths.0`.
    pub key: String,
    pub min: Real,
    pub max: Real,
    /// Default: the key.
    pub label: Option<String>,
    /// Shown after the number. `deg`, `ms`, `cm`, `mm` and `%` also scale it from the SI value.
    pub unit: Option<String>,
    /// Equal steps multiply the value.
    #[serde(default)]
    pub log: bool,
    /// The one lane that it changes. Default: the scene, and so every lane that does not override the key.
    pub lane: Option<String>,
}

/// A button that sets several keys at once.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Preset {
    pub name: String,
    /// Scene keys, written as in a lane.
    #[schemars(with = "serde_json::Map<String, serde_json::Value>")]
    pub set: toml::Table,
}

/// Something that a scene file names in snake case, and that the window and the glossary list.
pub trait Choice: Copy + PartialEq + Serialize {
    /// Its plain name, where that is not just its key.
    fn label(self) -> Option<&'static str>;

    /// One line.
    fn meaning(self) -> &'static str;

    fn key(self) -> String {
        toml::Value::try_from(self).ok().and_then(|key| key.as_str().map(str::to_owned)).unwrap_or_default()
    }

    fn name(self) -> String {
        let words = self.key().replace('_', " ");
        self.label().map_or_else(|| words[..1].to_uppercase() + &words[1..], str::to_owned)
    }
}

/// A choice's doc comment is its meaning, and `= "…"` gives it a label.
macro_rules! choices {
    ($($(#[$about:meta])* pub enum $name:ident { $($(#[doc = $doc:literal])* $(#[serde(alias = $stored:literal)])? $choice:ident $(= $label:literal)?,)* })*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
        #[serde(rename_all = "snake_case")]
        pub enum $name { $($(#[doc = $doc])* $(#[serde(alias = $stored)])? $choice,)* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$choice),*];
        }

        impl Choice for $name {
            fn label(self) -> Option<&'static str> {
                match self { $(Self::$choice => [$(Some($label),)? None][0],)* }
            }

            fn meaning(self) -> &'static str {
                match self { $(Self::$choice => concat!($($doc),*).trim(),)* }
            }
        }
    )*};
}

choices! {
    /// A plot of the run.
    pub enum Plot {
        /// A joint's position and its reference, with a step's overshoot, rise time and settling band marked.
        Position,
        /// How quickly a joint moves.
        Velocity,
        /// What a joint's motor is told to give, and thinly what it gives, where that can differ.
        Torque,
        /// How far a joint is from its reference: q_ref − q.
        Error,
        /// A joint's velocity against its position. A spiral is a ringing that dies away.
        Phase = "Phase portrait",
        /// The torque's P, I, D and model parts, in the chosen lane.
        Parts = "Parts of the torque",
        /// The torque that goes to accelerating (M·a), to turning (C·v) and to holding up (g), in the chosen lane.
        Terms = "Terms of the dynamics",
        /// The arm's kinetic and potential energy together.
        Energy,
        /// The distance from the tip to a `follow` task's target, or on any other task to where the reference puts it.
        TipError = "Tip to target",
        /// The distance from the tip to where the joints' reference puts it.
        TipOffset = "Tip to reference",
        /// The size of the contact forces on the arm and the push on its tip, together.
        Force = "Force on the arm",
        /// The torque from outside on a joint, as a momentum observer estimates it.
        #[serde(alias = "felt")]
        Residual = "Observer's residual",
        /// The mass at the tip that an adaptive law has learned.
        Payload = "Learned payload",
        /// The speed of the fastest joint.
        JointSpeed = "Fastest joint",
        /// The distance from the tip to the ghost's, which is what the model expected.
        Gap = "Gap to the ghost",
        /// The distance from the arm to the nearest hand.
        Clearance,
        /// The distance from the hand to where the agent last saw it.
        SeenError = "Error in seeing",
        /// Goals reached so far.
        Goals,
        /// How far a network's answers were from its demonstrations, as its training went on.
        Loss,
        /// Each lane's mean, over many seeds, of the lesson's first metric, against the episodes that it learned from.
        LearningCurve,
    }

    /// Something drawn on the arm.
    pub enum Overlay {
        /// Each joint's axes, and the tip's.
        Frames,
        /// Where the tip has been.
        Trail,
        /// Where the task wants the arm: its reference, path or goals.
        Reference,
        /// Where the agent thinks each hand is, and how far out that is.
        Belief = "What the agent sees",
        /// The agent's current and discarded plans.
        Plans,
        /// `view.target`, and the poses that reach it. An arm that has no task follows it.
        Solutions = "Target and solutions",
        /// The points that the tip can reach, and those that it can reach at every orientation.
        Workspace,
        /// Each column of the Jacobian as an arrow at the tip.
        Columns = "Jacobian columns",
        /// The tip velocities that unit joint speed can make.
        VelocityEllipse,
        /// The tip forces that unit joint torque can make.
        ForceEllipse,
        /// The direction in which the tip moves least easily, near a singularity.
        LostDirection,
        /// Each link's centre of mass.
        Masses = "Centres of mass",
        /// A planar arm's angles and lengths.
        Dimensions = "Angles and lengths",
    }

    /// A live panel.
    pub enum Panel {
        /// A slider for each joint's start.
        Joints,
        /// The Denavit–Hartenberg table and the chain of transforms.
        Transforms = "Denavit–Hartenberg",
        /// The solutions for `view.target`, or why there are none.
        InverseKinematics,
        /// The IK methods racing to `view.target`.
        IkMethods = "IK methods",
        /// Moves the joints and leaves the tip where it is.
        NullSpace,
        /// Whether `view.target` is reachable, and dexterous.
        Workspace,
        /// The Jacobian, with joint speeds to tip velocity and tip force to joint torques.
        Jacobian,
        /// Singular values, rank and condition.
        Singularity,
        /// The tip's rotation matrix, Euler angles and quaternion.
        Rotation,
        /// Drives the tip by keyboard or mouse.
        Jog,
        /// The steps from the energies to M, C and g, in symbols and in numbers.
        Equations = "Equations of motion",
        /// A block diagram of the control loop, with the torque's parts.
        Loop = "Block diagram",
        /// The control law as a few lines that can be edited, with each line's value.
        Formula,
        /// The linearised loop's poles, and the step response that they predict.
        Poles,
        /// The linearised loop's state-space matrices.
        StateSpace,
        /// The tracks that the poles follow as one gain rises.
        RootLocus,
        /// The open loop's frequency response and margins.
        Bode = "Bode plot",
        /// Finds the ultimate gain, and applies a Ziegler–Nichols rule.
        Tuning,
        /// Runs each effect of `[reality]` alone, and each left out.
        Effects,
        /// Fits the model to a log of the run, and gives it to the controller of a new lane.
        Fit,
        /// Each camera frame's way through each agent.
        Timeline,
        /// The agent's stages, and how often a pass gets through them.
        Pipeline,
        /// The configuration space of the first two joints.
        CSpace = "Configuration space",
    }
}
