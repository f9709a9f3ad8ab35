//! A picture of a lane from outside. It shows the true state, for people to look at: no controller or agent is given it.

use glam::Vec3;

use super::Simulation;
use crate::kinematics::Kinematics;
use crate::looks::Set;
use crate::render::{Pinhole, vec3_of};

const LINE_OF_SIGHT: Vec3 = Vec3::new(-0.48, 0.8, -0.36);
/// From the eye to the arm, and half of what is seen there, in lengths of the arm.
const DISTANCE: f32 = 4.0;
const HALF_SEEN: f64 = 1.1;

/// The pixels, row by row from the top left. The camera stands still all through a run.
pub fn picture(simulation: &mut Simulation, set: &Set, size @ [width, height]: [usize; 2]) -> Vec<[u8; 3]> {
    let props = [simulation.props(true), simulation.props(false)].concat();
    let robot = &simulation.setup().model.robot;
    let (arm, reach) = (Kinematics::at(robot, simulation.q()), robot.reach() as f32);
    let shoulder = vec3_of(&arm.chain().first().map(|joint| joint.origin).unwrap_or_default());
    let eye = shoulder.with_z(shoulder.z.max(0.3 * reach)) - LINE_OF_SIGHT * DISTANCE * reach;
    let fov = 2.0 * (HALF_SEEN / f64::from(DISTANCE) * height as f64 / width.min(height) as f64).atan();
    set.picture(Pinhole::new(eye, LINE_OF_SIGHT, Vec3::Z, fov, size), &arm, &props).colours
}
