//! Slow work that the window goes on drawing through.

use std::time::Duration;

use bevy_egui::egui::{self, ProgressBar, Ui, vec2};

use super::widgets::{controls, main_button};
use crate::input::{Error, Result};
use crate::platform::{Progress, Worker};

/// At most one piece of work under way. It is about a `Subject`, such as a revision of the scene, and is cancelled when
/// that changes.
pub struct Job<Subject, T>(Option<(Subject, Worker<Result<T>>)>);

impl<Subject, T> Default for Job<Subject, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Subject: PartialEq, T: Send + 'static> Job<Subject, T> {
    /// Any earlier work is cancelled.
    pub fn start(&mut self, subject: Subject, work: impl AsyncFnOnce(&Progress) -> Result<T> + Send + 'static) {
        self.0 = Some((subject, Worker::start(work)));
    }

    /// How much is done, from 0 to 1, while there is work under way.
    pub fn share(&self) -> Option<f32> {
        self.0.as_ref().map(|(_, worker)| worker.progress.share())
    }

    /// The outcome, once, when it is ready. Until then it keeps an idle window waking up.
    pub fn take(&mut self, context: &egui::Context, now: &Subject) -> Option<Result<T>> {
        let (subject, worker) = self.0.as_mut()?;
        let outcome = match worker.poll() {
            _ if subject != now => Err(Error::new("Cancelled, as the scene has changed.")),
            Some(Ok(outcome)) => outcome,
            Some(Err(cause)) => Err(Error::new(format!("The work broke down: {cause}"))),
            None => {
                context.request_repaint_after(Duration::from_millis(50));
                return None;
            }
        };
        self.0 = None;
        Some(outcome)
    }

    /// A full-width button, or the progress of the work that it started. Returns whether it was clicked.
    pub fn button(&self, ui: &mut Ui, text: &str) -> bool {
        let size = vec2(ui.available_width(), 28.0);
        match self.share() {
            Some(share) => {
                ui.add(ProgressBar::new(share).desired_height(size.y).corner_radius(4).text("Working…"));
                false
            }
            None => controls(ui, |ui| ui.add_sized(size, main_button(ui, text)).clicked()) == Some(true),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::pause;

    #[test]
    fn work_is_cancelled_when_its_scene_changes_and_says_so() {
        let (context, mut job) = (egui::Context::default(), Job::<u64, ()>::default());
        job.start(1, async |_| {
            loop {
                pause().await
            }
        });
        assert!(job.take(&context, &1).is_none() && job.share().is_some());
        assert!(job.take(&context, &2).unwrap().unwrap_err().to_string().contains("Cancelled"));
        assert!(job.share().is_none());
    }
}
