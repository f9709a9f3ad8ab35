//! Another program steps a lane, or many copies of it: a line of JSON in, and an answer out.

mod answer;
mod request;
mod stacked;

use serde_json::json;

use request::Request;
pub use request::lines;

use super::sweep::Plan;
use crate::input::{Error, Result};
use crate::platform::parallel;
use crate::scene::{Scene, Setup};
use crate::sim::{Remote, Simulation};

const MOST_COPIES: usize = 4096;

pub struct Server {
    scene: Scene,
    lane: usize,
    /// Copy k is this sweep's run k, over and over, but with a seed of its own.
    plan: Plan,
    copies: Vec<Remote>,
    /// Whether requests and answers have a row for each copy, even if there is only one.
    is_stacked: bool,
}

impl Server {
    /// Ready at t = 0, with seeds that count up from the scene's. `varied` are as a sweep's `--vary`.
    pub fn new(scene: Scene, lane: usize, copies: Option<usize>, varied: &[String]) -> Result<Self> {
        let count = copies.unwrap_or(1);
        if !(1..=MOST_COPIES).contains(&count) {
            return Err(Error::new(format!("there can be from 1 to {MOST_COPIES} copies")).at("--copies"));
        }
        let plan = Plan::new(&scene, &[scene.lanes[lane].name.clone()], varied, 1)?;
        let combinations = plan.runs_per_seed();
        if combinations > count {
            let cause = format!("its lists make {combinations} combinations, and each needs a copy of its own");
            let help = "ask for more copies, or draw from a range such as uniform(low, high)";
            return Err(Error::new(cause).at("--vary").help(help));
        }
        let first_seed = plan.first_seed;
        let mut server = Self { scene, lane, plan, copies: Vec::new(), is_stacked: copies.is_some() };
        server.copies.push(Remote::new(&server.setup(0, first_seed)?));
        let others: Vec<(usize, u64)> = (1..count).map(|copy| (copy, request::nth_seed(first_seed, copy))).collect();
        let others = server.start(&others)?;
        server.copies.extend(others);
        Ok(server)
    }

    /// Carries out one request. A bad one changes nothing. With no copies, it calls `each_tick` after each tick.
    pub fn answer(&mut self, line: &str, each_tick: impl FnMut(&mut Simulation)) -> Vec<u8> {
        self.carry_out(line, each_tick).unwrap_or_else(|error| as_line(json!({"error": error}).to_string()))
    }

    fn carry_out(
        &mut self,
        line: &str,
        each_tick: impl FnMut(&mut Simulation),
    ) -> std::result::Result<Vec<u8>, String> {
        let (setup, copies) = (self.copies[0].simulation.setup(), self.is_stacked.then_some(self.copies.len()));
        match Request::read(line, setup, copies)? {
            Request::Describe => {
                let mut description = answer::description(setup);
                if self.is_stacked {
                    description["copies"] = copies.into();
                    description["columns"] = stacked::columns(setup);
                }
                return Ok(as_line(description.to_string()));
            }
            Request::Picture { copy, size } => {
                return Ok(as_line(answer::picture(&mut self.copies[copy].simulation, size)));
            }
            Request::Reset(seeds) => {
                let started = self.start(&seeds).map_err(|error| error.to_string())?;
                for (&(copy, _), remote) in seeds.iter().zip(started) {
                    self.copies[copy] = remote;
                }
            }
            Request::Drive(commands, ticks) if self.is_stacked => {
                return Ok(stacked::after(&mut self.copies, |copy, remote| {
                    remote.drive(&commands[copy], ticks, |_| ())
                }));
            }
            Request::Drive(commands, ticks) => self.copies[0].drive(&commands[0], ticks, each_tick),
        }
        if self.is_stacked {
            return Ok(stacked::after(&mut self.copies, |_, _| ()));
        }
        answer::state(&self.copies[0]).map(as_line).map_err(|error| error.to_string())
    }

    /// A new lane at t = 0 for each copy and seed.
    fn start(&self, seeds: &[(usize, u64)]) -> Result<Vec<Remote>> {
        let first = self.copies[0].simulation.setup();
        let start = |&(copy, seed): &(usize, u64)| {
            let setup = self.setup(copy, seed)?;
            if let Some(part) = answer::difference(first, &setup) {
                let cause = format!("it changes the `{part}` that `describe` gives, which must be one for all runs");
                return Err(Error::new(cause).at("--vary"));
            }
            Ok(Remote::new(&setup))
        };
        parallel::map(seeds, start).into_iter().collect()
    }

    fn setup(&self, copy: usize, seed: u64) -> Result<Setup> {
        let mut run = self.plan.run(copy % self.plan.runs_per_seed());
        run.seed = seed;
        self.scene.setup(self.lane, &self.plan.changes(&run))
    }
}

fn as_line(json: String) -> Vec<u8> {
    (json + "\n").into_bytes()
}
