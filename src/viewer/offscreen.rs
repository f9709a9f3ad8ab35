//! A window with no display and no 3D, for tests and benchmarks.

use std::time::Duration;

use bevy_egui::egui::{Context, Event, Pos2, RawInput, Rect, Vec2};

use super::app::Screen;
use super::theme;

pub struct Offscreen {
    context: Context,
    size: Vec2,
    time: Duration,
    /// What the last frame drew.
    #[cfg(test)]
    pub shapes: Vec<bevy_egui::egui::epaint::ClippedShape>,
}

impl Offscreen {
    pub fn new(size: [f32; 2]) -> Self {
        let context = Context::default();
        theme::install(&context, false);
        Self {
            context,
            size: size.into(),
            time: Duration::ZERO,
            #[cfg(test)]
            shapes: Vec::new(),
        }
    }

    #[cfg(test)]
    pub fn zoom(&self) -> f32 {
        self.context.zoom_factor()
    }

    /// Everything that the real window does in a frame, short of handing triangles to the graphics card.
    pub fn frame(&mut self, screen: &mut impl Screen, elapsed: Duration, events: Vec<Event>) {
        self.time += elapsed;
        screen.advance(elapsed.as_secs_f64(), Duration::MAX);
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, self.size / self.context.zoom_factor()));
        let input = RawInput { screen_rect, time: Some(self.time.as_secs_f64()), events, ..RawInput::default() };
        let mut output = self.context.run_ui(input, |ui| drop(screen.show(ui)));
        output.textures_delta.clear();
        #[cfg(test)]
        self.shapes.clone_from(&output.shapes);
        self.context.tessellate(output.shapes, output.pixels_per_point);
    }
}
