//! The closed loop as ẋ = A·x + B·u.

use bevy_egui::egui::Ui;

use super::{PanelView, RUN_AWAY, chosen_loop};
use crate::output::short_number;
use crate::viewer::matrix::{bracketed, sign};
use crate::viewer::session::Session;
use crate::viewer::widgets::card;

pub struct Matrices;

impl PanelView for Matrices {
    fn title(&self) -> &'static str {
        "State space"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(linear) = chosen_loop(ui, session) else { return };
        let Some(closed) = linear.without_lag().closed() else { return drop(ui.weak(RUN_AWAY)) };
        let (size, is_limp) = (closed.b.len(), session.run().setup.tuning.is_limp());
        let (rates, states) = match linear.law.memory {
            Some(_) => (["ẋ", "v̇", "ż₁", "ż₂"], ["x", "v", "z₁", "z₂"]),
            None => (["ẋ", "v̇", "e", ""], ["x", "v", "∫e", ""]),
        };
        if size > states.len() {
            return drop(ui.weak(format!("With the law's memories, the loop has {size} states: too many to show.")));
        }
        let number = |x: f64| short_number(x + 0.0).replace('-', "−");
        card(ui, |ui| {
            ui.horizontal_top(|ui| {
                ui.spacing_mut().item_spacing.x = 5.0;
                bracketed(ui, "rates", [size, 1], |row, _| rates[row]);
                sign(ui, size, "=");
                bracketed(ui, "a", [size, size], |row, column| number(closed.a[(row, column)]));
                bracketed(ui, "states", [size, 1], |row, _| states[row]);
                if !is_limp {
                    sign(ui, size, "+");
                    bracketed(ui, "b", [size, 1], |row, _| number(closed.b[row]));
                    sign(ui, size, "r");
                }
            });
        });
        let input = if is_limp { "" } else { " r is the reference. Hold and delay are left out." };
        if linear.law.memory.is_some() {
            let sampled =
                "z is the law's memory, r is the reference, and a dot is the change in one update over its length.";
            return drop(ui.small(format!("{sampled} The delay is left out.")));
        }
        ui.small(format!("The poles are the eigenvalues of the square matrix.{input}"));
    }
}
