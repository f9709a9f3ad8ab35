//! The scene's challenge, marked as `grade` marks it.

use std::time::Duration;

use super::{Run, Session};
use crate::experiment::marking::Marking;
use crate::platform::Instant;
use crate::scene::{Case, Verdict};

impl Session {
    /// How the scene's challenge stands so far, and the lane that it is about.
    pub fn verdict(&self) -> Option<(Verdict, &Run)> {
        let challenge = self.shown.lesson.challenge.as_ref()?;
        let run = &self.runs[self.scene.challenged_lane(challenge)];
        let has_ended_well = run.finished() && run.failure().is_none();
        let own = challenge.judge(&run.setup.name, &run.latest().metrics, has_ended_well);
        let verdict = match &self.marking {
            Some(Ok(marking)) => marking.apply_to(own),
            Some(Err(error)) => Verdict { verdict: "failed", objections: vec![error.to_string()], ..own },
            None => Verdict { verdict: "failed", ..own },
        };
        Some((verdict, run))
    }

    /// Whether further cases are still being run.
    pub fn is_marking(&self) -> bool {
        matches!(&self.marking, Some(Ok(marking)) if !marking.is_done())
    }

    /// Runs the challenge's further cases for about `budget`, once its own lane has run to the end.
    pub(super) fn mark(&mut self, budget: Duration) {
        let Some(challenge) = &self.shown.lesson.challenge else { return };
        let (run, began) = (&self.runs[self.scene.challenged_lane(challenge)], Instant::now());
        // Only the network's own run counts.
        if !run.finished() || self.is_untrained() || self.attempt.is_some() || self.is_training() {
            return;
        }
        if self.marking.is_none() {
            let cases = Case::all(&self.scene, challenge, &[]);
            if let Some(case) = cases.iter().flatten().find(|case| case.setup.needs_training()) {
                if !self.training.is_put_off {
                    self.training.start(&case.setup);
                }
                return;
            }
            self.marking = Some(cases.map(|cases| {
                let mut marking = Marking::new(challenge, &run.setup, cases);
                marking.object(self.scene.sliders_to_put_back(challenge, &self.shown.view.slider));
                marking
            }));
        }
        let Some(Ok(marking)) = &mut self.marking else { return };
        while !marking.is_done() && began.elapsed() <= budget {
            (0..20).for_each(|_| marking.step());
        }
    }
}
