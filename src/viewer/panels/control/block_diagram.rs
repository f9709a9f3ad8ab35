//! The control loop as a block diagram, with each part's share of the torque at the cursor.

use bevy_egui::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Sense, Shape, StrokeKind, Ui, Vec2, pos2, vec2};

use super::PanelView;
use super::formula::offer_to_edit;
use crate::control::laws::ModelInput;
use crate::scene::Engine;
use crate::viewer::equation;
use crate::viewer::matrix::fixed;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, part_colour};

/// The diagram is laid out on a sheet of this size, and stretched to the panel's width.
const SHEET: Vec2 = vec2(330.0, 126.0);
/// The height at which each part's box lies: P, I, D and the model.
const ROWS: [f32; 4] = [40.0, 65.0, 90.0, 12.0];
const MIDDLE: f32 = ROWS[1];
const FEEDBACK: f32 = 118.0;

pub struct BlockDiagram;

impl PanelView for BlockDiagram {
    fn title(&self) -> &'static str {
        "The loop"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let (run, joint, unit) = (session.run(), session.joint, session.units(session.joint).torque);
        let (law, parts) = (run.setup.tuning.law.outline(), run.report().parts.get(joint));
        let Some(parts) = parts.filter(|_| run.setup.engine != Engine::Kinematic && run.setup.servos.is_empty()) else {
            return drop(ui.weak("There is no loop to show: the arm is kinematic, or has servos."));
        };
        if run.setup.tuning.formula().is_some() {
            return drop(ui.weak("A typed law has no fixed P, I and D. Its editor shows the value of each line."));
        }
        let (response, painter) = ui.allocate_painter(vec2(ui.available_width(), SHEET.y), Sense::hover());
        let sheet = Sheet { painter, area: response.rect, theme: Theme::of(ui.ctx()) };
        let (values, theme) = ([parts.p, parts.i, parts.d, parts.model], sheet.theme);

        sheet.wire(&[[0.0, MIDDLE], [24.0, MIDDLE]]);
        sheet.note([0.0, MIDDLE - 9.0], Align2::LEFT_CENTER, "goal");
        sheet.junction([32.0, MIDDLE], "−");
        sheet.note([47.0, MIDDLE - 9.0], Align2::CENTER_CENTER, "e");
        let largest = values.iter().fold(1e-3, |most, value| value.abs().max(most));
        let has_model = law.model_input.is_some();
        for (part, name) in ["P", "I", "D", "model"].into_iter().enumerate().take(3 + usize::from(has_model)) {
            let (y, source) = (ROWS[part], if part < 3 { [[40.0, MIDDLE], [55.0, MIDDLE]] } else { [[55.0, 12.0]; 2] });
            sheet.wire(&[source[0], source[1], [55.0, y], [68.0, y]]);
            sheet.part(y, name, values[part], values[part] / largest, part_colour(part));
            match y - MIDDLE {
                0.0 => sheet.wire(&[[172.0, y], [184.0, y]]),
                rise => sheet.wire(&[[172.0, y], [192.0, y], [192.0, MIDDLE + 8.0 * rise.signum()]]),
            }
        }
        if has_model {
            let input = if law.model_input == Some(ModelInput::Reference) { "goal" } else { "sensed" };
            sheet.note([52.0, ROWS[3]], Align2::RIGHT_CENTER, input);
        }
        sheet.junction([192.0, MIDDLE], "+");
        sheet.wire(&[[200.0, MIDDLE], [212.0, MIDDLE]]);
        sheet.block(212.0..=252.0, "limit", if parts.saturated { theme.bad } else { theme.weak });
        if parts.saturated {
            let above = sheet.at([232.0, MIDDLE - 23.0]);
            sheet.painter.text(above, Align2::CENTER_CENTER, "saturated", FontId::proportional(11.0), theme.bad);
        }
        sheet.wire(&[[252.0, MIDDLE], [274.0, MIDDLE]]);
        sheet.note([262.0, MIDDLE - 9.0], Align2::CENTER_CENTER, "τ");
        sheet.block(274.0..=312.0, "arm", theme.text);
        sheet.wire(&[[312.0, MIDDLE], [324.0, MIDDLE], [324.0, FEEDBACK], [32.0, FEEDBACK], [32.0, MIDDLE + 8.0]]);
        sheet.note([262.0, FEEDBACK - 8.0], Align2::CENTER_CENTER, "sensed q and v");

        let limit = run.setup.model.robot.coordinates[joint].effort;
        let asked: f64 = values.iter().sum();
        let torque = format!("{} = {{{} {}}}", law.equation, fixed(asked.clamp(-limit, limit), 2).trim(), unit.name);
        ui.label(equation::set(ui, &torque, 12.0, |value| value.replace('-', "−")));
        offer_to_edit(ui, session);
    }
}

struct Sheet {
    painter: Painter,
    area: Rect,
    theme: Theme,
}

impl Sheet {
    fn at(&self, [x, y]: [f32; 2]) -> Pos2 {
        pos2(self.area.min.x + x * self.area.width() / SHEET.x, self.area.min.y + y)
    }

    /// A line with an arrow at its end.
    fn wire(&self, corners: &[[f32; 2]]) {
        let corners: Vec<Pos2> = corners.iter().map(|corner| self.at(*corner)).collect();
        let (end, way) = (corners[corners.len() - 1], corners[corners.len() - 1] - corners[corners.len() - 2]);
        let (back, side) = (end - 5.0 * way.normalized(), 3.0 * way.normalized().rot90());
        for ends in corners.windows(2) {
            self.painter.line_segment([ends[0], ends[1]], (1.0, self.theme.weak));
        }
        self.painter.add(Shape::convex_polygon(
            vec![end, back + side, back - side],
            self.theme.weak,
            (0.0, Color32::TRANSPARENT),
        ));
    }

    fn note(&self, place: [f32; 2], anchor: Align2, text: &str) {
        self.painter.text(self.at(place), anchor, text, FontId::proportional(10.5), self.theme.weak);
    }

    fn junction(&self, place: [f32; 2], sign: &str) {
        self.painter.circle(self.at(place), 8.0, self.theme.card, (1.0, self.theme.weak));
        self.note(place, Align2::CENTER_CENTER, sign);
    }

    fn block(&self, across: std::ops::RangeInclusive<f32>, name: &str, colour: Color32) {
        let rect =
            Rect::from_two_pos(self.at([*across.start(), MIDDLE - 14.0]), self.at([*across.end(), MIDDLE + 14.0]));
        self.painter.rect(rect, 4.0, colour.gamma_multiply(0.12), (1.2, colour), StrokeKind::Inside);
        self.painter.text(rect.center(), Align2::CENTER_CENTER, name, FontId::proportional(11.5), self.theme.text);
    }

    /// A box with a bar from its middle, which is `share` of the way to one end.
    fn part(&self, y: f32, name: &str, value: f64, share: f64, colour: Color32) {
        let rect = Rect::from_two_pos(self.at([68.0, y - 10.0]), self.at([172.0, y + 10.0]));
        self.painter.rect(rect, 4.0, self.theme.card, (1.2, colour), StrokeKind::Inside);
        let end = rect.center_bottom() + vec2(0.48 * rect.width() * share as f32, -2.0);
        self.painter.rect_filled(
            Rect::from_two_pos(rect.center_top() + vec2(0.0, 2.0), end),
            0.0,
            colour.gamma_multiply(0.35),
        );
        let (inside, text) = (rect.shrink(5.0), self.theme.text);
        self.painter.text(inside.left_center(), Align2::LEFT_CENTER, name, FontId::proportional(11.5), text);
        let number = if value.abs() < 1e4 { fixed(value, 2) } else { format!("{value:.0e}") };
        self.painter.text(inside.right_center(), Align2::RIGHT_CENTER, number, FontId::proportional(11.0), text);
    }
}
