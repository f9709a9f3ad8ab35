//! The parts of a lane that have no shape of their own: springs, dampers, loads, the play in a gear, and a late command.
//! Each is drawn wherever a lane has it.

use std::f64::consts::{PI, TAU};

use bevy_egui::egui::{Align2, FontId, Rect, Shape, pos2, vec2};
use nalgebra::{UnitQuaternion, Vector3};

use crate::kinematics::JointAxis;
use crate::output::short_number;
use crate::viewer::canvas::Canvas;
use crate::viewer::session::{Run, Session};
use crate::viewer::theme::lane_colour;

/// On an arm with more joints than this, only the chosen joint's are drawn.
const MOST_JOINTS: usize = 2;

pub fn mechanisms(canvas: &Canvas, session: &Session) {
    let (run, chosen) = (&session.runs[canvas.lane], session.joint_in(canvas.lane));
    let chain = run.arm.chain();
    for axis in chain.iter().filter(|axis| chain.len() <= MOST_JOINTS || axis.coupling.coordinate == chosen) {
        let joint = Joint { canvas, run, axis, index: axis.coupling.coordinate };
        if axis.slides {
            joint.spring_and_damper();
        } else {
            joint.spiral();
            joint.play();
        }
        joint.load();
    }
    if run.setup.reality.payload > 0.0 {
        let mass = format!("{} kg", short_number(run.setup.reality.payload));
        canvas.label(&run.now().tip, vec2(0.0, 34.0), mass, canvas.theme.text);
    }
    late_command(canvas, run, chosen);
}

struct Joint<'a> {
    canvas: &'a Canvas<'a>,
    run: &'a Run,
    axis: &'a JointAxis,
    index: usize,
}

impl Joint<'_> {
    /// The way that the link points from a joint that turns, or else a way across the axis.
    fn across(&self) -> Vector3<f64> {
        let square =
            |way: Vector3<f64>| (way - self.axis.direction * way.dot(&self.axis.direction)).try_normalize(1e-6);
        let along = (!self.axis.slides).then(|| self.run.now().tip - self.axis.origin);
        along.into_iter().chain([Vector3::z(), Vector3::x()]).find_map(square).unwrap_or_default()
    }

    /// A point at this angle from the link, about the joint.
    fn around(&self, angle: f64, radius: f64) -> Vector3<f64> {
        self.axis.origin + UnitQuaternion::new(self.axis.direction * angle) * self.across() * radius
    }

    /// Both run from the joint's lower stop to the link.
    fn spring_and_damper(&self) {
        let (canvas, joint) = (self.canvas, &self.run.setup.reality.robot.coordinates[self.index]);
        let (unit, stroke) = (0.045 * canvas.size, (2.0, canvas.theme.text));
        let travel = joint.upper - joint.lower;
        if !travel.is_finite() || (joint.spring == 0.0 && joint.damping == 0.0) {
            return;
        }
        let length = self.run.now().state.q[self.index] - joint.lower + 0.05 * travel;
        let at =
            |along: f64, up: f64| self.axis.origin + self.axis.direction * (along - length) + self.across() * up * unit;
        let top = if joint.spring > 0.0 && joint.damping > 0.0 { 5.0 } else { 2.4 };
        for end in [0.0, length] {
            canvas.path([at(end, 0.6), at(end, top + 0.9)], (3.0, canvas.theme.weak));
        }
        if joint.spring > 0.0 {
            let zigzag = (0..=22).map(|k| {
                let side = if (2..21).contains(&k) { f64::from(k % 2) - 0.5 } else { 0.0 };
                at(length * f64::from(k) / 22.0, 2.4 + 1.6 * side)
            });
            canvas.path(zigzag, stroke);
        }
        if joint.damping > 0.0 {
            // The piston slides in its pot as the link moves.
            let (pot, piston) = ([0.3 * length, 0.3 * length + 0.14 * travel], 0.3 * length + 0.12 * length);
            let pot = pot.map(|along| along.min(0.95 * length));
            canvas.path([at(0.0, top), at(pot[0], top)], stroke);
            canvas.path(
                [at(pot[1], top + 0.8), at(pot[0], top + 0.8), at(pot[0], top - 0.8), at(pot[1], top - 0.8)],
                stroke,
            );
            canvas.path([at(piston, top + 0.55), at(piston, top - 0.55)], (4.0, canvas.theme.text));
            canvas.path([at(piston, top), at(length, top)], stroke);
        }
    }

    /// A spring on a joint that turns, or the flex of its gear.
    fn spiral(&self) {
        let reality = &self.run.setup.reality;
        if reality.robot.coordinates[self.index].spring > 0.0 || reality.joints[self.index].flex > 0.0 {
            let turn =
                |k: i32| self.around(TAU * f64::from(k) / 20.0, self.canvas.size * (0.1 + 0.0014 * f64::from(k)));
            self.canvas.path((-60..=0).map(turn), (1.8, self.canvas.theme.text));
        }
    }

    /// A fork on the motor's shaft, as wide as the play, and the link's pin within it.
    fn play(&self) {
        let (canvas, half) = (self.canvas, self.run.setup.reality.joints[self.index].backlash / 2.0);
        // The encoder is on the shaft.
        let Some(reading) = self.run.now().readings.get(self.index).filter(|_| half > 0.0) else { return };
        let shaft = reading - self.run.now().state.q[self.index];
        let (radius, colour) = (0.42 * canvas.size, canvas.theme.belief);
        // The pin has a width of its own.
        let prongs = [shaft - half - 0.07, shaft + half + 0.07];
        let back =
            (0..=8).map(|k| self.around(prongs[0] + (prongs[1] - prongs[0]) * f64::from(k) / 8.0, 0.75 * radius));
        let [first, last] = prongs.map(|angle| self.around(angle, 1.12 * radius));
        canvas.path([first].into_iter().chain(back).chain([last]), (3.0, colour));
        canvas.path([self.axis.origin, self.around(shaft, 0.75 * radius)], (2.0, colour));
        let pin = self.around(0.0, radius);
        canvas.dot(&pin, canvas.points_for(0.06 * radius, &pin), canvas.theme.text);
        canvas.label(&last, vec2(0.0, -16.0), "play", colour);
    }

    fn load(&self) {
        let (canvas, real) = (self.canvas, self.run.setup.reality.joints[self.index]);
        if real.load == 0.0 || self.run.now().t < real.load_at {
            return;
        }
        let load = real.load_since_start(self.run.now().t);
        let (size, way) = (canvas.size, load.signum());
        let (points, unit): (Vec<_>, _) = if self.axis.slides {
            let at = |back: f64| self.axis.origin - self.axis.direction * way * back * size;
            (vec![at(0.36), at(0.09)], "N")
        } else {
            ((-8..=8).map(|k| self.around(way * PI * f64::from(k) / 24.0, 0.24 * size)).collect(), "N·m")
        };
        let head = points.len() * 4 / 5 - 1;
        canvas.path(points[..=head].iter().copied(), (4.0, canvas.theme.bad));
        canvas.arrow(&points[head], &points[points.len() - 1], 4.0, canvas.theme.bad);
        canvas.label(
            &points[0],
            vec2(0.0, 20.0),
            format!("load {} {unit}", short_number(load.abs())),
            canvas.theme.bad,
        );
    }
}

/// The torques that have been commanded and have not yet arrived, on a wire from the controller to the motor.
fn late_command(canvas: &Canvas, run: &Run, joint: usize) {
    let (delay, tile, theme) = (run.setup.reality.joints[joint].delay, canvas.lens.tile, canvas.theme);
    if delay == 0.0 || !canvas.has_words() || !canvas.is_roomy() {
        return;
    }
    let size = vec2((0.45 * tile.width()).clamp(165.0, 200.0), 46.0);
    let card = canvas.free_place(tile.left_bottom() + vec2(8.0 + size.x / 2.0, -8.0 - size.y / 2.0), size);
    let wire = Rect::from_min_max(card.min + vec2(8.0, 4.0), card.max - vec2(8.0, 18.0));
    let largest = run.recent(2.0 + delay, 100).fold(1e-9, |most, row| row.torque[joint].abs().max(most));
    let dot = |row: &crate::sim::Sample| {
        let (along, up) = (((run.now().t - row.t) / delay).min(1.0), (row.torque[joint] / largest).clamp(-1.0, 1.0));
        let at = pos2(wire.left() + wire.width() * along as f32, wire.center().y - wire.height() / 2.0 * up as f32);
        Shape::circle_filled(at, 2.0, lane_colour(canvas.lane))
    };
    let effort = if run.setup.model.robot.slides(joint) { "force" } else { "torque" };
    let words = format!("{effort} on its way: {} ms →", short_number(1e3 * delay));
    let galley = canvas.painter.layout_no_wrap(words, FontId::proportional(11.0), theme.text);
    let corner = Align2::CENTER_BOTTOM.align_size_within_rect(galley.size(), card.shrink(2.0)).min;
    canvas.draw_on_top([
        Shape::rect_filled(card, 5.0, theme.card.gamma_multiply(0.92)),
        Shape::hline(wire.x_range(), wire.center().y, (1.0, theme.weak)),
        Shape::galley(corner, galley, theme.text),
    ]);
    canvas.draw_on_top(run.recent(delay, 16).map(dot));
}
