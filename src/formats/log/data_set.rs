//! A LeRobot data set's episodes as logs of a robot: its action is the goal, and its state is what was measured.

use std::f64::consts::FRAC_PI_2;
use std::path::Path;

use super::angles::{AngleUnits, Scale, travel};
use super::checks;
use super::episode::{Log, the_sound_ones};
use super::format::{Episodes, Format, Unit, check_names, no_such_episode};
use crate::formats::lerobot::{ACTION, DataSet, Frames, INFO, STATE};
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
    let angles = angle_units(&mut set, robot, &state, format.clone()).map_err(|error| error.at(&name))?;

    let mut warnings: Vec<String> = set.faults.iter().map(Error::in_one_line).collect();
    if format.q.is_empty()
        && state.iter().zip(robot.joint_names()).all(|(&entry, joint)| !names_joint(&set.state_names[entry], joint))
    {
        let names = set.state_names.join(", ");
        warnings.push(format!("{name}: {names} are taken for the robot's joints, in that order"));
    }
    let (chosen, count) = match episodes {
        Episodes::Spread(seconds) => {
            let share = seconds * set.info.fps / set.info.total_frames.max(1) as f64;
            let count = ((share * all.len() as f64) as usize).max(2);
            (spread_first(&all, count), count)
        }
        Episodes::First => (all.clone(), 1),
        Episodes::These(chosen) => (chosen.to_vec(), chosen.len()),
    };
    if let Episodes::These(chosen) = episodes
        && let Some(&unknown) = chosen.iter().find(|episode| !all.contains(episode))
    {
        return Err(no_such_episode(unknown, &name, &all));
    }
    let mut read = |episode: usize| {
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
        checks::check(&mut log, robot, |frame| format!("{name}, episode {episode}, frame {frame}"))?;
        Ok(log)
    };
    let tried = chosen.iter().map(|&episode| (format!("{name}, episode {episode}"), read(episode)));
    let mut logs = the_sound_ones(tried, count, &mut warnings)?;
    logs[0].warnings.append(&mut warnings);
    Ok(logs)
}

/// `state` has each joint's entry.
fn angle_units(set: &mut DataSet, robot: &Robot, state: &[usize], mut format: Format) -> Result<AngleUnits> {
    if set.is_ours() && format.calibration.is_none() {
        format.unit.get_or_insert(Unit::Deg);
        format.span.get_or_insert_with(|| (0..robot.dof()).map(|joint| travel(robot, joint).min(1e3)).collect());
    }
    let is_old = state.iter().any(|&entry| old_joint(&set.state_names[entry]).is_some());
    if is_old {
        format.unit.get_or_insert(Unit::Deg);
    }
    let mut samples = Vec::new();
    if format.unit.is_none() || (format.span.is_none() && format.calibration.is_none()) {
        let tried = spread_first(&set.indices(), SAMPLED).into_iter().map(|it| (String::new(), set.frames(it)));
        samples = the_sound_ones(tried, SAMPLED, &mut Vec::new())?;
    }
    let from = |samples: &[Frames]| {
        let readings = |&entry: &usize| samples.iter().flat_map(|frames| &frames.state[entry]).copied().collect();
        AngleUnits::new(robot, &state.iter().map(readings).collect::<Vec<_>>(), &format, true)
    };
    // One episode of nonsense hides the steps of all the others.
    let mut angles = from(&samples).or_else(|error| samples.chunks(1).find_map(|one| from(one).ok()).ok_or(error))?;
    if is_old && angles.unit == Unit::Deg {
        bring_up_to_date(&mut angles, set, state);
    }
    Ok(angles)
}

/// Until June 2025, LeRobot named a joint after its arm, as `main_elbow_flex`, with no `.pos`.
fn old_joint(name: &str) -> Option<&str> {
    let joint = ["main_", "left_", "right_"].iter().find_map(|arm| name.strip_prefix(arm))?;
    ["shoulder_lift", "elbow_flex"].contains(&joint).then_some(joint)
}

/// An SO-100's or SO-101's zero was then with the arm stretched out. LeRobot's page on backward compatibility gives
/// today's angles as shoulder_lift = 90° − old, and elbow_flex = old − 90°.
fn bring_up_to_date(angles: &mut AngleUnits, set: &DataSet, state: &[usize]) {
    let kind = set.info.robot_type.as_deref().unwrap_or("unknown");
    if kind != "unknown" && !kind.starts_with("so") {
        angles.reasons.push(format!(
            "its names are those of LeRobot before June 2025, which had other zeros. Those of a `{kind}` are not \
             known, so its angles are taken as they are"
        ));
        return;
    }
    for (scale, &entry) in angles.scales.iter_mut().zip(state) {
        match old_joint(&set.state_names[entry]) {
            Some("shoulder_lift") => *scale = Scale { zero: FRAC_PI_2, size: -scale.size },
            Some(_) => scale.zero = -FRAC_PI_2,
            None => {}
        }
    }
    angles.reasons.push(
        "its names are those of LeRobot before June 2025, which wrote degrees from other zeros: shoulder_lift is read \
         as 90° − its number, and elbow_flex as its number − 90°"
            .to_owned(),
    );
}

/// All the episodes: first `count` that are evenly spaced, and then the rest, to stand in for any that is bad.
fn spread_first(all: &[usize], count: usize) -> Vec<usize> {
    let count = count.min(all.len());
    let places: Vec<usize> = (0..count).map(|i| i * all.len() / count).collect();
    let rest = (0..all.len()).filter(|place| places.binary_search(place).is_err());
    places.iter().copied().chain(rest).map(|place| all[place]).collect()
}

/// LeRobot calls a joint's position `elbow_flex.pos`, and once called it `main_elbow_flex`.
pub fn names_joint(name: &str, joint: &str) -> bool {
    name == joint || name.strip_suffix(".pos").or(name.strip_prefix("main_")) == Some(joint)
}

/// What the data set in `folder` calls each of a robot's joints, on its arm whose names start with `side`.
pub fn names_on_side(folder: &Path, robot: &Robot, side: &str) -> Result<Vec<String>> {
    let all = DataSet::open(folder)?.state_names;
    let on_side: Vec<&String> = all.iter().filter(|name| name.starts_with(&format!("{side}_"))).collect();
    let is_of = |name: &str, joint: &str| name.trim_end_matches(".pos").ends_with(&format!("_{joint}"));
    let found: Vec<_> = robot.joint_names().map(|joint| on_side.iter().find(|name| is_of(name, joint))).collect();
    if on_side.len() == robot.dof() && found.iter().all(Option::is_none) {
        return Ok(on_side.into_iter().cloned().collect());
    }
    let missing = |joint: &str| {
        let error = Error::new(format!("`{STATE}` has no `{joint}` on the {side}")).at(folder.join(INFO).display());
        error.help(format!("it has {}", all.join(", ")))
    };
    robot.joint_names().zip(found).map(|(joint, name)| Ok((*name.ok_or_else(|| missing(joint))?).clone())).collect()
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
    if given.is_empty()
        && ["left_", "right_"].iter().all(|side| names.iter().any(|name| name.starts_with(side)))
        && found.iter().all(Option::is_none)
    {
        let help = "choose one with `fit --side left` or `--side right`; a scene names its entries in `task.q` and `task.measured`";
        return Err(Error::new("the data set has two arms").help(help));
    }
    let missing = |wanted: &str| {
        let free = (0..names.len()).filter(|&entry| !found.contains(&Some(entry))).map(|entry| &names[entry]);
        Error::new(format!("`{feature}` has no `{wanted}`"))
            .help(did_you_mean(wanted, free))
            .more_help("name an entry for each joint, or lock a joint that has none")
    };
    wanted.iter().zip(&found).map(|(wanted, entry)| entry.ok_or_else(|| missing(wanted))).collect()
}
