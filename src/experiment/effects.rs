//! Which effect matters? One lane with each effect of `[reality]` alone, and with each left out.
//!
//! Where the lane replays a real arm's log, the parts of its servo model are effects too, and that log is the judge.

use serde::Serialize;

use super::stepping::step;
use crate::dynamics::Servo;
use crate::input::{Error, Result};
use crate::output::{Bars, PALETTE, Page, short_number};
use crate::platform::{Progress, on_all_cores};
use crate::scene::{Engine, Metric, Override, Scene, Setup};
use crate::sim::{Ending, Simulation, train_all};

/// The keys of `[servo]` that 0 switches off, and their figures.
type Part = (&'static str, fn(&Servo) -> f64);
const SERVO_PARTS: [Part; 9] = [
    ("servo.delay", |servo| servo.delay),
    ("servo.speed", |servo| servo.speed),
    ("servo.acceleration", |servo| servo.acceleration),
    ("servo.armature", |servo| servo.armature),
    ("servo.damping", |servo| servo.damping),
    ("servo.friction", |servo| servo.friction),
    ("servo.load_friction", |servo| servo.load_friction),
    ("servo.offset", |servo| servo.offset),
    ("servo.step", |servo| servo.step),
];
/// A part earns its place if the error to the log is this many times as large without it.
const EARNED: f64 = 1.02;

/// What one run cost. A run that diverged has no figures, since they would be of part of it only.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Cost {
    pub status: &'static str,
    /// The RMS distance from the tip to the ghost's, in metres.
    pub gap: Option<f64>,
    pub rms_error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log_error: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Effect {
    /// Its key in `[reality]`, or a whole key such as `servo.delay`.
    pub name: &'static str,
    pub alone: Cost,
    pub left_out: Cost,
}

#[derive(Clone, Debug, Serialize)]
pub struct Effects {
    pub lane: String,
    /// With no effect: what the engine, contact or a fitted model leave between the arm and its ghost.
    pub none: Cost,
    pub all: Cost,
    /// The one with the widest gap alone comes first or, with a log, the one that is missed most.
    pub effects: Vec<Effect>,
    #[serde(skip)]
    joint_unit: &'static str,
    #[serde(skip)]
    pub has_log: bool,
}

impl Cost {
    async fn of(setup: &Setup, progress: &Progress) -> Self {
        let mut lane = Simulation::from_setup(setup);
        while step(&mut lane, progress).await {}
        let summary = lane.summary();
        let figure = |metric| summary.metrics.get(metric).filter(|_| summary.ending == Ending::Ok);
        Self {
            status: summary.ending.word(),
            gap: figure(Metric::Gap),
            rms_error: figure(Metric::RmsError),
            log_error: figure(Metric::LogError),
        }
    }

    pub fn gap_in_mm(self) -> Option<f64> {
        self.gap.map(|metres| 1000.0 * metres)
    }

    /// The error to the log, if there is one, or else to the reference.
    pub fn error(self) -> Option<f64> {
        self.log_error.or(self.rms_error)
    }

    fn cells(self) -> [String; 2] {
        [self.gap_in_mm(), self.error()].map(|figure| figure.map_or(self.status.to_owned(), short_number))
    }
}

impl Effects {
    /// Makes 2 + 2n runs of a lane with n effects, on all cores.
    pub async fn study(scene: &Scene, lane: usize, progress: &Progress) -> Result<Self> {
        let whole = scene.setup(lane, &[])?;
        let mut names = whole.reality.effects.clone();
        let has_log = whole.work.measured().is_some();
        let parts = SERVO_PARTS.iter().filter(|(_, figure)| has_log && whole.servos.iter().any(|it| figure(it) != 0.0));
        let parts: Vec<&str> = parts.map(|(key, _)| *key).collect();
        names.extend(&parts);
        if names.is_empty() {
            let help = "give it a key of `[reality]`, such as `reality.payload = 0.5`";
            return Err(Error::new(format!("lane `{}` has no effect to compare", whole.name)).help(help));
        }
        if whole.engine == Engine::Kinematic {
            return Err(Error::new("the kinematic engine feels no effect").help("set `world.engine` to `exact`"));
        }
        if whole.work.pick_place().is_some() {
            let cause = "a `pick_place` task has no ghost to measure the effects against";
            return Err(Error::new(cause).help("compare them on a `shuttle` between the same poses"));
        }
        let without = |off: &dyn Fn(&str) -> bool| -> Result<Setup> {
            let mut scene = scene.clone();
            for key in whole.reality.effects.iter().filter(|name| off(name)).map(|name| format!("reality.{name}")) {
                scene.unset(None, &key);
                scene.unset(Some(lane), &key);
            }
            let zeros: Vec<_> = parts.iter().filter(|key| off(key)).map(|key| Override::new(key, 0.0)).collect();
            Ok(Setup { ghost: true, ghost_touches: true, ..scene.setup(lane, &zeros)? })
        };
        let mut setups = vec![without(&|_| true)?, without(&|_| false)?];
        for &name in &names {
            setups.extend([without(&|other| other != name)?, without(&|other| other == name)?]);
        }
        train_all(&setups, progress).await?;
        progress.expect(setups.iter().map(|setup| setup.ticks).sum());
        let costs = on_all_cores(&setups, progress, async |setup| Cost::of(setup, progress).await).await;
        let effect = |(&name, pair): (_, &[Cost])| Effect { name, alone: pair[0], left_out: pair[1] };
        let mut effects: Vec<Effect> = names.iter().zip(costs[2..].chunks(2)).map(effect).collect();
        let width = |effect: &Effect| {
            if has_log { effect.left_out.log_error } else { effect.alone.gap }.unwrap_or(f64::INFINITY)
        };
        effects.sort_by(|a, b| width(b).total_cmp(&width(a)));
        Ok(Self { joint_unit: whole.joint_unit(), has_log, lane: whole.name, none: costs[0], all: costs[1], effects })
    }

    /// That of every run.
    pub fn costs(&self) -> impl Iterator<Item = Cost> {
        self.effects.iter().flat_map(|effect| [effect.alone, effect.left_out]).chain([self.all, self.none])
    }

    /// A row an effect, between those for all and for none.
    pub fn table(&self) -> Vec<Vec<String>> {
        let header = ["alone", "left out"]
            .into_iter()
            .flat_map(|how| [format!("Gap {how} (mm)"), format!("Error {how} ({})", self.joint_unit)]);
        let row = |name: &str, costs: &[Cost]| {
            std::iter::once(name.to_owned()).chain(costs.iter().flat_map(|cost| cost.cells())).collect()
        };
        let mut rows = vec![std::iter::once("Effect".to_owned()).chain(header).collect()];
        rows.extend(self.effects.iter().map(|effect| row(effect.name, &[effect.alone, effect.left_out])));
        rows.extend([row("all", &[self.all]), row("none", &[self.none])]);
        rows
    }

    /// What to mend first, or what a twin needs.
    pub fn verdict(&self) -> String {
        if self.has_log {
            return self.verdict_of_the_log();
        }
        let mended = self.effects.iter().filter_map(|effect| Some((effect.name, effect.left_out.gap_in_mm()?)));
        match (mended.min_by(|a, b| a.1.total_cmp(&b.1)), self.all.gap_in_mm()) {
            (Some((name, left)), Some(all)) if left < all => format!(
                "Taking away {name} helps most: the gap falls from {} mm to {} mm.",
                short_number(all),
                short_number(left)
            ),
            (Some((name, _)), None) => format!("The run diverges with every effect, but not without {name}."),
            _ => "Taking away any one effect does not help.".to_owned(),
        }
    }

    fn verdict_of_the_log(&self) -> String {
        let Some(all) = self.all.log_error else { return "The run diverges with every effect.".to_owned() };
        let names = |earns: bool| {
            let earned = |effect: &&Effect| effect.left_out.log_error.is_none_or(|error| error > EARNED * all) == earns;
            let names: Vec<&str> = self.effects.iter().filter(earned).map(|effect| effect.name).collect();
            if names.is_empty() { "none".to_owned() } else { names.join(", ") }
        };
        format!(
            "The error to the log is {} {}. These earn their place, the most needed first: {}. These do not: {}.",
            short_number(all),
            self.joint_unit,
            names(true),
            names(false)
        )
    }

    pub fn html(&self, title: &str, scene_text: &str, warnings: &[String]) -> String {
        let mut page = Page::new(format!("Which effect matters? {title}"));
        page.paragraph(&format!("Lane “{}”. {}", self.lane, self.verdict()));
        page.warnings(warnings);
        let measures = if self.has_log {
            "The gap is the RMS distance from the tip to the real arm's. The error is the RMS of reading − measured."
        } else {
            "The gap is the RMS distance from the tip to that of the ghost: the same controller on the ideal model. \
             The error is the RMS of q_ref − q in the worst joint."
        };
        page.paragraph(&format!("{measures} Effects can add up or cancel, so each is run both alone and left out."));
        page.table(&self.table());
        let error = if self.has_log { Metric::LogError } else { Metric::RmsError }.heading(self.joint_unit);
        page.figures(self.charts("Gap to ghost (mm)", Cost::gap_in_mm));
        page.figures(self.charts(&error, Cost::error));
        super::report::add_scene(&mut page, scene_text);
        page.html()
    }

    fn charts(&self, label: &str, figure: fn(Cost) -> Option<f64>) -> [String; 2] {
        let bar = |name: &str, cost, colour| (name.to_owned(), figure(cost).unwrap_or(f64::NAN), PALETTE[colour]);
        let chart = |title: &str, cost: fn(&Effect) -> Cost, colour| {
            let mut bars = vec![bar("all effects", self.all, 7)];
            bars.extend(self.effects.iter().map(|effect| bar(effect.name, cost(effect), colour)));
            Bars { title: title.to_owned(), value_label: label.to_owned(), bars }.svg()
        };
        [chart("Each effect alone", |it| it.alone, 0), chart("Each effect left out", |it| it.left_out, 1)]
    }
}
