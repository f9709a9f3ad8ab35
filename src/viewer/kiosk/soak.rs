//! A day at the stand with no window: the real screen, simulated time, and seeded visitors.

use std::time::Duration;

use bevy_egui::egui::epaint::ClippedShape;
use bevy_egui::egui::{self, Event, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, Vec2, pos2};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::entry::{Entry, Offer};
use super::{Kiosk, Playlist};
use crate::scene::Override;
use crate::viewer::app::Screen;
use crate::viewer::theme;

/// Seconds from one frame to the next.
pub(super) const FRAME: f64 = 0.25;
const HOUR: f64 = 3600.0;
/// After this many seconds, which show the real peak, lanes take long ticks of one substep. Nearly all of the time is
/// Rapier's, and what could pile up comes with each frame and each turn.
const IN_EARNEST: f64 = 300.0;
const LONG_TICK: f64 = 0.005;

/// A kiosk in a bare egui context.
pub(super) struct Headless {
    pub kiosk: Kiosk,
    pub screen: Rect,
    pub time: f64,
    /// What the last frame drew.
    pub shapes: Vec<ClippedShape>,
    context: egui::Context,
}

impl Headless {
    pub fn new(kiosk: Kiosk) -> Self {
        let (context, screen) = (egui::Context::default(), Rect::from_min_size(Pos2::ZERO, Vec2::new(1280.0, 720.0)));
        theme::install(&context, false);
        Self { kiosk, screen, time: 0.0, shapes: Vec::new(), context }
    }

    /// Returns whether the kiosk wants to quit.
    pub fn frame(&mut self, events: Vec<Event>) -> bool {
        self.time += FRAME;
        self.kiosk.advance(FRAME, Duration::MAX);
        let input = RawInput { screen_rect: Some(self.screen), time: Some(self.time), events, ..RawInput::default() };
        let mut quit = false;
        let mut output = self.context.run_ui(input, |ui| quit |= self.kiosk.show(ui).quit);
        output.textures_delta.clear();
        self.shapes = output.shapes;
        quit
    }
}

pub(super) fn button(pos: Pos2, button: PointerButton, pressed: bool) -> Event {
    Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE }
}

pub(super) fn key(key: Key, modifiers: Modifiers, pressed: bool) -> Event {
    Event::Key { key, physical_key: None, pressed, repeat: false, modifiers }
}

/// One frame's worth of prodding, dragging, scrolling and hitting keys.
pub(super) fn mischief(rng: &mut ChaCha8Rng, screen: Rect) -> Vec<Event> {
    let at = pos2(rng.random_range(screen.left()..screen.right()), rng.random_range(screen.top()..screen.bottom()));
    let modifiers = [Modifiers::NONE, Modifiers::CTRL, Modifiers::ALT, Modifiers::SHIFT][rng.random_range(0..4)];
    match rng.random_range(0..20) {
        0..3 => vec![Event::PointerMoved(at), button(at, PointerButton::Primary, rng.random())],
        3 => [true, false].map(|pressed| button(at, PointerButton::Secondary, pressed)).into(),
        4 => Key::ALL.choose(rng).map_or(vec![], |&any| [true, false].map(|down| key(any, modifiers, down)).into()),
        5 => vec![Event::Zoom(rng.random_range(0.5..2.0)), Event::PointerGone],
        6..12 => vec![Event::PointerMoved(at)],
        _ => vec![],
    }
}

fn hasten(playlist: &mut Playlist) {
    for Entry { scene, offer, .. } in &mut playlist.entries {
        let mut scenes = vec![scene];
        match offer {
            Offer::Hand(levels) => scenes.extend(levels.iter_mut().map(|level| &mut level.scene)),
            Offer::Teach(teaching) => scenes.push(&mut teaching.blank),
            Offer::Slider(_) => {}
        }
        for scene in scenes {
            let mut quick = scene.clone();
            let changes = [Override::new("world.timestep", LONG_TICK), Override::new("world.substeps", 1)];
            if changes.into_iter().all(|change| quick.apply(change).is_ok()) && quick.setups().is_ok() {
                *scene = quick;
            }
        }
    }
}

/// Runs `kiosk` for `seconds` of simulated time while visitors come and go. `each_hour` is given the hours so far,
/// after each whole one and at the end.
pub fn soak(kiosk: Kiosk, seconds: f64, mut each_hour: impl FnMut(f64)) {
    let (mut stand, mut rng) = (Headless::new(kiosk), ChaCha8Rng::seed_from_u64(0));
    let (mut visited, mut until) = (true, 0.0);
    while stand.time < seconds {
        if stand.time == IN_EARNEST {
            hasten(&mut stand.kiosk.playlist);
        }
        if stand.time >= until {
            visited ^= true;
            until = stand.time + rng.random_range(1.0..if visited { 45.0 } else { 120.0 });
        }
        stand.frame(if visited { mischief(&mut rng, stand.screen) } else { Vec::new() });
        if stand.time % HOUR < FRAME || stand.time >= seconds {
            each_hour(stand.time / HOUR);
        }
    }
}
