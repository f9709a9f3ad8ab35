//! The window's look: fonts, sizes and colours.

use std::sync::Arc;

use bevy_egui::egui::{self, Color32, FontData, FontDefinitions, FontFamily, FontId, TextStyle, Visuals};

use crate::output::PALETTE;

/// The colours that carry meaning.
#[derive(Clone, Copy, PartialEq)]
pub struct Theme {
    pub dark: bool,
    /// It is for a slide or a paper, so it has nothing to click and no cursor, and must do without colour.
    pub is_figure: bool,
    /// Behind what is chosen.
    pub chosen: Color32,
    pub panel: Color32,
    /// Behind plots, equations and labels.
    pub card: Color32,
    pub text: Color32,
    pub weak: Color32,
    pub accent: Color32,
    pub good: Color32,
    pub bad: Color32,
    /// Whatever the agent believes, as against what is.
    pub belief: Color32,
}

const DARK: Theme = Theme {
    dark: true,
    is_figure: false,
    chosen: Color32::from_rgb(34, 39, 49),
    panel: Color32::from_rgb(22, 25, 31),
    card: Color32::from_rgb(13, 15, 19),
    text: Color32::from_rgb(226, 230, 236),
    weak: Color32::from_rgb(152, 160, 173),
    accent: Color32::from_rgb(122, 170, 255),
    good: Color32::from_rgb(70, 205, 155),
    bad: Color32::from_rgb(255, 106, 77),
    belief: Color32::from_rgb(240, 228, 66),
};

pub const LIGHT: Theme = Theme {
    dark: false,
    is_figure: false,
    chosen: Color32::from_rgb(230, 235, 242),
    panel: Color32::from_rgb(245, 246, 249),
    card: Color32::WHITE,
    text: Color32::from_rgb(22, 26, 33),
    weak: Color32::from_rgb(88, 96, 110),
    accent: Color32::from_rgb(20, 88, 196),
    good: Color32::from_rgb(0, 122, 88),
    bad: Color32::from_rgb(196, 48, 16),
    belief: Color32::from_rgb(122, 62, 190),
};

const FIGURE_KEY: &str = "figure";
const FIGURE: Theme = Theme { is_figure: true, panel: Color32::WHITE, ..LIGHT };

/// No text is set smaller, in points.
pub const SMALLEST_TYPE: f32 = 10.5;
/// While presenting, that is at least this many pixels.
const SMALLEST_PRESENTED: f32 = 14.0;

/// x, y and z.
pub const AXES: [Color32; 3] =
    [Color32::from_rgb(226, 84, 50), Color32::from_rgb(0, 175, 120), Color32::from_rgb(70, 140, 240)];

pub fn lane_colour(lane: usize) -> Color32 {
    let [r, g, b] = PALETTE[lane % PALETTE.len()];
    Color32::from_rgb(r, g, b)
}

/// For a torque's parts and terms. It starts past the colours of the first two lanes.
pub fn part_colour(part: usize) -> Color32 {
    // The palette's dark blue is left for last, as it is hard to read on the dark theme.
    lane_colour([2, 3, 4, 6, 1, 7, 0, 5][part % 8])
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

impl Theme {
    pub fn of(context: &egui::Context) -> Self {
        match context.theme() {
            egui::Theme::Dark => DARK,
            egui::Theme::Light if context.data(|data| data.get_temp(egui::Id::new(FIGURE_KEY)) == Some(true)) => FIGURE,
            egui::Theme::Light => LIGHT,
        }
    }

    pub fn lane_text(&self, lane: usize) -> Color32 {
        self.readable(lane_colour(lane))
    }

    /// A colour for text: deeper on a light ground.
    pub fn readable(&self, colour: Color32) -> Color32 {
        colour.lerp_to_gamma(Color32::BLACK, if self.dark { 0.0 } else { 0.3 })
    }

    fn visuals(&self) -> Visuals {
        let mut visuals = if self.dark { Visuals::dark() } else { Visuals::light() };
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (self.panel, self.panel, self.card);
        visuals.weak_text_color = Some(self.weak);
        // A blinking cursor would keep a paused window drawing.
        visuals.text_cursor.blink = false;
        visuals.selection.bg_fill = self.panel.lerp_to_gamma(self.accent, 0.4);
        visuals.selection.stroke.color = self.text;
        visuals.slider_trailing_fill = true;
        let (widgets, tint) = (&mut visuals.widgets, |share| self.panel.lerp_to_gamma(self.weak, share));
        widgets.noninteractive.bg_stroke.color = tint(0.25);
        let states = [
            (&mut widgets.inactive, 0.22),
            (&mut widgets.hovered, 0.38),
            (&mut widgets.active, 0.5),
            (&mut widgets.open, 0.3),
        ];
        for (state, share) in states {
            (state.bg_fill, state.weak_bg_fill, state.fg_stroke.color) = (tint(share), tint(share), self.text);
            state.corner_radius = 4.into();
        }
        widgets.noninteractive.fg_stroke.color = self.text;
        visuals
    }
}

/// Call once, a frame before anything is drawn. egui's own fonts lack ⁺, → and the dot of q̇, so DejaVu comes first.
pub fn install(context: &egui::Context, light: bool) {
    let mut fonts = FontDefinitions::empty();
    let faces =
        [("sans", dejavu::sans::regular()), ("bold", dejavu::sans::bold()), ("mono", dejavu::sans_mono::regular())];
    fonts.font_data.extend(faces.map(|(name, data)| (name.to_owned(), Arc::new(FontData::from_static(data)))));
    for (family, first) in
        [(FontFamily::Proportional, "sans"), (bold(0.0).family, "bold"), (FontFamily::Monospace, "mono")]
    {
        fonts.families.insert(family, vec![first.to_owned(), "sans".to_owned()]);
    }
    context.set_fonts(fonts);
    context.set_visuals_of(egui::Theme::Dark, DARK.visuals());
    context.set_visuals_of(egui::Theme::Light, LIGHT.visuals());
    context.set_theme(if light { egui::Theme::Light } else { egui::Theme::Dark });
    context.options_mut(|options| {
        options.zoom_with_keyboard = false;
        // A child holds a button down, and a slow renderer stretches every press. Both are still clicks.
        options.input_options.max_click_duration = f64::INFINITY;
    });
    context.all_styles_mut(|style| {
        style.text_styles = [
            (TextStyle::Heading, bold(17.0)),
            (TextStyle::Body, FontId::proportional(12.5)),
            (TextStyle::Button, FontId::proportional(12.5)),
            (TextStyle::Small, FontId::proportional(10.5)),
            (TextStyle::Monospace, FontId::monospace(11.5)),
        ]
        .into();
        style.spacing.item_spacing = egui::vec2(7.0, 5.0);
        style.spacing.button_padding = egui::vec2(7.0, 3.0);
        style.spacing.scroll = egui::style::ScrollStyle { bar_width: 5.0, ..egui::style::ScrollStyle::solid() };
        style.interaction.selectable_labels = false;
    });
}

/// For a context that draws only figures. A button that holds a result is left as its text.
pub fn install_for_figures(context: &egui::Context) {
    install(context, true);
    context.data_mut(|data| data.insert_temp(egui::Id::new(FIGURE_KEY), true));
    let mut visuals = FIGURE.visuals();
    visuals.widgets.inactive.weak_bg_fill = Color32::TRANSPARENT;
    context.set_visuals_of(egui::Theme::Light, visuals);
}

/// Scales everything with the window, so that its longer side has at least `points` and a large screen has large type.
pub fn fit_to_window(context: &egui::Context, points: f32) {
    context.set_zoom_factor(zoom_to_fit(context, points));
}

/// The ordinary screen's scale, times the user's own. It grows with the window, but a small one rearranges and does
/// not shrink. Returns the user's scale, as far as it could be followed.
pub fn scale(context: &egui::Context, own: f32, is_presenting: bool) -> f32 {
    const LEAST_ROOM: egui::Vec2 = egui::vec2(600.0, 400.0);
    let presented = (20.0 * SMALLEST_PRESENTED / SMALLEST_TYPE).ceil() / 20.0;
    let usual = zoom_to_fit(context, 1280.0).max(if is_presenting { presented } else { 1.0 });
    let most = (context.viewport_rect().size() * context.zoom_factor() / LEAST_ROOM).min_elem();
    let zoom = (usual * own).min(most.max(usual)).max(if is_presenting { presented } else { 0.6 });
    context.set_zoom_factor((zoom * 20.0).round() / 20.0);
    zoom / usual
}

fn zoom_to_fit(context: &egui::Context, points: f32) -> f32 {
    let size = context.viewport_rect().size() * context.zoom_factor();
    let room = f32::min(size.max_elem() / points, size.min_elem() / (points * 9.0 / 16.0));
    let zoom = if room > 1.0 { room.powf(0.75) } else { room.max(0.5) };
    // In steps, because each new size makes a new font atlas.
    (zoom * 20.0).floor() / 20.0
}

/// Whether the window is too small for the whole layout to be read, as a phone's is.
pub fn is_small(context: &egui::Context) -> bool {
    let size = context.viewport_rect().size() * context.zoom_factor();
    size.min_elem() < 520.0 || size.max_elem() < 800.0
}
