//! Another program steps a lane, or many copies of it: a line of JSON in, and an answer out.

mod answer;
mod model;
mod request;
mod stacked;

use std::collections::HashMap;

use serde_json::{Value, json};

use request::Request;
pub use request::lines;

use super::sweep::Plan;
use crate::input::{Error, Result};
use crate::interface::Channels;
use crate::looks::Set;
use crate::platform::{memory, parallel};
use crate::scene::{Scene, Setup};
use crate::sim::{Remote, Simulation};

const MOST_COPIES: usize = 4096;
/// A reset builds this many new copies before it drops their old ones.
const REPLACED_AT_ONCE: usize = 64;
/// Copies that have taken fewer bytes than this say too little about what one takes.
const MEASURABLE: u64 = 16 << 20;

pub struct Server {
    scene: Scene,
    lane: usize,
    /// Copy k is this sweep's run k, over and over, but with a seed of its own.
    plan: Plan,
    copies: Vec<Remote>,
    /// That of the first copy's first run.
    description: Value,
    /// The channels that the client asked for, and all that an answer needs.
    observed: Channels,
    channels: Channels,
    /// How each copy looks, once a `picture` of its run has been asked for.
    sets: HashMap<usize, Set>,
    /// Whether requests and answers have a row for each copy, even if there is only one.
    is_stacked: bool,
}

impl Server {
    /// Ready at t = 0, with seeds that count up from the scene's. `varied` are as a sweep's `--vary`, and `observe`
    /// names channels.
    pub fn new(
        scene: Scene,
        lane: usize,
        copies: Option<usize>,
        varied: &[String],
        observe: &[String],
    ) -> Result<Self> {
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
        let first = setup_of(&scene, lane, &plan, 0, plan.first_seed)?;
        let offered = first.channels();
        let observed = offered.choose(observe).map_err(|error| error.at("--observe"))?;
        let always = offered.among(&[&answer::ALWAYS[..], &answer::IN_FRAME].concat());
        let channels = offered.choose(&[always.names(), observed.names()].concat())?;
        let mut description = answer::description(&first);
        description["observe"] = json!(observed.names());
        description["lerobot"] = super::export::describe(&scene, &first)?;
        let remote = Remote::new(&first, channels.clone());
        if copies.is_some() {
            description["copies"] = copies.into();
            description["columns"] = stacked::columns(&remote, &observed.names());
        }
        let is_stacked = copies.is_some();
        let mut server = Self {
            scene,
            lane,
            plan,
            copies: vec![remote],
            description,
            observed,
            channels,
            sets: HashMap::new(),
            is_stacked,
        };
        server.grow_to(count)?;
        Ok(server)
    }

    /// Doubles the copies until there are `count`. What they have taken so far tells whether the rest will fit.
    fn grow_to(&mut self, count: usize) -> Result<()> {
        if count == 1 {
            return Ok(());
        }
        let before = memory::in_use();
        while self.copies.len() < count {
            let more = self.copies.len()..count.min(2 * self.copies.len());
            let seeds: Vec<_> = more.map(|copy| (copy, request::nth_seed(self.plan.first_seed, copy))).collect();
            self.copies.extend(self.start(&self.setups(&seeds)?));
            let (made, taken) = (self.copies.len(), memory::in_use().saturating_sub(before));
            let each = taken / (made as u64 - 1);
            // A reset holds every copy's setup, which is under a quarter of it, and a few new copies.
            let needed = each * (count - made + count / 4 + REPLACED_AT_ONCE.min(count)) as u64;
            if taken >= MEASURABLE && !memory::has_room_for(needed) {
                let cause = format!(
                    "{count} copies of {:.1} MB need {:.1} GB more, with room to reset them, and that is not free",
                    each as f64 / 1e6,
                    needed as f64 / 1e9
                );
                return Err(Error::new(cause).at("--copies").help("ask for fewer copies"));
            }
        }
        Ok(())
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
            Request::Describe => return Ok(as_line(self.description.to_string())),
            Request::Model(quantity, states) => return model::answer(&setup.model, quantity, &states),
            Request::Picture { copy, size } => {
                let simulation = &mut self.copies[copy].simulation;
                if !self.sets.contains_key(&copy) {
                    // Only now are the meshes read that are just for looking at.
                    self.scene = self.scene.clone().drawn();
                    let drawn = setup_of(&self.scene, self.lane, &self.plan, copy, simulation.setup().seed);
                    self.sets.insert(copy, Set::new(&drawn.map_err(|error| error.to_string())?, None));
                }
                return Ok(as_line(answer::picture(simulation, &self.sets[&copy], size)));
            }
            Request::Reset(seeds) => {
                // All are checked first, so that a bad one changes nothing.
                let setups = self.setups(&seeds).map_err(|error| error.to_string())?;
                for (seeds, setups) in seeds.chunks(REPLACED_AT_ONCE).zip(setups.chunks(REPLACED_AT_ONCE)) {
                    for (&(copy, _), remote) in seeds.iter().zip(self.start(setups)) {
                        self.copies[copy] = remote;
                        self.sets.remove(&copy);
                    }
                }
            }
            Request::Drive(actions, ticks) if self.is_stacked => {
                return Ok(stacked::after(&mut self.copies, |copy, remote| {
                    remote.drive(actions.get(copy), ticks, |_| ())
                }));
            }
            Request::Drive(actions, ticks) => self.copies[0].drive(actions.first(), ticks, each_tick),
        }
        if self.is_stacked {
            return Ok(stacked::after(&mut self.copies, |_, _| ()));
        }
        answer::state(&self.copies[0], &self.observed).map(as_line).map_err(|error| error.to_string())
    }

    /// A new lane at t = 0 for each.
    fn start(&self, setups: &[Setup]) -> Vec<Remote> {
        parallel::map(setups, |setup| Remote::new(setup, self.channels.clone()))
    }

    /// One for each copy and seed.
    fn setups(&self, seeds: &[(usize, u64)]) -> Result<Vec<Setup>> {
        let checked = |&(copy, seed): &(usize, u64)| {
            let setup = setup_of(&self.scene, self.lane, &self.plan, copy, seed)?;
            if let Some(part) = answer::difference(&self.description, &setup) {
                let cause = format!("it changes the `{part}` that `describe` gives, which must be one for all runs");
                return Err(Error::new(cause).at("--vary"));
            }
            Ok(setup)
        };
        parallel::map(seeds, checked).into_iter().collect()
    }
}

fn setup_of(scene: &Scene, lane: usize, plan: &Plan, copy: usize, seed: u64) -> Result<Setup> {
    let mut run = plan.run(copy % plan.runs_per_seed());
    run.seed = seed;
    scene.setup(lane, &plan.changes(&run))
}

fn as_line(json: String) -> Vec<u8> {
    (json + "\n").into_bytes()
}
