//! Panels about an arm's geometry and equations of motion.

mod causes;
mod equations;
mod ik_methods;
mod inverse;
mod jacobian;
mod jog;
mod joints;
mod null_space;
mod numbers;
mod rotation;
mod singularity;
#[cfg(test)]
mod tests;
mod transforms;
mod workspace;

use bevy_egui::egui::{Button, Color32, RichText, Ui, vec2};

use super::PanelView;
use crate::scene::Panel;
use crate::viewer::matrix::fixed;
use crate::viewer::session::Session;
use crate::viewer::theme::bold;
use crate::viewer::units::Unit;
use crate::viewer::widgets::{button, controls};

pub fn make(panel: Panel) -> Option<Box<dyn PanelView>> {
    Some(match panel {
        Panel::Joints => Box::new(joints::Joints),
        Panel::Transforms => Box::<transforms::Transforms>::default(),
        Panel::InverseKinematics => Box::new(inverse::Inverse),
        Panel::IkMethods => Box::<ik_methods::Methods>::default(),
        Panel::NullSpace => Box::<null_space::NullSpace>::default(),
        Panel::Workspace => Box::<workspace::Reach>::default(),
        Panel::Jacobian => Box::<jacobian::Jacobian>::default(),
        Panel::Singularity => Box::<singularity::Singularity>::default(),
        Panel::Rotation => Box::new(rotation::Rotation),
        Panel::Jog => Box::<jog::Jog>::default(),
        Panel::Equations => Box::<equations::Equations>::default(),
        _ => return None,
    })
}

fn verdict(ui: &mut Ui, words: &str, colour: Color32) {
    ui.label(RichText::new(words).font(bold(13.5)).color(colour));
}

/// Offers to put a target at the tip of a scene that has none.
fn no_target(ui: &mut Ui, session: &mut Session) {
    if button(ui, "Put a target at the tip") {
        session.aim(&session.run().now().tip.clone());
    }
}

/// Whether a button is being held down.
fn held(ui: &mut Ui, text: &str, width: f32) -> bool {
    controls(ui, |ui| ui.add(Button::new(text).min_size(vec2(width, 24.0))).is_pointer_button_down_on()) == Some(true)
}

/// Seconds since the last frame, short enough that a slow frame makes no jump.
fn frame_time(ui: &Ui) -> f64 {
    ui.input(|input| input.stable_dt).min(0.08).into()
}

/// An angle or length of fixed width, with a degree sign where it is in degrees.
fn reading(value: f64, unit: Unit) -> String {
    match unit.name {
        "°" => fixed(value * unit.scale, 1) + "°",
        _ => fixed(value, 3),
    }
}

fn angle_unit(session: &Session) -> Unit<'static> {
    Unit::named(if session.degrees { "deg" } else { "rad" })
}

/// The target's place from the first joint, in the coordinates that count.
fn target_from_shoulder(session: &Session) -> Option<String> {
    let target = session.target(session.lane)?;
    let (point, axes) = (target.pose.translation.vector - session.run().shoulder(), target.axes.linear());
    let parts: Vec<_> =
        axes.rows().zip(axes.names()).map(|(row, name)| format!("{name} ={}", fixed(point[row], 3))).collect();
    Some(format!("Target: {} m from the shoulder", parts.join(", ")))
}
