//! A lane's runs as demonstrations, in LeRobot's format v3.0.

mod folder;
mod pictures;
mod statistics;

use std::path::Path;

use self::folder::{Camera, Episode, Feature};
use super::stepping::step;
use crate::formats::lerobot::{ACTION, ENVIRONMENT, OURS, STATE};
use crate::formats::log::Scale;
use crate::input::{Error, Result};
use crate::interface::{Channel, Channels, Unit};
use crate::output::Folder;
use crate::platform::{Progress, files, on_all_cores};
use crate::scene::{Metric, Override, Scene, Setup};
use crate::sim::{Remote, tick_of_frame};

/// They are all kept in memory, and go into one file.
const MOST_FRAMES: f64 = 5e6;

/// Before they are compressed.
const MOST_PICTURE_BYTES: f64 = 2e10;
/// The channel that is LeRobot's state.
const ARM: &str = "q";

pub struct Export {
    pub lane: usize,
    /// Each has the next seed, from the scene's own.
    pub episodes: usize,
    pub fps: u32,
    /// What the demonstrations are of, in words.
    pub task: String,
    /// Whether to keep only the episodes that succeed.
    pub successes: bool,
}

impl Export {
    /// Gives the numbers of episodes and of frames.
    pub async fn write(&self, scene: &Scene, folder: &Path, progress: &Progress) -> Result<[usize; 2]> {
        let first = scene.setup(self.lane, &[])?;
        self.check(&first, folder)?;
        let seeds: Vec<u64> = (first.seed..).take(self.episodes).collect();
        progress.expect(first.ticks * self.episodes as u64);
        let episodes = on_all_cores(&seeds, progress, async |&seed| {
            let setup = scene.setup(self.lane, &[Override::new("seed", seed as i64)])?;
            self.record(&Setup { ghost: false, sampled_at: Some(self.fps), ..setup }, progress).await
        })
        .await;
        let episodes = episodes.into_iter().collect::<Result<Vec<_>>>()?;
        let episodes: Vec<Episode> = episodes.into_iter().flatten().collect();
        if episodes.is_empty() {
            return Err(Error::new(format!("none of the {} episodes succeeded", self.episodes)).at("--successes"));
        }
        let robot = &first.model.robot.name;
        let robot_type = if robot == "so101" { "so101_follower" } else { robot };
        let (count, features, cameras) = (episodes.len(), features(&first), cameras(&first));
        Ok([
            count,
            folder::write(Folder::new(folder), robot_type, self.fps, &self.task, &features, &cameras, episodes)?,
        ])
    }

    fn check(&self, setup: &Setup, folder: &Path) -> Result<()> {
        if f64::from(self.fps) * setup.timestep > 1.0 + 1e-9 {
            return Err(
                Error::new(format!("{} frames a second are more than the scene has ticks", self.fps)).at("--fps")
            );
        }
        let frames = self.episodes as f64 * (1.0 + setup.duration() * f64::from(self.fps));
        let bytes: usize = cameras(setup).iter().map(|camera| camera.shape.iter().product::<usize>()).sum();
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
    async fn record(&self, setup: &Setup, progress: &Progress) -> Result<Option<Episode>> {
        let robot = &setup.model.robot;
        let scales: Vec<Scale> = (0..robot.dof()).map(|joint| Scale::of_lerobot(robot, joint)).collect();
        let written = |q: &[f64]| -> Vec<f32> {
            q.iter().zip(&scales).map(|(q, scale)| ((q - scale.zero) / scale.size) as f32).collect()
        };
        let mut names = vec![ARM.to_owned()];
        names.extend(environment(setup).names().into_iter().map(str::to_owned));
        names.extend(setup.cameras.iter().map(|camera| format!("pixels.{}", camera.name)));
        let mut lane = Remote::new(setup, setup.channels().choose(&names)?);
        let mut episode = Episode { pictures: vec![Default::default(); setup.cameras.len()], ..Episode::default() };
        let [actions, states, surroundings] = &mut episode.numbers;
        let mut frames = 0_u32;
        loop {
            let due = tick_of_frame(frames, self.fps, setup.timestep);
            let observation = (lane.simulation.rows() >= due).then(|| lane.observe().clone());
            if !step(&mut lane.simulation, progress).await {
                break;
            }
            let Some(observation) = observation else { continue };
            frames += 1;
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
        let is_kept = !self.successes || lane.simulation.measure(Metric::Success) == Some(1.0);
        match lane.simulation.failure() {
            None => Ok(is_kept.then_some(episode)),
            Some(failure) => {
                let cause = failure.fault().unwrap_or("it diverges");
                Err(Error::new(format!("the run with seed {} is no demonstration: {cause}", setup.seed)))
            }
        }
    }
}

/// The channels that make up LeRobot's environment state.
fn environment(setup: &Setup) -> Channels {
    match setup.work.is_episodic() {
        true => setup.channels().among(&["objects", "places"]),
        false => setup.channels().usual().among(&["goal", "hands", "elbows"]),
    }
}

fn cameras(setup: &Setup) -> Vec<Camera> {
    let channels = setup.channels();
    let camera = |channel: &Channel| {
        Some(Camera {
            name: format!("observation.images.{}", channel.name.strip_prefix("pixels.")?),
            shape: channel.shape(),
        })
    };
    channels.iter().filter_map(camera).collect()
}

fn features(setup: &Setup) -> [Feature; 3] {
    let positions: Vec<String> = setup.model.robot.joint_names().map(|joint| format!("{joint}.pos")).collect();
    let surroundings = environment(setup).iter().flat_map(|channel| channel.entries().to_vec()).collect();
    [
        Feature { name: ACTION, entries: positions.clone() },
        Feature { name: STATE, entries: positions },
        Feature { name: ENVIRONMENT, entries: surroundings },
    ]
}
