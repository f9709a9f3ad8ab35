//! What surrounds the lanes: a title and caption above, and below, an invitation, a slider or a clock.

use std::f32::consts::TAU;

use bevy_egui::egui::{Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, Vec2, pos2, vec2};

use super::entry::{Dial, Offer};
use super::type_setting::{number, write};
use super::{COUNTDOWN, Kiosk, Phase};
use crate::viewer::theme::{Theme, bold, lane_colour};

/// Where things are. It depends on the screen alone, so nothing moves under a visitor's finger.
pub struct Layout {
    /// Sizes are given for a screen of 1280 × 720, either way up, and multiplied by this.
    pub unit: f32,
    screen: Rect,
    title: Rect,
    caption: Rect,
    pub stage: Rect,
    /// With a webcam: beside the title, and a line under the lanes.
    pub mirror: Rect,
    pub notice: Rect,
    /// Back and on.
    pub arrows: [Rect; 2],
    /// Between the arrows.
    pub controls: Rect,
    pub track: Rect,
}

impl Layout {
    pub fn new(screen: Rect, has_webcam: bool) -> Self {
        let unit = f32::min(screen.size().max_elem() / 1280.0, screen.size().min_elem() / 720.0);
        let [title, caption, notice] =
            if screen.height() > screen.width() { [84.0, 104.0, 54.0] } else { [66.0, 70.0, 30.0] };
        let [beside, notice] = if has_webcam { [160.0, notice] } else { [0.0; 2] };
        let mirror = Rect::from_min_size(screen.right_top() + vec2(-168.0, 8.0) * unit, vec2(160.0, 120.0) * unit);
        let (title, rest) = screen.split_top_bottom_at_y(screen.top() + title * unit);
        let (caption, rest) = rest.split_top_bottom_at_y(rest.top() + caption * unit);
        let (stage, footer) = rest.split_top_bottom_at_y(rest.bottom() - 124.0 * unit);
        let (stage, notice) = stage.split_top_bottom_at_y(stage.bottom() - notice * unit);
        let (back, rest) = footer.split_left_right_at_x(footer.left() + 110.0 * unit);
        let (controls, on) = rest.split_left_right_at_x(footer.right() - 110.0 * unit);
        let track = Rect::from_center_size(
            controls.center() + vec2(0.0, 26.0 * unit),
            vec2(controls.width() - 80.0 * unit, 22.0 * unit),
        );
        let [title, caption] =
            [title, caption].map(|rect| rect.with_max_x(rect.right() - beside * unit).shrink2(vec2(28.0, 4.0) * unit));
        let title = title.translate(vec2(0.0, 4.0 * unit));
        Self { unit, screen, title, caption, stage, mirror, notice, arrows: [back, on], controls, track }
    }

    /// How many entries on the arrow at `pointer` leads.
    pub fn arrow_at(&self, pointer: Pos2) -> Option<isize> {
        self.arrows.iter().zip([-1, 1]).find(|(arrow, _)| arrow.contains(pointer)).map(|(_, by)| by)
    }

    /// How far along the slider `pointer` is, however far above it.
    pub fn share_at(&self, pointer: Pos2) -> f64 {
        ((pointer.x - self.track.left()) / self.track.width()).into()
    }

    /// The line of words over the track.
    pub fn legend(&self) -> Rect {
        let (top, margin) = (self.controls.top(), 8.0 * self.unit);
        Rect::from_x_y_ranges(self.controls.x_range(), top + margin..=top + 56.0 * self.unit)
    }
}

impl Kiosk {
    pub(super) fn draw_frame(&self, painter: &Painter, layout: &Layout) {
        let (theme, words) = (Theme::of(painter.ctx()), &self.playlist.words);
        painter.rect_filled(layout.screen, 0.0, theme.panel);
        self.heading(painter, layout, theme);
        if self.has_arrows() {
            layout.arrows.iter().zip([-1.0, 1.0]).for_each(|(rect, way)| arrow(painter, *rect, way, theme));
        }
        // About one beat in two seconds: enough to catch the eye, and far below a flicker.
        let beat = (0.5 + 0.5 * (3.0 * self.age).cos()) as f32;
        let beating = theme.accent.lerp_to_gamma(theme.text, 0.45 * (1.0 - beat));
        let touchless = self.touchless_words();
        match (&self.entry().offer, self.phase) {
            (Offer::Slider(dial), _) => self.slider(painter, layout, dial, beating),
            (Offer::Teach(teaching), _) => self.teaching_footer(painter, layout, teaching, beating),
            (_, Phase::Countdown | Phase::Round) => self.clock(painter, layout, theme),
            (_, Phase::Score) if !self.takes_presses() => {}
            (_, Phase::Score) => invitation(painter, layout, touchless.map_or(&words.again, |it| &it.again), beating),
            _ => invitation(painter, layout, touchless.map_or(&words.invite_hand, |it| &it.invite), beating),
        }
    }

    fn heading(&self, painter: &Painter, layout: &Layout, theme: Theme) {
        let (entry, words, unit) = (self.entry(), &self.playlist.words, layout.unit);
        let level_words = |level: usize| self.levels().get(level).and_then(|level| level.words.as_ref());
        let (title, caption): (&str, &str) = match (self.phase, &entry.offer) {
            (Phase::Slide(_), Offer::Slider(dial)) => {
                let goal: &str = dial.win.as_ref().map_or(&entry.caption, |(win, _)| &win.text);
                return self.heading_with_verdict(painter, layout, goal, dial.hint.as_deref());
            }
            (Phase::Teach(stint), Offer::Teach(teaching)) => {
                return self.heading_with_verdict(painter, layout, teaching.caption(stint), teaching.hint.as_deref());
            }
            (Phase::Attract | Phase::Slide(_) | Phase::Teach(_), _) => (&entry.title, &entry.caption),
            (Phase::Countdown | Phase::Round, _) => {
                let touchless = self.touchless_words().filter(|_| self.game.is_touchless);
                let caption = touchless.map_or(&words.round_caption, |it| &it.round_caption);
                (level_words(self.game.level).map_or(&words.round_title, |[name, _]| name), caption)
            }
            (Phase::Score, _) => {
                let best: Vec<String> = self.scores.best(&entry.title).iter().map(usize::to_string).collect();
                let line =
                    format!("{} {}      {} {}", &*words.score, self.game.score(), &*words.best, best.join(" · "));
                write(painter, layout.title, &line, bold(46.0 * unit), theme.good);
                let why = match self.game.best {
                    Some(best) => level_words(best.level).map(|[_, why]| why),
                    None => words.escaped.as_ref(),
                };
                return write(painter, layout.caption, why.unwrap_or(&words.time_up), bold(30.0 * unit), theme.text);
            }
        };
        write(painter, layout.title, title, bold(46.0 * unit), theme.text);
        write(painter, layout.caption, caption, FontId::proportional(25.0 * unit), theme.text);
    }

    /// A verdict takes the title's place, and so covers no arm and no score.
    fn heading_with_verdict(&self, painter: &Painter, layout: &Layout, goal: &str, hint: Option<&str>) {
        let (theme, words, unit) = (Theme::of(painter.ctx()), &self.playlist.words, layout.unit);
        let (verdict, colour, hint) = match self.has_won() {
            Some(true) => (words.won.as_deref(), theme.good, None),
            Some(false) => (words.not_yet.as_deref(), theme.accent, hint),
            None => (None, theme.panel, None),
        };
        if let Some(verdict) = verdict {
            painter.rect_filled(layout.title, 24.0 * unit, colour);
            write(painter, layout.title.shrink(4.0 * unit), verdict, bold(44.0 * unit), theme.card);
        } else {
            write(painter, layout.title, &self.entry().title, bold(46.0 * unit), theme.text);
        }
        write(painter, layout.caption, hint.unwrap_or(goal), FontId::proportional(25.0 * unit), theme.text);
    }

    /// Over the middle of the lanes.
    pub(super) fn draw_countdown(&self, painter: &Painter, layout: &Layout) {
        let (theme, unit) = (Theme::of(painter.ctx()), layout.unit);
        if self.phase == Phase::Countdown {
            let (centre, left) = (layout.stage.center(), (COUNTDOWN - self.age).ceil().max(1.0));
            painter.circle(centre, 90.0 * unit, theme.card, (8.0 * unit, theme.good));
            let room = Rect::from_center_size(centre, vec2(170.0, 170.0) * unit);
            write(painter, room, &left.to_string(), bold(120.0 * unit), theme.good);
        }
    }

    fn slider(&self, painter: &Painter, layout: &Layout, dial: &Dial, beating: Color32) {
        let (theme, words, slider) = (Theme::of(painter.ctx()), &self.playlist.words, &dial.slider);
        let value = self.session.number(dial.lane, &slider.key).unwrap_or(slider.min.0);
        let shown = number(value, slider.unit.as_deref(), words);
        let setting = slider.label.as_ref().map_or(shown.clone(), |label| format!("{label}  {shown}"));
        let (legend, font) = (layout.legend(), bold(30.0 * layout.unit));
        let colour = if self.phase == Phase::Attract {
            let (left, right) = legend.split_left_right_at_fraction(0.5);
            let apart = vec2(10.0 * layout.unit, 0.0);
            write(painter, left.shrink2(apart), &words.invite_slider, font.clone(), beating);
            write(painter, right.shrink2(apart), &setting, font, theme.text);
            beating
        } else if dial.win.is_some() {
            let (left, right) = legend.split_left_right_at_fraction(0.68);
            write(painter, left, &setting, font, theme.text);
            self.run_clock(painter, right, layout.unit);
            theme.accent
        } else {
            write(painter, legend, &setting, font, theme.text);
            theme.accent
        };
        // The slider has the colour of the arm that it changes.
        let colour = dial.lane.map_or(colour, lane_colour);
        let knob = bar(painter, layout.track, dial.share_of(value), colour);
        painter.circle(knob, 26.0 * layout.unit, colour, (4.0 * layout.unit, theme.text));
    }

    /// A dial that fills as the run goes on, and the seconds so far.
    fn run_clock(&self, painter: &Painter, place: Rect, unit: f32) {
        let (theme, t) = (Theme::of(painter.ctx()), self.session.playback.t());
        let (face, digits) = place.split_left_right_at_x(place.left() + place.height());
        let (centre, radius, turn) = (face.center(), 0.4 * face.height(), TAU * (t / self.session.duration()) as f32);
        let on_the_rim = |k: u8| centre + radius * Vec2::angled(turn * f32::from(k) / 48.0 - TAU / 4.0);
        painter.circle_stroke(centre, radius, (2.0 * unit, theme.weak));
        painter.add(Shape::line((0..=48).map(on_the_rim).collect(), Stroke::new(6.0 * unit, theme.good)));
        painter.line_segment([centre, on_the_rim(48)], (3.0 * unit, theme.text));
        let seconds = format!("{t:.1}\u{a0}s").replace('.', if self.playlist.words.decimal_comma { "," } else { "." });
        write(
            painter,
            digits.with_max_x(digits.left() + 110.0 * unit).intersect(digits),
            &seconds,
            bold(30.0 * unit),
            theme.text,
        );
    }

    /// The time that is left of the round.
    fn clock(&self, painter: &Painter, layout: &Layout, theme: Theme) {
        let left = (self.session.duration() - self.session.playback.t()).max(0.0);
        write(painter, layout.legend(), &left.ceil().to_string(), bold(40.0 * layout.unit), theme.text);
        bar(painter, layout.track, left / self.session.duration(), theme.good);
    }
}

/// Fills `share` of the track, and returns where that ends.
pub fn bar(painter: &Painter, track: Rect, share: f64, colour: Color32) -> Pos2 {
    let (theme, (filled, _)) = (Theme::of(painter.ctx()), track.split_left_right_at_fraction(share as f32));
    painter.rect_filled(track, track.height() / 2.0, theme.panel.lerp_to_gamma(theme.weak, 0.35));
    painter.rect_filled(filled, track.height() / 2.0, colour);
    filled.right_center()
}

pub fn invitation(painter: &Painter, layout: &Layout, words: &str, colour: Color32) {
    let plate = layout.controls.shrink2(vec2(10.0, 20.0) * layout.unit);
    painter.rect_filled(plate, plate.height() / 2.0, colour);
    let room = plate.shrink2(vec2(30.0, 6.0) * layout.unit);
    write(painter, room, words, bold(34.0 * layout.unit), Theme::of(painter.ctx()).card);
}

/// `way` is −1 for left and 1 for right.
fn arrow(painter: &Painter, rect: Rect, way: f32, theme: Theme) {
    let (centre, radius) = (rect.center(), 0.34 * rect.width());
    painter.circle_filled(centre, radius, theme.panel.lerp_to_gamma(theme.weak, 0.25));
    let corner = |x: f32, y: f32| pos2(centre.x + way * x * radius, centre.y + y * radius);
    let corners = vec![corner(-0.16, -0.42), corner(0.26, 0.0), corner(-0.16, 0.42)];
    painter.add(Shape::line(corners, Stroke::new(0.15 * radius, theme.text)));
}
