//! Which effect matters? One lane with each effect of `[reality]` alone, and with each left out.

use serde::Serialize;

use super::stepping::step;
use crate::input::{Error, Result};
use crate::output::{Bars, PALETTE, Page, short_number};
use crate::platform::{Progress, on_all_cores};
use crate::scene::{Engine, Metric, Scene, Setup};
use crate::sim::{Ending, Simulation};

/// The row of a rotor that is assumed, as backlash and flex need one.
const ROTOR: &str = "rotor";

/// What one run cost. A run that diverged has no figures, since they would be of part of it only.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Cost {
    pub status: &'static str,
    /// The RMS distance from the tip to the ghost's, in metres.
    pub gap: Option<f64>,
    pub rms_error: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Effect {
    /// Its key in `[reality]`, or `rotor`.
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
    /// The one with the widest gap alone comes first.
    pub effects: Vec<Effect>,
    #[serde(skip)]
    joint_unit: &'static str,
}

impl Cost {
    async fn of(setup: &Setup, progress: &Progress) -> Self {
        let mut lane = Simulation::from_setup(setup);
        while step(&mut lane, progress).await {}
        let summary = lane.summary();
        let figure = |metric| summary.metrics.get(metric).filter(|_| summary.ending == Ending::Ok);
        Self { status: summary.ending.word(), gap: figure(Metric::Gap), rms_error: figure(Metric::RmsError) }
    }

    pub fn gap_in_mm(self) -> Option<f64> {
        self.gap.map(|metres| 1000.0 * metres)
    }

    fn cells(self) -> [String; 2] {
        [self.gap_in_mm(), self.rms_error].map(|figure| figure.map_or(self.status.to_owned(), short_number))
    }
}

impl Effects {
    /// Makes 2 + 2n runs of a lane with n effects, on all cores.
    pub async fn study(scene: &Scene, lane: usize, progress: &Progress) -> Result<Self> {
        let whole = scene.setup(lane, &[])?;
        let mut names = whole.reality.effects.clone();
        if !whole.reality.assumed_rotors().is_empty() {
            names.push(ROTOR);
        }
        if names.is_empty() {
            let help = "give it a key of `[reality]`, such as `reality.payload = 0.5`";
            return Err(Error::new(format!("lane `{}` has no effect to compare", whole.name)).help(help));
        }
        if whole.engine == Engine::Kinematic {
            return Err(Error::new("the kinematic engine feels no effect").help("set `world.engine` to `exact`"));
        }
        let without = |off: &dyn Fn(&str) -> bool| -> Result<Setup> {
            let mut scene = scene.clone();
            for key in whole.reality.effects.iter().filter(|name| off(name)).map(|name| format!("reality.{name}")) {
                scene.unset(None, &key);
                scene.unset(Some(lane), &key);
            }
            let mut setup = Setup { ghost: true, ..scene.setup(lane, &[])? };
            switch_rotors(&mut setup, &whole, !off(ROTOR));
            Ok(setup)
        };
        let mut setups = vec![without(&|_| true)?, without(&|_| false)?];
        for &name in &names {
            setups.extend([without(&|other| other != name)?, without(&|other| other == name)?]);
        }
        progress.expect(setups.iter().map(|setup| setup.ticks).sum());
        let costs = on_all_cores(&setups, progress, async |setup| Cost::of(setup, progress).await).await;
        let effect = |(&name, pair): (_, &[Cost])| Effect { name, alone: pair[0], left_out: pair[1] };
        let mut effects: Vec<Effect> = names.iter().zip(costs[2..].chunks(2)).map(effect).collect();
        let width = |effect: &Effect| effect.alone.gap.unwrap_or(f64::INFINITY);
        effects.sort_by(|a, b| width(b).total_cmp(&width(a)));
        Ok(Self { joint_unit: whole.joint_unit(), lane: whole.name, none: costs[0], all: costs[1], effects })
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

    /// One sentence on what to mend first.
    pub fn verdict(&self) -> String {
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

    pub fn html(&self, title: &str, scene_text: &str) -> String {
        let mut page = Page::new(format!("Which effect matters? {title}"));
        page.paragraph(&format!("Lane “{}”. {}", self.lane, self.verdict()));
        page.paragraph(
            "The gap is the RMS distance from the tip to that of the ghost: the same controller on the ideal model. \
             The error is the RMS of q_ref − q in the worst joint. Effects can add up or cancel, so each is run \
             both alone and left out.",
        );
        page.table(&self.table());
        let error = Metric::RmsError.heading(self.joint_unit);
        page.figures(self.charts("Gap to ghost (mm)", Cost::gap_in_mm));
        page.figures(self.charts(&error, |cost| cost.rms_error));
        page.heading("The scene");
        page.code(scene_text);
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

/// Makes the assumed rotors of the `whole` lane an effect of their own. When it is on, the plant has them, even with no
/// backlash or flex. When it is off, and those still need a rotor, the model is told of it, so that it costs nothing.
fn switch_rotors(setup: &mut Setup, whole: &Setup, is_on: bool) {
    let unknown = if is_on { whole.reality.assumed_rotors() } else { Vec::new() };
    for (joint, inertia) in setup.reality.assumed_rotors() {
        if !unknown.iter().any(|(other, _)| *other == joint) {
            setup.model.robot.coordinates[joint].armature += inertia;
        }
    }
    for (joint, inertia) in unknown {
        if setup.reality.joints[joint].rotor.is_none() {
            setup.reality.robot.coordinates[joint].armature += inertia;
        }
    }
}
