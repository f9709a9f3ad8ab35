//! What can be dragged in any scene: hands, obstacles, an episode's objects, a target, and the arm itself.

use bevy_egui::egui::vec2;
use nalgebra::Vector3;

use crate::output::short_number;
use crate::planning::Obstacle;
use crate::scene::Engine;
use crate::viewer::canvas::Canvas;
use crate::viewer::session::{Handle, Session};

/// The radius of an object's handle, in points.
const OBJECT: f32 = 18.0;

/// Later handles are on top of earlier ones.
pub fn show(canvas: &Canvas, session: &mut Session) {
    obstacles(canvas, session);
    objects(canvas, session);
    push(canvas, session);
    let now = session.runs[canvas.lane].now().clone();
    if let Some(to) = now.target.and_then(|target| canvas.drag(Handle::Target, &target, 14.0, "Drag the target")) {
        session.steer(Handle::Target, to);
    }
    for (index, hand) in now.hands.iter().enumerate() {
        let Some(hand) = hand else { continue };
        let radius = canvas.points_for(hand.radius, &hand.centre);
        let (ball, hint) = ((&hand.centre, hand.radius), "Drag the hand: it moves in every lane");
        if let Some(to) = canvas.drag_over_the_desk(Handle::Hand(index), ball, &now.objects, hint) {
            // It shows through the arm, should the hand go behind that.
            canvas.ring(&hand.centre, radius, (2.0, canvas.theme.text));
            session.steer(Handle::Hand(index), to);
        }
    }
}

fn obstacles(canvas: &Canvas, session: &mut Session) {
    for (index, obstacle) in session.runs[canvas.lane].setup.obstacles.clone().into_iter().enumerate() {
        let (centre, radius) = match obstacle {
            Obstacle::Ball(ball) => (ball.centre, ball.radius),
            Obstacle::Box { centre, size } => (centre, size.min() / 2.0),
            Obstacle::Scenery { .. } => continue,
        };
        if let Some(to) =
            canvas.drag(("obstacle", index), &centre, canvas.points_for(radius, &centre), "Drag the obstacle")
        {
            let to = to.map(|x| (x * 1e3).round() / 1e3);
            if to != centre {
                session.lane = canvas.lane;
                session.set_in_force(&format!("obstacle.{index}.at"), to.as_slice().to_vec());
            }
        }
    }
}

/// A ring stays where each object of an episode started, and moves that start over the desk.
fn objects(canvas: &Canvas, session: &mut Session) {
    let run = &session.runs[canvas.lane];
    let Some(first) = run.history.rows.front().filter(|row| run.setup.work.is_episodic() && row.sample.t == 0.0) else {
        return;
    };
    let middles = run.setup.objects.iter().map(|object| object.world_from_object.translation.vector);
    for (index, (start, middle)) in
        Vec::from_iter(first.sample.objects.iter().copied().zip(middles)).into_iter().enumerate()
    {
        canvas.ring(&start, OBJECT, (1.5, canvas.theme.accent));
        if canvas.is_roomy() && (session.runs[canvas.lane].now().objects[index] - start).norm() > 0.03 {
            canvas.label(&start, vec2(0.0, OBJECT + 10.0), "start", canvas.theme.accent);
        }
        let hint = "Drag where it starts";
        if let Some(pointer) = canvas.grab(&format!("object {index}"), &start, OBJECT, hint) {
            // The seed puts it as far from the middle of its spread as before.
            let to = middle + canvas.lens.unproject(pointer, &start, Some(Vector3::z())) - start;
            if (to - middle).norm() > 1e-3 {
                session.lane = canvas.lane;
                let rounded = [(to.x * 1e3).round() / 1e3, (to.y * 1e3).round() / 1e3, middle.z];
                session.set_in_force(&format!("object.{index}.at"), rounded.to_vec());
            }
        }
    }
}

/// Dragging the tip pulls on it with a spring: across the whole scene, by about the arm's own weight.
fn push(canvas: &Canvas, session: &mut Session) {
    let run = &session.runs[canvas.lane];
    if run.setup.engine == Engine::Kinematic || session.taught_lane() == Some(canvas.lane) {
        return;
    }
    let (tip, force) = (run.now().tip, run.now().push);
    let mass: f64 = run.setup.model.robot.bodies().iter().skip(1).map(|body| body.inertia.mass).sum();
    let stiffness = 9.81 * mass.max(1e-3) / canvas.size;
    if force.norm() > 0.0 {
        let end = tip + force / stiffness;
        canvas.arrow(&tip, &end, 3.0, canvas.theme.bad);
        canvas.label(
            &end,
            vec2(0.0, -16.0),
            format!("{} N", short_number((force.norm() * 10.0).round() / 10.0)),
            canvas.theme.bad,
        );
    }
    if let Some(to) = canvas.drag(Handle::Push, &tip, 16.0, "Drag to push the arm, in every lane") {
        session.steer(Handle::Push, (to - tip) * stiffness);
    }
}
