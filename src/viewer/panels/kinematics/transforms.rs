//! The Denavit–Hartenberg table, and the chain of transforms that it makes.

use bevy_egui::egui::{Grid, Ui};
use nalgebra::Isometry3;

use super::{PanelView, angle_unit, reading};
use crate::kinematics::{DhRow, DhTable};
use crate::viewer::canvas::Canvas;
use crate::viewer::matrix::{self, figures, fixed};
use crate::viewer::overlays::triad;
use crate::viewer::session::{Run, Session};
use crate::viewer::theme::Theme;
use crate::viewer::widgets::card;

#[derive(Default)]
pub struct Transforms {
    /// The row whose transform is shown. By default, the last.
    chosen: Option<usize>,
}

/// Where frame 0 is, and the table's rows at the cursor.
fn table(run: &Run) -> (Isometry3<f64>, Vec<DhRow>) {
    let table = DhTable::new(&run.setup.model.robot);
    (table.world_from_base, table.rows.iter().map(|row| row.at(&run.now().state.q)).collect())
}

fn subscript(number: usize) -> String {
    number.to_string().bytes().filter_map(|digit| char::from_u32(u32::from(digit - b'0') + u32::from('₀'))).collect()
}

impl PanelView for Transforms {
    fn title(&self) -> &'static str {
        "Denavit–Hartenberg"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let ((_, rows), theme, angle) = (table(session.run()), Theme::of(ui.ctx()), angle_unit(session));
        let Some(last) = rows.len().checked_sub(1) else { return drop(ui.weak("No joint moves the tip.")) };
        let chosen = self.chosen.map_or(last, |chosen| chosen.min(last));
        Grid::new("table").min_col_width(52.0).show(ui, |ui| {
            ["", "  θ", "  d (m)", "  a (m)", "  α"].into_iter().for_each(|name| drop(ui.weak(name)));
            ui.end_row();
            for (i, row) in rows.iter().enumerate() {
                let name = ui.selectable_label(i == chosen, format!("A{}", subscript(i + 1)));
                if name.on_hover_text("Show this step, and the product up to it").clicked() {
                    self.chosen = Some(i);
                }
                let cells = [reading(row.theta, angle), fixed(row.d, 3), fixed(row.a, 3), reading(row.alpha, angle)];
                for (column, cell) in cells.into_iter().enumerate() {
                    let moves = column == usize::from(row.slides);
                    ui.label(figures(cell).color(if moves { theme.accent } else { theme.text }));
                }
                ui.end_row();
            }
        });
        let number = subscript(chosen + 1);
        let product = rows[..=chosen].iter().fold(Isometry3::identity(), |product, row| product * row.transform());
        card(ui, |ui| {
            ui.small(format!(
                "Frame {} in frame {chosen}: turn θ about z, go d along z and a along x, turn α about x.",
                chosen + 1
            ));
            matrix::line(ui, "step", |ui| {
                matrix::named(ui, &format!("A{number}"), &rows[chosen].transform().to_matrix())
            });
        });
        card(ui, |ui| {
            let factors: Vec<String> = (1..=chosen + 1).map(|i| format!("A{}", subscript(i))).collect();
            ui.small(format!(
                "Frame {} in frame 0: {}. The last column is its position.",
                chosen + 1,
                factors.join("·")
            ));
            matrix::line(ui, "product", |ui| matrix::named(ui, &format!("T{number}"), &product.to_matrix()));
        });
    }

    fn draw(&mut self, canvas: &Canvas, session: &mut Session) {
        let (mut frame, rows) = table(&session.runs[canvas.lane]);
        let chosen = self.chosen.map_or(rows.len(), |chosen| rows.len().min(chosen + 1));
        triad(canvas, &frame, 0.2, Some("₀"));
        for (row, number) in rows.iter().zip(1..) {
            frame *= row.transform();
            let named = rows.len() <= 2 || number == chosen;
            triad(canvas, &frame, if named { 0.2 } else { 0.1 }, named.then(|| subscript(number)).as_deref());
        }
    }
}
