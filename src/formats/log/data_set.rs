//! A LeRobot data set's episodes as logs of a robot: its action is the goal, and its state is what was measured.

use std::path::Path;

use super::angles::{AngleUnits, travel};
use super::checks;
use super::episode::Log;
use super::format::{Episodes, Format, Unit, check_names, no_such_episode};
use crate::formats::lerobot::{ACTION, DataSet, INFO, STATE};
use crate::input::{Error, Result, did_you_mean};
use crate::robot::Robot;

/// The unit is worked out from this many episodes, spread over the whole set, so that it is the same for each.
const SAMPLED: usize = 8;

pub(super) fn read(folder: &Path, robot: &Robot, format: &Format, episodes: Episodes) -> Result<Vec<Log>> {
    let mut set = DataSet::open(folder)?;
    let name = folder.display().to_string();
    let described = |error: Error| error.at(folder.join(INFO).display());
    let all = set.indices();
    if all.is_empty() {
        return Err(described(Error::new("the data set has no episodes")));
    }
    let action = entries(robot, ACTION, &set.action_names, &format.goal).map_err(described)?;
    let state = entries(robot, STATE, &set.state_names, &format.q).map_err(described)?;

    let mut format = format.clone();
    if set.is_ours() && format.calibration.is_none() {
        format.unit.get_or_insert(Unit::Deg);
        format.span.get_or_insert_with(|| (0..robot.dof()).map(|joint| travel(robot, joint).min(1e3)).collect());
    }
    let mut readings = vec![Vec::new(); robot.dof()];
    if format.unit.is_none() || (format.span.is_none() && format.calibration.is_none()) {
        for episode in spread(&all, SAMPLED) {
            let frames = set.frames(episode)?;
            for (readings, &entry) in readings.iter_mut().zip(&state) {
                readings.extend_from_slice(&frames.state[entry]);
            }
        }
    }
    let angles = AngleUnits::new(robot, &readings, &format, true).map_err(|error| error.at(&name))?;

    let chosen = match episodes {
        Episodes::Spread(seconds) => {
            let share = seconds * set.info.fps / set.info.total_frames.max(1) as f64;
            spread(&all, ((share * all.len() as f64) as usize).max(2))
        }
        Episodes::First => vec![all[0]],
        Episodes::These(chosen) => chosen.to_vec(),
    };
    if let Some(&unknown) = chosen.iter().find(|episode| !all.contains(episode)) {
        return Err(no_such_episode(unknown, &name, &all));
    }
    let mut logs = Vec::new();
    for episode in chosen {
        let frames = set.frames(episode)?;
        let in_radians = |entries: &[usize], lists: &[Vec<f64>]| {
            entries.iter().zip(&angles.scales).map(|(&entry, scale)| scale.applied(&lists[entry])).collect()
        };
        let mut log = Log {
            name: name.clone(),
            q: in_radians(&state, &frames.state),
            goal: Some(in_radians(&action, &frames.action)),
            t: frames.t,
            episode: Some(episode),
            units: angles.clone(),
            ..Log::default()
        };
        if state.iter().zip(robot.joint_names()).all(|(&entry, joint)| !names_joint(&set.state_names[entry], joint))
            && format.q.is_empty()
        {
            let names = set.state_names.join(", ");
            log.warnings.push(format!("{name}: {names} are taken for the robot's joints, in that order"));
        }
        checks::check(&mut log, robot, |frame| format!("{name}, episode {episode}, frame {frame}"))?;
        logs.push(log);
    }
    Ok(logs)
}

/// At most `count` of `all`, evenly spaced.
fn spread(all: &[usize], count: usize) -> Vec<usize> {
    let count = count.min(all.len());
    (0..count).map(|i| all[i * all.len() / count]).collect()
}

/// LeRobot calls a joint's position `elbow_flex.pos`, and once called it `main_elbow_flex`.
pub fn names_joint(name: &str, joint: &str) -> bool {
    name == joint || name.strip_suffix(".pos").or(name.strip_prefix("main_")) == Some(joint)
}

/// Each joint's place among a feature's `names`: that of its `given` name, or of its own, or else the same place.
fn entries(robot: &Robot, feature: &str, names: &[String], given: &[String]) -> Result<Vec<usize>> {
    let joints: Vec<&str> = robot.joint_names().collect();
    let mut wanted = joints.clone();
    if !given.is_empty() {
        check_names(feature, given, &joints)?;
        wanted = given.iter().map(|name| name.trim()).collect();
    }
    let found: Vec<_> = wanted.iter().map(|wanted| names.iter().position(|name| names_joint(name, wanted))).collect();
    if given.is_empty() && names.len() == joints.len() && found.iter().all(Option::is_none) {
        return Ok((0..names.len()).collect());
    }
    let missing = |wanted: &str| {
        let free = (0..names.len()).filter(|&entry| !found.contains(&Some(entry))).map(|entry| &names[entry]);
        Error::new(format!("`{feature}` has no `{wanted}`"))
            .help(did_you_mean(wanted, free))
            .more_help("name an entry for each joint, or lock a joint that has none")
    };
    wanted.iter().zip(&found).map(|(wanted, entry)| entry.ok_or_else(|| missing(wanted))).collect()
}
