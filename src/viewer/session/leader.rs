//! Leading an arm by its tip: from the way that a pointer went, to joint commands at a steady speed.

use std::collections::VecDeque;

use nalgebra::{Isometry3, Matrix6, Vector3, Vector6};

use crate::kinematics::{Kinematics, plane_of};
use crate::scene::Setup;

/// The tip's speed, in reaches of the arm a second.
const SPEED: f64 = 0.4;
/// A point that is nearer to the last than this share of the reach is a tremor.
const FINEST: f64 = 0.005;
/// The tip keeps this share of the reach above a floor.
const LOWEST: f64 = 0.015;
/// A radian of tilt counts as this share of the reach.
const TILT: f64 = 0.04;
const DAMPING: f64 = 0.01;
/// The seconds that the arm stands for, while its gripper opens or closes.
const STROKE: f64 = 0.5;

enum Leg {
    To(Vector3<f64>),
    /// The gripper's joint and its goal, and the seconds that are left.
    Grip(usize, f64, f64),
}

/// It knows only the model, and what it has commanded.
pub struct Leader {
    /// The newest command.
    pub q: Vec<f64>,
    /// The normal of a planar arm's plane.
    pub plane: Option<Vector3<f64>>,
    arm: Kinematics,
    /// Where the tip is wanted now, and the way that it has still to go.
    wanted: Isometry3<f64>,
    way: VecDeque<Leg>,
    shoulder: Vector3<f64>,
    reach: f64,
    floor: f64,
    /// Of each joint.
    range: Vec<(f64, f64)>,
    top_speeds: Vec<f64>,
}

impl Leader {
    pub fn new(setup: &Setup, q: Vec<f64>) -> Self {
        let robot = &setup.model.robot;
        let arm = Kinematics::at(robot, &q);
        let (wanted, reach) = (arm.world_from_tip(), robot.reach());
        Self {
            q,
            plane: plane_of(robot),
            wanted,
            way: VecDeque::new(),
            shoulder: arm.chain().first().map_or_else(Vector3::zeros, |joint| joint.origin),
            arm,
            reach,
            floor: if setup.floor { (LOWEST * reach).min(wanted.translation.z) } else { f64::MIN },
            range: robot.coordinates.iter().map(|joint| (joint.lower, joint.upper)).collect(),
            top_speeds: setup.top_speeds(),
        }
    }

    /// From where the tip is wanted now, to where it was last sent.
    pub fn way_ahead(&self) -> impl Iterator<Item = Vector3<f64>> {
        let points = self.way.iter().filter_map(|leg| if let Leg::To(point) = leg { Some(*point) } else { None });
        [self.wanted.translation.vector].into_iter().chain(points)
    }

    pub fn destination(&self) -> Vector3<f64> {
        self.way_ahead().last().unwrap_or_default()
    }

    pub fn send_tip(&mut self, to: Vector3<f64>) {
        let mut to = self.shoulder + (to - self.shoulder).cap_magnitude(self.reach);
        to.z = to.z.max(self.floor);
        if (to - self.destination()).norm() > FINEST * self.reach {
            self.way.push_back(Leg::To(to));
        }
    }

    pub fn stop(&mut self) {
        self.way.clear();
    }

    /// Once the tip has got to where it was sent, the gripper goes to whichever of its `ends` it is further from.
    pub fn toggle_gripper(&mut self, joint: usize, ends: [f64; 2]) {
        let sent = self.way.iter().rev().find_map(|leg| if let Leg::Grip(_, to, _) = leg { Some(*to) } else { None });
        let [a, b] = ends.map(|end| (end - sent.unwrap_or(self.q[joint])).abs());
        self.way.push_back(Leg::Grip(joint, if a > b { ends[0] } else { ends[1] }, STROKE));
    }

    /// Whether there is enough to do to fill a step of `dt`. Waiting for that keeps the speed steady, however slowly the
    /// pointer moves.
    pub fn can_fill(&self, dt: f64) -> bool {
        let length: f64 = self.way_ahead().zip(self.way_ahead().skip(1)).map(|(a, b)| (b - a).norm()).sum();
        length >= SPEED * self.reach * dt || self.way.iter().any(|leg| matches!(leg, Leg::Grip(..)))
    }

    pub fn has_arrived(&self) -> bool {
        self.way.is_empty()
    }

    /// Moves the command on by `dt`.
    pub fn step(&mut self, dt: f64) {
        if let Some(Leg::Grip(joint, to, left)) = self.way.front_mut() {
            // The jaws move in the first half of the time, and settle in the second.
            self.q[*joint] += (*to - self.q[*joint]) * dt / (*left - STROKE / 2.0).max(dt);
            *left -= dt;
            if *left < dt / 2.0 {
                self.way.pop_front();
            }
            return;
        }
        let mut left = SPEED * self.reach * dt;
        while let Some(Leg::To(point)) = self.way.front() {
            let gap = point - self.wanted.translation.vector;
            self.wanted.translation.vector += gap.cap_magnitude(left);
            if gap.norm() > left {
                break;
            }
            left -= gap.norm();
            self.way.pop_front();
        }
        self.follow(dt);
    }

    /// Damped least squares, Δq = Jᵀ(JJᵀ + λ²I)⁻¹·e, in which the tool's tilt counts a little and its heading not at all.
    /// The whole step is then shrunk until no joint is too fast.
    fn follow(&mut self, dt: f64) {
        let tilt = if self.plane.is_some() { 0.0 } else { TILT * self.reach };
        let weights = Matrix6::from_diagonal(&Vector6::new(1.0, 1.0, 1.0, tilt, tilt, 0.0));
        let mut q = self.q.clone();
        for _ in 0..4 {
            self.arm.update(&q);
            let now = self.arm.world_from_tip();
            // The tilt is that of the axis of the tool that was upright at first.
            let upright = now.rotation * self.wanted.rotation.inverse() * Vector3::z();
            let (gap, turn) = (self.wanted.translation.vector - now.translation.vector, upright.cross(&Vector3::z()));
            let gap = gap.cap_magnitude(SPEED * self.reach * dt);
            let error = weights * Vector6::new(gap.x, gap.y, gap.z, turn.x, turn.y, 0.0);
            let jacobian = weights * self.arm.jacobian();
            let damped = &jacobian * jacobian.transpose() + Matrix6::identity() * (DAMPING * self.reach).powi(2);
            let Some(damped) = damped.cholesky() else { return };
            let change = jacobian.transpose() * damped.solve(&error);
            for (joint, &(lower, upper)) in self.range.iter().enumerate() {
                q[joint] = (q[joint] + change[joint]).clamp(lower, upper);
            }
        }
        let excess = |joint: usize| (q[joint] - self.q[joint]).abs() / (self.top_speeds[joint] * dt);
        let excess = (0..q.len()).map(excess).fold(1.0, f64::max);
        for (command, q) in self.q.iter_mut().zip(q) {
            *command += (q - *command) / excess;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::scene::Scene;

    #[test]
    fn the_tip_goes_where_it_is_sent_and_no_joint_is_ever_too_fast_or_out_of_range() {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        for name in ["cube", "tracking"] {
            let setup = Scene::load(name).unwrap().setup(0, &[]).unwrap();
            let mut leader = Leader::new(&setup, setup.model.start.clone());
            let (start, reach) = (leader.destination(), leader.reach);
            // First to a point that it can reach, and then to any.
            let near = start + 0.1 * (leader.shoulder - start);
            for (turn, size) in [0.0, 0.3, 1.0, 50.0].into_iter().enumerate() {
                leader.send_tip(near + size * reach * Vector3::from_fn(|_, _| rng.random_range(-1.0..1.0)));
                while !leader.has_arrived() {
                    let before = leader.q.clone();
                    leader.step(0.05);
                    for (joint, q) in leader.q.iter().enumerate() {
                        assert!((q - before[joint]).abs() <= 0.05 * leader.top_speeds[joint] + 1e-12);
                        assert!((leader.range[joint].0..=leader.range[joint].1).contains(q));
                    }
                }
                let tip = Kinematics::at(&setup.model.robot, &leader.q).world_from_tip().translation.vector;
                assert!(turn > 0 || (tip - near).norm() < 0.005 * reach, "{name}: {tip} for {near}");
            }
        }
    }
}
