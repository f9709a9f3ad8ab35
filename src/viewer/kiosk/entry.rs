//! One entry of a playlist: a scene, its words, and what a visitor can do with it.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Table;

use super::phrase::Phrase;
use crate::input::{KeyError, Result, from_toml};
use crate::scene::{Challenge, Checked, Metric, Override, Scene, Slider, Work, blame, built_in, invalid, overrides};

/// More would leave each too small for big type.
const MOST_LANES: usize = 4;
const MOST_SCORES: usize = 2;
const MOST_LEVELS: usize = 9;
/// A slider has this many steps, so that a trembling finger does not run the lanes again in every frame.
const STEPS: f64 = 50.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EntryTable {
    scene: PathBuf,
    title: Phrase,
    caption: Phrase,
    /// The lanes to show, in order, each with its name for the screen.
    lanes: Table,
    #[serde(default)]
    set: Table,
    #[serde(default)]
    score: Vec<Score>,
    slider: Option<Slider>,
    win: Option<Challenge>,
    hint: Option<Phrase>,
    #[serde(default)]
    level: Vec<LevelTable>,
    teach: Option<TeachTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TeachTable {
    shows: Vec<Table>,
    test: Table,
    invite: Phrase,
    show: Phrase,
    learning: Phrase,
    loss: Phrase,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LevelTable {
    name: Phrase,
    why: Phrase,
    #[serde(default)]
    set: Table,
}

/// One part of a visitor's round.
pub struct Level {
    pub scene: Scene,
    /// Its name, and the sentence that says why a catch in it worked. An entry that lists no levels has neither.
    pub words: Option<[Phrase; 2]>,
}

/// A metric, as a big number on each lane.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Score {
    pub metric: Metric,
    pub label: Phrase,
    /// The label of a score of 1.
    pub singular: Option<Phrase>,
    pub unit: Option<Phrase>,
}

pub struct Entry {
    /// As the loop plays it. Visitors only ever get a copy.
    pub scene: Scene,
    pub title: Phrase,
    pub caption: Phrase,
    /// One for each of the scene's lanes.
    pub names: Vec<Phrase>,
    pub scores: Vec<Score>,
    pub offer: Offer,
}

/// What a touch hands to the visitor.
pub enum Offer {
    /// The first hand, for each of these in turn. There is at least one.
    Hand(Vec<Level>),
    Slider(Box<Dial>),
    Teach(Box<Teaching>),
}

pub struct Teaching {
    /// The scene of the pupil's test, with no demonstration yet.
    pub blank: Scene,
    /// What is changed for each demonstration.
    pub shows: Vec<Vec<Override>>,
    pub win: Challenge,
    pub hint: Option<Phrase>,
    /// What is said before a visitor comes, while they show it, while it learns, and over the curve of its loss.
    pub invite: Phrase,
    pub show: Phrase,
    pub learning: Phrase,
    pub loss: Phrase,
}

pub struct Dial {
    pub slider: Slider,
    pub lane: Option<usize>,
    /// What the visitor is to bring about, and in which lane.
    pub win: Option<(Challenge, usize)>,
    /// What they are told when they have not.
    pub hint: Option<Phrase>,
}

impl EntryTable {
    /// `key` is the entry's own, and `place` finds a key in the playlist.
    pub fn check(self, key: &str, folder: &Path, round: f64, place: &dyn Fn(&str) -> String) -> Checked<Entry> {
        let key = |name: &str| format!("{key}.{name}");
        let is_built_in = built_in::text(&self.scene.to_string_lossy()).is_some();
        let source = if is_built_in { self.scene } else { folder.join(self.scene) };
        let mut scene = Scene::load(source).map_err(blame(&key("scene")))?.drawn();
        let names = keep_lanes(&mut scene, self.lanes, &key("lanes"))?;
        change(&mut scene, self.set, &key("set"), folder, place)?;
        let setups = scene.setups().map_err(blame(&key("scene")))?;
        if self.score.len() > MOST_SCORES {
            return Err(invalid(&key("score"), format!("can have at most {MOST_SCORES} metrics")));
        }
        if let Some(teach) = self.teach {
            if self.slider.is_some() || !self.level.is_empty() || names.len() > 1 {
                return Err(invalid(&key("teach"), "is for one lane, with no `slider` and no `level`"));
            }
            let win = self.win.ok_or_else(|| invalid(&key("teach"), "needs a `win`, to judge the pupil by"))?;
            let (win, _) = checked_win(win, &scene, &key("win"))?;
            let teaching = teach.check(&scene, win, &key("teach"), folder, place)?;
            let offer = Offer::Teach(Box::new(Teaching { hint: self.hint, ..teaching }));
            return Ok(Entry { scene, title: self.title, caption: self.caption, names, scores: self.score, offer });
        }
        let offer = match self.slider {
            Some(_) if !self.level.is_empty() => {
                return Err(invalid(&key("level"), "is for a hand, and not for a slider"));
            }
            Some(slider) => {
                let win = self.win.map(|win| checked_win(win, &scene, &key("win"))).transpose()?;
                Offer::Slider(Box::new(Dial {
                    win,
                    hint: self.hint,
                    ..Dial::checked(slider, &scene, &key("slider"), place)?
                }))
            }
            None if self.win.is_some() => return Err(invalid(&key("win"), "needs a `slider` or `teach` to win with")),
            None if setups.iter().any(|setup| setup.hands.is_empty()) => {
                return Err(invalid(&key("slider"), "is needed, as there is no hand for a visitor to move"));
            }
            None if self.level.len() > MOST_LEVELS => {
                return Err(invalid(&key("level"), format!("can be given at most {MOST_LEVELS} times")));
            }
            None => {
                let seconds = round / self.level.len().max(1) as f64;
                let scene = lasting(&scene, seconds, place("round")).map_err(blame("round"))?;
                let mut levels = Vec::new();
                for (index, LevelTable { name, why, set }) in self.level.into_iter().enumerate() {
                    let (mut scene, key) = (scene.clone(), key(&format!("level.{index}.set")));
                    change(&mut scene, set, &key, folder, place)?;
                    if scene.setups().map_err(blame(&key))?.iter().any(|setup| setup.hands.is_empty()) {
                        return Err(invalid(&key, "leaves no hand for a visitor to move"));
                    }
                    levels.push(Level { scene, words: Some([name, why]) });
                }
                Offer::Hand(if levels.is_empty() { vec![Level { scene, words: None }] } else { levels })
            }
        };
        Ok(Entry { scene, title: self.title, caption: self.caption, names, scores: self.score, offer })
    }
}

impl TeachTable {
    fn check(
        self,
        scene: &Scene,
        win: Challenge,
        key: &str,
        folder: &Path,
        place: &dyn Fn(&str) -> String,
    ) -> Checked<Teaching> {
        let Self { shows, test, invite, show, learning, loss } = self;
        if !(1..=MOST_LEVELS).contains(&shows.len()) {
            return Err(invalid(&format!("{key}.shows"), format!("must have from 1 to {MOST_LEVELS} tables")));
        }
        let mut blank = scene.clone();
        change(&mut blank, test, &format!("{key}.test"), folder, place)?;
        blank.apply_to(Some(0), Override::new("learn.shown", Vec::<toml::Value>::new())).map_err(blame(key))?;
        let setup = blank.setup(0, &[]).map_err(blame(key))?;
        let has_goal = matches!(&setup.work, Work::Shuttle(shuttle) if shuttle.pick_place.is_none());
        if !has_goal || setup.training.is_none() {
            return Err(invalid(key, "needs a `shuttle` task, and an agent of the kind `network` that has no file"));
        }
        let mut all = Vec::new();
        for (index, mut set) in shows.into_iter().enumerate() {
            overrides::anchor_paths(&mut set, folder);
            let key = format!("{key}.shows.{index}");
            let placed = |change| Override { origin: place(&key), ..change };
            all.push(Vec::from_iter(overrides::flatten(&set).into_iter().map(placed)));
            blank.setup(0, &all[index]).map_err(blame(&key))?;
        }
        Ok(Teaching { blank, shows: all, win, hint: None, invite, show, learning, loss })
    }
}

/// Sets the keys in `set`, which the playlist has at `key`.
fn change(scene: &mut Scene, mut set: Table, key: &str, folder: &Path, place: &dyn Fn(&str) -> String) -> Checked<()> {
    overrides::anchor_paths(&mut set, folder);
    for change in overrides::flatten(&set) {
        let origin = place(&format!("{key}.{}", change.key));
        scene.apply(Override { origin, ..change }).map_err(blame(key))?;
    }
    Ok(())
}

fn checked_win(win: Challenge, scene: &Scene, key: &str) -> Checked<(Challenge, usize)> {
    Phrase::try_from(win.text.clone()).map_err(|cause| invalid(key, format!("has a bad text: {cause}")))?;
    if win.at_most.is_empty() && win.at_least.is_empty() {
        return Err(invalid(key, "needs `at_most` or `at_least`"));
    }
    let lane = win.lane.as_ref().map_or(Ok(0), |name| scene.lane_named(name)).map_err(blame(key))?;
    Ok((win, lane))
}

/// Leaves the scene with only the lanes that are named, and returns their names for the screen.
fn keep_lanes(scene: &mut Scene, named: Table, key: &str) -> Checked<Vec<Phrase>> {
    if !(1..=MOST_LANES).contains(&named.len()) {
        return Err(invalid(key, format!("must name from 1 to {MOST_LANES} lanes")));
    }
    let keep = |(lane, name): (String, toml::Value)| {
        let key = format!("{key}.{lane}");
        let name = from_toml::<Phrase>(name).map_err(|KeyError { error, .. }| blame(&key)(error))?;
        Ok((scene.lanes[scene.lane_named(&lane).map_err(blame(&key))?].clone(), name))
    };
    let (lanes, names) = named.into_iter().map(keep).collect::<Checked<(Vec<_>, Vec<_>)>>()?;
    scene.lanes = lanes;
    // A stand shows neither, and they may speak of a lane that has gone.
    scene.unset(None, "lesson");
    scene.unset(None, "view.slider");
    Ok(names)
}

/// The scene, with every lane running for `seconds`.
fn lasting(scene: &Scene, seconds: f64, origin: String) -> Result<Scene> {
    let mut scene = scene.clone();
    (0..scene.lanes.len()).for_each(|lane| scene.unset(Some(lane), "duration"));
    scene.apply(Override { origin, ..Override::new("duration", seconds) })?;
    scene.setups().map(|_| scene)
}

impl Dial {
    /// Both ends must give a scene that runs, and not the same one.
    fn checked(slider: Slider, scene: &Scene, key: &str, place: &dyn Fn(&str) -> String) -> Checked<Self> {
        if slider.min >= slider.max || (slider.log && slider.min.0 <= 0.0) {
            return Err(invalid(key, "needs `min` below `max` and, with `log`, above 0"));
        }
        for text in slider.label.iter().chain(&slider.unit) {
            Phrase::try_from(text.clone())
                .map_err(|cause| invalid(key, format!("has a bad label or unit: {cause}")))?;
        }
        let lane = slider.lane.as_ref().map(|name| scene.lane_named(name)).transpose().map_err(blame(key))?;
        let keys_at = |value: f64| {
            let change = Override::new(&slider.key, overrides::number_for(&slider.key, value));
            let mut scene = scene.clone();
            scene.apply_to(lane, Override { origin: place(key), ..change })?;
            scene.setups()?;
            Ok((0..scene.lanes.len()).map(|lane| scene.keys(Some(lane))).collect::<Vec<_>>())
        };
        if keys_at(slider.min.0).map_err(blame(key))? == keys_at(slider.max.0).map_err(blame(key))? {
            return Err(invalid(key, format!("changes nothing: do all the lanes set `{}` themselves?", slider.key)));
        }
        Ok(Self { slider, lane, win: None, hint: None })
    }

    /// The value at the step nearest to `share` of the way along.
    pub fn value_at(&self, share: f64) -> f64 {
        let (min, max, share) = (self.slider.min.0, self.slider.max.0, (share.clamp(0.0, 1.0) * STEPS).round() / STEPS);
        if self.slider.log { min * (max / min).powf(share) } else { min * (1.0 - share) + max * share }.clamp(min, max)
    }

    pub fn share_of(&self, value: f64) -> f64 {
        let (min, max) = (self.slider.min.0, self.slider.max.0);
        let value = value.clamp(min, max);
        if self.slider.log { (value / min).ln() / (max / min).ln() } else { (value - min) / (max - min) }
    }
}
