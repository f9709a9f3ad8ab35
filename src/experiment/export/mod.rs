//! A lane's runs as demonstrations, in LeRobot's format v3.0.

mod folder;
mod statistics;

use std::path::Path;

use self::folder::{Episode, Feature};
use super::stepping::step;
use crate::formats::lerobot::{ACTION, OURS, STATE};
use crate::formats::log::Scale;
use crate::input::{Error, Result};
use crate::interface::Unit;
use crate::output::Folder;
use crate::platform::{Progress, files, on_all_cores};
use crate::scene::{Override, Scene, Setup};
use crate::sim::Remote;

/// They are all kept in memory, and go into one file.
const MOST_FRAMES: f64 = 5e6;

/// The channels that make up LeRobot's state, and those of the usual ones that make up its environment's.
const ARM: &str = "q";
const ENVIRONMENT: [&str; 3] = ["goal", "hands", "elbows"];

pub struct Export {
    pub lane: usize,
    /// Each has the next seed, from the scene's own.
    pub episodes: usize,
    pub fps: u32,
    /// What the demonstrations are of, in words.
    pub task: String,
}

impl Export {
    /// Gives the number of frames.
    pub async fn write(&self, scene: &Scene, folder: &Path, progress: &Progress) -> Result<usize> {
        let first = scene.setup(self.lane, &[])?;
        self.check(&first, folder)?;
        let seeds: Vec<u64> = (first.seed..).take(self.episodes).collect();
        progress.expect(first.ticks * self.episodes as u64);
        let episodes = on_all_cores(&seeds, progress, async |&seed| {
            let setup = scene.setup(self.lane, &[Override::new("seed", seed as i64)])?;
            self.record(&Setup { ghost: false, ..setup }, progress).await
        })
        .await;
        let episodes = episodes.into_iter().collect::<Result<Vec<_>>>()?;
        let robot = &first.model.robot.name;
        let robot_type = if robot == "so101" { "so101_follower" } else { robot };
        folder::write(Folder::new(folder), robot_type, self.fps, &self.task, &features(&first), &episodes)
    }

    fn check(&self, setup: &Setup, folder: &Path) -> Result<()> {
        if f64::from(self.fps) * setup.timestep > 1.0 + 1e-9 {
            return Err(
                Error::new(format!("{} frames a second are more than the scene has ticks", self.fps)).at("--fps")
            );
        }
        if self.episodes as f64 * (1.0 + setup.duration() * f64::from(self.fps)) > MOST_FRAMES {
            let help = "write several data sets, each from its own --seed";
            return Err(Error::new(format!("that is more than the limit of {MOST_FRAMES} frames")).help(help));
        }
        if !files::entries(folder).is_empty() && !files::is_file(&folder.join(OURS)) {
            let error = Error::new(format!("`{}` already holds other files", folder.display()));
            return Err(error.at("--out").help("choose a new folder"));
        }
        Folder::new(folder).check(folder::FILES)
    }

    /// Each frame is the tick nearest to its time. As on a real arm, its state is read before its action is sent.
    async fn record(&self, setup: &Setup, progress: &Progress) -> Result<Episode> {
        let robot = &setup.model.robot;
        let scales: Vec<Scale> = (0..robot.dof()).map(|joint| Scale::of_lerobot(robot, joint)).collect();
        let written = |q: &[f64]| -> Vec<f32> {
            q.iter().zip(&scales).map(|(q, scale)| ((q - scale.zero) / scale.size) as f32).collect()
        };
        let mut lane = Remote::new(setup, setup.channels().usual().among(&[&[ARM], &ENVIRONMENT[..]].concat()));
        let [mut actions, mut states, mut surroundings] = Episode::default();
        let mut frames = 0_u32;
        loop {
            let due = (f64::from(frames) / f64::from(self.fps) / setup.timestep).round() as u64;
            let observation = (lane.simulation.rows() >= due).then(|| lane.observe().clone());
            if !step(&mut lane.simulation, progress).await {
                break;
            }
            let Some(observation) = observation else { continue };
            frames += 1;
            actions.extend(written(&lane.simulation.sample().wanted.q));
            for (channel, numbers) in observation.iter() {
                let feature = if channel.name == ARM { &mut states } else { &mut surroundings };
                match channel.unit {
                    Unit::JointPosition => feature.extend(written(numbers)),
                    _ => feature.extend(numbers.iter().map(|&number| number as f32)),
                }
            }
        }
        match lane.simulation.failure() {
            None => Ok([actions, states, surroundings]),
            Some(failure) => {
                let cause = failure.fault().unwrap_or("it diverges");
                Err(Error::new(format!("the run with seed {} is no demonstration: {cause}", setup.seed)))
            }
        }
    }
}

fn features(setup: &Setup) -> [Feature; 3] {
    let positions: Vec<String> = setup.model.robot.joint_names().map(|joint| format!("{joint}.pos")).collect();
    let environment = setup.channels().usual().among(&ENVIRONMENT);
    let surroundings = environment.iter().flat_map(|channel| channel.entries.clone()).collect();
    [
        Feature { name: ACTION, entries: positions.clone() },
        Feature { name: STATE, entries: positions },
        Feature { name: "observation.environment_state", entries: surroundings },
    ]
}
