//! The open scene and its lanes' runs.
//!
//! An edit never patches a running lane. It changes the scene, and every lane is run again from t = 0 to where it
//! was. So what is on the screen is always just what `armlab run` would give for the scene as it now is.

mod challenge;
mod defaults;
mod edit;
mod hands;
mod history;
mod leader;
mod playback;
mod pose;
mod run;
mod steer;
mod tally;
mod teach;
mod training;
mod watching;

use std::time::Duration;

pub use history::{History, Plotted};
pub use run::Run;
pub use steer::Handle;

use super::units::JointUnits;
use crate::control::Task;
use crate::experiment::marking::Marking;
use crate::input::{Error, Result};
use crate::scene::{Engine, Overlay, Override, Panel, Plot, Presentation, Scene, Setup, Student, Work};

pub struct Session {
    pub scene: Scene,
    /// The built-in scene that it was made from.
    pub lesson: Option<Scene>,
    pub shown: Presentation,
    pub runs: Vec<Run>,
    /// Goes up whenever the lanes are rebuilt.
    pub revision: u64,
    /// Goes up whenever the scene changes, which a drag does with no rebuild.
    pub edits: u64,
    /// The same, but for a written answer, which changes no result.
    pub scene_revision: u64,
    /// What a student has typed, until it has been stored.
    pub typed: Option<Student>,
    /// Whether the scene is just as one of the lesson's things to try has set it.
    pub is_trying: bool,
    /// Why the last edit was refused.
    pub error: Option<Error>,
    /// A way round that, if one is known.
    pub offer: Option<edit::Offer>,
    /// The lane that panels describe.
    pub lane: usize,
    /// The joint that plots and panels show.
    pub joint: usize,
    pub degrees: bool,
    pub plots: Vec<Plot>,
    pub overlays: Vec<Overlay>,
    pub playback: playback::Playback,
    pub tally: tally::Tally,
    /// Of the challenge, from when its lane has run to the end.
    marking: Option<Result<Marking>>,
    undo: edit::Undo,
    grip: Option<steer::Grip>,
    attempt: Option<teach::Attempt>,
    training: training::Training,
}

impl Session {
    pub fn new(scene: Scene) -> Result<Self> {
        let scene = scene.drawn();
        let (setups, shown) = (scene.setups()?, scene.presentation()?);
        let (joint, plots, overlays) = defaults::shown(&shown.view, &setups[0]);
        let mut session = Self {
            joint,
            plots,
            overlays,
            playback: playback::Playback::new(shown.view.speed.map_or(1.0, f64::from)),
            lesson: scene.built_in(),
            scene,
            shown,
            runs: Vec::new(),
            revision: 0,
            edits: 0,
            scene_revision: 0,
            typed: None,
            is_trying: false,
            error: None,
            offer: None,
            lane: 0,
            degrees: true,
            tally: tally::Tally::default(),
            marking: None,
            undo: edit::Undo::default(),
            grip: None,
            attempt: None,
            training: training::Training::default(),
        };
        session.rebuild(setups, false);
        Ok(session)
    }

    /// The lane that panels describe.
    pub fn run(&self) -> &Run {
        &self.runs[self.lane]
    }

    /// The scene, with the plots, overlays and joint that are on the screen.
    pub fn scene_as_shown(&self) -> Result<Scene> {
        let (mut scene, first) = (self.scene.clone(), &self.runs[0].setup);
        let (joint, plots, overlays) = defaults::shown(&self.shown.view, first);
        if plots != self.plots {
            scene.apply(Override::new("view.plots", toml::Value::try_from(&self.plots).map_err(Error::new)?))?;
        }
        if overlays != self.overlays {
            scene.apply(Override::new("view.overlays", toml::Value::try_from(&self.overlays).map_err(Error::new)?))?;
        }
        if joint != self.joint_in(0) {
            scene.apply(Override::new("view.joint", first.model.robot.coordinates[self.joint_in(0)].name.as_str()))?;
        }
        Ok(scene)
    }

    /// Whether anything on the screen is about the chosen lane alone.
    pub fn describes_one_lane(&self) -> bool {
        self.splits_torques()
            || self.shown.view.panels.iter().any(|panel| !matches!(panel, Panel::Timeline | Panel::Pipeline))
    }

    /// The chosen joint, or the last one of a lane that has fewer.
    pub fn joint_in(&self, lane: usize) -> usize {
        self.joint.min(self.runs[lane].setup.model.start.len() - 1)
    }

    /// The units of a joint of the chosen lane.
    pub fn units(&self, joint: usize) -> JointUnits {
        JointUnits::of(&self.run().setup.model.robot, joint, self.degrees)
    }

    /// Whether nothing moves unless the user moves it, so that time means nothing.
    pub fn is_still(&self) -> bool {
        self.runs.iter().all(|run| is_still(&run.setup))
    }

    pub fn duration(&self) -> f64 {
        self.runs.iter().map(|run| run.setup.duration()).fold(0.0, f64::max)
    }

    /// Changes the plots, and runs the lanes again if one needs what they did not record.
    pub fn set_plots(&mut self, plots: Vec<Plot>) {
        let split = self.splits_torques();
        self.plots = plots;
        if self.splits_torques() && !split {
            self.rerun();
        }
    }

    /// Runs the lanes at once to the time `t`, and stops the cursor there.
    pub fn run_to(&mut self, t: f64) {
        self.seek(t);
        self.advance(0.0, Duration::MAX);
        if self.plots.contains(&Plot::LearningCurve) {
            self.count_all();
        }
    }

    fn splits_torques(&self) -> bool {
        self.plots.iter().any(|plot| matches!(plot, Plot::Parts | Plot::Terms))
    }

    fn rerun(&mut self) {
        let setups = match &self.attempt {
            Some(attempt) => (0..self.runs.len()).map(|lane| attempt.setup(&self.scene, lane)).collect(),
            None => self.scene.setups(),
        };
        if let (Ok(setups), false) = (setups, self.is_watching()) {
            self.rebuild(setups, false);
        }
    }

    /// With `compare`, the runs that are replaced become the faint ones.
    fn rebuild(&mut self, setups: Vec<Setup>, compare: bool) {
        let (split, mut old) = (self.splits_torques(), std::mem::take(&mut self.runs));
        for setup in setups {
            let was = old.iter().position(|run| run.setup.name == setup.name).map(|index| old.swap_remove(index));
            let led = self.attempt.as_ref().filter(|attempt| attempt.lane == self.runs.len());
            let mut run = Run::new(setup, split, led.map(|attempt| attempt.shown.commands()));
            run.previous = was.and_then(|was| if compare { Some(was.history) } else { was.previous });
            self.runs.push(run);
        }
        self.lane = self.lane.min(self.runs.len() - 1);
        self.joint = self.joint_in(self.lane);
        self.marking = None;
        self.review_training();
        self.revision += 1;
    }
}

fn is_still(setup: &Setup) -> bool {
    setup.engine == Engine::Kinematic && matches!(setup.work, Work::Task(Task::Hold)) && setup.hands.is_empty()
}
