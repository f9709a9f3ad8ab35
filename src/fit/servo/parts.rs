//! The parts of the logs that are fitted, and kept out, one at a time.

use super::response::Response;
use crate::fit::record::PARTS;
use crate::fit::stretch::check_rate;
use crate::formats::log::{Log, the_sound_ones};
use crate::input::{Error, Result};
use crate::robot::Robot;

/// In seconds.
const SHORTEST: f64 = 1.0;
const LONGEST: f64 = 3600.0;

/// A log, or a quarter of the only one.
#[derive(Clone)]
pub struct Part {
    pub name: String,
    pub log: Log,
    /// Each joint's.
    pub responses: Vec<Response>,
}

impl Part {
    /// There are at least two. What is left out is warned of.
    pub fn all(robot: &Robot, logs: &[Log], warnings: &mut Vec<String>) -> Result<Vec<Self>> {
        let tried = logs.iter().map(|log| (log.title(), Self::new(robot, log.title(), log.clone())));
        let mut parts = the_sound_ones(tried, logs.len(), warnings)?;
        if let [Self { name, log, .. }] = &parts[..] {
            let rows = log.t.len();
            let quarter = |k: usize| {
                let name = format!("{name}, part {}", k + 1);
                (name.clone(), Self::new(robot, name, log.piece(k * rows / PARTS..(k + 1) * rows / PARTS)))
            };
            parts = the_sound_ones((0..PARTS).map(quarter), PARTS, warnings)?;
        }
        let place = logs.first().map_or("", |log| &log.name);
        if !parts.iter().any(|part| part.responses.contains(&Response::Follows)) {
            let error = Error::new("the arm never moves, so there is nothing to fit").at(place);
            return Err(error.help("log it moving every joint, both ways and at several speeds"));
        }
        if parts.len() < 2 {
            return Err(too_short().at(place));
        }
        for (j, joint) in robot.joint_names().enumerate() {
            for response in [Response::Dead, Response::Guided] {
                let count = parts.iter().filter(|part| part.responses[j] == response).count();
                if let Some(fault) = response.fault().filter(|_| count > 0) {
                    let share = format!("{count} of the {} parts of the logs", parts.len());
                    warnings
                        .push(format!("joint `{joint}` {fault}. It is left out of the fit and its errors in {share}"));
                }
            }
        }
        Ok(parts)
    }

    fn new(robot: &Robot, name: String, log: Log) -> Result<Self> {
        check_rate(&log)?;
        if log.duration() < SHORTEST {
            return Err(too_short().at(name));
        }
        if log.duration() > LONGEST {
            return Err(Error::new("the log is over an hour long").at(name).help("a few minutes are enough"));
        }
        let responses: Vec<Response> = (0..robot.dof()).map(|joint| Response::of(robot, &log, joint)).collect();
        let count = |wanted: Response| responses.iter().filter(|&&response| response == wanted).count();
        if count(Response::Guided) > count(Response::Follows) {
            let error = Error::new("the goals are copies of the readings, as in a recording that was guided by hand");
            return Err(error
                .at(name)
                .help("that says nothing of the servos: record them following a leader or a program"));
        }
        if count(Response::Dead) > 0 && count(Response::Follows) == 0 {
            let error = Error::new("the arm never moves, although it is told to");
            return Err(error.at(name).help("were its servos switched on?"));
        }
        Ok(Self { name, log, responses })
    }

    /// Whether a joint is fitted and judged.
    pub fn counts(&self, joint: usize) -> bool {
        self.responses[joint].fault().is_none()
    }

    /// The log to simulate. A joint that does not count is sent to where it was, so that the others bear the right load.
    pub fn to_replay(&self) -> Log {
        let goals = |j: usize| if self.counts(j) { self.log.wanted()[j].clone() } else { self.log.q[j].clone() };
        Log { goal: Some((0..self.responses.len()).map(goals).collect()), ..self.log.clone() }
    }
}

fn too_short() -> Error {
    Error::new("there is too little motion to fit").help("log ten seconds of it, or more")
}
