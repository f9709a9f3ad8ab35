//! The whole of a challenge's verdict: its lane's run, the names that the law uses, and a run for each further case.

use crate::scene::{Case, Challenge, Setup, Verdict};
use crate::sim::{Ending, Simulation, Summary};

/// What may stand against a lane, besides its own metrics. The cases are run a tick at a time, so that a window can go
/// on drawing.
pub struct Marking {
    challenge: Challenge,
    /// The next is last.
    waiting: Vec<Case>,
    running: Option<(String, Simulation)>,
    objections: Vec<String>,
}

impl Marking {
    pub fn new(challenge: &Challenge, lane: &Setup, mut cases: Vec<Case>) -> Self {
        cases.reverse();
        let objections = forbidden_names(challenge, lane).into_iter().collect();
        Self { challenge: challenge.clone(), waiting: cases, running: None, objections }
    }

    pub fn object(&mut self, objections: Vec<String>) {
        self.objections.extend(objections);
    }

    pub fn is_done(&self) -> bool {
        self.waiting.is_empty() && self.running.is_none()
    }

    pub fn step(&mut self) {
        let Some((label, lane)) = &mut self.running else {
            self.running = self.waiting.pop().map(|Case { label, setup }| (label, Simulation::from_setup(&setup)));
            return;
        };
        if !lane.step() {
            let summary = lane.summary();
            let faults = faults(&judge(&self.challenge, &summary), &summary);
            self.objections.extend(faults.into_iter().map(|fault| format!("with {label}, {fault}")));
            self.running = None;
        }
    }

    /// `verdict`, which is on the lane's own run, with all that has been found against it. It fails until all is done.
    pub fn apply_to(&self, mut verdict: Verdict) -> Verdict {
        if !self.is_done() || !self.objections.is_empty() {
            verdict.verdict = "failed";
        }
        Verdict { objections: self.objections.clone(), ..verdict }
    }

    /// Runs every case, and judges the lane whose run `summary` is.
    pub fn finish(mut self, summary: &Summary) -> Verdict {
        while !self.is_done() {
            self.step();
        }
        self.apply_to(judge(&self.challenge, summary))
    }
}

fn judge(challenge: &Challenge, summary: &Summary) -> Verdict {
    challenge.judge(&summary.name, &summary.metrics, summary.ending == Ending::Ok)
}

/// Why one run falls short of the challenge's conditions.
pub fn faults(verdict: &Verdict, summary: &Summary) -> Vec<String> {
    if summary.ending != Ending::Ok {
        let cause = summary.reason.as_ref().map(|cause| format!(": {cause}")).unwrap_or_default();
        return vec![format!("the run {}{cause}", summary.ending.word())];
    }
    let unmet = verdict.conditions.iter().filter(|condition| !condition.met);
    unmet
        .map(|it| format!("{} is {}, not {} {}", it.metric.key(), it.metric.show(it.value), it.sign(), it.bound))
        .collect()
}

pub fn forbidden_names(challenge: &Challenge, lane: &Setup) -> Option<String> {
    let allowed = challenge.may_use.as_ref()?;
    let Some(formula) = lane.tuning.formula() else { return Some("the law must be a formula".into()) };
    let forbidden: Vec<&str> = formula.names().filter(|name| allowed.iter().all(|allowed| allowed != name)).collect();
    (!forbidden.is_empty()).then(|| format!("the formula may not use {}", forbidden.join(", ")))
}
