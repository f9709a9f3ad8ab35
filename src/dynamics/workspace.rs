//! A robot's tree, and the working space that the recursions reuse from call to call.

use nalgebra::{DMatrix, Vector3};

use super::spatial::{ArticulatedInertia, Placement, RigidInertia, Spatial};
use super::tree::Tree;
use crate::robot::Robot;

/// The rigid-body terms of τ = M(q)·a + C(q, v)·v + g(q). Damping, friction, springs and rotors are not among them.
///
/// It keeps its own working space, so only [`coriolis_matrix`](Self::coriolis_matrix) allocates. Every slice has one
/// value for each joint, or the call panics.
///
/// ```
/// # fn main() -> armlab::Result<()> {
/// let robot = armlab::Robot::load("ur5")?;
/// let mut dynamics = armlab::Dynamics::new(&robot, [0.0, 0.0, -9.81].into());
/// let (q, at_rest) = ([0.5; 6], [0.0; 6]);
///
/// // Under the torque that balances gravity, the arm does not move.
/// let (mut tau, mut a) = ([0.0; 6], [0.0; 6]);
/// dynamics.gravity(&q, &mut tau);
/// dynamics.forward(&q, &at_rest, &tau, &mut a);
/// assert!(a.iter().all(|a| a.abs() < 1e-9));
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug)]
pub struct Dynamics {
    pub(super) tree: Tree,
    // Working space, with an entry for each body.
    pub(super) motions: Vec<BodyMotion>,
    pub(super) inertias: Vec<ArticulatedInertia>,
    pub(super) composites: Vec<RigidInertia>,
    pub(super) scratch: ForwardScratch,
}

/// What the recursions know about one body, in its own frame.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BodyMotion {
    pub parent_from_body: Placement,
    pub velocity: Spatial,
    pub acceleration: Spatial,
    /// The force that its joint passes to it.
    pub force: Spatial,
    /// The potential energy of a kilogram at its origin.
    pub level: f64,
}

#[derive(Clone, Debug)]
pub(super) struct ForwardScratch {
    pub zeros: Vec<f64>,
    pub responses: Vec<Response>,
    /// Empty unless there are mimic joints.
    pub mass: DMatrix<f64>,
}

/// How a joint accelerates when its parent does: Featherstone's D⁻¹·u and U·D⁻¹.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Response {
    pub u_over_d: f64,
    pub big_u_over_d: Spatial,
}

impl Dynamics {
    /// `gravity` is in world axes, in m/s².
    pub fn new(robot: &Robot, gravity: Vector3<f64>) -> Self {
        let tree = Tree::new(robot, gravity);
        let count = tree.bodies.len();
        let size = if tree.has_mimics() { tree.dof } else { 0 };
        Self {
            motions: vec![BodyMotion::default(); count],
            inertias: vec![ArticulatedInertia::default(); count],
            composites: vec![RigidInertia::default(); count],
            scratch: ForwardScratch {
                zeros: vec![0.0; tree.dof],
                responses: vec![Response::default(); count],
                mass: DMatrix::zeros(size, size),
            },
            tree,
        }
    }
}
