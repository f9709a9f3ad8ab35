//! The formula's text: coloured, with its mistake underlined and each line's value beside it.

use std::ops::Range;

use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{
    Align2, Color32, FontId, Id, Margin, Rect, Sense, Stroke, TextBuffer, TextEdit, TextFormat, Ui, pos2,
};

use crate::control::laws::{Formula, NAMES};
use crate::formula::{FUNCTIONS, MOST_BYTES, Mistake, Shape, TokenKind, tokens};
use crate::viewer::matrix::{fixed, rounded};
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, part_colour};

/// The room on the right for values, in points.
const GUTTER: i8 = 68;
const FONT: FontId = FontId::monospace(12.5);

/// Returns whether the user changed `text`. `formula` is the law that runs.
pub fn show(
    ui: &mut Ui,
    id: Id,
    text: &mut String,
    check: &dyn Fn(&str) -> Option<Mistake>,
    session: &Session,
    formula: &Formula,
) -> bool {
    let theme = Theme::of(ui.ctx());
    let mut lay_out = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
        let mut job = coloured(text.as_str(), check(text.as_str()).map(|mistake| mistake.span), formula, theme);
        job.wrap.max_width = width;
        ui.painter().layout_job(job)
    };
    let shown = TextEdit::multiline(text)
        .id(id)
        .font(FONT)
        // A paste that is far too long would make every frame slow. What is left of it is still refused as too long.
        .char_limit(2 * MOST_BYTES)
        .desired_rows(5)
        .desired_width(f32::INFINITY)
        .margin(Margin { right: GUTTER, ..Margin::same(6) })
        .layouter(&mut lay_out)
        .show(ui);

    // A long line wraps, and its value goes beside its last row.
    let last_rows = shown.galley.rows.iter().enumerate();
    let last_rows = last_rows.filter(|(index, row)| row.ends_with_newline || index + 1 == shown.galley.rows.len());
    let (right, values) = (shown.response.rect.right() - 5.0, &session.run().report().lines);
    for (index, ((_, row), (typed, running))) in last_rows.zip(text.lines().zip(formula.source.lines())).enumerate() {
        let line = formula.program.lines.iter().zip(values).rfind(|(line, _)| line.number == index + 1);
        let Some((line, numbers)) = line.filter(|_| typed == running) else { continue };
        let y = row.rect().translate(shown.galley_pos.to_vec2()).y_range();
        let joints = session.run().setup.model.start.len();
        let value = match line.slot.shape {
            Shape::Scalar => fixed(numbers[0], 3),
            Shape::Vector(length) if length == joints => {
                numbers.get(session.joint).map_or("…".into(), |x| fixed(*x, 3))
            }
            Shape::Vector(length) => format!("[{length}]"),
            Shape::Matrix(rows, columns) => format!("[{rows}×{columns}]"),
        };
        ui.painter().text(pos2(right, y.center()), Align2::RIGHT_CENTER, value, FONT, theme.weak);
        let place = Rect::from_x_y_ranges(right - f32::from(GUTTER)..=right, y);
        ui.interact(place, id.with(index), Sense::hover()).on_hover_ui(|ui| {
            ui.label(format!("{} is {}", line.name, line.slot.shape));
            let per_row = if let Shape::Matrix(_, columns) = line.slot.shape { columns } else { 6 };
            for row in numbers.chunks(per_row) {
                ui.monospace(row.iter().map(|x| format!("{:>9}", rounded(*x, 3))).collect::<String>());
            }
        });
    }
    shown.response.changed()
}

fn coloured(text: &str, wrong: Option<Range<usize>>, formula: &Formula, theme: Theme) -> LayoutJob {
    let (mut job, mut done) = (LayoutJob::default(), 0);
    let mut add = |span: Range<usize>, colour: Color32| {
        let is_wrong = wrong.as_ref().is_some_and(|wrong| wrong.contains(&span.start));
        let underline = if is_wrong { Stroke::new(1.5, theme.bad) } else { Stroke::NONE };
        job.append(&text[span], 0.0, TextFormat { underline, ..TextFormat::simple(FONT, colour) });
    };
    for token in tokens(text) {
        let colour = match token.kind {
            TokenKind::Comment => theme.weak,
            TokenKind::Number => theme.readable(part_colour(4)),
            TokenKind::Name if NAMES.iter().any(|it| it.name == token.text) => theme.accent,
            TokenKind::Name if FUNCTIONS.iter().any(|it| it.name == token.text) => theme.good,
            TokenKind::Name if formula.parameters.iter().any(|it| it.name == token.text) => theme.belief,
            _ => theme.text,
        };
        if done < token.span.start {
            add(done..token.span.start, theme.text);
        }
        done = token.span.end;
        add(token.span, colour);
    }
    add(done..text.len(), theme.text);
    job
}
