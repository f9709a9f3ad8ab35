//! A cloud of the points that the tip can reach, with those that it can reach at every orientation picked out.

use bevy_egui::egui::{Mesh, Rect, Vec2};
use nalgebra::Vector3;

use super::OverlayView;
use crate::kinematics::{Axes, Workspace};
use crate::platform::pause;
use crate::viewer::background::Job;
use crate::viewer::canvas::Canvas;
use crate::viewer::session::Session;

const POINTS: usize = 4000;

/// The cloud's first few points, which change if the arm does, and the axes that count.
type Key = (Vec<Vector3<f64>>, Axes);

#[derive(Default)]
pub struct Cloud {
    reachable: Option<(Key, Vec<Vector3<f64>>)>,
    /// Each point takes up to 72 solves, so these come later.
    dexterous: Option<(Key, Vec<Vector3<f64>>)>,
    job: Job<Key, Vec<Vector3<f64>>>,
}

impl OverlayView for Cloud {
    fn draw(&mut self, canvas: &Canvas, session: &mut Session) {
        let model = &session.runs[canvas.lane].setup.model;
        let cloud = |count| Workspace::cloud(&model.robot, 0).take(count).collect::<Vec<_>>();
        let key = (cloud(8), model.counted_axes());
        self.reachable.take_if(|(old, _)| *old != key);
        let (_, reachable) = self.reachable.get_or_insert_with(|| (key.clone(), cloud(POINTS)));

        self.dexterous.take_if(|(old, _)| *old != key);
        if let Some(Ok(points)) = self.job.take(canvas.painter.ctx(), &key) {
            self.dexterous = Some((key, points));
        } else if self.dexterous.is_none() && self.job.share().is_none() {
            let (mut workspace, points) = (Workspace::new(&model.robot, key.1), reachable.clone());
            self.job.start(key, async move |_| {
                let mut dexterous = Vec::new();
                for point in points {
                    dexterous.extend(workspace.is_dexterous(&point).then_some(point));
                    pause().await;
                }
                Ok(dexterous)
            });
            canvas.painter.ctx().request_repaint();
        }

        let (mut dots, dexterous) = (Mesh::default(), self.dexterous.as_ref().map_or(&[][..], |(_, points)| points));
        for (points, size, colour) in
            [(&reachable[..], 2.0, canvas.theme.accent.gamma_multiply(0.85)), (dexterous, 3.0, canvas.theme.belief)]
        {
            for at in points.iter().filter_map(|point| canvas.lens.project(point)) {
                dots.add_colored_rect(Rect::from_center_size(at, Vec2::splat(size)), colour);
            }
        }
        canvas.painter.add(dots);
    }
}
