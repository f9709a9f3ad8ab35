//! From where the masses are to M, C and g, by the Euler–Lagrange equation: τ = d/dt(∂L/∂q̇) − ∂L/∂q.

use nalgebra::{Matrix3, Vector3};

use super::expression::{Expression, Matrix, Vector, apply, compose, cross, dot, plus, scaled, transposed};
use super::parameters::{Parameters, matrix, vector};
use super::symbol::Symbol::{self, Acceleration, Position, Velocity};
use super::wave::{MOST_ANGLES, Wave};
use crate::input::{Error, Result};
use crate::platform::pause;
use crate::robot::{Body, Coupling, JointKind, Robot};

pub const MOST_JOINTS: usize = MOST_ANGLES;
/// With mimic joints. Each hinge in a row makes five times as many terms.
const LONGEST_CHAIN: usize = MOST_JOINTS + 1;
const MOST_BODIES: usize = 32;
const LARGEST_RATIO: f64 = 1e4;

/// The rigid bodies' terms: no friction, springs or rotors.
pub struct Derivation {
    pub robot: String,
    pub joints: Vec<String>,
    /// The letters that stand for the robot's numbers. There are none unless it is a planar arm.
    pub parameters: Vec<(Symbol, f64)>,
    /// Each body's centre of mass, in the world's axes, from the first joint. The base is left out.
    pub centres: Vec<Vector>,
    /// T
    pub kinetic: Expression,
    /// V
    pub potential: Expression,
    /// L = T − V
    pub lagrangian: Expression,
    /// ∂L/∂q̇, d/dt of that, ∂L/∂q and τ, for each joint.
    pub momentum: Vec<Expression>,
    pub momentum_rate: Vec<Expression>,
    pub slope: Vec<Expression>,
    pub torque: Vec<Expression>,
    /// M and C by rows, and g.
    pub mass: Vec<Vec<Expression>>,
    pub coriolis: Vec<Vec<Expression>>,
    pub gravity: Vec<Expression>,
}

/// Where a body is, in the world's axes, and how it moves, in its own: there its velocity has far fewer terms.
struct Motion {
    rotation: Matrix,
    origin: Vector,
    angular: Vector,
    linear: Vector,
}

impl Derivation {
    pub async fn new(robot: &Robot, gravity: Vector3<f64>) -> Result<Self> {
        let bodies = robot.bodies();
        refuse_large(robot, &bodies)?;
        let mut parameters = Parameters::new(robot, &bodies);
        let gravity = parameters.vector(Symbol::Gravity, &gravity);

        // T = Σ ½·m·|v|² + ½·ωᵀ·I·ω and V = −Σ m·gravity·centre
        let (mut kinetic, mut potential, mut centres) = (Expression::default(), Expression::default(), Vec::new());
        for (index, motion) in motions(robot, &bodies, &mut parameters).iter().enumerate().skip(1) {
            let mass = parameters.mass(index, &bodies[index]);
            let inertia = parameters.inertia(index, &bodies[index]);
            let centre = parameters.vector(Symbol::Centre(index), &bodies[index].inertia.centre);
            let place = plus(&motion.origin, &apply(&motion.rotation, &centre));
            let velocity = plus(&motion.linear, &cross(&motion.angular, &centre));
            let twice = &mass * &dot(&velocity, &velocity) + &dot(&motion.angular, &apply(&inertia, &motion.angular));
            kinetic = kinetic + &(&twice * 0.5);
            potential = potential - &(&mass * &dot(&gravity, &place));
            centres.push(place);
            pause().await;
        }

        let n = robot.dof();
        let lagrangian = kinetic.clone() - &potential;
        let momentum: Vec<_> = (0..n).map(|i| lagrangian.derivative(Velocity(i))).collect();
        let momentum_rate: Vec<_> = momentum.iter().map(|momentum| time_derivative(momentum, n)).collect();
        let slope: Vec<_> = (0..n).map(|i| lagrangian.derivative(Position(i))).collect();
        let torque = (0..n).map(|i| momentum_rate[i].clone() - &slope[i]).collect();
        pause().await;

        let row = |momentum: &Expression| (0..n).map(|j| momentum.derivative(Velocity(j))).collect();
        let mass: Vec<Vec<_>> = momentum.iter().map(row).collect();
        let mut coriolis = Vec::new();
        for i in 0..n {
            coriolis.push((0..n).map(|j| christoffel_sum(&mass, i, j)).collect());
            pause().await;
        }
        parameters.values.sort_by_key(|(symbol, _)| *symbol);
        Ok(Self {
            robot: robot.name.clone(),
            joints: robot.joint_names().map(str::to_owned).collect(),
            parameters: parameters.values,
            gravity: (0..n).map(|i| potential.derivative(Position(i))).collect(),
            centres,
            kinetic,
            potential,
            lagrangian,
            momentum,
            momentum_rate,
            slope,
            torque,
            mass,
            coriolis,
        })
    }
}

/// The chain rule: d/dt = Σ q̇·∂/∂q + q̈·∂/∂q̇.
fn time_derivative(of: &Expression, joints: usize) -> Expression {
    let links = (0..joints).flat_map(|i| [(Position(i), Velocity(i)), (Velocity(i), Acceleration(i))]);
    links.map(|(symbol, its_rate)| &of.derivative(symbol) * &Expression::symbol(its_rate)).sum()
}

/// Cᵢⱼ = Σₖ ½·(∂Mᵢⱼ/∂qₖ + ∂Mᵢₖ/∂qⱼ − ∂Mⱼₖ/∂qᵢ)·q̇ₖ
fn christoffel_sum(mass: &[Vec<Expression>], i: usize, j: usize) -> Expression {
    let slope = |row: usize, column: usize, by: usize| mass[row][column].derivative(Position(by));
    let term = |k: usize| {
        let twice = slope(i, j, k) + &slope(i, k, j) - &slope(j, k, i);
        &(&twice * 0.5) * &Expression::symbol(Velocity(k))
    };
    (0..mass.len()).map(term).sum()
}

/// Each body's motion from its parent's, from the base outwards.
fn motions(robot: &Robot, bodies: &[Body], parameters: &mut Parameters) -> Vec<Motion> {
    let rotation_of = |body: &Body| body.parent_from_joint.rotation.to_rotation_matrix().into_inner();
    let first_joint = bodies[1].parent_from_joint.translation.vector;
    let (origin, angular, linear) = Default::default();
    let mut motions = vec![Motion { rotation: matrix(&rotation_of(&bodies[0])), origin, angular, linear }];
    for body in bodies {
        let joint = &robot.links[body.link].joint;
        let (Some(parent), Some(coupling)) = (body.parent, joint.coupling()) else { continue };
        let from = if parent == 0 { first_joint } else { Vector3::zeros() };
        let mut offset = parameters.vector(Symbol::Length(parent), &(body.parent_from_joint.translation.vector - from));
        let mut parent_from_body = matrix(&rotation_of(body));

        let axis = vector(&joint.axis);
        let own_speed = scaled(&axis, &(&Expression::symbol(Velocity(coupling.coordinate)) * coupling.ratio));
        let (mut own_angular, mut own_linear) = (Vector::default(), Vector::default());
        if let JointKind::Prismatic(_) = joint.kind {
            let q = Expression::symbol(Position(coupling.coordinate));
            let travel = &q * coupling.ratio + &Expression::number(coupling.offset);
            offset = plus(&offset, &scaled(&apply(&parent_from_body, &axis), &travel));
            own_linear = own_speed;
        } else {
            parent_from_body = compose(&parent_from_body, &turn(&joint.axis, coupling));
            own_angular = own_speed;
        }

        let (above, body_from_parent) = (&motions[parent], transposed(&parent_from_body));
        let carried = plus(&above.linear, &cross(&above.angular, &offset));
        motions.push(Motion {
            rotation: compose(&above.rotation, &parent_from_body),
            origin: plus(&above.origin, &apply(&above.rotation, &offset)),
            angular: plus(&apply(&body_from_parent, &above.angular), &own_angular),
            linear: plus(&apply(&body_from_parent, &carried), &own_linear),
        });
    }
    motions
}

/// Rodrigues' formula for a turn by θ about z: z·zᵀ + cos θ·(1 − z·zᵀ) + sin θ·[z]×.
fn turn(z: &Vector3<f64>, Coupling { coordinate, ratio, offset }: Coupling) -> Matrix {
    let [cos, sin] = [false, true].map(|is_sine| Expression::wave(Wave::of(coordinate, ratio, is_sine)));
    // θ = ratio·q + offset
    let cos_theta = &cos * offset.cos() - &(&sin * offset.sin());
    let sin_theta = &sin * offset.cos() + &(&cos * offset.sin());
    let along = z * z.transpose();
    let [along, across, round] = [along, Matrix3::identity() - along, z.cross_matrix()].map(|part| matrix(&part));
    [0, 1, 2].map(|row| plus(&along[row], &plus(&scaled(&across[row], &cos_theta), &scaled(&round[row], &sin_theta))))
}

fn refuse_large(robot: &Robot, bodies: &[Body]) -> Result<()> {
    let chain = |body: usize| std::iter::successors(bodies[body].parent, |&above| bodies[above].parent).count();
    let mut ratios = robot.links.iter().filter_map(|link| Some(link.joint.coupling()?.ratio));
    let cause = match robot.dof() {
        0 => "has no joint that moves".to_owned(),
        n if n > MOST_JOINTS => format!("has {n} joints, and equations are derived for up to {MOST_JOINTS}"),
        _ if bodies.len() > MOST_BODIES || (0..bodies.len()).any(|body| chain(body) > LONGEST_CHAIN) => {
            format!("has more than {LONGEST_CHAIN} joints in a row, or {MOST_BODIES} bodies, with its mimic joints")
        }
        _ if ratios.any(|ratio| ratio.abs() > LARGEST_RATIO) => format!("has a mimic ratio above {LARGEST_RATIO}"),
        _ => return Ok(()),
    };
    Err(Error::new(format!("`{}` {cause}", robot.name)))
}
