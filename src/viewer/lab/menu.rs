//! The menu of lessons, with its search and its ticks, and a first visit's offer.

use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{
    Align, Align2, Area, Button, FontId, Frame, Key, Layout, Rect, RichText, TextEdit, TextFormat, TextWrapMode, Ui,
    vec2,
};

use super::Lab;
use crate::scene::built_in::Entry;
use crate::viewer::theme::{Theme, bold};
use crate::viewer::widgets::section;

const COLUMN: f32 = 228.0;

/// Whether each word of `search` is somewhere in the lesson's names.
pub fn matches(entry: &Entry, search: &str) -> bool {
    let plain = |text: &str| text.to_lowercase().replace(['–', '-', '_'], " ");
    let names = plain(&format!("{} {} {}", entry.name, entry.title, entry.topics.join(" ")));
    plain(search).split_whitespace().all(|word| names.contains(word))
}

impl Lab {
    pub(super) fn course_menu(&mut self, ui: &mut Ui) {
        let (open, theme, course) = (self.page(), Theme::of(ui.ctx()), &mut self.course);
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
        let search = ui
            .add(TextEdit::singleline(&mut course.search).hint_text("Search: PID, Jacobian, …").desired_width(COLUMN));
        // On a touch screen that would bring up a keyboard.
        if !ui.input(|input| input.has_touch_screen()) {
            search.request_focus();
        }

        let own = |scene: &crate::scene::Scene| {
            let (title, file) = (scene.presentation().unwrap_or_default().title, scene.text().name.clone());
            Entry {
                name: "",
                title,
                chapter: "Your scenes".into(),
                topics: vec![if scene.is_edited() { file + ", edited" } else { file }],
            }
        };
        let pages = course.own.iter().map(own).chain(course.lessons.iter().cloned()).enumerate();
        let found: Vec<(usize, Entry)> = pages.filter(|(_, entry)| matches(entry, &course.search)).collect();
        let mut chosen = found.first().filter(|_| is_entered).map(|(page, _)| *page);
        if found.is_empty() {
            ui.weak("No lesson has those words.");
        }
        let mut chapter = |ui: &mut Ui, pages: &[(usize, Entry)]| {
            ui.style_mut().wrap_mode = Some(TextWrapMode::Wrap);
            ui.spacing_mut().item_spacing.y = 3.0;
            ui.vertical(|ui| section(ui, &pages[0].1.chapter));
            for (page, entry) in pages {
                if ui
                    .selectable_label(*page == open, words(entry, course.notebook.book.met.contains(entry.name), theme))
                    .clicked()
                {
                    chosen = Some(*page);
                }
            }
        };
        let chapters: Vec<_> = found.chunk_by(|a, b| a.1.chapter == b.1.chapter).collect();
        let across = ((ui.ctx().viewport_rect().width() - 50.0) / (COLUMN + 8.0)).max(1.0) as usize;
        for row in chapters.chunks(across) {
            ui.horizontal_top(|ui| {
                for pages in row {
                    let layout = Layout::top_down_justified(Align::LEFT);
                    ui.allocate_ui_with_layout(vec2(COLUMN, 0.0), layout, |ui| chapter(ui, pages));
                }
            });
        }
        if let Some(page) = chosen {
            self.course.search.clear();
            self.open_page(page);
            ui.close();
        }
    }

    /// At the foot of `area`, where it hides little and can be ignored.
    pub(super) fn offer_the_course(&mut self, ui: &Ui, area: Rect) {
        if !self.course.is_offered {
            return;
        }
        let theme = Theme::of(ui.ctx());
        let place =
            Area::new("offer".into()).pivot(Align2::CENTER_BOTTOM).fixed_pos(area.center_bottom() - vec2(0.0, 60.0));
        let buttons = |ui: &mut Ui| {
            ui.label("New here?");
            if ui.add(Button::new(RichText::new("Start the course").font(bold(13.0)))).clicked() {
                self.open_page(self.course.own.len());
            }
            if ui.button("Not now").clicked() {
                self.answer_offer();
            }
        };
        place.show(ui.ctx(), |ui| {
            Frame::popup(ui.style()).stroke((1.5, theme.accent)).inner_margin(10).show(ui, |ui| ui.horizontal(buttons))
        });
    }
}

/// The title, with a tick if its challenge has been met, over the syllabus's words for it.
fn words(entry: &Entry, is_met: bool, theme: Theme) -> LayoutJob {
    let mut job = LayoutJob::default();
    let mut add =
        |text: &str, size, colour| job.append(text, 0.0, TextFormat::simple(FontId::proportional(size), colour));
    add(&entry.title, 12.5, theme.text);
    if is_met {
        add(" ✔", 12.5, theme.good);
    }
    if !entry.topics.is_empty() {
        add(&format!("\n{}", entry.topics.join(", ")), 10.5, theme.weak);
    }
    job
}
