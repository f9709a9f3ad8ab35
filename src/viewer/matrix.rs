//! Matrices and vectors, set between brackets.

use bevy_egui::egui::{Grid, RichText, ScrollArea, Shape, Ui, pos2, vec2};
use nalgebra::{Dim, Matrix, RawStorage};

use super::theme::Theme;

const ROW: f32 = 16.0;
/// Rows and columns past this many are left out.
const MOST: usize = 9;

/// As wide as a digit.
const FIGURE_SPACE: char = '\u{2007}';

/// A number with no minus sign on a zero.
pub fn rounded(value: f64, decimals: usize) -> String {
    fixed(value, decimals).trim_start().replace('‒', "−")
}

/// The same, but it keeps its width as it changes: a figure dash is as wide as a figure space.
pub fn fixed(value: f64, decimals: usize) -> String {
    if value.abs() >= 1e5 {
        return format!("{value:.1e}").replace('-', "−");
    }
    let is_negative = value <= -0.5 * 0.1_f64.powi(decimals as i32);
    format!("{}{:.decimals$}", if is_negative { '‒' } else { FIGURE_SPACE }, value.abs())
}

/// A number that is always as wide as six digits, so that the text round it does not move as it changes.
pub fn steady(value: f64) -> String {
    // In this font a figure dash is as wide as a digit, a point as a no-break space, and a digit as two of those.
    let digits = match value.abs() {
        size if size < 9.9995 => format!("{size:.3}"),
        size if size < 99.995 => format!("{size:.2}"),
        size if size < 999.95 => format!("{size:.1}"),
        size if size < 9999.5 => format!("\u{a0}{size:.0}"),
        size if size < 9.5e9 => format!("\u{a0}\u{a0}\u{a0}{size:.0e}"),
        size if size.is_finite() => format!("\u{a0}{size:.0e}"),
        _ => "\u{a0}".repeat(7) + "‒",
    };
    format!("{}{digits}", if value <= -5e-4 { "‒" } else { "\u{a0}\u{a0}" })
}

/// The type of a table of numbers. All the font's digits are of one width, so columns line up.
pub fn figures(text: impl Into<RichText>) -> RichText {
    text.into().size(12.0)
}

/// Sets matrices and signs side by side, and scrolls if they are too wide.
pub fn line(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    ScrollArea::horizontal().id_salt(name).show(ui, |ui| {
        ui.horizontal_top(|ui| {
            ui.spacing_mut().item_spacing.x = 5.0;
            contents(ui);
        });
    });
}

/// Text that is level with the middle of a matrix of so many rows.
pub fn sign(ui: &mut Ui, rows: usize, text: &str) {
    ui.vertical(|ui| {
        ui.add_space(ROW * (rows.clamp(1, MOST) - 1) as f32 / 2.0);
        ui.label(figures(text));
    });
}

/// `name = [matrix]`, inside a [`line`].
pub fn named<R: Dim, C: Dim>(ui: &mut Ui, name: &str, matrix: &Matrix<f64, R, C, impl RawStorage<f64, R, C>>) {
    let (rows, columns) = matrix.shape();
    sign(ui, rows, &format!("{name} ="));
    bracketed(ui, name, [rows, columns], |row, column| fixed(matrix[(row, column)], if columns > 4 { 2 } else { 3 }));
}

pub fn bracketed<T: Into<RichText>>(ui: &mut Ui, name: &str, size: [usize; 2], entry: impl Fn(usize, usize) -> T) {
    let [rows, columns] = size;
    let is_cut = |index: usize, count: usize| count > MOST && index + 1 == MOST;
    ui.add_space(3.0);
    let grid = Grid::new(name).spacing([6.0, 0.0]).min_col_width(0.0).min_row_height(ROW).show(ui, |ui| {
        for row in 0..rows.min(MOST) {
            for column in 0..columns.min(MOST) {
                let cut = is_cut(row, rows) || is_cut(column, columns);
                ui.label(if cut { figures("…") } else { figures(entry(row, column)) });
            }
            ui.end_row();
        }
    });
    let rect = grid.response.rect.expand2(vec2(3.0, 0.0));
    for (x, inwards) in [(rect.left(), 3.0), (rect.right(), -3.0)] {
        let corners = [(inwards, rect.top()), (0.0, rect.top()), (0.0, rect.bottom()), (inwards, rect.bottom())];
        let corners = corners.map(|(dx, y)| pos2(x + dx, y)).to_vec();
        ui.painter().add(Shape::line(corners, (1.0, Theme::of(ui.ctx()).weak)));
    }
    ui.add_space(3.0);
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_number_that_rounds_below_zero_gets_a_minus() {
        assert_eq!(
            [-0.0004, -0.0006, 1.6732].map(|x| super::fixed(x, 3)),
            ["\u{2007}0.000", "‒0.001", "\u{2007}1.673"]
        );
        assert_eq!(super::rounded(-0.3, 0), "0");
    }
}
