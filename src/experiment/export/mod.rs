//! A lane's runs, or the demonstrations that a person showed in it, in LeRobot's format v3.0.

mod folder;
mod layout;
mod pictures;
mod statistics;

use std::path::Path;

use self::folder::Episode;
pub use self::layout::describe;
use self::layout::{ARM, Layout};
use super::stepping::step;
use crate::formats::lerobot::OURS;
use crate::input::{Error, Result};
use crate::interface::{Action, ActionKind, Unit};
use crate::output::Folder;
use crate::platform::{Progress, files, on_all_cores};
use crate::scene::{Metric, Override, Scene, Setup, Shown};
use crate::sim::{Remote, tick_of_frame, train_all};

/// They are all kept in memory, and go into one file.
const MOST_FRAMES: f64 = 5e6;

/// Before they are compressed.
const MOST_PICTURE_BYTES: f64 = 2e10;

pub struct Export {
    pub lane: usize,
    /// Runs, each with the next seed from the scene's own: 1 unless given. Of a lane's `learn.shown`, the first so
    /// many: all unless given.
    pub episodes: Option<usize>,
    pub fps: u32,
    /// What the demonstrations are of, in words.
    pub task: String,
    /// Whether to keep only the episodes that succeed.
    pub successes: bool,
    /// Features to leave out, such as `images`.
    pub without: Vec<String>,
}

impl Default for Export {
    fn default() -> Self {
        Self { lane: 0, episodes: None, fps: 30, task: String::new(), successes: false, without: Vec::new() }
    }
}

impl Export {
    /// Gives the numbers of episodes and of frames.
    pub async fn write(&self, scene: &Scene, folder: &Path, progress: &Progress) -> Result<[usize; 2]> {
        let first = scene.setup(self.lane, &[])?;
        let layout = Layout::of(&first).without(&self.without)?;
        let shown = Self::shown(&first);
        let (count, duration) = match shown {
            [] => (self.episodes.unwrap_or(1), first.duration()),
            _ => {
                (shown.len().min(self.episodes.unwrap_or(usize::MAX)), shown.iter().map(Shown::end).fold(0.0, f64::max))
            }
        };
        self.check(&first, &layout, count as f64 * (1.0 + duration * f64::from(self.fps)), folder)?;
        if shown.is_empty() {
            train_all(std::slice::from_ref(&first), progress).await?;
        }
        progress.expect((duration / first.timestep) as u64 * count as u64);
        let episodes = on_all_cores(&(0..count).collect::<Vec<_>>(), progress, async |&number| {
            let setup = match first.training.as_ref().zip(shown.get(number)) {
                Some((training, shown)) => {
                    let setup = training.replay(shown).map_err(|wrong| wrong.error)?;
                    if setup.channels().among(&layout.channel_names())
                        != first.channels().among(&layout.channel_names())
                    {
                        let error =
                            Error::new("it was shown with other joints, objects or cameras than the lane now has");
                        return Err(error.at(format!("learn.shown.{number}")));
                    }
                    Setup { ticks: (shown.end() / setup.timestep).ceil() as u64, ..setup }
                }
                None => scene.setup(self.lane, &[Override::new("seed", (first.seed + number as u64) as i64)])?,
            };
            let setup = Setup { ghost: false, sampled_at: Some(self.fps), ..setup };
            self.record(&setup, shown.get(number), &layout, progress).await
        })
        .await;
        let episodes = episodes.into_iter().collect::<Result<Vec<_>>>()?;
        let episodes: Vec<Episode> = episodes.into_iter().flatten().collect();
        if episodes.is_empty() {
            return Err(match self.successes {
                true => Error::new(format!("none of the {count} episodes succeeded")).at("--successes"),
                false => Error::new("no demonstration lasts for a frame").at("learn.shown"),
            });
        }
        Ok([episodes.len(), folder::write(Folder::new(folder), &layout, self.fps, &self.task, episodes)?])
    }

    /// If a lane has any, they are exported in place of its own runs.
    pub fn shown(setup: &Setup) -> &[Shown] {
        setup.training.as_ref().map_or(&[], |training| training.learn.shown())
    }

    fn check(&self, setup: &Setup, layout: &Layout, frames: f64, folder: &Path) -> Result<()> {
        if f64::from(self.fps) * setup.timestep > 1.0 + 1e-9 {
            return Err(
                Error::new(format!("{} frames a second are more than the scene has ticks", self.fps)).at("--fps")
            );
        }
        let bytes: usize = layout.cameras.iter().map(|camera| camera.channel.shape().iter().product::<usize>()).sum();
        if frames > MOST_FRAMES || frames * bytes as f64 > MOST_PICTURE_BYTES {
            let limit = format!("{MOST_FRAMES} frames, or {} GB of pictures", MOST_PICTURE_BYTES / 1e9);
            let help = "write several data sets, each from its own --seed";
            return Err(Error::new(format!("that is more than the limit of {limit}")).help(help));
        }
        if self.successes && !setup.work.is_episodic() {
            return Err(Error::new("only an episodic task can succeed").at("--successes"));
        }
        if !files::entries(folder).is_empty() && !files::is_file(&folder.join(OURS)) {
            let error = Error::new(format!("`{}` already holds other files", folder.display()));
            return Err(error.at("--out").help("choose a new folder"));
        }
        Folder::new(folder).check(folder::FILES)
    }

    /// Each frame is the tick nearest to its time. As on a real arm, its state is read before its action is sent,
    /// and that is held until the next. An episode that is not to be kept is `None`.
    ///
    /// What was `shown` is played from its start, and recorded from when the person took over.
    async fn record(
        &self,
        setup: &Setup,
        shown: Option<&Shown>,
        layout: &Layout,
        progress: &Progress,
    ) -> Result<Option<Episode>> {
        let written = |q: &[f64]| -> Vec<f32> {
            q.iter().zip(&layout.scales).map(|(q, scale)| ((q - scale.zero) / scale.size) as f32).collect()
        };
        let mut lane = Remote::new(setup, setup.channels().choose(&layout.channel_names())?);
        let mut episode = Episode { pictures: vec![Default::default(); layout.cameras.len()], ..Episode::default() };
        let [actions, states, surroundings] = &mut episode.numbers;
        let (commands, from) = (shown.map(Shown::commands), shown.map_or(0.0, |shown| shown.from.0));
        let mut frames = 0_u32;
        loop {
            let due = tick_of_frame(frames, self.fps, setup.timestep);
            let observation = (lane.simulation.rows() >= due).then(|| lane.observe().clone());
            let t = lane.t();
            if let Some(commands) = commands.as_ref().filter(|_| observation.is_some()) {
                lane.simulation
                    .obey(Some(&Action { kind: ActionKind::Position, values: commands.action_at(t).collect() }));
            }
            if !step(&mut lane.simulation, progress).await {
                break;
            }
            let Some(observation) = observation else { continue };
            frames += 1;
            if t < from - 1e-9 {
                continue;
            }
            actions.extend(written(&lane.simulation.sample().wanted.q));
            for (channel, numbers) in observation.numbers() {
                let feature = if channel.name == ARM { &mut *states } else { &mut *surroundings };
                match channel.unit {
                    Unit::JointPosition => feature.extend(written(numbers)),
                    _ => feature.extend(numbers.iter().map(|&number| number as f32)),
                }
            }
            for ((channel, pixels), pictures) in observation.pictures().zip(&mut episode.pictures) {
                pictures.add(channel, pixels)?;
            }
        }
        let has_succeeded = lane.simulation.measure(Metric::Success) == Some(1.0);
        let is_kept = !actions.is_empty() && (has_succeeded || !self.successes);
        match lane.simulation.failure() {
            None => Ok(is_kept.then_some(episode)),
            Some(failure) => {
                let cause = failure.fault().unwrap_or("it diverges");
                Err(Error::new(format!("the run with seed {} is no demonstration: {cause}", setup.seed)))
            }
        }
    }
}
