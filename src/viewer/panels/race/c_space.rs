//! The configuration space of the first two joints: a point for each pose, coloured by what the arm would hit there.

use std::f64::consts::PI;

use bevy_egui::egui::{Color32, Mesh, Shape, Ui};
use egui_plot::{Line, MarkerShape, PlotPoint, PlotTransform, PlotUi, Points};
use nalgebra::Vector3;

use crate::kinematics::ik::{Solver, Target};
use crate::planning::{Capsule, Space};
use crate::scene::{Setup, Work};
use crate::viewer::canvas::Canvas;
use crate::viewer::overlays::skeleton;
use crate::viewer::panels::PanelView;
use crate::viewer::plots;
use crate::viewer::session::Session;
use crate::viewer::theme::{Theme, lane_colour};
use crate::viewer::widgets::hint;

const CELLS: usize = 110;
/// While a hand moves, this many rows of the map are brought up to date in a frame.
const ROWS_A_FRAME: usize = CELLS / 4;

#[derive(Default)]
pub struct ConfigurationSpace {
    map: Option<Map>,
    dragging: bool,
}

struct Map {
    /// The revision, lane and theme that it was made for.
    of: (u64, usize, bool),
    space: Space,
    solver: Solver,
    /// The lowest and highest value of each of the two joints.
    ranges: [[f64; 2]; 2],
    /// By rows, from the top.
    cells: Vec<[Color32; CELLS]>,
    /// The time that each row shows, and the next to be drawn again.
    drawn_at: Vec<f64>,
    next_row: usize,
    /// With no target: every other pose of a two-joint arm that puts the tip where it now is.
    twins: Vec<Vec<f64>>,
    /// The poses that reach the target, and whether each is free.
    solutions: Vec<(Vec<f64>, bool)>,
}

impl Map {
    fn new(of: (u64, usize, bool), setup: &Setup) -> Self {
        let robot = &setup.model.robot;
        let range = |i: usize| {
            let joint = &robot.coordinates[i];
            let middle = if (joint.lower + joint.upper).is_finite() { (joint.lower + joint.upper) / 2.0 } else { 0.0 };
            let half =
                (joint.upper - middle).clamp(0.01, if joint.upper - joint.lower > 3.0 * PI { PI } else { 1.5 * PI });
            [middle - half, middle + half]
        };
        let goals = goals(setup).iter().chain([&setup.model.start]);
        Self {
            of,
            space: Space::new(robot, &goals.map(Vec::as_slice).collect::<Vec<_>>()),
            solver: Solver::new(robot),
            ranges: [range(0), range(1)],
            cells: vec![[Color32::TRANSPARENT; CELLS]; CELLS],
            drawn_at: vec![f64::NAN; CELLS],
            next_row: 0,
            twins: Vec::new(),
            solutions: Vec::new(),
        }
    }

    /// Any further joints stay where they now are.
    fn refresh(&mut self, session: &Session, theme: Theme, all: bool) {
        let run = session.run();
        let (now, mut q) = (run.now(), run.now().state.q.clone());
        let hands: Vec<Capsule> = now.hands.iter().flatten().flat_map(|limb| limb.capsules()).collect();
        let time = if hands.is_empty() && q.len() == 2 { 0.0 } else { now.t };
        let at = |[low, high]: [f64; 2], cell: usize| low + (high - low) * (cell as f64 + 0.5) / CELLS as f64;
        for _ in 0..if all { CELLS } else { ROWS_A_FRAME } {
            let row = self.next_row;
            self.next_row = (row + 1) % CELLS;
            if std::mem::replace(&mut self.drawn_at[row], time) == time {
                continue;
            }
            for column in 0..CELLS {
                (q[0], q[1]) = (at(self.ranges[0], column), at(self.ranges[1], CELLS - 1 - row));
                self.space.place(&q);
                let (hand, obstacle) =
                    (self.space.gap_to_hands(&hands), self.space.gap_to_obstacles(&run.setup.obstacles));
                let (gap, colour) = if hand < obstacle { (hand, theme.bad) } else { (obstacle, theme.weak) };
                self.cells[row][column] = match gap {
                    ..0.0 => colour.gamma_multiply(0.85),
                    _ if self.space.own_overlap() > 0.0 => theme.accent.gamma_multiply(0.25),
                    _ if gap < run.setup.agent.margin.0 => colour.gamma_multiply(0.3),
                    _ => Color32::TRANSPARENT,
                };
            }
        }
        let target = session.solution(session.lane);
        self.solutions.clear();
        for q in target.iter().flat_map(|found| &found.solutions) {
            self.space.place(q);
            let gap = self.space.gap_to_hands(&hands).min(self.space.gap_to_obstacles(&run.setup.obstacles));
            self.solutions.push((q.clone(), gap >= 0.0 && self.space.own_overlap() <= 0.0));
        }
        if q.len() == 2 && target.is_none() {
            self.twins = self.solver.solve_all(&Target::position(now.tip), &now.state.q).solutions;
            self.twins.retain(|twin| twin.iter().zip(&now.state.q).any(|(a, b)| (a - b).abs() > 1e-3));
        }
    }

    /// A rectangle for each run of one colour. A texture would not be ready in the frame that it changes in.
    fn regions(&self, transform: &PlotTransform, scale: [f64; 2]) -> Mesh {
        let at = |axis: usize, cell: usize| {
            let [low, high] = self.ranges[axis];
            (low + (high - low) * cell as f64 / CELLS as f64) * scale[axis]
        };
        let mut mesh = Mesh::default();
        for (row, cells) in self.cells.iter().enumerate() {
            let mut column = 0;
            for run in cells.chunk_by(|a, b| a == b) {
                let from = PlotPoint::new(at(0, column), at(1, CELLS - row));
                column += run.len();
                let to = PlotPoint::new(at(0, column), at(1, CELLS - row - 1));
                if run[0] != Color32::TRANSPARENT {
                    mesh.add_colored_rect(transform.rect_from_values(&from, &to), run[0]);
                }
            }
        }
        mesh
    }

    fn plot(&self, plot: &mut PlotUi, session: &Session, scale: [f64; 2], theme: Theme) {
        let (run, colour) = (session.run(), lane_colour(session.lane));
        let points = |poses: &mut dyn Iterator<Item = &Vec<f64>>| {
            poses.map(|q| [q[0] * scale[0], q[1] * scale[1]]).collect::<Vec<_>>()
        };
        let [x, y] = [0, 1].map(|i| self.ranges[i].map(|end| end * scale[i]));
        plot.set_plot_bounds_x(x[0]..=x[1]);
        plot.set_plot_bounds_y(y[0]..=y[1]);
        plot.line(
            Line::new("", points(&mut run.recent(3.0, 200).map(|sample| &sample.state.q)))
                .color(colour.gamma_multiply(0.4)),
        );
        if run.report().agent.is_some() {
            plot.line(Line::new("", points(&mut run.report().description.path.iter())).color(colour).width(2.0));
        }
        plot.points(Points::new("", points(&mut goals(&run.setup).iter())).color(theme.good).radius(5.0));
        for (q, is_free) in &self.solutions {
            let mark = Points::new("", points(&mut [q].into_iter())).shape(MarkerShape::Diamond).radius(7.0);
            plot.points(mark.color(theme.text).filled(*is_free));
        }
        plot.points(Points::new("", points(&mut self.twins.iter())).color(theme.text).filled(false).radius(5.0));
        plot.points(Points::new("", points(&mut [&run.now().state.q].into_iter())).color(colour).radius(7.0));
    }
}

fn goals(setup: &Setup) -> &[Vec<f64>] {
    match &setup.work {
        Work::Shuttle(shuttle) => &shuttle.goals,
        Work::Task(_) => &[],
    }
}

impl ConfigurationSpace {
    /// The run waits at its start while the pose is held, and sets off from there once it is let go.
    fn pose(&mut self, session: &mut Session, mut q: Vec<f64>) {
        let joints = &session.run().setup.model.robot.coordinates;
        q.iter_mut().zip(joints).for_each(|(q, joint)| *q = ((*q * 1e3).round() / 1e3).clamp(joint.lower, joint.upper));
        if !std::mem::replace(&mut self.dragging, true) {
            session.restart();
        }
        session.seek(0.0);
        if q != session.run().setup.model.start {
            session.set_in_force("robot.start", q);
        }
    }
}

impl PanelView for ConfigurationSpace {
    fn title(&self) -> &'static str {
        "Configuration space"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let (theme, robot) = (Theme::of(ui.ctx()), &session.run().setup.model.robot);
        let [first, second, ..] = &robot.coordinates[..] else {
            ui.weak("This needs an arm with two joints or more.");
            self.map = None;
            return;
        };
        let of = (session.revision, session.lane, theme.dark);
        let stale = self.map.take_if(|map| map.of != of).is_some() || self.map.is_none();
        let map = self.map.get_or_insert_with(|| Map::new(of, &session.run().setup));
        map.refresh(session, theme, stale || !session.playback.playing);

        let units = [0, 1].map(|joint| session.units(joint).position);
        let frame = plots::frame(ui, "configuration space")
            .height(plots::height(ui, 285.0))
            .show_x(false)
            .show_y(false)
            .show_background(false);
        let [card, regions] = [(); 2].map(|()| ui.painter().add(Shape::Noop));
        let frame = frame
            .x_axis_label(format!("{} ({})", first.name, units[0].name))
            .y_axis_label(format!("{} ({})", second.name, units[1].name));
        let shown = frame.show(ui, |plot| {
            map.plot(plot, session, units.map(|unit| unit.scale), theme);
            plot.pointer_coordinate().filter(|_| plot.response().is_pointer_button_down_on())
        });
        ui.painter().set(card, Shape::rect_filled(*shown.transform.frame(), 2.0, theme.card));
        ui.painter().set(regions, map.regions(&shown.transform, units.map(|unit| unit.scale)));
        let other = match session.target(session.lane) {
            Some(_) => "◆ at the target (◇ forbidden)",
            None => "○ its other elbow",
        };
        ui.horizontal_wrapped(|ui| {
            let keys = [("● the arm", theme.lane_text(session.lane)), (other, theme.text), ("● goals", theme.good)];
            let regions =
                [("■ hits a hand", theme.bad), ("■ an obstacle", theme.weak), ("■ the floor or itself", theme.accent)];
            for (words, colour) in keys.into_iter().chain(regions) {
                ui.colored_label(colour, words.replace(' ', "\u{a0}"));
            }
        });
        hint(ui, "Drag here, or drag the tip, to pose the arm.");

        if let Some(point) = shown.inner {
            let mut q = session.run().now().state.q.clone();
            (q[0], q[1]) = (point.x / units[0].scale, point.y / units[1].scale);
            self.pose(session, q);
        } else if self.dragging && !ui.input(|input| input.pointer.any_down()) {
            self.dragging = false;
            session.restart();
        }
    }

    fn draw(&mut self, canvas: &Canvas, session: &mut Session) {
        let Some(map) = self.map.as_mut().filter(|map| map.of.1 == canvas.lane) else { return };
        let run = session.run();
        let mut arm = run.arm.clone();
        for twin in map.twins.iter().filter(|twin| twin.len() == run.now().state.q.len()) {
            arm.update(twin);
            canvas.dashed(skeleton(&run.setup.model.robot, &arm), (1.3, canvas.theme.text.gamma_multiply(0.6)));
        }
        let dragged: Option<Vector3<f64>> = canvas.drag("pose", &run.now().tip, 16.0, "Drag to pose the arm");
        if let Some(to) = dragged.filter(|_| map.of.0 == session.revision) {
            let q = map.solver.solve(&Target::position(to), &run.now().state.q).q;
            self.pose(session, q);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    #[test]
    fn the_map_has_regions_and_both_of_the_targets_solutions_and_one_can_be_forbidden() {
        let theme = Theme::of(&bevy_egui::egui::Context::default());
        let mut session = Session::new(Scene::load("c_space").unwrap()).unwrap();
        let free = |session: &Session| {
            let mut map = Map::new((0, 0, true), &session.run().setup);
            map.refresh(session, theme, true);
            assert!(map.cells.iter().flatten().filter(|cell| **cell != Color32::TRANSPARENT).count() > CELLS);
            map.solutions.iter().filter(|(_, is_free)| *is_free).count() * 10 + map.solutions.len()
        };
        assert_eq!(free(&session), 22, "two of two");
        session.aim(&Vector3::new(1.1, 0.0, 3.25));
        assert_eq!(free(&session), 12, "one of two");
    }
}
