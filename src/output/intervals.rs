//! A forest plot: named estimates as dots with their intervals, a row each, in panels side by side.

use super::axis::{Axis, drawable};
use super::svg::{GRID, INK, LINE_HEIGHT, MARGIN, Sheet, WIDTH, fitted, hex, text_width, widest, wrapped};

#[derive(Clone, Debug, Default)]
pub struct Intervals {
    pub title: String,
    /// Each row's name and colour, from the top down.
    pub rows: Vec<(String, [u8; 3])>,
    pub panels: Vec<Panel>,
}

#[derive(Clone, Debug, Default)]
pub struct Panel {
    pub label: String,
    /// For each row: its estimate, its low end and its high end, and those in words. What is not finite is not drawn.
    pub values: Vec<([f64; 3], String)>,
    /// Values that the axis must cover, and that get a line: 0 for a difference, or 0 and 1 for a share.
    pub marks: Vec<f64>,
}

const ROW: f64 = 44.0;
const GAP: f64 = 28.0;

impl Intervals {
    pub fn svg(&self) -> String {
        let mut sheet = Sheet::new(&self.title);
        let top = sheet.bottom + 4.0;
        let room = widest(self.rows.iter().map(|(name, _)| name)).min(0.25 * WIDTH);
        for (row, (name, _)) in self.rows.iter().enumerate() {
            let lines = wrapped(name, room + 1.0);
            let lines =
                if lines.len() > 2 { vec![lines[0].clone(), fitted(&lines[1..].join(" "), room)] } else { lines };
            for (above, line) in lines.iter().rev().enumerate() {
                sheet.text([MARGIN + room, level(top, row) - 14.0 * above as f64], "end", line);
            }
        }
        let width = (WIDTH - 2.0 * MARGIN - room) / self.panels.len() as f64;
        for (index, panel) in self.panels.iter().enumerate() {
            let left = MARGIN + room + width * index as f64;
            self.draw(&mut sheet, panel, [left + GAP, left + width], top);
        }
        sheet.finish()
    }

    fn draw(&self, sheet: &mut Sheet, panel: &Panel, span @ [left, right]: [f64; 2], top: f64) {
        let bottom = top + ROW * self.rows.len() as f64;
        let x = Axis::covering(panel.values.iter().flat_map(|(ends, _)| *ends).chain(panel.marks.clone()), 0.05);
        let spacing = (right - left) / x.ticks.len() as f64;
        let every = ((widest(x.ticks.iter().map(|(_, text)| text)) + 6.0) / spacing).ceil() as usize;
        // If only some ticks have room, 0 is among them.
        let first = x.ticks.iter().position(|(value, _)| *value == 0.0).unwrap_or(0) % every;
        for (value, text) in x.ticks.iter().skip(first).step_by(every) {
            let at = x.place(*value, span);
            sheet.line([at, top], [at, bottom], GRID);
            sheet.text([at.min(WIDTH - 2.0 - text_width(text) / 2.0), bottom + 14.0], "middle", text);
        }
        for at in panel.marks.iter().map(|&mark| x.place(mark, span)) {
            sheet.line([at, top], [at, bottom], [140; 3]);
        }
        sheet.line([left, bottom], [right, bottom], INK);
        for (row, ((ends, words), (_, colour))) in panel.values.iter().zip(&self.rows).enumerate() {
            let ([dot, low, high], y) = (ends.map(|value| x.place(value, span)), level(top, row));
            let stroke = format!(r#"stroke="{}" stroke-linecap="round""#, hex(*colour));
            if ends.iter().all(|&value| drawable(value)) {
                sheet.push(format!(r#"<path d="M{low:.1} {y:.1}H{high:.1}" {stroke} stroke-width="2.5"/>"#));
            }
            if drawable(ends[0]) {
                sheet.push(format!(r#"<path d="M{dot:.1} {y:.1}h.01" {stroke} stroke-width="10"/>"#));
                let words = fitted(words, right - left + GAP);
                let half = text_width(&words) / 2.0;
                // A white outline keeps the words clear of the lines behind them.
                let look = r##"text-anchor="middle" stroke="#fff" stroke-width="4" paint-order="stroke""##;
                sheet.styled_text([dot.max(left + half).min(right - half), y - 16.0], look, &words);
            }
        }
        let mut y = bottom + 34.0;
        for line in wrapped(&panel.label, right - left) {
            sheet.text([left.midpoint(right), y], "middle", &line);
            y += LINE_HEIGHT;
        }
        sheet.bottom = sheet.bottom.max(y - 10.0);
    }
}

/// Where a row's dot is. Its words go above.
fn level(top: f64, row: usize) -> f64 {
    top + ROW * (row as f64 + 0.68)
}

#[cfg(test)]
mod tests {
    use super::super::svg::tests::texts;
    use super::*;

    #[test]
    fn a_row_shows_as_much_as_it_has() {
        let rows = ["<a>", "b", "c"].map(|name| (name.to_owned(), INK)).to_vec();
        let values = [([0.5, 0.2, 0.7], "whole"), ([0.1, f64::NAN, f64::NAN], "dot"), ([f64::NAN; 3], "none")];
        let values = values.map(|(ends, words)| (ends, words.to_owned())).to_vec();
        let svg = Intervals { rows, panels: vec![Panel { values, ..Panel::default() }], ..Intervals::default() }.svg();
        let shown = ["<a>", "c", "whole", "dot", "none"].map(|text| texts(&svg).iter().any(|found| found == text));
        assert_eq!(shown, [true, true, true, true, false]);
        assert_eq!([r#"width="2.5""#, r#"width="10""#].map(|mark| svg.matches(mark).count()), [1, 2]);
    }
}
