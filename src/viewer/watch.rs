//! `serve --view`: the ordinary screen, showing a lane that another program steps.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use bevy_egui::egui::Ui;

use super::Lab;
use super::app::{Requests, Screen};
use super::session::Session;
use super::stage::Stage;
use crate::experiment::serve::Server;
use crate::input::Result;
use crate::platform::Instant;
use crate::scene::Scene;

/// Requests are answered no faster than the window plays, so pausing it pauses the client. The numbers are the same.
pub struct Watch<S> {
    lab: Lab,
    server: Server,
    requests: Receiver<String>,
    /// Sends an answer, and says whether the client is still there.
    send: S,
    client_gone: bool,
}

impl<S: FnMut(&[u8]) -> bool> Watch<S> {
    pub fn new(scene: &Scene, lane: usize, server: Server, requests: Receiver<String>, send: S) -> Result<Self> {
        let mut alone = scene.clone();
        alone.lanes = vec![scene.lanes[lane].clone()];
        // These name lanes that are gone, and edit a scene that cannot be edited.
        ["view.slider", "view.preset", "view.panels", "lesson", "about"]
            .into_iter()
            .for_each(|key| alone.unset(None, key));
        let mut lab = Lab::new(alone, Vec::new())?;
        lab.session_and_stage().0.hand_over();
        Ok(Self { lab, server, requests, send, client_gone: false })
    }
}

impl<S: FnMut(&[u8]) -> bool> Screen for Watch<S> {
    fn advance(&mut self, elapsed: f64, budget: Duration) {
        let (session, began) = (self.lab.session_and_stage().0, Instant::now());
        session.advance(elapsed, budget);
        while session.wants_rows() && !self.client_gone && began.elapsed() < budget {
            match self.requests.recv_timeout(budget.saturating_sub(began.elapsed())) {
                Ok(line) => {
                    self.client_gone =
                        !(self.send)(&self.server.answer(&line, |simulation| session.take_row(simulation)))
                }
                Err(cause) => self.client_gone = cause == RecvTimeoutError::Disconnected,
            }
        }
        session.wait_for_rows();
    }

    fn show(&mut self, ui: &mut Ui) -> Requests {
        Requests { busy: true, quit: self.client_gone, ..self.lab.show(ui) }
    }

    fn session_and_stage(&mut self) -> (&mut Session, &mut Stage) {
        self.lab.session_and_stage()
    }

    fn captured(&mut self, outcome: Result<PathBuf>) {
        self.lab.captured(outcome);
    }
}
