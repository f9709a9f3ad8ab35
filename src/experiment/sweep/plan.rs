//! Which runs a sweep has, and how they are numbered and shared out.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use toml::Value;

use crate::input::{Error, Result};
use crate::scene::Override;
use crate::scene::varied::{Varied, number};

const MOST_RUNS: usize = 10_000_000;
const MOST_KEYS: usize = 64;
const MOST_SHARDS: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub lanes: Vec<String>,
    pub varied: Vec<Varied>,
    pub first_seed: u64,
    pub seeds: usize,
}

/// One run of a plan.
pub struct Run {
    pub lane: usize,
    pub seed: u64,
    /// Which of its values each varied key takes.
    pub choices: Vec<usize>,
}

impl Plan {
    /// The other methods rely on this having passed.
    pub fn check(&self) -> Result<()> {
        if self.varied.len() > MOST_KEYS {
            return Err(Error::new(format!("a sweep can vary at most {MOST_KEYS} keys")));
        }
        let runs = self.varied.iter().map(Varied::count).chain([self.lanes.len(), self.seeds]);
        if !(1..=MOST_RUNS).contains(&runs.fold(1, usize::saturating_mul)) {
            let help = "the runs are the lanes times the seeds times the number of values of each key";
            return Err(Error::new(format!("a sweep has at least 1 run and at most {MOST_RUNS}")).help(help));
        }
        if self.first_seed.saturating_add(self.seeds as u64 - 1) > i64::MAX as u64 {
            return Err(Error::new(format!("the last seed would be above the limit of {}", i64::MAX)));
        }
        for (i, Varied { key, .. }) in self.varied.iter().enumerate() {
            let covers = |earlier: &&Varied| format!("{}.", earlier.key).starts_with(&format!("{key}."));
            if let Some(earlier) = self.varied[..i].iter().find(covers) {
                let clash = Error::new(format!("`{}` is varied twice: a later --vary sets `{key}`", earlier.key));
                return Err(clash.help("give all of a key's values in one --vary"));
            }
        }
        Ok(())
    }

    pub fn runs_per_seed(&self) -> usize {
        self.lanes.len() * self.varied.iter().map(Varied::count).product::<usize>()
    }

    pub fn runs(&self) -> usize {
        self.runs_per_seed() * self.seeds
    }

    /// The seed changes slowest, so that any long stretch of runs is a fair sample of the work: shards take equal
    /// times, and the time left can be told from the time spent.
    pub fn run(&self, number: usize) -> Run {
        let (mut rest, mut choices) = (number, vec![0; self.varied.len()]);
        for (choice, varied) in choices.iter_mut().zip(&self.varied).rev() {
            (rest, *choice) = (rest / varied.count(), rest % varied.count());
        }
        Run { lane: rest % self.lanes.len(), seed: self.first_seed + (rest / self.lanes.len()) as u64, choices }
    }

    /// The runs of the first seed that between them read every file that any run does, in order. A text may choose a
    /// file together with any other key, and so may an argument of a robot's. So those are in every combination, but of
    /// the keys that take only numbers, just one at a time is away from its first value.
    pub fn sample(&self) -> Vec<usize> {
        // Each is a run's number so far, and whether a key of numbers has left its first value.
        let mut runs: Vec<(usize, bool)> = (0..self.lanes.len()).map(|lane| (lane, false)).collect();
        for varied in &self.varied {
            let mut values = (0..varied.count()).map(|choice| varied.value(choice, self.first_seed));
            let is_of_numbers = !varied.key.starts_with("robot.args") && values.all(|value| has_only_numbers(&value));
            for (number, has_left) in std::mem::take(&mut runs) {
                let choices = if is_of_numbers && has_left { 1 } else { varied.count() };
                for choice in 0..choices {
                    runs.push((number * varied.count() + choice, has_left || (is_of_numbers && choice > 0)));
                }
            }
        }
        runs.into_iter().map(|(number, _)| number).collect()
    }

    /// What a run sets, after its lane's own overrides.
    pub fn changes(&self, run: &Run) -> Vec<Override> {
        let varied = self.varied.iter().zip(&run.choices).map(|(varied, &choice)| varied.change(choice, run.seed));
        varied.chain([Override::new("seed", run.seed as i64)]).collect()
    }

    /// The options of `armlab sweep` that give this plan, but for the first seed, which is in the scene.
    pub fn options(&self) -> Vec<String> {
        let lanes = self.lanes.iter().map(|lane| format!("--lane={lane}"));
        let varied = self.varied.iter().map(|varied| format!("--vary={}", varied.typed));
        lanes.chain(varied).chain([format!("--seeds={}", self.seeds)]).collect()
    }
}

fn has_only_numbers(value: &Value) -> bool {
    value.as_array().map_or(number(value).is_some(), |list| list.iter().all(has_only_numbers))
}

/// One of `count` nearly equal stretches of a plan's runs, written `K/N`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub fn all(count: usize) -> impl Iterator<Item = Self> {
        (0..count).map(move |index| Self { index, count })
    }

    pub fn runs(self, plan: &Plan) -> Range<usize> {
        let start = |index: usize| (plan.runs() as u64 * index as u64 / self.count as u64) as usize;
        start(self.index)..start(self.index + 1)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count))) if index < count && count <= MOST_SHARDS => Ok(Self { index, count }),
            _ => Err(format!("a shard is K/N, with K from 0 to N − 1 and N at most {MOST_SHARDS}")),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_has_every_value_with_every_text_but_not_every_pair_of_numbers() {
        let varied =
            ["a=1,2,3", "b=x,y", "c=[4],[5],[6],[7]"].map(|typed| typed.to_owned().try_into().unwrap()).to_vec();
        let plan = Plan { lanes: vec!["p".into(), "q".into()], varied, first_seed: 7, seeds: 5 };
        let sample: Vec<Run> = plan.sample().into_iter().map(|number| plan.run(number)).collect();
        assert_eq!(sample.len(), 2 * 2 * (1 + 2 + 3));
        assert!(plan.sample().is_sorted_by(|a, b| a < b));
        assert!(sample.iter().all(|run| run.seed == 7 && (run.choices[0] == 0 || run.choices[2] == 0)));
    }

    #[test]
    fn any_number_of_shards_holds_every_combination_once() {
        let varied = ["a=1,2,3", "b=uniform(0,1)", "c=x,y"].map(|typed| typed.to_owned().try_into().unwrap()).to_vec();
        let plan = Plan { lanes: vec!["p".into(), "q".into()], varied, first_seed: 7, seeds: 5 };
        for count in 1..80 {
            let runs = Shard::all(count).flat_map(|shard| shard.runs(&plan)).map(|number| plan.run(number));
            let runs: Vec<_> = runs.map(|run| (run.seed, run.lane, run.choices)).collect();
            assert!(runs.is_sorted_by(|a, b| a < b));
            assert_eq!((runs.len(), &runs[0], &runs[59]), (60, &(7, 0, vec![0, 0, 0]), &(11, 1, vec![2, 0, 1])));
        }
    }
}
