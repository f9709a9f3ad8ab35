//! τ = whatever the scene's formula says.

use std::any::Any;
use std::sync::Arc;

use super::linearise::linearise;
use super::names::{CORIOLIS_TORQUE, NAMES, Name, Sources};
use crate::control::laws::law::{Blocks, Law, LinearJoint, LinearLaw, Outline};
use crate::control::{Formulation, Gains, Model, Signals};
use crate::formula::{Mistake, Program, Shape, Slot, compile};

/// A number or a vector that a formula may name.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub shape: Shape,
    pub values: Vec<f64>,
}

#[derive(Clone)]
pub struct Formula {
    pub source: Arc<str>,
    pub parameters: Vec<Parameter>,
    pub program: Program,
    /// Only what the program reads is worked out.
    needed: Vec<(Name, Slot)>,
    sources: Sources,
}

impl Formula {
    /// `period` is the time between updates.
    pub fn new(
        source: &str,
        parameters: Vec<Parameter>,
        model: &Model,
        formulation: Formulation,
        period: f64,
    ) -> Result<Self, Mistake> {
        let mut program = Self::check(source, &parameters, model.start.len())?;
        for Parameter { name, values, .. } in &parameters {
            if let Some(slot) = program.input(name) {
                program.numbers[slot.range()].copy_from_slice(values);
            }
        }
        let named = NAMES.into_iter().chain([CORIOLIS_TORQUE]).filter_map(|it| Some((it, program.input(it.name)?)));
        let needed = named.filter(|(_, slot)| program.reads(*slot)).collect();
        Ok(Self {
            source: source.into(),
            parameters,
            program,
            needed,
            sources: Sources::new(model, formulation, period),
        })
    }

    /// Reads a formula for an arm with this many `joints`.
    pub fn check(source: &str, parameters: &[Parameter], joints: usize) -> Result<Program, Mistake> {
        let ours = NAMES.into_iter().chain([CORIOLIS_TORQUE]).map(|it| (it.name, (it.shape)(joints)));
        let inputs: Vec<_> = parameters.iter().map(|it| (it.name.as_str(), it.shape)).chain(ours).collect();
        compile(source, &inputs, "tau", joints)
    }

    /// The formula that `law` is, if it is one.
    pub fn of(law: &dyn Law) -> Option<&Self> {
        (law as &dyn Any).downcast_ref()
    }

    /// Those of [`NAMES`] that it uses.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        NAMES.into_iter().map(|it| it.name).filter(|name| self.program.input(name).is_some())
    }

    /// The same law, with one entry of a parameter changed.
    pub fn with_parameter(&self, name: &str, entry: usize, value: f64) -> Self {
        let mut changed = self.clone();
        if let Some(at) = self.program.input(name).and_then(|slot| slot.range().nth(entry)) {
            changed.program.numbers[at] = value;
        }
        changed
    }

    fn run(&mut self, signals: &Signals) {
        for (name, slot) in &self.needed {
            (name.write)(&mut self.sources, signals, &mut self.program.numbers[slot.range()]);
        }
        self.program.run(signals.dt);
    }
}

impl Law for Formula {
    fn outline(&self) -> Outline {
        Outline { equation: "τ", has_own_gains: true, ..Outline::default() }
    }

    fn control(&mut self, signals: &Signals, _: &mut Blocks, torque: &mut [f64]) -> Result<(), String> {
        self.run(signals);
        let Program { lines, numbers, .. } = &self.program;
        let is_finite = |numbers: &[f64]| numbers.iter().all(|x| x.is_finite());
        match self.program.result() {
            result if !is_finite(result) => {
                let first = lines.iter().find(|line| !is_finite(&numbers[line.slot.range()]));
                let line = first.unwrap_or(&lines[0]);
                return Err(format!(
                    "line {} of the formula makes `{}` no finite number at t = {:.3} s. Look for a division by 0, the \
                     root or logarithm of a negative number, or a singular matrix",
                    line.number, line.name, signals.t
                ));
            }
            [for_all] => torque.fill(*for_all),
            for_each => torque.copy_from_slice(for_each),
        }
        Ok(())
    }

    fn linearise(&self, joint: &LinearJoint, pose: &[f64]) -> Result<LinearLaw, String> {
        if self.program.input("t").is_some() {
            return Err("This law changes with the time `t`, so it has no poles.".into());
        }
        let mut copy = self.clone();
        let update = |numbers: &mut [f64], signals: &Signals| {
            copy.program.numbers.copy_from_slice(numbers);
            copy.run(signals);
            numbers.copy_from_slice(&copy.program.numbers);
        };
        linearise(&self.program, update, joint.index, pose, self.sources.period)
    }

    /// It has none: its feedback is all in its linear form.
    fn gains_at(&self, _: &Model, pose: &[f64]) -> Option<Vec<Gains>> {
        Some(vec![Gains::default(); pose.len()])
    }

    fn warning(&self) -> Option<String> {
        let unused = self.parameters.iter().filter(|it| self.program.input(&it.name).is_none());
        let keys: Vec<String> = unused.map(|it| format!("`controller.parameters.{}`", it.name)).collect();
        (!keys.is_empty()).then(|| format!("the formula does not use {}", keys.join(", ")))
    }
}
