//! What sensors report. All of it is in SI units and the world's frame, and what is not seen is zeros.

use std::ops::Range;

use crate::input::{Error, Result, did_you_mean};

/// In a list of channels, this word stands for the scene's usual ones.
const USUAL: &str = "usual";

#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    pub name: String,
    pub unit: Unit,
    pub content: Content,
    /// Whether a driver gets it without asking.
    is_usual: bool,
}

/// A picture is that of one of the lane's cameras, row by row from the top left. `size` is its width and height.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// With a name for each, such as `hand2.x`.
    Numbers(Vec<String>),
    Colours {
        camera: usize,
        size: [usize; 2],
    },
    Depths {
        camera: usize,
        size: [usize; 2],
    },
}

impl Channel {
    /// The names of its numbers. A picture has none.
    pub fn entries(&self) -> &[String] {
        if let Content::Numbers(entries) = &self.content { entries } else { &[] }
    }

    pub fn is_picture(&self) -> bool {
        self.entries().is_empty()
    }

    pub fn shape(&self) -> Vec<usize> {
        match self.content {
            Content::Numbers(ref entries) => vec![entries.len()],
            Content::Colours { size: [width, height], .. } => vec![height, width, 3],
            Content::Depths { size: [width, height], .. } => vec![height, width],
        }
    }

    /// As NumPy names it, and its size in bytes.
    pub fn dtype(&self) -> (&'static str, usize) {
        match self.content {
            Content::Numbers(_) => ("float64", 8),
            Content::Colours { .. } => ("uint8", 1),
            Content::Depths { .. } => ("float32", 4),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    JointPosition,
    JointVelocity,
    Length,
    Pose,
    Time,
    Colour,
}

impl Unit {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::JointPosition => "rad or m",
            Self::JointVelocity => "rad/s or m/s",
            Self::Length => "m",
            Self::Pose => "m, and a unit quaternion",
            Self::Time => "s",
            Self::Colour => "sRGB",
        }
    }
}

/// As much of a lane as decides which channels it has.
pub struct Equipment<'a> {
    pub joints: Vec<&'a str>,
    pub hands: usize,
    pub has_forearms: bool,
    pub objects: usize,
    /// How many of the objects the task has a place for.
    pub places: usize,
    /// Whether the lane has a task or a scripted agent to ask.
    pub has_teacher: bool,
    /// Each one's name, and the width and height of its pictures.
    pub cameras: Vec<(&'a str, [usize; 2])>,
}

/// Some channels, in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Channels(Vec<Channel>);

impl Channels {
    /// All that a lane has.
    pub fn of(lane: &Equipment) -> Self {
        let joints = |name| lane.joints.iter().map(|joint| format!("{name}.{joint}")).collect();
        let xyz = ["x", "y", "z"];
        let pose = ["x", "y", "z", "qx", "qy", "qz", "qw"];
        let only_if = |is_there: bool, entries| if is_there { entries } else { Vec::new() };
        let age = only_if(lane.hands + lane.objects + lane.cameras.len() > 0, vec!["age".to_owned()]);
        let table = [
            // The encoders' readings, and where the model puts the tip for them.
            ("q", Unit::JointPosition, joints("q"), true),
            ("v", Unit::JointVelocity, joints("v"), true),
            ("tip", Unit::Length, numbered("tip", 1, &xyz), true),
            // The pose that a shuttle is making for, or that any other task asks for now.
            ("goal", Unit::JointPosition, joints("goal"), true),
            // The camera's newest frame. Its age is −1 before the first.
            ("age", Unit::Time, age, lane.hands > 0),
            ("hands", Unit::Length, numbered("hand", lane.hands, &xyz), true),
            ("elbows", Unit::Length, numbered("elbow", lane.hands, &xyz), lane.has_forearms),
            ("objects", Unit::Pose, numbered("object", lane.objects, &pose), false),
            // Where each object is to go.
            ("places", Unit::Length, numbered("place", lane.places, &xyz), false),
            // The position that the lane's own agent would command from here: a teacher's label.
            ("advice", Unit::JointPosition, only_if(lane.has_teacher, joints("advice")), false),
        ];
        let mut channels = Vec::new();
        for (name, unit, entries, is_usual) in table.into_iter().filter(|row| !row.2.is_empty()) {
            channels.push(Channel { name: name.to_owned(), unit, content: Content::Numbers(entries), is_usual });
        }
        for (camera, &(name, size)) in lane.cameras.iter().enumerate() {
            let colours = (format!("pixels.{name}"), Unit::Colour, Content::Colours { camera, size });
            let depths = (format!("depth.{name}"), Unit::Length, Content::Depths { camera, size });
            channels.extend([colours, depths].map(|(name, unit, content)| Channel {
                name,
                unit,
                content,
                is_usual: false,
            }));
        }
        Self(channels)
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Channel> {
        self.0.iter()
    }

    pub fn names(&self) -> Vec<&str> {
        self.iter().map(|channel| channel.name.as_str()).collect()
    }

    pub fn get(&self, name: &str) -> Option<&Channel> {
        self.iter().find(|channel| channel.name == name)
    }

    /// How many numbers they have in all, pictures apart.
    pub fn size(&self) -> usize {
        self.iter().map(|channel| channel.entries().len()).sum()
    }

    /// Where a channel's numbers are among them all. There are none if it is not here.
    pub fn place_of(&self, name: &str) -> Range<usize> {
        let first: usize = self.iter().take_while(|channel| channel.name != name).map(|it| it.entries().len()).sum();
        first..first + self.get(name).map_or(0, |channel| channel.entries().len())
    }

    /// What a driver gets if it does not choose.
    pub fn usual(&self) -> Self {
        Self(self.iter().filter(|channel| channel.is_usual).cloned().collect())
    }

    /// Those of `names` that are here, in that order.
    pub fn among(&self, names: &[&str]) -> Self {
        Self(names.iter().filter_map(|name| self.get(name)).cloned().collect())
    }

    /// A user's choice, each once. A name that is not here is refused.
    pub fn choose(&self, names: &[impl AsRef<str>]) -> Result<Self> {
        let mut chosen = Vec::new();
        for name in names.iter().map(|name| name.as_ref().trim()) {
            let channels = if name == USUAL { self.usual() } else { self.among(&[name]) };
            if channels.0.is_empty() {
                let cause = format!("this lane has no channel `{name}`, only {}", self.names().join(", "));
                return Err(Error::new(cause).help(did_you_mean(name, self.names())));
            }
            for channel in channels.0 {
                if !chosen.contains(&channel) {
                    chosen.push(channel);
                }
            }
        }
        Ok(Self(chosen))
    }
}

/// `hand.x`, `hand.y`, `hand.z`, `hand2.x` and so on.
fn numbered(thing: &str, count: usize, parts: &[&str]) -> Vec<String> {
    let mut entries = Vec::new();
    for number in 1..=count {
        let name = if number == 1 { thing.to_owned() } else { format!("{thing}{number}") };
        entries.extend(parts.iter().map(|part| format!("{name}.{part}")));
    }
    entries
}
