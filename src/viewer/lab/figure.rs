//! A plot or a panel as a figure for a slide or a paper. It is drawn with no window, and saved as SVG, PNG or PDF.

use std::path::Path;

use bevy_egui::egui::{Color32, Context, Pos2, RawInput, Rect, Shape, Ui, UiBuilder, Vec2, vec2};

use super::{Lab, Part};
use crate::input::{Error, Result};
use crate::output::Kind;
use crate::platform::drawing::{to_pdf, to_png};
use crate::viewer::{drawing, panels, theme};

/// In points. The type is large on a slide, however many pixels there are.
const WIDEST: f32 = 720.0;
const MARGIN: f32 = 12.0;
/// Frames that a layout takes to settle.
const SETTLING: usize = 5;

impl Lab {
    /// Saves `part` as it is at the time `t`, or else at the end of the run. `size` is in pixels, and a panel is only as
    /// tall as it needs.
    pub fn save_figure(&mut self, part: Part, t: Option<f64>, size: [u32; 2], path: &Path) -> Result<()> {
        let kind = [Kind::PNG, Kind::PDF].into_iter().find(|kind| kind.is_named(path)).unwrap_or(Kind::SVG);
        kind.check(path).map_err(|error| error.help("give it a name that ends in .svg, .png or .pdf"))?;
        let scale = (size[0] as f32 / WIDEST).max(1.0);
        let (plots, shown_panels) = (self.session.plots.clone(), self.session.shown.view.panels.clone());
        match part {
            Part::Plot(plot) if !plots.contains(&plot) => self.session.set_plots([&plots[..], &[plot]].concat()),
            Part::Panel(panel) if !shown_panels.contains(&panel) => self.session.shown.view.panels.push(panel),
            _ => {}
        }
        self.keep_panels();
        self.session.run_to(t.unwrap_or(self.session.duration()));
        let svg = self.draw_figure(part, Vec2::from(size.map(|side| side as f32)) / scale);
        self.session.shown.view.panels = shown_panels;

        let cannot = |cause| Error::new(format!("cannot make the figure: {cause}")).at(path.display());
        let bytes = match kind.extensions[0] {
            "png" => to_png(&svg, scale, &path.to_string_lossy()).map_err(cannot)?,
            "pdf" => Some(to_pdf(&svg).map_err(cannot)?),
            _ => Some(svg.into_bytes()),
        };
        bytes.map_or(Ok(()), |bytes| kind.write(path, bytes))
    }

    fn draw_figure(&mut self, part: Part, size: Vec2) -> String {
        let context = Context::default();
        theme::install_for_figures(&context);
        let (screen, mut page, mut shapes) = (Rect::from_min_size(Pos2::ZERO, size), Rect::ZERO, Vec::new());
        for _ in 0..SETTLING {
            let mut output = context.run_ui(RawInput { screen_rect: Some(screen), ..RawInput::default() }, |ui| {
                ui.set_clip_rect(screen.expand2(vec2(0.0, 20.0 * size.y)));
                let ground = ui.painter().add(Shape::Noop);
                let inside = UiBuilder::new().max_rect(screen.shrink(MARGIN));
                let used = ui.scope_builder(inside, |ui| self.lay_out_figure(ui, part)).response.rect;
                page =
                    if let Part::Plot(_) = part { screen } else { screen.with_max_y((used.bottom() + MARGIN).ceil()) };
                ui.painter().set(ground, Shape::rect_filled(page, 0.0, Color32::WHITE));
            });
            output.textures_delta.clear();
            shapes = output.shapes;
        }
        drawing::svg(shapes.iter(), page)
    }

    fn lay_out_figure(&mut self, ui: &mut Ui, part: Part) {
        if let Part::Plot(plot) = part {
            self.plots.show(ui, plot, &mut self.session);
        } else if let Some((_, panel)) = self.panels.iter_mut().find(|(kind, _)| part == Part::Panel(*kind)) {
            if !panel.is_wide() {
                panels::heading(ui, &**panel, &self.session);
            }
            panel.show(ui, &mut self.session);
        }
    }
}
