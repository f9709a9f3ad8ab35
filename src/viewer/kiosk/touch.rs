//! What a finger or a mouse does. Every button is the same, and nothing needs aiming at but the two arrows.

use bevy_egui::egui::{self, Event, Pos2, TouchId, TouchPhase, Vec2};
use nalgebra::Vector3;

use super::entry::Offer;
use super::frame::Layout;
use super::game::Stint;
use super::{Kiosk, Phase};
use crate::scene::overrides::number_for;
use crate::viewer::lens::Lens;
use crate::viewer::session::Run;
use crate::viewer::webcam::send_hand;

/// Real seconds for which a new score ignores touches, so that a visitor who is still tapping gets to see it.
const SCORE_HOLD: f64 = 2.0;

/// What the pointer did in one frame. Only changes count, so a stuck button or a wet screen is not a visitor.
#[derive(Default)]
struct Touch {
    pressed: Option<Pos2>,
    /// Every place that it went through.
    way: Vec<Pos2>,
    down: bool,
}

impl Touch {
    /// From the events, because a quick tap has come and gone within one frame. egui's pointer is the first finger, which
    /// may be one that only rests on the screen, so the last to come down is followed here.
    fn of(input: &egui::InputState, finger: &mut Option<TouchId>) -> Self {
        let is_touch = input.any_touches() || input.events.iter().any(|event| matches!(event, Event::Touch { .. }));
        let mut touch = Self::default();
        for event in &input.events {
            match *event {
                Event::Touch { id, phase: TouchPhase::Start, pos, .. } => {
                    (*finger, touch.pressed) = (Some(id), Some(pos))
                }
                Event::Touch { id, phase: TouchPhase::Move, pos, .. } if *finger == Some(id) => touch.way.push(pos),
                Event::Touch { id, .. } if *finger == Some(id) => *finger = None,
                _ if is_touch => {}
                Event::PointerButton { pos, pressed: true, .. } => touch.pressed = Some(pos),
                Event::PointerMoved(pos) if input.pointer.delta() != Vec2::ZERO => touch.way.push(pos),
                _ => {}
            }
        }
        Self { down: if is_touch { finger.is_some() } else { input.pointer.any_down() }, ..touch }
    }
}

impl Kiosk {
    pub(super) fn take_touch(&mut self, context: &egui::Context, layout: &Layout) {
        let Touch { pressed, way, down } = context.input(|input| Touch::of(input, &mut self.finger));
        let moved = way.last().copied();
        if let Some(at) = pressed.filter(|_| self.takes_presses()) {
            self.note_touch();
            match layout.arrow_at(at).filter(|_| self.has_arrows()) {
                Some(by) => return self.turn(by),
                // The touch that begins a lesson is no part of it.
                None if matches!(self.entry().offer, Offer::Teach(_)) && !self.is_being_shown() => {
                    return self.start_teaching();
                }
                None => self.take_over(at),
            }
        }
        match self.phase {
            // A mouse leads the hand with no button held.
            Phase::Round => moved.or(pressed).into_iter().for_each(|at| self.lead_hand(at)),
            Phase::Slide(_) => {
                moved.filter(|_| down).or(pressed).into_iter().for_each(|at| self.slide(layout.share_at(at)));
                // On letting go, the visitor sees the whole run with the new value.
                if !down && std::mem::take(&mut self.slid) {
                    self.play_again();
                    self.is_watching = true;
                }
            }
            // The finger that ended one demonstration must lift before it begins the next.
            Phase::Teach(Stint::Asking) => pressed.into_iter().for_each(|at| self.lead_tip(at)),
            Phase::Teach(Stint::Showing) => {
                pressed.into_iter().chain(way.into_iter().filter(|_| down)).for_each(|at| self.lead_tip(at));
            }
            Phase::Countdown if moved.or(pressed).is_some() => self.untouched = 0.0,
            Phase::Attract | Phase::Countdown | Phase::Score | Phase::Teach(_) => {}
        }
    }

    pub(super) fn takes_presses(&self) -> bool {
        match self.phase {
            Phase::Attract | Phase::Slide(_) | Phase::Teach(Stint::Asking | Stint::Showing) => true,
            Phase::Countdown | Phase::Round | Phase::Teach(Stint::Shown | Stint::Learning) => false,
            Phase::Score => self.age > SCORE_HOLD,
            Phase::Teach(Stint::Trying) => self.rested > SCORE_HOLD,
        }
    }

    fn is_being_shown(&self) -> bool {
        matches!(self.phase, Phase::Teach(Stint::Asking | Stint::Showing))
    }

    pub(super) fn has_arrows(&self) -> bool {
        self.takes_presses() && self.playlist.entries.len() > 1
    }

    fn take_over(&mut self, at: Pos2) {
        match (&self.entry().offer, self.phase) {
            (_, Phase::Slide(_)) | (Offer::Teach(_), _) => {}
            (Offer::Slider(_), _) => {
                (self.phase, self.age) = (Phase::Slide(None), 0.0);
                self.session.playback.replay_contacts = false;
            }
            (Offer::Hand(_), _) => {
                self.start_game(self.index);
                if self.phase == Phase::Round {
                    self.lead_hand(at);
                }
            }
        }
    }

    fn slide(&mut self, share: f64) {
        self.untouched = 0.0;
        let Offer::Slider(dial) = &self.playlist.entries[self.index].offer else { return };
        let (key, value) = (&dial.slider.key, dial.value_at(share));
        if self.phase != Phase::Slide(Some(value)) && self.session.set(dial.lane, key, number_for(key, value)) {
            (self.phase, self.slid) = (Phase::Slide(Some(value)), true);
            // The edit has put the lanes back to t = 0, and that is not what should be rendered.
            self.session.advance(0.0, self.budget);
        }
    }

    fn lead_hand(&mut self, pointer: Pos2) {
        self.untouched = 0.0;
        self.note_touch();
        if let Some(to) = self.under(pointer) {
            send_hand(&mut self.session, &self.stage, to);
        }
    }

    /// The point under the pointer in the nearest tile: in a planar arm's plane, or on the arm if that is there, or
    /// else level with where the scene's own hand reaches to, which is in the arm's way.
    fn under(&self, pointer: Pos2) -> Option<Vector3<f64>> {
        let distance = |lane: &usize| self.stage.lenses[*lane].tile.distance_sq_to_pos(pointer);
        let lane = (0..self.stage.lenses.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let (run, normal) = (self.session.runs.get(lane)?, self.stage.orbit.plane.unwrap_or(Vector3::z()));
        let hand = run.setup.hands.first()?;
        let lens = &self.stage.lenses[lane];
        let tapped = self.stage.orbit.plane.is_none().then(|| on_the_arm(run, lens, pointer, hand.radius)).flatten();
        Some(tapped.unwrap_or_else(|| lens.unproject(pointer, &hand.to, Some(normal))))
    }
}

/// Where a pointer that is over the arm meets it. A screen has no depth, and a tap on the arm must not land behind it.
fn on_the_arm(run: &Run, lens: &Lens, pointer: Pos2, within: f64) -> Option<Vector3<f64>> {
    let (mut nearest, mut least) = (None, within);
    for part in run.along_the_arm(10) {
        let beside = lens.unproject(pointer, &part, None);
        if (beside - part).norm() < least {
            (nearest, least) = (Some(beside), (beside - part).norm());
        }
    }
    nearest
}
