//! Demonstrations whose teacher can no longer be asked: a LeRobot data set's, and those that a person showed.

use std::path::Path;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::agents::LEAD;
use crate::formats::lerobot::{DataSet, ENVIRONMENT, robot_type};
use crate::formats::log::{Episodes, Format, Scale, read_logs};
use crate::input::Result;
use crate::interface::{Action, ActionKind, Unit};
use crate::kinematics::Kinematics;
use crate::learn::{Demonstration, Examples};
use crate::platform::pause;
use crate::scene::{LearnTable, Setup, Shown, Training};
use crate::sim::remote::Remote;
use crate::sim::simulation::Simulation;

/// A recording begins once a joint's command has moved this far, rad. One that waits teaches a clone to wait for ever.
const SETS_OFF: f64 = 0.01;
/// With `learn.noise`, recordings are used again and again until they come to this many examples.
const ENOUGH: usize = 30_000;

pub async fn read(training: &Training, lane: &Setup, warnings: &mut Vec<String>) -> Result<Vec<Demonstration>> {
    let mut all = match &training.learn.dataset {
        Some(folder) => data_set(Path::new(folder), training, lane, warnings).await?,
        None => Vec::new(),
    };
    for shown in training.learn.shown() {
        all.push(replay(shown, training).await?);
    }
    for Demonstration { t, observations, actions } in &mut all {
        let has_moved =
            |action: &Vec<f64>| action.iter().zip(&actions[0]).any(|(now, first)| (now - first).abs() > SETS_OFF);
        let idle = actions.iter().position(has_moved).map_or(actions.len(), |first| first - 1);
        t.drain(..idle);
        observations.drain(..idle);
        actions.drain(..idle);
    }
    Ok(all)
}

/// How many examples they give.
pub fn count(recorded: &[Demonstration], learn: &LearnTable) -> usize {
    rows(recorded) * copies(recorded, learn)
}

fn rows(recorded: &[Demonstration]) -> usize {
    recorded.iter().map(|shown| shown.t.len()).sum()
}

fn copies(recorded: &[Demonstration], learn: &LearnTable) -> usize {
    if learn.noise.0 > 0.0 { ENOUGH.div_ceil(rows(recorded).max(1)).max(2) } else { 1 }
}

/// Each is added as it is, and then with the arm put somewhere near where it was. From there too, it should go where the
/// recording went next.
pub async fn add(recorded: &[Demonstration], training: &Training, lane: &Setup, examples: &mut Examples) {
    let mut rng = ChaCha8Rng::seed_from_u64(training.learn.seed.into());
    let mut kinematics = Kinematics::new(&lane.model.robot);
    let [q, tip] = ["q", "tip"].map(|name| training.channels.place_of(name));
    for copy in 0..copies(recorded, &training.learn) {
        for mut shown in recorded.iter().cloned() {
            for observation in shown.observations.iter_mut().filter(|_| copy > 0 && !q.is_empty()) {
                let strength = training.learn.noise.0 * rng.random_range(0.0..2.0);
                for reading in &mut observation[q.clone()] {
                    *reading += strength * rng.sample::<f64, _>(StandardNormal);
                }
                if !tip.is_empty() {
                    kinematics.update(&observation[q.clone()]);
                    observation[tip.clone()].copy_from_slice(kinematics.world_from_tip().translation.vector.as_slice());
                }
            }
            examples.add(&shown, LEAD);
            pause().await;
        }
    }
}

/// Plays a person's moves again, to see what the sensors reported meanwhile.
async fn replay(shown: &Shown, training: &Training) -> Result<Demonstration> {
    let mut setup = training.replay(shown).map_err(|wrong| wrong.error)?;
    setup.ticks = (shown.end() / setup.timestep).ceil() as u64;
    let ticks = (setup.agent.period(setup.timestep) / setup.timestep).round() as u64;
    let mut lane = Remote::of(Simulation::build(&setup), training.channels.clone());
    let (commands, mut played) = (shown.commands(), Demonstration::default());
    while !lane.simulation.finished() {
        let action = Action { kind: ActionKind::Position, values: commands.action_at(lane.t()).collect() };
        if lane.t() >= shown.from.0 {
            played.t.push(lane.t());
            played.observations.push(lane.observation().flat().to_vec());
            played.actions.push(action.values.clone());
        }
        lane.drive(Some(&action), ticks, |_| {});
        pause().await;
    }
    Ok(played)
}

/// `q` is its state, `tip` follows from that, and every other number is the entry of that name in its environment state.
async fn data_set(
    folder: &Path,
    training: &Training,
    lane: &Setup,
    warnings: &mut Vec<String>,
) -> Result<Vec<Demonstration>> {
    let (robot, mut set) = (&lane.model.robot, DataSet::open(folder)?);
    let (mut numbers, mut kinematics) = (set.indices(), Kinematics::new(robot));
    numbers.truncate(training.learn.episodes.map_or(usize::MAX, |count| count as usize));
    if let Some(theirs) = set.info.robot_type.as_ref().filter(|theirs| robot_type(theirs) != robot_type(&robot.name)) {
        warnings.push(format!("the data set is of the robot `{theirs}`, and the scene's is `{}`", robot.name));
    }
    let logs = read_logs(folder, robot, &Format::default(), Episodes::These(&numbers));
    let mut all = Vec::new();
    for log in
        logs.map_err(|error| error.help("`learn.dataset` must be of the scene's robot, as LeRobot records it"))?
    {
        warnings.extend_from_slice(&log.warnings);
        let row_of = |joints: &[Vec<f64>], row: usize| joints.iter().map(|joint| joint[row]).collect::<Vec<_>>();
        let mut shown =
            Demonstration { t: log.t.clone(), observations: vec![Vec::new(); log.t.len()], actions: Vec::new() };
        shown.actions = (0..log.t.len()).map(|row| row_of(log.wanted(), row)).collect();
        for channel in training.channels.iter() {
            let recorded = match channel.name.as_str() {
                "q" | "tip" => None,
                _ => Some(set.feature(log.episode.unwrap_or(0), ENVIRONMENT)?),
            };
            for (row, observation) in shown.observations.iter_mut().enumerate() {
                let Some((names, lists)) = &recorded else {
                    let q = row_of(&log.q, row);
                    kinematics.update(&q);
                    let tip = kinematics.world_from_tip().translation.vector;
                    observation.extend(if channel.name == "q" { &q } else { tip.as_slice() });
                    continue;
                };
                for (i, entry) in channel.entries().iter().enumerate() {
                    let number = names.iter().position(|name| name == entry).map_or(0.0, |at| lists[at][row]);
                    let scale = (channel.unit == Unit::JointPosition).then(|| Scale::of_lerobot(robot, i));
                    observation.push(scale.map_or(number, |scale| scale.zero + scale.size * number));
                }
            }
        }
        all.push(shown);
        pause().await;
    }
    Ok(all)
}
